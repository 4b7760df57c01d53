package methods

import "github.com/exhibit/exhibit/compute"

var catastropheMethods = []*compute.Method{}
