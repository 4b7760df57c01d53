package premiumasset

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

type assetExhibits struct {
	development.Exhibits
	lines    []*retroLine // beside Set.Series
	findings development.Findings

	asset, ratios, comparison, offsets, plan, path, empirical, mature *development.Untyped
}

// The rows of the table plan, which formulas refer to.
var planTerms = [...]struct {
	id, label string
	kind      compute.Type
}{
	{id: "basic_premium_factor", label: "Basic premium factor", kind: compute.Factor}, {id: "loss_conversion_factor", label: "Loss conversion factor", kind: compute.Factor},
	{id: "tax_multiplier", label: "Tax multiplier", kind: compute.Factor}, {id: "expected_loss_ratio", label: "Expected loss ratio", kind: terse.Percent1},
	{id: "intercept", label: "Basic premium with tax", kind: compute.Factor}, {id: "basic_load", label: "Basic premium per unit of expected loss", kind: compute.Factor},
	{id: "fitzgibbon_intercept", label: "Fitzgibbon's intercept", kind: compute.Factor}, {id: "fitzgibbon_slope", label: "Fitzgibbon's slope", kind: compute.Factor},
}

func planTerm(id string) string { return `plan[term = "` + id + `"].value` }

var planLoads = planTerm("loss_conversion_factor") + " * " + planTerm("tax_multiplier")

func (x *assetExhibits) declareAsset() {
	x.asset = x.Table("asset", "The premium asset by policy period", development.OriginHead(), terse.Column("adjustments_done", "Adjustments done", compute.Count),
		terse.Summed("ultimate_loss", "Ultimate loss", "").Noted("As given; otherwise the loss over the share emerged, or before any adjustment the expected loss."),
		terse.Summed("loss_at_last_adjustment", "Loss at last adjustment", ""), terse.Summed("future_loss", "Future loss", "ultimate_loss - loss_at_last_adjustment"),
		terse.Derived("cpdld", "CPDLD", compute.Factor, "ratios[adjustment = adjustments_done + 1].cpdld").Worded("the cumulative ratio of the next adjustment; 0 once the plans have closed"),
		terse.Summed("future_premium", "Future premium", "future_loss * cpdld"), terse.Summed("premium_at_last_adjustment", "Premium at last adjustment", ""),
		terse.Summed("ultimate_premium", "Ultimate premium", "premium_at_last_adjustment + future_premium"), terse.Summed("booked_premium", "Booked premium", ""),
		terse.Summed("asset", "Asset", "ultimate_premium - booked_premium").Noted("A negative asset is return premium owed."),
		terse.Summed("enhanced_premium", "Enhanced premium", "ultimate_premium").Unprinted(),
		terse.Summed("enhanced_asset", "Enhanced asset", "enhanced_premium - booked_premium").Worded("the asset with basic premium kept apart from the losses, which differs only before the first adjustment"))
	x.comparison = x.Table("comparison", "Actual against expected, and the asset by other methods", development.OriginHead(), terse.Summed("standard_premium", "Standard premium", ""),
		terse.Derived("reported_loss_ratio", "Reported loss ratio", terse.Percent1, "asset.loss_at_last_adjustment / standard_premium"),
		terse.Column("expected_premium_ratio", "Expected premium ratio", terse.Percent1).Noted("What the reported loss should have brought. A gap moves the start of the next segment, never its slope."),
		terse.Derived("actual_premium_ratio", "Actual premium ratio", terse.Percent1, "asset.premium_at_last_adjustment / standard_premium"), terse.Summed("pdld_asset", "PDLD asset", "asset.asset"),
		terse.Summed("fitzgibbon_premium", "Fitzgibbon premium", planTerm("fitzgibbon_intercept")+" * standard_premium + "+planTerm("fitzgibbon_slope")+" * asset.ultimate_loss").Unprinted(),
		terse.Summed("fitzgibbon_asset", "Fitzgibbon asset", "fitzgibbon_premium - asset.booked_premium").Worded("his intercept × standard premium + his slope × ultimate loss, less booked premium"),
		terse.Summed("development_premium", "Developed premium", "").Unprinted(),
		terse.Summed("development_asset", "Development asset", "development_premium - asset.booked_premium").Worded("the premium at the last adjustment, developed to the last one, less booked premium"),
		terse.Column("fitzgibbon_weight", "Weight on Fitzgibbon", terse.Percent1),
		terse.Summed("blended_premium", "Blended premium", "fitzgibbon_weight * fitzgibbon_premium + (1 - fitzgibbon_weight) * development_premium").Unprinted(),
		terse.Summed("blended_asset", "Blended asset", "blended_premium - asset.booked_premium").Worded("the Fitzgibbon and development assets, by that weight"))
	x.comparison.Note("The paper names Berry's blend without defining its second method or its weights. Premium development stands in for the one, and unless weights are given, the share of loss still to emerge for the other.")
}

