// Package capacity prices marginal capital and sets the charges out, for capacity-charge and reinsurer-capital.
package capacity

import "math"

// Returns are the yearly rates that price capital.
type Returns struct {
	// Required is what investors want on capital.
	Required float64
	// Investment is what the capital earns while it is held.
	Investment float64
}

// CapitalFlow is one year of a contract's capital.
type CapitalFlow struct {
	// Allocated is held from the year's start: Marginal times Multiplier.
	Marginal, Multiplier, Allocated float64
	// Release goes back to investors at the year's end.
	Release float64
	// Cost is the year's part of the charge, valued at inception.
	Cost float64
}

// Charge is what a contract's premium must carry, at inception, to pay for its capital.
type Charge struct {
	Total float64
	Flows []CapitalFlow
}

// Cost returns the value at inception of holding capital through year n, from 0.
func (r Returns) Cost(capital float64, year int) float64 {
	return (r.Required - r.Investment) * capital / math.Pow(1+r.Required, float64(year+1))
}

// Charge prices a contract's marginal capital by year, after Meyers, Klinker and
// Lalonde (2003). The multipliers scale it up to a share of the total capital;
// the last serves any later years, and with none the multiplier is 1.
func (r Returns) Charge(marginal, multipliers []float64) Charge {
	c := Charge{Flows: make([]CapitalFlow, len(marginal))}
	multiplier := 1.0
	for n, capital := range marginal {
		if n < len(multipliers) {
			multiplier = multipliers[n]
		}
		held := multiplier * capital
		c.Flows[n] = CapitalFlow{
			Marginal:   capital,
			Multiplier: multiplier,
			Allocated:  held,
			Release:    held * (1 + r.Investment),
			Cost:       r.Cost(held, n),
		}
		c.Total += c.Flows[n].Cost
		if n > 0 {
			c.Flows[n-1].Release -= held
		}
	}
	return c
}
