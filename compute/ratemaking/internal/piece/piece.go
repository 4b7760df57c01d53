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

// Trend is given by trend.
var Trend = compute.NewProduct[Trends]("set of trend factors")

// Trends carries a segment's periods to the time of the new rates.
type Trends struct {
	Periods map[string]TrendFactors // by the period's key; empty without an effective date
	Net     compute.Ref             // projected loss trend net of premium trend
	// HasLoss and HasPremium say whether a trend was selected or fitted, and not taken as 0 for want of either.
	HasLoss, HasPremium bool
}

// TrendFactors are the factors in use for one period, typed or computed.
type TrendFactors struct {
	Loss, Premium compute.Ref
}

// Expense is given by expense-provision.
var Expense = compute.NewProduct[Expenses]("set of expense provisions")

// Expenses are a segment's provisions.
type Expenses struct {
	Fixed, Variable, ULAE Provision
}

// Provision is a ratio as it is used, with what the tables give for it; that is NaN if they give nothing.
type Provision struct {
	InUse      compute.Ref
	FromTables float64
}
