package profit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/exhibit/exhibit/compute/solve"
)

// Model is one of the financial pricing models that D'Arcy and Gorvett compare.
type Model uint8

// The models, in the paper's order.
const (
	TargetMargin Model = iota
	TargetTotalReturn
	InsuranceCAPM
	DiscountedCashFlow
	InternalRateOfReturn
	OptionPricing
	ArbitragePricing
	modelCount
)

// Book is a year's business as the pricing models see it.
type Book struct {
	ExpectedLoss, Expenses, Equity float64 // amounts; losses include adjustment expense
	CurrentPremium, InvestedAssets float64
	Payout                         []float64  // the share paid in each year
	FirstYear                      [4]float64 // how the first year's share splits by quarter, in relative amounts

	TargetMargin, RequiredReturn                   float64
	RiskFreeRate, RiskAdjustedRate                 float64
	MarketRiskPremium, MarketSD                    float64
	InvestmentReturn, InvestmentSD, InvestmentBeta float64
	FundsCoefficient, OptionFundsCoefficient       float64
	UnderwritingBeta                               float64
	LossSD                                         float64 // an amount
	Correlation                                    float64 // between investment return and claims

	TaxRate, InvestmentTaxRatio, TaxDiscountRate float64
	Factors                                      []Factor
}

// Factor is a source of systematic risk in the arbitrage pricing model.
type Factor struct{ Beta, Premium float64 }

// equityRule gives the equity that backs a premium.
type equityRule func(premium float64) float64

// Margin gives a model's underwriting profit margin, or NaN if it has no answer.
func (b Book) Margin(m Model) float64 {
	return b.margin(m, func(float64) float64 { return b.Equity })
}

// Premium gives the premium that has a margin.
func (b Book) Premium(margin float64) float64 { return (b.ExpectedLoss + b.Expenses) / (1 - margin) }

// margin lets the models that solve for premium take their equity from it.
func (b Book) margin(m Model, equity equityRule) float64 {
	of := func(premium float64) float64 { return 1 - (b.ExpectedLoss+b.Expenses)/premium }
	margin := math.NaN()
	switch m {
	case TargetMargin:
		margin = b.TargetMargin
	case TargetTotalReturn:
		margin = (b.Equity*b.RequiredReturn - b.InvestedAssets*b.InvestmentReturn) / b.CurrentPremium
	case InsuranceCAPM:
		margin = b.riskFreeMargin() + b.UnderwritingBeta*b.MarketRiskPremium
	case DiscountedCashFlow:
		margin = of(b.linearRoot(func(p float64) float64 { return floats.Sum(b.presentValues(p, equity(p))) - p }))
	case InternalRateOfReturn:
		margin = of(b.linearRoot(func(p float64) float64 { return shareholderValue(b.shareholderFlows(p, equity(p))) }))
	case OptionPricing:
		margin = of(b.optionPremium(equity))
	case ArbitragePricing:
		margin = pick(len(b.Factors) > 0, b.riskFreeMargin(), math.NaN())
		for _, f := range b.Factors {
			margin += f.Beta * f.Premium
		}
	}
	return pick(finite(margin) && margin < 1, margin, math.NaN())
}

func (b Book) investmentTax() float64 { return b.InvestmentTaxRatio * b.TaxRate }

// riskFreeMargin is (-k·rf·(1 - ti) + (S/R)·rf·ti) / (1 - t).
func (b Book) riskFreeMargin() float64 {
	ti := b.investmentTax()
	return b.RiskFreeRate * (-b.FundsCoefficient*(1-ti) + b.Equity/b.CurrentPremium*ti) / (1 - b.TaxRate)
}

// linearRoot gives the premium at which a linear function of it is 0.
func (b Book) linearRoot(f func(premium float64) float64) float64 {
	cost, atZero := b.ExpectedLoss+b.Expenses, f(0)
	return cost * atZero / (atZero - f(cost))
}

// taxYears gives for each year the discounted reserve at its end, H(y), and the
// share of losses that is deducted for tax, b(y) + H(y) - H(y - 1).
func (b Book) taxYears() (reserves, deducted []float64) {
	reserves, deducted = make([]float64, len(b.Payout)), make([]float64, len(b.Payout))
	v := 1 / (1 + b.TaxDiscountRate)
	for k := len(b.Payout) - 1; k > 0; k-- {
		reserves[k-1] = reserves[k]*v + b.Payout[k]*math.Sqrt(v)
	}
	before := 0.0
	for k, share := range b.Payout {
		deducted[k], before = share+reserves[k]-before, reserves[k]
	}
	return reserves, deducted
}

// presentValues gives the seven parts of the discounted cash flow premium, in the order of dcfComponents.
func (b Book) presentValues(premium, equity float64) []float64 {
	var losses, deductions, onSurplus, onFunds, paid float64
	_, deducted := b.taxYears()
	free, adjusted, half := 1.0, 1.0, math.Sqrt(1+b.RiskAdjustedRate)
	for k, share := range b.Payout {
		free, adjusted = free/(1+b.RiskFreeRate), adjusted/(1+b.RiskAdjustedRate)
		losses += share * adjusted * half
		deductions += deducted[k] * adjusted
		onSurplus += equity * (1 - paid) * free
		onFunds += (premium - b.Expenses - b.ExpectedLoss*paid) * free
		paid += share
	}
	t, income := b.TaxRate, b.investmentTax()*b.RiskFreeRate
	return []float64{b.ExpectedLoss * losses, b.Expenses, t * premium / (1 + b.RiskFreeRate), -t * b.Expenses / (1 + b.RiskFreeRate),
		-t * b.ExpectedLoss * deductions, income * onSurplus, income * onFunds}
}

