package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate"
)

var aggregateMethods = []*compute.Method{
	aggregate.LossMethod,
	aggregate.CopulaAggregationMethod,
	aggregate.RankCorrelationMethod,
	aggregate.ReinsurerCapitalMethod,
	aggregate.CapacityChargeMethod,
	aggregate.CovarianceGeneratorsMethod,
}
