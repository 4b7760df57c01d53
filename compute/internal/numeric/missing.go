package numeric

import (
	"math"
	"slices"
)

// Quotient is NaN, not infinite, where the divisor is 0.
func Quotient(x, divisor float64) float64 {
	if divisor == 0 {
		return math.NaN()
	}
	return x / divisor
}

// FirstKnown gives the first figure that is not NaN, if there is one.
func FirstKnown(xs ...float64) float64 {
	for _, x := range xs {
		if !math.IsNaN(x) {
			return x
		}
	}
	return math.NaN()
}

// Known gives the figures that are not NaN.
func Known(xs []float64) []float64 { return slices.DeleteFunc(slices.Clone(xs), math.IsNaN) }

// Correlation is NaN where a variance is infinite or 0.
func Correlation(covariance, variance, otherVariance float64) float64 {
	scale := math.Sqrt(variance) * math.Sqrt(otherVariance)
	if !(scale > 0) || math.IsInf(scale, 1) {
		return math.NaN()
	}
	return covariance / scale
}
