package covariancegenerators

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (e results) lossRatioChart(a *compute.Analysis, i int, after *compute.Table) {
	const most = 15
	line, fit := e.lines[i], e.Lines[i]
	base, what := line.Premiums, "Loss ratio"
	if line.Forecasts != nil {
		base, what = line.Forecasts, "Losses over expected"
	}
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: line.Line + ": each company by year",
		After: after,
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: what, Type: compute.Factor.Digits(2)},
	}
	if len(fit.companies) > most {
		chart.Note = fmt.Sprintf("The %d largest companies are drawn.", most)
	}
	for _, company := range exhibit.Largest(len(fit.companies), most, exhibit.At(fit.sumByCompany(base))) {
		var years, ratios []float64
		for row, of := range fit.company {
			if of == company {
				years = append(years, float64(line.Years[row]))
				ratios = append(ratios, line.Losses[row]/base[row])
			}
		}
		chart.Series = append(chart.Series, exhibit.Drawn(exhibit.Curve("", years, ratios), compute.Faint))
	}
	chart.Series[0].Name = "Companies"
	if fit.YearEffects != nil {
		level := (floats.Sum(fit.Expected) - floats.Dot(fit.sumByYear(base), fit.YearEffects)) / floats.Sum(base)
		var years, ratios []float64
		for y, effect := range fit.YearEffects {
			years = append(years, float64(fit.years[y]))
			ratios = append(ratios, level+effect)
		}
		chart.Series = append(chart.Series, exhibit.Curve("Year effect, at the average level", years, ratios))
	}
	a.Chart(chart)
}

func (e results) varianceChart(a *compute.Analysis, i int, after *compute.Table) {
	l := e.Lines[i]
	squares := floats.MulTo(make([]float64, len(l.Deviations)), l.Deviations, l.Deviations)
	points, stride := exhibit.Thinned("Company and year", l.Expected, squares)
	sizes := floats.LogSpan(make([]float64, 40), floats.Min(l.Expected), floats.Max(l.Expected))
	var fitted []float64
	for _, size := range sizes {
		fitted = append(fitted, l.Intercept.Value+l.SeverityTerm/size)
	}
	chart := compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  e.name(i) + ": squared deviations by size",
		After:  after,
		X:      compute.Axis{Title: "Expected loss", Type: compute.Amount, Log: true},
		Y:      compute.Axis{Title: "Squared deviation", Type: compute.Number},
		Series: []compute.Series{points, exhibit.Drawn(exhibit.Curve("Fitted", sizes, fitted), compute.Solid)},
	}
	if stride > 1 {
		chart.Note = fmt.Sprintf("One row in every %d is drawn.", stride)
	}
	a.Chart(chart)
}
