// Package phtransform loads the layers and limits of one risk by Wang's proportional hazards transform
// (1998), and by the other principles of Venter's discussion for comparison.
//
// The transform raises the survival function S to a power r of at most 1, which gives large losses
// more weight than their probability. The premium of the layer from a to b is
//
//	∫ S(x)^r dx, from a to b
//
// so layers add up, and higher ones carry more load. The index r is typed, or solved for a target load.
package phtransform

import (
	"math"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
)

// Exposure is one risk: a loss of the given severity, with the given probability.
type Exposure struct {
	Severity         dist.Distribution
	ClaimProbability float64
}

// Layer is a part of a loss X. Its Limit is a width, and may be +Inf.
type Layer struct {
	Attachment, Limit float64
	Type              LayerType
}

// LayerType says what a layer pays.
type LayerType uint8

// The types of layer, with a the attachment and b = a + limit.
const (
	Excess    LayerType = iota // min(X, b) - min(X, a)
	Franchise                  // min(X, b) if X > a
	Buyback                    // X if X ≤ a
)

// meanUnder gives the layer's mean payment under a survival function.
func (l Layer) meanUnder(g transform.Curve) float64 {
	a := l.Attachment
	switch {
	case g == nil:
		return math.Inf(1)
	case l.Type == Buyback:
		return max(g.Area(0, a)-a*g.Survival(a), 0)
	case l.Type == Franchise:
		return g.Area(a, a+l.Limit) + a*g.Survival(a)
	}
	return g.Area(a, a+l.Limit)
}

// LayerMoments are those of a layer's payment Y. One that diverges is +Inf.
type LayerMoments struct {
	Mean, Variance float64
	Covariance     float64 // of Y with the whole loss
}

// Moments gives a layer's moments.
func (e Exposure) Moments(l Layer) LayerMoments {
	d, p, a := e.Severity, e.ClaimProbability, l.Attachment
	inf, reach := math.Inf(1), d.Survival(a)
	var first, second, cross float64 // E[Y], E[Y²] and E[Y·X], given a loss
	if l.Type == Buyback {
		first = max(d.LimitedMoment(1, a)-a*reach, 0)
		second = max(d.LimitedMoment(2, a)-a*a*reach, 0)
		cross = second
	} else {
		first, second = dist.Layer(d, a, l.Limit)
		cross = a*first + second
		if l.Limit < inf {
			cross += l.Limit * dist.LayerMean(d, a+l.Limit, inf)
		}
		if l.Type == Franchise && a > 0 {
			second = second + 2*a*first + a*a*reach
			first += a * reach
			cross += a * (a*reach + dist.LayerMean(d, a, inf))
		}
	}
	m := LayerMoments{
		Mean:       p * first,
		Variance:   max(p*second-p*p*first*first, 0),
		Covariance: p*cross - p*p*first*dist.Mean(d),
	}
	if math.IsInf(second, 1) {
		m.Variance = inf
	}
	if math.IsNaN(m.Covariance) || math.IsInf(m.Covariance, -1) {
		m.Covariance = inf
	}
	return m
}

// Principle is a way to load for risk.
type Principle uint8

// The principles, each with its parameter.
const (
	PH                Principle = iota // r in [0, 1]: the mean under S^r
	LogEsscher                         // h ≥ 0: the density is tilted by x^h
	Scale                              // k ≥ 1: the mean under S(x/k)
	Covariance                         // h ≥ 0: E[Y] + h·Cov(Y, X)
	StandardDeviation                  // β ≥ 0: E[Y] + β·SD(Y)
	Variance                           // β ≥ 0: E[Y] + β·Var(Y)
)

// span gives the parameter that adds no load, and the furthest that calibration looks.
func (p Principle) span() (neutral, extreme float64) {
	switch p {
	case PH:
		return 1, 0
	case LogEsscher:
		return 0, 64
	case Scale:
		return 1, 1e12
	}
	return 0, 1e12
}

// premium loads the mean by one of the last three principles.
func (m LayerMoments) premium(p Principle, parameter float64) float64 {
	switch {
	case !(parameter > 0):
		return m.Mean
	case p == Covariance:
		return m.Mean + parameter*m.Covariance
	case p == StandardDeviation:
		return m.Mean + parameter*math.Sqrt(m.Variance)
	}
	return m.Mean + parameter*m.Variance
}

// Premiums gives each layer's risk-adjusted premium; +Inf where it diverges.
func (e Exposure) Premiums(p Principle, parameter float64, layers ...Layer) ([]float64, error) {
	t := transform.New(e.Severity)
	var g transform.Curve
	if p <= Scale {
		g = p.curve(t, e.ClaimProbability, parameter)
	}
	premiums := make([]float64, len(layers))
	for i, l := range layers {
		if p <= Scale {
			premiums[i] = l.meanUnder(g)
			continue
		}
		premiums[i] = e.Moments(l).premium(p, parameter)
	}
	return premiums, t.Err
}

// ErrUnreachable says that no value of a parameter gives the load that was asked for.
var ErrUnreachable = transform.ErrUnreachable

// Calibrate finds the parameter at which a layer's premium is its expected loss times 1 + load.
func (e Exposure) Calibrate(p Principle, l Layer, load float64) (float64, error) {
	neutral, extreme := p.span()
	return transform.Calibrate(neutral, extreme, (1+load)*e.Moments(l).Mean, func(x float64) (float64, error) {
		premiums, err := e.Premiums(p, x, l)
		return premiums[0], err
	})
}

// Ambiguity names Wang's bands of the PH index; "" below them all.
func Ambiguity(r float64) string {
	const slack = 1e-12
	switch {
	case r >= 0.96-slack:
		return "slight"
	case r >= 0.9-slack:
		return "moderate"
	case r >= 0.8-slack:
		return "high"
	case r >= 0.5-slack:
		return "extreme"
	}
	return ""
}

// curve gives the survival function under one of the first three principles.
func (p Principle) curve(t *transform.Transformer, probability, parameter float64) transform.Curve {
	switch p {
	case PH:
		return t.ProportionalHazards(probability, parameter)
	case LogEsscher:
		return t.LogEsscher(probability, parameter)
	}
	return t.Rescaled(probability, parameter)
}
