package uncertainty

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

// ResidualPoints gathers a triangle's residuals for the three usual plots.
type ResidualPoints struct {
	ages, origins, valuations, residuals []compute.Value
}

// Add places a residual by its age, and by the age at which it became known.
func (p *ResidualPoints) Add(s *development.Series, o triangle.Origin, age, known int, residual float64) {
	p.ages = append(p.ages, s.AgeValue(age))
	p.origins = append(p.origins, compute.Num(float64(o.Start)/12))
	p.valuations = append(p.valuations, compute.Num(float64(o.Start+known-min(known, s.Step, 12))/12))
	p.residuals = append(p.residuals, compute.Num(residual))
}

func (p *ResidualPoints) Chart(x development.Exhibits, seg *development.Segment) {
	if p.residuals == nil {
		return
	}
	for _, by := range []struct {
		title, axis, note string
		x                 []compute.Value
	}{
		{title: "age", axis: "Age", note: "The residuals should scatter evenly about zero at every age.", x: p.ages},
		{title: "origin", axis: "Origin", note: "A drift suggests that the origins do not share one pattern.", x: p.origins},
		{title: "valuation", axis: "Calendar period", note: "A drift suggests inflation, or a change in how claims are handled.", x: p.valuations},
	} {
		x.Chart(compute.Chart{Kind: compute.ScatterChart, Title: x.Titled("Residuals by "+by.title, seg), Note: by.note,
			X: compute.Axis{Title: by.axis, Type: compute.Year}, Y: compute.Axis{Title: "Residual", Type: compute.Number},
			Series: []compute.Series{{Name: "Residual", X: by.x, Y: p.residuals}}, Rules: []compute.Rule{{At: 0}}})
	}
}
