// Package bootstrap simulates the distribution of the reserve under the over-dispersed Poisson model, whose fitted
// increments m are those of the volume-weighted chain ladder. Each run draws residuals r = (q - m) / √|m| back into
// the past cells, takes the factors again, and draws the future increments from gammas of scale
//
//	φ = Σr² / (N - p)
//
// The actuary's selections shift every run by the same amount, so that they set the center and the data the spread.
package bootstrap

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Model is the over-dispersed Poisson model of a triangle, ready to be resampled.
type Model struct {
	Triangle *triangle.Triangle // as of its last full diagonal

	// By origin, for every column up to its latest: the fitted increment m, and the
	// residual (q - m) / √|m|, which is NaN where the increment q is unknown or m is 0.
	Fitted, Residuals [][]float64

	Scale            float64 // φ = Σr² / (N - p); 0 if the data leave no spread to measure
	DegreesOfFreedom int     // N - p

	// By origin: the reserve on the selected pattern, and how far that lies above
	// the reserve on the model's own factors.
	Reserves, Shifts []float64

	factors []float64 // all-period volume averages, and the selected tail
	floors  []float64 // the least resampled volume from which a step's factor is taken; NaN for a step with none
	pool    []float64
	cells   [][]pastCell
}

// pastCell is what a run needs of one cell.
type pastCell struct {
	fitted, root float64 // m and √|m|
	paired       bool    // it ends a pair
}

// Fit fits the model. It always uses volume averages over every pair,
// with the selected tail; other selections only shift the result. With hat, the
// residuals are standardized by the hat matrix rather than by one factor.
func Fit(d *triangle.Development, hat bool) (*Model, error) {
	t := d.Triangle.FullDiagonals()
	model, err := t.Develop(triangle.Selection{Tail: d.Tail()})
	if err != nil {
		return nil, err
	}
	n := len(t.Origins)
	b := &Model{
		Triangle:  t,
		Fitted:    make([][]float64, n),
		Residuals: make([][]float64, n),
		Reserves:  make([]float64, n),
		Shifts:    make([]float64, n),
		factors:   model.Factors,
		floors:    make([]float64, len(model.Steps)),
		cells:     make([][]pastCell, n),
	}
	for i := range n {
		if last := t.LastColumn(i); last >= 0 {
			latest := t.Cells[i][last]
			b.Reserves[i] = latest*d.Pattern.CDF[last] - latest
			b.Shifts[i] = latest * (d.Pattern.CDF[last] - model.Pattern.CDF[last])
			b.fit(i, last)
		}
	}
	for k, step := range model.Steps {
		b.floors[k] = 0.1 * math.Abs(b.floors[k])
		if len(step.Pairs) == 0 {
			b.floors[k] = math.NaN()
		}
	}
	return b, b.makePool(hat)
}

// fit divides an origin's latest back through the factors.
func (b *Model) fit(i, last int) {
	t := b.Triangle
	b.Fitted[i] = make([]float64, last+1)
	b.Residuals[i] = make([]float64, last+1)
	b.cells[i] = make([]pastCell, last+1)
	cumulative := t.Cells[i][last]
	for k := last; k >= 0; k-- {
		before, q := 0.0, t.Increment(i, k)
		if k > 0 {
			before = cumulative / b.factors[k-1]
		}
		m := cumulative - before
		c := pastCell{fitted: m, root: math.Sqrt(math.Abs(m)), paired: k > 0 && !math.IsNaN(q)}
		if c.paired {
			b.floors[k-1] += before
		}
		b.cells[i][k] = c
		b.Fitted[i][k] = m
		b.Residuals[i][k] = math.NaN()
		if m != 0 {
			b.Residuals[i][k] = (q - m) / c.root
		}
		cumulative = before
	}
}

// eachResidual visits the residuals that exist.
func (b *Model) eachResidual(visit func(i, k int, r float64)) {
	for i, row := range b.Residuals {
		for k, r := range row {
			if !math.IsNaN(r) {
				visit(i, k, r)
			}
		}
	}
}

func (b *Model) makePool(hat bool) error {
	origins, ages := map[int]bool{}, map[int]bool{}
	var squares, size float64
	b.eachResidual(func(i, k int, r float64) {
		origins[i], ages[k] = true, true
		b.pool = append(b.pool, r)
		squares += r * r
		size += math.Abs(b.Fitted[i][k])
	})
	n := len(b.pool)
	b.DegreesOfFreedom = n - max(0, len(origins)+len(ages)-1)
	if b.DegreesOfFreedom <= 0 || squares <= 1e-24*size { // the latter is a perfect fit but for rounding
		return nil
	}
	b.Scale = squares / float64(b.DegreesOfFreedom)
	if !hat {
		for j := range b.pool {
			b.pool[j] *= math.Sqrt(float64(n) / float64(b.DegreesOfFreedom))
		}
		return nil
	}
	leverage, err := b.leverage()
	if err != nil {
		return err
	}
	b.pool = b.pool[:0]
	b.eachResidual(func(i, k int, r float64) {
		if h := leverage(i, k); h <= 1-1e-9 {
			b.pool = append(b.pool, r/math.Sqrt(1-h))
		}
	})
	mean := stat.Mean(b.pool, nil)
	for j := range b.pool {
		b.pool[j] -= mean
	}
	return nil
}

// leverage gives the diagonal of W^½ X (X'WX)⁻ X' W^½, where X has an indicator
// for each origin and age, and W = diag(|m|). The pseudo-inverse spares the
// choice of an indicator to drop, and holds where gaps cut the triangle in two.
func (b *Model) leverage() (func(i, k int) float64, error) {
	n, p := len(b.Fitted), len(b.Fitted)+len(b.factors)
	weights := make([]float64, p)
	b.eachResidual(func(i, k int, _ float64) {
		weights[i] += math.Abs(b.Fitted[i][k])
		weights[n+k] += math.Abs(b.Fitted[i][k])
	})
	normal := mat.NewSymDense(p, nil) // scaled to a diagonal of ones
	b.eachResidual(func(i, k int, _ float64) {
		normal.SetSym(i, i, 1)
		normal.SetSym(n+k, n+k, 1)
		normal.SetSym(i, n+k, math.Abs(b.Fitted[i][k])/math.Sqrt(weights[i]*weights[n+k]))
	})
	var eigen mat.EigenSym
	if !eigen.Factorize(normal, true) {
		return nil, errors.New("the hat matrix cannot be computed; set Residuals to scaled")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	return func(i, k int) (h float64) {
		origin, age := vectors.RawRowView(i), vectors.RawRowView(n+k)
		perOrigin, perAge := 1/math.Sqrt(weights[i]), 1/math.Sqrt(weights[n+k])
		for j, value := range values {
			if value > 1e-12 {
				h += numeric.Square(origin[j]*perOrigin+age[j]*perAge) / value
			}
		}
		return h * math.Abs(b.Fitted[i][k])
	}, nil
}
