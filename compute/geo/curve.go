package geo

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/solve"
)

// Form is the shape of a curve of correlation against distance d.
type Form uint8

// The forms.
const (
	Exponential Form = iota // exp(-κ·d^α)
	Power                   // min(κ·d^-α, 1)
)

// Curve is correlation as it falls with distance. Kappa and Alpha are positive.
type Curve struct {
	Form         Form
	Kappa, Alpha float64
}

// At returns the correlation at a distance.
func (c Curve) At(d float64) float64 { return min(c.uncapped(d), 1) }

func (c Curve) uncapped(d float64) float64 {
	if c.Form == Power {
		return c.Kappa * math.Exp(-c.Alpha*math.Log(d))
	}
	return math.Exp(-c.Kappa * math.Exp(c.Alpha*math.Log(d)))
}

// InUnits returns the same curve for distances in a unit of which there are so many to the present one.
func (c Curve) InUnits(perUnit float64) Curve {
	if c.Form == Power {
		c.Kappa *= math.Pow(perUnit, c.Alpha)
	} else {
		c.Kappa *= math.Pow(perUnit, -c.Alpha)
	}
	return c
}

// elasticity returns u = -d·ρ′/ρ and its first two derivatives by ln d. Convex reports
// whether all the curve's derivatives shrink from d onward, so that those at d bound them.
func (c Curve) elasticity(d float64) (u [3]float64, convex bool) {
	if c.Form == Power {
		return [3]float64{c.Alpha}, c.uncapped(d) < 1
	}
	first := c.Kappa * c.Alpha * math.Pow(d, c.Alpha)
	return [3]float64{first, c.Alpha * first, c.Alpha * c.Alpha * first}, c.Alpha <= 1
}

// Between returns the correlation at a distance between places with different curves: their geometric mean.
func Between(a, b Curve, d float64) float64 {
	if a == b {
		return a.At(d)
	}
	return math.Sqrt(a.At(d) * b.At(d))
}

// ErrNoFit reports correlations that no falling curve fits.
var ErrNoFit = errors.New("no curve that falls with distance fits the correlations")

// Fit returns the curve with the least sum of squared differences from the correlations at
// two or more positive distances, and that sum. The power form is fitted without its cap.
func Fit(form Form, distances, correlations []float64) (Curve, float64, error) {
	// Each form is a straight line in ln d once ρ is transformed, which gives the first start.
	logs, line := make([]float64, len(distances)), make([]float64, len(distances))
	for i, d := range distances {
		logs[i], line[i] = math.Log(d), math.Log(min(max(correlations[i], 1e-4), 0.999))
		if form == Exponential {
			line[i] = math.Log(-line[i])
		}
	}
	logKappa, alpha := stat.LinearRegression(logs, line, nil, false)
	if form == Power {
		alpha = -alpha
	}
	curve := func(x []float64) Curve { return Curve{form, math.Exp(x[0]), x[1]} }
	squares := solve.Squares{Observations: len(distances), Residuals: func(dst, x []float64) {
		for i, d := range distances {
			dst[i] = curve(x).uncapped(d) - correlations[i]
		}
	}}
	best, least := Curve{}, math.Inf(1)
	for _, start := range [][]float64{{logKappa, alpha}, {0, 0.3}, {-2, 1}} {
		if fit, err := solve.LeastSquares(squares, start); err == nil && fit.SumOfSquares < least*(1-1e-9) {
			best, least = curve(fit.X), fit.SumOfSquares
		}
	}
	if !(best.Alpha > 1e-6 && best.Kappa > 0 && best.Kappa < math.Inf(1)) {
		return Curve{}, 0, ErrNoFit
	}
	return best, least, nil
}
