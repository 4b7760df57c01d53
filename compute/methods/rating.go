package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/rating"
)

var ratingMethods = []*compute.Method{
	rating.DiversificationMethod,
	rating.WeatherSmoothingMethod,
	rating.PolicyRetentionMethod,
	rating.AutoCostDriversMethod,
	rating.ClaimBuildUpMethod,
}
