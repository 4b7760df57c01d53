package harwayne

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// blend is one part of a class, priced.
type blend struct {
	pricedClass
	ThreeWay
	part           *part
	home, national Experience
}

// classTotal is a class's parts together.
type classTotal struct {
	name                          string
	exposure, underlying, formula float64
}

func (c classTotal) change() float64 { return c.formula/c.underlying - 1 }

func (s *study) calculate(run *compute.Run) error {
	a := run.Analysis()
	priced := slices.DeleteFunc(slices.Clone(s.parts), func(p *part) bool { return p.priced == nil })
	blends := s.price(priced)
	classes, change := s.classTotals(a, blends)
	weights := s.weights(a, blends)
	exhibit.Rows(a, "standards", "Standards for full credibility", priced,
		exhibit.Text("part", "Part", func(p *part) string { return p.name }).Key(),
		exhibit.Amount("state_standard", "State standard", func(p *part) compute.Entry { return p.state }).
			Noted("In expected losses."),
		exhibit.Amount("national_standard", "National standard", func(p *part) compute.Entry { return p.national }).
			Noted("In claims."),
	)
	s.experience(a, blends)
	s.otherStates(a)
	a.Summarize(
		exhibit.Item("classes", "Classes priced", compute.Count, len(s.order)).Lead(),
		exhibit.Item("other_states", "Other states", compute.Count, len(s.states)-1),
		exhibit.Item("change", "Overall change in pure premium", compute.Percent,
			compute.Num(change).Is("classes[class = Total].change")).Lead(),
	)
	lowest, highest := display.Extremes(classes.Body(), "change")
	a.Opening = fmt.Sprintf("This prices %s in %s from their own experience, that of %s restated to the same cost "+
		"level, and the current rates. The changes in pure premium run from %s to %s. "+
		"They are not balanced to an overall rate level.",
		compute.Counted(len(s.order), "class", "classes"), s.states[s.home],
		compute.Counted(len(s.states)-1, "other state", "other states"),
		compute.Percent.Prose(lowest), compute.Percent.Prose(highest))
	s.charts(a, classes, weights)
	return nil
}

func (s *study) price(parts []*part) (blends []blend) {
	for _, p := range parts {
		home := p.byState[s.home]
		national := National(home, slices.Delete(slices.Clone(p.byState), s.home, s.home+1))
		rule := Rule{
			StateStandard:    p.state.Number,
			NationalStandard: p.national.Number,
			Exponent:         s.exponent,
			NationalCap:      s.cap,
		}
		for _, c := range p.priced {
			b := blend{pricedClass: c, part: p, home: home[c.class], national: national[c.class]}
			b.ThreeWay = rule.Blend(b.home, b.national, c.underlying.Number)
			blends = append(blends, b)
		}
	}
	return blends
}

// classTotals also gives the overall change.
func (s *study) classTotals(a *compute.Analysis, blends []blend) (*compute.Table, float64) {
	totals := make([]classTotal, len(s.classes))
	for _, b := range blends {
		c := &totals[b.class]
		c.name = s.classes[b.class]
		c.exposure = max(c.exposure, b.home.Exposure)
		c.underlying += b.underlying.Number
		c.formula += b.PurePremium
	}
	var rows []classTotal
	var all classTotal // in amounts, not for each unit of exposure
	for _, class := range s.order {
		c := totals[class]
		rows = append(rows, c)
		all.exposure += c.exposure
		all.underlying += c.exposure * c.underlying
		all.formula += c.exposure * c.formula
	}
	const ofParts = "the sum of the class's parts"
	t := exhibit.Rows(a, "classes", "Formula pure premium by class", rows,
		exhibit.Text("class", "Class", func(c classTotal) string { return c.name }).Key(),
		exhibit.Amount("exposure", "Home exposure", func(c classTotal) float64 { return c.exposure }).
			Is("greatest(experience.exposure)").Worded("the largest among the class's parts").
			Summed().InTotal(compute.Num(all.exposure)),
		exhibit.Number("underlying", "Underlying pure premium", func(c classTotal) float64 { return c.underlying }).
			Is("sum(pure_premiums.underlying)").Worded(ofParts).
			InTotal(compute.Num(all.underlying/all.exposure).Is("sum(exposure * underlying) / exposure")),
		exhibit.Number("formula", "Formula pure premium", func(c classTotal) float64 { return c.formula }).
			Is("sum(pure_premiums.formula)").Worded(ofParts).Strong().
			InTotal(compute.Num(all.formula/all.exposure).Is("sum(exposure * formula) / exposure")),
		exhibit.Percent("change", "Change", classTotal.change).
			Is("formula / underlying - 1").Retaken().InTotal(compute.Num(all.change())),
	)
	t.RankBy = "exposure"
	t.AddTotal()
	t.Note("The totals are weighted by home exposure.")
	return t.Table, all.change()
}

