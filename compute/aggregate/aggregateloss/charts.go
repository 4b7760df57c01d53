package aggregateloss

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/tail"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/lattice"
)

func (e results) densityChart(a *compute.Analysis, after *compute.Table) {
	m, p, g := e.Models[0], e.level.Number, e.Grid
	tvar := m.Total.TVaR(p)
	top := m.Total.Quantile(0.999)
	if math.IsNaN(top) || top > 2*tvar {
		top = tvar
	}
	first := g.Index(m.Total.Quantile(min(1e-4, p)))
	last := min(g.Index(max(top, tvar)*1.02), g.Points-1)
	width := max(int(math.Round(lattice.RoundStep(float64(last-first)/100))), 1)
	var middles, chances []float64
	for from := first - first%width; from <= last; from += width {
		middles = append(middles, (float64(from)+float64(width-1)/2)*g.Span)
		chances = append(chances, max(floats.Sum(m.Total.Masses[from:min(from+width, g.Points)]), 0))
	}
	band := compute.Amount.Prose(float64(width) * g.Span)
	a.Chart(compute.Chart{
		Kind:   compute.Histogram,
		Title:  "Distribution of the total: " + modelName(m.Model),
		After:  after,
		X:      compute.Axis{Title: "Total loss", Type: compute.Amount},
		Y:      compute.Axis{Title: "Chance in each band of " + band, Type: compute.Percent},
		Series: []compute.Series{exhibit.Curve("", middles, chances)},
		Rules:  tail.Rules(m.Moments.Mean, m.Total.Quantile(p), tvar),
	})
}

func (e results) exceedanceChart(a *compute.Analysis, after *compute.Table) {
	chart := tail.Chart("the total", after)
	from := e.Models[0].Total.Quantile(min(0.01, e.level.Number))
	to := e.highest(0.9999)
	for _, m := range e.Models {
		survival := func(x float64) float64 { return 1 - m.Total.CDF(x) }
		chart.Series = append(chart.Series, tail.Series(m.key().Label(), from, to, 1e-4, survival))
	}
	a.Chart(chart)
}
