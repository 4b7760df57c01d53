package solve_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/solve"
)

func TestNormalEquationsStandInForTheJacobian(t *testing.T) {
	p := solve.Squares{Observations: 2,
		Residuals: func(dst, x []float64) { dst[0], dst[1] = x[0]*x[0]-3, x[0]*x[0]-5 },
		Normal: func(curvature *mat.SymDense, slope, x, residuals []float64) {
			curvature.SetSym(0, 0, 8*x[0]*x[0])
			slope[0] = 2 * x[0] * (residuals[0] + residuals[1])
		}}
	fit, err := solve.LeastSquares(p, []float64{10})
	if err != nil || math.Abs(fit.X[0]-2) > 1e-7 || math.Abs(fit.Curvature.At(0, 0)-32) > 1e-5 {
		t.Errorf("the fit is %+v, %v", fit, err)
	}
	p.Iterations = 1
	if _, err := solve.LeastSquares(p, []float64{10}); err == nil {
		t.Error("one step was taken for convergence")
	}
}
