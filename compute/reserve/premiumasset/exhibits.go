package premiumasset

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

var share = compute.Ratio.Digits(1)

type exhibits struct {
	development.Exhibits
	study

	asset, comparison, ratios, path, empirical *development.Segmented
}

func (x *exhibits) write() {
	for _, l := range x.lines {
		l.project(&x.findings)
	}
	x.addAsset()
	x.addComparison()
	x.addRatios()
	x.addPath()
	x.addOffsets()
	x.addEmpirical()
	x.addMatureYears()
	x.addPlan()
	x.summarize()
	x.charts(x.lines[0])
	x.Tables = slices.DeleteFunc(x.Tables, func(t *compute.Table) bool { return len(t.Rows) == 0 })
	x.findings.Warn(x.Analysis)
	x.open()
}

// planTerm names a row of the table plan in a formula.
func planTerm(id string) string { return `plan[term = "` + id + `"].value` }

var planLoads = planTerm("loss_conversion_factor") + " * " + planTerm("tax_multiplier")

// term is a row of the table plan.
type term struct{ name, value compute.Value }

func (x *exhibits) addPlan() {
	t := development.NewTable(x.Exhibits, "plan", "Terms of the plans",
		exhibit.Text("term", "Term", func(t term) compute.Value { return t.name }).Key(),
		exhibit.Factor("value", "Value", func(t term) compute.Value { return t.value }))
	for _, l := range x.lines {
		add := func(id, label string, v compute.Value) {
			if v.IsNumber() {
				t.Add(l.Segment, term{name: compute.Word(id, label), value: v})
			}
		}
		add("basic_premium_factor", "Basic premium factor", l.basicFactor.Value())
		add("loss_conversion_factor", "Loss conversion factor", l.conversion.Value())
		add("tax_multiplier", "Tax multiplier", l.tax.Value())
		add("expected_loss_ratio", "Expected loss ratio", l.lossRatio.Value().As(share))
		add("intercept", "Basic premium with tax",
			compute.Num(l.Intercept()).Is(planTerm("basic_premium_factor")+" * "+planTerm("tax_multiplier")))
		add("basic_load", "Basic premium per unit of expected loss",
			compute.Num(l.BasicLoad()).Is(planTerm("intercept")+" / "+planTerm("expected_loss_ratio")))
		add("fitzgibbon_intercept", "Fitzgibbon's intercept", input.Linked(l.fitzgibbon.Intercept, l.intercept))
		add("fitzgibbon_slope", "Fitzgibbon's slope", input.Linked(l.fitzgibbon.Slope, l.slope))
	}
}

// offset is a row of the table offsets.
type offset struct {
	risk, indicated compute.Value
	standard        float64
	charge          compute.Entry
}

func (x *exhibits) addOffsets() {
	t := development.NewTable(x.Exhibits, "offsets", "Offsets to risk-based capital",
		exhibit.Text("risk", "Risk", func(o offset) compute.Value { return o.risk }).Key(),
		exhibit.Typed("indicated_offset", "Indicated offset", share, func(o offset) compute.Value {
			return o.indicated
		}).
			Noted("The cumulative slope over the loss conversion factor and tax multiplier: the first for premium, "+
				"and for reserves the periods' own, weighted by reserve."),
		exhibit.Typed("standard_offset", "NAIC offset", share, func(o offset) float64 { return o.standard }),
		exhibit.Amount("charge", "Charge", func(o offset) compute.Entry { return o.charge }),
		exhibit.Amount("indicated_charge", "After the indicated offset",
			func(o offset) float64 { return o.charge.Number * (1 - o.indicated.Float()) }).
			Is("charge * (1 - indicated_offset)"),
		exhibit.Amount("standard_charge", "After the NAIC offset",
			func(o offset) float64 { return o.charge.Number * (1 - o.standard) }).
			Is("charge * (1 - standard_offset)"))
	for _, l := range x.lines {
		premium, reserve := l.offsets()
		if math.IsNaN(numeric.FirstKnown(premium, reserve, l.premiumCharge.Number, l.reserveCharge.Number)) {
			continue
		}
		standard := 0.3
		if l.reinsurance {
			standard = 0.15
		}
		t.Add(l.Segment, offset{
			risk:      compute.Word("premium", "Premium"),
			indicated: compute.Num(premium).Is("ratios[adjustment = 1].cumulative_slope / (" + planLoads + ")"),
			standard:  standard,
			charge:    l.premiumCharge,
		}, offset{
			risk:      compute.Word("reserve", "Reserve"),
			indicated: compute.Num(reserve),
			standard:  standard,
			charge:    l.reserveCharge,
		})
		x.Warn("The offsets to risk-based capital measure how premium follows expected emergence. " +
			"Adverse development is more often capped, and responds less.")
	}
}

