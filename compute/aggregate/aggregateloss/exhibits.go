package aggregateloss

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/aggregate/internal/tail"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/lattice"
)

type results struct {
	*study
	*Losses
}

func (m ModelLoss) key() compute.Value {
	return compute.Word(string(m.Model), words.Heading(modelName(m.Model)))
}

func (e results) modelKey(p exhibit.Pair) compute.Value { return e.Models[p.I].key() }

func (e results) lineName(i int) string { return e.book.Lines[i].Name }

func (e results) write(a *compute.Analysis) {
	e.termsTable(a)
	e.lineTable(a)
	e.densityChart(a, e.modelTable(a))
	e.exceedanceChart(a, e.percentileTable(a))
	e.distributionTable(a)
	e.layerTable(a)
	e.pairTable(a)
	e.gridCheckTable(a)
	e.summary(a)
	a.Opening = e.opening()
	e.warnOfGrid(a)
	e.warnOfModels(a)
}

func (e results) summary(a *compute.Analysis) {
	m, p := e.Models[0], e.level.Number
	selected := func(column string) compute.Value {
		return compute.Derived().Is(fmt.Sprintf("models[model = %q].%s", m.Model, column))
	}
	a.Summarize(
		exhibit.Item("model", "Selected model", compute.Text, m.key()),
		exhibit.Item("mean", "Mean", compute.Amount, selected("mean")).Lead(),
		exhibit.Item("sd", "Standard deviation", compute.Amount, selected("sd")).Lead(),
		exhibit.DerivedItem("cv", "Coefficient of variation", compute.Factor, "sd / mean"),
		tail.VaRItem(p, selected("var")).Lead(),
		tail.TVaRItem(p, selected("tvar")),
		exhibit.Item("level", "Level", compute.Percent, e.level),
	)
	a.Summarize(grid.Items(e.Grid)...)
}

func (e results) opening() string {
	m := e.Models[0]
	p := e.level.Number
	lines := compute.Counted(len(e.book.Lines), "line", "lines")
	scope := ""
	caution := "The figures take the distributions of counts and sizes as known, and the tail rests on them most."
	switch {
	case m.Model != Independent:
		scope = fmt.Sprintf(" over %s, with the counts joined by the %s model", lines, modelName(m.Model))
		caution = fmt.Sprintf("With independent counts that last figure would be %s.",
			compute.Amount.Prose(e.Model(Independent).Total.TVaR(p)))
	case len(e.book.Lines) > 1:
		scope = " over " + lines + ", taken as independent"
		caution = "If the lines' counts in fact move together, the tail is understated."
	}
	return fmt.Sprintf("This is the distribution of the year's total loss%s. The mean is %s; "+
		"there is a %s chance that the total is at most %s, and the worst %s of years average %s. %s",
		scope, compute.Amount.Prose(m.Moments.Mean),
		words.Level(p), compute.Amount.Prose(m.Total.Quantile(p)),
		words.Level(1-p), compute.Amount.Prose(m.Total.TVaR(p)), caution)
}

// limitValue prints a limit that is not there as a word.
func limitValue(limit compute.Entry) compute.Value {
	if math.IsInf(limit.Number, 1) {
		return compute.Null().Labeled("Unlimited")
	}
	return limit.Value()
}

func (e results) termsTable(a *compute.Analysis) {
	frequency := func(i int) string { return cmp.Or(e.cells[lineFrequency][i].Text(), "One claim") }
	severity := func(i int) string { return cmp.Or(e.cells[lineSeverity][i].Text(), "The listed claims") }
	exhibit.Rows(a, "terms", "Counts, sizes and cover", exhibit.Indexes(len(e.book.Lines)),
		exhibit.Text("line", "Line", e.lineName).Key(),
		exhibit.Text("group", "Group", func(i int) string { return e.book.Lines[i].Group }).
			PrintedIf(slices.ContainsFunc(e.book.Lines, func(l Line) bool { return l.Group != "" })),
		exhibit.Text("frequency", "Frequency", frequency),
		exhibit.Text("severity", "Ground-up severity", severity),
		exhibit.Amount("attachment", "Attachment", func(i int) compute.Entry { return e.covers[i].attachment }),
		exhibit.Amount("limit", "Limit", func(i int) compute.Value { return limitValue(e.covers[i].limit) }),
		exhibit.Percent("share", "Share", func(i int) compute.Entry { return e.covers[i].share }),
	)
}

