// Package methods has the one list of all methods.
package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/aggregateloss"
	"github.com/exhibit/exhibit/compute/aggregate/capacitycharge"
	"github.com/exhibit/exhibit/compute/aggregate/copulaaggregation"
	"github.com/exhibit/exhibit/compute/aggregate/covariancegenerators"
	"github.com/exhibit/exhibit/compute/aggregate/rankcorrelation"
	"github.com/exhibit/exhibit/compute/aggregate/reinsurercapital"
	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/catastrophe/indexhedge"
	"github.com/exhibit/exhibit/compute/catastrophe/investmentequivalent"
	"github.com/exhibit/exhibit/compute/catastrophe/marginalsurplus"
	"github.com/exhibit/exhibit/compute/catastrophe/riskload"
	"github.com/exhibit/exhibit/compute/catastrophe/shapleyallocation"
	"github.com/exhibit/exhibit/compute/corporate/earning"
	"github.com/exhibit/exhibit/compute/corporate/model"
	"github.com/exhibit/exhibit/compute/corporate/runoff"
	"github.com/exhibit/exhibit/compute/credibility/buhlmann"
	"github.com/exhibit/exhibit/compute/credibility/byyear"
	"github.com/exhibit/exhibit/compute/credibility/classical"
	"github.com/exhibit/exhibit/compute/credibility/harwayne"
	"github.com/exhibit/exhibit/compute/credibility/migration"
	"github.com/exhibit/exhibit/compute/credibility/parameters"
	"github.com/exhibit/exhibit/compute/credibility/relativities"
	"github.com/exhibit/exhibit/compute/credibility/splitrating"
	"github.com/exhibit/exhibit/compute/credibility/straub"
	"github.com/exhibit/exhibit/compute/limits/excessdispersion"
	"github.com/exhibit/exhibit/compute/limits/excessratios"
	"github.com/exhibit/exhibit/compute/limits/increasedlimits"
	"github.com/exhibit/exhibit/compute/limits/marketequilibrium"
	"github.com/exhibit/exhibit/compute/limits/phtransform"
	"github.com/exhibit/exhibit/compute/limits/phtreaty"
	"github.com/exhibit/exhibit/compute/profit/models"
	"github.com/exhibit/exhibit/compute/profit/myerscohn"
	"github.com/exhibit/exhibit/compute/profit/payout"
	"github.com/exhibit/exhibit/compute/profit/strategy"
	"github.com/exhibit/exhibit/compute/ratemaking/expense"
	"github.com/exhibit/exhibit/compute/ratemaking/onlevel"
	"github.com/exhibit/exhibit/compute/ratemaking/trend"
	"github.com/exhibit/exhibit/compute/rating/autocostdrivers"
	"github.com/exhibit/exhibit/compute/rating/claimbuildup"
	"github.com/exhibit/exhibit/compute/rating/diversification"
	"github.com/exhibit/exhibit/compute/rating/policyretention"
	"github.com/exhibit/exhibit/compute/rating/weathersmoothing"
	"github.com/exhibit/exhibit/compute/reserve/berquistsherman"
	"github.com/exhibit/exhibit/compute/reserve/bootstrap"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/casedevelopment"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/clark"
	"github.com/exhibit/exhibit/compute/reserve/correlation"
	"github.com/exhibit/exhibit/compute/reserve/diagnostics"
	"github.com/exhibit/exhibit/compute/reserve/emergence"
	"github.com/exhibit/exhibit/compute/reserve/frequencyseverity"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/compute/reserve/munich"
	"github.com/exhibit/exhibit/compute/reserve/premiumasset"
	"github.com/exhibit/exhibit/compute/reserve/reserveglm"
	"github.com/exhibit/exhibit/compute/reserve/responsiveness"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/compute/reserve/riskmargin"
	"github.com/exhibit/exhibit/compute/reserve/ulae"
)

// All gives every method, in the order in which a report presents them.
func All() []*compute.Method {
	return []*compute.Method{
		review.Method,
		chainladder.Method,
		bornhuetter.Method,
		mack.Method,
		bootstrap.Method,
		emergence.Method,
		diagnostics.Method,
		frequencyseverity.Method,
		casedevelopment.Method,
		berquistsherman.Method,
		munich.Method,
		clark.Method,
		reserveglm.Method,
		ulae.Method,
		riskmargin.Method,
		correlation.Method,
		premiumasset.Method,
		responsiveness.Method,

		exceedance.Method,
		riskload.Method,
		indexhedge.Method,
		shapleyallocation.Method,
		investmentequivalent.Method,
		marginalsurplus.Method,

		aggregateloss.Method,
		copulaaggregation.Method,
		rankcorrelation.Method,
		reinsurercapital.Method,
		capacitycharge.Method,
		covariancegenerators.Method,

		increasedlimits.Method,
		marketequilibrium.Method,
		phtransform.Method,
		phtreaty.Method,
		excessratios.Method,
		excessdispersion.Method,

		onlevel.Method,
		trend.Method,
		expense.Method,

		payout.Method,
		myerscohn.Method,
		models.Method,
		strategy.Method,

		classical.Method,
		buhlmann.Method,
		straub.Method,
		byyear.Method,
		parameters.Method,
		migration.Method,
		relativities.Method,
		harwayne.Method,
		splitrating.Method,

		diversification.Method,
		weathersmoothing.Method,
		policyretention.Method,
		autocostdrivers.Method,
		claimbuildup.Method,

		model.Method,
		runoff.Method,
		earning.Method,
	}
}
