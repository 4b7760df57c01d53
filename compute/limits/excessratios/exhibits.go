package excessratios

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/limits/internal/excess"
)

func (s *study) run(run *compute.Run) error {
	a := run.Analysis()
	if err := s.settleTail(a); err != nil {
		return fmt.Errorf("the curve cannot be fitted (%w); type one as Curve", err)
	}
	s.ratioChart(a, s.ratioTable(a))
	s.groupTable(a)
	s.summarize(a)
	if s.tail.curve != nil {
		s.curveExhibits(a)
	}
	a.Opening = s.opening()
	return nil
}

// ratioRow is a group at a limit.
type ratioRow struct {
	*group
	model Model
	limit compute.Value
	at    float64 // the limit over the accident factor
}

func (r ratioRow) entryRatio() float64 { return r.model.EntryRatio(r.at) }

func (r ratioRow) onCurve() bool { return r.at > r.model.Truncation && !math.IsNaN(r.entryRatio()) }

func (r ratioRow) excessRatio() compute.Value {
	ratio := compute.Num(r.model.ExcessRatio(r.at))
	switch {
	case r.onCurve():
		return ratio
	case r.at == r.limit.Float() && r.at <= r.model.Truncation:
		return ratio.Is("observed")
	}
	return ratio.Fixed()
}

func (r ratioRow) accidentsAbove() int { return countAbove(r.accidents, r.limit.Float()) }

func (r ratioRow) meanResidualLife() float64 {
	return excessDollars(r.accidents, r.limit.Float()) / float64(r.accidentsAbove())
}

func (r ratioRow) byClaim() float64 {
	return excessDollars(r.claims, r.limit.Float()) / r.total.Float()
}

// observedAt is linked to its cell if it was typed in a summary.
func (g *group) observedAt(limit float64) compute.Value {
	if typed, ok := g.typed[limit]; ok {
		return typed
	}
	return compute.Num(g.observed(limit))
}

func (s *study) ratioTable(a *compute.Analysis) *compute.Table {
	type row = ratioRow
	var elf, elaf string
	if s.lossRatio.Given {
		elf = "permissible_loss_ratio * excess_ratio + risk_load"
	}
	if s.alae.Given {
		elaf = "permissible_loss_ratio * (1 + alae_ratio) * excess_ratio_with_alae + risk_load"
	}
	weighted := func(id string) compute.Value {
		return compute.Derived().
			Is("sum(ratios[limit = limit], " + id + " * groups.total_loss) / sum(groups.total_loss)")
	}
	alone := len(s.groups) == 1
	fromClaims := func(row) bool { return s.pooled != nil }
	withALAE := func(r row) float64 { return r.model.ExcessRatio(r.at / (1 + s.alae.Number)) }
	curveRatio := func(r row) float64 { return r.model.Curve.ExcessRatio(r.entryRatio()) }
	expected := func(r row) float64 { return r.above.Float() * r.model.Curve.Above(r.entryRatio()) }
	t := exhibit.Rows(a, "ratios", "Excess ratios by limit", nil,
		exhibit.Amount("limit", "Limit", func(r row) compute.Value { return r.limit }).Key(),
		exhibit.Text("group", "Group", func(r row) string { return r.name }).Key(),
		exhibit.Typed("observed", "Observed excess ratio", excess.RatioType,
			func(r row) compute.Value { return r.observedAt(r.limit.Float()) }).InTotal(weighted("observed")),
		exhibit.Factor("entry_ratio", "Entry ratio", row.entryRatio).Where(row.onCurve).
			Is("(limit / accident_factor - truncation_point) / groups.mean_excess"),
		exhibit.Typed("curve_ratio", "The curve's excess ratio", excess.RatioType, curveRatio).Where(row.onCurve).
			Noted("At the entry ratio."),
		exhibit.Typed("excess_ratio", "Excess ratio", excess.RatioType, row.excessRatio).Strong().
			Is("groups.ratio_at_truncation * curve_ratio").InTotal(weighted("excess_ratio")).
			Noted("Up to the truncation point, it is the observed ratio at the limit over the accident factor."),
		exhibit.Typed("excess_ratio_with_alae", "Excess ratio with ALAE in the limit", excess.RatioType, withALAE).
			Where(func(row) bool { return s.alae.Given }).PrintedIf(alone).
			Noted("At the limit over 1 plus the ALAE ratio."),
		exhibit.Derived[row]("elf", "Excess loss factor", excess.RatioType, elf).InTotal(weighted("elf")),
		exhibit.Derived[row]("elaf", "Excess loss and ALAE factor", excess.RatioType, elaf).InTotal(weighted("elaf")),
		exhibit.Typed("observed_by_claim", "Observed by claim", excess.RatioType, row.byClaim).
			Where(fromClaims).InTotal(weighted("observed_by_claim")).Unprinted(),
		exhibit.Count("count_above", "Accidents above", row.accidentsAbove).Where(fromClaims).PrintedIf(alone),
		exhibit.Number("expected_count_above", "Expected above", expected).Digits(1).Where(row.onCurve).
			PrintedIf(alone),
		exhibit.Amount("mean_residual_life", "Mean excess", row.meanResidualLife).Where(fromClaims).PrintedIf(alone),
	)
	hasTotal := !alone && !slices.ContainsFunc(s.groups, func(g *group) bool { return g.total.IsNull() })
	for _, limit := range s.limits {
		for _, g := range s.groups {
			t.Add(row{group: g, model: s.model(g), limit: limit, at: limit.Float() / s.factor.Number})
		}
		if hasTotal {
			t.AddTotal(limit, compute.Total())
		}
	}
	if !alone {
		t.Layout = compute.Grid
	}
	if hasTotal {
		t.Note("Total is the mean of the groups, weighted by their losses.")
	}
	return t.Table
}

