package methods

import "github.com/exhibit/exhibit/compute"

var marginMethods = []*compute.Method{}
