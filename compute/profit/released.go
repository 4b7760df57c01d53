package profit

import (
	"github.com/exhibit/exhibit/compute/profit/models"
	"github.com/exhibit/exhibit/compute/profit/myerscohn"
	"github.com/exhibit/exhibit/compute/profit/payout"
	"github.com/exhibit/exhibit/compute/profit/strategy"
	"github.com/exhibit/exhibit/compute/triangle"
)

// ArbitragePricing is [models.ArbitragePricing].
const ArbitragePricing = models.ArbitragePricing

// Book is [models.Book].
type Book = models.Book

// DiscountedCashFlow is [models.DiscountedCashFlow].
const DiscountedCashFlow = models.DiscountedCashFlow

// Factor is [models.Factor].
type Factor = models.Factor

// InsuranceCAPM is [models.InsuranceCAPM].
const InsuranceCAPM = models.InsuranceCAPM

// InternalRateOfReturn is [models.InternalRateOfReturn].
const InternalRateOfReturn = models.InternalRateOfReturn

// Model is [models.Model].
type Model = models.Model

// ModelsMethod is [models.Method].
var ModelsMethod = models.Method

// OptionPricing is [models.OptionPricing].
const OptionPricing = models.OptionPricing

// TargetMargin is [models.TargetMargin].
const TargetMargin = models.TargetMargin

// TargetTotalReturn is [models.TargetTotalReturn].
const TargetTotalReturn = models.TargetTotalReturn

// Basis is [myerscohn.Basis].
type Basis = myerscohn.Basis

// Expense is [myerscohn.Expense].
type Expense = myerscohn.Expense

// Fixed is [myerscohn.Fixed].
const Fixed = myerscohn.Fixed

// MyersCohn is [myerscohn.Model].
type MyersCohn = myerscohn.Model

// MyersCohnMethod is [myerscohn.Method].
var MyersCohnMethod = myerscohn.Method

// OfLosses is [myerscohn.OfLosses].
const OfLosses = myerscohn.OfLosses

// OfPremium is [myerscohn.OfPremium].
const OfPremium = myerscohn.OfPremium

// Provision is [myerscohn.Provision].
type Provision = myerscohn.Provision

// Quarterly is [myerscohn.Quarterly].
type Quarterly = myerscohn.Quarterly

// TaxReserveFactors is [myerscohn.TaxReserveFactors].
func TaxReserveFactors(shares []float64, rate float64) []float64 {
	return myerscohn.TaxReserveFactors(shares, rate)
}

// CompletePayout is [payout.Complete].
func CompletePayout(shares []float64, tailShare float64, tailYears int) (Payout, error) {
	return payout.Complete(shares, tailShare, tailYears)
}

// Payout is [payout.Pattern].
type Payout = payout.Pattern

// PayoutPatternMethod is [payout.Method].
var PayoutPatternMethod = payout.Method

// SharesFromFactors is [payout.SharesFromFactors].
func SharesFromFactors(toUltimate []float64) []float64 {
	return payout.SharesFromFactors(toUltimate)
}

// SharesFromUltimates is [payout.SharesFromUltimates].
func SharesFromUltimates(paid *triangle.Triangle, ultimates []float64, periods int) []float64 {
	return payout.SharesFromUltimates(paid, ultimates, periods)
}

// Compromise is [strategy.Compromise].
const Compromise = strategy.Compromise

// InvestmentStrategyMethod is [strategy.Method].
var InvestmentStrategyMethod = strategy.Method

// Line is [strategy.Line].
type Line = strategy.Line

// Miller is [strategy.Miller].
const Miller = strategy.Miller

// ModiglianiMiller is [strategy.ModiglianiMiller].
const ModiglianiMiller = strategy.ModiglianiMiller

// Strategy is [strategy.Outcome].
type Strategy = strategy.Outcome

// Theory is [strategy.Theory].
type Theory = strategy.Theory

// Traditional is [strategy.Traditional].
const Traditional = strategy.Traditional
