package claimbuildup

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// mostListedClaims bounds the rows that are printed and summed by formula, as grouped claims are.
const mostListedClaims = 40

func (s *study) exhibit(a *compute.Analysis) {
	breakEven := compute.Num(s.terms.BreakEvenBuildUp()).
		Is("(param.settlement_multiple - 1) / (param.settlement_multiple * (1 - param.attorney_fee) - 1)")
	a.Summarize(
		exhibit.Item("break_even_build_up", "Build-up that pays for an attorney", compute.Factor, breakEven).Lead())
	if s.list == nil {
		settlementChart(a, s.settlementTable(a))
		a.Opening = "This shows what an attorney and larger bills do to an injury settlement. " +
			s.breakEvenFinding() + "The multiple and the fee are rules of thumb."
		return
	}
	if s.settlements != nil {
		s.settlementTable(a)
	}
	s.claimTable(a)
	a.Summarize(
		exhibit.Item("liability_claims", "Liability claims today", compute.Amount,
			s.summed(s.today.StaticClaims, "sum(claims.liability_claims)")).Lead(),
		exhibit.Item("general_damages", "General damages today", compute.Amount,
			s.summed(s.today.StaticGeneralDamages, "sum(claims.general_damages)")),
		exhibit.Item("economic_damages", "All economic damages", compute.Amount,
			s.summed(s.economic, "sum(claims.economic_damages)")),
	)
	findings := ""
	if s.thresholds != nil {
		s.effectTable(a)
		s.savingTable(a)
		findings += s.thresholdFinding()
	}
	s.billChart(a)
	if s.providers != nil {
		findings += s.screenProviders(a)
	}
	a.Opening = "This looks at how medical bills stand to the tort threshold, above which a no-fault claimant " +
		"may sue. " +
		cmp.Or(findings, s.breakEvenFinding()) + "How claimants and providers behave is inferred, not observed."
}

func (s *study) breakEvenFinding() string {
	factor := s.terms.BreakEvenBuildUp()
	if math.IsNaN(factor) {
		return "At this fee, no build-up leaves a claimant better off with an attorney. "
	}
	return fmt.Sprintf("A claimant with an attorney needs %s times the damages to gain as much as one without. ",
		compute.Factor.Digits(2).Prose(factor))
}

// thresholdFinding speaks of the first threshold above today's, or else of the first of all.
func (s *study) thresholdFinding() string {
	higher := slices.IndexFunc(s.thresholds, func(v compute.Value) bool {
		return v.Float() > s.system.CurrentThreshold
	})
	threshold := s.thresholds[max(0, higher)]
	e := s.system.At(s.claims, threshold.Float())
	cost := s.today.StaticGeneralDamages + s.economic
	static := e.StaticGeneralDamages - s.today.StaticGeneralDamages
	return fmt.Sprintf("A threshold of %s would change injury costs by %s if no bill changed, "+
		"and by %s once claimants build up to it. ", threshold.Print(compute.Amount),
		compute.Percent.Prose(static/cost), compute.Percent.Prose((static+e.BuiltUpGeneralDamages+e.AddedMedical)/cost))
}

func (s *study) settlementTable(a *compute.Analysis) *compute.Table {
	type row struct {
		name             string
		damages          compute.Entry
		attorney         bool
		award, fee, gain float64
	}
	t := exhibit.Rows(a, "settlements", "What a claimant gains", nil,
		exhibit.Text("case", "Case", func(r row) string { return r.name }).Key(),
		exhibit.Amount("economic_damages", "Economic damages", func(r row) compute.Entry { return r.damages }),
		exhibit.Text("attorney", "Attorney", func(r row) bool { return r.attorney }),
		exhibit.Amount("award", "Award", func(r row) float64 { return r.award }).
			Is("param.settlement_multiple * economic_damages"),
		exhibit.Amount("attorney_fee", "Attorney's fee", func(r row) float64 { return r.fee }).
			Is(`if(attorney = "yes", param.attorney_fee * award, 0)`),
		exhibit.Amount("claimant_gain", "Claimant's gain", func(r row) float64 { return r.gain }).
			Is("award - economic_damages - attorney_fee"),
	)
	for i := range s.settlements.Len() {
		r := row{
			name:     s.settlements.Get(i, settlementCase).Text(),
			damages:  s.settlements.Get(i, economicDamages),
			attorney: s.settlements.Get(i, hasAttorney).Yes(),
		}
		r.award, r.fee, r.gain = s.terms.Settle(r.damages.Number, r.attorney)
		t.Add(r)
	}
	return t.Table
}

