package credibility

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

var (
	classColumn = compute.Column{ID: "class", Label: "Class", Key: true}
	partColumn  = compute.Column{ID: "part", Label: "Part", Group: true}
	stateColumn = compute.Column{ID: "state", Label: "State", Key: true}
)

// harwayneTables are the exhibits, which are filled part by part.
type harwayneTables struct{ classes, premiums, experience, standards, states, detail *compute.Table }

func newHarwayneTables(a *compute.Analysis) harwayneTables {
	var t harwayneTables
	t.classes = a.Table("classes", "Formula pure premium by class", []compute.Column{
		classColumn,
		{ID: "exposure", Label: "Home exposure", Type: compute.Amount, Total: compute.Sum, Formula: "greatest(experience.exposure)", InWords: "the largest among the class's parts"},
		{ID: "underlying", Label: "Underlying pure premium", Type: compute.Number, Formula: "sum(pure_premiums.underlying)", InWords: "the sum of the class's parts"},
		{ID: "formula", Label: "Formula pure premium", Type: compute.Number, Formula: "sum(pure_premiums.formula)", InWords: "the sum of the class's parts"},
		{ID: "change", Label: "Change", Type: compute.Percent, Total: compute.Again, Formula: "formula / underlying - 1"},
	}...)
	t.premiums = a.Table("pure_premiums", "The three weights", []compute.Column{
		classColumn, partColumn,
		{ID: "expected_loss", Label: "Expected losses", Type: compute.Amount, Formula: "experience.exposure * underlying"},
		{ID: "national_claims", Label: "National claims", Type: compute.Amount, Formula: "experience.national_claims"},
		{ID: "state_credibility", Label: "State weight", Type: compute.Percent, Formula: "min(1, (expected_loss / standards.state_standard) ^ exponent)"},
		{ID: "national_uncapped", Label: "National, uncapped", Type: compute.Percent, Formula: "min(1, (national_claims / standards.national_standard) ^ exponent)"},
		{ID: "national_credibility", Label: "National weight", Type: compute.Percent, Formula: "min(national_uncapped, national_cap * (1 - state_credibility))"},
		{ID: "underlying_credibility", Label: "Underlying weight", Type: compute.Percent, Formula: "1 - state_credibility - national_credibility"},
		{ID: "indicated", Label: "Indicated", Type: compute.Number, Formula: "experience.losses / experience.exposure"},
		{ID: "national", Label: "National", Type: compute.Number, Formula: "experience.national_losses / experience.national_exposure"},
		{ID: "underlying", Label: "Underlying", Type: compute.Number},
		{ID: "formula", Label: "Formula", Type: compute.Number, Formula: "state_credibility * indicated + national_credibility * national + underlying_credibility * underlying"},
	}...)
	t.standards = a.Table("standards", "Standards for full credibility", []compute.Column{
		{ID: "part", Label: "Part", Key: true},
		{ID: "state_standard", Label: "State standard", Type: compute.Amount, Note: "In expected losses."},
		{ID: "national_standard", Label: "National standard", Type: compute.Amount, Note: "In claims."},
	}...)
	national := func(id, label, of string) compute.Column {
		return compute.Column{ID: "national_" + id, Label: label, Type: compute.Amount, Formula: "sum(state_classes." + of + ")", InWords: "the sum over the other states that are left in"}
	}
	t.experience = a.Table("experience", "Home and national experience", classColumn, partColumn,
		compute.Column{ID: "exposure", Label: "Home exposure", Type: compute.Amount}, compute.Column{ID: "losses", Label: "Home losses", Type: compute.Amount},
		national("exposure", "National exposure", "exposure"), national("losses", "National losses, restated", "restated_losses"), national("claims", "National claims", "claims"))
	t.states = a.Table("states", "Other states' cost levels", []compute.Column{
		partColumn, stateColumn,
		{ID: "classes", Label: "Classes in common", Type: compute.Count},
		{ID: "own_mix", Label: "Pure premium, own mix", Type: compute.Number, Note: "Over all of the state's classes."},
		{ID: "home_mix", Label: "Pure premium, home mix", Type: compute.Number, Formula: "sum(state_classes, home_exposure * pure_premium) / sum(state_classes.home_exposure)",
			InWords: "the state's pure premiums in the classes in common, weighted by home exposure"},
		{ID: "home_pure_premium", Label: "Home pure premium", Type: compute.Number, Formula: "sum(state_classes.home_losses) / sum(state_classes.home_exposure)",
			InWords: "the home state's, in the same classes"},
		{ID: "factor", Label: "Factor", Type: compute.Factor, Formula: "home_pure_premium / home_mix"},
	}...)
	t.detail = a.Table("state_classes", "Other states by class", []compute.Column{
		partColumn, stateColumn, classColumn,
		{ID: "exposure", Label: "Exposure", Type: compute.Amount},
		{ID: "losses", Label: "Losses", Type: compute.Amount},
		{ID: "claims", Label: "Claims", Type: compute.Amount},
		{ID: "pure_premium", Label: "Pure premium", Type: compute.Number, Formula: "losses / exposure"},
		{ID: "home_exposure", Label: "Home exposure", Type: compute.Amount},
		{ID: "home_losses", Label: "Home losses", Type: compute.Amount},
		{ID: "restated_losses", Label: "Restated losses", Type: compute.Amount, Formula: "losses * states.factor"},
	}...)
	t.classes.RankBy, t.premiums.RankBy, t.experience.RankBy = "exposure", "expected_loss", "exposure"
	return t
}

