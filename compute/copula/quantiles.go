package copula

import (
	"math"
	"sort"

	"github.com/exhibit/exhibit/compute/dist"
)

const (
	// A curve has 1,024 cells, each 1/64 wide.
	cells, cellsPerUnit = 1024, 64
	// Quantiles are tabulated at normal scores from -8 to 8.
	reach = cells / cellsPerUnit / 2
)

// curve is a rising function, interpolated by cubics where those are accurate.
type curve struct {
	start float64
	exact func(float64) float64
	nodes [cells + 1]float64
	// smooth marks the cells whose cubic met the function at their middle.
	smooth [cells]bool
}

func newCurve(start float64, f func(float64) float64) curve {
	c := curve{start: start, exact: f}
	for i := range c.nodes {
		c.nodes[i] = f(start + float64(i)/cellsPerUnit)
	}
	for i := 1; i < cells-1; i++ {
		step := c.nodes[i+1] - c.nodes[i]
		c.smooth[i] = step == 0 || math.Abs(c.cubic(i, 0.5)-f(start+(float64(i)+0.5)/cellsPerUnit)) <= 1e-4*step
	}
	return c
}

// cubic interpolates a share t of the way through cell i. It stays between the
// cell's ends, so a flat stretch is reproduced exactly.
func (c *curve) cubic(i int, t float64) float64 {
	y := c.nodes[i-1 : i+3]
	before, across, after := y[1]-y[0], y[2]-y[1], y[3]-y[2]
	bend := (across-before)*(2-t) + (after-across)*(1+t)
	switch rise := t * (across - (1-t)*bend*(1.0/6)); {
	case !(rise > 0):
		return y[1]
	case rise < across:
		return y[1] + rise
	}
	return y[2]
}

func (c *curve) at(x float64) float64 {
	position := (x - c.start) * cellsPerUnit
	if i := int(position); position >= 0 && position < cells && c.smooth[i] {
		return c.cubic(i, position-float64(i))
	}
	return c.exact(x)
}

// Quantiles is a distribution's quantile function by normal score, tabulated so
// that a draw costs nanoseconds whatever the family. Steps are kept exactly.
type Quantiles struct{ curve curve }

// Tabulate returns the quantile function of d.
func Tabulate(d dist.Distribution) *Quantiles {
	exact := func(z float64) float64 { return QuantileAt(d, z) }
	// A list of a count's steps is quicker to search than its survival function.
	if _, isCount := dist.AsCount(d); isCount && d.Isf(1e-16) < 1<<18 {
		exact = searchSteps(d)
	}
	q := &Quantiles{newCurve(-reach, exact)}
	if dist.Discrete(d) {
		for i := range q.curve.smooth {
			q.curve.smooth[i] = q.curve.smooth[i] && q.curve.nodes[i] == q.curve.nodes[i+1]
		}
	}
	return q
}

func searchSteps(d dist.Distribution) func(float64) float64 {
	values, probabilities, _ := dist.Atoms(d)
	// tops[i] is the highest score that gives values[i].
	tops, tail := make([]float64, len(values)), 0.0
	for i := len(values) - 1; i >= 0; i-- {
		tops[i] = -dist.NormalQuantile(tail)
		tail += probabilities[i]
	}
	return func(z float64) float64 { return values[sort.SearchFloat64s(tops[:len(tops)-1], z)] }
}

// QuantileAt returns d's quantile at Φ(z), from whichever tail is nearer.
func QuantileAt(d dist.Distribution, z float64) float64 {
	if z > 0 {
		return d.Isf(dist.NormalCDF(-z))
	}
	return d.Quantile(dist.NormalCDF(z))
}

// At returns the quantile at Φ(z).
func (q *Quantiles) At(z float64) float64 { return q.curve.at(z) }

// Apply replaces each score with its quantile.
func (q *Quantiles) Apply(scores []float64) {
	for i, z := range scores {
		scores[i] = q.curve.at(z)
	}
}

// Nodes returns the quantiles at the scores -8, -8 + 1/64, …, 8. The caller
// must not change them.
func (q *Quantiles) Nodes() []float64 { return q.curve.nodes[:] }

// NormalNodes returns evenly spaced scores from -reach to reach, with weights
// that follow the normal density and add to 1.
func NormalNodes(reach, perUnit int) (scores, weights []float64) {
	total := 0.0
	for i := -reach * perUnit; i <= reach*perUnit; i++ {
		z := float64(i) / float64(perUnit)
		scores, weights = append(scores, z), append(weights, math.Exp(-z*z/2))
		total += weights[len(weights)-1]
	}
	for i := range weights {
		weights[i] /= total
	}
	return scores, weights
}
