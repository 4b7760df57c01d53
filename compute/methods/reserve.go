package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve"
)

var reserveMethods = []*compute.Method{
	reserve.ReviewMethod, reserve.ChainLadderMethod, reserve.BornhuetterFergusonMethod, reserve.MackMethod, reserve.BootstrapMethod,
}
