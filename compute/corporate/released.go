package corporate

import (
	"github.com/exhibit/exhibit/compute/corporate/earning"
	"github.com/exhibit/exhibit/compute/corporate/model"
	"github.com/exhibit/exhibit/compute/corporate/runoff"
)

// CalendarYear is [earning.CalendarYear].
func CalendarYear(schedule []PremiumYear, initial []float64) (y PremiumYear) {
	return earning.CalendarYear(schedule, initial)
}

// Earning is [earning.Earning].
type Earning = earning.Earning

// PremiumEarningMethod is [earning.Method].
var PremiumEarningMethod = earning.Method

// PremiumYear is [earning.Year].
type PremiumYear = earning.Year

// Accrual is [model.Accrual].
type Accrual = model.Accrual

// AccruedAsset is [model.AccruedAsset].
const AccruedAsset = model.AccruedAsset

// AccruedLiability is [model.AccruedLiability].
const AccruedLiability = model.AccruedLiability

// Asset is [model.Asset].
type Asset = model.Asset

// Balance is [model.Balance].
type Balance = model.Balance

// Basis is [model.Basis].
type Basis = model.Basis

// Bond is [model.Bond].
type Bond = model.Bond

// CashFlow is [model.CashFlow].
type CashFlow = model.CashFlow

// Company is [model.Company].
type Company = model.Company

// Economy is [model.Economy].
type Economy = model.Economy

// EconomyYear is [model.EconomyYear].
type EconomyYear = model.EconomyYear

// ErrUnbalanced is [model.ErrUnbalanced].
var ErrUnbalanced = model.ErrUnbalanced

// Holding is [model.Holding].
type Holding = model.Holding

// Income is [model.Income].
type Income = model.Income

// Line is [model.Line].
type Line = model.Line

// LineYear is [model.LineYear].
type LineYear = model.LineYear

// ModelMethod is [model.Method].
var ModelMethod = model.Method

// OnExpenses is [model.OnExpenses].
const OnExpenses = model.OnExpenses

// OnInvestmentIncome is [model.OnInvestmentIncome].
const OnInvestmentIncome = model.OnInvestmentIncome

// OnPaidLosses is [model.OnPaidLosses].
const OnPaidLosses = model.OnPaidLosses

// OnReserves is [model.OnReserves].
const OnReserves = model.OnReserves

// OnTax is [model.OnTax].
const OnTax = model.OnTax

// OnWrittenPremium is [model.OnWrittenPremium].
const OnWrittenPremium = model.OnWrittenPremium

// Outcomes is [model.Outcomes].
type Outcomes = model.Outcomes

// Path is [model.Path].
type Path = model.Path

// Penalty is [model.Penalty].
const Penalty = model.Penalty

// PlanYear is [model.PlanYear].
type PlanYear = model.PlanYear

// PortfolioYield is [model.PortfolioYield].
func PortfolioYield(flows []float64) float64 {
	return model.PortfolioYield(flows)
}

// Projection is [model.Projection].
type Projection = model.Projection

// Side is [model.Side].
type Side = model.Side

// Statements is [model.Statements].
type Statements = model.Statements

// Strategy is [model.Strategy].
type Strategy = model.Strategy

// Stress is [model.Stress].
type Stress = model.Stress

// Target is [model.Target].
type Target = model.Target

// Tax is [model.Tax].
type Tax = model.Tax

// TaxExemptBonds is [model.TaxExemptBonds].
const TaxExemptBonds = model.TaxExemptBonds

// TaxableBonds is [model.TaxableBonds].
const TaxableBonds = model.TaxableBonds

// Term is [model.Term].
type Term = model.Term

// Trade is [model.Trade].
type Trade = model.Trade

// Reserve is [runoff.Reserve].
type Reserve = runoff.Reserve

// ReserveRunoffMethod is [runoff.Method].
var ReserveRunoffMethod = runoff.Method

// Runoff is [runoff.Runoff].
type Runoff = runoff.Runoff

// RunoffYear is [runoff.Year].
type RunoffYear = runoff.Year