func (x *assetExhibits) declareSupport() {
	adjustment := terse.KeyColumn("adjustment", "Adjustment", compute.Year)
	x.ratios = x.Table("ratios", "Ratios of premium development to loss development (PDLD)", adjustment, terse.Column("loss_emerged", "Loss emerged", terse.Percent1),
		terse.Derived("cumulative_emerged", "Emerged to date", terse.Percent1, "prev(cumulative_emerged) + loss_emerged").Worded("the running sum of the loss emerged"), terse.Column("capping_ratio", "Capping ratio", terse.Percent1),
		terse.Derived("formula_pdld", "By formula", compute.Factor, "capping_ratio * "+planLoads).Worded("the capping ratio × the loss conversion factor × the tax multiplier, plus basic premium at the first adjustment"),
		terse.Column("empirical_pdld", "Empirical, weighted", compute.Factor).Noted("Premium changes over loss changes, in the periods averaged."), terse.Column("simple_pdld", "Empirical, simple", compute.Factor),
		terse.Column("pdld", "Selected PDLD", compute.Factor), terse.Derived("slope", "Slope", compute.Factor, "pdld").Worded("the selected ratio without basic premium"),
		terse.Derived("cpdld", "CPDLD", compute.Factor, "sum(ratios[adjustment >= adjustment], pdld * loss_emerged) / (1 - cumulative_emerged + loss_emerged)").Worded("premium still to come per unit of loss still to emerge"),
		terse.Derived("cumulative_slope", "Cumulative slope", compute.Factor, "cpdld").Worded("the same without basic premium"))
	x.path = x.Table("path", "The expected path, as ratios to standard premium", adjustment, terse.Derived("loss_ratio", "Reported loss ratio", terse.Percent1, planTerm("expected_loss_ratio")+" * ratios.cumulative_emerged"),
		terse.Derived("premium_ratio", "Premium ratio", terse.Percent1, planTerm("expected_loss_ratio")+" * sum(ratios[adjustment <= adjustment], pdld * loss_emerged)").Worded("the expected loss ratio × the running sum of PDLD × loss emerged"))
	x.path.Columns[x.path.Col("loss_ratio")].InWords = "the expected loss ratio × the share emerged to date"
	x.offsets = x.Table("offsets", "Offsets to risk-based capital", terse.KeyColumn("risk", "Risk", compute.Text),
		terse.Column("indicated_offset", "Indicated offset", terse.Percent1).Noted("The cumulative slope over the loss conversion factor and tax multiplier: the first for premium, and for reserves the periods' own, weighted by reserve."),
		terse.Column("standard_offset", "NAIC offset", terse.Percent1), terse.Column("charge", "Charge", compute.Amount),
		terse.Derived("indicated_charge", "After the indicated offset", compute.Amount, "charge * (1 - indicated_offset)"), terse.Derived("standard_charge", "After the NAIC offset", compute.Amount, "charge * (1 - standard_offset)"))
	x.empirical = x.Table("empirical", "Changes by period and adjustment", development.OriginHead(), adjustment, terse.Column("loss_change", "Loss change", compute.Amount), terse.Column("premium_change", "Premium change", compute.Amount),
		terse.Derived("pdld", "PDLD", compute.Factor, "premium_change / loss_change"), terse.Derived("slope", "Slope", compute.Factor, "pdld").Unprinted())
	x.empirical.Layout = compute.Grid
	x.mature = x.Table("mature_years", "Fitzgibbon's line on the mature years", development.OriginHead(), terse.Column("standard_premium", "Standard premium", compute.Amount),
		terse.Column("ultimate_loss", "Ultimate loss", compute.Amount), terse.Column("ultimate_premium", "Ultimate premium", compute.Amount),
		terse.Derived("loss_ratio", "Loss ratio", terse.Percent1, "ultimate_loss / standard_premium"), terse.Derived("premium_ratio", "Premium ratio", terse.Percent1, "ultimate_premium / standard_premium"),
		terse.Derived("fitted", "On the line", terse.Percent1, planTerm("fitzgibbon_intercept")+" + "+planTerm("fitzgibbon_slope")+" * loss_ratio").Worded("his intercept + his slope × the loss ratio"))
	x.plan = x.Table("plan", "Terms of the plans", terse.KeyColumn("term", "Term", compute.Text), terse.Column("value", "Value", compute.Factor))
}

