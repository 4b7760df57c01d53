package solve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Squares is a sum of squares to be minimized.
type Squares struct {
	// Observations is the number of residuals.
	Observations int
	// Residuals fills dst with the residuals at x.
	Residuals func(dst, x []float64)
	// Jacobian, if set, fills dst with the derivative of each residual (row)
	// by each variable (column). Otherwise differences are used.
	Jacobian func(dst *mat.Dense, x []float64)
	// Normal, if set, stands in for Jacobian where that is large and sparse. It
	// adds JᵀJ at x to curvature and Jᵀ·residuals to slope, which come zeroed.
	Normal func(curvature *mat.SymDense, slope, x, residuals []float64)
	// Bounds, if set, has one entry for each variable.
	Bounds []Bounds
	// Iterations is the most steps to take; 0 means 2,000.
	Iterations int
}

// Fit is a minimum of a sum of squares.
type Fit struct {
	X            []float64
	SumOfSquares float64
	// Jacobian is taken at X; it is nil where Normal stands in for it.
	Jacobian *mat.Dense
	// Curvature is JᵀJ. The variables' covariance is s² times its inverse.
	Curvature *mat.SymDense
}

// LeastSquares minimizes the sum by the Levenberg-Marquardt method, until the
// variables settle to a relative 1e-10 or no step lowers the sum.
func LeastSquares(p Squares, start []float64) (Fit, error) {
	n := len(start)
	if p.Bounds == nil {
		p.Bounds = slices.Repeat([]Bounds{Unbounded()}, n)
	}
	if n == 0 || p.Observations < 1 || len(p.Bounds) != n {
		return Fit{}, fmt.Errorf("cannot fit %d variables with %d bounds to %d observations", n, len(p.Bounds), p.Observations)
	}
	x := make([]float64, n)
	for i, b := range p.Bounds {
		x[i] = b.hold(start[i])
	}
	residuals, sum := p.at(x)
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return Fit{}, fmt.Errorf("%w: the function has no value at the start", ErrNoConvergence)
	}
	var jacobian *mat.Dense
	if p.Normal == nil {
		jacobian = mat.NewDense(p.Observations, n, nil)
	}
	curvature, slope := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	damping, settled := 1e-3, false
	for range cmp.Or(p.Iterations, 2000) {
		if p.Normal != nil {
			curvature.Zero()
			slope.Zero()
			p.Normal(curvature, slope.RawVector().Data, x, residuals)
		} else {
			p.differentiate(jacobian, x)
			curvature.SymOuterK(1, jacobian.T())
			slope.MulVec(jacobian.T(), mat.NewVecDense(len(residuals), residuals))
		}
		if size := curvature.Trace(); math.IsNaN(size) || math.IsInf(size, 0) {
			break
		}
		if settled || sum == 0 {
			return Fit{x, sum, jacobian, curvature}, nil
		}
		for settled = true; damping < 1e16; damping *= 5 {
			next := p.step(x, curvature, slope, damping)
			if r, s := p.at(next); s < sum {
				settled = damping <= 1 && unchanged(x, next)
				x, residuals, sum = next, r, s
				damping = max(damping/8, 1e-14)
				break
			}
			if unchanged(x, next) && !slices.Equal(x, next) { // more damping would only shorten the step
				break
			}
		}
	}
	return Fit{}, ErrNoConvergence
}

func unchanged(x, next []float64) bool {
	return slices.EqualFunc(x, next, func(a, b float64) bool { return math.Abs(a-b) <= 1e-10*math.Abs(a) })
}

func (p Squares) at(x []float64) (residuals []float64, sum float64) {
	residuals = make([]float64, p.Observations)
	p.Residuals(residuals, x)
	return residuals, floats.Dot(residuals, residuals)
}

// step solves the damped normal equations, scaled to a unit diagonal. A
// variable that has no effect, or that presses on its bound, stays put.
func (p Squares) step(x []float64, curvature *mat.SymDense, slope *mat.VecDense, damping float64) []float64 {
	n := len(x)
	scale := make([]float64, n)
	system, right := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i, b := range p.Bounds {
		g := slope.AtVec(i)
		if pressing := x[i] <= b.Min && g > 0 || x[i] >= b.Max && g < 0; !pressing && curvature.At(i, i) > 0 {
			scale[i] = 1 / math.Sqrt(curvature.At(i, i))
		}
		for j := range i {
			system.SetSym(i, j, curvature.At(i, j)*scale[i]*scale[j])
		}
		system.SetSym(i, i, 1+damping)
		right.SetVec(i, -g*scale[i])
	}
	next := slices.Clone(x)
	// mat.Cholesky would also estimate the condition, which costs more than the step.
	factor, ok := lapack64.Potrf(system.RawSymmetric())
	if !ok {
		return next
	}
	lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: right.RawVector().Data})
	for i, b := range p.Bounds {
		next[i] = b.hold(x[i] + right.AtVec(i)*scale[i])
	}
	return next
}

// differentiate takes central differences that stay within the bounds.
func (p Squares) differentiate(dst *mat.Dense, x []float64) {
	if p.Jacobian != nil {
		p.Jacobian(dst, x)
		return
	}
	moved := slices.Clone(x)
	above, below := make([]float64, p.Observations), make([]float64, p.Observations)
	for j, b := range p.Bounds {
		h := 6e-6 * max(math.Abs(x[j]), 1e-2)
		hi, lo := b.hold(x[j]+h), b.hold(x[j]-h)
		if hi == lo {
			continue
		}
		moved[j] = hi
		p.Residuals(above, moved)
		moved[j] = lo
		p.Residuals(below, moved)
		moved[j] = x[j]
		for i := range above {
			dst.Set(i, j, (above[i]-below[i])/(hi-lo))
		}
	}
}
