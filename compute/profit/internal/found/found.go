// Package found is the product by which a payout pattern that is found from a paid triangle reaches the profit models.
package found

import (
	"errors"

	"github.com/exhibit/exhibit/compute"
)

// Pattern is one segment's payout pattern.
type Pattern struct {
	Shares    []float64     // for years 1, 2, …; nil if the triangle gives none
	Basis     compute.Value // of the origins: accident_year, policy_year, report_year or not_stated
	Segmented bool          // it is one of a study's segments

	// Analysis holds the shares, and Cell names a year's within it.
	Analysis *compute.Analysis
	Cell     func(year int) string
}

// Product is each segment's Pattern.
var Product = compute.NewProduct[Pattern]("payout pattern")

// From is the parameter that a method declares to call Need.
var From = &compute.Field{
	Label:     "Payout from",
	Otherwise: "the only paid triangle",
	Help:      "Without Payout pattern, where several sheets give a pattern: the sheet to take it from.",
}

// Sentence ends the opening of a model that takes a found pattern.
const Sentence = " The payout pattern is the one found from the paid triangle in this report."

// Supply is a pattern that will be found.
type Supply struct{ patterns *compute.Supply[Pattern] }

// Need has a pattern found, for want of a typed one. If none can be, it refuses the file and gives nil.
func Need(in *compute.Inputs) *Supply {
	if patterns := Product.From(in, From); patterns != nil {
		return &Supply{patterns: patterns}
	}
	if in.Err() == nil {
		in.Missing(
			"there is no payout pattern; add a table captioned Payout pattern with the columns Year and Share, " +
				"or one paid triangle of years at ages 12, 24 and so on")
	}
	return nil
}

// Shares gives the yearly shares for an analysis, linked to their cells, and says there what they assume.
func (s *Supply) Shares(run *compute.Run, a *compute.Analysis) ([]compute.Value, error) {
	given, err := s.patterns.All(run)
	if err != nil {
		return nil, err
	}
	if len(given) != 1 || given[0].Value.Segmented {
		return nil, errors.New("the paid triangles give several payout patterns, and a profit model takes one; " +
			"set Segment by to none, keep one triangle, or add a Payout pattern table")
	}
	pattern := given[0].Value
	a.Link("payout", pattern.Analysis)
	shares := make([]compute.Value, len(pattern.Shares))
	for k, share := range pattern.Shares {
		shares[k] = compute.Num(share).Is("payout:" + pattern.Cell(k+1))
	}
	pattern.explain(a)
	return shares, nil
}

// explain sets the pattern's origins against the models' one policy, whose accidents fall within a year.
func (p Pattern) explain(a *compute.Analysis) {
	const assumed = "The model follows one annual policy from its effective date, so it assumes an accident year " +
		"pattern."
	const other = "The payout pattern comes from a triangle by %s. " + assumed + " %s"
	switch p.Basis.Text() {
	case "accident_year":
		a.Note("The paid triangle is by accident year. %s", assumed)
	case "policy_year":
		a.Warn(other, "policy year", "A policy year pays about half a year later, "+
			"which overstates investment income and understates the profit needed.")
	case "report_year":
		a.Warn(other, "report year",
			"A report year leaves out the delay in reporting, which understates investment income.")
	default:
		a.Warn("The paid triangle does not say whether it is by accident year or policy year. %s "+
			"Head the origins Accident year if they are.", assumed)
	}
}
