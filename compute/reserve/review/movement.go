package review

import (
	"math"

	"github.com/exhibit/exhibit/compute/triangle"
)

// Prior is what was known and selected at the last valuation.
type Prior struct {
	Valuation  int
	Ultimates  map[triangle.Origin]float64
	FullPeriod bool // the ultimates are for whole origin periods, not cut to the earned share
}

// earned is the share of an origin that the prior ultimate covers.
func (p Prior) earned(o triangle.Origin) float64 {
	if p.FullPeriod {
		return 1
	}
	return o.Earned(p.Valuation - o.Start)
}

// Emergence is one origin's movement since the prior valuation. All its
// figures are NaN if it lacks a cell at either valuation.
type Emergence struct {
	Before, Now                   float64 // the cumulative amounts C0 and C1
	DevelopedBefore, DevelopedNow float64 // G0 and G1, on the prior pattern
	Expected                      float64
	FromUltimate                  bool // the expectation rests on the prior ultimate
}

// Actual is C1 - C0.
func (e Emergence) Actual() float64 { return e.Now - e.Before }

// Difference is actual less expected, so that positive is adverse.
func (e Emergence) Difference() float64 { return e.Actual() - e.Expected }

// ActualVersusExpected compares each origin's movement with the pattern of the
// prior valuation, as Development.AsOf gives it. With a prior ultimate U0 and
// G0 < G1 ≤ 1, expected = (U0/e0 - C0)·(G1 - G0)/(1 - G0), where e0 is the share
// then earned. Otherwise expected = C0·(G1/G0 - 1).
func (p Prior) ActualVersusExpected(t *triangle.Triangle, pattern triangle.Pattern) []Emergence {
	all := make([]Emergence, len(t.Origins))
	for i, o := range t.Origins {
		c0, c1 := t.At(i, p.Valuation), t.At(i, t.Valuation)
		g0, g1 := pattern.Developed(p.Valuation-o.Start), pattern.Developed(t.Valuation-o.Start)
		if math.IsNaN(c0 + c1) {
			c0, c1, g0, g1 = math.NaN(), math.NaN(), math.NaN(), math.NaN()
		}
		e := Emergence{Before: c0, Now: c1, DevelopedBefore: g0, DevelopedNow: g1, Expected: c0 * (g1/g0 - 1)}
		if u0, ok := p.Ultimates[o]; ok && g0 < g1 && g1 <= 1 {
			e.Expected = (u0/p.earned(o) - c0) * (g1 - g0) / (1 - g0)
			e.FromUltimate = true
		}
		all[i] = e
	}
	return all
}

// Change splits the move in an origin's ultimate since the prior review.
type Change struct {
	Prior       float64
	NewExposure float64 // from the part of the period earned since
	Development float64 // the rest
}

// Change gives new exposure = U0·(e/e0 - 1). An origin begun since the prior
// valuation is all new exposure. An older one with no prior ultimate is NaN.
func (p Prior) Change(r Reviewed) Change {
	if r.Origin.Start >= p.Valuation {
		return Change{NewExposure: r.Ultimate}
	}
	u0, ok := p.Ultimates[r.Origin]
	if !ok {
		return Change{Prior: math.NaN(), NewExposure: math.NaN(), Development: math.NaN()}
	}
	exposure := u0 * (r.Earned/p.earned(r.Origin) - 1)
	return Change{Prior: u0, NewExposure: exposure, Development: r.Ultimate - u0 - exposure}
}

// PaymentShares spreads what is unpaid at an age over the periods that follow,
// each some months long. The pattern is a paid one made Rising. The shares add to 1.
func PaymentShares(pattern triangle.Pattern, age, months int) []float64 {
	start := pattern.Developed(age)
	if 1-start <= 1e-9 || months <= 0 {
		return []float64{1}
	}
	var shares []float64
	for g := start; g < 1; {
		age += months
		next := pattern.Developed(age)
		shares = append(shares, (next-g)/(1-start))
		g = next
	}
	return shares
}
