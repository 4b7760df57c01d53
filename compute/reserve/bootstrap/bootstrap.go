package bootstrap

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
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
	b := &Model{Triangle: t, factors: model.Factors, floors: make([]float64, len(model.Steps)), cells: make([][]pastCell, n),
		Fitted: make([][]float64, n), Residuals: make([][]float64, n), Reserves: make([]float64, n), Shifts: make([]float64, n)}
	for i := range n {
		if last := t.LastColumn(i); last >= 0 {
			latest := t.Cells[i][last]
			b.Reserves[i], b.Shifts[i] = latest*d.Pattern.CDF[last]-latest, latest*(d.Pattern.CDF[last]-model.Pattern.CDF[last])
			b.fit(i, last)
		}
	}
	for k, step := range model.Steps {
		if b.floors[k] = 0.1 * math.Abs(b.floors[k]); len(step.Pairs) == 0 {
			b.floors[k] = math.NaN()
		}
	}
	return b, b.makePool(hat)
}

// fit divides an origin's latest back through the factors.
func (b *Model) fit(i, last int) {
	t := b.Triangle
	b.Fitted[i], b.Residuals[i], b.cells[i] = make([]float64, last+1), make([]float64, last+1), make([]pastCell, last+1)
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
		b.Fitted[i][k], b.Residuals[i][k], b.cells[i][k], cumulative = m, math.NaN(), c, before
		if m != 0 {
			b.Residuals[i][k] = (q - m) / c.root
		}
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
		origins[i], ages[k], b.pool = true, true, append(b.pool, r)
		squares, size = squares+r*r, size+math.Abs(b.Fitted[i][k])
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
				h += terse.Square(origin[j]*perOrigin+age[j]*perAge) / value
			}
		}
		return h * math.Abs(b.Fitted[i][k])
	}, nil
}

// Runs is the simulated reserves.
type Runs struct {
	Origins   [][]float64 // by origin, then run
	Totals    []float64
	Fallbacks int // runs in which some step kept its original factor
}

// Simulate resamples the triangle once for each of the simulation's draws. The
// result depends on its streams alone, not on the number of cores.
func (b *Model) Simulate(ctx context.Context, sim random.Simulation) (Runs, error) {
	if sim.Draws < 1 {
		return Runs{}, errors.New("there must be at least one simulation")
	}
	runs := Runs{Origins: make([][]float64, len(b.cells)), Totals: make([]float64, sim.Draws)}
	for i := range runs.Origins {
		runs.Origins[i] = make([]float64, sim.Draws)
	}
	var fallbacks atomic.Int64
	err := sim.Run(ctx, func(c random.Chunk) error {
		n := len(b.factors)
		r := resampling{Model: b, rand: c.Rand, x: make([]float64, n), y: make([]float64, n), rises: make([]float64, n), falls: make([]float64, n), amounts: make([]float64, len(b.cells))}
		for run := c.From; run < c.To; run++ {
			reserves := b.Reserves
			if b.Scale > 0 {
				if r.resample() {
					fallbacks.Add(1)
				}
				reserves = r.project()
			}
			for i, reserve := range reserves {
				runs.Origins[i][run] = reserve
				runs.Totals[run] += reserve
			}
		}
		return nil
	})
	runs.Fallbacks = int(fallbacks.Load())
	return runs, err
}

// resampling is the working space of one run after another.
type resampling struct {
	*Model
	rand *rand.Rand
	x, y []float64 // each step's volumes
	// What 1 at each column will rise by and fall by, over all its future increments.
	rises, falls []float64
	amounts      []float64 // each origin's latest, and then its reserve
}

// resample draws every past cell, and takes the factors again. It reports whether a step fell back.
func (r *resampling) resample() (fellBack bool) {
	clear(r.x)
	clear(r.y)
	for i, row := range r.cells {
		sum := 0.0
		for k, c := range row {
			before := sum
			sum += c.fitted + r.pool[r.rand.IntN(len(r.pool))]*c.root
			if c.paired {
				r.x[k-1] += before
				r.y[k-1] += sum
			}
		}
		r.amounts[i] = sum
	}
	var rise, fall float64
	for k, f := range slices.Backward(r.factors) {
		switch {
		case k == len(r.floors) || math.IsNaN(r.floors[k]):
		case r.x[k] > r.floors[k] && r.y[k] > 0:
			f = r.y[k] / r.x[k]
		case r.x[k] != 0 || r.y[k] != 0:
			// A few divisions by almost nothing would otherwise decide the standard error.
			fellBack = true
		}
		rise, fall = max(f-1, 0)+f*rise, max(1-f, 0)+f*fall
		r.rises[k], r.falls[k] = rise, fall
	}
	return fellBack
}

// project draws each origin's reserve. Each future increment u is sign(u) times a
// gamma of mean |u| and scale φ. Gammas of one scale add to a gamma, so the
// increments of each sign need only one draw between them.
func (r *resampling) project() []float64 {
	for i, latest := range r.amounts {
		r.amounts[i] = r.Shifts[i]
		if last := len(r.cells[i]) - 1; last >= 0 {
			r.amounts[i] += r.process(latest*r.rises[last]) - r.process(latest*r.falls[last])
		}
	}
	return r.amounts
}

func (r *resampling) process(mean float64) float64 {
	if mean == 0 {
		return 0
	}
	return math.Copysign(dist.Gamma{Shape: math.Abs(mean) / r.Scale, Scale: r.Scale}.Rand(r.rand), mean)
}
