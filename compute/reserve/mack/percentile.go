package mack

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
)

// Percentile is the amount that a reserve with this mean and standard
// error stays below at a level: lognormal, or normal if the mean is not above 0.
func Percentile(mean, standardError, level float64) float64 {
	if !(level > 0 && level < 1) {
		return math.NaN()
	}
	z := distuv.UnitNormal.Quantile(level)
	if mean <= 0 {
		return mean + z*standardError
	}
	v := math.Log1p(numeric.Square(standardError / mean))
	return mean * math.Exp(z*math.Sqrt(v)-v/2)
}

// CombinedError is the standard error of a sum whose parts all have the same
// correlation c: √((1 - c)·Σs² + c·(Σs)²).
func CombinedError(standardErrors []float64, correlation float64) float64 {
	return uncertainty.Combined(standardErrors, correlation)
}
