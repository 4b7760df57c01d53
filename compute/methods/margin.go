package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve"
)

var marginMethods = []*compute.Method{
	reserve.EmergenceMethod, reserve.RiskMarginMethod, reserve.EmpiricalCorrelationMethod, reserve.PremiumAssetMethod, reserve.ResponsivenessMethod,
}
