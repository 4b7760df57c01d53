package myerscohn

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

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

func (m Model) timing() *timing {
	t := &timing{lastFlow: 4}
	cover := func(f Quarterly, shift int) {
		if used := f.quarters(); used != nil {
			t.first = min(t.first, used[0]+shift)
			t.lastFlow = max(t.lastFlow, used[len(used)-1]+shift)
		}
	}
	cover(m.Premium, 0)
	cover(m.Losses, m.LossDelay)
	for _, e := range m.Expenses {
		cover(e.Timing, 0)
	}
	for q := t.first; q <= 4*pricing.PolicyYear(t.lastFlow+1); q++ {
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

func (f quarterFlow) net() float64 { return f.premium - f.outgo() }

type taxYear struct{ opening, closing, paid, unpaid float64 }

func (y taxYear) paidLessReserve() float64 { return (1 - y.opening) * y.paid }

func (y taxYear) reserveChange() float64 { return (y.closing - y.opening) * y.unpaid }

func (y taxYear) deduction() float64 { return y.paidLessReserve() + y.reserveChange() }

// kappas are κ1 to κ6 in order, and then κ1 and κ5 at the risk-free rate.
type kappas struct {
	outgo, premium, balance, taxPremium, deduction, unearned float64
	riskFreeOutgo, riskFreeDeduction                         float64
}

func (m Model) pass(t *timing, x float64) *pass {
	perLoss := 1 + m.provisions(OfLosses) + m.provisions(Fixed)/m.lossRatio()
	p := &pass{losses: outgo * (1 - x*m.provisions(OfPremium)) / perLoss}
	for _, e := range m.Expenses {
		if e.Basis == OfPremium {
			p.expenses = append(p.expenses, outgo*x*e.Provision)
		} else {
			p.expenses = append(p.expenses, p.losses*m.ratioToLosses(e))
		}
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

func (m Model) addFlows(p *pass, t *timing) {
	before := quarterFlow{unpaid: 1}
	p.flows = make([]quarterFlow, len(t.quarters))
	for i, at := range t.quarters {
		q := t.first + i
		f := quarterFlow{premium: outgo * at.premium, losses: p.losses * at.losses, taxBalance: before.balance}
		f.reserved = f.losses
		for j, e := range m.Expenses {
			paid := p.expenses[j] * at.expenses[j]
			if e.Basis == OfPremium {
				f.variable += paid
			} else {
				f.fixed += paid
			}
			switch {
			case e.WithLosses > 0:
				f.reserved += paid
			case m.DeductedAsEarned:
				f.taxExpenses += p.expenses[j] * earned(q)
			default:
				f.taxExpenses += paid
			}
		}
		f.cumulative = before.cumulative + f.net()
		f.unpaid = before.unpaid - f.outgo()/outgo
		if q >= 0 {
			f.surplus = outgo * f.unpaid * at.grade / m.PremiumToSurplus
		}
		if q == 0 {
			f.surplus /= 2
		}
		f.balance = f.cumulative + f.surplus
		p.flows[i] = f
		before = f
	}
}

func (m Model) addTaxLosses(p *pass, t *timing) {
	paid := make([]float64, pricing.PolicyYear(t.first+len(p.flows)-1))
	for i, f := range p.flows {
		paid[pricing.PolicyYear(t.first+i)-1] += f.reserved
	}
	for y, unpaid := range cashflow.Unpaid(nil, paid)[1:] {
		p.years = append(p.years, taxYear{
			opening: m.reserveFactor(y),
			closing: m.reserveFactor(y + 1),
			paid:    paid[y],
			unpaid:  unpaid,
		})
	}
	for i := 1 - t.first; i < len(p.flows); i++ {
		p.flows[i].taxLosses = p.years[pricing.PolicyYear(t.first+i)-1].deduction() / 4
	}
}
