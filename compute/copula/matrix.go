package copula

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Repaired is a positive semi-definite correlation matrix, and what it took to
// make it so.
type Repaired struct {
	Matrix *mat.SymDense
	// SmallestEigenvalue is that of the matrix as it was given.
	SmallestEigenvalue float64
	// LargestChange is the most that any correlation moved.
	LargestChange float64
}

// Altered reports whether the repair was of more than rounding error, and so
// calls for a warning.
func (r Repaired) Altered() bool { return r.SmallestEigenvalue < -1e-9 }

// Repair returns a copy of the linear correlations R. If their smallest
// eigenvalue λ is negative, the copy is (R - λI)/(1 - λ), which shrinks every
// correlation in the same proportion. A singular matrix is left as it is.
func Repair(linear mat.Symmetric) (Repaired, error) {
	k := linear.SymmetricDim()
	var eigen mat.EigenSym
	if k == 0 || math.IsNaN(mat.Sum(linear)) || !eigen.Factorize(linear, false) {
		return Repaired{}, errors.New("the correlation matrix is empty or holds a figure that is not a number")
	}
	r := Repaired{Matrix: mat.NewSymDense(k, nil), SmallestEigenvalue: floats.Min(eigen.Values(nil))}
	shrink := 1.0
	// Rounding gives a singular matrix eigenvalues of either sign.
	if r.SmallestEigenvalue < -1e-15*float64(k*k) {
		shrink = 1 - r.SmallestEigenvalue
	}
	for i := range k {
		r.Matrix.SetSym(i, i, 1)
		for j := range i {
			given := linear.At(i, j)
			r.Matrix.SetSym(i, j, given/shrink)
			r.LargestChange = max(r.LargestChange, math.Abs(given-given/shrink))
		}
	}
	return r, nil
}

// Equicorrelated returns the matrix of k variables with one correlation for every pair.
func Equicorrelated(k int, correlation float64) *mat.SymDense {
	m := mat.NewSymDense(k, nil)
	for i := range k {
		m.SetSym(i, i, 1)
		for j := range i {
			m.SetSym(i, j, correlation)
		}
	}
	return m
}

// Root returns the lower Cholesky factor L, with LLᵀ = R, of a correlation
// matrix that is positive semi-definite. A zero pivot gives a zero column, so
// that correlations of ±1 and repaired matrices work.
func Root(correlations mat.Symmetric) *mat.TriDense {
	k := correlations.SymmetricDim()
	data := make([]float64, k*k)
	for i := range k {
		row := data[i*k : i*k+i+1]
		for j := range i {
			if pivot := data[j*k+j]; pivot > 0 {
				row[j] = (correlations.At(i, j) - floats.Dot(row[:j], data[j*k:j*k+j])) / pivot
			}
		}
		if rest := 1 - floats.Dot(row, row); rest > 1e-11 {
			row[i] = math.Sqrt(rest)
		}
		// Whatever was dropped, each variable keeps a variance of 1.
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	return mat.NewTriDense(k, mat.Lower, data)
}
