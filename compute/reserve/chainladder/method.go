// Package chainladder projects each origin of a triangle to ultimate, on the assumption that it develops as the
// earlier ones did. The factor of each step is an average of its link ratios, or one that the actuary selects, and
// a tail carries the last age to ultimate:
//
//	ultimate = latest × the product of the factors from its age on
//
// Every reserving method starts from that arithmetic, so it is in package triangle: see
// [triangle.Triangle.Develop] and [triangle.Development.Project].
package chainladder

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
)

// Method projects each triangle to ultimate by its selected factors.
var Method = &compute.Method{
	ID:    "chain-ladder",
	Title: "Chain ladder",
	Question: "If each origin period develops as the earlier ones did, " +
		"what will it finally cost, and how much is still to come?",
	Source:   "Standard practice, with tail curves fitted to the selected factors.",
	Params:   development.SelectionParams(),
	Tables:   development.SelectionTables(),
	Gives:    []compute.AnyProduct{ladder.Product},
	Supports: development.ReviewID,
	Unasked:  "on every triangle of losses or counts with at least two ages",
	Applies:  func(in *compute.Inputs) bool { return development.Any(in, development.AtLeast(1, 2)) },
	Prepare:  prepare,
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	return func(run *compute.Run) error {
		for _, set := range book.Sets {
			x := development.NewExhibits(run, set)
			pages := ladder.Of(book, set).AddPages(x, "")
			summarize(x, pages)
			pages.Chart(pages.Selected[x.Feature(pages.Ultimates, "reserve")])
			x.Opening = opening(x, pages)
			pages.Give(run)
		}
		return nil
	}, nil
}
