package development

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// checkValuationDate holds the date that is printed on each exhibit against the valuation of the triangles.
func checkValuationDate(in *compute.Inputs, sources []*Source) {
	typed := in.ValuationDate()
	date, ok := ParseValuation(typed)
	var latest *Source
	for _, s := range sources {
		if s.Measure < Premium && !s.anyOrigin().Index &&
			(latest == nil || s.cycle.Valuation > latest.cycle.Valuation) {
			latest = s
		}
	}
	if !ok || latest == nil || date == latest.cycle.Valuation ||
		in.Given(fiscalYearsParam) && in.Get(fiscalYearsParam).Yes() {
		return
	}
	valuation, step := latest.cycle.Valuation, max(latest.cycle.Step, 1)
	months := date - (valuation - step)
	switch {
	case date > valuation:
		latest.warn("The Valuation date, %s, is after the triangles' last diagonal, %s.", typed,
			DateOf(valuation, false))
	case months > 0 && latest.movedWholeStep(float64(months)/float64(step)), typed.At.Sheet == nil:
		latest.warn(
			"The Valuation date, %s, is before the end of the triangles' last period, %s. The last diagonal is taken "+
				"as a whole step. If the years are fiscal, set Fiscal years to yes; if not, set Last diagonal months.",
			typed, DateOf(valuation, false))
	case months > 0:
		in.Refuse(reader.Faultf(typed.At, "the ages put the last diagonal at %s, after this date; "+
			"add the parameter Last diagonal months, %d, or set Fiscal years to yes", DateOf(valuation, false), months))
	default:
		in.Refuse(reader.Faultf(typed.At, "the ages put the last diagonal at %s, after this date; correct the date, "+
			"set Valuation to drop the later cells, or set Last diagonal months", DateOf(valuation, false)))
	}
}

// movedWholeStep reports whether the last diagonal has moved more like the one before than like a part of that.
func (s *Source) movedWholeStep(part float64) bool {
	moved := map[int]float64{}
	last, before := s.cycle.Valuation, s.cycle.Valuation-s.cycle.Step
	for _, p := range s.parts {
		for _, r := range triangle.Collect(observations(p.cells, 0)) {
			level := 0.0
			for _, point := range r.Points {
				moved[r.Origin.Start+point.Age] += point.Amount - level
				if !s.incremental {
					level = point.Amount
				}
			}
		}
	}
	share := moved[last] / moved[before]
	return math.Abs(share-1) < math.Abs(share-part)
}
