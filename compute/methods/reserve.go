package methods

import "github.com/exhibit/exhibit/compute"

var reserveMethods = []*compute.Method{}
