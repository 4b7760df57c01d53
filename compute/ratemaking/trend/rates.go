package trend

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/trendfit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
	"github.com/exhibit/exhibit/reader"
)

// rate is an annual trend, and where it came from.
type rate struct {
	field    *compute.Field
	annual   float64       // NaN if toLatest
	shown    compute.Value // with its link or formula
	basis    string
	series   *series // the one that it describes
	fit      *fit    // nil unless it is fitted
	selected bool
	none     bool // 0, for want of both a selection and data
	toLatest bool // the first step goes to the latest average premium
}

// rowOf names another rate in a formula.
func rowOf(f *compute.Field) string { return `selections[selection = "` + f.ID() + `"].rate` }

func (r reading) use(rt *rate) *rate {
	r.seg.rates = append(r.seg.rates, rt)
	return rt
}

// selected reads a selection, or gives nil if there is none.
func (r reading) selected(f *compute.Field, s *series) *rate {
	e := r.get(f)
	if !e.Given {
		return nil
	}
	if r.in.Err() != nil && math.IsNaN(e.Number) && e.Cell.Kind != reader.Text {
		return nil // refused already
	}
	rt := &rate{field: f, series: s, selected: true, basis: "Selected"}
	switch {
	case e.Number <= -1:
		r.in.Refuse(e.Faultf("%s must be above -100%%", f.Label))
	case e.Number == 1 && e.Cell.Number == 1 && !e.Cell.Percent:
		r.in.Refuse(e.Faultf("%s: 1 would be 100%%; type 1%% or 100%%, whichever is meant", f.Label))
	case !math.IsNaN(e.Number):
		rt.annual = e.Number
		rt.shown = e.Value().Marked(compute.Selected)
	case f == piece.PremiumTrend && reader.Key(e.Text()) == "latest":
		r.toLatest(rt, e)
	default:
		r.namedFit(rt, e)
	}
	return rt
}

func (r reading) toLatest(rt *rate, e compute.Entry) {
	rt.toLatest, rt.annual, rt.basis = true, math.NaN(), "A step to the latest average premium"
	lacks := func(p coverage.Period) bool { return !p.Premium.Given || !p.Exposure.Given }
	switch {
	case len(rt.series.inUse()) == 0:
		r.in.Refuse(e.Faultf("latest needs an average premium%s; add a table Premium trend data, or type a rate",
			r.of()))
	case len(r.seg.periods) == 0 || slices.ContainsFunc(r.seg.periods, lacks):
		r.in.Refuse(e.Faultf("latest needs Earned premium and Exposure in every row of Rate experience%s; add "+
			"them, or type a rate", r.of()))
	}
}

// parseFit reads exponential or linear, then optionally a count of latest points, which is otherwise all.
func parseFit(text string, all int) (form trendfit.Form, n int, ok bool) {
	words := strings.Fields(strings.ToLower(text))
	if len(words) == 0 || len(words) > 2 || words[0] != "exponential" && words[0] != "linear" {
		return form, 0, false
	}
	if words[0] == "linear" {
		form = trendfit.Linear
	}
	if len(words) == 1 {
		return form, all, true
	}
	n, err := strconv.Atoi(words[1])
	return form, n, err == nil
}

func (r reading) namedFit(rt *rate, e compute.Entry) {
	s, label := rt.series, rt.field.Label
	all := len(s.inUse())
	form, n, ok := parseFit(e.Text(), all)
	switch {
	case !ok:
		r.in.Refuse(e.Faultf("%s: %q is neither a rate nor a fit; type a percentage, or exponential or linear with "+
			"an optional count of latest points", label, e.Text()))
	case s.points == nil:
		r.in.Refuse(e.Faultf("%s names a fit, but there is no %s%s to fit; add the data, or type a rate",
			label, s.noun, r.of()))
	case n > all:
		r.in.Refuse(e.Faultf("%s asks for %d points, but %s%s has %d in use; ask for fewer",
			label, n, s.noun, r.of(), all))
	case n < leastPoints:
		r.in.Refuse(e.Faultf("%s rests on %s, and a fit needs %d; use more, or type a rate",
			label, compute.Counted(n, "point", "points"), leastPoints))
	default:
		s.named = append(s.named, n)
		rt.setFit(s.fit(form, n))
		if math.IsNaN(rt.annual) || rt.annual <= -1 {
			r.in.Refuse(e.Faultf("%s: the line falls to 0, so it gives no rate; choose exponential, or type a rate",
				label))
		}
	}
}

