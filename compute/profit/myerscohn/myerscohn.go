// Package myerscohn finds the underwriting profit provision of a rate filing. The fair premium's present value
// equals that of losses, expenses and income tax, followed by quarter for one annual policy:
//
//	premium / outgo = (κ1 - t1·κ5) / (κ2 - t2·r·κ3 - t1·κ4 - t1·α·κ6)
//
// Each κ is the present value of one flow, t1 and t2 are the tax rates on underwriting and on investment, r is the
// quarterly risk-free rate and α the revenue offset factor. Some expenses vary with premium, so the ratio is
// worked out again until it settles.
package myerscohn

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/compute/solve"
)

// Quarterly is amounts by quarter. Quarter 1 starts at the policy's effective date, and 0 is the one before.
type Quarterly map[int]float64

// quarters gives those that have an amount, in order.
func (f Quarterly) quarters() []int {
	var used []int
	for q, x := range f {
		if x != 0 {
			used = append(used, q)
		}
	}
	slices.Sort(used)
	return used
}

// byYear adds the quarters up by policy year.
func (f Quarterly) byYear() []float64 {
	var years []float64
	for _, q := range f.quarters() {
		years = append(years, make([]float64, pricing.PolicyYear(q)-len(years))...)
		years[pricing.PolicyYear(q)-1] += f[q]
	}
	return years
}

// earned is the share of an annual policy that is earned in a quarter.
func earned(quarter int) float64 {
	if quarter >= 1 && quarter <= 4 {
		return 0.25
	}
	return 0
}

// Basis says what an expense provision is a share of.
type Basis uint8

// The bases.
const (
	OfPremium Basis = iota // varies with the premium
	OfLosses               // a ratio to losses
	Fixed                  // a share of the premium at zero profit, which does not vary after that
)

// Expense is an expense, or a dividend to policyholders.
type Expense struct {
	Provision float64
	Basis     Basis
	// WithLosses is the part that is paid as losses are: 1 for allocated adjustment
	// expense and ½ for unallocated. An item with such a part is reserved for tax with the losses.
	WithLosses float64
	// Timing is when the rest is paid. Its shares add to 1.
	Timing Quarterly
}

// Model is the inputs of the Myers-Cohn model. The shares of each flow add to 1.
type Model struct {
	RiskFreeRate, RiskAdjustedRate         float64
	PremiumToSurplus                       float64
	UnderwritingTaxRate, InvestmentTaxRate float64

	Premium, Losses Quarterly
	LossDelay       int // in quarters
	Expenses        []Expense
	// ZeroProfitLossRatio turns Fixed provisions into ratios to losses. If it is 0, the expenses give it.
	ZeroProfitLossRatio float64

	// ReserveFactors discount reserves for tax at the end of years 1, 2, …; the last repeats. With none,
	// reserves are not discounted.
	ReserveFactors   []float64
	DeductedAsEarned bool // expenses that are not reserved are deducted as premium is earned, not as paid

	UnearnedPremiumRatio, RevenueOffset float64
	UnearnedPremium                     Quarterly // relative amounts of the reserve

	// Graded has the risk, and the surplus with it, fall to nothing from the quarter GradeFrom to the last flow.
	Graded    bool
	GradeFrom int
}

// Provision is the solution of the Myers-Cohn model.
type Provision struct {
	// PremiumToOutgo is the premium for each unit of losses, expenses and dividends.
	PremiumToOutgo float64
	// RiskFreePremiumToOutgo is the same with the final flows all discounted at the risk-free rate.
	RiskFreePremiumToOutgo float64

	timing         *timing
	initial, final *pass
	trials         []float64 // 1, and then the ratio that each pass yields
}

// Profit is the underwriting profit provision, as a share of premium.
func (p Provision) Profit() float64 { return 1 - 1/p.PremiumToOutgo }

// RiskLoad is the share of premium that pays for risk.
func (p Provision) RiskLoad() float64 { return 1 - p.RiskFreePremiumToOutgo/p.PremiumToOutgo }

const (
	outgo      = 1000 // the scale of the flows
	mostPasses = 200
)

