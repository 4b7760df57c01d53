// Package copula joins distributions: correlation matrices and their repair,
// draws from the usual copulas, and quantile functions fast enough to apply to
// every draw.
//
// A draw is given as normal scores z = Φ⁻¹(U), which keep both tails' digits.
// 1 - U is then -z, U itself is dist.NormalCDF(z), and [Quantiles.At] gives the loss.
//
// The algorithms follow Wang, "Aggregation of Correlated Risk Portfolios", PCAS
// 1998, sections 5 to 8 and appendix B.
package copula

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/exhibit/exhibit/compute/dist"
)

// Copula is a joint law of uniform variables. It is safe for concurrent use.
type Copula interface {
	// Draw fills scores with one trial's Φ⁻¹(U), one for each variable.
	Draw(r *rand.Rand, scores []float64)
}

// Independent is the copula of variables that have no bearing on each other.
type Independent struct{}

// Draw implements [Copula].
func (Independent) Draw(r *rand.Rand, scores []float64) {
	for j := range scores {
		scores[j] = r.NormFloat64()
	}
}

// Comonotonic is the copula of variables that all stand at the same percentile.
type Comonotonic struct{}

// Draw implements [Copula].
func (Comonotonic) Draw(r *rand.Rand, scores []float64) {
	z := r.NormFloat64()
	for j := range scores {
		scores[j] = z
	}
}

// Normal is the copula of a multivariate normal.
type Normal struct {
	root blas64.Triangular
	// level says that each column of the root is constant below the diagonal, as
	// when all pairs have one correlation. A draw then takes k steps, not k²/2.
	level bool
}

// NewNormal returns the normal copula of linear correlations that are positive
// semi-definite; see [Repair].
func NewNormal(correlations mat.Symmetric) Normal {
	c := Normal{root: Root(correlations).RawTriangular(), level: true}
	for i := 2; i < c.root.N && c.level; i++ {
		c.level = floats.EqualApprox(c.row(i)[:i-1], c.row(i - 1)[:i-1], 1e-13)
	}
	return c
}

func (c Normal) row(i int) []float64 { return c.root.Data[i*c.root.Stride:][:i+1] }

// Draw implements [Copula].
func (c Normal) Draw(r *rand.Rand, scores []float64) {
	Independent{}.Draw(r, scores)
	c.Correlate(scores)
}

// Correlate turns independent normal scores into this copula's, in place, so
// that several copulas can share one set of random numbers.
func (c Normal) Correlate(scores []float64) {
	if c.level {
		shared, last := 0.0, c.row(c.root.N-1)
		for i, y := range scores {
			scores[i] = shared + c.root.Data[i*c.root.Stride+i]*y
			shared += last[i] * y
		}
		return
	}
	for i := len(scores) - 1; i >= 0; i-- {
		scores[i] = floats.Dot(c.row(i), scores[:i+1])
	}
}

// T is the copula of a multivariate Student's t.
type T struct {
	normal           Normal
	degreesOfFreedom float64
	// scores tabulates Φ⁻¹(T(x)) against ln(1 + x), for x from 0.
	scores curve
}

// NewT returns the t copula of linear correlations that are positive
// semi-definite, with degrees of freedom above 0.
func NewT(correlations mat.Symmetric, degreesOfFreedom float64) T {
	student := distuv.StudentsT{Sigma: 1, Nu: degreesOfFreedom}
	return T{NewNormal(correlations), degreesOfFreedom, newCurve(0, func(s float64) float64 {
		return -score(student.CDF(-math.Expm1(s)))
	})}
}

// Draw implements [Copula].
func (c T) Draw(r *rand.Rand, scores []float64) {
	c.normal.Draw(r, scores)
	c.Fatten(r, scores)
}

// Fatten turns one trial of the normal copula with the same correlations into a
// trial of this one, in place. It draws the χ² that all the variables share.
func (c T) Fatten(r *rand.Rand, scores []float64) {
	half := c.degreesOfFreedom / 2
	scale := 1 / math.Sqrt(max(dist.Gamma{Shape: half, Scale: 1 / half}.Rand(r), 1e-300))
	for j, x := range scores {
		scores[j] = math.Copysign(c.scores.at(math.Log(1+math.Abs(x)*scale)), x)
	}
}

// score returns Φ⁻¹(u), kept finite where u has rounded to 0 or 1.
func score(u float64) float64 { return dist.NormalQuantile(min(max(u, 1e-300), 1-0x1p-53)) }
