package catastrophe

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/catastrophe/indexhedge"
	"github.com/exhibit/exhibit/compute/catastrophe/investmentequivalent"
	"github.com/exhibit/exhibit/compute/catastrophe/marginalsurplus"
	"github.com/exhibit/exhibit/compute/catastrophe/riskload"
	"github.com/exhibit/exhibit/compute/catastrophe/shapleyallocation"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/shapley"
)

// Curve is [exceedance.Curve].
type Curve = exceedance.Curve

// ErrBinomialUncertainty is [exceedance.ErrBinomialUncertainty].
var ErrBinomialUncertainty = exceedance.ErrBinomialUncertainty

// ExceedanceCurvesMethod is [exceedance.Method].
var ExceedanceCurvesMethod = exceedance.Method

// Layer is [exceedance.Layer].
type Layer = exceedance.Layer

// Moments is [exceedance.Moments].
type Moments = exceedance.Moments

// NewOccurrences is [exceedance.NewOccurrences].
func NewOccurrences(set events.Set, losses []events.Loss) *Occurrences {
	return exceedance.NewOccurrences(set, losses)
}

// Occurrences is [exceedance.Occurrences].
type Occurrences = exceedance.Occurrences

// Reinstated is [exceedance.Reinstated].
type Reinstated = exceedance.Reinstated

// Hedge is [indexhedge.Hedge].
type Hedge = indexhedge.Hedge

// IndexContract is [indexhedge.IndexContract].
type IndexContract = indexhedge.IndexContract

// IndexHedgeMethod is [indexhedge.Method].
var IndexHedgeMethod = indexhedge.Method

// Candidate is [investmentequivalent.Candidate].
type Candidate = investmentequivalent.Candidate

// Candidates is [investmentequivalent.Candidates].
type Candidates = investmentequivalent.Candidates

// Constraint is [investmentequivalent.Constraint].
type Constraint = investmentequivalent.Constraint

// ErrNegativeVariance is [investmentequivalent.ErrNegativeVariance].
var ErrNegativeVariance = investmentequivalent.ErrNegativeVariance

// Fund is [investmentequivalent.Fund].
type Fund = investmentequivalent.Fund

// Investment is [investmentequivalent.Investment].
type Investment = investmentequivalent.Investment

// InvestmentEquivalentMethod is [investmentequivalent.Method].
var InvestmentEquivalentMethod = investmentequivalent.Method

// Market is [investmentequivalent.Market].
type Market = investmentequivalent.Market

// Option is [investmentequivalent.Option].
const Option = investmentequivalent.Option

// Payment is [investmentequivalent.Payment].
type Payment = investmentequivalent.Payment

// Safety is [investmentequivalent.Safety].
const Safety = investmentequivalent.Safety

// Switch is [investmentequivalent.Switch].
const Switch = investmentequivalent.Switch

// Technique is [investmentequivalent.Technique].
type Technique = investmentequivalent.Technique

// Variance is [investmentequivalent.Variance].
const Variance = investmentequivalent.Variance

// Franchise is [marginalsurplus.Franchise].
type Franchise = marginalsurplus.Franchise

// FranchiseLoad is [marginalsurplus.FranchiseLoad].
type FranchiseLoad = marginalsurplus.FranchiseLoad

// MarginalSurplusMethod is [marginalsurplus.Method].
var MarginalSurplusMethod = marginalsurplus.Method

// Reluctance is [marginalsurplus.Reluctance].
func Reluctance(multiplier, correlation, sd, bookSD float64) float64 {
	return marginalsurplus.Reluctance(multiplier, correlation, sd, bookSD)
}

// Trigger is [marginalsurplus.Trigger].
func Trigger(p float64, n int) float64 {
	return marginalsurplus.Trigger(p, n)
}

// CovarianceShares is [riskload.CovarianceShares].
func CovarianceShares(t *events.Table, accounts []int) *mat.Dense {
	return riskload.CovarianceShares(t, accounts)
}

// Covariances is [riskload.Covariances].
func Covariances(t *events.Table, accounts []int) *mat.SymDense {
	return riskload.Covariances(t, accounts)
}

// Joining is [riskload.Joining].
type Joining = riskload.Joining

// Portfolio is [riskload.Portfolio].
type Portfolio = riskload.Portfolio

// PortfolioOfCovariances is [riskload.PortfolioOfCovariances].
func PortfolioOfCovariances(covariances mat.Symmetric, inForce, quotes []int) Portfolio {
	return riskload.PortfolioOfCovariances(covariances, inForce, quotes)
}

// PortfolioOfEvents is [riskload.PortfolioOfEvents].
func PortfolioOfEvents(
	ctx context.Context,
	t *events.Table,
	inForce, quotes []int,
	progress func(done, total int),
) (Portfolio, error) {
	return riskload.PortfolioOfEvents(ctx, t, inForce, quotes, progress)
}

// RiskLoadMethod is [riskload.Method].
var RiskLoadMethod = riskload.Method

// SampledShapleySD is [riskload.SampledShapleySD].
func SampledShapleySD(ctx context.Context, covariances mat.Symmetric, sim random.Simulation) ([]float64, error) {
	return riskload.SampledShapleySD(ctx, covariances, sim)
}

// ShapleySD is [riskload.ShapleySD].
func ShapleySD(covariances mat.Symmetric) []float64 {
	return riskload.ShapleySD(covariances)
}

// Allocate is [shapleyallocation.Allocate].
func Allocate(game shapley.Game, gain bool) Allocation {
	return shapleyallocation.Allocate(game, gain)
}

// Allocation is [shapleyallocation.Allocation].
type Allocation = shapleyallocation.Allocation

// ShapleyAllocationMethod is [shapleyallocation.Method].
var ShapleyAllocationMethod = shapleyallocation.Method

// Tier is [shapleyallocation.Tier].
type Tier = shapleyallocation.Tier

// TieredGame is [shapleyallocation.TieredGame].
func TieredGame(amounts []float64, tiers []Tier, term float64) shapley.Game {
	return shapleyallocation.TieredGame(amounts, tiers, term)
}
