package uncertainty

import (
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/triangle"
)

// WarnOfFullDiagonal says what a method that runs on the last full diagonal leaves out or takes in.
func WarnOfFullDiagonal(f *development.Findings, set *development.Set, s *development.Selected, full *triangle.Triangle) {
	if full.Valuation < s.Triangle.Valuation {
		f.Say("Mack and the bootstrap leave out the off-cycle diagonal. Their reserves are at the last full one, " + set.Date(full.Valuation) + ".")
	}
	for i, o := range full.Origins {
		if o.Earned(full.Latest(i).Age) < 1 {
			f.Add(ladder.NotOver, s.Segment, o.String())
		}
	}
}

// CaseCaution is the note that a reserve on incurred losses is not all that is unpaid.
func CaseCaution(set *development.Set) string {
	return terse.Pick(set.Measure == development.Incurred, " The reserve and its percentiles are IBNR alone: they exclude case reserves.", "")
}
