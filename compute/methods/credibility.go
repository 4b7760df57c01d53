package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility"
)

var credibilityMethods = []*compute.Method{
	credibility.ClassicalMethod,
	credibility.BuhlmannMethod,
	credibility.BuhlmannStraubMethod,
	credibility.ByYearMethod,
	credibility.ParametersMethod,
	credibility.MarkovMethod,
	credibility.ClassRelativitiesMethod,
	credibility.HarwayneMethod,
	credibility.SplitRatingMethod,
}
