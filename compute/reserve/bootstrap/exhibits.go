package bootstrap

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/sample"
	"github.com/exhibit/exhibit/compute/triangle"
)

type exhibits struct {
	development.Exhibits
	levels []float64
	lines  []line    // beside Set.Series
	totals []float64 // of all segments, run by run

	reserves    development.Table[origin]
	percentiles development.Table[percentile]
	residuals   development.Table[increment]
	findings    development.Findings
}

// line is one triangle with its model.
type line struct {
	*development.Series
	model *Model
}

// origin is a row of the table reserves.
type origin struct {
	*Model
	i    int
	runs *sample.Sample
}

// percentile is a row of the table percentiles.
type percentile struct {
	level float64
	runs  *sample.Sample
}

// increment is a row of the table residuals.
type increment struct {
	line
	i, k int
}

func newExhibits(run *compute.Run, set *development.Set, levels []float64, draws int) *exhibits {
	x := &exhibits{Exhibits: development.NewExhibits(run, set), levels: levels, totals: make([]float64, draws)}
	x.reserves = development.NewTable(x.Exhibits, "reserves", "Simulated reserves",
		development.OriginKey(func(o origin) triangle.Origin { return o.Triangle.Origins[o.i] }),
		exhibit.Amount("latest", "Latest", func(o origin) float64 { return o.Triangle.Latest(o.i).Amount }).Summed(),
		exhibit.Amount("chain_ladder", "Chain ladder reserve", func(o origin) float64 { return o.Reserves[o.i] }).
			Summed(),
		exhibit.Amount("shift", "Shift", func(o origin) float64 { return o.Shifts[o.i] }).Summed().
			Noted("The selected reserve less that on all-period volume factors. It is added to every run, "+
				"so the center follows the selections and the spread the data."),
		exhibit.Amount("mean", "Mean", func(o origin) float64 { return o.runs.Mean() }).Summed(),
		exhibit.Amount("standard_error", "Standard error", func(o origin) float64 { return o.runs.SD() }),
		exhibit.Amount("p75", "75th percentile", func(o origin) float64 { return o.runs.Quantile(0.75) }),
		exhibit.Amount("p95", "95th percentile", func(o origin) float64 { return o.runs.Quantile(0.95) }))
	x.reserves.Note("The figures are values from %s runs, not formulas. Standard errors and percentiles do not add up.",
		compute.Count.Prose(float64(draws)))

	x.percentiles = development.NewTable(x.Exhibits, "percentiles", "Percentiles of the total reserve",
		exhibit.Percent("level", "Level", func(p percentile) float64 { return p.level }).Key(),
		exhibit.Amount("reserve", set.Measure.Reserve(), func(p percentile) float64 {
			return p.runs.Quantile(p.level)
		}),
		exhibit.Amount("tvar", "Mean beyond (TVaR)", func(p percentile) float64 { return p.runs.TVaR(p.level) }).
			Noted("The mean of the runs beyond the percentile."))

	x.residuals = development.NewTable(x.Exhibits, "residuals", "Fitted increments and residuals",
		development.OriginKey(func(c increment) triangle.Origin { return c.Triangle.Origins[c.i] }),
		development.AgeKey(func(c increment) compute.Value { return c.AgeValue(c.Triangle.Ages[c.k]) }),
		exhibit.Amount("fitted", "Fitted increment", func(c increment) float64 { return c.model.Fitted[c.i][c.k] }),
		exhibit.Number("residual", "Residual", func(c increment) float64 { return c.model.Residuals[c.i][c.k] }).
			Digits(2))
	x.residuals.Layout = compute.Grid
	x.residuals.Show = compute.NotInPDF
	return x
}

func (x *exhibits) addSegment(s *development.Selected, model *Model, runs Runs) error {
	l := line{Series: s.Series, model: model}
	x.lines = append(x.lines, l)
	var increments []increment
	for i, own := range runs.Origins {
		sorted, err := sample.New(own)
		if err != nil {
			return err
		}
		x.reserves.Add(s.Segment, origin{Model: model, i: i, runs: sorted})
		for k := range model.Fitted[i] {
			increments = append(increments, increment{line: l, i: i, k: k})
		}
	}
	x.residuals.Add(s.Segment, increments...)
	x.reserves.AddTotal(s.Segment)
	total, err := sample.New(runs.Totals)
	if err != nil {
		return err
	}
	x.addSpread(s.Segment, total)
	floats.Add(x.totals, runs.Totals)
	x.check(s, model, runs)
	return nil
}

