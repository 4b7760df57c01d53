package covariance

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// ErrSingular reports equations that do not determine the weights.
var ErrSingular = errors.New(
	"the credibility equations are singular, since nothing tells the years apart; a K or J above 0 is needed")

// smallestPivot is where, with a unit diagonal, rounding would decide the weights.
const smallestPivot = 1e-13

// Equations holds the covariances among n figures of data and a target, from
// which the weights with the least expected squared error follow. A is the data's
// block, b its column against the target, and v the target's variance.
type Equations struct {
	n           int
	covariances []float64 // n + 1 square, the target last
}

// NewEquations takes the covariances for 0 ≤ i ≤ j ≤ n. Index n is the target.
func NewEquations(n int, covariance func(i, j int) float64) Equations {
	e := Equations{n: n, covariances: make([]float64, (n+1)*(n+1))}
	for i := range n + 1 {
		for j := i; j <= n; j++ {
			c := covariance(i, j)
			e.covariances[i*(n+1)+j], e.covariances[j*(n+1)+i] = c, c
		}
	}
	return e
}

// Covariance gives one entry. Index n is the target.
func (e Equations) Covariance(i, j int) float64 { return e.covariances[i*(e.n+1)+j] }

// RowOf gives the covariances of one figure with each of the data.
func RowOf(e Equations, i int) []float64 { return e.covariances[i*(e.n+1):][:e.n] }

// Solve gives the weights when the rest goes to the overall mean: A·Z = b.
func (e Equations) Solve() ([]float64, error) { return e.solve(e.n) }

// SolveToOne gives the weights that add to 1, and the Lagrange multiplier λ: A·Z - λ/2 = b.
func (e Equations) SolveToOne() (weights []float64, multiplier float64, err error) {
	x, err := e.solve(e.n + 1)
	if err != nil {
		return nil, 0, err
	}
	return x[:e.n], -2 * x[e.n], nil
}

// SolveEither solves either way. With no constraint the multiplier is NaN.
func SolveEither(e Equations, addToOne bool) (weights []float64, multiplier float64, err error) {
	if addToOne {
		return e.SolveToOne()
	}
	weights, err = e.Solve()
	return weights, math.NaN(), err
}

// solve uses LU with pivoting, since with m = n + 1 the system has a border of
// ones and is indefinite. It scales to a unit diagonal first, so that the test
// for a singular system does not depend on the units.
func (e Equations) solve(m int) ([]float64, error) {
	n, work := e.n, make([]float64, m*m+m)
	a, scale, x := work[:m*m], work[m*m:], make([]float64, m)
	for i := range n {
		scale[i] = 1
		if e.Covariance(i, i) > 0 {
			scale[i] = 1 / math.Sqrt(e.Covariance(i, i))
		}
	}
	if m > n {
		scale[n] = 1 / slices.Max(scale[:n])
		x[n] = scale[n]
	}
	for i := range n {
		for j, c := range RowOf(e, i) {
			a[i*m+j] = c * scale[i] * scale[j]
		}
		if m > n {
			a[i*m+n], a[n*m+i] = scale[i]*scale[n], scale[i]*scale[n]
		}
		x[i] = e.Covariance(i, n) * scale[i]
	}
	lu, pivots := blas64.General{Rows: m, Cols: m, Stride: m, Data: a}, make([]int, m)
	lapack64.Getrf(lu, pivots)
	for i := range m {
		if !(math.Abs(a[i*m+i]) > smallestPivot) {
			return nil, ErrSingular
		}
	}
	lapack64.Getrs(blas.NoTrans, lu, blas64.General{Rows: m, Cols: 1, Stride: 1, Data: x}, pivots)
	floats.Mul(x, scale)
	return x, nil
}

// SquaredError gives the expected squared error of any weights, Z'AZ - 2Z'b + v.
func (e Equations) SquaredError(weights []float64) float64 {
	sum := e.Covariance(e.n, e.n)
	for i, z := range weights {
		sum += z * (floats.Dot(RowOf(e, i), weights) - 2*e.Covariance(i, e.n))
	}
	return sum
}

// PositiveDefinite reports whether data and target could have these covariances,
// with no combination of them known for certain.
func (e Equations) PositiveDefinite() bool {
	_, ok := lapack64.Potrf(blas64.Symmetric{
		Uplo:   blas.Upper,
		N:      e.n + 1,
		Stride: e.n + 1,
		Data:   slices.Clone(e.covariances),
	})
	return ok
}

// HasNaN reports whether a covariance does not exist.
func HasNaN(e Equations) bool { return floats.HasNaN(e.covariances) }

// HasNegative reports whether a weight is below 0 by more than rounding.
func HasNegative(weights []float64) bool {
	return slices.ContainsFunc(weights, func(z float64) bool { return z < -1e-9 })
}