func (e results) lineTable(a *compute.Analysis) {
	m := e.Model(Independent).Moments
	mean := exhibit.Amount("mean", "Mean", exhibit.At(m.Means))
	if e.book.Multiplier == nil {
		mean = mean.Is("expected_claims * severity")
	} else {
		mean = mean.Noted("Expected claims times severity times the mean of the severity multiplier.")
	}
	title := "Each line alone, at the " + words.Level(e.level.Number) + " level"
	t := exhibit.Rows(a, "lines", title, exhibit.Indexes(len(e.book.Lines)),
		exhibit.Text("line", "Line", e.lineName).Key(),
		exhibit.Number("expected_claims", "Expected claims", exhibit.At(m.Claims)).Noted("From the ground up."),
		exhibit.Number("count_variance", "Variance of count", func(i int) float64 { return m.Counts.At(i, i) }),
		exhibit.Amount("severity", "Severity", exhibit.At(m.Severities)).
			Noted("The mean cost of a ground-up claim, after attachment, limit and share."),
		mean,
		exhibit.Amount("sd", "Standard deviation", func(i int) float64 { return math.Sqrt(m.Losses.At(i, i)) }),
		exhibit.Derived[int]("cv", "CV", compute.Factor, "sd / mean"),
		tail.VaRColumn(func(i int) float64 { return e.Lines[i].VaR }),
		tail.TVaRColumn(func(i int) float64 { return e.Lines[i].TVaR }),
	)
	t.RankBy = "mean"
}

func (e results) modelTable(a *compute.Analysis) *compute.Table {
	type row = ModelLoss
	p, alone := e.level.Number, 0.0
	for _, l := range e.Lines {
		alone += l.TVaR
	}
	skewness := func(m row) float64 { return m.ThirdMoment / (m.Moments.SD() * m.Moments.SD() * m.Moments.SD()) }
	t := exhibit.Rows(a, "models", "The total under each model, at the "+words.Level(p)+" level", e.Models,
		exhibit.Text("model", "Model", row.key).Key(),
		exhibit.Number("expected_claims", "Expected claims", func(m row) float64 {
			return floats.Sum(m.Moments.Claims)
		}).
			Is("sum(lines.expected_claims)").Unprinted(),
		exhibit.Number("count_variance", "Variance of count", func(m row) float64 { return mat.Sum(m.Moments.Counts) }),
		exhibit.Amount("mean", "Mean", func(m row) float64 { return m.Moments.Mean }).Is("sum(lines.mean)"),
		exhibit.Amount("sd", "Standard deviation", func(m row) float64 { return m.Moments.SD() }),
		exhibit.Derived[row]("cv", "CV", compute.Factor, "sd / mean"),
		exhibit.Amount("third_moment", "Third central moment", func(m row) float64 { return m.ThirdMoment }).
			Unprinted(),
		exhibit.Factor("skewness", "Skewness", skewness).Is("third_moment / sd ^ 3").
			Worded("the third central moment over the cube of the standard deviation").
			Noted("A dash means that the tail is too long for the grid to give it."),
		tail.VaRColumn(func(m row) float64 { return m.Total.Quantile(p) }),
		tail.TVaRColumn(func(m row) float64 { return m.Total.TVaR(p) }),
		exhibit.Amount("diversification", "Diversification", func(m row) float64 { return alone - m.Total.TVaR(p) }).
			Is("sum(lines.tvar) - tvar"),
		exhibit.Percent("off_grid", "Chance past the grid", func(m row) float64 { return denoise(m.Total.OffGrid()) }).
			Digits(5).Unprinted(),
	)
	t.Note("Means and standard deviations are exact. The tail figures are computed on a grid; nothing is simulated.")
	return t.Table
}

