// Package piece has the products from which a rate indication is put together. Each is keyed by its segment, and
// each figure is the cell that holds it, so that a taker can both read it and link to it.
package piece

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
)

// OnLevel is given by on-level-premium.
var OnLevel = compute.NewProduct[Levels]("set of on-level factors")

// Levels brings a segment's periods to today's rates and benefits.
type Levels struct {
	Periods map[string]LevelFactors // by the period's key
	Written []calendar.Months       // the dates of the rate changes on written policies, oldest first
}

// LevelFactors are the factors in use for one period, typed or computed. Benefit is null where there is none.
type LevelFactors struct {
	OnLevel, Benefit compute.Ref
}
