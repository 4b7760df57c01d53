// Package pricing is what the profit methods share of their inputs, and of how a filing prints its figures.
package pricing

import "github.com/exhibit/exhibit/compute"

// LongestPayout bounds a pattern, in years.
const LongestPayout = 200

// PolicyYear is the year of a quarter. It counts the quarters before the policy in its first year.
func PolicyYear(quarter int) int { return max(1, (quarter+3)/4) }

// The ranges of rates.
var (
	AnyRate  = compute.Above(-1).Below(1)
	BelowOne = compute.AtLeast(0).Below(1)
)

// Parameters and columns that mean the same in several methods.
var (
	TaxRate = &compute.Field{
		Label:   "Tax rate",
		Type:    compute.Percent,
		Range:   BelowOne,
		Default: "21%",
		Help:    "The corporate income tax rate.",
	}
	MarketPremium = &compute.Field{
		Label:   "Market risk premium",
		Type:    compute.Percent,
		Range:   AnyRate,
		Default: "8%",
		Help:    "What stocks are expected to earn above the risk-free rate.",
	}
	LiabilityBeta = &compute.Field{
		Label:   "Liability beta",
		Type:    compute.Number,
		Default: "0",
		Help:    "The beta of losses. A negative one earns a reward for risk.",
	}
	YearColumn = &compute.Field{
		Label: "Year",
		Type:  compute.Year,
		Range: compute.AtLeast(1).AtMost(LongestPayout),
		Help:  "1 for the year from the effective date, 2 for the next, and so on.",
	}
	WeightColumn = &compute.Field{
		Label: "Weight",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "Weights are divided by their total.",
	}
	CalendarYear = &compute.Field{Label: "Year", Type: compute.Year, Help: "The calendar year."}
	InputName    = &compute.Field{Label: "Input", Help: "The label of the input to change."}
	InputValue   = &compute.Field{Label: "Value", Help: "Its new value, typed as the input itself would be."}
)
