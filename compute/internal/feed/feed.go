// Package feed has the products that methods of other subjects give to a rate filing.
package feed

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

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

// RateOrWords declares a trend that may be typed as a rate or as words. Words give an entry whose number is NaN.
func RateOrWords(label string) *compute.Field {
	return &compute.Field{
		Label:    label,
		Type:     compute.Percent,
		FromText: func(reader.Cell) (float64, bool) { return math.NaN(), true },
	}
}

// Trending is declared by the method trend, and never given. By it the reserving methods, which share two of its
// labels, know that it runs.
var Trending = compute.NewProduct[struct{}]("selection of trends")
