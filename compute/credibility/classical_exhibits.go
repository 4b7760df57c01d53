package credibility

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

var segmentColumn = compute.Column{ID: "segment", Label: "Segment", Key: true}

func (s *classicalStudy) exhibit(a *compute.Analysis) {
	segments := s.indications(a)
	s.experienceYears(a)
	s.complements(a)
	s.smoothingWeights(a)
	s.pastReviews(a)

	standard := "(normsinv((1 + param.probability) / 2) / tolerance) ^ 2 * (1 + severity_cv ^ 2)"
	if s.typedStandard {
		standard = "full_credibility_standard"
	}
	a.Summarize([]compute.Item{
		{ID: "full_standard", Label: "Claims for full credibility", Type: compute.Amount.Digits(0), Value: compute.Num(s.standard), Formula: standard, Headline: true},
		{ID: "probability", Label: "Probability that this standard gives", Type: compute.Percent, Value: compute.Num(s.odds), Headline: true,
			Formula: "2 * normsdist(tolerance * sqrt(full_standard / (1 + severity_cv ^ 2))) - 1"},
	}...)
	if len(segments.Rows) > len(s.segments) {
		a.Summarize(compute.Item{ID: "change", Label: "Indicated change", Type: compute.Percent, Value: compute.Derived(), Formula: "segments[segment = Total].change", Headline: true})
	} else if len(s.segments) == 1 {
		a.Summarize(compute.Item{ID: "change", Label: "Indicated change", Type: compute.Percent, Value: compute.Derived(), Formula: "segments.change", Headline: true})
	}
	a.Opening = s.opening(segments)
	s.warn(a)
	s.charts(a, segments)
}

func (s *classicalStudy) opening(t *compute.Table) string {
	text := fmt.Sprintf("This blends the experience with a complement, at a standard of %s claims for full credibility. ", compute.Amount.Digits(0).Prose(s.standard))
	if change := t.At(len(s.segments), "change").Float(); len(s.segments) == 1 {
		text += fmt.Sprintf("The experience of %s gets %s of the weight and the complement of %s the rest, for an indicated change of %s.", s.level.Prose(t.At(0, "experience").Float()),
			compute.Percent.Prose(t.At(0, "credibility").Float()), s.level.Prose(t.At(0, "complement").Float()), compute.Percent.Prose(t.At(0, "change").Float()))
	} else {
		sorted := stretch(t.Body(), "change", 2).Rows
		text += fmt.Sprintf("The indicated changes of the %s run from %s to %s", compute.Counted(len(s.segments), "segment", "segments"),
			compute.Percent.Prose(t.At(sorted[0], "change").Float()), compute.Percent.Prose(t.At(sorted[1], "change").Float()))
		if !math.IsNaN(change) {
			text += ", and come to " + compute.Percent.Prose(change) + " in all"
		}
		text += "."
	}
	return text + " Where credibility is low, the choice of complement decides the answer."
}

