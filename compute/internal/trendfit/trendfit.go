// Package trendfit fits a trend in time by unweighted least squares: ln y = a + b·t, or y = a + b·t.
// Times are in years. A figure that the data cannot give is NaN.
package trendfit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
)

// Form is the shape of a trend.
type Form uint8

// The forms.
const (
	Exponential Form = iota
	Linear
)

// Trend is a fitted curve.
type Trend struct {
	Form           Form
	Points         int     // those that were used
	Slope, SlopeSE float64 // b, and its standard error
	RSquared       float64 // on the scale of the fit; NaN for a flat series

	meanTime, level float64 // the line passes through them
	lastTime        float64
	spread          float64 // Σ(t - mean t)²
}

// Fit passes over values that are NaN, and for an exponential those not above 0. It needs two different times.
func (f Form) Fit(times, values []float64) Trend {
	var ts, zs []float64
	for i, z := range values {
		if f == Exponential {
			z = math.Log(z)
		}
		if numeric.Finite(z) {
			ts = append(ts, times[i])
			zs = append(zs, z)
		}
	}
	trend := Trend{Form: f, Points: len(ts), Slope: math.NaN(), SlopeSE: math.NaN(), RSquared: math.NaN()}
	if len(ts) < 2 {
		return trend
	}
	trend.lastTime = floats.Max(ts)
	trend.meanTime = stat.Mean(ts, nil)
	floats.AddConst(-trend.meanTime, ts)
	line, err := regress.Line(ts, zs, nil)
	if err != nil {
		return trend
	}
	trend.level = line.Coefficients[0]
	trend.Slope = line.Coefficients[1]
	trend.SlopeSE = line.StandardErrors[1]
	trend.RSquared = line.RSquared
	trend.spread = floats.Dot(ts, ts)
	if f.isFlat(zs) {
		trend.Slope = 0
		trend.RSquared = math.NaN()
	}
	return trend
}

// isFlat reports whether figures on the scale of the fit differ only by rounding.
func (f Form) isFlat(zs []float64) bool {
	size := math.Abs(zs[0])
	if f == Exponential {
		size++
	}
	return floats.Max(zs)-floats.Min(zs) <= 1e-14*size
}

// At is the curve at a time.
func (t Trend) At(time float64) float64 {
	z := t.level + t.Slope*(time-t.meanTime)
	if t.Form == Exponential {
		return math.Exp(z)
	}
	return z
}

// Annual is the change over a year: exp(b) - 1, or for a line b over its value at the last point, if that is above 0.
func (t Trend) Annual() float64 {
	if t.Form == Exponential {
		return math.Expm1(t.Slope)
	}
	return numeric.Quotient(t.Slope, max(0, t.At(t.lastTime)))
}

// Pooled is the one annual change that best fits several exponential series, each at its own level.
func Pooled(trends []Trend) float64 {
	var products, spread float64
	for _, t := range trends {
		if t.spread > 0 {
			products += t.Slope * t.spread
			spread += t.spread
		}
	}
	return math.Expm1(numeric.Quotient(products, spread))
}
