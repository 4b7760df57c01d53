// Package earning follows each policy year's premium through the calendar-year accounts. Two patterns give the
// shares of the initial premium P that are earned (e) and collected (c) in each year. An audit or retrospective
// adjustment is written when it is collected, so in the k-th year
//
//	earned = P e(k), written = collected = P c(k), unearned = the sum to date of written - earned
//
// A rate credit reserve holds the adjustments that are earned before they are collected.
package earning

import (
	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Earning says how a policy year's initial premium flows through the calendar
// years, from its own on. With audit or retrospective premium, both patterns add to more than 1.
type Earning struct {
	Earned, Collected []float64
	// RateCreditReserve says that adjustments are earned and reserved for before they are collected.
	RateCreditReserve bool
}

// Year is a calendar year's premium flows, and the balances at its end.
type Year struct {
	Written, Earned, Collected float64
	Unearned                   float64 // written less earned, to date; it can be negative
	RateCreditReserve          float64 // also the uncollected premium that matches it
}

// StatementUnearned is the liability on the balance sheet.
func (y Year) StatementUnearned() float64 { return y.Unearned + y.RateCreditReserve }

// Add adds the flows and balances of a unit of initial premium, times the premium.
func (y *Year) Add(initial float64, unit Year) {
	y.Written += initial * unit.Written
	y.Earned += initial * unit.Earned
	y.Collected += initial * unit.Collected
	y.Unearned += initial * unit.Unearned
	y.RateCreditReserve += initial * unit.RateCreditReserve
}

// Schedule gives the years of one unit of initial premium, to the last with any flow.
func (e Earning) Schedule() []Year {
	n := max(len(e.Earned), len(e.Collected))
	for n > 1 && numeric.AtOrZero(e.Earned, n-1) == 0 && numeric.AtOrZero(e.Collected, n-1) == 0 {
		n--
	}
	years, ultimate := make([]Year, n), floats.Sum(e.Earned)
	var unearned, collected float64
	for k := range years {
		y := &years[k]
		y.Earned, y.Collected = numeric.AtOrZero(e.Earned, k), numeric.AtOrZero(e.Collected, k)
		// An adjustment is written when it is collected.
		y.Written = y.Collected
		if k == 0 {
			y.Written = 1
		}
		unearned, collected = unearned+y.Written-y.Earned, collected+y.Collected
		if k == n-1 { // the patterns have the same total, so only rounding is left
			break
		}
		y.Unearned = unearned
		switch {
		case e.RateCreditReserve && k == 0:
			y.RateCreditReserve = (ultimate - 1) * y.Earned / ultimate
		case e.RateCreditReserve:
			y.RateCreditReserve = ultimate - collected
		}
	}
	return years
}

// CalendarYear adds up a calendar year from the initial premiums of the policy
// years up to it, the last being its own.
func CalendarYear(schedule []Year, initial []float64) (y Year) {
	for k := range min(len(schedule), len(initial)) {
		y.Add(initial[len(initial)-1-k], schedule[k])
	}
	return y
}
