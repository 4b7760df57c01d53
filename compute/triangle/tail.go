package triangle

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Curve is a shape for the decay of development factors.
type Curve uint8

// The curves. Steps are numbered k = 1, 2, ….
const (
	NoCurve      Curve = iota
	Exponential        // ln(f - 1) = a + b·k
	InversePower       // ln(f - 1) = a + b·ln k
)

// String names the curve in words.
func (c Curve) String() string { return [...]string{"none", "exponential", "inverse power"}[c] }

// CurveFit is a curve fitted by least squares. With under two points its figures are NaN.
type CurveFit struct {
	Curve            Curve
	Intercept, Slope float64
	RSquared         float64 // on the log scale
}

// minFitted is the factor that a step must exceed to enter a curve.
const minFitted = 1.00001

// Fit fits the curve to the factors above 1.00001 from index first on, each at
// its own step.
func (c Curve) Fit(factors []float64, first int) CurveFit {
	x, y := make([]float64, 0, len(factors)), make([]float64, 0, len(factors))
	for k := first; k < len(factors); k++ {
		if factors[k] > minFitted {
			x, y = append(x, c.abscissa(k+1)), append(y, math.Log(factors[k]-1))
		}
	}
	if len(x) < 2 {
		return CurveFit{c, math.NaN(), math.NaN(), math.NaN()}
	}
	a, b := stat.LinearRegression(x, y, nil, false)
	if math.Abs(b) < 1e-12 { // equal factors must not seem to fall through rounding
		return CurveFit{c, a, 0, math.NaN()}
	}
	return CurveFit{c, a, b, stat.RSquared(x, y, nil, a, b)}
}

func (c Curve) abscissa(step int) float64 {
	if c == InversePower {
		return math.Log(float64(step))
	}
	return float64(step)
}

// Factor is the fitted factor of a step.
func (f CurveFit) Factor(step int) float64 {
	return 1 + math.Exp(f.Intercept+f.Slope*f.Curve.abscissa(step))
}

// Tail is the product of the fitted factors over a number of steps from the
// given one. It is NaN if the curve does not fall, or the product overflows.
func (f CurveFit) Tail(from, steps int) float64 {
	if !(f.Slope < 0) {
		return math.NaN()
	}
	tail := 1.0
	for k := from; k < from+steps; k++ {
		factor := f.Factor(k)
		if factor == 1 {
			break
		}
		tail *= factor
	}
	if math.IsInf(tail, 0) {
		return math.NaN()
	}
	return tail
}
