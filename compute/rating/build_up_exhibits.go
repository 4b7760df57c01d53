package rating

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
)

const (
	// mostListedClaims bounds the rows that are printed and summed by formula, as grouped claims are.
	mostListedClaims = 40
	// reviewScore is the number of standard errors beyond which a provider is marked.
	reviewScore = 3
)

func (s *buildUpStudy) exhibit(a *compute.Analysis) {
	a.Summarize(compute.Item{ID: "break_even_build_up", Label: "Build-up that pays for an attorney", Type: compute.Factor, Value: compute.Num(s.terms.BreakEvenBuildUp()),
		Formula: "(param.settlement_multiple - 1) / (param.settlement_multiple * (1 - param.attorney_fee) - 1)", Headline: true})
	s.settlementTable(a)
	if s.list == nil {
		a.Opening = "This shows what an attorney and larger bills do to an injury settlement. " + s.breakEvenInWords() + "The multiple and the fee are rules of thumb."
		return
	}
	s.claimTable(a)
	a.Summarize(
		compute.Item{ID: "liability_claims", Label: "Liability claims today", Type: compute.Amount, Value: s.summed(s.today.StaticClaims, "sum(claims.liability_claims)"), Headline: true},
		compute.Item{ID: "general_damages", Label: "General damages today", Type: compute.Amount, Value: s.summed(s.today.StaticGeneralDamages, "sum(claims.general_damages)")},
		compute.Item{ID: "economic_damages", Label: "All economic damages", Type: compute.Amount, Value: s.summed(s.economic, "sum(claims.economic_damages)")},
	)
	finding := s.thresholdTable(a)
	s.billChart(a)
	finding += s.providerTable(a)
	if finding == "" {
		finding = s.breakEvenInWords()
	}
	a.Opening = "This looks at how medical bills stand to the tort threshold, above which a no-fault claimant may sue. " + finding +
		"How claimants and providers behave is inferred, not observed."
}

func (s *buildUpStudy) breakEvenInWords() string {
	factor := s.terms.BreakEvenBuildUp()
	if math.IsNaN(factor) {
		return "At this fee, no build-up leaves a claimant better off with an attorney. "
	}
	return fmt.Sprintf("A claimant with an attorney needs %s times the damages to gain as much as one without. ", compute.Factor.Digits(2).Prose(factor))
}

func (s *buildUpStudy) settlementTable(a *compute.Analysis) {
	if s.settlements == nil {
		return
	}
	t := a.Table("settlements", "What a claimant gains",
		compute.Column{ID: "case", Label: "Case", Key: true},
		compute.Column{ID: "economic_damages", Label: "Economic damages", Type: compute.Amount},
		compute.Column{ID: "attorney", Label: "Attorney"},
		compute.Column{ID: "award", Label: "Award", Type: compute.Amount, Formula: "param.settlement_multiple * economic_damages"},
		compute.Column{ID: "attorney_fee", Label: "Attorney's fee", Type: compute.Amount, Formula: `if(attorney = "yes", param.attorney_fee * award, 0)`},
		compute.Column{ID: "claimant_gain", Label: "Claimant's gain", Type: compute.Amount, Formula: "award - economic_damages - attorney_fee"})
	for row := range s.settlements.Len() {
		damages, attorney := s.settlements.Get(row, economicDamages), s.settlements.Get(row, hasAttorney).Yes()
		award, fee, gain := s.terms.Settle(damages.Number, attorney)
		t.Add(compute.Str(s.settlements.Get(row, settlementCase).Text()), damages.Value(), compute.Bool(attorney), compute.Num(award), compute.Num(fee), compute.Num(gain))
	}
	if s.list == nil {
		a.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: "Where the award goes", After: t, X: compute.Axis{Title: "Case"}, Y: compute.Axis{Title: "Amount", Type: compute.Amount},
			Series: []compute.Series{t.Body().Series("Economic damages", "case", "economic_damages"), t.Body().Series("Attorney's fee", "case", "attorney_fee"), t.Body().Series("Claimant's gain", "case", "claimant_gain")}})
	}
}

// summed is a sum over the claims, with its formula if they are listed.
func (s *buildUpStudy) summed(x float64, formula string) compute.Value {
	if len(s.claims) > mostListedClaims {
		return compute.Num(x)
	}
	return compute.Num(x).Is(formula)
}

