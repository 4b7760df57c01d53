package ladder

import (
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

// NotOver is the finding on an origin period that has not ended.
const NotOver = "An origin period is not yet over: %s. " +
	"The chain ladder, Mack and the bootstrap project its whole cost, accidents still to happen included."

func (p *Pages) warn() {
	var findings development.Findings
	what := p.Set.Prose()
	for _, s := range p.Selected {
		checkProjection(&findings, what, s)
		checkTail(&findings, what, s)
	}
	findings.Warn(p.x.Analysis)
	p.x.WarnOfOutliers(ReserveName(p.Set), func(seg *development.Segment) (latest, ultimate float64) {
		return p.Ultimates.Total(seg, "latest"), p.Ultimates.Total(seg, "ultimate")
	})
}

func checkProjection(f *development.Findings, what string, s *development.Selected) {
	for k, step := range s.Development.Steps {
		if step.Missing {
			f.Add("Some steps of "+what+" have no usable link ratio, so their factor is 1: %s.",
				s.Segment, "from age "+s.Scale.Text(s.Triangle.Ages[k]))
		}
	}
	for _, p := range s.Projections {
		add := func(text string) { f.Add(text, s.Segment, p.Origin.String()) }
		switch {
		case p.Latest == 0:
			add("Some origins have no " + what + " to date, so the chain ladder gives them nothing: %s. " +
				"Bornhuetter-Ferguson can give them a reserve.")
		case p.Ultimate < 0:
			add("The chain ladder on " + what + " gives a negative ultimate: %s.")
		case p.CDF > 10:
			add("Some " + what + " are multiplied by more than 10 to reach ultimate, which makes them very unsure: %s.")
		}
		if p.Origin.Earned(p.Age) < 1 {
			add(NotOver)
		}
	}
}

func checkTail(f *development.Findings, what string, s *development.Selected) {
	add := func(text string) { f.Add(text, s.Segment, "") }
	d := s.Development
	curve, steps := d.Selection.TailCurve, len(d.Steps)
	switch {
	case d.NoFit:
		add("The tail curve does not fit the factors of " + what + "%s, so the tail is 1. Type a tail.")
	case d.Tail() == 1 && steps > 0 && d.Factors[steps-1] > 1.01:
		add("The last factor of " + what + " is above 1.01%s, yet there is no tail. Set Tail if development goes on.")
	case curve != triangle.NoCurve && !d.TailTyped:
		if d.Tail() > 2 {
			add("The fitted tail of " + what + " is over 2%s, so most of the ultimate lies beyond the data.")
		}
		if fit, _ := d.FitTail(curve); curve == triangle.InversePower && fit.Slope >= -1 {
			add("The inverse power curve of " + what + " has a slope of -1 or more%s. " +
				"Its product has no limit, so the tail depends on Tail periods.")
		}
	}
}