func settlementChart(a *compute.Analysis, t *compute.Table) {
	a.Chart(compute.Chart{
		Kind:  compute.StackedBarChart,
		Title: "Where the award goes",
		After: t,
		X:     compute.Axis{Title: "Case"},
		Y:     compute.Axis{Title: "Amount", Type: compute.Amount},
		Series: []compute.Series{
			t.Body().Series("Economic damages", "case", "economic_damages"),
			t.Body().Series("Attorney's fee", "case", "attorney_fee"),
			t.Body().Series("Claimant's gain", "case", "claimant_gain"),
		},
	})
}

// summed is a sum over the claims, with its formula if they are listed.
func (s *study) summed(x float64, formula string) compute.Value {
	if len(s.claims) > mostListedClaims {
		return compute.Num(x)
	}
	return compute.Num(x).Is(formula)
}

func (s *study) claimTable(a *compute.Analysis) {
	if len(s.claims) > mostListedClaims {
		a.Note("The %s are too many to list, so sums over them are values in the workbook.",
			compute.Counted(len(s.claims), "row of claims", "rows of claims"))
		return
	}
	exhibit.Rows(a, "claims", "Claims as they stand today", exhibit.Indexes(len(s.claims)),
		exhibit.Year("row", "Row", exhibit.Ordinal).Key(),
		exhibit.Amount("medical", "Medical", exhibit.Entries(s.list, medicalBills)),
		exhibit.Amount("wage_loss", "Wage loss", exhibit.Entries(s.list, wageLoss)),
		exhibit.Amount("claimants", "Claimants", exhibit.Entries(s.list, claimantCount)).Summed(),
		exhibit.Text("serious", "Serious", func(i int) bool { return s.claims[i].Serious }),
		exhibit.Derived[int]("economic_damages", "Economic damages", compute.Amount,
			"claimants * (medical + wage_loss)").Summed(),
		exhibit.Derived[int]("liability_claims", "Liability claims", compute.Amount,
			`if(or(serious = "yes", medical > param.current_threshold), param.liability_share * claimants, 0)`).
			Summed().
			Worded("claimants times the liability share, "+
				"if the injury is serious or the bills are above the current threshold"),
		exhibit.Derived[int]("general_damages", "General damages", compute.Amount,
			"liability_claims * (param.settlement_multiple - 1) * (medical + wage_loss)").Summed(),
	).AddTotal()
}

// Sums over the claims, as formulas in which AT is the threshold and EACH is what a claim adds.
const (
	passes     = `or(serious = "yes", medical > AT)`
	sumPassing = "param.liability_share * sum(claims, if(" + passes + ", EACH, 0))"
	sumBuiltUp = "param.build_up_share * sum(claims, if(" + passes + ", 0, " +
		"if(medical * param.build_up_reach >= AT, liability_claims * EACH, 0)))"
	general = "(param.settlement_multiple - 1) * "
)

func (s *study) effectTable(a *compute.Analysis) {
	type row struct {
		ThresholdEffect
		threshold compute.Value
	}
	sum := func(id, label, formula, each string, figure func(row) float64) exhibit.Column[row] {
		formula = strings.ReplaceAll(formula, "EACH", each)
		return exhibit.Amount(id, label, func(r row) compute.Value {
			at := "threshold_effects[threshold = " + strconv.FormatFloat(r.threshold.Float(), 'f', -1, 64) +
				"].threshold"
			return s.summed(figure(r), strings.ReplaceAll(formula, "AT", at))
		})
	}
	t := exhibit.Rows(a, "threshold_effects", "Claims that pass each threshold, and those built up to it", nil,
		exhibit.Amount("threshold", "Threshold", func(r row) compute.Value { return r.threshold }).Key(),
		sum("static_claims", "Claims that pass", sumPassing, "claimants", func(r row) float64 {
			return r.StaticClaims
		}).
			Noted("The liability share of claimants with a serious injury or bills above the threshold."),
		sum("static_general_damages", "Static general damages", general+sumPassing, "claimants * (medical + wage_loss)",
			func(r row) float64 { return r.StaticGeneralDamages }).
			Noted("For each, medical bills and wage loss, times the settlement multiple less 1."),
		sum("built_up_claims", "Claims built up", sumBuiltUp, "1", func(r row) float64 { return r.BuiltUpClaims }).
			Noted("The build-up share of today's liability claims that fail the threshold, "+
				"where the bills times the build-up reach come to it."),
		sum("built_up_general_damages", "Built-up general damages", general+sumBuiltUp, "(AT + wage_loss)",
			func(r row) float64 { return r.BuiltUpGeneralDamages }).
			Noted("As before, with the bills raised to the threshold."),
		sum("added_medical", "Added medical", sumBuiltUp, "(AT - medical)", func(r row) float64 {
			return r.AddedMedical
		}).
			Noted("For each claim built up, the threshold less its bills."),
	)
	for _, threshold := range s.thresholds {
		t.Add(row{ThresholdEffect: s.system.At(s.claims, threshold.Float()), threshold: threshold})
	}
}

