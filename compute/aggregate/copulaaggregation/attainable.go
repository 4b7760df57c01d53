package copulaaggregation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Attainable bounds the ordinary correlation of two risks, whatever joins them.
// Its figures are NaN if a variance is infinite or 0.
type Attainable struct{ Min, Max, MaxCovarianceCoefficient float64 }

// profile is a risk's quantiles at the normal nodes, centered and weighted so
// that a dot product of two is their covariance.
type profile struct {
	rising, falling []float64
	mean, variance  float64
}

func newProfile(d dist.Distribution, q *copula.Quantiles) profile {
	_, weights := copula.NormalNodes(8, 64)
	p := profile{rising: slices.Clone(q.Nodes()), mean: floats.Dot(weights, q.Nodes())}
	for i, w := range weights {
		p.rising[i] = (p.rising[i] - p.mean) * math.Sqrt(w)
	}
	p.falling = slices.Clone(p.rising)
	slices.Reverse(p.falling)
	p.variance = dist.Variance(d)
	if p.variance > 0 && !math.IsInf(p.variance, 1) {
		p.variance = floats.Dot(p.rising, p.rising)
	}
	if dist.Mean(d) == 0 {
		p.mean = 0
	}
	return p
}

// attainable follows Wang's equations 5.1 and 5.2.
func (p profile) attainable(other profile) Attainable {
	most := floats.Dot(p.rising, other.rising)
	a := Attainable{
		Min: max(
			numeric.Correlation(floats.Dot(p.rising, other.falling), p.variance, other.variance), -1),
		Max:                      min(numeric.Correlation(most, p.variance, other.variance), 1),
		MaxCovarianceCoefficient: most / (p.mean * other.mean),
	}
	if math.IsInf(p.variance+other.variance, 1) {
		a.MaxCovarianceCoefficient = math.NaN()
	}
	return a
}