func (x *assetExhibits) write(run *compute.Run) {
	x.Exhibits = retro.RetroExhibits(run, x.Set)
	x.declareAsset()
	x.declareSupport()
	for _, l := range x.lines {
		l.project(&x.findings)
		x.addPlan(l)
		x.addRatios(l)
		x.addPeriods(l)
		x.addEmpirical(l)
		x.addOffsets(l)
	}
	x.summarize()
	x.charts(x.lines[0])
	x.Tables = slices.DeleteFunc(x.Tables, func(t *compute.Table) bool { return len(t.Rows) == 0 })
	x.findings.Warn(x.Analysis)
	x.open()
}

func (x *assetExhibits) addPlan(l *retroLine) {
	values := []compute.Value{l.terms[0].Value(), l.terms[1].Value(), l.terms[2].Value(), l.terms[3].Value(),
		compute.Num(l.Intercept()).Is(planTerm("basic_premium_factor") + " * " + planTerm("tax_multiplier")),
		compute.Num(l.BasicLoad()).Is(planTerm("intercept") + " / " + planTerm("expected_loss_ratio")), terse.Linked(l.line.Intercept, l.typedLine[0]), terse.Linked(l.line.Slope, l.typedLine[1])}
	for i, term := range planTerms {
		if values[i].IsNumber() {
			x.plan.Add(l.Segment, compute.Word(term.id, term.label), values[i].As(term.kind))
		}
	}
	for _, row := range l.mature {
		standard, loss, premium := row.Get(standardColumn), row.Get(ultimateLossColumn), row.Get(maturePremiumColumn)
		x.mature.Add(l.Segment, retro.PeriodKey(row.Get(development.OriginColumn).Text()), standard.Value(), loss.Value(), premium.Value(),
			compute.Num(loss.Number/standard.Number), compute.Num(premium.Number/standard.Number), compute.Num(l.line.Intercept+l.line.Slope*loss.Number/standard.Number))
	}
}

func (x *assetExhibits) addRatios(l *retroLine) {
	if !math.IsNaN(l.ExpectedLossRatio) {
		x.path.Add(l.Segment, compute.Int(0), compute.Num(0).Fixed(), compute.Num(l.Intercept()).Is(planTerm("intercept")))
	}
	for j, at := range l.Ratios {
		typed := func(f *compute.Field) compute.Entry {
			if j < len(l.rows) {
				return l.rows[j].Get(f)
			}
			return compute.Entry{Number: math.NaN()}
		}
		toDate, formula, pdld, slope := compute.Num(at.CumulativeEmerged), compute.Num(at.Formula), compute.Num(at.PDLD), compute.Num(at.Slope)
		cpdld, cumulativeSlope, basic := compute.Num(at.CPDLD), compute.Num(at.CumulativeSlope), planTerm("basic_load")+" / loss_emerged"
		if j == 0 {
			toDate, slope, cumulativeSlope = toDate.Is("loss_emerged"), slope.Is("pdld - "+basic), cumulativeSlope.Is("cpdld - "+planTerm("basic_load"))
			formula = terse.Pick(math.IsNaN(l.BasicLoad()), formula, formula.Is(basic+" + capping_ratio * "+planLoads))
		}
		switch {
		case typed(pdldColumn).Given:
			pdld = typed(pdldColumn).Value().Marked(compute.Selected)
		case typed(slopeColumn).Given:
			pdld = terse.Linked(at.PDLD, typed(slopeColumn)).Marked(compute.Selected)
		case at.PDLD == at.Empirical:
			pdld = pdld.Is("empirical_pdld")
		case at.PDLD == at.Formula:
			pdld = pdld.Is("formula_pdld")
		}
		x.ratios.Add(l.Segment, compute.Int(j+1), terse.Linked(at.Emerged, typed(emergedColumn)), toDate, terse.Linked(at.Capping, typed(cappingColumn)), formula,
			compute.Num(at.Empirical), compute.Num(at.Simple), pdld, slope, terse.Pick(at.CPDLD == 0, cpdld.Fixed(), cpdld), cumulativeSlope)
		if !math.IsNaN(l.ExpectedLossRatio) {
			x.path.Add(l.Segment, compute.Int(j+1), compute.Num(l.ExpectedLossRatio*at.CumulativeEmerged), compute.Num(l.ExpectedLossRatio*at.Developed))
		}
	}
}