func (rt *rate) setFit(f fit) {
	rt.fit, rt.annual = &f, f.Annual()
	rt.basis = fmt.Sprintf("The %s fit to %s, %d points", f.curve(), f.series.noun, f.Points)
	rt.shown = compute.Num(rt.annual).Is(fmt.Sprintf(`fits[series = %q, curve = %q, points = %d].annual_change`,
		f.series.id, f.curve(), f.Points))
}

// usual gives the rate of a series for which none is selected: the exponential fit to all its points, or 0.
func (r reading) usual(f *compute.Field, s *series) *rate {
	rt := &rate{field: f, series: s, shown: compute.Num(0), basis: "None: no selection and no data"}
	switch n := len(s.inUse()); {
	case s.points == nil:
		rt.none = true
	case n < leastPoints:
		r.in.Refuse(s.table.Faultf("%s%s has %s in use, and a fit needs %d; add points, or type a rate as %s",
			s.noun, r.of(), compute.Counted(n, "point", "points"), leastPoints, f.Label))
	default:
		rt.setFit(s.fit(trendfit.Exponential, n))
	}
	return rt
}

func (r reading) orUsual(rt *rate, f *compute.Field, s *series) *rate {
	if rt != nil {
		return rt
	}
	return r.usual(f, s)
}

func (r reading) compound(f *compute.Field, frequency, severity *rate) *rate {
	annual := (1+frequency.annual)*(1+severity.annual) - 1
	return &rate{
		field:  f,
		series: &r.seg.purePremium,
		annual: annual,
		shown: compute.Num(annual).
			Is("(1 + " + rowOf(frequency.field) + ") * (1 + " + rowOf(severity.field) + ") - 1"),
		basis: "Frequency and severity, compounded",
	}
}

// continued carries a past rate into the future.
func continued(f *compute.Field, past *rate) *rate {
	return &rate{
		field:  f,
		series: past.series,
		annual: past.annual,
		shown:  compute.Num(past.annual).Is(rowOf(past.field)),
		basis:  "As for the past",
		none:   past.none,
	}
}

func (r reading) selectLossTrends() {
	seg := r.seg
	f := r.selected(piece.FrequencyTrend, &seg.frequency)
	s := r.selected(piece.SeverityTrend, &seg.severity)
	past := r.selected(piece.LossTrend, &seg.purePremium)
	futureF := r.selected(piece.ProjectedFrequencyTrend, &seg.frequency)
	futureS := r.selected(piece.ProjectedSeverityTrend, &seg.severity)
	projected := r.selected(piece.ProjectedLossTrend, &seg.purePremium)

	hasParts := f != nil || s != nil
	hasFutureParts := futureF != nil || futureS != nil
	if past != nil && hasParts {
		r.in.Warn("The loss trend%s is selected as a whole, which beats the frequency and severity trends.", r.of())
	}
	if projected != nil && hasFutureParts {
		r.in.Warn("The projected loss trend%s is selected as a whole, which beats its parts.", r.of())
	}
	fromParts := past == nil && (hasParts || seg.purePremium.points == nil && seg.lossRows != nil)
	fromFutureParts := projected == nil && hasFutureParts
	if fromParts || fromFutureParts && futureF == nil {
		f = r.use(r.orUsual(f, piece.FrequencyTrend, &seg.frequency))
	}
	if fromParts || fromFutureParts && futureS == nil {
		s = r.use(r.orUsual(s, piece.SeverityTrend, &seg.severity))
	}
	if fromParts {
		past = r.compound(piece.LossTrend, f, s)
	}
	seg.loss.past = r.use(r.orUsual(past, piece.LossTrend, &seg.purePremium))

	if fromFutureParts {
		if futureF == nil {
			futureF = continued(piece.ProjectedFrequencyTrend, f)
		}
		if futureS == nil {
			futureS = continued(piece.ProjectedSeverityTrend, s)
		}
		projected = r.compound(piece.ProjectedLossTrend, r.use(futureF), r.use(futureS))
	}
	if projected == nil {
		projected = continued(piece.ProjectedLossTrend, seg.loss.past)
	}
	seg.loss.projected = r.use(projected)
}

func (r reading) selectPremiumTrends() {
	s := &r.seg.averagePremium
	past := r.use(r.orUsual(r.selected(piece.PremiumTrend, s), piece.PremiumTrend, s))
	projected := r.selected(piece.ProjectedPremiumTrend, s)
	if projected == nil && !past.toLatest {
		projected = continued(piece.ProjectedPremiumTrend, past)
	}
	r.seg.premium.past = past
	r.seg.premium.projected = r.use(r.orUsual(projected, piece.ProjectedPremiumTrend, s))
}
