package relativities

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
)

func chartWeights(a *compute.Analysis, t *compute.Table, what string) {
	rows := display.Spread(t.Body(), "size", display.MostPoints)
	series := slices.DeleteFunc([]compute.Series{
		rows.Series("Home", "size", "home_credibility"),
		rows.Series("Other states", "size", "other_credibility"),
		rows.Series("Complement", "size", "complement_weight"),
	}, func(s compute.Series) bool {
		return !slices.ContainsFunc(s.Y, func(v compute.Value) bool { return v.Float() != 0 })
	})
	a.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  "Weights by size of class",
		After:  t,
		Note:   display.ShownOf(len(rows.Rows), len(t.Rows), what),
		X:      display.SizeAxis,
		Y:      display.CredibilityAxis,
		Series: series,
	})
}

func chartRelativities(a *compute.Analysis, t *compute.Table) {
	rows := display.Spread(display.Filled(t, "change"), "size", display.MostPoints)
	n := len(rows.Rows)
	if n == 0 {
		return
	}
	var series []compute.Series
	for i, name := range []string{"Smallest third by size", "Middle third", "Largest third"} {
		third := compute.Selection{Table: t, Rows: rows.Rows[i*n/3 : (i+1)*n/3]}
		if len(third.Rows) > 0 {
			series = append(series, third.Series(name, "current", "balanced"))
		}
	}
	lo, hi := display.Extremes(rows, "current")
	a.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  "Balanced against current relativity",
		After:  t,
		Note:   display.ShownOf(n, len(t.Rows), "classes"),
		X:      compute.Axis{Title: "Current", Type: compute.Factor},
		Y:      compute.Axis{Title: "Balanced", Type: compute.Factor},
		Series: append(series, display.StraightLine("No change", lo, hi, 0, 1, compute.Dashed)),
	})
}
