package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/limits"
)

var limitsMethods = []*compute.Method{
	limits.IncreasedLimitsMethod,
	limits.MarketEquilibriumMethod,
	limits.PHTransformMethod,
	limits.PHTreatyMethod,
	limits.ExcessRatiosMethod,
	limits.ExcessDispersionMethod,
}
