// Package ladder is the chain ladder as other methods build on it: the product that it gives, its development
// pages, and the names by which formulas reach their cells.
//
// A method calls Find in its Prepare, writes its formulas with Source.Cells, and ends each analysis with
// Source.Attach. The pages are then printed once, whichever methods run.
package ladder

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

// Ladder is a set's triangles with their selected patterns and projections.
type Ladder struct {
	Set      *development.Set
	Selected []*development.Selected // beside Set.Series

	pages *Pages // set in a product
}

// Product is each set's ladder, under the set's Key.
var Product = compute.NewProduct[Ladder]("chain ladder")

// Of gives the ladder of one of a workbook's sets.
func Of(book *development.Selections, set *development.Set) Ladder {
	return Ladder{Set: set, Selected: book.Of(set)}
}

// Restated gathers adjusted triangles, one for each of l's and made by Selected.Restate, into a ladder of their own.
// The noun names them within a sentence, as "case adjusted incurred losses".
func (l Ladder) Restated(noun string, adjusted []*development.Selected) Ladder {
	set := &development.Set{Study: l.Set.Study, Measure: l.Set.Measure, Restated: noun}
	for _, s := range adjusted {
		set.Series = append(set.Series, s.Series)
	}
	return Ladder{Set: set, Selected: adjusted}
}

// ReserveName names the reserve alike for every method that rests on it, so that the first page warns of it once.
func ReserveName(set *development.Set) string { return "chain ladder reserve on " + set.Prose() }
