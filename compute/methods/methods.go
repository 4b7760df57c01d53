// Package methods has the one list of all methods.
package methods

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// All gives every method, in the order in which a report presents them.
func All() []*compute.Method {
	return slices.Concat(reserveMethods, marginMethods, catastropheMethods, aggregateMethods, limitsMethods, profitMethods, credibilityMethods, ratingMethods, corporateMethods)
}
