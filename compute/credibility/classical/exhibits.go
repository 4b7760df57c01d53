package classical

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

func (s *study) calculate(run *compute.Run) error {
	a := run.Analysis()
	segments := s.indications(a)
	s.experienceYears(a)
	s.complements(a)
	s.smoothingWeights(a)
	s.pastReviews(a)
	s.summarize(a)
	a.Opening = s.opening(segments)
	s.warn(a)
	s.chartLevels(a, segments)
	s.chartRule(a, segments)
	return nil
}

// totaled reports whether every segment has an exposure to weigh it in a total.
func (s *study) totaled() bool {
	return !slices.ContainsFunc(s.segments, func(g *segment) bool { return !g.exposure.Given })
}

func (s *study) summarize(a *compute.Analysis) {
	standard := "(normsinv((1 + param.probability) / 2) / tolerance) ^ 2 * (1 + severity_cv ^ 2)"
	if s.typedStandard {
		standard = "full_credibility_standard"
	}
	const odds = "2 * normsdist(tolerance * sqrt(full_standard / (1 + severity_cv ^ 2))) - 1"
	a.Summarize(
		exhibit.Item("full_standard", "Claims for full credibility", compute.Amount.Digits(0),
			compute.Num(s.standard).Is(standard)).Lead(),
		exhibit.Item("probability", "Probability that this standard gives", compute.Percent,
			compute.Num(s.odds).Is(odds)).Lead(),
	)
	change := "segments.change"
	if s.totaled() {
		change = "segments[segment = Total].change"
	}
	if s.totaled() || len(s.segments) == 1 {
		a.Summarize(exhibit.DerivedItem("change", "Indicated change", compute.Percent, change).Lead())
	}
}

func (s *study) opening(t *compute.Table) string {
	percent := compute.Percent.Prose
	text := fmt.Sprintf(
		"This blends the experience with a complement, at a standard of %s claims for full credibility. ",
		compute.Amount.Digits(0).Prose(s.standard))
	if len(s.segments) == 1 {
		g := s.segments[0]
		text += fmt.Sprintf("The experience of %s gets %s of the weight and the complement of %s the rest, "+
			"for an indicated change of %s.",
			s.level.Prose(g.meanExperience()), percent(g.credibility()),
			s.level.Prose(g.complement()), percent(g.change()))
	} else {
		lowest, highest := display.Extremes(t.Body(), "change")
		text += fmt.Sprintf("The indicated changes of the %s run from %s to %s",
			compute.Counted(len(s.segments), "segment", "segments"), percent(lowest), percent(highest))
		if overall := t.At(len(s.segments), "change"); overall.IsNumber() {
			text += ", and come to " + percent(overall.Float()) + " in all"
		}
		text += "."
	}
	return text + " Where credibility is low, the choice of complement decides the answer."
}

var segmentColumn = exhibit.Text("segment", "Segment", func(g *segment) string { return g.name }).Key()

func (s *study) indications(a *compute.Analysis) *compute.Table {
	with := func(basis string) exhibit.Column[*segment] {
		return exhibit.Derived[*segment]("with_"+basis, "Indicated with "+basis, s.level,
			"credibility * experience + complement_weight * complements."+basis+"_complement").Unprinted()
	}
	mean := func(id string) compute.Value { return compute.Derived().Is("sum(exposure * " + id + ") / exposure") }
	exposure := exhibit.Amount("exposure", "Exposure", func(g *segment) compute.Entry { return g.exposure })
	if s.totaled() {
		exposure = exposure.Summed()
	}
	credibility := exhibit.Percent("credibility", "Credibility", (*segment).credibilityCell)
	if slices.ContainsFunc(s.segments, func(g *segment) bool { return !g.selected.Given }) {
		credibility = credibility.Is("min(1, (claims / full_standard) ^ exponent)")
	} else {
		credibility = credibility.Noted("Selected.")
	}
	var allIndicated, allCurrent float64
	for _, g := range s.segments {
		allIndicated += g.exposure.Number * g.indicated()
		allCurrent += g.exposure.Number * g.current.Number
	}
	t := exhibit.Rows(a, "segments", "Indicated change by segment", s.segments,
		segmentColumn,
		exposure,
		exhibit.Typed("experience", "Experience", s.level, (*segment).experienceCell).
			Noted("As entered, or else the weighted mean of the experience years.").InTotal(mean("experience")),
		exhibit.Amount("claims", "Claims", (*segment).claimsCell),
		exhibit.Factor("exponent", "Exponent", func(g *segment) compute.Entry { return g.exponent }).Unprinted(),
		credibility,
		exhibit.Derived[*segment]("complement_weight", "Weight on complement", compute.Percent, "1 - credibility"),
		exhibit.Text("basis", "Basis", func(g *segment) compute.Entry { return g.basis }),
		exhibit.Typed("complement", "Complement", s.level, (*segment).complementCell).
			Noted("From the table of complements, on the basis shown.").InTotal(mean("complement")),
		exhibit.Typed("indicated", "Indicated", s.level, (*segment).indicated).
			Is("credibility * experience + complement_weight * complement").InTotal(mean("indicated")),
		exhibit.Typed("current", "Current", s.level, func(g *segment) compute.Entry { return g.current }).
			InTotal(mean("current")),
		exhibit.Percent("change", "Change", (*segment).change).
			Is("indicated / current - 1").Strong().Retaken().InTotal(compute.Num(allIndicated/allCurrent-1)),
		exhibit.Derived[*segment]("previous_filed", "Last filed rate", s.level, "complements.previous_filed").
			Unprinted(),
		with("current"),
		with("filed"),
		with("market"),
	)
	if s.totaled() {
		t.RankBy = "exposure"
		t.AddTotal()
		t.Note("The totals are weighted by exposure.")
	}
	return t.Table
}

