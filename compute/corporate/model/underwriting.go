package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/corporate/earning"
	"github.com/exhibit/exhibit/compute/corporate/runoff"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Line is a line of business.
type Line struct {
	Name string
	// Premiums has the initial written premium by policy year, ending with the valuation's.
	Premiums             []float64
	Earning              earning.Earning
	Growth, ExpenseRatio float64

	LossRatio      dist.Distribution
	Persistence    float64 // the share of last year's surprise that carries over
	Floor, Ceiling float64 // of the base loss ratio; infinite for none

	TargetLossRatio, RateCap        float64 // a target of 0 means that rates do not follow results
	PremiumInflation, LossInflation float64

	Reserves                    []runoff.Reserve
	Runoff                      runoff.Runoff
	ReserveCV, PayoutVolatility float64

	Plan map[int]PlanYear // by year from 1
}

// PlanYear has the figures that the plan fixes for a year; nil ones follow the formulas.
type PlanYear struct {
	WrittenPremium, Growth, RateChange, LossRatio *float64
}

// LineYear is a line's calendar year.
type LineYear struct {
	Written, Earned                            float64
	RateChange, PremiumInflation               float64
	BaseLossRatio, RateImpact, InflationImpact float64
	LossRatio                                  float64
	Development, Paid, Reserves                float64
}

func (y *LineYear) figures() []*float64 {
	return []*float64{
		&y.Written, &y.Earned, &y.RateChange, &y.PremiumInflation, &y.BaseLossRatio, &y.RateImpact, &y.InflationImpact,
		&y.LossRatio, &y.Development, &y.Paid, &y.Reserves,
	}
}

// underwritingYear is all the lines together. Every strategy starts from it.
type underwritingYear struct {
	earning.Year
	incurred, development, paid, expenses float64
	reserves, taxDiscount                 float64
	acquisition                           float64 // Σ expense ratio × unearned premium
}

// linePlan is what is worked out once for a line.
type linePlan struct {
	*Line
	schedule       []earning.Year
	lossRatios     *copula.Quantiles
	meanLossRatio  float64
	openingFactors []float64 // tax discount factors by age
}

func newLinePlan(l *Line, taxDiscountRate float64) linePlan {
	return linePlan{
		Line:           l,
		schedule:       l.Earning.Schedule(),
		lossRatios:     copula.Tabulate(l.LossRatio),
		meanLossRatio:  dist.Mean(l.LossRatio),
		openingFactors: cashflow.ReserveFactors(nil, l.Runoff.Payout, taxDiscountRate),
	}
}

// underwriter projects the lines along one path. Its slices are working space.
type underwriter struct {
	*simulation
	scores                              [][]float64 // of the loss ratios, by year and line
	initial, ultimates, index, taxRates []float64
	rateLevel, premiumLevel             []float64
	payout, unpaid, factors             []float64
	runoff                              []runoff.Year
}

func newUnderwriter(m *simulation) *underwriter {
	byYear := func() []float64 { return make([]float64, m.Years+1) }
	u := &underwriter{
		simulation:   m,
		ultimates:    byYear(),
		index:        byYear(),
		taxRates:     byYear(),
		rateLevel:    byYear(),
		premiumLevel: byYear(),
		runoff:       make([]runoff.Year, m.Years+1),
	}
	for range m.Years + 1 {
		u.scores = append(u.scores, make([]float64, len(m.Lines)))
	}
	return u
}

func (u *underwriter) project(p *Path, total []underwritingYear, normal func() float64) {
	clear(total)
	fixed := u.FixedExpenses
	for t := 1; t <= u.Years; t++ {
		if t > 1 {
			fixed *= 1 + p.Economy[t].Inflation
		}
		total[t].expenses = fixed
		for i := range u.scores[t] {
			u.scores[t][i] = normal()
		}
		if u.copula != nil {
			u.copula.Correlate(u.scores[t])
		}
		// An accident year is discounted for tax at the mean short rate of the five years before it.
		u.taxRates[t] = u.Tax.DiscountRate * float64(max(0, 5-t)) / 5
		for _, y := range p.Economy[max(0, t-5):t] {
			u.taxRates[t] += y.ShortRate / 5
		}
	}
	for i := range u.lines {
		u.price(i, p.Economy, p.Lines[i], total)
		u.pay(&u.lines[i], p.Economy, p.Lines[i], total, normal)
	}
}