// pricedTotal is a class's parts together.
type pricedTotal struct{ exposure, underlying, formula float64 }

func (s *harwayneStudy) exhibit(a *compute.Analysis) {
	t := newHarwayneTables(a)
	totals := make([]pricedTotal, len(s.classes))
	s.compareStates(a, t)
	for _, p := range s.parts {
		s.price(t, p, totals)
	}
	var all pricedTotal
	for _, class := range s.order {
		c := totals[class]
		all = pricedTotal{all.exposure + c.exposure, all.underlying + c.exposure*c.underlying, all.formula + c.exposure*c.formula}
		t.classes.Add(compute.Str(s.classes[class]), compute.Num(c.exposure), compute.Num(c.underlying), compute.Num(c.formula).Marked(compute.Strong), compute.Num(c.formula/c.underlying-1))
	}
	t.classes.Add(compute.Total(), compute.Num(all.exposure), compute.Num(all.underlying/all.exposure).Is("sum(exposure * underlying) / exposure"),
		compute.Num(all.formula/all.exposure).Is("sum(exposure * formula) / exposure"), compute.Num(all.formula/all.underlying-1))
	t.classes.Note("The totals are weighted by home exposure.")
	a.Summarize([]compute.Item{
		{ID: "classes", Label: "Classes priced", Type: compute.Count, Value: compute.Int(len(s.order)), Headline: true},
		{ID: "other_states", Label: "Other states", Type: compute.Count, Value: compute.Int(len(s.states) - 1)},
		{ID: "change", Label: "Overall change in pure premium", Type: compute.Percent, Value: compute.Num(all.formula/all.underlying - 1), Formula: "classes[class = Total].change", Headline: true},
	}...)
	ends := stretch(t.classes.Body(), "change", 2).Rows
	a.Opening = fmt.Sprintf("This prices %s in %s from their own experience, that of %s restated to the same cost level, and the current rates. "+
		"The changes in pure premium run from %s to %s. They are not balanced to an overall rate level.",
		compute.Counted(len(s.order), "class", "classes"), s.states[s.home], compute.Counted(len(s.states)-1, "other state", "other states"),
		compute.Percent.Prose(t.classes.At(ends[0], "change").Float()), compute.Percent.Prose(t.classes.At(ends[len(ends)-1], "change").Float()))
	s.charts(a, t)
}

