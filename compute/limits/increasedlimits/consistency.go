package increasedlimits

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// step is the rise from one listed limit to the next.
type step struct {
	line                          string
	from, to                      compute.Entry
	rise, currentRise             float64 // for each million of limit
	consistent, currentConsistent bool
	asLayer, asLowerLayer         float64 // factors
}

func (l *line) steps() (steps []step) {
	var limits, factors, current []float64
	for _, r := range l.limits {
		limits = append(limits, r.limit.Number)
		factors = append(factors, l.ilf(r.cover()))
		current = append(current, r.current.Number)
	}
	rises, consistent := MarginalFactors(limits, factors)
	currentRises, currentConsistent := MarginalFactors(limits, current)
	lower := 0.0
	for i, rise := range rises {
		width := limits[i+1] - limits[i]
		steps = append(steps, step{
			line:              l.name,
			from:              l.limits[i].limit,
			to:                l.limits[i+1].limit,
			rise:              rise,
			currentRise:       currentRises[i],
			consistent:        consistent[i],
			currentConsistent: currentConsistent[i],
			asLayer:           l.ilf(Cover{Attachment: limits[i], Limit: width}),
			asLowerLayer:      l.ilf(Cover{Attachment: lower, Limit: width}),
		})
		lower = limits[i]
	}
	return steps
}

// testConsistency adds its table, and reports whether every line's factors rise, and ever more slowly.
func (s study) testConsistency(a *compute.Analysis) bool {
	const marginal = "1000000 * (factors.%[1]s - factors[limit = lower_limit].%[1]s) / (limit - lower_limit)"
	t := exhibit.Rows(a, "consistency", "Consistency tests", nil,
		exhibit.Amount("limit", "Limit", func(r step) compute.Entry { return r.to }).Key(),
		exhibit.Text("line", "Line", func(r step) string { return r.line }).Group(),
		exhibit.Amount("lower_limit", "Limit below", func(r step) compute.Entry { return r.from }),
		exhibit.Factor("marginal_ilf", "Rise per million", func(r step) float64 { return r.rise }).
			Is(fmt.Sprintf(marginal, "ilf")).
			Worded("the rise in the factor from the limit below, for each million of limit"),
		exhibit.Text("consistent", "Consistent", func(r step) bool { return r.consistent }).
			Noted("The rise is not negative, and not above the one before."),
		exhibit.Factor("current_marginal_ilf", "Current rise per million", func(r step) float64 {
			return r.currentRise
		}).
			Is(fmt.Sprintf(marginal, "current_ilf")).Worded("the same for the current factors"),
		exhibit.Text("current_consistent", "Current consistent", func(r step) bool { return r.currentConsistent }).
			Where(func(r step) bool { return !math.IsNaN(r.currentRise) }),
		exhibit.Factor("layer_ilf", "Step as a layer", func(r step) float64 { return r.asLayer }).
			Noted("The step from the limit below, priced directly."),
		exhibit.Factor("lower_layer_ilf", "Same width, lower", func(r step) float64 { return r.asLowerLayer }).
			Noted("A layer as wide that attaches one listed limit lower."),
		exhibit.Text("layer_consistent", "Layer consistent",
			func(r step) bool { return !numeric.ClearlyAbove(r.asLayer, r.asLowerLayer) }).
			Noted("The higher layer costs no more than the lower."),
	)
	for _, l := range s.lines {
		t.Add(l.steps()...)
	}
	const fail = " fail the consistency test at %s: higher cover costs more than lower, or less than nothing."
	exhibit.WarnOf(a, s.failures(t.Table, "current_consistent"), "The current factors"+fail)
	exhibit.WarnOf(a, s.failures(t.Table, "layer_consistent"), "The steps priced as layers"+fail)
	indicated := s.failures(t.Table, "consistent")
	exhibit.WarnOf(a, indicated, "The indicated factors"+fail)
	return indicated == nil
}

// failures names the limits at which one of the table's tests fails.
func (s study) failures(t *compute.Table, test string) (places []string) {
	for _, row := range t.Body().Where(test, compute.Bool(false)).Rows {
		place := t.At(row, "limit").Print(compute.Amount)
		if len(s.lines) > 1 {
			place += " (" + t.At(row, "line").Text() + ")"
		}
		places = append(places, place)
	}
	return places
}
