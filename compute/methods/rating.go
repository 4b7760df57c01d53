package methods

import "github.com/exhibit/exhibit/compute"

var ratingMethods = []*compute.Method{}