// denoise gives 0 for a probability that is only rounding error.
func denoise(p float64) float64 {
	if p < grid.Noise {
		return 0
	}
	return p
}

func (e results) percentileTable(a *compute.Analysis) *compute.Table {
	type row = exhibit.Pair // a model and a level
	return exhibit.Rows(a, "percentiles", "Percentiles of the total", exhibit.Pairs(len(e.Models), len(e.levels)),
		exhibit.Text("model", "Model", e.modelKey).Group(),
		tail.LevelColumn(exhibit.AtJ(e.levels)),
		tail.VaRColumn(func(r row) float64 { return e.Models[r.I].Total.Quantile(e.levels[r.J]) }),
		tail.TVaRColumn(func(r row) float64 { return e.Models[r.I].Total.TVaR(e.levels[r.J]) }),
	).Table
}

// highest gives the greatest of the models' quantiles, or the last point if one lies past it.
func (e results) highest(p float64) (top float64) {
	for _, m := range e.Models {
		top = max(top, m.Total.Quantile(p))
	}
	if math.IsNaN(top) {
		return e.Grid.Amount(e.Grid.Points - 1)
	}
	return top
}

// stopLoss holds the amount to the grid's end. A grid ends before an amount
// that is reported only if nothing lies beyond it.
func stopLoss(t *lattice.Total, x float64) float64 {
	if math.IsInf(x, 1) {
		return 0
	}
	if value := t.StopLoss(min(x, t.End())); value > grid.Noise*t.Mean {
		return value
	}
	return 0
}

func (e results) distributionTable(a *compute.Analysis) {
	amounts := e.amounts
	if amounts == nil {
		steps := lattice.Grid{Span: lattice.RoundStep(max(e.highest(0.999)/20*1.0001, e.Grid.Span))}
		for i := 0; i <= 20 && steps.Amount(i) < e.Grid.End(); i++ {
			amounts = append(amounts, steps.Amount(i))
		}
	}
	type row = exhibit.Pair // a model and an amount
	mass := func(r row) float64 {
		masses := e.Models[r.I].Total.Masses
		if j := e.Grid.Index(amounts[r.J]); j < e.Grid.Points && masses[j] > 1e-15 {
			return masses[j]
		}
		return 0
	}
	cumulative := func(r row) float64 { return e.Models[r.I].Total.CDF(amounts[r.J]) }
	excess := func(r row) float64 { return stopLoss(e.Models[r.I].Total, amounts[r.J]) }
	exhibit.Rows(a, "distribution", "Distribution of the total", exhibit.Pairs(len(e.Models), len(amounts)),
		exhibit.Text("model", "Model", e.modelKey).Group(),
		exhibit.Amount("amount", "Amount", exhibit.AtJ(amounts)).Key(),
		exhibit.Percent("probability", "Chance of this grid point", mass).Digits(5).
			Noted("Of the one point at or below the amount, so it depends on the span."),
		exhibit.Percent("cumulative_probability", "Chance of this amount or less", cumulative).Digits(3),
		exhibit.Typed("stop_loss", "Stop loss", compute.Amount.Fit(e.Models[0].Moments.Mean*1.0001), excess).
			Noted("The expected part of the total above the amount."),
	)
}

func (e results) layerTable(a *compute.Analysis) {
	type row struct {
		ModelLoss
		namedLayer
	}
	expected := func(r row) float64 { return stopLoss(r.Total, r.attachment.Number) - stopLoss(r.Total, r.top()) }
	attaches := func(r row) float64 { return denoise(1 - r.Total.CDF(r.attachment.Number)) }
	exhausts := func(r row) float64 { return denoise(r.Total.AtLeast(r.top())) }
	t := exhibit.Rows(a, "aggregate_layers", "Layers of the total", nil,
		exhibit.Text("model", "Model", row.key).Group(),
		exhibit.Text("layer", "Layer", func(r row) string { return r.name }).Key(),
		exhibit.Amount("attachment", "Attachment", func(r row) compute.Entry { return r.attachment }),
		exhibit.Amount("limit", "Limit", func(r row) compute.Value { return limitValue(r.limit) }),
		exhibit.Amount("expected_loss", "Expected loss", expected).
			Noted("The stop loss at the attachment less that at the top of the layer."),
		exhibit.Percent("attachment_probability", "Chance of attaching", attaches),
		exhibit.Percent("exhaustion_probability", "Chance of exhausting", exhausts).Where(row.limited),
	)
	for _, m := range e.Models {
		for _, l := range e.layers {
			t.Add(row{ModelLoss: m, namedLayer: l})
		}
	}
}

