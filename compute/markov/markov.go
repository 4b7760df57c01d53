// Package markov works with finite Markov chains: steps, powers, the steady
// state and the eigenvalues that say how fast the chain forgets its start.
package markov

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Tolerance is how far a row of chances may miss 1.
const Tolerance = 1e-6

// ErrNoUniqueSteadyState reports a chain with two or more sets of states that are never left.
var ErrNoUniqueSteadyState = errors.New("the chain has no unique long-run shares")

// Chain holds the chances of moving from each state to each other in one period.
type Chain struct{ p *mat.Dense }

// New makes a chain from a square matrix whose row a, column b is the chance
// of moving from a to b. Each row is rescaled to add to exactly 1.
func New(rows [][]float64) (Chain, error) {
	n := len(rows)
	if n == 0 {
		return Chain{}, errors.New("the chain has no states")
	}
	p := mat.NewDense(n, n, nil)
	for i, row := range rows {
		if len(row) != n {
			return Chain{}, fmt.Errorf("row %d has %d chances for %d states", i+1, len(row), n)
		}
		if slices.Min(row) < 0 || !AddsToOne(row) {
			return Chain{}, fmt.Errorf("the chances in row %d must not be negative and must add to 1", i+1)
		}
		floats.ScaleTo(p.RawRowView(i), 1/floats.Sum(row), row)
	}
	return Chain{p}, nil
}

// AddsToOne reports whether a row of chances adds to 1 within Tolerance.
func AddsToOne(row []float64) bool { return math.Abs(floats.Sum(row)-1) <= Tolerance+1e-14 }

// Len is the number of states.
func (c Chain) Len() int { return c.p.RawMatrix().Rows }

// At is the chance of moving from one state to another.
func (c Chain) At(from, to int) float64 { return c.p.At(from, to) }

// Step gives the shares by state one period later, pP.
func (c Chain) Step(shares []float64) []float64 {
	next := make([]float64, c.Len())
	for i, share := range shares {
		floats.AddScaled(next, share, c.p.RawRowView(i))
	}
	return next
}

// Expect gives, for each state, the mean of the values one period later, Pv.
func (c Chain) Expect(values []float64) []float64 {
	means := make([]float64, c.Len())
	for i := range means {
		means[i] = floats.Dot(c.p.RawRowView(i), values)
	}
	return means
}

// Power gives the chain of moves over n periods. Below 1 period nothing moves.
func (c Chain) Power(n int) Chain {
	var p mat.Dense
	p.Pow(c.p, max(n, 0))
	return Chain{&p}
}

// SteadyState gives the shares π with πP = π that add to 1. It uses the
// elimination of Grassmann, Taksar and Heyman, which never subtracts and so
// keeps its digits when moves are rare.
func (c Chain) SteadyState() ([]float64, error) {
	states, err := c.recurrent()
	if err != nil {
		return nil, err
	}
	n := len(states)
	a := make([][]float64, n)
	for i, from := range states {
		for _, to := range states {
			a[i] = append(a[i], c.At(from, to))
		}
	}
	for k := n - 1; k > 0; k-- {
		leaving := floats.Sum(a[k][:k])
		for i := range k {
			a[i][k] /= leaving
			floats.AddScaled(a[i][:k], a[i][k], a[k][:k])
		}
	}
	shares := make([]float64, c.Len())
	shares[states[0]] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			shares[states[k]] += shares[states[i]] * a[i][k]
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares, nil
}

// recurrent gives the states that every state can reach. There are some just
// when the steady state is unique, and all others then end up empty.
func (c Chain) recurrent() ([]int, error) {
	reachedFrom := make([]int, c.Len())
	for start := range reachedFrom {
		seen := make([]bool, c.Len())
		seen[start] = true
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			reachedFrom[queue[0]]++
			for to, chance := range c.p.RawRowView(queue[0]) {
				if chance > 0 && !seen[to] {
					seen[to], queue = true, append(queue, to)
				}
			}
		}
	}
	var states []int
	for state, count := range reachedFrom {
		if count == c.Len() {
			states = append(states, state)
		}
	}
	if states == nil {
		return nil, ErrNoUniqueSteadyState
	}
	return states, nil
}
