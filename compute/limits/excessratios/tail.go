package excessratios

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/sample"
)

const fewestToFit = 30

// tail is the amounts above the truncation point, and the curve that stands for them.
type tail struct {
	ratios *sample.Sample // the pooled entry ratios; nil if there are none
	curve  *TailCurve     // nil if the data are used throughout
	fit    *TailFit
}

// measureTail measures each group's accidents above the truncation point, and gives all their entry ratios.
func (s *study) measureTail() (ratios []float64) {
	t := s.truncation.Number
	if s.pooled == nil || math.IsNaN(t) {
		return nil
	}
	for _, g := range s.groups {
		n := countAbove(g.accidents, t)
		g.above = compute.Int(n)
		g.meanExcess = compute.Num(excessDollars(g.accidents, t) / float64(n))
		if n == 0 {
			continue
		}
		for _, x := range g.accidents.Sorted()[g.accidents.Len()-n:] {
			ratios = append(ratios, (x-t)/g.meanExcess.Float())
		}
	}
	return ratios
}

// settleTail takes the typed curve, or else fits one.
func (s *study) settleTail(a *compute.Analysis) (err error) {
	ratios := s.measureTail()
	if ratios != nil {
		s.tail.ratios, err = sample.New(ratios)
		if err != nil {
			return err
		}
	}
	d := s.curve.Dist
	if math.IsNaN(s.truncation.Number) || d == nil && len(ratios) < fewestToFit {
		a.Warn("No curve could be used: that takes a truncation point and, to fit one, %d accidents above it. "+
			"The ratios are the data's own, and are too low at high limits.", fewestToFit)
		return nil
	}
	if d == nil {
		fit, err := FitTail(s.tail.ratios.Sorted())
		if err != nil {
			return err
		}
		s.tail.fit = &fit
		d = fit.Distribution()
		warnOfFit(a, fit)
	}
	var thin []string
	for _, g := range s.groups {
		if g.above.Float() < fewestToFit {
			thin = append(thin, g.name)
		}
	}
	if thin != nil {
		a.Warn(
			"Fewer than %d accidents pass the truncation point in the group %s, so the ratios above it are uncertain.",
			fewestToFit, compute.Some(thin))
	}
	curve := NewTailCurve(d)
	s.tail.curve = &curve
	return nil
}

func warnOfFit(a *compute.Analysis, fit TailFit) {
	if fit.ParetoWeight > 0 && (fit.ParetoShape < leastShape*1.001 || fit.ParetoShape > greatestShape*0.999) {
		a.Warn("The fitted Pareto shape ends on its bound, %s, so the data do not settle the far tail.",
			compute.Number.Prose(fit.ParetoShape))
	}
	if mean := dist.Mean(fit.Distribution()); math.Abs(mean-1) > 0.1 {
		a.Warn("The fitted curve's mean is %s before it is rescaled to 1, so it fits the large accidents poorly.",
			compute.Factor.Prose(mean))
	}
}

func (s *study) model(g *group) Model {
	if s.tail.curve == nil {
		return Model{Observed: g.observed, Truncation: math.Inf(1)}
	}
	return Model{
		Observed:   g.observed,
		Truncation: s.truncation.Number,
		MeanExcess: g.meanExcess.Float(),
		Curve:      *s.tail.curve,
	}
}
