package methods

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve"
)

var reserveMethods = []*compute.Method{reserve.ChainLadderMethod, reserve.BornhuetterFergusonMethod}
