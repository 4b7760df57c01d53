package premiumasset

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

func (x *exhibits) charts(l *line) {
	x.chartMethods(l)
	x.chartPath(l)
	first := x.empirical.Of(l.Segment).Where("adjustment", compute.Int(1))
	x.draw(l, compute.Chart{
		Kind:  compute.LineChart,
		Title: "The first adjustment's ratio by period",
		X:     compute.Axis{Title: "Origin", Type: compute.Year},
		Y:     compute.Axis{Title: "PDLD", Type: compute.Factor},
		Series: []compute.Series{
			first.Series("With basic premium", "origin", "pdld"),
			first.Series("Without", "origin", "slope"),
		},
		After: x.empirical.Table,
	})
	if len(x.Charts) > 0 {
		return
	}
	rows := x.ratios.Of(l.Segment)
	x.draw(l, compute.Chart{
		Kind:  compute.BarChart,
		Title: "Ratios by adjustment",
		X:     compute.Axis{Title: "Adjustment", Type: compute.Year},
		Y:     compute.Axis{Title: "Ratio", Type: compute.Factor},
		Series: []compute.Series{
			rows.Series("PDLD", "adjustment", "pdld"), rows.Series("CPDLD", "adjustment", "cpdld"),
		},
		After: x.ratios.Table,
	})
}

// draw adds a line's chart with those of its series that have figures, if any do.
func (x *exhibits) draw(l *line, c compute.Chart) {
	c.Title = x.Titled(c.Title, l.Segment)
	c.Series = slices.DeleteFunc(c.Series, func(s compute.Series) bool {
		return !slices.ContainsFunc(s.Y, compute.Value.IsNumber)
	})
	if len(c.Series) > 0 {
		x.Chart(c)
	}
}

func (x *exhibits) chartMethods(l *line) {
	bars := compute.Series{Name: "Asset"}
	add := func(method string, t *development.Segmented, column string) {
		if total := t.Total(l.Segment, column); !math.IsNaN(total) {
			bars.X = append(bars.X, compute.Str(method))
			bars.Y = append(bars.Y, compute.Num(total))
		}
	}
	add("PDLD", x.asset, "asset")
	add("Enhanced", x.asset, "enhanced_asset")
	add("Fitzgibbon", x.comparison, "fitzgibbon_asset")
	add("Development", x.comparison, "development_asset")
	add("Blend", x.comparison, "blended_asset")
	x.draw(l, compute.Chart{
		Kind:   compute.BarChart,
		Title:  "The asset by method",
		X:      compute.Axis{Title: "Method"},
		Y:      compute.Axis{Title: "Asset", Type: compute.Amount},
		Series: []compute.Series{bars},
		After:  x.comparison.Table,
	})
}

func (x *exhibits) chartPath(l *line) {
	path := x.path.Of(l.Segment).Series("Expected path", "loss_ratio", "premium_ratio")
	f, reach := l.fitzgibbon, numeric.FirstKnown(1.2*l.ExpectedLossRatio, 1)
	fitted := exhibit.Curve("Fitzgibbon's line", []float64{0, reach}, []float64{
		f.Intercept, f.Intercept + f.Slope*reach,
	})
	chart := compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "Premium against reported loss",
		X:     compute.Axis{Title: "Reported loss ratio", Type: compute.Ratio},
		Y:     compute.Axis{Title: "Premium ratio", Type: compute.Ratio},
		Series: []compute.Series{
			x.comparison.Of(l.Segment).Series("Policy periods", "reported_loss_ratio", "actual_premium_ratio"),
			exhibit.Drawn(path, compute.Solid),
			exhibit.Drawn(fitted, compute.Dashed),
		},
	}
	if len(path.X) > 0 {
		chart.After = x.path.Table
	}
	x.draw(l, chart)
}
