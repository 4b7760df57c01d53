package profit

import (
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
)

// assumptions are the values of inputs. That of Payout is the place of its pattern.
type assumptions map[*compute.Field]float64

func (a assumptions) has(f *compute.Field) bool {
	_, ok := a[f]
	return ok
}

// fill gives an input a figure that exists, unless it has one.
func (a assumptions) fill(f *compute.Field, x float64) {
	if !a.has(f) && !math.IsNaN(x) {
		a[f] = x
	}
}

// setting is one input at one value.
type setting struct {
	field *compute.Field
	x     float64
	shown compute.Value
}

// derivation is a default that is worked out again whenever its inputs vary.
type derivation struct {
	field   *compute.Field
	formula string
	from    []*compute.Field
	of      func(x ...float64) float64 // of the values of from; for Payout, its average payment time
}

// derivations are in an order in which each needs only those before it.
var derivations = []derivation{
	{requiredReturn, "risk_free_rate + equity_beta * market_risk_premium", fields(bookRiskFree, equityBeta, marketPremium), func(x ...float64) float64 { return x[0] + x[1]*x[2] }},
	{investmentReturn, "risk_free_rate", fields(bookRiskFree), func(x ...float64) float64 { return x[0] }},
	{historicalRatio, "expected_loss / (expected_loss + expenses)", fields(bookLoss, bookExpenses), func(x ...float64) float64 { return x[0] / (x[0] + x[1]) }},
	{fundsCoefficient, "average_payment_time * historical_loss_ratio", fields(payoutChoice, historicalRatio), func(x ...float64) float64 { return x[0] * x[1] }},
	{optionFunds, "average_payment_time", fields(payoutChoice), func(x ...float64) float64 { return x[0] }},
	{investedAssets, "equity + funds_coefficient * current_premium", fields(bookEquity, fundsCoefficient, currentPremium), func(x ...float64) float64 { return x[0] + x[1]*x[2] }},
	{investmentBeta, "(investment_return - risk_free_rate) / market_risk_premium", fields(investmentReturn, bookRiskFree, marketPremium), func(x ...float64) float64 { return (x[0] - x[1]) / x[2] }},
	{lossSD, "expected_loss / 4", fields(bookLoss), func(x ...float64) float64 { return x[0] / 4 }},
	{bookAdjustedRate, "risk_adjusted_ratio * risk_free_rate", fields(adjustedRatio, bookRiskFree), func(x ...float64) float64 { return x[0] * x[1] }},
	{bookTaxDiscount, "risk_free_rate", fields(bookRiskFree), func(x ...float64) float64 { return x[0] }},
}

// resolve gives every input, with some changed from the base.
func (c *comparison) resolve(changes ...setting) assumptions {
	a := maps.Clone(c.base)
	for _, s := range changes {
		a[s.field] = s.x
	}
	var x [3]float64
	for _, d := range derivations {
		if a.has(d.field) {
			continue
		}
		for i, f := range d.from {
			if x[i] = a[f]; f == payoutChoice {
				x[i] = cashflow.AverageTime(c.payouts[int(a[f])].shares)
			}
		}
		a[d.field] = d.of(x[:]...)
	}
	return a
}

func (c *comparison) book(changes ...setting) Book {
	a := c.resolve(changes...)
	b := Book{ExpectedLoss: a[bookLoss], Expenses: a[bookExpenses], Equity: a[bookEquity], CurrentPremium: a[currentPremium], InvestedAssets: a[investedAssets],
		Payout: c.payouts[int(a[payoutChoice])].shares, TargetMargin: a[targetMargin], RequiredReturn: a[requiredReturn],
		RiskFreeRate: a[bookRiskFree], RiskAdjustedRate: a[bookAdjustedRate], MarketRiskPremium: a[marketPremium], MarketSD: a[marketSD],
		InvestmentReturn: a[investmentReturn], InvestmentSD: a[investmentSD], InvestmentBeta: a[investmentBeta],
		FundsCoefficient: a[fundsCoefficient], OptionFundsCoefficient: a[optionFunds], UnderwritingBeta: a[underwritingBeta], LossSD: a[lossSD], Correlation: a[claimCorrelation],
		TaxRate: a[taxRate], InvestmentTaxRatio: a[investmentRatio], TaxDiscountRate: a[bookTaxDiscount]}
	for q, share := range c.firstYear {
		b.FirstYear[q] = share.Float()
	}
	for _, f := range c.factors {
		b.Factors = append(b.Factors, Factor{a[f.beta], a[f.premium]})
	}
	return b
}

// uses gives the inputs that can move a model's margin, directly or through a default.
func (c *comparison) uses(m Model) []*compute.Field {
	riskFree := fields(bookRiskFree, fundsCoefficient, bookEquity, currentPremium, taxRate, investmentRatio)
	solved := fields(bookLoss, bookExpenses, bookEquity, taxRate, investmentRatio)
	used := [modelCount][]*compute.Field{
		TargetMargin:         fields(targetMargin),
		TargetTotalReturn:    fields(bookEquity, requiredReturn, investedAssets, investmentReturn, currentPremium),
		InsuranceCAPM:        slices.Concat(riskFree, fields(underwritingBeta, marketPremium)),
		DiscountedCashFlow:   slices.Concat(solved, fields(payoutChoice, bookRiskFree, bookAdjustedRate, bookTaxDiscount)),
		InternalRateOfReturn: slices.Concat(solved, fields(payoutChoice, investmentReturn, requiredReturn, bookTaxDiscount)),
		OptionPricing:        slices.Concat(solved, fields(bookRiskFree, optionFunds, marketPremium, marketSD, investmentBeta, claimCorrelation, investmentSD, lossSD)),
		ArbitragePricing:     slices.Concat(riskFree, c.factorInputs()),
	}[m]
	for _, d := range slices.Backward(derivations) {
		if slices.Contains(used, d.field) && !c.base.has(d.field) {
			used = append(used, d.from...)
		}
	}
	return used
}
