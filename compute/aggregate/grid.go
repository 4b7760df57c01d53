package aggregate

import (
	"math"

	"github.com/exhibit/exhibit/compute/lattice"
)

// The limits of a grid that the program chooses.
const (
	fewestPoints, mostPoints = 1 << 16, 1 << 22
	// offGridTolerance is the most probability that may lie past the end.
	offGridTolerance = 1e-5
	// noise is the probability below which the far end of a grid is rounding error.
	noise = 1e-11
)

// gridRule chooses the span and the points that the user has not.
type gridRule struct {
	// fixed holds what the user chose; a 0 is left to the rule.
	fixed lattice.Grid
	// reach is the mean plus ten standard deviations.
	reach float64
	// paying is the expected number of claims that cost something.
	paying   float64
	variance float64
	// widest, if set, is a span worth keeping to, at up to four times the usual points.
	widest float64
}

// cover extends the rule to a total with these moments.
func (r *gridRule) cover(mean, variance float64) {
	if r.variance == 0 || variance < r.variance {
		r.variance = variance
	}
	if math.IsInf(variance, 1) {
		r.reach = max(r.reach, 10*mean)
	} else {
		// A total that is certain must still fall short of the end.
		r.reach = max(r.reach, mean+10*math.Sqrt(variance), 1.001*mean)
	}
}

// blur returns the most that a span adds to the variance, as a share of it.
func (r gridRule) blur(span float64) float64 {
	if r.variance == 0 {
		return 0
	}
	return r.paying * span * span / 4 / r.variance
}

// grid returns the grid for a total that must reach end.
func (r gridRule) grid(end float64) lattice.Grid {
	end = max(end, r.reach)
	for points := fewestPoints; ; points *= 2 {
		g := r.fixed
		if g.Points == 0 {
			g.Points = points
		}
		if g.Span == 0 {
			g.Span = lattice.RoundStep(end / float64(g.Points))
		}
		// A long tail must not leave the body with too few points.
		fine := r.blur(g.Span) <= 0.002 && (g.Span <= r.reach/(1<<13) || r.reach == 0) &&
			(r.widest == 0 || g.Span <= r.widest || points >= 4*fewestPoints)
		if r.fixed.Points > 0 || points == mostPoints || g.End() >= end*(1-1e-12) && (fine || r.fixed.Span > 0) {
			return g
		}
	}
}

// longer returns the next grid that reaches further than g, if there is one.
func (r gridRule) longer(g lattice.Grid) (lattice.Grid, bool) {
	// The span rises on the same points, unless that would make the body of the total too coarse.
	next := lattice.Grid{Span: lattice.NextStep(g.Span), Points: g.Points}
	if r.fixed.Span > 0 || r.blur(next.Span) > 0.01 || next.Span > r.reach/(1<<12) || r.widest > 0 && next.Span > r.widest {
		next = r.grid(1.9 * g.End())
	}
	return next, next.End() > g.End() && next.End() < 1e100
}

// first returns the first grid worth trying. It passes over those that single
// claims overrun too often: large gives their expected number above an amount.
func (r gridRule) first(large func(amount float64) float64) lattice.Grid {
	g := r.grid(0)
	for r.fixed.Span == 0 && large(g.End()) > 2*offGridTolerance {
		next, ok := r.longer(g)
		if !ok {
			break
		}
		g = next
	}
	return g
}

// tooShort refuses a grid that ends before what is wanted, and names a span that reaches the needed amount.
func (r gridRule) tooShort(g lattice.Grid, what string, needed float64) error {
	span := max(lattice.RoundStep(max(needed*1.001, r.reach)/float64(g.Points-1)), lattice.NextStep(g.Span))
	return blame(gridSpan, 0, "the grid ends at %s, short of %s; type a Span of %s, or remove Span and Points to have them chosen", amount(g.End()), what, amount(span))
}

func validGrid(g lattice.Grid) bool { return g.Span >= 0 && g.Points >= 0 && g.Points <= 2*mostPoints }

// levelBound returns an amount that the p quantile cannot exceed, by the
// inequalities of Markov and Cantelli.
func levelBound(mean, variance, p float64) float64 {
	return min(mean/(1-p), mean+math.Sqrt(variance*p/(1-p)))
}
