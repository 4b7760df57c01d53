package lattice

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/dist"
)

// ErrNoRecursion reports a count that Panjer's recursion does not cover.
var ErrNoRecursion = errors.New("the recursion needs a Poisson, negative binomial or binomial count")

// ErrUnderflow reports that the chance of no loss, from which Panjer's
// recursion starts, is too small for a float64.
var ErrUnderflow = errors.New("the chance of no loss is too small to start the recursion")

// Panjer is [Transform.Compound] by the recursion
// g_x = Σ (a + b·y/x)·f_y·g_(x-y)/(1 - a·f_0), in time that grows as the points
// times the length of the claim. For a binomial, rounding errors can grow.
func Panjer(ctx context.Context, count dist.Count, claim Survivals, points int) ([]float64, error) {
	switch count.(type) {
	case dist.Poisson, dist.NegativeBinomial, dist.Binomial:
	default:
		return nil, ErrNoRecursion
	}
	f, g := claim.Masses(points), make([]float64, points)
	g[0] = math.Exp(real(count.LogPGF1p(complex(f[0]-1, 0))))
	mean, variance := dist.Mean(count), dist.Variance(count)
	if g[0] < 1e-290 || variance == 0 && mean > 0 {
		return nil, ErrUnderflow
	}
	if mean == 0 {
		return g, nil
	}
	a := 1 - mean/variance
	b := mean*(1-a) - a
	// Reversed, the claim lines up with the earlier results for a dot product.
	last := len(f) - 1
	plain, weighted := make([]float64, last), make([]float64, last)
	for y := 1; y <= last; y++ {
		plain[last-y], weighted[last-y] = f[y], float64(y)*f[y]
	}
	for x := 1; x < points; x++ {
		if x%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		terms := min(x, last)
		sum := b / float64(x) * floats.Dot(weighted[last-terms:], g[x-terms:x])
		if a != 0 {
			sum += a * floats.Dot(plain[last-terms:], g[x-terms:x])
		}
		// Arithmetic on subnormal numbers is a hundred times slower.
		if sum /= 1 - a*f[0]; math.Abs(sum) > 1e-290 {
			g[x] = sum
		}
	}
	return g, nil
}