func (s *buildUpStudy) claimTable(a *compute.Analysis) {
	if len(s.claims) > mostListedClaims {
		a.Note("The %s are too many to list, so sums over them are values in the workbook.", compute.Counted(len(s.claims), "row of claims", "rows of claims"))
		return
	}
	t := a.Table("claims", "Claims as they stand today",
		compute.Column{ID: "row", Label: "Row", Type: compute.Year, Key: true},
		compute.Column{ID: "medical", Label: "Medical", Type: compute.Amount},
		compute.Column{ID: "wage_loss", Label: "Wage loss", Type: compute.Amount},
		compute.Column{ID: "claimants", Label: "Claimants", Type: compute.Amount, Total: compute.Sum},
		compute.Column{ID: "serious", Label: "Serious"},
		compute.Column{ID: "economic_damages", Label: "Economic damages", Type: compute.Amount, Formula: "claimants * (medical + wage_loss)", Total: compute.Sum},
		compute.Column{ID: "liability_claims", Label: "Liability claims", Type: compute.Amount, Total: compute.Sum,
			Formula: `if(or(serious = "yes", medical > param.current_threshold), param.liability_share * claimants, 0)`,
			InWords: "claimants times the liability share, if the injury is serious or the bills are above the current threshold"},
		compute.Column{ID: "general_damages", Label: "General damages", Type: compute.Amount, Formula: "liability_claims * (param.settlement_multiple - 1) * (medical + wage_loss)", Total: compute.Sum})
	for row, c := range s.claims {
		d := compute.Derived()
		t.Add(compute.Int(row+1), s.list.Get(row, medicalBills).Value(), s.list.Get(row, wageLoss).Value(), s.list.Get(row, claimantCount).Value(), compute.Bool(c.Serious), d, d, d)
	}
	t.AddTotal()
}

// effectValues gives the five sums over the claims at a threshold.
func (s *buildUpStudy) effectValues(threshold float64, e ThresholdEffect) []compute.Value {
	at := "threshold_effects[threshold = " + strconv.FormatFloat(threshold, 'f', -1, 64) + "].threshold"
	passes := `or(serious = "yes", medical > ` + at + ")"
	static := func(each string) string {
		return fmt.Sprintf("param.liability_share * sum(claims, if(%s, %s, 0))", passes, each)
	}
	builtUp := func(each string) string {
		return fmt.Sprintf("param.build_up_share * sum(claims, if(%s, 0, if(medical * param.build_up_reach >= %s, liability_claims * %s, 0)))", passes, at, each)
	}
	const general = "(param.settlement_multiple - 1) * "
	return []compute.Value{s.summed(e.StaticClaims, static("claimants")), s.summed(e.StaticGeneralDamages, general+static("claimants * (medical + wage_loss)")),
		s.summed(e.BuiltUpClaims, builtUp("1")), s.summed(e.BuiltUpGeneralDamages, general+builtUp("("+at+" + wage_loss)")), s.summed(e.AddedMedical, builtUp("("+at+" - medical)"))}
}

