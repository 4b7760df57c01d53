package methods

import "github.com/exhibit/exhibit/compute"

var corporateMethods = []*compute.Method{}
