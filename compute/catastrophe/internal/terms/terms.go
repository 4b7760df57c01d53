// Package terms declares the inputs that several methods of catastrophe pricing mean alike.
package terms

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Mango is the paper that two of the methods follow.
const Mango = `Donald F. Mango, "An Application of Game Theory: Property Catastrophe Risk Load", 1998.`

// The parameters.
var (
	RequiredReturn = &compute.Field{
		Label:   "Required return",
		Type:    compute.Percent,
		Range:   compute.Above(0),
		Default: "20%",
		Help:    "The yearly cost of capital.",
	}
	ExpenseRatio = &compute.Field{
		Label:   "Expense ratio",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).Below(1),
		Default: "0",
		Help:    "Expenses as a share of premium.",
	}
	Limit = input.Limit("The layer's width.")
)

// Contract is the column that names a contract.
var Contract = &compute.Field{Label: "Contract", Help: "Its name."}

// ExpectedLoss declares the column of a contract's mean loss.
func ExpectedLoss(allowed compute.Range) *compute.Field {
	const help = "The mean of the contract's own loss."
	return &compute.Field{Label: "Expected loss", Words: []string{"Mean loss"}, Type: compute.Amount, Range: allowed, Help: help}
}

// SD declares the column of its standard deviation.
func SD(allowed compute.Range, help string) *compute.Field {
	return &compute.Field{
		Label: "SD",
		Also:  []string{"Standard deviation"},
		Type:  compute.Amount,
		Range: allowed,
		Help:  help,
	}
}
