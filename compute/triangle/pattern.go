package triangle

import (
	"math"
	"slices"
)

// Pattern is the factor to ultimate at each of a triangle's ages.
type Pattern struct {
	Ages         []int
	CDF          []float64
	OriginMonths int
}

// ClosingMonths is how long after its last age a pattern is taken to be complete.
const ClosingMonths = 120

// NewPattern multiplies up one factor for each age, the last being the tail.
func NewPattern(ages []int, factors []float64, originMonths int) Pattern {
	cdf := make([]float64, len(factors))
	product := 1.0
	for k, f := range slices.Backward(factors) {
		product *= f
		cdf[k] = product
	}
	return Pattern{ages, cdf, originMonths}
}

// Developed is the share G of the whole origin period's ultimate that has
// emerged at an age in months. At a column it is 1 / CDF. Between columns
// 1 - G is interpolated geometrically, or G linearly if either end has reached
// 1. Before the first column the same holds for G over the earned share. Past
// the last, 1 - G halves every 12 months and is 0 from ClosingMonths on.
func (p Pattern) Developed(age int) float64 {
	k, found := slices.BinarySearch(p.Ages, age)
	switch {
	case len(p.Ages) == 0:
		return 1
	case found:
		return 1 / p.CDF[k]
	case age <= 0:
		return 0
	case k == 0:
		o := Origin{Months: p.OriginMonths}
		return o.Earned(age) * interpolate(0, 1/p.CDF[0]/o.Earned(p.Ages[0]), float64(age)/float64(p.Ages[0]))
	case k < len(p.Ages):
		return interpolate(1/p.CDF[k-1], 1/p.CDF[k], float64(age-p.Ages[k-1])/float64(p.Ages[k]-p.Ages[k-1]))
	}
	past := age - p.Ages[k-1]
	if past >= ClosingMonths {
		return 1
	}
	return 1 - (1-1/p.CDF[k-1])*math.Exp2(-float64(past)/12)
}

// ToUltimate is the factor to ultimate at an age: 1 / Developed.
func (p Pattern) ToUltimate(age int) float64 {
	if k, found := slices.BinarySearch(p.Ages, age); found {
		return p.CDF[k]
	}
	return 1 / p.Developed(age)
}

func interpolate(g0, g1, t float64) float64 {
	if g0 < 1 && g1 < 1 && g0 != g1 {
		// 1 - (1-g0)^(1-t) · (1-g1)^t, in a form that keeps a tiny share above 0.
		return -math.Expm1((1-t)*math.Log1p(-g0) + t*math.Log1p(-g1))
	}
	return g0 + t*(g1-g0)
}

// Rising gives the pattern with its shares made non-decreasing by a running
// maximum and capped at 1, as a pattern of payments must be.
func (p Pattern) Rising() Pattern {
	cdf := make([]float64, len(p.CDF))
	least := math.Inf(1)
	for k, f := range p.CDF {
		least = min(least, f)
		cdf[k] = max(least, 1)
	}
	return Pattern{p.Ages, cdf, p.OriginMonths}
}