// period is one row of the flows between the insurer and its shareholders.
type period struct {
	quarter                                  int // its last
	years, share, paid                       float64
	losses, tax, underwriting, account       float64
	surplus, averageSurplus, surplusFlow     float64
	surplusIncome, underwritingIncome, flows float64
	discount                                 float64
}

// shareholderFlows gives quarter 0, eight quarters, and then the years from the third.
func (b Book) shareholderFlows(premium, equity float64) []period {
	_, deducted := b.taxYears()
	periods, total := make([]period, 1, len(b.Payout)+9), 0.0
	for q := 1; q <= max(8, 4*len(b.Payout)); q += pick(q < 8, 1, 4) {
		p, k := period{quarter: q, years: pick(q <= 8, 0.25, 1)}, policyYear(q)-1
		if k < len(b.Payout) {
			p.share, p.tax = b.Payout[k]*p.years, b.TaxRate*b.ExpectedLoss*deducted[k]*p.years
		}
		if k == 0 {
			p.share = b.Payout[0] * b.FirstYear[q-1] / floats.Sum(b.FirstYear[:])
			p.tax -= b.TaxRate * (premium - b.Expenses) / 4
		}
		p.losses = -b.ExpectedLoss * p.share
		p.underwriting = p.losses + p.tax + pick(q == 1, premium-b.Expenses, 0)
		periods, total = append(periods, p), total+p.underwriting
	}
	periods[0] = period{surplus: equity, surplusFlow: total - equity, flows: total - equity, discount: 1}
	toDate, force := 0.0, math.Log1p(b.RequiredReturn)
	for i := 1; i < len(periods); i++ {
		p, before := &periods[i], periods[i-1]
		toDate, p.paid = toDate+p.underwriting, before.paid+p.share
		p.account = toDate - p.underwriting/2 - total
		p.surplus, p.surplusFlow = equity*(1-p.paid), equity*p.share
		p.averageSurplus = (before.surplus + p.surplus) / 2
		p.surplusIncome, p.underwritingIncome = b.InvestmentReturn*p.years*p.averageSurplus, b.InvestmentReturn*p.years*p.account
		p.flows = p.surplusFlow + (1-b.investmentTax())*(p.surplusIncome+p.underwritingIncome)
		p.discount = math.Exp(-force * (float64(p.quarter)/4 - p.years/2))
	}
	return periods
}

func shareholderValue(periods []period) float64 {
	value := 0.0
	for _, p := range periods {
		value += p.flows * p.discount
	}
	return value
}

// claims are the shareholders' and the government's options on the insurer at the end of the year.
type claims struct {
	priceOfRisk, losses, funds       float64
	value, valueSD, income, incomeSD float64
	shareholders, government         float64
}

// call is E[max(X, 0)] for a normal X.
func call(mean, sd float64) float64 {
	if sd == 0 {
		return max(mean, 0)
	}
	return mean*distuv.UnitNormal.CDF(mean/sd) + sd*distuv.UnitNormal.Prob(mean/sd)
}

func (b Book) claims(netPremium, equity float64) claims {
	c := claims{priceOfRisk: b.MarketRiskPremium / (b.MarketSD * b.MarketSD), losses: b.ExpectedLoss, funds: equity + b.OptionFundsCoefficient*netPremium}
	covariance := b.Correlation * b.InvestmentSD * b.LossSD
	if b.Correlation != 0 {
		c.losses -= c.priceOfRisk / b.InvestmentBeta * covariance
	}
	sd := func(funds float64) float64 {
		return math.Sqrt(max(0, funds*funds*b.InvestmentSD*b.InvestmentSD+b.LossSD*b.LossSD-2*funds*covariance))
	}
	taxed := b.InvestmentTaxRatio * c.funds
	c.value, c.valueSD = equity+c.funds*b.RiskFreeRate+netPremium-c.losses, sd(c.funds)
	c.income, c.incomeSD = taxed*b.RiskFreeRate+netPremium-c.losses, sd(taxed)
	c.shareholders, c.government = call(c.value, c.valueSD), b.TaxRate*call(c.income, c.incomeSD)
	return c
}

// optionPremium gives the premium at which the shareholders' claim, after tax, is worth their equity.
func (b Book) optionPremium(equity equityRule) float64 {
	if !finite(b.claims(0, 1).losses) {
		return math.NaN()
	}
	net, err := solve.Root(func(net float64) float64 {
		s := equity(net + b.Expenses)
		c := b.claims(net, s)
		return (c.shareholders-c.government)/(1+b.RiskFreeRate) - s
	}, 0, 10*b.ExpectedLoss, 0)
	if err != nil {
		return math.NaN()
	}
	return net + b.Expenses
}
