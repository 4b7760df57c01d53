package glm

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// equations are (X'WX)·β = X'Wz, scaled to a unit diagonal so that a small class does not look singular.
type equations struct {
	factor mat.Cholesky
	right  []float64
	scale  []float64
}

// normalEquations takes z = base + (y - μ)/μ.
func (m Model) normalEquations(means []float64, base func(row int) float64) (*equations, error) {
	n := m.X.Columns()
	square := make([]float64, n*n)
	e := &equations{right: make([]float64, n), scale: make([]float64, n)}
	for i, mu := range means {
		m.X.accumulate(i, m.weight(i)*mu*mu/m.Variance(mu), base(i)+(m.Y[i]-mu)/mu, square, e.right)
	}
	if !numeric.Finite(floats.Sum(e.right)) {
		return nil, ErrNoConvergence
	}
	for a := range n {
		e.scale[a] = 1 / math.Sqrt(square[a*n+a])
		if !numeric.Finite(e.scale[a]) {
			return nil, ErrSingular
		}
	}
	for a := range n {
		e.right[a] *= e.scale[a]
		for b := a; b < n; b++ {
			square[a*n+b] *= e.scale[a] * e.scale[b]
		}
	}
	if !e.factor.Factorize(mat.NewSymDense(n, square)) || !(e.factor.Cond() < worstCondition) {
		return nil, ErrSingular
	}
	return e, nil
}

func (e *equations) solve() []float64 {
	n := len(e.right)
	solution := make([]float64, n)
	_ = e.factor.SolveVecTo(mat.NewVecDense(n, solution), mat.NewVecDense(n, e.right)) // the condition is checked
	floats.Mul(solution, e.scale)
	return solution
}

func (e *equations) inverse() *mat.SymDense {
	var inverse mat.SymDense
	_ = e.factor.InverseTo(&inverse) // the condition is checked
	for a := range e.scale {
		for b := a; b < len(e.scale); b++ {
			inverse.SetSym(a, b, inverse.At(a, b)*e.scale[a]*e.scale[b])
		}
	}
	return &inverse
}
