package bootstrap

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/sample"
)

func (x *exhibits) chartRuns(all *sample.Sample) {
	const bins = 40
	low, high := all.Quantile(0.0005), all.Quantile(0.9995)
	width := (high - low) / bins
	if !(width > 1e-9*math.Abs(high)) {
		return
	}
	middles, shares := make([]float64, bins), make([]float64, bins)
	for j := range bins {
		from := low + float64(j)*width
		middles[j] = from + width/2
		shares[j] = all.Survival(from) - all.Survival(from+width)
	}
	x.Chart(compute.Chart{
		Kind:   compute.Histogram,
		Title:  x.Titled("The simulated reserve", nil),
		X:      compute.Axis{Title: x.Set.Measure.Reserve(), Type: compute.Amount},
		Y:      compute.Axis{Title: "Share of runs", Type: compute.Percent},
		Series: []compute.Series{exhibit.Curve("Runs", middles, shares)},
		Rules: []compute.Rule{
			{Label: "Chain ladder", Vertical: true, At: x.reserves.Total(nil, "chain_ladder")},
			{Label: "Mean", Vertical: true, At: all.Mean()},
			{Label: "75%", Vertical: true, At: all.Quantile(0.75)},
			{Label: "95%", Vertical: true, At: all.Quantile(0.95)},
			{Label: "99.5%", Vertical: true, At: all.Quantile(0.995)},
		},
		Note:  "The lowest and the highest run in 2,000 are not drawn.",
		After: x.percentiles.Table,
	})
}

func (x *exhibits) chartResiduals(l line) {
	var plots uncertainty.Residuals
	t := l.model.Triangle
	l.model.eachResidual(func(i, k int, r float64) { plots.Add(l.Series, t.Origins[i], t.Ages[k], t.Ages[k], r) })
	plots.Chart(x.Exhibits, l.Segment)
}
