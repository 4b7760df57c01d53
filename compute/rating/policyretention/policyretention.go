// Package policyretention follows customers from one renewal to the next as a Markov chain, after
// Marker (1998), to see where market share, the combined ratio and profit settle.
//
// State 0 is the rest of the market and state k a customer's k-th term, which is renewed with the
// chance r(k). The last state n also holds all later terms. In the steady state the shares satisfy
//
//	s(k) = s(k-1)·r(k-1)    and    s(n) = s(n-1)·r(n-1) / (1 - r(n))
//
// Each state has its own combined ratio, so better retention changes the mix as well as the size.
package policyretention

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/markov"
)

// Renewals describes how customers come and go. State 0 is the rest of the
// market, state k a customer's k-th term in a row, and the last state that term or any later one.
type Renewals struct {
	// Retention is the chance of renewing in each state; in state 0, of being written as new business.
	Retention []float64
	// WinBack, if above 0, is the chance that a former customer returns. Former
	// customers then have a state of their own, after the last.
	WinBack float64
}

// Action is a change in how customers renew.
type Action struct {
	RetentionChange   float64 // added to every customer's retention
	LapseReduction    float64 // the share of the remaining lapses that it prevents
	NewBusinessChange float64 // added to the chance in state 0
}

// After gives the renewals once an action is taken. A chance may then lie outside 0 to 1.
func (r Renewals) After(a Action) Renewals {
	r.Retention = slices.Clone(r.Retention)
	for k, before := range r.Retention {
		after := 1 - (1-before-a.RetentionChange)*(1-a.LapseReduction)
		if k == 0 {
			after = before + a.NewBusinessChange
		}
		if whole := math.Round(after); math.Abs(after-whole) < 1e-14 { // 98% and 2% make exactly 100%
			after = whole
		}
		r.Retention[k] = after
	}
	return r
}

// Chain gives the chances of moving between states in one period.
func (r Renewals) Chain() (markov.Chain, error) {
	last := len(r.Retention) - 1
	if last < 1 || r.Retention[0] == 0 || r.Retention[last] == 1 {
		return markov.Chain{}, errors.New("there must be a state of customers, new business must arrive, and the " +
			"oldest customers must sometimes lapse")
	}
	size, former := last+1, 0
	if r.WinBack > 0 {
		size = last + 2
		former = last + 1
	}
	rows := make([][]float64, size)
	for k := range rows {
		rows[k] = make([]float64, size)
		switch {
		case k == 0:
			rows[k][1] = r.Retention[0]
			rows[k][0] = 1 - r.Retention[0]
		case k <= last:
			rows[k][min(k+1, last)] = r.Retention[k]
			rows[k][former] = 1 - r.Retention[k]
		default:
			rows[k][1] = r.WinBack
			rows[k][former] = 1 - r.WinBack
		}
	}
	return markov.New(rows)
}

// LifetimeValue gives, for a customer now in each state, the present value of
// the margins of this term and all later ones. With margins of 1 and no
// discount it is the expected number of terms. The entry for state 0 is 0.
func (r Renewals) LifetimeValue(margins []float64, discountRate float64) []float64 {
	last := len(r.Retention) - 1
	values := make([]float64, last+1)
	values[last] = margins[last] / (1 - r.Retention[last]/(1+discountRate))
	for k := last - 1; k >= 1; k-- {
		values[k] = margins[k] + r.Retention[k]*values[k+1]/(1+discountRate)
	}
	return values
}

// longestSettling is how many periods are searched for the one in which a book settles.
const longestSettling = 1000

// periodsToSettle gives the first period with at most 5% of the first distance
// to the steady state left, or NaN if there is none in longestSettling.
func periodsToSettle(chain markov.Chain, shares, steady []float64) float64 {
	near := 0.05*floats.Distance(shares, steady, 1) + 2e-12
	for n := range longestSettling + 1 {
		if floats.Distance(shares, steady, 1) <= near {
			return float64(n)
		}
		shares = chain.Step(shares)
	}
	return math.NaN()
}
