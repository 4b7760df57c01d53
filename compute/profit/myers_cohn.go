package profit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/cashflow"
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
		years = append(years, make([]float64, policyYear(q)-len(years))...)
		years[policyYear(q)-1] += f[q]
	}
	return years
}

// policyYear counts the quarters before the policy in its first year.
func policyYear(quarter int) int { return max(1, (quarter+3)/4) }

// earned is the share of an annual policy that is earned in a quarter.
func earned(quarter int) float64 { return pick(quarter >= 1 && quarter <= 4, 0.25, 0) }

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

// MyersCohn is the inputs of the Myers-Cohn model. The shares of each flow add to 1.
type MyersCohn struct {
	RiskFreeRate, RiskAdjustedRate         float64
	PremiumToSurplus                       float64
	UnderwritingTaxRate, InvestmentTaxRate float64

	Premium, Losses Quarterly
	LossDelay       int // in quarters
	Expenses        []Expense
	// ZeroProfitLossRatio turns Fixed provisions into ratios to losses. If it is 0, the expenses give it.
	ZeroProfitLossRatio float64

	// ReserveFactors discount reserves for tax at the end of years 1, 2, …; the last repeats. With none, reserves are not discounted.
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
func (m MyersCohn) Solve() (Provision, error) {
	if !(m.lossRatio() > 0) {
		return Provision{}, errors.New("the expense provisions leave no premium for losses; lower them")
	}
	if !(m.RiskAdjustedRate > -1 && m.RiskFreeRate > -1) {
		return Provision{}, errors.New("a discount rate comes to -100% or less; check Liability beta and Market risk premium")
	}
	p := Provision{timing: m.timing(), trials: []float64{1}}
	for range mostPasses {
		x := p.trials[len(p.trials)-1]
		if p.final = m.pass(p.timing, x); p.initial == nil {
			p.initial = p.final
		}
		k := p.final.kappas
		next := (k.outgo - m.UnderwritingTaxRate*k.deduction) / m.denominator(k)
		switch {
		case !(p.final.losses > 0):
			return Provision{}, errors.New("expenses that vary with premium take all the outgo, so no premium is fair; lower them, or the taxes and surplus that premium must pay for")
		case !(m.denominator(k) > 0):
			return Provision{}, errors.New("the tax on each unit of premium is worth more than the premium, so no premium is fair; raise Premium to surplus, or check the tax rates")
		case !(next > 0 && finite(next)):
			return Provision{}, errors.New("losses and expenses have no positive value after tax, so no premium is fair; check the rates and the payout pattern")
		}
		if p.trials = append(p.trials, next); math.Abs(next-x) < 1e-12 {
			p.PremiumToOutgo, p.RiskFreePremiumToOutgo = next, (k.riskFreeOutgo-m.UnderwritingTaxRate*k.riskFreeDeduction)/m.denominator(k)
			return p, nil
		}
	}
	return Provision{}, fmt.Errorf("%w: the premium still moves after %d passes; check the rates and the expenses that vary with premium", solve.ErrNoConvergence, mostPasses)
}

func quarterlyRate(annual float64) float64 { return math.Pow(1+annual, 0.25) - 1 }

// alpha is the revenue offset factor: 4·r·(unearned premium ratio)·(revenue offset).
func (m MyersCohn) alpha() float64 {
	return 4 * quarterlyRate(m.RiskFreeRate) * m.UnearnedPremiumRatio * m.RevenueOffset
}

// denominator is what a unit of premium is worth after the taxes that it brings: κ2 - t2·r·κ3 - t1·κ4 - t1·α·κ6.
func (m MyersCohn) denominator(k kappas) float64 {
	return k.premium - m.InvestmentTaxRate*quarterlyRate(m.RiskFreeRate)*k.balance - m.UnderwritingTaxRate*(k.taxPremium+m.alpha()*k.unearned)
}

func (m MyersCohn) provisions(b Basis) float64 {
	total := 0.0
	for _, e := range m.Expenses {
		total += pick(e.Basis == b, e.Provision, 0)
	}
	return total
}

// lossRatio is the loss ratio at zero profit: (1 - V - F) / (1 + C).
func (m MyersCohn) lossRatio() float64 {
	if m.ZeroProfitLossRatio != 0 {
		return m.ZeroProfitLossRatio
	}
	return (1 - m.provisions(OfPremium) - m.provisions(Fixed)) / (1 + m.provisions(OfLosses))
}

// ratioToLosses is NaN for an item that varies with premium.
func (m MyersCohn) ratioToLosses(e Expense) float64 {
	return [...]float64{OfPremium: math.NaN(), OfLosses: e.Provision, Fixed: e.Provision / m.lossRatio()}[e.Basis]
}

// reserveFactor is the tax discount factor at the end of a year.
func (m MyersCohn) reserveFactor(year int) float64 {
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

// timing is what does not change from pass to pass, for each quarter from the first.
type timing struct {
	first, lastFlow int
	quarters        []quarterTiming
	unearned        float64 // κ6
}

type quarterTiming struct {
	premium, losses              float64
	expenses                     []float64
	grade, rate                  float64
	freeMid, freeEnd, mid, atEnd float64 // discount factors, risk-free and then risk-adjusted
}

func (m MyersCohn) timing() *timing {
	t := &timing{lastFlow: 4}
	cover := func(f Quarterly, shift int) {
		if used := f.quarters(); used != nil {
			t.first, t.lastFlow = min(t.first, used[0]+shift), max(t.lastFlow, used[len(used)-1]+shift)
		}
	}
	cover(m.Premium, 0)
	cover(m.Losses, m.LossDelay)
	for _, e := range m.Expenses {
		cover(e.Timing, 0)
	}
	for q := t.first; q <= 4*policyYear(t.lastFlow+1); q++ {
		at := quarterTiming{premium: m.Premium[q], losses: m.Losses[q-m.LossDelay], grade: 1}
		for _, e := range m.Expenses {
			at.expenses = append(at.expenses, e.WithLosses*at.losses+(1-e.WithLosses)*e.Timing[q])
		}
		if m.Graded && m.GradeFrom < t.lastFlow {
			at.grade = max(0, min(1, float64(t.lastFlow-q)/float64(t.lastFlow-m.GradeFrom)))
		}
		at.rate = m.RiskFreeRate + at.grade*(m.RiskAdjustedRate-m.RiskFreeRate)
		mid, end := -(float64(q)-0.5)/4, -float64(q)/4
		at.freeMid, at.freeEnd = math.Pow(1+m.RiskFreeRate, mid), math.Pow(1+m.RiskFreeRate, end)
		at.mid, at.atEnd = math.Pow(1+at.rate, mid), math.Pow(1+at.rate, end)
		t.quarters = append(t.quarters, at)
	}
	reserves := floats.Sum(m.UnearnedPremium.byYear())
	for _, q := range m.UnearnedPremium.quarters() {
		t.unearned += m.UnearnedPremium[q] / reserves * math.Pow(1+m.RiskFreeRate, -float64(q+1)/4)
	}
	return t
}

// pass is the flows at one ratio of premium to outgo, for each 1,000 of outgo.
type pass struct {
	losses   float64
	expenses []float64
	flows    []quarterFlow
	years    []taxYear
	kappas   kappas
}

type quarterFlow struct {
	premium, losses, fixed, variable     float64
	reserved                             float64 // losses and the expenses that are reserved with them
	cumulative, unpaid, surplus, balance float64
	taxBalance, taxExpenses, taxLosses   float64
}

func (f quarterFlow) outgo() float64 { return f.losses + f.fixed + f.variable }
func (f quarterFlow) net() float64   { return f.premium - f.outgo() }

type taxYear struct{ opening, closing, paid, unpaid float64 }

func (y taxYear) paidLessReserve() float64 { return (1 - y.opening) * y.paid }
func (y taxYear) reserveChange() float64   { return (y.closing - y.opening) * y.unpaid }
func (y taxYear) deduction() float64       { return y.paidLessReserve() + y.reserveChange() }

// kappas are κ1 to κ6 in order, and then κ1 and κ5 at the risk-free rate.
type kappas struct {
	outgo, premium, balance, taxPremium, deduction, unearned float64
	riskFreeOutgo, riskFreeDeduction                         float64
}

func (m MyersCohn) pass(t *timing, x float64) *pass {
	p := &pass{losses: outgo * (1 - x*m.provisions(OfPremium)) / (1 + m.provisions(OfLosses) + m.provisions(Fixed)/m.lossRatio())}
	for _, e := range m.Expenses {
		p.expenses = append(p.expenses, pick(e.Basis == OfPremium, outgo*x*e.Provision, p.losses*m.ratioToLosses(e)))
	}
	m.addFlows(p, t)
	m.addTaxLosses(p, t)
	k := &p.kappas
	for i, f := range p.flows {
		at, deduction := t.quarters[i], (f.taxExpenses+f.taxLosses)/outgo
		k.outgo += f.outgo() / outgo * at.mid
		k.premium += at.premium * at.freeMid
		k.balance += f.taxBalance / outgo * at.freeMid
		k.taxPremium += earned(t.first+i) * at.freeEnd
		k.deduction += deduction * at.atEnd
		k.riskFreeOutgo += f.outgo() / outgo * at.freeMid
		k.riskFreeDeduction += deduction * at.freeEnd
	}
	k.unearned = t.unearned
	return p
}

func (m MyersCohn) addFlows(p *pass, t *timing) {
	before := quarterFlow{unpaid: 1}
	p.flows = make([]quarterFlow, len(t.quarters))
	for i, at := range t.quarters {
		q := t.first + i
		f := quarterFlow{premium: outgo * at.premium, losses: p.losses * at.losses, taxBalance: before.balance}
		f.reserved = f.losses
		for j, e := range m.Expenses {
			paid := p.expenses[j] * at.expenses[j]
			*pick(e.Basis == OfPremium, &f.variable, &f.fixed) += paid
			if e.WithLosses > 0 {
				f.reserved += paid
			} else {
				f.taxExpenses += pick(m.DeductedAsEarned, p.expenses[j]*earned(q), paid)
			}
		}
		f.cumulative, f.unpaid = before.cumulative+f.net(), before.unpaid-f.outgo()/outgo
		if q >= 0 {
			f.surplus = pick(q == 0, 0.5, 1) * outgo * f.unpaid * at.grade / m.PremiumToSurplus
		}
		f.balance = f.cumulative + f.surplus
		p.flows[i], before = f, f
	}
}

func (m MyersCohn) addTaxLosses(p *pass, t *timing) {
	paid := make([]float64, policyYear(t.first+len(p.flows)-1))
	for i, f := range p.flows {
		paid[policyYear(t.first+i)-1] += f.reserved
	}
	for y, unpaid := range cashflow.Unpaid(nil, paid)[1:] {
		p.years = append(p.years, taxYear{m.reserveFactor(y), m.reserveFactor(y + 1), paid[y], unpaid})
	}
	for i := 1 - t.first; i < len(p.flows); i++ {
		p.flows[i].taxLosses = p.years[policyYear(t.first+i)-1].deduction() / 4
	}
}
