package ladder

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// Chart draws one segment's development, and its factors against the tail curves.
func (p *Pages) Chart(s *development.Selected) {
	p.chartDevelopment(s)
	p.chartDecay(s)
}

func (p *Pages) chartDevelopment(s *development.Selected) {
	const mostLines = 12
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: p.x.Titled("Development to date and projected", s.Segment),
		X:     compute.Axis{Title: "Age", Type: compute.Year},
		Y:     compute.Axis{Title: "Cumulative " + p.Set.Noun(), Type: compute.Amount},
		Note:  "Projected amounts are dashed.",
	}
	origins := s.Triangle.Origins
	if len(origins) > mostLines {
		origins = origins[len(origins)-mostLines:]
		chart.Note += fmt.Sprintf(" The latest %d origins are shown.", mostLines)
	}
	past := p.data.Of(s.Segment)
	present := p.Ultimates.Of(s.Segment)
	future := p.projection.Of(s.Segment)
	for _, o := range origins {
		key := development.OriginValue(o)
		known := past.Where("origin", key).Series(o.String(), "age", "cumulative")
		latest := present.Where("origin", key).Series("", "age", "latest")
		if n := len(known.X); n == 0 || known.X[n-1].Float() != latest.X[0].Float() {
			known = joined(known, latest)
		}
		chart.Series = append(chart.Series, known)
		if ahead := future.Where("origin", key).Series("", "age", "cumulative"); len(ahead.X) > 0 {
			chart.Series = append(chart.Series, exhibit.Drawn(joined(latest, ahead), compute.Dashed))
		}
	}
	p.x.Chart(chart)
}

func joined(first, then compute.Series) compute.Series {
	first.X = slices.Concat(first.X, then.X)
	first.Y = slices.Concat(first.Y, then.Y)
	return first
}

func (p *Pages) chartDecay(s *development.Selected) {
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: p.x.Titled("Selected factors and the tail curves", s.Segment),
		X:     compute.Axis{Title: "Age", Type: compute.Year},
		Y:     compute.Axis{Title: "Factor less 1", Type: compute.Number, Log: true},
	}
	d := s.Development
	draw := func(name string, stroke compute.Stroke, factor func(k int) float64) {
		line := compute.Series{Name: name, Stroke: stroke}
		for k := range d.Steps {
			if f := factor(k); f > 1 {
				line.X = append(line.X, s.AgeValue(s.Triangle.Ages[k]))
				line.Y = append(line.Y, compute.Num(f-1))
			}
		}
		if len(line.X) > 1 {
			chart.Series = append(chart.Series, line)
		}
	}
	draw("Selected", compute.Points, exhibit.At(d.Factors))
	for _, curve := range curves {
		fit, _ := d.FitTail(curve)
		draw(curveWords[curve].Label(), compute.Usual, func(k int) float64 { return fit.Factor(k + 1) })
	}
	if chart.Series != nil {
		p.x.Chart(chart)
	}
}