func (x *assetExhibits) addPeriods(l *retroLine) {
	for _, p := range l.periods {
		key, booked, standard := retro.PeriodKey(p.name), p.booked.Float(), terse.Pick(p.done > 0, p.standard.Float(), math.NaN())
		cpdld, enhanced, blended := compute.Num(p.CPDLD), compute.Num(p.Enhanced), compute.Num(p.Blended)
		ultimate := compute.Num(p.UltimateLoss).Is(fmt.Sprintf("loss_at_last_adjustment / ratios[adjustment = %d].cumulative_emerged", min(p.done, len(l.Ratios))))
		if p.done == 0 {
			ultimate, blended = ultimate.Is("comparison.standard_premium * "+planTerm("expected_loss_ratio")), blended.Is("fitzgibbon_premium")
			enhanced = enhanced.Is(planTerm("intercept") + " * comparison.standard_premium + ratios[adjustment = 1].cumulative_slope * ultimate_loss")
		}
		x.asset.Add(l.Segment, key, compute.Int(p.done), orElse(p.ultimate, ultimate), p.loss, compute.Num(p.FutureLoss), terse.Pick(p.done < len(l.Ratios), cpdld, cpdld.Fixed()),
			compute.Num(p.CPDLD*p.FutureLoss), p.premium, compute.Num(p.Ultimate), p.booked, compute.Num(p.Ultimate-booked), enhanced, compute.Num(p.Enhanced-booked))
		x.comparison.Add(l.Segment, slices.Concat([]compute.Value{key, p.standard}, compute.Nums(p.loss.Float()/standard, p.ExpectedRatio, p.premium.Float()/standard, p.Ultimate-booked,
			p.Fitzgibbon, p.Fitzgibbon-booked, p.Development, p.Development-booked, p.Weight), []compute.Value{blended, compute.Num(p.Blended - booked)})...)
	}
	for _, t := range terse.Pick(l.periods != nil, []*development.Untyped{x.asset, x.comparison}, nil) {
		t.AddTotal(l.Segment)
		for _, c := range t.Columns { // a sum with a part missing would mislead
			if c.Total == compute.Sum && slices.ContainsFunc(t.Of(l.Segment).Values(c.ID), compute.Value.IsNull) {
				t.SetTotal(l.Segment, c.ID, compute.Null())
			}
		}
	}
}

func (x *assetExhibits) addEmpirical(l *retroLine) {
	for period := range l.Losses {
		name, standard := l.losses.Names[period], math.NaN()
		if i := slices.IndexFunc(l.periods, func(p retroPeriod) bool { return p.name == name }); i >= 0 {
			standard = l.periods[i].standard.Float()
		}
		for j := 1; j <= len(l.Ratios); j++ {
			loss, premium, known := l.Changes(period, j)
			if !known {
				continue
			}
			row := compute.Nums(loss, premium, premium/loss, premium/loss)
			if j == 1 {
				row[0], row[1] = l.losses.at(name, 1), l.premiums.at(name, 1)
				row[3] = compute.Num((premium - l.Intercept()*standard) / loss).Is("(premium_change - " + planTerm("intercept") + " * comparison.standard_premium) / loss_change")
			}
			x.empirical.Add(l.Segment, append([]compute.Value{retro.PeriodKey(name), compute.Int(j)}, row...)...)
		}
	}
}

