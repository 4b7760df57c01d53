package credibility

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

const (
	// linkedRows is how many risk-years get links to their input cells. A link costs four times the memory of a figure.
	linkedRows = 20_000
	// chartedPoints is how many risks or classes a scatter shows.
	chartedPoints = 600
	// chartedSeries is how many lines a chart can tell apart.
	chartedSeries = 6

	solvedNote    = "Solved from the credibility equations."
	structureNote = "For years d apart whose volumes have the geometric mean G, the covariance is Scale × [Rho^d + Gamma^d × I / max(G, Omega) + (if d = 0: J + K / G)]."
)

var (
	credibilityAxis = compute.Axis{Title: "Credibility", Type: compute.Percent}
	sizeAxis        = compute.Axis{Title: "Size", Type: compute.Amount, Log: true}
)

// stretch gives at most n of the rows, evenly spread in the order of a column.
func stretch(s compute.Selection, by string, n int) compute.Selection {
	col, all := s.Table.Col(by), slices.Clone(s.Rows)
	slices.SortFunc(all, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.Table.Rows[a][col].Float(), s.Table.Rows[b][col].Float()), a-b)
	})
	if s.Rows = all; len(all) > n {
		s.Rows = make([]int, n)
		for i := range s.Rows {
			s.Rows[i] = all[i*(len(all)-1)/(n-1)]
		}
	}
	return s
}

// shownOf says that a chart has only some of its items; "" if it has all.
func shownOf(shown, all int, what string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf("The chart shows %s of the %s %s.", compute.Count.Prose(float64(shown)), compute.Count.Prose(float64(all)), what)
}

// stroked gives a series another stroke.
func stroked(s compute.Series, stroke compute.Stroke) compute.Series {
	s.Stroke = stroke
	return s
}

// straightLine is the series y = intercept + slope·x between two values of x.
func straightLine(name string, from, to, intercept, slope float64, stroke compute.Stroke) compute.Series {
	return compute.Series{Name: name, Stroke: stroke, X: compute.Nums(from, to), Y: compute.Nums(intercept+slope*from, intercept+slope*to)}
}

// yearsInWords gives "1 year" or "2.5 years".
func yearsInWords(n float64) string {
	if n == 1 {
		return "1 year"
	}
	return compute.Year.Prose(n) + " years"
}

// halfLifeItems are the half-lives of two persistences that formulas can name as rho and gamma.
func halfLifeItems(s Structure) []compute.Item {
	return []compute.Item{
		{ID: "half_life_rho", Label: "Half-life of the risk's own level, in years", Type: compute.Number, Value: compute.Num(HalfLife(s.Rho)), Formula: "ln(0.5) / ln(rho)"},
		{ID: "half_life_gamma", Label: "Half-life of the subunits' part, in years", Type: compute.Number, Value: compute.Num(HalfLife(s.Gamma)), Formula: "ln(0.5) / ln(gamma)"},
	}
}

// stableFormula is Structure.WithoutShifting, for formulas that can name i, j, k, omega and size.
func stableFormula(years int) string {
	signal := "(1 + i / max(size, omega))"
	if years > 1 {
		signal = fmt.Sprintf("%d * %s", years, signal)
	}
	return fmt.Sprintf("%[1]s / (%[1]s + j + k / size)", signal)
}