func (s *classicalStudy) indications(a *compute.Analysis) *compute.Table {
	with := func(id, label string) compute.Column {
		return compute.Column{ID: "with_" + id, Label: label, Type: s.level, Hidden: true, Formula: "credibility * experience + complement_weight * complements." + id + "_complement"}
	}
	t := a.Table("segments", "Indicated change by segment", []compute.Column{
		segmentColumn,
		{ID: "exposure", Label: "Exposure", Type: compute.Amount},
		{ID: "experience", Label: "Experience", Type: s.level, Note: "As entered, or else the weighted mean of the experience years."},
		{ID: "claims", Label: "Claims", Type: compute.Amount},
		{ID: "exponent", Label: "Exponent", Type: compute.Factor, Hidden: true},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: "min(1, (claims / full_standard) ^ exponent)"},
		{ID: "complement_weight", Label: "Weight on complement", Type: compute.Percent, Formula: "1 - credibility"},
		{ID: "basis", Label: "Basis"},
		{ID: "complement", Label: "Complement", Type: s.level, Note: "From the table of complements, on the basis shown."},
		{ID: "indicated", Label: "Indicated", Type: s.level, Formula: "credibility * experience + complement_weight * complement"},
		{ID: "current", Label: "Current", Type: s.level},
		{ID: "change", Label: "Change", Type: compute.Percent, Formula: "indicated / current - 1", Total: compute.Again},
		{ID: "previous_filed", Label: "Last filed rate", Type: s.level, Hidden: true, Formula: "complements.previous_filed"},
		with("current", "Indicated with current"), with("filed", "Indicated with filed"), with("market", "Indicated with market"),
	}...)
	derived := compute.Derived()
	var allIndicated, allCurrent float64
	for _, g := range s.segments {
		z := g.credibility(s.standard)
		indicated := z*g.meanExperience() + (1-z)*g.complement()
		allIndicated, allCurrent = allIndicated+g.exposure.Number*indicated, allCurrent+g.exposure.Number*g.current.Number
		experience, claims, credibility := g.experience.Value(), g.claims.Value(), compute.Num(z)
		if !g.experience.Given {
			experience = compute.Num(g.meanExperience()).Is("sum(experience_years, share * experience)")
		}
		if !g.claims.Given {
			claims = compute.Num(g.totalClaims()).Is("sum(experience_years.claims)")
		}
		if g.selected.Given {
			credibility = g.selected.Value().Fixed().Marked(compute.Selected)
		}
		t.Add(compute.Str(g.name), g.exposure.Value(), experience, claims, g.exponent.Value(), credibility, derived, g.basis.Value(),
			compute.Num(g.complement()).Is("complements."+g.basis.Word+"_complement"), compute.Num(indicated), g.current.Value(),
			compute.Num(indicated/g.current.Number-1).Marked(compute.Strong), derived, derived, derived, derived)
	}
	if !slices.ContainsFunc(s.segments, func(g *segment) bool { return !g.selected.Given }) {
		t.Columns[t.Col("credibility")].Formula, t.Columns[t.Col("credibility")].Note = "", "Selected."
	}
	if slices.ContainsFunc(s.segments, func(g *segment) bool { return !g.exposure.Given }) {
		return t
	}
	t.RankBy, t.Columns[t.Col("exposure")].Total = "exposure", compute.Sum
	t.AddTotal()
	for _, id := range []string{"experience", "current", "complement", "indicated"} {
		t.Rows[len(s.segments)][t.Col(id)] = derived.Is("sum(exposure * " + id + ") / exposure")
	}
	t.Rows[len(s.segments)][t.Col("change")] = compute.Num(allIndicated/allCurrent - 1)
	t.Note("The totals are weighted by exposure.")
	return t
}

func (s *classicalStudy) experienceYears(a *compute.Analysis) {
	t := a.Table("experience_years", "Experience by year", []compute.Column{
		{ID: "segment", Label: "Segment", Group: true},
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "experience", Label: "Experience", Type: s.level},
		{ID: "weight", Label: "Weight as entered", Type: compute.Number, Hidden: true},
		{ID: "share", Label: "Weight", Type: compute.Percent, Formula: "weight / sum(weight)", InWords: "the weight as entered, scaled to add to 100%"},
		{ID: "claims", Label: "Claims", Type: compute.Amount},
	}...)
	for _, g := range s.segments {
		for _, y := range g.years {
			t.Add(compute.Str(g.name), y.year.Value(), y.experience.Value(), compute.Num(numberOr(y.weight, 1)).From(y.weight.Cell), compute.Derived(), y.claims.Value())
		}
	}
}

