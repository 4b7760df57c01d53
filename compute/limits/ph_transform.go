package limits

import (
	"errors"
	"math"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/solve"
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
func (l Layer) meanUnder(g curve) float64 {
	a := l.Attachment
	switch {
	case g == nil:
		return math.Inf(1)
	case l.Type == Buyback:
		return max(g.area(0, a)-a*g.survival(a), 0)
	case l.Type == Franchise:
		return g.area(a, a+l.Limit) + a*g.survival(a)
	}
	return g.area(a, a+l.Limit)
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
		first, second = max(d.LimitedMoment(1, a)-a*reach, 0), max(d.LimitedMoment(2, a)-a*a*reach, 0)
		cross = second
	} else {
		first, second = dist.Layer(d, a, l.Limit)
		if cross = a*first + second; l.Limit < inf {
			cross += l.Limit * dist.LayerMean(d, a+l.Limit, inf)
		}
		if l.Type == Franchise && a > 0 {
			first, second, cross = first+a*reach, second+2*a*first+a*a*reach, cross+a*(a*reach+dist.LayerMean(d, a, inf))
		}
	}
	m := LayerMoments{Mean: p * first, Variance: max(p*second-p*p*first*first, 0), Covariance: p*cross - p*p*first*dist.Mean(d)}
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

// transformed gives the curve of one of the first three principles.
func (t *transformer) transformed(p Principle, probability, parameter float64) curve {
	switch p {
	case PH:
		return t.proportionalHazards(probability, parameter)
	case LogEsscher:
		return t.logEsscher(probability, parameter)
	}
	return scaled{t.severity, probability, parameter}
}

// Premiums gives each layer's risk-adjusted premium; +Inf where it diverges.
func (e Exposure) Premiums(p Principle, parameter float64, layers ...Layer) ([]float64, error) {
	t := newTransformer(e.Severity)
	var g curve
	if p <= Scale {
		g = t.transformed(p, e.ClaimProbability, parameter)
	}
	premiums := make([]float64, len(layers))
	for i, l := range layers {
		if p <= Scale {
			premiums[i] = l.meanUnder(g)
			continue
		}
		m := e.Moments(l)
		if premiums[i] = m.Mean; parameter > 0 {
			premiums[i] += parameter * [...]float64{Covariance: m.Covariance, StandardDeviation: math.Sqrt(m.Variance), Variance: m.Variance}[p]
		}
	}
	return premiums, t.err
}

// ErrUnreachable says that no value of a parameter gives the load that was asked for.
var ErrUnreachable = errors.New("no value of the parameter gives that load")

// Calibrate finds the parameter at which a layer's premium is its expected loss times 1 + load.
func (e Exposure) Calibrate(p Principle, l Layer, load float64) (float64, error) {
	neutral, extreme := p.span()
	return calibrate(neutral, extreme, (1+load)*e.Moments(l).Mean, func(x float64) (float64, error) {
		premiums, err := e.Premiums(p, x, l)
		return premiums[0], err
	})
}

// calibrate finds where a price reaches its target, going out from the neutral
// parameter in growing steps. An infinite price counts as too high.
func calibrate(neutral, extreme, target float64, price func(float64) (float64, error)) (float64, error) {
	if !(target > 0) || math.IsInf(target, 1) {
		return 0, ErrUnreachable
	}
	var failure error
	gap := func(x float64) float64 {
		p, err := price(x)
		if failure = err; err != nil || math.IsNaN(p) {
			return math.Inf(1)
		}
		return p/target - 1
	}
	if gap(neutral) >= -1e-13 {
		return neutral, failure
	}
	for from, step := neutral, math.Copysign(1.0/64, extreme-neutral); from != extreme; step *= 2 {
		to := min(max(neutral+step, min(neutral, extreme)), max(neutral, extreme))
		if gap(to) < 0 {
			from = to
			continue
		}
		x, err := solve.Root(gap, min(from, to), max(from, to), 0)
		if err != nil || math.Abs(gap(x)) > 1e-7 { // the price jumped to infinity short of the target
			break
		}
		return x, nil
	}
	return 0, ErrUnreachable
}

// Ambiguity names Wang's bands of the PH index; "" below them all.
func Ambiguity(r float64) string {
	const slack = 1e-12
	for _, band := range []struct {
		from float64
		name string
	}{{0.96, "slight"}, {0.9, "moderate"}, {0.8, "high"}, {0.5, "extreme"}} {
		if r >= band.from-slack {
			return band.name
		}
	}
	return ""
}
