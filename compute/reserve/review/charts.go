package review

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

var (
	originAxis = compute.Axis{Title: "Origin", Type: compute.Year}
	lossAxis   = compute.Axis{Title: "Losses", Type: compute.Amount}
)

// seriesOf draws those of the columns that a table has, for all segments together.
func seriesOf(t *development.Segmented, key string, columns ...string) []compute.Series {
	var all []compute.Series
	for _, id := range columns {
		if c := t.Col(id); c >= 0 {
			all = append(all, t.Of(nil).Series(t.Columns[c].Label, key, id))
		}
	}
	return all
}

func (x *exhibits) charts() {
	x.chartUltimates()
	if x.change != nil && !math.IsNaN(x.change.Total(nil, "prior")) {
		x.chartChange()
	}
	if x.emergence != nil {
		x.Chart(compute.Chart{
			Kind:  compute.BarChart,
			Title: x.Titled("Actual beside expected", nil),
			X:     originAxis,
			Y:     lossAxis,
			Series: seriesOf(x.emergence, "origin",
				"paid_actual", "paid_expected", "incurred_actual", "incurred_expected"),
			After: x.emergence.Table,
		})
	}
	if x.runoff != nil && len(x.runoff.Of(nil).Rows) > 0 {
		x.Chart(compute.Chart{
			Kind:   compute.BarChart,
			Title:  x.Titled("Payments by period", nil),
			X:      compute.Axis{Title: x.periodName + " after the valuation", Type: compute.Year},
			Y:      lossAxis,
			Series: seriesOf(x.runoff, "period", "payment"),
			After:  x.runoff.Table,
		})
	}
}

func (x *exhibits) chartUltimates() {
	rest := "ibnr"
	if x.incurred == nil {
		rest = "unpaid"
	}
	series := seriesOf(x.reserves, "origin", x.sides[0].id, "case_reserve", rest)
	marked := []string{"paid_chain_ladder", "incurred_chain_ladder", "paid_bf", "incurred_bf"}
	for _, marks := range seriesOf(x.indications, "origin", marked...) {
		series = append(series, exhibit.Drawn(marks, compute.Points))
	}
	x.Chart(compute.Chart{
		Kind:   compute.StackedBarChart,
		Title:  x.Titled("Selected ultimates and the indications", nil),
		X:      originAxis,
		Y:      lossAxis,
		Series: series,
		After:  x.reserves.Table,
	})
}

func (x *exhibits) chartChange() {
	bridge := compute.Series{Name: "Ultimate"}
	for _, id := range []string{"prior", "new_exposure", "development", "ultimate"} {
		bridge.X = append(bridge.X, compute.Str(x.change.Columns[x.change.Col(id)].Label))
		bridge.Y = append(bridge.Y, compute.Num(x.change.Total(nil, id)))
	}
	x.Chart(compute.Chart{
		Kind:   compute.BridgeChart,
		Title:  x.Titled("From the prior to the selected ultimate", nil),
		X:      compute.Axis{Title: "Step"},
		Y:      lossAxis,
		Series: []compute.Series{bridge},
		After:  x.change.Table,
	})
}