// thresholdTable gives its finding in a sentence.
func (s *buildUpStudy) thresholdTable(a *compute.Analysis) (finding string) {
	if s.thresholds == nil {
		return ""
	}
	const today = " - summary.general_damages) / (summary.general_damages + summary.economic_damages)"
	key := compute.Column{ID: "threshold", Label: "Threshold", Type: compute.Amount, Key: true}
	effects := a.Table("threshold_effects", "Claims that pass each threshold, and those built up to it", key,
		compute.Column{ID: "static_claims", Label: "Claims that pass", Type: compute.Amount, Note: "The liability share of claimants with a serious injury or bills above the threshold."},
		compute.Column{ID: "static_general_damages", Label: "Static general damages", Type: compute.Amount, Note: "For each, medical bills and wage loss, times the settlement multiple less 1."},
		compute.Column{ID: "built_up_claims", Label: "Claims built up", Type: compute.Amount,
			Note: "The build-up share of today's liability claims that fail the threshold, where the bills times the build-up reach come to it."},
		compute.Column{ID: "built_up_general_damages", Label: "Built-up general damages", Type: compute.Amount, Note: "As before, with the bills raised to the threshold."},
		compute.Column{ID: "added_medical", Label: "Added medical", Type: compute.Amount, Note: "For each claim built up, the threshold less its bills."})
	t := a.Table("thresholds", "The saving from each threshold", key,
		compute.Column{ID: "static_claims", Label: "Static claims", Type: compute.Amount, Formula: "threshold_effects.static_claims"},
		compute.Column{ID: "static_frequency_change", Label: "Static frequency change", Type: compute.Percent, Formula: "static_claims / summary.liability_claims - 1"},
		compute.Column{ID: "static_cost_change", Label: "Static cost change", Type: compute.Percent, Formula: "(threshold_effects.static_general_damages" + today},
		compute.Column{ID: "claims", Label: "Claims with build-up", Type: compute.Amount, Formula: "static_claims + threshold_effects.built_up_claims"},
		compute.Column{ID: "general_damages", Label: "General damages", Type: compute.Amount, Formula: "threshold_effects.static_general_damages + threshold_effects.built_up_general_damages"},
		compute.Column{ID: "added_medical", Label: "Added medical", Type: compute.Amount, Formula: "threshold_effects.added_medical"},
		compute.Column{ID: "frequency_change", Label: "Frequency change", Type: compute.Percent, Formula: "claims / summary.liability_claims - 1"},
		compute.Column{ID: "severity_change", Label: "Severity change", Type: compute.Percent, Formula: "general_damages / claims / (summary.general_damages / summary.liability_claims) - 1"},
		compute.Column{ID: "cost_change", Label: "Cost change", Type: compute.Percent, Formula: "(general_damages + added_medical" + today})
	t.Note("Static figures suppose that no bill changes. The others allow for build-up.")
	featured := max(0, slices.IndexFunc(s.thresholds, func(v compute.Value) bool { return v.Float() > s.system.CurrentThreshold }))
	for i, threshold := range s.thresholds {
		e := s.system.At(s.claims, threshold.Float())
		effects.Add(append([]compute.Value{threshold}, s.effectValues(threshold.Float(), e)...)...)
		t.Add(slices.Concat([]compute.Value{threshold}, slices.Repeat([]compute.Value{compute.Derived()}, 8), []compute.Value{compute.Derived().Marked(compute.Strong)})...)
		if i != featured {
			continue
		}
		cost, saved := s.today.StaticGeneralDamages+s.economic, e.StaticGeneralDamages-s.today.StaticGeneralDamages
		finding = fmt.Sprintf("A threshold of %s would change injury costs by %s if no bill changed, and by %s once claimants build up to it. ", threshold.Print(compute.Amount),
			compute.Percent.Prose(saved/cost), compute.Percent.Prose((saved+e.BuiltUpGeneralDamages+e.AddedMedical)/cost))
	}
	a.Warn("The build-up share of %s and the reach of %s times a bill are judgment, not measurement. Try others before relying on the saving.",
		compute.Percent.Prose(s.system.BuildUpShare), compute.Factor.Digits(1).Prose(s.system.BuildUpReach))
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Change in cost by threshold", After: t,
		X: compute.Axis{Title: "Threshold", Type: compute.Amount}, Y: compute.Axis{Title: "Change in cost", Type: compute.Percent},
		Series: []compute.Series{t.Body().Series("Static", "threshold", "static_cost_change"), t.Body().Series("With build-up", "threshold", "cost_change")}})
	return finding
}

// billChart draws a histogram in which the current threshold is the edge of a bin, so that bills just above it show.
func (s *buildUpStudy) billChart(a *compute.Analysis) {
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
	t := a.Table("medical_bills", "Claimants by size of medical bills",
		compute.Column{ID: "medical", Label: "Middle of the bin", Type: compute.Amount, Key: true}, compute.Column{ID: "claimants", Label: "Claimants", Type: compute.Amount})
	t.Show = compute.NotInPDF
	for i, n := range counts[:bins] {
		t.Add(compute.Num((float64(i)+0.5)*width), compute.Num(n))
	}
	chart := compute.Chart{Kind: compute.Histogram, Title: "Medical bills and the threshold", After: a.Find("thresholds"),
		X: compute.Axis{Title: "Medical bills", Type: compute.Amount}, Y: compute.Axis{Title: "Claimants", Type: compute.Amount},
		Series: []compute.Series{t.Body().Series("Claimants", "medical", "claimants")}, Rules: []compute.Rule{{Label: "Current threshold", Vertical: true, At: threshold}}}
	if counts[bins] > 0 {
		chart.Note = fmt.Sprintf("Bills above %s, which %s of claimants have, are not shown.", compute.Amount.Prose(bins*width), compute.Percent.Prose(counts[bins]/s.everyone.count))
	}
	a.Chart(chart)
}

