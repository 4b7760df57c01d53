package methods

import "github.com/exhibit/exhibit/compute"

var credibilityMethods = []*compute.Method{}
