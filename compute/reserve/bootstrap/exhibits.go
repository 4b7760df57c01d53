package bootstrap

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/sample"
)

type bootstrapExhibits struct {
	development.Exhibits
	levels []float64
	totals []float64 // of all segments, run by run

	reserves, percentiles, residuals *development.Table
	findings                         development.Findings
}

func (b *bootstrapExhibits) declare() {
	amount := func(id, label string) compute.Column {
		return compute.Column{ID: id, Label: label, Type: compute.Amount}
	}
	shift := terse.Summed("shift", "Shift", "")
	shift.Note = "The selected reserve less that on all-period volume factors. It is added to every run, so the center follows the selections and the spread the data."
	b.reserves = b.Table("reserves", "Simulated reserves", development.OriginKey(),
		terse.Summed("latest", "Latest", ""), terse.Summed("chain_ladder", "Chain ladder reserve", ""), shift, terse.Summed("mean", "Mean", ""),
		amount("standard_error", "Standard error"), amount("p75", "75th percentile"), amount("p95", "95th percentile"))
	b.reserves.Note("The figures are values from %s runs, not formulas. Standard errors and percentiles do not add up.", compute.Count.Prose(float64(len(b.totals))))
	tvar := amount("tvar", "Mean beyond (TVaR)")
	tvar.Note = "The mean of the runs beyond the percentile."
	b.percentiles = b.Table("percentiles", "Percentiles of the total reserve", terse.LevelKey(), amount("reserve", b.Set.Measure.Reserve()), tvar)
	b.residuals = b.Table("residuals", "Fitted increments and residuals", development.OriginKey(), development.AgeKey(),
		amount("fitted", "Fitted increment"), compute.Column{ID: "residual", Label: "Residual", Type: compute.Number.Digits(2)})
	b.residuals.Layout, b.residuals.Show = compute.Grid, compute.NotInPDF
}

func (b *bootstrapExhibits) write(selected []*development.Selected, simulate func(*development.Selected) (*Model, Runs, error)) error {
	b.declare()
	models := make([]*Model, len(selected))
	for i, s := range selected {
		model, runs, err := simulate(s)
		if err == nil {
			err = b.addSegment(s, model, runs)
		}
		if err != nil {
			return err
		}
		models[i] = model
		floats.Add(b.totals, runs.Totals)
		b.warn(s, model, runs)
	}
	all, err := sample.New(b.totals)
	if err != nil {
		return err
	}
	if b.Set.Study.Segmented() {
		b.reserves.RollUp()
		b.addSpread(nil, all)
		b.Warn("The bootstrap simulates the segments independently. That understates the spread of the total if they move together.")
	}
	item := func(column, label string) development.Item {
		it := development.TotalOf(b.reserves, column)
		it.Label = label
		return it
	}
	b.Summarize("standard_error", item("latest", "Latest"), item("chain_ladder", "Chain ladder reserve"), item("mean", "Mean reserve").Lead(), item("standard_error", "Standard error").Lead(),
		development.Item{ID: "scale", Label: "Scale parameter", Type: compute.Number, Of: func(i int) compute.Value { return compute.Num(models[i].Scale) }},
		development.Item{ID: "degrees_of_freedom", Label: "Degrees of freedom", Type: compute.Count, Of: func(i int) compute.Value { return compute.Int(models[i].DegreesOfFreedom) }})
	b.findings.Warn(b.Analysis)
	b.WarnOfOutliers(ladder.LadderReserve(b.Set), func(seg *development.Segment) (latest, ultimate float64) {
		latest = b.reserves.Total(seg, "latest")
		return latest, latest + b.reserves.Total(seg, "chain_ladder")
	})
	lead := b.Feature(b.reserves, "standard_error")[0]
	b.charts(all, selected[lead], models[lead])
	if selected[0].Triangle.OffCycle != nil {
		b.Valuation = b.Set.Date(models[0].Triangle.Valuation)
	}
	amount := b.Amount.Prose
	b.Opening = fmt.Sprintf("In %s runs the reserve on %s%s averages %s, with a standard error of %s; one run in twenty is above %s. "+
		"The spread is that of the triangle's own past, and holds nothing for a change of pattern.%s", compute.Count.Prose(float64(all.Len())),
		strings.ToLower(b.Set.Measure.Label()), b.Across(), amount(all.Mean()), amount(all.SD()), amount(all.Quantile(0.95)), uncertainty.CaseCaution(b.Set))
	return nil
}

