// Package models prices one book under the seven financial models that D'Arcy and Gorvett compare: a target margin,
// a target total return, the insurance CAPM, discounted cash flow, the internal rate of return, option pricing and
// arbitrage pricing. Each gives an underwriting profit margin, or a premium P from which
//
//	margin = 1 - (expected loss + expenses) / P
//
// The margins are worked out again over leverage, ranges of the inputs and scenarios.
package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/internal/numeric"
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
		if len(b.Factors) > 0 {
			margin = b.riskFreeMargin()
		}
		for _, f := range b.Factors {
			margin += f.Beta * f.Premium
		}
	}
	if numeric.Finite(margin) && margin < 1 {
		return margin
	}
	return math.NaN()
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
