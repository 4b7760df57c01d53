package emergence

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/triangle"
)

// increments is a triangle as the models see it, with each row divided by its scale.
type increments struct {
	*triangle.Triangle
	scale  []float64
	scored []Cell
	byAge  [][]Cell // the first age too
	step   int      // months between diagonals
	latest int      // the last diagonal with a known cell

	squares        float64   // of the scored increments
	means, factors []float64 // by age: the mean increment, and the least-squares factor
}

// unscoredAgeError is an age, in months, at which no increment is known.
type unscoredAgeError struct{ age int }

func (e unscoredAgeError) Error() string {
	return fmt.Sprintf("no origin is known both at %d months and at the age before", e.age)
}

func newIncrements(t *triangle.Triangle, volumes []float64) (*increments, error) {
	if len(t.Ages) < 2 || len(t.Origins) == 0 {
		return nil, errors.New("the tests need a triangle with at least two ages")
	}
	in := &increments{
		Triangle: t,
		scale:    slices.Repeat([]float64{1}, len(t.Origins)),
		byAge:    make([][]Cell, len(t.Ages)),
		step:     t.Origins[0].Months,
	}
	if volumes != nil {
		if len(volumes) < len(t.Origins) || !(slices.Min(volumes[:len(t.Origins)]) > 0) {
			return nil, errors.New("every origin needs a volume above 0")
		}
		mean := stat.Mean(volumes[:len(t.Origins)], nil)
		for w := range in.scale {
			in.scale[w] = volumes[w] / mean
		}
	}
	for _, age := range t.Ages[1:] { // Euclid: the step divides the origins' length and every gap between ages
		for gap := age - t.Ages[0]; gap > 0; {
			in.step, gap = gap, in.step%gap
		}
	}
	in.collect()
	for d, cells := range in.byAge {
		if d > 0 && len(cells) == 0 {
			return nil, unscoredAgeError{age: t.Ages[d]}
		}
		in.means = append(in.means, ratioOfSums(cells, perCell))
		in.factors = append(in.factors, ratioOfSums(cells, byLeastSquares))
	}
	return in, nil
}

func (in *increments) collect() {
	for w, row := range in.Cells {
		for d := range in.Ages {
			c := Cell{Origin: w, Age: d, Diagonal: in.diagonal(w, d), Increment: in.Increment(w, d) / in.scale[w]}
			if !math.IsNaN(row[d]) {
				in.latest = max(in.latest, c.Diagonal)
			}
			if math.IsNaN(c.Increment) {
				continue
			}
			if d > 0 {
				c.Previous = row[d-1] / in.scale[w]
				in.scored = append(in.scored, c)
				in.squares += numeric.Square(c.Increment)
			}
			in.byAge[d] = append(in.byAge[d], c)
		}
	}
}

func (in *increments) diagonal(w, d int) int {
	return (in.Origins[w].Start - in.Origins[0].Start + in.Ages[d] - in.Ages[0]) / in.step
}

// allDiagonals counts the diagonals of the completed rectangle.
func (in *increments) allDiagonals() int { return in.diagonal(len(in.Origins)-1, len(in.Ages)-1) + 1 }

// pattern gives the factor to the last age, and each age's share, by the least-squares factors.
func (in *increments) pattern() (cdf, shares []float64) {
	n := len(in.Ages)
	cdf, shares = slices.Repeat([]float64{1}, n), make([]float64, n)
	for d := n - 2; d >= 0; d-- {
		cdf[d] = cdf[d+1] * (1 + in.factors[d+1])
	}
	before := 0.0
	for d := range n {
		developed := numeric.RatioOrZero(1, cdf[d])
		shares[d] = developed - before
		before = developed
	}
	return cdf, shares
}

// These are what a cell adds above and below the line in an age's mean increment, and in its three factors.
func perCell(c Cell) (above, below float64) { return c.Increment, 1 }
func byLeastSquares(c Cell) (above, below float64) {
	return c.Previous * c.Increment, c.Previous * c.Previous
}
func byVolume(c Cell) (above, below float64) { return c.Increment, c.Previous }

func bySimpleAverage(c Cell) (above, below float64) {
	if c.Previous > 0 {
		return c.Factor(), 1
	}
	return 0, 0
}

func ratioOfSums(cells []Cell, parts func(Cell) (above, below float64)) float64 {
	var above, below float64
	for _, c := range cells {
		a, b := parts(c)
		above += a
		below += b
	}
	return numeric.RatioOrZero(above, below)
}

// beyondRounding gives a sum of squared residuals, or 0 if it is only the rounding
// error of a fit to figures with the given sum of squares. Such noise must not rank or reject a model.
func beyondRounding(sse, squares float64) float64 {
	if sse <= 1e-18*squares {
		return 0
	}
	return sse
}
