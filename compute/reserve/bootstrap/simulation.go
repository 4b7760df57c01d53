package bootstrap

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/random"
)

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
		r := resampling{
			Model:   b,
			rand:    c.Rand,
			x:       make([]float64, n),
			y:       make([]float64, n),
			rises:   make([]float64, n),
			falls:   make([]float64, n),
			amounts: make([]float64, len(b.cells)),
		}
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
		rise = max(f-1, 0) + f*rise
		fall = max(1-f, 0) + f*fall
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
