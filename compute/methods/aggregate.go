package methods

import "github.com/exhibit/exhibit/compute"

var aggregateMethods = []*compute.Method{}
