// Package grid chooses the lattice on which a total is computed, where the user has not.
package grid

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/lattice"
)

// The limits of a grid that the program chooses.
const (
	fewestPoints, mostPoints = 1 << 16, 1 << 22
	// Tolerance is the most probability that may lie past the end.
	Tolerance = 1e-5
	// Noise is the probability below which the far end of a grid is rounding error.
	Noise = 1e-11
)

// Input is what a grid that is too short blames.
const Input blame.Input = "grid"

// Rule chooses the span and the points that the user has not.
type Rule struct {
	// Fixed holds what the user chose; a 0 is left to the rule.
	Fixed lattice.Grid
	// Reach is the mean plus ten standard deviations.
	Reach float64
	// Paying is the expected number of claims that cost something.
	Paying   float64
	Variance float64
	// Widest, if set, is a span worth keeping to, at up to four times the usual points.
	Widest float64
}

// Cover extends the rule to a total with these moments.
func (r *Rule) Cover(mean, variance float64) {
	if r.Variance == 0 || variance < r.Variance {
		r.Variance = variance
	}
	if math.IsInf(variance, 1) {
		r.Reach = max(r.Reach, 10*mean)
	} else {
		// A total that is certain must still fall short of the end.
		r.Reach = max(r.Reach, mean+10*math.Sqrt(variance), 1.001*mean)
	}
}

// Blur returns the most that a span adds to the variance, as a share of it.
func (r Rule) Blur(span float64) float64 {
	if r.Variance == 0 {
		return 0
	}
	return r.Paying * span * span / 4 / r.Variance
}

// Grid returns the grid for a total that must reach end.
func (r Rule) Grid(end float64) lattice.Grid {
	end = max(end, r.Reach)
	for points := fewestPoints; ; points *= 2 {
		g := r.Fixed
		if g.Points == 0 {
			g.Points = points
		}
		if g.Span == 0 {
			g.Span = lattice.RoundStep(end / float64(g.Points))
		}
		// A long tail must not leave the body with too few points.
		fine := r.Blur(g.Span) <= 0.002 && (g.Span <= r.Reach/(1<<13) || r.Reach == 0) &&
			(r.Widest == 0 || g.Span <= r.Widest || points >= 4*fewestPoints)
		if r.Fixed.Points > 0 || points == mostPoints || g.End() >= end*(1-1e-12) && (fine || r.Fixed.Span > 0) {
			return g
		}
	}
}

// Longer returns the next grid that reaches further than g, if there is one.
func (r Rule) Longer(g lattice.Grid) (lattice.Grid, bool) {
	// The span rises on the same points, unless that would make the body of the total too coarse.
	next := lattice.Grid{Span: lattice.NextStep(g.Span), Points: g.Points}
	if r.Fixed.Span > 0 || r.Blur(next.Span) > 0.01 || next.Span > r.Reach/(1<<12) ||
		r.Widest > 0 && next.Span > r.Widest {
		next = r.Grid(1.9 * g.End())
	}
	return next, next.End() > g.End() && next.End() < 1e100
}

// First returns the first grid worth trying. It passes over those that single
// claims overrun too often: large gives their expected number above an amount.
func (r Rule) First(large func(amount float64) float64) lattice.Grid {
	g := r.Grid(0)
	for r.Fixed.Span == 0 && large(g.End()) > 2*Tolerance {
		next, ok := r.Longer(g)
		if !ok {
			break
		}
		g = next
	}
	return g
}

// TooShort refuses a grid that ends before what is wanted, and names a span that reaches the needed amount.
func (r Rule) TooShort(g lattice.Grid, what string, needed float64) error {
	span := max(lattice.RoundStep(max(needed*1.001, r.Reach)/float64(g.Points-1)), lattice.NextStep(g.Span))
	return blame.Errorf(Input, 0,
		"the grid ends at %s, short of %s; type a Span of %s, or remove Span and Points to have them chosen",
		compute.Amount.Prose(g.End()), what, compute.Amount.Prose(span))
}

// Valid reports whether a grid may be asked for. A 0 leaves the choice to the rule.
func Valid(g lattice.Grid) bool { return g.Span >= 0 && g.Points >= 0 && g.Points <= 2*mostPoints }

// LevelBound returns an amount that the p quantile cannot exceed, by the
// inequalities of Markov and Cantelli.
func LevelBound(mean, variance, p float64) float64 {
	return min(mean/(1-p), mean+math.Sqrt(variance*p/(1-p)))
}
