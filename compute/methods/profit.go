package methods

import "github.com/exhibit/exhibit/compute"

var profitMethods = []*compute.Method{}