func (s *study) groupTable(a *compute.Analysis) {
	formula := ""
	if s.pooled != nil {
		formula = "accidents_above * mean_excess / total_loss"
	}
	ratio := func(g *group) compute.Value {
		if g.meanExcess.IsNull() {
			return g.observedAt(s.truncation.Number).Fixed()
		}
		return g.observedAt(s.truncation.Number)
	}
	exhibit.Rows(a, "groups", "The groups at the truncation point", s.groups,
		exhibit.Text("group", "Group", func(g *group) string { return g.name }).Key(),
		exhibit.Count("accidents", "Accidents", func(g *group) int { return countAbove(g.accidents, 0) }).
			Where(func(*group) bool { return s.pooled != nil }),
		exhibit.Amount("total_loss", "Total loss", func(g *group) compute.Value { return g.total }),
		exhibit.Count("accidents_above", "Accidents above", func(g *group) compute.Value { return g.above }),
		exhibit.Amount("mean_excess", "Mean excess", func(g *group) compute.Value { return g.meanExcess }),
		exhibit.Typed("ratio_at_truncation", "Excess ratio", excess.RatioType, ratio).Is(formula).
			Where(func(*group) bool { return !math.IsNaN(s.truncation.Number) }),
	)
}

func (s *study) summarize(a *compute.Analysis) {
	a.Summarize(exhibit.Item("truncation_point", "Truncation point", compute.Amount, s.truncation).Lead())
	if s.pooled != nil {
		a.Summarize(
			exhibit.DerivedItem("accidents", "Accidents", compute.Count, "sum(groups.accidents)").Lead(),
			exhibit.DerivedItem("accidents_above", "Accidents above the truncation point", compute.Count,
				"sum(groups.accidents_above)").Lead(),
		)
	}
}

func (s *study) opening() string {
	g := s.groups[0]
	limit := s.limits[len(s.limits)/2].Float()
	of := ""
	if len(s.groups) > 1 {
		of = " in the group " + g.name
	}
	caution := "The data alone are used, and they are thin at high limits."
	if s.tail.curve != nil {
		caution = fmt.Sprintf("Above %s the ratios rest on a curve rather than on the few accidents there.",
			compute.Amount.Prose(s.truncation.Number))
	}
	return fmt.Sprintf("This gives the share of losses that lies above each accident limit. Above %s it is %s%s. %s",
		compute.Amount.Prose(limit), compute.Percent.Prose(s.model(g).ExcessRatio(limit/s.factor.Number)), of, caution)
}

func (s *study) ratioChart(a *compute.Analysis, ratios *compute.Table) {
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Excess ratio by limit",
		After: ratios,
		Note:  "Lines are the estimates, and points the observed ratios.",
		X:     compute.Axis{Title: "Limit", Type: compute.Amount, Log: true},
		Y:     compute.Axis{Title: "Excess ratio", Type: compute.Percent, Log: true},
	}
	for _, g := range s.groups {
		rows := ratios.Body().Where("group", compute.Str(g.name))
		chart.Series = append(chart.Series,
			exhibit.Drawn(rows.Series(g.name, "limit", "excess_ratio"), compute.Solid),
			exhibit.Drawn(rows.Series("", "limit", "observed"), compute.Points))
	}
	if t := s.truncation.Number; !math.IsNaN(t) {
		chart.Rules = []compute.Rule{{Label: "Truncation point", Vertical: true, At: t}}
	}
	a.Chart(chart)
}