func (b *bootstrapExhibits) addSegment(s *development.Selected, model *Model, runs Runs) error {
	t := model.Triangle
	for i, o := range t.Origins {
		own, err := sample.New(runs.Origins[i])
		if err != nil {
			return err
		}
		origin := development.OriginValue(o)
		b.reserves.Add(s.Segment, origin, compute.Num(t.Latest(i).Amount), compute.Num(model.Reserves[i]), compute.Num(model.Shifts[i]),
			compute.Num(own.Mean()), compute.Num(own.SD()), compute.Num(own.Quantile(0.75)), compute.Num(own.Quantile(0.95)))
		for k, m := range model.Fitted[i] {
			b.residuals.Add(s.Segment, origin, s.AgeValue(t.Ages[k]), compute.Num(m), compute.Num(model.Residuals[i][k]))
		}
	}
	b.reserves.AddTotal(s.Segment)
	total, err := sample.New(runs.Totals)
	if err == nil {
		b.addSpread(s.Segment, total)
	}
	return err
}

// addSpread fills in what a total's own runs say.
func (b *bootstrapExhibits) addSpread(seg *development.Segment, total *sample.Sample) {
	b.reserves.SetTotal(seg, "standard_error", compute.Num(total.SD()))
	b.reserves.SetTotal(seg, "p75", compute.Num(total.Quantile(0.75)))
	b.reserves.SetTotal(seg, "p95", compute.Num(total.Quantile(0.95)))
	for _, level := range b.levels {
		b.percentiles.Add(seg, compute.Num(level), compute.Num(total.Quantile(level)), compute.Num(total.TVaR(level)))
	}
}

func (b *bootstrapExhibits) warn(s *development.Selected, model *Model, runs Runs) {
	add := func(before, after, detail string) { b.findings.Add(before+b.Set.Prose()+after, s.Segment, detail) }
	if model.Scale == 0 {
		add("The ", " leave no spread to measure%s, so every run of the bootstrap gives the chain ladder reserve.", "")
	}
	if slices.ContainsFunc(model.Fitted, func(row []float64) bool { return len(row) > 0 && slices.Min(row) < 0 }) {
		add("Some fitted increments of ", " are negative%s, which makes the bootstrap's model doubtful.", "")
	}
	if share := float64(runs.Fallbacks) / float64(len(runs.Totals)); share > 0.01 {
		add("On ", " the bootstrap often resampled a column to almost nothing, and fell back on the original factor: %s.", compute.Percent.Digits(1).Prose(share)+" of runs")
	}
	mean, ladder := b.reserves.Total(s.Segment, "mean"), b.reserves.Total(s.Segment, "chain_ladder")
	if model.Scale > 0 && math.Abs(mean-ladder) > 0.1*math.Abs(ladder) {
		add("The bootstrap's mean on ", " is more than 10% from the chain ladder reserve%s.", "")
	}
	if s.Development.Tail() != 1 {
		b.findings.Add("The bootstrap holds the tail fixed%s, so its own uncertainty is not simulated.", s.Segment, "")
	}
	uncertainty.WarnOfFullDiagonal(&b.findings, b.Set, s, model.Triangle)
}

func (b *bootstrapExhibits) charts(all *sample.Sample, s *development.Selected, model *Model) {
	const bins = 40
	low, high := all.Quantile(0.0005), all.Quantile(0.9995)
	if width := (high - low) / bins; width > 1e-9*math.Abs(high) {
		runs := compute.Series{Name: "Runs"}
		for j := range bins {
			from := low + float64(j)*width
			runs.X, runs.Y = append(runs.X, compute.Num(from+width/2)), append(runs.Y, compute.Num(all.Survival(from)-all.Survival(from+width)))
		}
		rule := func(label string, at float64) compute.Rule { return compute.Rule{Label: label, Vertical: true, At: at} }
		b.Chart(compute.Chart{Kind: compute.Histogram, Title: b.Titled("The simulated reserve", nil), After: b.percentiles.Table, Series: []compute.Series{runs},
			X: compute.Axis{Title: b.Set.Measure.Reserve(), Type: compute.Amount}, Y: compute.Axis{Title: "Share of runs", Type: compute.Percent},
			Note: "The lowest and the highest run in 2,000 are not drawn.",
			Rules: []compute.Rule{rule("Chain ladder", b.reserves.Total(nil, "chain_ladder")), rule("Mean", all.Mean()),
				rule("75%", all.Quantile(0.75)), rule("95%", all.Quantile(0.95)), rule("99.5%", all.Quantile(0.995))}})
	}
	var points uncertainty.ResidualPoints
	model.eachResidual(func(i, k int, r float64) {
		points.Add(s.Series, model.Triangle.Origins[i], model.Triangle.Ages[k], model.Triangle.Ages[k], r)
	})
	points.Chart(b.Exhibits, s.Segment)
}
