package solve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// Bounds holds a variable between Min and Max. Either may be infinite, and
// equal ones fix the variable.
type Bounds struct{ Min, Max float64 }

// Unbounded returns the bounds of a free variable.
func Unbounded() Bounds { return Bounds{math.Inf(-1), math.Inf(1)} }

func (b Bounds) hold(x float64) float64 { return min(max(x, b.Min), b.Max) }

// inside maps the whole line onto the bounds. The map is flat at a bound, so a
// minimum on the bound becomes an ordinary smooth one.
func (b Bounds) inside(t float64) float64 {
	switch below, above := !math.IsInf(b.Min, 0), !math.IsInf(b.Max, 0); {
	case below && above:
		s := math.Sin(t)
		return b.hold(b.Min + (b.Max-b.Min)*s*s)
	case below:
		return b.Min + t*t
	case above:
		return b.Max - t*t
	}
	return t
}

// outside is the inverse of inside.
func (b Bounds) outside(x float64) float64 {
	switch below, above := !math.IsInf(b.Min, 0), !math.IsInf(b.Max, 0); {
	case b.Min == b.Max:
		return 0
	case below && above:
		return math.Asin(math.Sqrt((x - b.Min) / (b.Max - b.Min)))
	case below:
		return math.Sqrt(x - b.Min)
	case above:
		return math.Sqrt(b.Max - x)
	}
	return x
}

// Minimize returns a local minimum of f within the bounds, one for each
// variable, and the value there. It needs no derivatives: it restarts the
// Nelder-Mead search until a restart gains nothing. It suits up to about ten
// variables of order 1; for a sum of squares prefer [LeastSquares]. Where f is
// NaN it is taken as infinite.
func Minimize(f func(x []float64) float64, start []float64, bounds []Bounds) (x []float64, value float64, err error) {
	if len(bounds) != len(start) {
		return nil, 0, fmt.Errorf("%d bounds were given for %d variables", len(bounds), len(start))
	}
	x, t := make([]float64, len(start)), make([]float64, len(start))
	for i, b := range bounds {
		t[i] = b.outside(b.hold(start[i]))
	}
	problem := optimize.Problem{Func: func(t []float64) float64 {
		for i, b := range bounds {
			x[i] = b.inside(t[i])
		}
		if v := f(x); !math.IsNaN(v) {
			return v
		}
		return math.Inf(1)
	}}
	value = problem.Func(t)
	if math.IsInf(value, 0) {
		return nil, 0, fmt.Errorf("%w: the function has no value at the start", ErrNoConvergence)
	}
	if len(start) == 0 {
		return x, value, nil
	}
	floor := 1e-22 * math.Abs(value)
	for range 30 {
		settings := optimize.Settings{
			FuncEvaluations: 2000 * len(t),
			Converger:       &optimize.FunctionConverge{Absolute: floor, Relative: 1e-14, Iterations: 20 + 15*len(t)},
		}
		result, err := optimize.Minimize(problem, t, &settings, &optimize.NelderMead{SimplexSize: 0.1})
		if err != nil || math.IsInf(result.F, 0) {
			break
		}
		gain := value - result.F
		if gain > 0 {
			t, value = result.X, result.F
		}
		if gain <= 1e-11*math.Abs(value)+floor {
			problem.Func(t)
			return snapToBounds(f, x, value, bounds)
		}
	}
	return nil, 0, ErrNoConvergence
}

// snapToBounds moves variables that all but touch a bound onto it.
func snapToBounds(f func([]float64) float64, x []float64, value float64, bounds []Bounds) ([]float64, float64, error) {
	for i, b := range bounds {
		for _, edge := range []float64{b.Min, b.Max} {
			if math.Abs(x[i]-edge) > 1e-9 {
				continue
			}
			moved := slices.Clone(x)
			moved[i] = edge
			if v := f(moved); v <= value+1e-12*math.Abs(value) {
				x, value = moved, v
			}
		}
	}
	return x, value, nil
}