var partColumn = exhibit.Text("part", "Part", func(b blend) string { return b.part.name }).Group()

func (s *study) classColumn() exhibit.Column[blend] {
	return exhibit.Text("class", "Class", func(b blend) string { return s.classes[b.class] }).Key()
}

func (s *study) weights(a *compute.Analysis, blends []blend) *compute.Table {
	t := exhibit.Rows(a, "pure_premiums", "The three weights", blends,
		s.classColumn(),
		partColumn,
		exhibit.Amount("expected_loss", "Expected losses", func(b blend) float64 {
			return b.home.Exposure * b.underlying.Number
		}).Is("experience.exposure * underlying"),
		exhibit.Amount("national_claims", "National claims", func(b blend) float64 { return b.national.Claims }).
			Is("experience.national_claims"),
		exhibit.Percent("state_credibility", "State weight", func(b blend) float64 { return b.State }).
			Is("min(1, (expected_loss / standards.state_standard) ^ exponent)"),
		exhibit.Percent("national_uncapped", "National, uncapped", func(b blend) float64 { return b.NationalUncapped }).
			Is("min(1, (national_claims / standards.national_standard) ^ exponent)"),
		exhibit.Percent("national_credibility", "National weight", func(b blend) float64 { return b.National }).
			Is("min(national_uncapped, national_cap * (1 - state_credibility))"),
		exhibit.Percent("underlying_credibility", "Underlying weight", func(b blend) float64 { return b.Underlying }).
			Is("1 - state_credibility - national_credibility"),
		exhibit.Number("indicated", "Indicated", func(b blend) float64 { return b.home.PurePremium() }).
			Is("experience.losses / experience.exposure"),
		exhibit.Number("national", "National", func(b blend) float64 { return b.national.PurePremium() }).
			Is("experience.national_losses / experience.national_exposure"),
		exhibit.Number("underlying", "Underlying", func(b blend) compute.Entry { return b.underlying }),
		exhibit.Number("formula", "Formula", blend.formula).Is(homeTerm+nationalTerm+underlyingTerm).Strong(),
	)
	t.RankBy = "expected_loss"
	return t.Table
}

const (
	homeTerm       = "state_credibility * indicated + "
	nationalTerm   = "national_credibility * national + "
	underlyingTerm = "underlying_credibility * underlying"
)

// formula leaves out the terms that have no experience behind them.
func (b blend) formula() compute.Value {
	v := compute.Num(b.PurePremium)
	switch {
	case b.home.Exposure == 0 && b.national.Exposure == 0:
		return v.Is(underlyingTerm)
	case b.home.Exposure == 0:
		return v.Is(nationalTerm + underlyingTerm)
	case b.national.Exposure == 0:
		return v.Is(homeTerm + underlyingTerm)
	}
	return v
}

func (s *study) experience(a *compute.Analysis, blends []blend) {
	const pooled = "the sum over the other states that are left in"
	t := exhibit.Rows(a, "experience", "Home and national experience", blends,
		s.classColumn(),
		partColumn,
		exhibit.Amount("exposure", "Home exposure", func(b blend) float64 { return b.home.Exposure }),
		exhibit.Amount("losses", "Home losses", func(b blend) float64 { return b.home.Losses }),
		exhibit.Amount("national_exposure", "National exposure", func(b blend) float64 { return b.national.Exposure }).
			Is("sum(state_classes.exposure)").Worded(pooled),
		exhibit.Amount("national_losses", "National losses, restated", func(b blend) float64 {
			return b.national.Losses
		}).
			Is("sum(state_classes.restated_losses)").Worded(pooled),
		exhibit.Amount("national_claims", "National claims", func(b blend) float64 { return b.national.Claims }).
			Is("sum(state_classes.claims)").Worded(pooled),
	)
	t.RankBy = "exposure"
}