func (g *segment) experienceCell() compute.Value {
	if g.experience.Given {
		return g.experience.Value()
	}
	return compute.Num(g.meanExperience()).Is("sum(experience_years, share * experience)")
}

func (g *segment) claimsCell() compute.Value {
	if g.claims.Given {
		return g.claims.Value()
	}
	return compute.Num(g.totalClaims()).Is("sum(experience_years.claims)")
}

func (g *segment) credibilityCell() compute.Value {
	if g.selected.Given {
		return g.selected.Value().Fixed().Marked(compute.Selected)
	}
	return compute.Num(g.credibility())
}

func (g *segment) complementCell() compute.Value {
	return compute.Num(g.complement()).Is("complements." + g.basis.Word + "_complement")
}

func (s *study) experienceYears(a *compute.Analysis) {
	type row struct {
		experienceYear
		segment string
	}
	t := exhibit.Rows(a, "experience_years", "Experience by year", nil,
		exhibit.Text("segment", "Segment", func(r row) string { return r.segment }).Group(),
		exhibit.Year("year", "Year", func(r row) compute.Entry { return r.year }).Key(),
		exhibit.Typed("experience", "Experience", s.level, func(r row) compute.Entry { return r.experience }),
		exhibit.Number("weight", "Weight as entered", row.weightOrOne).Unprinted(),
		exhibit.Derived[row]("share", "Weight", compute.Percent, "weight / sum(weight)").
			Worded("the weight as entered, scaled to add to 100%"),
		exhibit.Amount("claims", "Claims", func(r row) compute.Entry { return r.claims }),
	)
	for _, g := range s.segments {
		for _, y := range g.years {
			t.Add(row{experienceYear: y, segment: g.name})
		}
	}
}

func (s *study) complements(a *compute.Analysis) {
	derived := exhibit.Derived[*segment]
	with := func(basis string) exhibit.Column[*segment] {
		return derived("with_"+basis, "Indicated with "+basis, s.level, "segments.with_"+basis).
			Worded("the indication, were this the complement")
	}
	t := exhibit.Rows(a, "complements", "Complements", s.segments,
		segmentColumn,
		exhibit.Percent("trend", "Trend", func(g *segment) compute.Entry { return g.trend }),
		exhibit.Number("trend_period", "Trend period", func(g *segment) compute.Entry { return g.period }),
		exhibit.Percent("other_change", "Other change", func(g *segment) compute.Entry { return g.other }),
		derived("factor", "Factor to the new level", compute.Factor, "(1 + trend) ^ trend_period * (1 + other_change)"),
		exhibit.Typed("current", "Current rate", s.level, func(g *segment) compute.Entry { return g.current }),
		derived("current_complement", "Current complement", s.level, "current * factor"),
		with("current"),
		exhibit.Percent("filed_change", "Filed change", func(g *segment) compute.Entry { return g.filed }),
		exhibit.Percent("approved_change", "Approved change", func(g *segment) compute.Entry { return g.approved }),
		derived("previous_filed", "Last filed rate", s.level, "current * (1 + filed_change) / (1 + approved_change)"),
		derived("filed_complement", "Filed complement", s.level, "previous_filed * factor"),
		with("filed"),
		exhibit.Typed("competitor", "Competitor", s.level, func(g *segment) compute.Entry { return g.competitor }),
		exhibit.Percent("competitor_change", "Competitor change",
			func(g *segment) compute.Entry { return g.competitorChange }),
		exhibit.Factor("underwriting_factor", "Underwriting factor",
			func(g *segment) compute.Entry { return g.underwriting }),
		derived("market_complement", "Market complement", s.level,
			"competitor * (1 + competitor_change) / underwriting_factor"),
		with("market"),
	)
	if len(s.segments) <= display.MostSeries {
		t.Layout = compute.Statement
	}
}