// providerTable gives its finding in a sentence.
func (s *buildUpStudy) providerTable(a *compute.Analysis) (finding string) {
	if s.providers == nil {
		return ""
	}
	const score = "(%s - summary.%[1]s) / sqrt(summary.%[1]s * (1 - summary.%[1]s) / patients)"
	unknown, liable := !s.list.Has(liabilityClaim), func(p patients) float64 { return p.liable }
	if unknown {
		liable = func(patients) float64 { return math.NaN() }
	}
	t := a.Table("providers", "Providers against all patients",
		compute.Column{ID: "provider", Label: "Provider", Key: true},
		compute.Column{ID: "patients", Label: "Patients", Type: compute.Amount},
		compute.Column{ID: "mean_medical", Label: "Mean bills", Type: compute.Amount},
		compute.Column{ID: "cv", Label: "Coefficient of variation", Type: compute.Factor, Note: "The standard deviation of the bills over their mean. A low one means bills that are much alike."},
		compute.Column{ID: "over_threshold", Label: "Over the threshold", Type: compute.Amount},
		compute.Column{ID: "share_over_threshold", Label: "Share over", Type: compute.Percent, Formula: "over_threshold / patients"},
		compute.Column{ID: "threshold_z", Label: "Threshold score", Type: compute.Number.Digits(2), Formula: fmt.Sprintf(score, "share_over_threshold"),
			InWords: "(p − a) / √(a (1 − a) / patients), where p is the provider's share and a that of all patients"},
		compute.Column{ID: "with_liability_claim", Label: "With a liability claim", Type: compute.Amount, Hidden: unknown},
		compute.Column{ID: "liability_ratio", Label: "Share with a claim", Type: compute.Percent, Formula: "with_liability_claim / patients", Hidden: unknown},
		compute.Column{ID: "liability_z", Label: "Liability score", Type: compute.Number.Digits(2), Formula: fmt.Sprintf(score, "liability_ratio"), InWords: "the same for the share with a claim", Hidden: unknown},
		compute.Column{ID: "review", Label: "Review", Note: fmt.Sprintf("Yes with at least %s patients and a score above %d.", compute.Count.Prose(s.minimum), reviewScore)},
		compute.Column{ID: "highest_z", Label: "Higher score", Type: compute.Number.Digits(2), Hidden: true})
	t.RankBy = "highest_z"
	t.Note("Review marks a pattern for peer review. It is not a finding of fraud: a provider may simply treat worse injuries.")
	allOver, allLiable, marked := s.everyone.over/s.everyone.count, liable(s.everyone)/s.everyone.count, 0
	for i, p := range s.providers {
		over, claimed := p.over/p.count, liable(p)/p.count
		overScore, liableScore := shareScore(over, allOver, p.count), shareScore(claimed, allLiable, p.count)
		highest := firstKnown(max(overScore, liableScore), overScore, liableScore)
		review := compute.Bool(false)
		if p.count >= s.minimum && highest > reviewScore {
			review, marked = compute.Bool(true).Marked(compute.Strong), marked+1
		}
		if p.count == 0 {
			p.mean = math.NaN()
		}
		t.Add(slices.Concat([]compute.Value{compute.Str(s.providerNames.List[i])}, compute.Nums(p.count, p.mean, math.Sqrt(p.squares/p.count)/p.mean,
			p.over, over, overScore, liable(p), claimed, liableScore), []compute.Value{review, compute.Num(highest)})...)
	}
	a.Summarize(compute.Item{ID: "share_over_threshold", Label: "Share of all patients over the threshold", Type: compute.Percent, Value: compute.Num(allOver)})
	if !unknown {
		a.Summarize(compute.Item{ID: "liability_ratio", Label: "Share of all patients with a liability claim", Type: compute.Percent, Value: compute.Num(allLiable)})
	}
	a.Summarize(compute.Item{ID: "providers_to_review", Label: "Providers marked for review", Type: compute.Count, Value: compute.Int(marked), Headline: true})
	s.funnelChart(a, t, allOver)
	return fmt.Sprintf("The screen marks %d of %s for peer review, which is not a finding of fraud. ", marked, compute.Counted(len(s.providers), "provider", "providers"))
}

func (s *buildUpStudy) funnelChart(a *compute.Analysis, providers *compute.Table, overall float64) {
	const steps = 30
	fewest, most := math.Inf(1), 0.0
	for _, p := range s.providers {
		if p.count > 0 {
			fewest, most = min(fewest, p.count), max(most, p.count)
		}
	}
	if most == 0 {
		return
	}
	upper, lower := compute.Series{Name: "3 standard errors", Stroke: compute.Dashed}, compute.Series{Stroke: compute.Dashed}
	for i := range steps + 1 {
		n := 0.8 * fewest * math.Pow(1.4*most/fewest, float64(i)/steps)
		reach := reviewScore * math.Sqrt(overall*(1-overall)/n)
		upper.X, upper.Y = append(upper.X, compute.Num(n)), append(upper.Y, compute.Num(min(1, overall+reach)))
		lower.X, lower.Y = append(lower.X, compute.Num(n)), append(lower.Y, compute.Num(max(0, overall-reach)))
	}
	var series []compute.Series
	for i, name := range []string{"Not marked", "Marked for review"} {
		if rows := providers.Body().Where("review", compute.Bool(i == 1)); len(rows.Rows) > 0 {
			series = append(series, rows.Series(name, "patients", "share_over_threshold"))
		}
	}
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Providers' shares of bills over the threshold", After: providers, Series: append(series, upper, lower),
		X: compute.Axis{Title: "Patients", Type: compute.Amount, Log: most > 30*fewest}, Y: compute.Axis{Title: "Share over the threshold", Type: compute.Percent},
		Rules: []compute.Rule{{Label: "All patients", At: overall}}})
}
