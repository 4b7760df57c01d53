package responsiveness

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (x *exhibits) charts(m measured) {
	l := m.atOnce.line
	byAge := compute.Chart{
		Kind:  compute.BarChart,
		Title: x.Titled("Weighted ratio by age", l.Segment),
		X:     compute.Axis{Title: "Age in months", Type: compute.Year},
		Y:     compute.Axis{Title: "Premium per unit of loss", Type: compute.Ratio},
		Rules: []compute.Rule{{Label: "NAIC offset", At: 0.3}},
		After: x.byAge.Table,
	}
	pools := []pool{m.atOnce}
	if l.lag > 0 {
		pools = append(pools, m.lagged)
	}
	for _, p := range pools {
		if p.Pairs > 0 {
			byAge.Series = append(byAge.Series,
				p.rowsOf(x.byAge.Segmented).Series("With "+p.lagName(), "age", "weighted"))
			x.chartSteps(p)
		}
	}
	if byAge.Series != nil {
		x.Chart(byAge)
	}
}

func (p pool) rowsOf(t *development.Segmented) compute.Selection {
	return t.Of(p.line.Segment).Where("basis", p.basis.word()).Where("lag", compute.Int(p.lag))
}

func (p pool) lagName() string {
	if p.lag == 0 {
		return "no lag"
	}
	return fmt.Sprintf("a lag of %d months", p.lag)
}

func (x *exhibits) chartSteps(p pool) {
	points := p.rowsOf(x.changes.Segmented).Series("Steps", "loss_change", "premium_change")
	series := []compute.Series{points}
	if !math.IsNaN(p.Slope) {
		from, to := math.Inf(1), math.Inf(-1)
		for _, v := range points.X {
			from = min(from, v.Float())
			to = max(to, v.Float())
		}
		ends := []float64{p.Intercept + p.Slope*from, p.Intercept + p.Slope*to}
		series = append(series, exhibit.Drawn(exhibit.Curve("Least squares", []float64{from, to}, ends), compute.Solid))
	}
	x.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  x.Titled("Premium change against loss change, with "+p.lagName(), p.line.Segment),
		X:      compute.Axis{Title: "Change in " + p.basis.losses + " losses", Type: compute.Amount},
		Y:      compute.Axis{Title: "Change in premium", Type: compute.Amount},
		Series: series,
		After:  x.overall.Table,
	})
}