// Solve finds the premium whose present value equals that of losses, expenses and income tax.
func (m Model) Solve() (Provision, error) {
	if !(m.lossRatio() > 0) {
		return Provision{}, errors.New("the expense provisions leave no premium for losses; lower them")
	}
	if !(m.RiskAdjustedRate > -1 && m.RiskFreeRate > -1) {
		return Provision{}, errors.New(
			"a discount rate comes to -100% or less; check Liability beta and Market risk premium")
	}
	p := Provision{timing: m.timing(), trials: []float64{1}}
	for range mostPasses {
		x := p.trials[len(p.trials)-1]
		p.final = m.pass(p.timing, x)
		if p.initial == nil {
			p.initial = p.final
		}
		k := p.final.kappas
		next := (k.outgo - m.UnderwritingTaxRate*k.deduction) / m.denominator(k)
		switch {
		case !(p.final.losses > 0):
			return Provision{}, errors.New("expenses that vary with premium take all the outgo, so no premium is " +
				"fair; lower them, or the taxes and surplus that premium must pay for")
		case !(m.denominator(k) > 0):
			return Provision{}, errors.New("the tax on each unit of premium is worth more than the premium, so no " +
				"premium is fair; raise Premium to surplus, or check the tax rates")
		case !(next > 0 && numeric.Finite(next)):
			return Provision{}, errors.New("losses and expenses have no positive value after tax, so no premium is " +
				"fair; check the rates and the payout pattern")
		}
		p.trials = append(p.trials, next)
		if math.Abs(next-x) < 1e-12 {
			p.PremiumToOutgo = next
			p.RiskFreePremiumToOutgo = (k.riskFreeOutgo - m.UnderwritingTaxRate*k.riskFreeDeduction) / m.denominator(k)
			return p, nil
		}
	}
	return Provision{}, fmt.Errorf(
		"%w: the premium still moves after %d passes; check the rates and the expenses that vary with premium",
		solve.ErrNoConvergence, mostPasses)
}

func quarterlyRate(annual float64) float64 { return math.Pow(1+annual, 0.25) - 1 }

// alpha is the revenue offset factor: 4·r·(unearned premium ratio)·(revenue offset).
func (m Model) alpha() float64 {
	return 4 * quarterlyRate(m.RiskFreeRate) * m.UnearnedPremiumRatio * m.RevenueOffset
}

// denominator is what a unit of premium is worth after the taxes that it brings: κ2 - t2·r·κ3 - t1·κ4 - t1·α·κ6.
func (m Model) denominator(k kappas) float64 {
	return k.premium - m.InvestmentTaxRate*quarterlyRate(m.RiskFreeRate)*k.balance -
		m.UnderwritingTaxRate*(k.taxPremium+m.alpha()*k.unearned)
}

func (m Model) provisions(b Basis) float64 {
	total := 0.0
	for _, e := range m.Expenses {
		if e.Basis == b {
			total += e.Provision
		}
	}
	return total
}

// lossRatio is the loss ratio at zero profit: (1 - V - F) / (1 + C).
func (m Model) lossRatio() float64 {
	if m.ZeroProfitLossRatio != 0 {
		return m.ZeroProfitLossRatio
	}
	return (1 - m.provisions(OfPremium) - m.provisions(Fixed)) / (1 + m.provisions(OfLosses))
}

// ratioToLosses is NaN for an item that varies with premium.
func (m Model) ratioToLosses(e Expense) float64 {
	switch e.Basis {
	case OfLosses:
		return e.Provision
	case Fixed:
		return e.Provision / m.lossRatio()
	}
	return math.NaN()
}

// reserveFactor is the tax discount factor at the end of a year.
func (m Model) reserveFactor(year int) float64 {
	switch {
	case year == 0:
		return 0
	case len(m.ReserveFactors) == 0:
		return 1
	}
	return m.ReserveFactors[min(year, len(m.ReserveFactors))-1]
}

// TaxReserveFactors gives the factors that discount reserves at the end of each year of a payout pattern.
func TaxReserveFactors(shares []float64, rate float64) []float64 {
	return cashflow.ReserveFactors(nil, shares, rate)[1:]
}