func (x *exhibits) summarize() {
	total := func(id, label string, t *development.Segmented, column string) development.Item {
		it := development.Each(id, label, compute.Amount, x.lines,
			func(l *line) float64 { return t.Total(l.Segment, column) })
		if len(t.Rows) > 0 {
			it.Formula = t.Item(column).Formula
		}
		return it
	}
	factor := func(id, label string, of func(*line) float64) development.Item {
		return development.Each(id, label, compute.Factor, x.lines, of).Hide()
	}
	asset := total("premium_asset", "Premium asset", x.asset, "asset")
	asset.Headline = len(x.asset.Rows) > 0
	x.SummarizeApart("premium_asset",
		asset,
		total("enhanced_asset", "Asset with basic premium kept apart", x.asset, "enhanced_asset"),
		total("fitzgibbon_asset", "Asset by Fitzgibbon's line", x.comparison, "fitzgibbon_asset"),
		total("blended_asset", "Asset by Berry's blend", x.comparison, "blended_asset"),
		factor("first_cpdld", "Premium per unit of loss, from inception",
			func(l *line) float64 { return l.Ratios[0].CPDLD }).Is("ratios[adjustment = 1].cpdld").Lead(),
		factor("basic_load", "Of which basic premium", (*line).BasicLoad).Is(planTerm("basic_load")),
		factor("first_cumulative_slope", "Of which response to losses",
			func(l *line) float64 { return l.Ratios[0].CumulativeSlope }).Is("ratios[adjustment = 1].cumulative_slope"),
		factor("fitzgibbon_intercept", "Fitzgibbon's intercept",
			func(l *line) float64 { return l.fitzgibbon.Intercept }).Is(planTerm("fitzgibbon_intercept")),
		factor("fitzgibbon_adjustment", "That intercept less 1",
			func(l *line) float64 { return l.fitzgibbon.Intercept - 1 }).Is("fitzgibbon_intercept - 1"),
		factor("fitzgibbon_slope", "Fitzgibbon's slope",
			func(l *line) float64 { return l.fitzgibbon.Slope }).Is(planTerm("fitzgibbon_slope")),
		factor("fitzgibbon_r_squared", "R² of that line", func(l *line) float64 { return l.fitzgibbon.RSquared }))
}

func (x *exhibits) open() {
	asset := 0.0
	for _, l := range x.lines {
		if l.periods != nil {
			asset += x.asset.Total(l.Segment, "asset")
		}
	}
	policies := "As their losses develop, the retrospectively rated policies" + x.Across() + " are expected to "
	switch {
	case len(x.asset.Rows) == 0:
		x.Opening = "No policy periods are given, so there are ratios but no asset."
	case math.IsNaN(asset):
		x.Opening = "Some periods have no ultimate loss, so the premium asset has no total."
	case asset < 0:
		x.Opening = policies + "be owed " + x.Amount.Prose(-asset) + " of return premium."
	default:
		x.Opening = policies + "bring " + x.Amount.Prose(asset) + " of premium beyond what is booked."
	}
	if first := x.lines[0].Ratios[0].CPDLD; len(x.lines) == 1 && !math.IsNaN(first) {
		x.Opening += " From inception, each unit of loss brings " + compute.Factor.Prose(first) + " of premium."
	}
	x.Opening += " It assumes that the plans respond as the selected ratios say, and that the premium can be collected."
}