func (s *study) otherStates(a *compute.Analysis) {
	type row struct {
		StateLevel
		part, state string

		// In the table by class.
		class     string
		own, home Experience
	}
	// A state that is left out has no rows by class for a formula to add up.
	summed := func(r row, x float64) compute.Value {
		if math.IsNaN(r.Factor) {
			return compute.Num(x).Fixed()
		}
		return compute.Num(x)
	}
	byPart := exhibit.Text("part", "Part", func(r row) string { return r.part }).Group()
	byState := exhibit.Text("state", "State", func(r row) string { return r.state }).Key()
	levels := exhibit.Rows(a, "states", "Other states' cost levels", nil,
		byPart,
		byState,
		exhibit.Count("classes", "Classes in common", func(r row) int { return r.Classes }),
		exhibit.Number("own_mix", "Pure premium, own mix", func(r row) float64 { return r.OwnMix }).
			Noted("Over all of the state's classes."),
		exhibit.Number("home_mix", "Pure premium, home mix", func(r row) compute.Value { return summed(r, r.HomeMix) }).
			Is("sum(state_classes, home_exposure * pure_premium) / sum(state_classes.home_exposure)").
			Worded("the state's pure premiums in the classes in common, weighted by home exposure"),
		exhibit.Number("home_pure_premium", "Home pure premium",
			func(r row) compute.Value { return summed(r, r.HomePurePremium) }).
			Is("sum(state_classes.home_losses) / sum(state_classes.home_exposure)").
			Worded("the home state's, in the same classes"),
		exhibit.Factor("factor", "Factor", func(r row) float64 { return r.Factor }).Is("home_pure_premium / home_mix"),
	)
	atHome := func(r row) bool { return r.home.Exposure > 0 }
	byClass := exhibit.Rows(a, "state_classes", "Other states by class", nil,
		byPart,
		byState,
		exhibit.Text("class", "Class", func(r row) string { return r.class }).Key(),
		exhibit.Amount("exposure", "Exposure", func(r row) float64 { return r.own.Exposure }),
		exhibit.Amount("losses", "Losses", func(r row) float64 { return r.own.Losses }),
		exhibit.Amount("claims", "Claims", func(r row) float64 { return r.own.Claims }),
		exhibit.Number("pure_premium", "Pure premium", func(r row) float64 { return r.own.PurePremium() }).
			Is("losses / exposure"),
		exhibit.Amount("home_exposure", "Home exposure", func(r row) float64 { return r.home.Exposure }).Where(atHome),
		exhibit.Amount("home_losses", "Home losses", func(r row) float64 { return r.home.Losses }).Where(atHome),
		exhibit.Amount("restated_losses", "Restated losses", func(r row) float64 { return r.own.Losses * r.Factor }).
			Is("losses * states.factor"),
	)
	var leftOut, far []string
	for _, p := range s.parts {
		home := p.byState[s.home]
		for state, classes := range p.byState {
			if state == s.home || classes == nil {
				continue
			}
			r := row{StateLevel: CompareState(home, classes), part: p.name, state: s.states[state]}
			levels.Add(r)
			if math.IsNaN(r.Factor) {
				leftOut = append(leftOut, r.state+p.suffix())
				continue
			}
			if r.Factor < 0.5 || r.Factor > 2 {
				far = append(far, r.state+p.suffix())
			}
			for class, own := range classes {
				if own.Exposure != 0 {
					r.class, r.own, r.home = s.classes[class], own, home[class]
					byClass.Add(r)
				}
			}
		}
	}
	exhibit.WarnOf(a, leftOut, "These states are left out, having no class in common with the home state "+
		"or no losses in those classes: %s.")
	exhibit.WarnOf(a, far, "The factor is outside 0.5 to 2 for %s. "+
		"Check that the states are on one basis and have enough losses.")
	if len(s.states) == 1 {
		a.Warn("The experience has no other state, so the blend is two-way.")
	}
}

func (s *study) charts(a *compute.Analysis, classes, weights *compute.Table) {
	shown := display.Spread(classes.Body(), "underlying", display.MostPoints)
	lo, hi := display.Extremes(shown, "underlying")
	a.Chart(compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "Formula against underlying pure premium",
		After: classes,
		Note:  display.ShownOf(len(shown.Rows), len(s.order), "classes"),
		X:     compute.Axis{Title: "Underlying", Type: compute.Number},
		Y:     compute.Axis{Title: "Formula", Type: compute.Number},
		Series: []compute.Series{
			shown.Series("Classes", "underlying", "formula"),
			display.StraightLine("No change", lo, hi, 0, 1, compute.Dashed),
		},
	})
	for _, p := range s.parts[:min(len(s.parts), 3)] {
		if p.priced == nil {
			continue
		}
		rows := display.Spread(weights.Body().Where("part", compute.Str(p.name)), "expected_loss", 20)
		a.Chart(compute.Chart{
			Kind:  compute.StackedBarChart,
			Title: "Weights by class" + p.suffix(),
			After: weights,
			Note:  display.ShownOf(len(rows.Rows), len(p.priced), "classes"),
			X:     compute.Axis{Title: "Class, by rising expected losses"},
			Y:     compute.Axis{Title: "Weight", Type: compute.Percent},
			Series: []compute.Series{
				rows.Series("State", "class", "state_credibility"),
				rows.Series("National", "class", "national_credibility"),
				rows.Series("Underlying", "class", "underlying_credibility"),
			},
		})
	}
}