func (s *classicalStudy) complements(a *compute.Analysis) {
	indicated := func(id string) compute.Column {
		return compute.Column{ID: "with_" + id, Label: "Indicated with " + id, Type: s.level, Formula: "segments.with_" + id, InWords: "the indication, were this the complement"}
	}
	t := a.Table("complements", "Complements", []compute.Column{
		segmentColumn,
		{ID: "trend", Label: "Trend", Type: compute.Percent},
		{ID: "trend_period", Label: "Trend period", Type: compute.Number},
		{ID: "other_change", Label: "Other change", Type: compute.Percent},
		{ID: "factor", Label: "Factor to the new level", Type: compute.Factor, Formula: "(1 + trend) ^ trend_period * (1 + other_change)"},
		{ID: "current", Label: "Current rate", Type: s.level},
		{ID: "current_complement", Label: "Current complement", Type: s.level, Formula: "current * factor"}, indicated("current"),
		{ID: "filed_change", Label: "Filed change", Type: compute.Percent},
		{ID: "approved_change", Label: "Approved change", Type: compute.Percent},
		{ID: "previous_filed", Label: "Last filed rate", Type: s.level, Formula: "current * (1 + filed_change) / (1 + approved_change)"},
		{ID: "filed_complement", Label: "Filed complement", Type: s.level, Formula: "previous_filed * factor"}, indicated("filed"),
		{ID: "competitor", Label: "Competitor", Type: s.level},
		{ID: "competitor_change", Label: "Competitor change", Type: compute.Percent},
		{ID: "underwriting_factor", Label: "Underwriting factor", Type: compute.Factor},
		{ID: "market_complement", Label: "Market complement", Type: s.level, Formula: "competitor * (1 + competitor_change) / underwriting_factor"}, indicated("market"),
	}...)
	if len(s.segments) <= chartedSeries {
		t.Layout = compute.Statement
	}
	derived := compute.Derived()
	for _, g := range s.segments {
		t.Add(compute.Str(g.name), g.trend.Value(), g.period.Value(), g.other.Value(), derived, g.current.Value(), derived, derived,
			g.filed.Value(), g.approved.Value(), derived, derived, derived, g.competitor.Value(), g.competitorChange.Value(), g.underwriting.Value(), derived, derived)
	}
}

func (s *classicalStudy) smoothingWeights(a *compute.Analysis) {
	t := a.Table("smoothing", "The weight of past years if the review is repeated yearly", []compute.Column{
		{ID: "segment", Label: "Segment", Group: true},
		{ID: "years_back", Label: "Years back", Type: compute.Count, Key: true},
		{ID: "weight", Label: "Weight", Type: compute.Percent, Formula: "prev(weight) * segments.complement_weight",
			InWords: "the credibility for the latest year, and then the weight above × (1 − credibility)"},
		{ID: "cumulative", Label: "Cumulative", Type: compute.Percent, Formula: "1 - segments.complement_weight ^ years_back"},
		{ID: "normalized", Label: "Normalized", Type: compute.Percent, Formula: "weight / last(cumulative)"},
	}...)
	for _, g := range s.segments {
		weight := compute.Derived().Is("segments.credibility")
		for back := range s.smoothing {
			t.Add(compute.Str(g.name), compute.Int(back+1), weight, compute.Derived(), compute.Derived())
			weight = compute.Derived()
		}
	}
}

