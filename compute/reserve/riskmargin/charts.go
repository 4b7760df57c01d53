package riskmargin

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
)

func (x *exhibits) charts() {
	allocation, percentiles := x.Find("allocation"), x.Find("percentiles")
	x.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Each class's own and allocated margin",
		X:     compute.Axis{Title: "Class"},
		Y:     compute.Axis{Title: "Margin", Type: compute.Amount},
		Series: []compute.Series{
			x.Find("classes").Body().Series("On its own", "class", "margin"),
			allocation.Body().Series("Allocated", "class", "risk_margin"),
		},
		After: allocation,
	})
	rows, level := percentiles.Body(), compute.Axis{Title: "Level", Type: compute.Percent}
	x.Chart(compute.Chart{
		Kind:  compute.LineChart,
		Title: "Distribution of the total",
		X:     compute.Axis{Title: "Total", Type: compute.Amount},
		Y:     level,
		Series: []compute.Series{
			rows.Series("Independent", "independent", "level"),
			rows.Series("Selected", "selected", "level"),
			rows.Series("No diversification", "comonotonic", "level"),
		},
		After: percentiles,
	})
	x.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Diversification benefit by level",
		X:      level,
		Y:      compute.Axis{Title: "Benefit", Type: compute.Percent},
		Series: []compute.Series{rows.Series("Benefit", "level", "diversification_benefit")},
		Rules:  []compute.Rule{{At: 0}},
		After:  percentiles,
	})
	x.chartTails()
}

func (x *exhibits) chartTails() {
	tails := x.Find("structure_percentiles")
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Each structure's tail relative to the normal copula",
		X:     compute.Axis{Title: "Level"},
		Y:     compute.Axis{Title: "Ratio", Type: compute.Factor},
		Rules: []compute.Rule{{At: 1}},
		After: tails,
	}
	var levels []compute.Value
	for _, p := range x.Levels[x.at:] {
		levels = append(levels, compute.Str(compute.Percent.Prose(p)))
	}
	for _, s := range x.Structures[:len(x.Structures)-2] {
		if s.Name != x.Normal.Name {
			ratios := tails.Body().Where("structure", copulas.Word(s.Name)).Values("relative_to_normal")
			chart.Series = append(chart.Series, compute.Series{
				Name: copulas.Label(s.Name),
				X:    levels,
				Y:    ratios[x.at:],
			})
		}
	}
	x.Chart(chart)
}
