// Package weathersmoothing gives the wind, hail or freeze loss ratio for a rate indication, by the
// two-sided percentile model of Dean, Hafling, Wenger and Wilson (1998).
//
// Each year's ratio x is held within a normal range, set by two percentiles of the history. What
// lies outside it, above or below, is spread over all years as a load, so that no loss is lost:
//
//	normal   = min(max(x, lower), upper)
//	load     = Σ premium·(x - normal) / Σ premium
//	adjusted = normal + load
package weathersmoothing

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// LoadBasis says how the years are weighted in the weather load.
type LoadBasis uint8

// The bases of the load.
const (
	PremiumWeighted LoadBasis = iota
	SimpleAverage
)

// History is a run of yearly weather loss ratios with their premiums.
type History struct {
	ratios, weights, sorted []float64
}

// NewHistory takes a loss ratio and a positive premium for each of three or more years.
func NewHistory(ratios, premiums []float64, basis LoadBasis) (History, error) {
	if len(ratios) < 3 || len(premiums) != len(ratios) {
		return History{}, errors.New("smoothing needs a loss ratio and a premium for each of 3 years or more")
	}
	h := History{
		ratios:  slices.Clone(ratios),
		weights: slices.Clone(premiums),
		sorted:  slices.Sorted(slices.Values(ratios)),
	}
	for i, p := range premiums {
		if !(p > 0) || math.IsInf(p, 0) || !numeric.Finite(ratios[i]) {
			return History{}, errors.New("every year needs a premium above 0 and a finite loss ratio")
		}
		if basis == SimpleAverage {
			h.weights[i] = 1
		}
	}
	return h, nil
}

// Percentile gives the loss ratio at p, from 0 to 1. The k-th smallest of m
// years stands at (k - 1) / (m - 1), with straight lines between.
func (h History) Percentile(p float64) float64 {
	last := len(h.sorted) - 1
	place := min(max(p, 0), 1) * float64(last)
	k := int(place)
	if k >= last {
		return h.sorted[last]
	}
	return h.sorted[k] + (place-float64(k))*(h.sorted[k+1]-h.sorted[k])
}

// PercentileOf is the inverse of Percentile, and the lowest one where years tie.
func (h History) PercentileOf(ratio float64) float64 {
	const rounding = 1e-12 // a bound found by subtraction must not step over a tie
	k, _ := slices.BinarySearch(h.sorted, ratio-rounding)
	switch k {
	case 0:
		return 0
	case len(h.sorted):
		return 1
	}
	part := min(1, (ratio-h.sorted[k-1])/(h.sorted[k]-h.sorted[k-1]))
	return (float64(k-1) + part) / float64(len(h.sorted)-1)
}

// Smoothing is a normal range of loss ratios, the load that makes up for what
// lies outside it, and how far the adjusted ratios stray from the actual ones.
type Smoothing struct {
	Lower, Upper, Load          float64
	SquaredError, AbsoluteError float64 // sums over the years, unweighted
}

// Normal holds a loss ratio within the range.
func (s Smoothing) Normal(ratio float64) float64 { return min(max(ratio, s.Lower), s.Upper) }

// Adjusted is the normal ratio plus the load.
func (s Smoothing) Adjusted(ratio float64) float64 { return s.Normal(ratio) + s.Load }

// Smooth bounds the history by two loss ratios.
func (h History) Smooth(lower, upper float64) Smoothing {
	s := Smoothing{Lower: lower, Upper: upper}
	var excess, weight float64
	for i, x := range h.ratios {
		excess += h.weights[i] * (x - s.Normal(x))
		weight += h.weights[i]
	}
	s.Load = excess / weight
	for _, x := range h.ratios {
		miss := s.Adjusted(x) - x
		s.SquaredError += miss * miss
		s.AbsoluteError += math.Abs(miss)
	}
	return s
}

// BestFit gives the range of the given width with the least squared error, and
// the lowest such range on a tie. The error has several local minima, but is
// quadratic between the places where either bound meets a year, so each piece is solved.
func (h History) BestFit(width float64) Smoothing {
	least, greatest := h.sorted[0], h.sorted[len(h.sorted)-1]
	switch {
	case width <= 0:
		return h.Smooth(h.Percentile(0.5), h.Percentile(0.5))
	case width >= greatest-least:
		return h.Smooth(least, greatest)
	}
	knots := make([]float64, 0, 2*len(h.sorted))
	for _, x := range h.sorted {
		knots = append(knots, max(least, min(x, greatest-width)), max(least, x-width))
	}
	slices.Sort(knots)
	knots = slices.Compact(knots)

	at := func(lower float64) Smoothing { return h.Smooth(lower, lower+width) }
	best := at(knots[0])
	try := func(s Smoothing) {
		if s.SquaredError < best.SquaredError*(1-1e-12) { // rounding must not break a tie
			best = s
		}
	}
	left := best
	for _, knot := range knots[1:] {
		right, half := at(knot), (knot-left.Lower)/2
		middle := at(left.Lower + half)
		if bend := left.SquaredError - 2*middle.SquaredError + right.SquaredError; bend > 0 {
			vertex := middle.Lower + half*(left.SquaredError-right.SquaredError)/(2*bend)
			try(at(min(max(vertex, left.Lower), knot)))
		}
		try(right)
		left = right
	}
	return best
}
