// Package bornhuetter takes the part of each origin that has not yet emerged from its premium, rather than from
// its losses so far. With L the latest, G the share developed, P the premium and E the expected loss ratio,
//
//	Bornhuetter-Ferguson ultimate = L + (1 - G)·E·P
//
// The Cape Cod takes the ratio from the data, as trended losses over the premium that they have used up.
// Benktander repeats U ← L + (1 - G)·U from U = E·P, and so moves toward the chain ladder.
package bornhuetter

import (
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Exposure is an origin's premium, with any on-level factor and expected loss ratio.
type Exposure = expected.Exposure

// Options are the Cape Cod's trend and decay, the Benktander steps, and whether
// ultimates are for whole periods. The zero value is ready to use.
type Options = expected.Options

// Estimate is one origin's five ultimates and their working.
type Estimate = expected.Estimate

// Estimates works out each origin's ultimates from its chain ladder projection and its exposure.
func Estimates(projections []triangle.Projection, exposures []Exposure, opt Options) ([]Estimate, error) {
	return expected.Estimates(projections, exposures, opt)
}
