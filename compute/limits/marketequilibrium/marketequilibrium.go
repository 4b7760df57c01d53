// Package marketequilibrium finds how much of each line an insurer should write at the risk loads on
// offer, and the loads that would clear the market, after Meyers (1991).
//
// A book of n expected claims by line has the variance n·U + n·V·n, where U is process variance and V
// the covariance from uncertain parameters. The best mix earns the most load within a limit on that
// variance. Each line that it writes then has the load
//
//	λ·(U + 2Vn)
//
// and no other line has more. With n the average insurer's book, those are the equilibrium loads.
package marketequilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/exhibit/exhibit/compute/limits/internal/equilibrium"
)

// Risk is a severity with the uncertainty about it and about the claim count.
type Risk = equilibrium.Risk

// Cover pays the part of a loss above Attachment, up to Limit. A policy limit has no attachment.
type Cover = equilibrium.Cover

// Line is a line and limit that insurers can write.
type Line struct {
	Severity        float64 // the mean payment for each occurrence
	ProcessVariance float64 // u
	Group           int     // lines of one group share their uncertain factors; from 0

	// loading places the line on the three sources of parameter risk, so that
	// within a group v_ij is a dot product and V is never formed.
	loading r3.Vec
}

// NewLine describes a cover on a risk.
func NewLine(r Risk, c Cover, group int) Line {
	m, u := equilibrium.Moments(r, c)
	return marketLine(r, m, u, group)
}

// NewLineFromMoments describes a line by its severity's mean and standard deviation. The risk's own Severity
// is not used.
func NewLineFromMoments(r Risk, mean, sd float64, group int) Line {
	spread := math.Sqrt(3 * r.SeverityUncertainty)
	u := (1 + r.SeverityUncertainty) * (mean*mean*(1+r.CountDispersion) + sd*sd)
	return marketLine(r, equilibrium.ByScale{mean * (1 - spread), mean, mean * (1 + spread)}, u, group)
}

// marketLine splits the covariance into the mean over the scales and its linear and quadratic contrasts.
func marketLine(r Risk, m equilibrium.ByScale, u float64, group int) Line {
	c := r.FrequencyUncertainty
	return Line{Severity: m[1], ProcessVariance: u, Group: group, loading: r3.Vec{
		X: math.Sqrt(c) * m.Mean(),
		Y: math.Sqrt((1+c)/12) * (m[2] - m[0]),
		Z: math.Sqrt((1+c)/18) * (m[0] - 2*m[1] + m[2]),
	}}
}

// ParameterVariance is v_ii.
func (l Line) ParameterVariance() float64 { return r3.Norm2(l.loading) }

// Market is the lines on offer.
type Market []Line

// Covariances gives V·n for a book of n expected claims by line.
func (m Market) Covariances(claims []float64) []float64 {
	totals := map[int]r3.Vec{}
	for i, l := range m {
		if claims[i] != 0 {
			totals[l.Group] = r3.Add(totals[l.Group], r3.Scale(claims[i], l.loading))
		}
	}
	covariances := make([]float64, len(m))
	for i, l := range m {
		covariances[i] = r3.Dot(l.loading, totals[l.Group])
	}
	return covariances
}

// Variance gives the two parts of a book's variance, n·U and n·V·n.
func (m Market) Variance(claims []float64) (process, parameter float64) {
	for i, v := range m.Covariances(claims) {
		process += claims[i] * m[i].ProcessVariance
		parameter += claims[i] * v
	}
	return process, parameter
}

func (m Market) sd(claims []float64) float64 {
	process, parameter := m.Variance(claims)
	return math.Sqrt(process + parameter)
}

// ScaleTo scales a mix of claims until its standard deviation is sd.
func (m Market) ScaleTo(mix []float64, sd float64) []float64 {
	u, v := m.Variance(mix)
	// The root of k·u + k²·v = sd², in the form that does not cancel.
	k := 2 * sd * sd / (u + math.Sqrt(u*u+4*v*sd*sd))
	scaled := slices.Clone(mix)
	for i := range scaled {
		scaled[i] *= k
	}
	return scaled
}
