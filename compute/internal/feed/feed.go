// Package feed has the products that methods of other subjects give to a rate filing.
package feed

import "github.com/exhibit/exhibit/compute"

// Profit is given by myers-cohn, under the empty key.
var Profit = compute.NewProduct[Allowance]("profit allowance")

// Allowance is the underwriting profit that belongs in the rates, as a share of premium.
type Allowance struct {
	Share           compute.Ref
	PremiumExpenses float64 // the expenses that it took to vary with premium
}

// Item gives the cell of an item of the summary.
func Item(a *compute.Analysis, id string) compute.Ref {
	for row, cells := range a.Summary.Rows {
		if cells[0].Text() == id {
			return compute.Ref{Table: a.Summary, Row: row, Col: a.Summary.Col("value")}
		}
	}
	panic("the summary has no item " + id)
}
