package models

import (
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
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
	{
		field:   requiredReturn,
		formula: "risk_free_rate + equity_beta * market_risk_premium",
		from:    []*compute.Field{riskFreeRate, equityBeta, pricing.MarketPremium},
		of:      func(x ...float64) float64 { return x[0] + x[1]*x[2] },
	},
	{
		field:   investmentReturn,
		formula: "risk_free_rate",
		from:    []*compute.Field{riskFreeRate},
		of:      func(x ...float64) float64 { return x[0] },
	},
	{
		field:   historicalRatio,
		formula: "expected_loss / (expected_loss + expenses)",
		from:    []*compute.Field{expectedLoss, expenses},
		of:      func(x ...float64) float64 { return x[0] / (x[0] + x[1]) },
	},
	{
		field:   fundsCoefficient,
		formula: "average_payment_time * historical_loss_ratio",
		from:    []*compute.Field{payoutChoice, historicalRatio},
		of:      func(x ...float64) float64 { return x[0] * x[1] },
	},
	{
		field:   optionFunds,
		formula: "average_payment_time",
		from:    []*compute.Field{payoutChoice},
		of:      func(x ...float64) float64 { return x[0] },
	},
	{
		field:   investedAssets,
		formula: "equity + funds_coefficient * current_premium",
		from:    []*compute.Field{equityParam, fundsCoefficient, currentPremium},
		of:      func(x ...float64) float64 { return x[0] + x[1]*x[2] },
	},
	{
		field:   investmentBeta,
		formula: "(investment_return - risk_free_rate) / market_risk_premium",
		from:    []*compute.Field{investmentReturn, riskFreeRate, pricing.MarketPremium},
		of:      func(x ...float64) float64 { return (x[0] - x[1]) / x[2] },
	},
	{
		field:   lossSD,
		formula: "expected_loss / 4",
		from:    []*compute.Field{expectedLoss},
		of:      func(x ...float64) float64 { return x[0] / 4 },
	},
	{
		field:   adjustedRate,
		formula: "risk_adjusted_ratio * risk_free_rate",
		from:    []*compute.Field{adjustedRatio, riskFreeRate},
		of:      func(x ...float64) float64 { return x[0] * x[1] },
	},
	{
		field:   taxDiscountRate,
		formula: "risk_free_rate",
		from:    []*compute.Field{riskFreeRate},
		of:      func(x ...float64) float64 { return x[0] },
	},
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
			x[i] = a[f]
			if f == payoutChoice {
				x[i] = cashflow.AverageTime(c.payouts[int(a[f])].shares)
			}
		}
		a[d.field] = d.of(x[:]...)
	}
	return a
}

func (c *comparison) book(changes ...setting) Book {
	a := c.resolve(changes...)
	b := Book{
		ExpectedLoss:           a[expectedLoss],
		Expenses:               a[expenses],
		Equity:                 a[equityParam],
		CurrentPremium:         a[currentPremium],
		InvestedAssets:         a[investedAssets],
		Payout:                 c.payouts[int(a[payoutChoice])].shares,
		TargetMargin:           a[targetMargin],
		RequiredReturn:         a[requiredReturn],
		RiskFreeRate:           a[riskFreeRate],
		RiskAdjustedRate:       a[adjustedRate],
		MarketRiskPremium:      a[pricing.MarketPremium],
		MarketSD:               a[marketSD],
		InvestmentReturn:       a[investmentReturn],
		InvestmentSD:           a[investmentSD],
		InvestmentBeta:         a[investmentBeta],
		FundsCoefficient:       a[fundsCoefficient],
		OptionFundsCoefficient: a[optionFunds],
		UnderwritingBeta:       a[underwritingBeta],
		LossSD:                 a[lossSD],
		Correlation:            a[claimCorrelation],
		TaxRate:                a[pricing.TaxRate],
		InvestmentTaxRatio:     a[investmentRatio],
		TaxDiscountRate:        a[taxDiscountRate],
	}
	for q, share := range c.firstYear {
		b.FirstYear[q] = share.Float()
	}
	for _, f := range c.factors {
		b.Factors = append(b.Factors, Factor{Beta: a[f.beta], Premium: a[f.premium]})
	}
	return b
}

// uses gives the inputs that can move a model's margin, directly or through a default.
func (c *comparison) uses(m Model) []*compute.Field {
	riskFree := []*compute.Field{
		riskFreeRate, fundsCoefficient, equityParam, currentPremium, pricing.TaxRate, investmentRatio,
	}
	solved := []*compute.Field{expectedLoss, expenses, equityParam, pricing.TaxRate, investmentRatio}
	used := [modelCount][]*compute.Field{
		TargetMargin: {targetMargin},
		TargetTotalReturn: {
			equityParam, requiredReturn, investedAssets, investmentReturn, currentPremium,
		},
		InsuranceCAPM: slices.Concat(riskFree, []*compute.Field{underwritingBeta, pricing.MarketPremium}),
		DiscountedCashFlow: slices.Concat(solved, []*compute.Field{
			payoutChoice, riskFreeRate, adjustedRate, taxDiscountRate,
		}),
		InternalRateOfReturn: slices.Concat(solved, []*compute.Field{
			payoutChoice, investmentReturn, requiredReturn, taxDiscountRate,
		}),
		OptionPricing: slices.Concat(solved, []*compute.Field{
			riskFreeRate, optionFunds, pricing.MarketPremium, marketSD, investmentBeta, claimCorrelation, investmentSD,
			lossSD,
		}),
		ArbitragePricing: slices.Concat(riskFree, c.factorInputs()),
	}[m]
	for _, d := range slices.Backward(derivations) {
		if slices.Contains(used, d.field) && !c.base.has(d.field) {
			used = append(used, d.from...)
		}
	}
	return used
}
