// Package display has what the credibility methods' charts and sentences share.
package display

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

const (
	// MostPoints is how many risks or classes a scatter shows.
	MostPoints = 600
	// MostSeries is how many lines a chart can tell apart.
	MostSeries = 6
)

// The axes.
var (
	CredibilityAxis = compute.Axis{Title: "Credibility", Type: compute.Percent}
	SizeAxis        = compute.Axis{Title: "Size", Type: compute.Amount, Log: true}
	SeparationAxis  = compute.Axis{Title: "Years apart", Type: compute.Year}
	CorrelationAxis = compute.Axis{Title: "Correlation", Type: compute.Factor, Log: true}
)

// Spread gives at most n of the rows, evenly spread in the order of a column.
func Spread(s compute.Selection, by string, n int) compute.Selection {
	col, all := s.Table.Col(by), slices.Clone(s.Rows)
	slices.SortFunc(all, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.Table.Rows[a][col].Float(), s.Table.Rows[b][col].Float()), a-b)
	})
	s.Rows = all
	if len(all) > n {
		s.Rows = make([]int, n)
		for i := range s.Rows {
			s.Rows[i] = all[i*(len(all)-1)/(n-1)]
		}
	}
	return s
}

// Filled selects the rows that have a figure in a column.
func Filled(t *compute.Table, id string) compute.Selection {
	s := t.Body()
	s.Rows = slices.DeleteFunc(s.Rows, func(row int) bool { return t.At(row, id).IsNull() })
	return s
}

// Extremes gives the lowest and highest figure of a column in some rows, of which there is at least one.
func Extremes(s compute.Selection, id string) (lowest, highest float64) {
	ends := Spread(s, id, 2).Rows
	return s.Table.At(ends[0], id).Float(), s.Table.At(ends[len(ends)-1], id).Float()
}

// ShownOf says that a chart has only some of its items; "" if it has all.
func ShownOf(shown, all int, what string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf("The chart shows %s of the %s %s.",
		compute.Count.Prose(float64(shown)), compute.Count.Prose(float64(all)), what)
}

// StraightLine is the series y = intercept + slope·x between two values of x.
func StraightLine(name string, from, to, intercept, slope float64, stroke compute.Stroke) compute.Series {
	line := exhibit.Curve(name, []float64{from, to}, []float64{intercept + slope*from, intercept + slope*to})
	return exhibit.Drawn(line, stroke)
}

// YearsInWords gives "1 year" or "2.5 years".
func YearsInWords(n float64) string {
	if n == 1 {
		return "1 year"
	}
	return compute.Year.Prose(n) + " years"
}
