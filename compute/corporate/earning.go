package corporate

import "gonum.org/v1/gonum/floats"

// Earning says how a policy year's initial premium flows through the calendar
// years, from its own on. With audit or retrospective premium, both patterns add to more than 1.
type Earning struct {
	Earned, Collected []float64
	// RateCreditReserve says that adjustments are earned and reserved for before they are collected.
	RateCreditReserve bool
}

// PremiumYear is a calendar year's premium flows, and the balances at its end.
type PremiumYear struct {
	Written, Earned, Collected float64
	Unearned                   float64 // written less earned, to date; it can be negative
	RateCreditReserve          float64 // also the uncollected premium that matches it
}

// StatementUnearned is the liability on the balance sheet.
func (y PremiumYear) StatementUnearned() float64 { return y.Unearned + y.RateCreditReserve }

func (y *PremiumYear) add(initial float64, unit PremiumYear) {
	y.Written += initial * unit.Written
	y.Earned += initial * unit.Earned
	y.Collected += initial * unit.Collected
	y.Unearned += initial * unit.Unearned
	y.RateCreditReserve += initial * unit.RateCreditReserve
}

// Schedule gives the years of one unit of initial premium, to the last with any flow.
func (e Earning) Schedule() []PremiumYear {
	n := max(len(e.Earned), len(e.Collected))
	for n > 1 && atOrZero(e.Earned, n-1) == 0 && atOrZero(e.Collected, n-1) == 0 {
		n--
	}
	years, ultimate := make([]PremiumYear, n), floats.Sum(e.Earned)
	var unearned, collected float64
	for k := range years {
		y := &years[k]
		y.Earned, y.Collected = atOrZero(e.Earned, k), atOrZero(e.Collected, k)
		// An adjustment is written when it is collected.
		if y.Written = y.Collected; k == 0 {
			y.Written = 1
		}
		unearned, collected = unearned+y.Written-y.Earned, collected+y.Collected
		if k == n-1 { // the patterns have the same total, so only rounding is left
			break
		}
		switch y.Unearned = unearned; {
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
func CalendarYear(schedule []PremiumYear, initial []float64) (y PremiumYear) {
	for k := range min(len(schedule), len(initial)) {
		y.add(initial[len(initial)-1-k], schedule[k])
	}
	return y
}