func (x *assetExhibits) addOffsets(l *retroLine) {
	offsets, standard := l.offsets(), terse.Pick(l.reinsurance, 0.15, 0.3)
	if math.IsNaN(firstKnown(offsets[0], offsets[1], l.charges[0].Number, l.charges[1].Number)) {
		return
	}
	for i, risk := range []compute.Value{compute.Word("premium", "Premium"), compute.Word("reserve", "Reserve")} {
		offset, charge := compute.Num(offsets[i]), l.charges[i]
		if i == 0 {
			offset = offset.Is("ratios[adjustment = 1].cumulative_slope / (" + planLoads + ")")
		}
		x.offsets.Add(l.Segment, risk, offset, compute.Num(standard), charge.Value(), compute.Num(charge.Number*(1-offsets[i])), compute.Num(charge.Number*(1-standard)))
	}
	x.Warn("The offsets to risk-based capital measure how premium follows expected emergence. Adverse development is more often capped, and responds less.")
}

func (x *assetExhibits) summarize() {
	item := func(id, label string, t compute.Type, formula string, of func(*retroLine) float64) development.Item {
		return development.Item{ID: id, Label: label, Type: t, Formula: formula, Hidden: t != compute.Amount, Of: func(i int) compute.Value { return compute.Num(of(x.lines[i])) }}
	}
	total := func(id, label string, t *development.Untyped, column string) development.Item {
		return item(id, label, compute.Amount, terse.Pick(len(t.Rows) > 0, t.ID+"[origin = Total]."+column, ""), func(l *retroLine) float64 { return t.Total(l.Segment, column) })
	}
	asset := total("premium_asset", "Premium asset", x.asset, "asset")
	asset.Headline = len(x.asset.Rows) > 0
	x.SummarizeApart("premium_asset", asset, total("enhanced_asset", "Asset with basic premium kept apart", x.asset, "enhanced_asset"),
		total("fitzgibbon_asset", "Asset by Fitzgibbon's line", x.comparison, "fitzgibbon_asset"), total("blended_asset", "Asset by Berry's blend", x.comparison, "blended_asset"),
		item("first_cpdld", "Premium per unit of loss, from inception", compute.Factor, "ratios[adjustment = 1].cpdld", func(l *retroLine) float64 { return l.Ratios[0].CPDLD }).Lead(),
		item("basic_load", "Of which basic premium", compute.Factor, planTerm("basic_load"), func(l *retroLine) float64 { return l.BasicLoad() }),
		item("first_cumulative_slope", "Of which response to losses", compute.Factor, "ratios[adjustment = 1].cumulative_slope", func(l *retroLine) float64 { return l.Ratios[0].CumulativeSlope }),
		item("fitzgibbon_intercept", "Fitzgibbon's intercept", compute.Factor, planTerm("fitzgibbon_intercept"), func(l *retroLine) float64 { return l.line.Intercept }),
		item("fitzgibbon_adjustment", "That intercept less 1", compute.Factor, "fitzgibbon_intercept - 1", func(l *retroLine) float64 { return l.line.Intercept - 1 }),
		item("fitzgibbon_slope", "Fitzgibbon's slope", compute.Factor, planTerm("fitzgibbon_slope"), func(l *retroLine) float64 { return l.line.Slope }),
		item("fitzgibbon_r_squared", "R² of that line", compute.Factor, "", func(l *retroLine) float64 { return l.line.RSquared }))
}

