package limits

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

// byScale is a figure at the three scales 1 - √(3a), 1 and 1 + √(3a), the
// Gauss-Hermite points of a normal factor with variance a.
type byScale [3]float64

func (f byScale) mean() float64 { return (f[0] + 4*f[1] + f[2]) / 6 }

// plus gives f + n·g.
func (f byScale) plus(n float64, g byScale) byScale {
	return byScale{f[0] + n*g[0], f[1] + n*g[1], f[2] + n*g[2]}
}

// moments gives a cover's mean loss per occurrence m at each scale, and its
// process variance u = E[q + d·m²], where q is the second moment.
func (r Risk) moments(c Cover) (m byScale, u float64) {
	var process byScale
	spread := math.Sqrt(3 * r.SeverityUncertainty)
	for i, s := range (byScale{1 - spread, 1, 1 + spread}) {
		// Losses scale and limits do not, which is the same as dividing the limits.
		mean, second := dist.Layer(r.Severity, c.Attachment/s, c.Limit/s)
		m[i] = s * mean
		process[i] = s*s*second + r.CountDispersion*m[i]*m[i]
	}
	return m, process.mean()
}

// covariance gives c·E[f]·E[g] + (1 + c)·E[(f - Ef)(g - Eg)], a form that does not cancel.
func (r Risk) covariance(f, g byScale) float64 {
	var products byScale
	for i := range products {
		products[i] = (f[i] - f.mean()) * (g[i] - g.mean())
	}
	return r.FrequencyUncertainty*f.mean()*g.mean() + (1+r.FrequencyUncertainty)*products.mean()
}
