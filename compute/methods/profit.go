package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/profit"
)

var profitMethods = []*compute.Method{profit.PayoutPatternMethod, profit.MyersCohnMethod, profit.ModelsMethod, profit.InvestmentStrategyMethod}
