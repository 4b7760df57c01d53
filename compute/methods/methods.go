// Package methods has the one list of all methods.
package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate"
	"github.com/exhibit/exhibit/compute/catastrophe"
	"github.com/exhibit/exhibit/compute/corporate"
	"github.com/exhibit/exhibit/compute/credibility"
	"github.com/exhibit/exhibit/compute/limits"
	"github.com/exhibit/exhibit/compute/profit"
	"github.com/exhibit/exhibit/compute/rating"
	"github.com/exhibit/exhibit/compute/reserve"
)

// All gives every method, in the order in which a report presents them.
func All() []*compute.Method {
	return []*compute.Method{
		reserve.ReviewMethod,
		reserve.ChainLadderMethod,
		reserve.BornhuetterFergusonMethod,
		reserve.MackMethod,
		reserve.BootstrapMethod,
		reserve.EmergenceMethod,
		reserve.RiskMarginMethod,
		reserve.EmpiricalCorrelationMethod,
		reserve.PremiumAssetMethod,
		reserve.ResponsivenessMethod,

		catastrophe.ExceedanceCurvesMethod,
		catastrophe.RiskLoadMethod,
		catastrophe.IndexHedgeMethod,
		catastrophe.ShapleyAllocationMethod,
		catastrophe.InvestmentEquivalentMethod,
		catastrophe.MarginalSurplusMethod,

		aggregate.LossMethod,
		aggregate.CopulaAggregationMethod,
		aggregate.RankCorrelationMethod,
		aggregate.ReinsurerCapitalMethod,
		aggregate.CapacityChargeMethod,
		aggregate.CovarianceGeneratorsMethod,

		limits.IncreasedLimitsMethod,
		limits.MarketEquilibriumMethod,
		limits.PHTransformMethod,
		limits.PHTreatyMethod,
		limits.ExcessRatiosMethod,
		limits.ExcessDispersionMethod,

		profit.PayoutPatternMethod,
		profit.MyersCohnMethod,
		profit.ModelsMethod,
		profit.InvestmentStrategyMethod,

		credibility.ClassicalMethod,
		credibility.BuhlmannMethod,
		credibility.BuhlmannStraubMethod,
		credibility.ByYearMethod,
		credibility.ParametersMethod,
		credibility.MarkovMethod,
		credibility.ClassRelativitiesMethod,
		credibility.HarwayneMethod,
		credibility.SplitRatingMethod,

		rating.DiversificationMethod,
		rating.WeatherSmoothingMethod,
		rating.PolicyRetentionMethod,
		rating.AutoCostDriversMethod,
		rating.ClaimBuildUpMethod,

		corporate.ModelMethod,
		corporate.ReserveRunoffMethod,
		corporate.PremiumEarningMethod,
	}
}
