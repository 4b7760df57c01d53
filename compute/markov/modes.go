package markov

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Mode is one term of the expansion u'Pᵈv = Σ Weight × Eigenvalue^d.
type Mode struct {
	Eigenvalue complex128
	// Weight is NaN if any eigenvalue is complex or the eigenvectors are not independent.
	Weight float64
}

const (
	// rounding is the size below which an eigenvalue, or its imaginary part, is taken for 0.
	rounding = 1e-12
	// A defective matrix comes out with eigenvectors about √ε apart, so a condition near 1e8.
	worstCondition = 1e7
)

// Modes gives the eigenvalues by falling modulus, the first being 1. With the
// right eigenvectors as the columns of V, mode k has the weight [u'V]ₖ × [V⁻¹v]ₖ.
func (c Chain) Modes(u, v []float64) ([]Mode, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(c.p, mat.EigenRight) {
		return nil, errors.New("the search for the eigenvalues did not converge")
	}
	n := c.Len()
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	modes, basis, allReal := make([]Mode, n), mat.NewDense(n, n, nil), true
	for k, value := range eigen.Values(nil) {
		for i := range n {
			// Rounding can split a repeated root into a complex pair, whose two parts span its space.
			if imag(value) < 0 {
				basis.Set(i, k, imag(vectors.At(i, k)))
			} else {
				basis.Set(i, k, real(vectors.At(i, k)))
			}
		}
		modes[k] = Mode{complex(settle(real(value)), settle(imag(value))), math.NaN()}
		allReal = allReal && imag(modes[k].Eigenvalue) == 0
	}
	var left, right mat.VecDense
	if allReal && mat.Cond(basis, 1) < worstCondition && right.SolveVec(basis, mat.NewVecDense(n, v)) == nil {
		left.MulVec(basis.T(), mat.NewVecDense(n, u))
		for k := range modes {
			modes[k].Weight = left.AtVec(k) * right.AtVec(k)
		}
	}
	slices.SortStableFunc(modes, func(a, b Mode) int {
		return cmp.Or(cmp.Compare(settle(b.Modulus()-a.Modulus()), 0), cmp.Compare(real(b.Eigenvalue), real(a.Eigenvalue)))
	})
	modes[0].Eigenvalue = 1
	return modes, nil
}

// Modulus is the size of the eigenvalue, from 0 to 1.
func (m Mode) Modulus() float64 { return 1 - settle(1-cmplx.Abs(m.Eigenvalue)) }

func settle(x float64) float64 {
	if math.Abs(x) < rounding {
		return 0
	}
	return x
}