func (s *harwayneStudy) compareStates(a *compute.Analysis, t harwayneTables) {
	var leftOut, far []string
	for _, p := range s.parts {
		home := p.byState[s.home]
		for state, classes := range p.byState {
			if state == s.home || classes == nil {
				continue
			}
			level, part, name := CompareState(home, classes), compute.Str(p.name), compute.Str(s.states[state])
			t.states.Add(part, name, compute.Int(level.Classes), compute.Num(level.OwnMix), compute.Num(level.HomeMix).Fixed(), compute.Num(level.HomePurePremium).Fixed(), compute.Null())
			if math.IsNaN(level.Factor) {
				leftOut = append(leftOut, s.states[state]+p.suffix())
				continue
			}
			copy(t.states.Rows[len(t.states.Rows)-1][t.states.Col("home_mix"):], compute.Nums(level.HomeMix, level.HomePurePremium, level.Factor))
			if level.Factor < 0.5 || level.Factor > 2 {
				far = append(far, s.states[state]+p.suffix())
			}
			for class, c := range classes {
				if c.Exposure == 0 {
					continue
				}
				var homeExposure, homeLosses compute.Value
				if home[class].Exposure > 0 {
					homeExposure, homeLosses = compute.Num(home[class].Exposure), compute.Num(home[class].Losses)
				}
				t.detail.Add(part, name, compute.Str(s.classes[class]), compute.Num(c.Exposure), compute.Num(c.Losses), compute.Num(c.Claims), compute.Num(c.PurePremium()),
					homeExposure, homeLosses, compute.Num(c.Losses*level.Factor))
			}
		}
	}
	if leftOut != nil {
		a.Warn("These states are left out, having no class in common with the home state or no losses in those classes: %s.", compute.Some(leftOut))
	}
	if far != nil {
		a.Warn("The factor is outside 0.5 to 2 for %s. Check that the states are on one basis and have enough losses.", compute.Some(far))
	}
	if len(s.states) == 1 {
		a.Warn("The experience has no other state, so the blend is two-way.")
	}
}

func (s *harwayneStudy) price(t harwayneTables, p *harwaynePart, totals []pricedTotal) {
	if p.priced == nil {
		return
	}
	part, home := compute.Str(p.name), p.byState[s.home]
	national := National(home, slices.Delete(slices.Clone(p.byState), s.home, s.home+1))
	rule := Harwayne{StateStandard: p.state.Number, NationalStandard: p.national.Number, Exponent: s.exponent, NationalCap: s.cap}
	t.standards.Add(part, p.state.Value(), p.national.Value())
	for _, c := range p.priced {
		name, h, n, rate := compute.Str(s.classes[c.class]), home[c.class], national[c.class], c.underlying.Number
		w := rule.Blend(h, n, rate)
		formula := compute.Num(w.PurePremium).Marked(compute.Strong)
		switch rest := "underlying_credibility * underlying"; {
		case h.Exposure == 0 && n.Exposure == 0:
			formula = formula.Is(rest)
		case h.Exposure == 0:
			formula = formula.Is("national_credibility * national + " + rest)
		case n.Exposure == 0:
			formula = formula.Is("state_credibility * indicated + " + rest)
		}
		t.experience.Add(append([]compute.Value{name, part}, compute.Nums(h.Exposure, h.Losses, n.Exposure, n.Losses, n.Claims)...)...)
		t.premiums.Add(slices.Concat([]compute.Value{name, part},
			compute.Nums(h.Exposure*rate, n.Claims, w.State, w.NationalUncapped, w.National, w.Underlying, h.PurePremium(), n.PurePremium()),
			[]compute.Value{c.underlying.Value(), formula})...)
		total := totals[c.class]
		totals[c.class] = pricedTotal{max(total.exposure, h.Exposure), total.underlying + rate, total.formula + w.PurePremium}
	}
}

func (s *harwayneStudy) charts(a *compute.Analysis, t harwayneTables) {
	shown := stretch(t.classes.Body(), "underlying", chartedPoints)
	lo, hi := t.classes.At(shown.Rows[0], "underlying").Float(), t.classes.At(shown.Rows[len(shown.Rows)-1], "underlying").Float()
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Formula against underlying pure premium", After: t.classes, Note: shownOf(len(shown.Rows), len(s.order), "classes"),
		X: compute.Axis{Title: "Underlying", Type: compute.Number}, Y: compute.Axis{Title: "Formula", Type: compute.Number},
		Series: []compute.Series{shown.Series("Classes", "underlying", "formula"), straightLine("No change", lo, hi, 0, 1, compute.Dashed)}})
	for _, p := range s.parts[:min(len(s.parts), 3)] {
		if p.priced == nil {
			continue
		}
		rows := stretch(t.premiums.Body().Where("part", compute.Str(p.name)), "expected_loss", 20)
		a.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: "Weights by class" + p.suffix(), After: t.premiums, Note: shownOf(len(rows.Rows), len(p.priced), "classes"),
			X: compute.Axis{Title: "Class, by rising expected losses"}, Y: compute.Axis{Title: "Weight", Type: compute.Percent},
			Series: []compute.Series{rows.Series("State", "class", "state_credibility"), rows.Series("National", "class", "national_credibility"), rows.Series("Underlying", "class", "underlying_credibility")}})
	}
}
