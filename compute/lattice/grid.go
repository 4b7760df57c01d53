// Package lattice computes the distribution of a sum of claims on an even grid:
// it discretizes a claim, compounds it by the fast Fourier transform or Panjer's
// recursion, and reads quantiles and stop losses from the result.
//
// The usual course is [Payment.MatchMean], then [Transform.Compound], then [NewTotal].
package lattice

import (
	"math"
	"strconv"
)

// Grid is the amounts 0, Span, …, (Points - 1)·Span.
type Grid struct {
	Span   float64
	Points int
}

// End returns Points·Span, the first amount past the grid.
func (g Grid) End() float64 { return float64(g.Points) * g.Span }

// Amount returns the amount at point j.
func (g Grid) Amount(j int) float64 {
	// 3/10 is the float nearest to 0.3, and 3 × 0.1 is not.
	if perUnit := math.Round(1 / g.Span); 1/perUnit == g.Span {
		return float64(j) / perUnit
	}
	return float64(j) * g.Span
}

// Index returns the number of the point at or below x: -1 below the grid, and
// Points past it. An amount within rounding error of a point counts as on it.
func (g Grid) Index(x float64) int {
	return int(min(max(math.Floor(x/g.Span+1e-9), -1), float64(g.Points)))
}

// Split adds weight at the amount x ≥ 0 to masses, shared between the two
// neighboring points so as to keep its mean. What falls past masses is left off.
func (g Grid) Split(masses []float64, x, weight float64) {
	position := x / g.Span
	if !(position >= 0 && position < float64(len(masses))) {
		return
	}
	j := int(position)
	upper := weight * (position - float64(j))
	masses[j] += weight - upper
	if j+1 < len(masses) {
		masses[j+1] += upper
	}
}

// RoundStep returns the least 1, 2 or 5 times a power of ten that is at least
// x, or 1 if x is not a positive number.
func RoundStep(x float64) float64 {
	if !(x > 1e-300 && x < 1e300) {
		return 1
	}
	for exponent := int(math.Floor(math.Log10(x))); ; exponent++ {
		for _, digit := range []string{"1e", "2e", "5e"} {
			// Parsing gives the float nearest to the round number; a product may not.
			if step, _ := strconv.ParseFloat(digit+strconv.Itoa(exponent), 64); step >= x*(1-1e-12) {
				return step
			}
		}
	}
}

// NextStep returns the round step after the given one.
func NextStep(step float64) float64 { return RoundStep(step * 1.001) }
