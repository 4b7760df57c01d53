package myerscohn

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// terms is the model with the inputs that stand behind its rates, so that one of them can be changed.
type terms struct {
	Model
	beta, marketPremium, taxDiscountRate float64
	discounting                          bool
	taxPayout, publishedFactors          []float64
}

func (t terms) model() Model {
	switch m := &t.Model; {
	case !t.discounting:
	case t.publishedFactors != nil:
		m.ReserveFactors = t.publishedFactors
	case !math.IsNaN(t.taxDiscountRate):
		m.ReserveFactors = TaxReserveFactors(t.taxPayout, t.taxDiscountRate)
	}
	return t.Model
}

// number gives a parameter if it is typed, else the first of the figures that exists, else NaN.
func (f *filing) number(field *compute.Field, others ...float64) float64 {
	return numeric.FirstKnown(f.typed[field].Number, numeric.FirstKnown(others...))
}

// resolve settles every input, once the loss flow is known.
func (f *filing) resolve() (terms, error) {
	t := terms{
		Model: Model{
			PremiumToSurplus:     f.number(premiumToSurplus),
			UnderwritingTaxRate:  f.number(underwritingTax),
			InvestmentTaxRate:    f.number(investmentTax, f.number(underwritingTax)),
			Premium:              f.premium.quarterly(),
			Losses:               f.losses.quarterly(),
			LossDelay:            f.typed[lossDelay].Int(),
			DeductedAsEarned:     f.typed[expensesDeducted].Word == "as_earned",
			UnearnedPremiumRatio: f.number(unearnedRatio, f.market.unearnedRatio, 0),
			RevenueOffset:        f.number(revenueOffset),
			UnearnedPremium:      f.unearned,
			Graded:               f.typed[gradeFrom].Given,
			GradeFrom:            f.typed[gradeFrom].Int(),
		},
		beta:            f.number(pricing.LiabilityBeta),
		marketPremium:   f.number(marketPremium, f.market.premium(), 0),
		taxDiscountRate: f.number(taxDiscountRate, f.market.federalRate()),
		discounting:     f.typed[reserveDiscounting].Yes(),
		taxPayout:       f.taxPayout,
	}
	for _, e := range f.expenses {
		if e.withPremium {
			e.Timing = t.Premium
		}
		t.Expenses = append(t.Expenses, e.Expense)
	}
	t.ZeroProfitLossRatio = t.lossRatio()
	if t.taxPayout == nil {
		t.taxPayout = t.Losses.byYear()
	}
	for _, v := range f.publishedFactors {
		t.publishedFactors = append(t.publishedFactors, v.Float())
	}
	f.market.matchDurations(t.Model)
	t.RiskFreeRate = f.number(riskFreeRate, f.market.riskFreeRate)
	if math.IsNaN(t.RiskFreeRate) {
		return t, f.market.yields.Faultf("the net outflows after the first year, weighted by duration, do not add " +
			"to a positive number, so these yields indicate no rate; type Risk-free rate")
	}
	t.RiskAdjustedRate = f.number(adjustedRate, t.RiskFreeRate+t.beta*t.marketPremium)
	return t, nil
}
