// Package provision declares the selections for expenses and profit, which the indication takes too.
package provision

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
)

// Signed allows a share of premium of either sign.
var Signed = compute.Above(-1).Below(1)

// The selections.
var (
	Profit = coverage.Setting(&compute.Field{
		Label:     "Profit provision",
		Type:      compute.Percent,
		Range:     Signed,
		Otherwise: "the allowance of myers-cohn, if it can run",
		Help:      "Underwriting profit, as a share of premium. It may be negative.",
	})
	Contingency = coverage.Setting(&compute.Field{
		Label:   "Contingency provision",
		Type:    compute.Percent,
		Range:   Signed,
		Default: "0%",
		Help:    "Added to the profit provision.",
	})
	Fixed    = ratio("Fixed expense ratio", "Expenses that do not vary with premium, as a share of it.")
	Variable = ratio("Variable expense ratio", "Expenses that vary with premium, as a share of it.")
	ULAE     = ratio("ULAE ratio", "Unallocated loss adjustment expense, as a ratio to losses.")
)

func ratio(label, help string) *compute.Field {
	return coverage.Setting(&compute.Field{
		Label:     label,
		Type:      compute.Percent,
		Range:     Signed,
		Otherwise: "from the tables",
		Help:      help,
	})
}

// The table ULAE history, and its columns.
var (
	Year = &compute.Field{
		Label:    "Year",
		Also:     []string{"Calendar year"},
		Type:     compute.Year,
		FromText: coverage.YearFromText,
		Help:     "The calendar year.",
	}
	PaidLosses = &compute.Field{Label: "Paid losses", Type: compute.Amount, Help: "With allocated expense."}
	PaidULAE   = &compute.Field{
		Label:      "Paid ULAE",
		Type:       compute.Amount,
		MayBeEmpty: true,
		Help:       "Unallocated loss adjustment expense.",
	}
	ULAEHistory = &compute.TableSpec{
		Caption:  "ULAE history",
		Required: []*compute.Field{Year, PaidULAE},
		Optional: []*compute.Field{PaidLosses, coverage.SegmentColumn},
		Key:      []*compute.Field{coverage.SegmentColumn, Year},
		Others:   "any that other methods read",
		Help:     "For the ULAE ratio. It is used only if it has the column Paid losses.",
	}
)

// HasULAEHistory reports whether there is a ULAE history with the losses to divide by.
func HasULAEHistory(in *compute.Inputs) bool {
	for _, t := range in.Peek(ULAEHistory) {
		if input.ColumnOf(t, PaidLosses) >= 0 {
			return true
		}
	}
	return false
}
