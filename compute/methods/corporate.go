package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/corporate"
)

var corporateMethods = []*compute.Method{corporate.ModelMethod, corporate.ReserveRunoffMethod, corporate.PremiumEarningMethod}