func (s *study) savingTable(a *compute.Analysis) {
	const againstToday = " - summary.general_damages) / (summary.general_damages + summary.economic_damages)"
	derived := exhibit.Derived[compute.Value]
	t := exhibit.Rows(a, "thresholds", "The saving from each threshold", s.thresholds,
		exhibit.Amount("threshold", "Threshold", exhibit.Itself[compute.Value]).Key(),
		derived("static_claims", "Static claims", compute.Amount, "threshold_effects.static_claims"),
		derived("static_frequency_change", "Static frequency change", compute.Percent,
			"static_claims / summary.liability_claims - 1"),
		derived("static_cost_change", "Static cost change", compute.Percent,
			"(threshold_effects.static_general_damages"+againstToday),
		derived("claims", "Claims with build-up", compute.Amount, "static_claims + threshold_effects.built_up_claims"),
		derived("general_damages", "General damages", compute.Amount,
			"threshold_effects.static_general_damages + threshold_effects.built_up_general_damages"),
		derived("added_medical", "Added medical", compute.Amount, "threshold_effects.added_medical"),
		derived("frequency_change", "Frequency change", compute.Percent, "claims / summary.liability_claims - 1"),
		derived("severity_change", "Severity change", compute.Percent,
			"general_damages / claims / (summary.general_damages / summary.liability_claims) - 1"),
		derived("cost_change", "Cost change", compute.Percent, "(general_damages + added_medical"+againstToday).
			Strong(),
	)
	t.Note("Static figures suppose that no bill changes. The others allow for build-up.")
	a.Warn("The build-up share of %s and the reach of %s times a bill are judgment, not measurement. "+
		"Try others before relying on the saving.",
		compute.Percent.Prose(s.system.BuildUpShare), compute.Factor.Digits(1).Prose(s.system.BuildUpReach))
	a.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Change in cost by threshold",
		After: t.Table,
		X:     compute.Axis{Title: "Threshold", Type: compute.Amount},
		Y:     compute.Axis{Title: "Change in cost", Type: compute.Percent},
		Series: []compute.Series{
			t.Body().Series("Static", "threshold", "static_cost_change"),
			t.Body().Series("With build-up", "threshold", "cost_change"),
		},
	})
}

// billChart draws a histogram in which the current threshold is the edge of a bin, so that bills just above it show.
func (s *study) billChart(a *compute.Analysis) {
	const bins = 24
	threshold := s.system.CurrentThreshold
	width := max(3*threshold, 3*s.everyone.mean) / bins
	if width == 0 {
		return
	}
	if threshold >= width {
		width = threshold / math.Floor(threshold/width+1e-9)
	}
	counts := make([]float64, bins+1)
	for _, c := range s.claims {
		counts[int(min(max(math.Ceil(c.Medical/width-1e-9)-1, 0), bins))] += c.Count
	}
	t := exhibit.Rows(a, "medical_bills", "Claimants by size of medical bills", exhibit.Indexes(bins),
		exhibit.Amount("medical", "Middle of the bin", func(i int) float64 { return (float64(i) + 0.5) * width }).Key(),
		exhibit.Amount("claimants", "Claimants", exhibit.At(counts)),
	)
	t.Show = compute.NotInPDF
	chart := compute.Chart{
		Kind:   compute.Histogram,
		Title:  "Medical bills and the threshold",
		After:  a.Find("thresholds"),
		X:      compute.Axis{Title: "Medical bills", Type: compute.Amount},
		Y:      compute.Axis{Title: "Claimants", Type: compute.Amount},
		Series: []compute.Series{t.Body().Series("Claimants", "medical", "claimants")},
		Rules:  []compute.Rule{{Label: "Current threshold", Vertical: true, At: threshold}},
	}
	if counts[bins] > 0 {
		chart.Note = fmt.Sprintf("Bills above %s, which %s of claimants have, are not shown.",
			compute.Amount.Prose(bins*width), compute.Percent.Prose(counts[bins]/s.everyone.count))
	}
	a.Chart(chart)
}