func (x *assetExhibits) open() {
	asset := 0.0
	for _, l := range x.lines {
		asset += terse.Pick(l.periods != nil, x.asset.Total(l.Segment, "asset"), 0)
	}
	switch {
	case len(x.asset.Rows) == 0:
		x.Opening = "No policy periods are given, so there are ratios but no asset."
	case math.IsNaN(asset):
		x.Opening = "Some periods have no ultimate loss, so the premium asset has no total."
	case asset < 0:
		x.Opening = fmt.Sprintf("As their losses develop, the retrospectively rated policies%s are expected to be owed %s of return premium.", x.Across(), x.Amount.Prose(-asset))
	default:
		x.Opening = fmt.Sprintf("As their losses develop, the retrospectively rated policies%s are expected to bring %s of premium beyond what is booked.", x.Across(), x.Amount.Prose(asset))
	}
	if first := x.lines[0].Ratios[0].CPDLD; len(x.lines) == 1 && !math.IsNaN(first) {
		x.Opening += " From inception, each unit of loss brings " + compute.Factor.Prose(first) + " of premium."
	}
	x.Opening += " It assumes that the plans respond as the selected ratios say, and that the premium can be collected."
}

func (x *assetExhibits) charts(l *retroLine) {
	drawn := func(all ...compute.Series) []compute.Series {
		return slices.DeleteFunc(all, func(s compute.Series) bool { return !slices.ContainsFunc(s.Y, compute.Value.IsNumber) })
	}
	add := func(c compute.Chart) {
		if c.Title = x.Titled(c.Title, l.Segment); len(c.Series) > 0 {
			x.Chart(c)
		}
	}
	methods := compute.Series{Name: "Asset"}
	for i, total := range []float64{x.asset.Total(l.Segment, "asset"), x.asset.Total(l.Segment, "enhanced_asset"), x.comparison.Total(l.Segment, "fitzgibbon_asset"),
		x.comparison.Total(l.Segment, "development_asset"), x.comparison.Total(l.Segment, "blended_asset")} {
		if !math.IsNaN(total) {
			methods.X, methods.Y = append(methods.X, compute.Str([...]string{"PDLD", "Enhanced", "Fitzgibbon", "Development", "Blend"}[i])), append(methods.Y, compute.Num(total))
		}
	}
	add(compute.Chart{Kind: compute.BarChart, Title: "The asset by method", After: x.comparison.Table, X: compute.Axis{Title: "Method"}, Y: compute.Axis{Title: "Asset", Type: compute.Amount}, Series: drawn(methods)})
	path, reach := x.path.Of(l.Segment).Series("Expected path", "loss_ratio", "premium_ratio"), 1.2*l.ExpectedLossRatio
	path.Stroke = compute.Solid
	add(compute.Chart{Kind: compute.ScatterChart, Title: "Premium against reported loss", After: terse.Pick(path.X != nil, x.path.Table, nil), X: compute.Axis{Title: "Reported loss ratio", Type: compute.Ratio},
		Y: compute.Axis{Title: "Premium ratio", Type: compute.Ratio}, Series: drawn(x.comparison.Of(l.Segment).Series("Policy periods", "reported_loss_ratio", "actual_premium_ratio"), path,
			compute.Series{Name: "Fitzgibbon's line", X: compute.Nums(0, firstKnown(reach, 1)), Y: compute.Nums(l.line.Intercept, l.line.Intercept+l.line.Slope*firstKnown(reach, 1)), Stroke: compute.Dashed})})
	first := x.empirical.Of(l.Segment).Where("adjustment", compute.Int(1))
	add(compute.Chart{Kind: compute.LineChart, Title: "The first adjustment's ratio by period", After: x.empirical.Table, X: compute.Axis{Title: "Origin", Type: compute.Year}, Y: compute.Axis{Title: "PDLD", Type: compute.Factor},
		Series: drawn(first.Series("With basic premium", "origin", "pdld"), first.Series("Without", "origin", "slope"))})
	if rows := x.ratios.Of(l.Segment); len(x.Charts) == 0 {
		add(compute.Chart{Kind: compute.BarChart, Title: "Ratios by adjustment", After: x.ratios.Table, X: compute.Axis{Title: "Adjustment", Type: compute.Year}, Y: compute.Axis{Title: "Ratio", Type: compute.Factor},
			Series: drawn(rows.Series("PDLD", "adjustment", "pdld"), rows.Series("CPDLD", "adjustment", "cpdld"))})
	}
}
