package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe"
)

var catastropheMethods = []*compute.Method{
	catastrophe.ExceedanceCurvesMethod,
	catastrophe.RiskLoadMethod,
	catastrophe.IndexHedgeMethod,
	catastrophe.ShapleyAllocationMethod,
	catastrophe.InvestmentEquivalentMethod,
	catastrophe.MarginalSurplusMethod,
}
