package munich

import (
	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

func (x *exhibits) charts(ultimates *development.Segmented) {
	x.Draw(nil, compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Ultimate paid over ultimate incurred",
		X:      joint.OriginAxis,
		Y:      compute.Axis{Title: "Paid to incurred", Type: compute.Ratio},
		Series: joint.Series(ultimates.Of(nil), "origin", compute.Usual, "chain_ladder_ratio", "munich_ratio"),
		Rules:  []compute.Rule{{At: 1}},
		After:  ultimates.Table,
	})
	l := x.lines[x.Feature(ultimates, "incurred_munich")]
	for q, s := range l.sides {
		if len(s.residuals) == 0 {
			continue
		}
		var us, vs []float64
		for _, r := range s.residuals {
			us = append(us, r.u)
			vs = append(vs, r.v)
		}
		points, _ := exhibit.Thinned("Residuals", us, vs)
		low, high := floats.Min(us), floats.Max(us)
		slope := exhibit.Curve("Lambda", []float64{low, high}, []float64{s.lambda * low, s.lambda * high})
		x.Draw(l.Segment, compute.Chart{
			Kind:  compute.ScatterChart,
			Title: labels[q] + " residuals",
			X: compute.Axis{
				Title: "Residual of " + s.other.String() + " over " + s.own.String(),
				Type:  compute.Number,
			},
			Y:      compute.Axis{Title: "Residual of the link ratio", Type: compute.Number},
			Series: []compute.Series{points, exhibit.Drawn(slope, compute.Solid)},
		})
	}
}