func (s *classicalStudy) pastReviews(a *compute.Analysis) {
	t := a.Table("history", "Successive reviews", []compute.Column{
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "experience", Label: "Experience", Type: s.level},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent},
		{ID: "complement", Label: "Complement", Type: s.level, InWords: "the rate above, trended to this year; at first, the starting rate"},
		{ID: "rate", Label: "Rate", Type: s.level, Formula: "credibility * experience + (1 - credibility) * complement"},
		{ID: "final_weight", Label: "Weight in the last rate", Type: compute.Percent, Formula: "credibility * product(history[year > year], 1 - credibility)",
			InWords: "the year's credibility × (1 − credibility) of each later year"},
	}...)
	if s.history == nil {
		return
	}
	t.Columns[t.Col("complement")].Formula = "prev(rate) * (1 + trend) ^ (year - prev(year))"
	var reviews []Review
	for _, r := range s.history {
		reviews = append(reviews, Review{Year: r.year.Number, Experience: r.experience.Number, Credibility: numberOr(r.credibility, s.segments[0].credibility(s.standard))})
	}
	start := s.start.Or(s.history[0].experience)
	for i, r := range Reviews(reviews, start.Number, s.trend.Number) {
		typed, complement := s.history[i], compute.Num(r.Complement)
		if i == 0 {
			complement = start.Value().Fixed()
		}
		t.Add(typed.year.Value(), typed.experience.Value(), compute.Num(r.Credibility).From(typed.credibility.Cell), complement, compute.Num(r.Rate), compute.Num(r.FinalWeight))
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Experience and rate by year", After: t,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Level", Type: s.level},
		Series: []compute.Series{t.Body().Series("Rate", "year", "rate"), stroked(t.Body().Series("Experience", "year", "experience"), compute.Points)}})
}

func (s *classicalStudy) warn(a *compute.Analysis) {
	for _, w := range []struct {
		text    string
		applies func(*segment) bool
	}{
		{"For %s, less was approved than filed, so the current rate understates the older years. Consider the complement filed.",
			func(g *segment) bool { return g.basis.Word == "current" && g.filed.Number > g.approved.Number }},
		{"For %s, the market's price is weighted by the claim count. The paper gives no formula for that weight, so it is a judgment.",
			func(g *segment) bool { return g.basis.Word == "market" && !g.selected.Given }},
		{"For %s, the experience and the current rate differ more than twentyfold. Check that they are on one basis.",
			func(g *segment) bool {
				return g.meanExperience() > 0 && math.Abs(math.Log(g.meanExperience()/g.current.Number)) > math.Log(20)
			}},
	} {
		var names []string
		for _, g := range s.segments {
			if w.applies(g) {
				names = append(names, g.name)
			}
		}
		if names != nil {
			a.Warn(w.text, compute.Some(names))
		}
	}
}

func (s *classicalStudy) charts(a *compute.Analysis, t *compute.Table) {
	shown := t.Body()
	shown.Rows = shown.Rows[:min(len(shown.Rows), 12)]
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Experience, indication and complement", After: t, Note: shownOf(len(shown.Rows), len(s.segments), "segments"),
		X: compute.Axis{Title: "Segment"}, Y: compute.Axis{Title: "Level", Type: s.level},
		Series: []compute.Series{shown.Series("Experience", "segment", "experience"), shown.Series("Indicated", "segment", "indicated"), shown.Series("Complement", "segment", "complement")}})

	counted := t.Body()
	counted.Rows = slices.DeleteFunc(counted.Rows, func(row int) bool { return t.At(row, "claims").IsNull() })
	if counted = stretch(counted, "claims", chartedPoints); len(counted.Rows) == 0 {
		return
	}
	rule := compute.Series{Name: "Partial credibility rule", Stroke: compute.Solid}
	for i := range 42 {
		claims := s.standard * square(float64(i)/40)
		if i > 40 {
			claims = max(1.2*s.standard, t.At(counted.Rows[len(counted.Rows)-1], "claims").Float())
		}
		rule.X, rule.Y = append(rule.X, compute.Num(claims)), append(rule.Y, compute.Num(PartialCredibility(claims, s.standard, s.segments[0].exponent.Number)))
	}
	marks := counted.Series("Segments", "claims", "credibility")
	for i := 0; i < len(counted.Rows) && len(counted.Rows) <= 12; i++ {
		marks.Labels = append(marks.Labels, s.segments[counted.Rows[i]].name)
	}
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Credibility by number of claims", After: t,
		X: compute.Axis{Title: "Claims", Type: compute.Amount}, Y: credibilityAxis, Series: []compute.Series{marks, rule}})
}
