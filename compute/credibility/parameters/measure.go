package parameters

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
)

// fewestRisks is how many risks a correlation needs.
const fewestRisks = 3

// pairSums are the running sums for the correlation of X, with exposures P, and Y, with exposures Q.
type pairSums struct {
	risks      int
	p, px, pxx float64
	q, qy, qyy float64
	g, gxy     float64 // with weights √(PQ)
}

func (s *pairSums) add(p, x, q, y float64) {
	g := math.Sqrt(p * q)
	s.risks++
	s.p, s.px, s.pxx = s.p+p, s.px+p*x, s.pxx+p*x*x
	s.q, s.qy, s.qyy = s.q+q, s.qy+q*y, s.qyy+q*y*y
	s.g, s.gxy = s.g+g, s.gxy+g*x*y
}

// measure gives Mahler's covariance, Σ√(PQ)·XY / Σ√(PQ) - mean X × mean Y, and the
// correlation. There are none with too few risks, or if a variance is 0 but for rounding.
func (s *pairSums) measure() (covariance, correlation float64, ok bool) {
	meanX, meanY := s.px/s.p, s.qy/s.q
	varX, varY := s.pxx/s.p-meanX*meanX, s.qyy/s.q-meanY*meanY
	if s.risks < fewestRisks || varX <= 1e-12*s.pxx/s.p || varY <= 1e-12*s.qyy/s.q {
		return 0, 0, false
	}
	covariance = s.gxy/s.g - meanX*meanY
	return covariance, covariance / math.Sqrt(varX*varY), true
}

// Correlation is the correlation between a band of risks' results in two years.
type Correlation struct{ Separation, Value float64 }

// separationMean is the mean of the correlations at one separation.
type separationMean struct {
	Correlation
	pairs int
}

func meansBySeparation(correlations []Correlation) []separationMean {
	values := map[float64][]float64{}
	for _, c := range correlations {
		values[c.Separation] = append(values[c.Separation], c.Value)
	}
	var means []separationMean
	for _, d := range slices.Sorted(maps.Keys(values)) {
		means = append(means, separationMean{
			Correlation: Correlation{Separation: d, Value: stat.Mean(values[d], nil)},
			pairs:       len(values[d]),
		})
	}
	return means
}

// FitDecay fits correlation = intercept × slope^separation by least squares on
// logs: to each correlation, or else to each separation's mean, weighted by its
// count. Points that are not positive are left out. With under two separations left there is no fit.
func FitDecay(correlations []Correlation, individual bool) (intercept, slope float64, ok bool) {
	var x, y, weights []float64
	add := func(c Correlation, weight int) {
		if c.Value > 0 {
			x = append(x, c.Separation)
			y = append(y, math.Log(c.Value))
			weights = append(weights, float64(weight))
		}
	}
	if individual {
		for _, c := range correlations {
			add(c, 1)
		}
	} else {
		for _, m := range meansBySeparation(correlations) {
			add(m.Correlation, m.pairs)
		}
	}
	if len(x) < 2 || numeric.AllEqual(x...) {
		return 0, 0, false
	}
	fit, err := regress.Line(x, y, weights)
	if err != nil {
		return 0, 0, false
	}
	return math.Exp(fit.Coefficients[0]), math.Exp(fit.Coefficients[1]), true
}

// rankBands sorts risks by size and cuts them into up to six equal bands of about 20 or more.
func rankBands(sizes []float64) [][]int {
	n := len(sizes)
	order := exhibit.Indexes(n)
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(sizes[a], sizes[b]), a-b) })
	bands := make([][]int, max(1, min(6, n/20)))
	for b := range bands {
		bands[b] = order[b*n/len(bands) : (b+1)*n/len(bands)]
	}
	return bands
}
