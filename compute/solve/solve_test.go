package solve

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var inf = math.Inf(1)

func TestRoot(t *testing.T) {
	for name, c := range map[string]struct {
		f            func(float64) float64
		lo, hi, want float64
	}{
		"smooth":   {func(x float64) float64 { return x*x - 2 }, 0, 5, math.Sqrt2},
		"reversed": {func(x float64) float64 { return x*x - 2 }, 5, 0, math.Sqrt2},
		"jump":     {func(x float64) float64 { return math.Floor(x) - 2.5 }, 0, 10, 3},
		"infinite": {func(x float64) float64 { return math.Log(x) - 1 }, 0, 1e9, math.E},
		"flat":     {func(x float64) float64 { return math.Pow(x-1, 9) }, -3, 4, 1},
		"at end":   {func(x float64) float64 { return x - 4 }, 0, 4, 4},
	} {
		if got, err := Root(c.f, c.lo, c.hi, 0); err != nil || math.Abs(got-c.want) > 1e-14 {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
	if _, err := Root(math.Exp, 0, 1, 0); !errors.Is(err, ErrNoBracket) {
		t.Errorf("no sign change: got %v", err)
	}
	if _, err := Root(math.Log, -1, 2, 0); !errors.Is(err, ErrNoConvergence) {
		t.Errorf("NaN: got %v", err)
	}
	if got, err := RootFrom(func(x float64) float64 { return x + 1e7 }, 0, -1, 0); err != nil || got != -1e7 {
		t.Errorf("RootFrom: got %v, %v", got, err)
	}
	if _, err := RootFrom(math.Exp, 0, 1, 0); !errors.Is(err, ErrNoBracket) {
		t.Errorf("RootFrom with no root: got %v", err)
	}
}

func TestIntegrate(t *testing.T) {
	for name, c := range map[string]struct {
		f          func(float64) float64
		a, b, want float64
	}{
		"sine":       {math.Sin, 0, math.Pi, 2},
		"backward":   {math.Sin, math.Pi, 0, -2},
		"empty":      {math.Sin, 1, 1, 0},
		"singular":   {func(x float64) float64 { return 1 / math.Sqrt(x) }, 0, 1, 2},
		"kink":       {math.Abs, -1, 2, 2.5},
		"whole line": {func(x float64) float64 { return math.Exp(-x * x) }, -inf, inf, math.SqrtPi},
		"wide":       {func(x float64) float64 { return math.Exp(-x / 1e9) }, 0, inf, 1e9},
		"narrow":     {func(x float64) float64 { return math.Exp(-x * 1e6) }, 0, inf, 1e-6},
		"power tail": {func(x float64) float64 { return math.Pow(x, -1.2) }, 1, inf, 5},
	} {
		if got, err := Integrate(c.f, c.a, c.b, 1e-11); err != nil || math.Abs(got-c.want) > 1e-9*math.Abs(c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
	if got, err := IntegrateTail(func(x float64) float64 { return math.Exp(-x) }, 0, 1e12, 1e-11); err != nil || math.Abs(got-1) > 1e-10 {
		t.Errorf("tail: got %v, %v", got, err)
	}
	if got, err := Integrate(math.Floor, 0, 3, 1e-12, 1, 2, 7); err != nil || math.Abs(got-3) > 1e-13 {
		t.Errorf("breaks: got %v, %v", got, err)
	}
	if _, err := Integrate(func(x float64) float64 { return 1 / x }, 1, inf, 1e-8); !errors.Is(err, ErrNoConvergence) {
		t.Errorf("divergent: got %v", err)
	}
}

func TestMinimaRespectBounds(t *testing.T) {
	residuals := func(dst, x []float64) { dst[0], dst[1] = 1-x[0], 10*(x[1]-x[0]*x[0]) }
	rosenbrock := func(x []float64) float64 {
		r := make([]float64, 2)
		residuals(r, x)
		return floats.Dot(r, r)
	}
	for _, c := range []struct {
		bounds []Bounds
		want   []float64
	}{
		{[]Bounds{Unbounded(), Unbounded()}, []float64{1, 1}},
		{[]Bounds{{-2, 0.5}, {0, inf}}, []float64{0.5, 0.25}},
		{[]Bounds{{2, 2}, {-inf, 9}}, []float64{2, 4}},
	} {
		start := []float64{-1.2, 1}
		if x, _, err := Minimize(rosenbrock, start, c.bounds); err != nil || !floats.EqualApprox(x, c.want, 1e-6) {
			t.Errorf("Minimize: got %v, %v; want %v", x, err, c.want)
		}
		fit, err := LeastSquares(Squares{Observations: 2, Residuals: residuals, Bounds: c.bounds}, start)
		if err != nil || !floats.EqualApprox(fit.X, c.want, 1e-8) {
			t.Errorf("LeastSquares: got %v, %v; want %v", fit.X, err, c.want)
		}
	}
	if _, _, err := Minimize(func([]float64) float64 { return math.NaN() }, []float64{0}, []Bounds{Unbounded()}); !errors.Is(err, ErrNoConvergence) {
		t.Errorf("NaN: got %v", err)
	}
}
