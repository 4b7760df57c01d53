// Package capacitycharge prices the capital that a treaty uses, after Meyers, Klinker and Lalonde (2003).
//
// In each year n until it is settled, the treaty is allocated A(n): its marginal capital, times a
// heterogeneity multiplier that makes the parts add up to the whole. Investors want a return e on
// that capital, which earns only i, so the premium must carry at inception
//
//	charge = Σ (e - i)·A(n) / (1 + e)^(n+1)
//
// The marginal capital is typed, or is the difference between runs of the user's own capital model.
package capacitycharge

import "github.com/exhibit/exhibit/compute/aggregate/internal/capacity"

// Returns are the yearly rates that price capital. Their method Charge prices a contract.
type Returns = capacity.Returns

// Charge is what a contract's premium must carry, at inception, to pay for its capital.
type Charge = capacity.Charge

// CapitalFlow is one year of a contract's capital.
type CapitalFlow = capacity.CapitalFlow
