// Package uncertainty is what the methods that measure the spread of a reserve
// share: their product, their cautions and their plots of residuals.
package uncertainty

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/triangle"
)

// CheckFullDiagonal says what a method that runs on the last full diagonal leaves out or takes in.
func CheckFullDiagonal(f *development.Findings, set *development.Set, s *development.Series, full *triangle.Triangle) {
	if full.Valuation < s.Triangle.Valuation {
		f.Say("Mack and the bootstrap leave out the off-cycle diagonal. " +
			"Their reserves are at the last full one, " + set.Date(full.Valuation) + ".")
	}
	for i, o := range full.Origins {
		if o.Earned(full.Latest(i).Age) < 1 {
			f.Add(ladder.NotOver, s.Segment, o.String())
		}
	}
}

// CaseCaution ends an opening on incurred losses, whose reserve is not all that is unpaid.
func CaseCaution(set *development.Set) string {
	if set.Measure == development.Incurred {
		return " The reserve and its percentiles are IBNR alone: they exclude case reserves."
	}
	return ""
}

// OffCycle is the warning of an analysis that is valued at the last full diagonal, though there is a later one.
func OffCycle(a *compute.Analysis) string {
	return a.Method.Title + ": the off-cycle diagonal is left out. The figures are at the last full one, " +
		a.Valuation + "."
}

// Figure names, in a formula, an item of the summary that each segment has for itself.
func Figure(x development.Exhibits, id string) string {
	if x.Set.Study.Segmented() {
		return "segments." + id
	}
	return "summary." + id
}
