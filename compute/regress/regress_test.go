package regress

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestLineAgreesWithR(t *testing.T) {
	f, err := Line([]float64{2001, 2002, 2003, 2004, 2005, 2006}, []float64{3.1, 3.9, 5.2, 5.8, 7.4, 9}, []float64{1, 2, 3, 0, 2, 1})
	if err != nil {
		t.Fatal(err)
	}
	got := []float64{f.Coefficients[0], f.Coefficients[1], f.StandardErrors[0], f.StandardErrors[1], f.PValue(1), f.RSquared, f.Predict(1, 2008), f.PredictSE(1, 2008)}
	// From lm(y ~ x, weights = w).
	want := []float64{-2346.81010101, 1.17424242424, 114.152467227, 0.0569812474858, 0.000249875640931, 0.992985246368, 11.0686868687, 0.280439345627}
	if !floats.EqualApprox(got, want, 1e-9) || f.DegreesOfFreedom != 3 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinData(t *testing.T) {
	f, err := Line([]float64{1, 3}, []float64{2, 8}, nil)
	if err != nil || !floats.EqualApprox(f.Coefficients, []float64{-1, 3}, 1e-12) || !math.IsNaN(f.StandardErrors[1]) {
		t.Errorf("two points: got %+v, %v", f, err)
	}
	f, err = ThroughOrigin([]float64{1, 3, 7}, []float64{1.1, 3.3, 7.7}, nil)
	if err != nil || f.SSE != 0 || !math.IsNaN(f.T(0)) {
		t.Errorf("exact fit: got %+v, %v", f, err)
	}
	for _, x := range [][]float64{{}, {1}, {0.1, 0.1, 0.1}, {0, 0}} {
		if _, err := Line(x, Ones(len(x)), nil); !errors.Is(err, ErrSingular) {
			t.Errorf("%v: got %v", x, err)
		}
	}
}