// price sets a line's premium and the ultimate loss of each new accident year.
func (u *underwriter) price(i int, economy []EconomyYear, years []LineYear, total []underwritingYear) {
	l := &u.lines[i]
	u.initial = append(u.initial[:0], l.Premiums...)
	base, lossLevel := l.meanLossRatio, 1.0
	u.rateLevel[0], u.premiumLevel[0] = 1, 1
	// level carries a series' level into a year: for good, or as in the paper for that year alone.
	level := func(last, change float64) float64 {
		if u.AnnualEffects {
			return 1 + change
		}
		return last * (1 + change)
	}
	for t := range years {
		y := &years[t]
		*y = (LineYear{})
		if t > 0 {
			plan := l.Plan[t]
			lossInflation := 0.0 // year 1 is at plan prices
			if t > 1 {
				y.PremiumInflation = economy[t].inflate(l.PremiumInflation)
				lossInflation = economy[t].inflate(l.LossInflation)
				if l.TargetLossRatio > 0 {
					y.RateChange = min(max(years[t-1].LossRatio/l.TargetLossRatio-1, -l.RateCap), l.RateCap)
				}
			}
			y.RateChange = or(plan.RateChange, y.RateChange)
			last := numeric.AtOrZero(u.initial, len(u.initial)-1)
			u.initial = append(u.initial,
				or(plan.WrittenPremium, last*(1+or(plan.Growth, l.Growth))*(1+y.RateChange)*(1+y.PremiumInflation)))

			draw := l.meanLossRatio
			if !u.Deterministic {
				draw = l.lossRatios.At(u.scores[t][i])
			}
			base = or(plan.LossRatio, min(max(draw+l.Persistence*(base-l.meanLossRatio), l.Floor), l.Ceiling))
			u.rateLevel[t] = level(u.rateLevel[t-1], y.RateChange)
			u.premiumLevel[t] = level(u.premiumLevel[t-1], y.PremiumInflation)
			lossLevel = level(lossLevel, lossInflation)
			y.BaseLossRatio = base
			y.RateImpact = 1/l.earnedLevel(u.rateLevel, t) - 1
			y.InflationImpact = lossLevel/l.earnedLevel(u.premiumLevel, t) - 1
			y.LossRatio = base * (1 + y.RateImpact) * (1 + y.InflationImpact)
		}
		premium := earning.CalendarYear(l.schedule, u.initial)
		y.Written = premium.Written
		y.Earned = premium.Earned
		u.ultimates[t] = premium.Earned * y.LossRatio
		total[t].Add(1, premium)
		total[t].expenses += l.ExpenseRatio * premium.Written
		total[t].acquisition += l.ExpenseRatio * premium.StatementUnearned()
	}
}

// earnedLevel averages the levels at which the premium earned in a year was written.
func (l *linePlan) earnedLevel(levels []float64, t int) float64 {
	var sum, weight float64
	for k, share := range l.Earning.Earned {
		sum, weight = sum+share*levels[max(t-k, 0)], weight+share
	}
	return sum / weight
}

// pay runs off the opening reserves and the new accident years, on a payout and a reserve error drawn for the path.
func (u *underwriter) pay(
	l *linePlan,
	economy []EconomyYear,
	years []LineYear,
	total []underwritingYear,
	normal func() float64,
) {
	u.payout = append(u.payout[:0], l.Runoff.Payout...)
	if l.PayoutVolatility > 0 {
		for k := range u.payout {
			u.payout[k] *= math.Exp(l.PayoutVolatility * normal())
		}
		floats.Scale(1/floats.Sum(u.payout), u.payout)
	}
	u.unpaid = cashflow.Unpaid(u.unpaid, u.payout)
	reserveError := 1.0
	if l.ReserveCV > 0 && !u.Deterministic {
		spread := dist.LognormalFromMean(1, l.ReserveCV)
		reserveError = math.Exp(spread.Mu + spread.Sigma*normal())
	}
	u.index[0] = 1
	for t := 1; t < len(years); t++ {
		u.index[t] = u.index[t-1] * (1 + economy[t].inflate(l.LossInflation)) / (1 + l.LossInflation)
	}
	for _, r := range l.Reserves {
		r.Deficiency = (r.Held+r.Deficiency)*reserveError - r.Held
		l.Runoff.ProjectInto(u.runoff, r, u.unpaid, u.index)
		for t, y := range u.runoff {
			years[t].Paid += y.Paid()
			years[t].Development += y.IncomeCharge()
			years[t].Reserves += y.Held
			total[t].taxDiscount += y.Held * (1 - numeric.AtOrLast(l.openingFactors, r.Age+t))
		}
	}
	for born := 1; born < len(years); born++ {
		u.factors = cashflow.ReserveFactors(u.factors, l.Runoff.Payout, u.taxRates[born])
		for t := born; t < min(len(years), born+len(u.payout)); t++ {
			paid, held := u.ultimates[born]*u.payout[t-born], u.ultimates[born]*u.unpaid[t-born+1]
			extra := paid * (u.index[t]/u.index[born] - 1)
			years[t].Paid += paid + extra
			years[t].Development += extra
			years[t].Reserves += held
			total[t].taxDiscount += held * (1 - u.factors[t-born+1])
		}
	}
	for t, y := range years {
		total[t].incurred += u.ultimates[t] + y.Development
		total[t].development += y.Development
		total[t].paid += y.Paid
		total[t].reserves += y.Reserves
	}
}
