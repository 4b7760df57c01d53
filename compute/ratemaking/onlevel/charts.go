package onlevel

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
)

// mostBoxes is how many periods a parallelogram can show.
const mostBoxes = 12

func (s *study) chart(a *compute.Analysis, res result, factors *compute.Table) {
	h, noun, column, label := res.rates, "Rate", "on_level_factor", "On-level factor"
	if len(h.changes) == 0 && res.hasBenefitHistory() {
		h, noun, column, label = res.benefits, "Benefit", "benefit_factor", "Benefit factor"
	}
	if len(res.periods) > mostBoxes {
		rows := factors.Body().Where("segment", compute.Str(res.name))
		a.Chart(compute.Chart{
			Title:  label + " by period" + s.names.Of(res.name),
			After:  factors,
			X:      compute.Axis{Title: "Period"},
			Y:      compute.Axis{Title: label, Type: compute.Factor},
			Series: []compute.Series{rows.Series(label, "origin", column)},
		})
		return
	}
	d := diagram{history: h, from: res.periods[0].Start, to: res.periods[len(res.periods)-1].End}
	var slant calendar.Months
	if h.byPolicy {
		slant = h.term
		d.to += h.term
	}
	var boxes []compute.Series
	for _, p := range res.periods {
		xs := []float64{p.Start.Years(), p.End.Years(), (p.End + slant).Years(), (p.Start + slant).Years()}
		boxes = append(boxes, exhibit.Curve("", append(xs, xs[0]), []float64{0, 0, 1, 1, 0}))
	}
	a.Chart(compute.Chart{
		Kind:  compute.ScatterChart,
		Title: noun + " levels through the periods" + s.names.Of(res.name),
		After: factors,
		X:     compute.Axis{Title: "Time (a year is marked at its 1 January)", Type: compute.Year},
		Y:     compute.Axis{Title: "Share of the policy term elapsed", Type: compute.Percent},
		Series: slices.Concat(
			asOne("Period", compute.Faint, boxes),
			asOne("Change on policies written", compute.Solid, d.lines(h.written.dates, h.term)),
			asOne("Change on policies in force", compute.Dashed, d.lines(h.inForce.dates, 0)),
			[]compute.Series{d.labels(noun + " level")},
		),
	})
}

// asOne gives several lines one look and one entry in the legend.
func asOne(name string, stroke compute.Stroke, lines []compute.Series) []compute.Series {
	for i := range lines {
		lines[i].Stroke = stroke
	}
	if len(lines) > 0 {
		lines[0].Name = name
	}
	return lines
}

// diagram is the part of a history that a chart shows.
type diagram struct {
	history
	from, to calendar.Months
}

// lines draws each change from the foot to the top, which it reaches so many months later.
func (d diagram) lines(dates []calendar.Months, slant calendar.Months) (lines []compute.Series) {
	for _, date := range dates {
		if date >= d.to || date+slant <= d.from {
			continue
		}
		foot, top := max(date, d.from), min(date+slant, d.to)
		ys := []float64{0, 1}
		if slant > 0 {
			ys = []float64{float64((foot - date) / slant), float64((top - date) / slant)}
		}
		lines = append(lines, exhibit.Curve("", []float64{foot.Years(), top.Years()}, ys))
	}
	return lines
}

// labels writes the level in each band that is wide enough, halfway up.
func (d diagram) labels(name string) compute.Series {
	cuts := append([]calendar.Months{d.from, d.to}, d.inForce.dates...)
	for _, date := range d.written.dates {
		cuts = append(cuts, date+d.term/2)
	}
	cuts = slices.DeleteFunc(cuts, func(m calendar.Months) bool { return m < d.from || m > d.to })
	slices.Sort(cuts)
	s := compute.Series{Name: name, Stroke: compute.Points}
	width := (d.to - d.from) / 11 // of a label
	for i := 1; i < len(cuts); i++ {
		if cuts[i]-cuts[i-1] < width {
			continue
		}
		middle := (cuts[i-1] + cuts[i]) / 2
		s.X = append(s.X, compute.Num((middle - width/3).Years())) // the label stands to the right of its point
		s.Y = append(s.Y, compute.Num(0.5))
		s.Labels = append(s.Labels, levelType.Prose(d.level(d.written.upTo(middle-d.term/2), d.inForce.upTo(middle))))
	}
	return s
}