// addSpread fills in what a total's own runs say.
func (x *exhibits) addSpread(seg *development.Segment, total *sample.Sample) {
	x.reserves.SetTotal(seg, "standard_error", compute.Num(total.SD()))
	x.reserves.SetTotal(seg, "p75", compute.Num(total.Quantile(0.75)))
	x.reserves.SetTotal(seg, "p95", compute.Num(total.Quantile(0.95)))
	for _, level := range x.levels {
		x.percentiles.Add(seg, percentile{level: level, runs: total})
	}
}

func (x *exhibits) check(s *development.Selected, model *Model, runs Runs) {
	what := x.Set.Prose()
	add := func(text string) { x.findings.Add(text, s.Segment, "") }
	if model.Scale == 0 {
		add("The " + what + " leave no spread to measure%s, so every run of the bootstrap gives the chain ladder " +
			"reserve.")
	}
	if slices.ContainsFunc(model.Fitted, func(row []float64) bool { return len(row) > 0 && slices.Min(row) < 0 }) {
		add("Some fitted increments of " + what + " are negative%s, which makes the bootstrap's model doubtful.")
	}
	if share := float64(runs.Fallbacks) / float64(len(runs.Totals)); share > 0.01 {
		x.findings.Add("On "+what+" the bootstrap often resampled a column to almost nothing, "+
			"and fell back on the original factor: %s.", s.Segment, compute.Percent.Digits(1).Prose(share)+" of runs")
	}
	mean := x.reserves.Total(s.Segment, "mean")
	selected := x.reserves.Total(s.Segment, "chain_ladder")
	if model.Scale > 0 && math.Abs(mean-selected) > 0.1*math.Abs(selected) {
		add("The bootstrap's mean on " + what + " is more than 10% from the chain ladder reserve%s.")
	}
	if s.Development.Tail() != 1 {
		add("The bootstrap holds the tail fixed%s, so its own uncertainty is not simulated.")
	}
	uncertainty.CheckFullDiagonal(&x.findings, x.Set, s.Series, model.Triangle)
}

// finish adds what needs every segment's runs.
func (x *exhibits) finish() error {
	all, err := sample.New(x.totals)
	if err != nil {
		return err
	}
	if x.Set.Study.Segmented() {
		x.reserves.RollUp()
		x.addSpread(nil, all)
		x.Warn("The bootstrap simulates the segments independently. " +
			"That understates the spread of the total if they move together.")
	}
	x.summarize()
	x.findings.Warn(x.Analysis)
	x.WarnOfOutliers(ladder.ReserveName(x.Set), func(seg *development.Segment) (latest, ultimate float64) {
		latest = x.reserves.Total(seg, "latest")
		return latest, latest + x.reserves.Total(seg, "chain_ladder")
	})
	x.chartRuns(all)
	x.chartResiduals(x.lines[x.Feature(x.reserves.Segmented, "standard_error")])
	if first := x.lines[0]; first.Triangle.OffCycle != nil {
		x.Valuation = x.Set.Date(first.model.Triangle.Valuation)
	}
	amount := x.Amount.Prose
	x.Opening = fmt.Sprintf("In %s runs the reserve on %s%s averages %s, with a standard error of %s; "+
		"one run in twenty is above %s. "+
		"The spread is that of the triangle's own past, and holds nothing for a change of pattern.%s",
		compute.Count.Prose(float64(all.Len())), x.Set.Noun(), x.Across(),
		amount(all.Mean()), amount(all.SD()), amount(all.Quantile(0.95)), uncertainty.CaseCaution(x.Set))
	return nil
}

func (x *exhibits) summarize() {
	total := x.reserves.Item
	x.Summarize("standard_error",
		total("latest"),
		total("chain_ladder"),
		total("mean").Named("mean", "Mean reserve").Lead(),
		total("standard_error").Lead(),
		development.Each("scale", "Scale parameter", compute.Number, x.lines,
			func(l line) float64 { return l.model.Scale }),
		development.Each("degrees_of_freedom", "Degrees of freedom", compute.Count, x.lines,
			func(l line) int { return l.model.DegreesOfFreedom }))
}