func (e results) pairTable(a *compute.Analysis) {
	type row struct {
		*ModelLoss
		exhibit.Pair // of lines
	}
	correlation := func(r row, c *mat.SymDense) float64 {
		return numeric.Correlation(c.At(r.I, r.J), c.At(r.I, r.I), c.At(r.J, r.J))
	}
	t := exhibit.Rows(a, "pairs", "How the lines move together", nil,
		exhibit.Text("model", "Model", row.key).Group(),
		exhibit.Text("line", "Line", func(r row) string { return e.lineName(r.I) }).Key(),
		exhibit.Text("other", "Other line", func(r row) string { return e.lineName(r.J) }).Key(),
		exhibit.Number("count_covariance", "Covariance of counts", func(r row) float64 {
			return r.Moments.Counts.At(r.I, r.J)
		}),
		exhibit.Derived[row]("covariance_coefficient", "Covariance coefficient", compute.Number,
			"count_covariance / (lines.expected_claims * lines[line = other].expected_claims)").
			Digits(4).Worded("the covariance over the product of the two lines' expected claims"),
		exhibit.Factor("count_correlation", "Correlation of counts", func(r row) float64 {
			return correlation(r, r.Moments.Counts)
		}),
		exhibit.Factor("loss_correlation", "Correlation of losses", func(r row) float64 {
			return correlation(r, r.Moments.Losses)
		}),
	)
	for m := range e.Models {
		for _, pair := range exhibit.DistinctPairs(len(e.book.Lines)) {
			t.Add(row{ModelLoss: &e.Models[m], Pair: pair})
		}
	}
	t.RankBy = "loss_correlation"
	// Under independence with no multiplier every figure is 0.
	t.PrintRow = func(r int) bool { return t.At(r, "model").Text() != string(Independent) || e.book.Multiplier != nil }
	if len(e.Models) == 1 && e.book.Multiplier == nil {
		t.Show = compute.NotInPDF
	}
}

func (e results) gridCheckTable(a *compute.Analysis) {
	means := make([]float64, len(e.Models))
	sds := make([]float64, len(e.Models))
	for i, m := range e.Models {
		means[i], sds[i] = m.Total.GridMoments()
	}
	t := exhibit.Rows(a, "grid_check", "The grid against the exact moments", exhibit.Indexes(len(e.Models)),
		exhibit.Text("model", "Model", func(i int) compute.Value { return e.Models[i].key() }).Key(),
		exhibit.Amount("grid_mean", "Mean on the grid", exhibit.At(means)),
		exhibit.Derived[int]("mean_error", "Error in mean", compute.Percent, "grid_mean / models.mean - 1").Digits(3),
		exhibit.Amount("grid_sd", "Standard deviation on the grid", exhibit.At(sds)),
		exhibit.Derived[int]("sd_error", "Error in standard deviation", compute.Percent, "grid_sd / models.sd - 1").
			Digits(3),
		exhibit.Derived[int]("off_grid", "Chance past the grid", compute.Percent, "models.off_grid").
			Digits(5).Worded("the chance of a total beyond the last point"),
	)
	t.Note("The grid has %s points, %s apart. Here a total past its end counts as if at the end; "+
		"tail values at risk and stop losses count it in full.",
		compute.Amount.Prose(float64(e.Grid.Points)), compute.Amount.Prose(e.Grid.Span))
}
