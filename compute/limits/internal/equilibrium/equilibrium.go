// Package equilibrium has Meyers's process and parameter variance of a cover, and the level of the risk load
// on them, for increased-limits and market-equilibrium.
package equilibrium

import (
	"math"

	"github.com/exhibit/exhibit/compute/dist"
)

// Cover pays the part of a loss above Attachment, up to Limit. A policy limit has no attachment.
type Cover struct {
	Attachment, Limit float64
	ExpectedClaims    float64 // yearly ground-up occurrences under this cover
}

// Risk is a severity with the uncertainty about it and about the claim count.
type Risk struct {
	Severity dist.Distribution
	// SeverityUncertainty is a, the variance of a factor with mean 1 on the scale of the severity; below 1/3.
	SeverityUncertainty float64
	// FrequencyUncertainty is c, the variance of a factor with mean 1 on the expected count.
	FrequencyUncertainty float64
	// CountDispersion is d: with that factor known, the count's variance is (1 + d) times its mean.
	CountDispersion float64
}

// ByScale is a figure at the three scales 1 - √(3a), 1 and 1 + √(3a), the
// Gauss-Hermite points of a normal factor with variance a.
type ByScale [3]float64

// Mean is the expectation over the scale.
func (f ByScale) Mean() float64 { return (f[0] + 4*f[1] + f[2]) / 6 }

// Plus gives f + n·g.
func (f ByScale) Plus(n float64, g ByScale) ByScale {
	return ByScale{f[0] + n*g[0], f[1] + n*g[1], f[2] + n*g[2]}
}

// Moments gives a cover's mean loss per occurrence m at each scale, and its
// process variance u = E[q + d·m²], where q is the second moment.
func Moments(r Risk, c Cover) (m ByScale, u float64) {
	var process ByScale
	spread := math.Sqrt(3 * r.SeverityUncertainty)
	for i, s := range (ByScale{1 - spread, 1, 1 + spread}) {
		// Losses scale and limits do not, which is the same as dividing the limits.
		mean, second := dist.Layer(r.Severity, c.Attachment/s, c.Limit/s)
		m[i] = s * mean
		process[i] = s*s*second + r.CountDispersion*m[i]*m[i]
	}
	return m, process.Mean()
}

// Covariance gives c·E[f]·E[g] + (1 + c)·E[(f - Ef)(g - Eg)], a form that does not cancel.
func Covariance(r Risk, f, g ByScale) float64 {
	var products ByScale
	for i := range products {
		products[i] = (f[i] - f.Mean()) * (g[i] - g.Mean())
	}
	return r.FrequencyUncertainty*f.Mean()*g.Mean() + (1+r.FrequencyUncertainty)*products.Mean()
}
