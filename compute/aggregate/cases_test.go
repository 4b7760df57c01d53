package aggregate

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) {
	for _, m := range []*compute.Method{LossMethod, RankCorrelationMethod, CopulaAggregationMethod, CapacityChargeMethod, ReinsurerCapitalMethod, CovarianceGeneratorsMethod} {
		methodtest.Cases(t, m)
	}
}