func (s *study) smoothingWeights(a *compute.Analysis) {
	type row = exhibit.Pair // the segment, and the years before the latest
	weight := func(r row) compute.Value {
		if r.J == 0 {
			return compute.Derived().Is("segments.credibility")
		}
		return compute.Derived()
	}
	exhibit.Rows(a, "smoothing", "The weight of past years if the review is repeated yearly",
		exhibit.Pairs(len(s.segments), s.smoothing),
		exhibit.Text("segment", "Segment", func(r row) string { return s.segments[r.I].name }).Group(),
		exhibit.Count("years_back", "Years back", func(r row) int { return r.J + 1 }).Key(),
		exhibit.Percent("weight", "Weight", weight).Is("prev(weight) * segments.complement_weight").
			Worded("the credibility for the latest year, and then the weight above × (1 − credibility)"),
		exhibit.Derived[row]("cumulative", "Cumulative", compute.Percent,
			"1 - segments.complement_weight ^ years_back"),
		exhibit.Derived[row]("normalized", "Normalized", compute.Percent, "weight / last(cumulative)"),
	)
}

func (s *study) pastReviews(a *compute.Analysis) {
	var reviews []Review
	for _, r := range s.history {
		reviews = append(reviews, Review{
			Year:        r.year.Number,
			Experience:  r.experience.Number,
			Credibility: numeric.FirstKnown(r.credibility.Number, s.segments[0].credibility()),
		})
	}
	reviews = Reviews(reviews, s.start.Number, s.trend.Number)
	complement := exhibit.Typed("complement", "Complement", s.level, func(i int) compute.Value {
		if i == 0 {
			return s.start.Value().Fixed()
		}
		return compute.Num(reviews[i].Complement)
	}).Worded("the rate above, trended to this year; at first, the starting rate")
	if s.history != nil { // else the formula's parameter may not have been read
		complement = complement.Is("prev(rate) * (1 + trend) ^ (year - prev(year))")
	}
	t := exhibit.Rows(a, "history", "Successive reviews", exhibit.Indexes(len(reviews)),
		exhibit.Year("year", "Year", func(i int) compute.Entry { return s.history[i].year }).Key(),
		exhibit.Typed("experience", "Experience", s.level, func(i int) compute.Entry {
			return s.history[i].experience
		}),
		exhibit.Percent("credibility", "Credibility", func(i int) compute.Value {
			return field.Or(s.history[i].credibility, reviews[i].Credibility)
		}),
		complement,
		exhibit.Typed("rate", "Rate", s.level, func(i int) float64 { return reviews[i].Rate }).
			Is("credibility * experience + (1 - credibility) * complement"),
		exhibit.Percent("final_weight", "Weight in the last rate", func(i int) float64 {
			return reviews[i].FinalWeight
		}).
			Is("credibility * product(history[year > year], 1 - credibility)").
			Worded("the year's credibility × (1 − credibility) of each later year"),
	)
	if s.history != nil {
		s.chartReviews(a, t.Table)
	}
}

func (s *study) warn(a *compute.Analysis) {
	var underApproved, market, apart []string
	for _, g := range s.segments {
		if g.basis.Word == "current" && g.filed.Number > g.approved.Number {
			underApproved = append(underApproved, g.name)
		}
		if g.basis.Word == "market" && !g.selected.Given {
			market = append(market, g.name)
		}
		if ratio := g.meanExperience() / g.current.Number; ratio > 0 && math.Abs(math.Log(ratio)) > math.Log(20) {
			apart = append(apart, g.name)
		}
	}
	exhibit.WarnOf(a, underApproved, "For %s, less was approved than filed, so the current rate understates the "+
		"older years. Consider the complement filed.")
	exhibit.WarnOf(a, market, "For %s, the market's price is weighted by the claim count. "+
		"The paper gives no formula for that weight, so it is a judgment.")
	exhibit.WarnOf(a, apart, "For %s, the experience and the current rate differ more than twentyfold. "+
		"Check that they are on one basis.")
}
