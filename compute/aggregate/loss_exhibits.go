package aggregate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/lattice"
)

type lossExhibits struct {
	*lossStudy
	*Losses
}

var modelColumn = groupColumn("model", "Model")

func (m ModelLoss) key() compute.Value {
	return compute.Word(string(m.Model), heading(modelName(m.Model)))
}

func (e lossExhibits) write(a *compute.Analysis) {
	e.terms(a)
	e.lines(a)
	models := e.models(a)
	percentiles := e.percentiles(a)
	e.distribution(a)
	e.aggregateLayers(a)
	e.pairs(a)
	e.gridCheck(a)
	e.summary(a)
	e.density(a, models)
	e.exceedance(a, percentiles)
	e.warnOfGrid(a)
	e.warnOfModels(a)
}

func (e lossExhibits) summary(a *compute.Analysis) {
	m, p := e.Models[0], e.level.Number
	from := func(column string) string { return fmt.Sprintf("models[model = %q].%s", m.Model, column) }
	v, tail := tailItems(p, m.Total.Quantile(p), m.Total.TVaR(p))
	v.Formula, tail.Formula = from("var"), from("tvar")
	a.Summarize(
		compute.Item{ID: "model", Label: "Selected model", Value: m.key()},
		compute.Item{ID: "mean", Label: "Mean", Type: compute.Amount, Value: compute.Num(m.Moments.Mean), Formula: from("mean"), Headline: true},
		compute.Item{ID: "sd", Label: "Standard deviation", Type: compute.Amount, Value: compute.Num(m.Moments.SD()), Formula: from("sd"), Headline: true},
		compute.Item{ID: "cv", Label: "Coefficient of variation", Type: compute.Factor, Value: compute.Derived(), Formula: "sd / mean"},
		v, tail,
		compute.Item{ID: "level", Label: "Level", Type: compute.Percent, Value: e.level.Value()},
		compute.Item{ID: "span", Label: "Span of the grid", Type: compute.Amount, Value: compute.Num(e.Grid.Span)},
		compute.Item{ID: "points", Label: "Points on the grid", Type: compute.Count, Value: compute.Int(e.Grid.Points)},
	)
	subject, caution := "the year's total loss", "The figures take the distributions of counts and sizes as known, and the tail rests on them most."
	if k := len(e.book.Lines); k > 1 {
		subject = fmt.Sprintf("the year's total loss over %d lines, taken as independent", k)
		caution = "If the lines' counts in fact move together, the tail is understated."
	}
	if m.Model != Independent {
		subject = fmt.Sprintf("the year's total loss over %s, with the counts joined by the %s model", compute.Counted(len(e.book.Lines), "line", "lines"), modelName(m.Model))
		caution = fmt.Sprintf("With independent counts that last figure would be %s.", amount(e.Model(Independent).Total.TVaR(p)))
	}
	a.Opening = fmt.Sprintf("This is the distribution of %s. The mean is %s; there is a %s chance that the total is at most %s, and the worst %s of years average %s. %s",
		subject, amount(m.Moments.Mean), percentile(p), amount(v.Value.Float()), percentile(1-p), amount(tail.Value.Float()), caution)
}

// limitValue prints a limit that is not there as a word.
func limitValue(limit compute.Entry) compute.Value {
	if math.IsInf(limit.Number, 1) {
		return compute.Null().Labeled("Unlimited")
	}
	return limit.Value()
}

func (e lossExhibits) terms(a *compute.Analysis) {
	grouped := slices.ContainsFunc(e.book.Lines, func(l Line) bool { return l.Group != "" })
	t := a.Table("terms", "Counts, sizes and cover", keyColumn("line", "Line"), compute.Column{ID: "group", Label: "Group", Hidden: !grouped},
		compute.Column{ID: "frequency", Label: "Frequency"}, compute.Column{ID: "severity", Label: "Ground-up severity"},
		amountColumn("attachment", "Attachment"), amountColumn("limit", "Limit"), compute.Column{ID: "share", Label: "Share", Type: compute.Percent})
	for i, l := range e.book.Lines {
		cover := e.covers[i]
		t.Add(compute.Str(l.Name), compute.Str(l.Group), compute.Str(cmp.Or(e.cells[lineFrequency][i].Text(), "One claim")),
			compute.Str(cmp.Or(e.cells[lineSeverity][i].Text(), "The listed claims")), cover.attachment.Value(), limitValue(cover.limit), cover.share.Value())
	}
}

func (e lossExhibits) lines(a *compute.Analysis) {
	mean := meanColumn
	mean.Formula = "expected_claims * severity"
	if e.book.Multiplier != nil {
		mean.Formula, mean.Note = "", "Expected claims times severity times the mean of the severity multiplier."
	}
	t := a.Table("lines", "Each line alone, at the "+percentile(e.level.Number)+" level", keyColumn("line", "Line"),
		compute.Column{ID: "expected_claims", Label: "Expected claims", Type: compute.Number, Note: "From the ground up."},
		compute.Column{ID: "count_variance", Label: "Variance of count", Type: compute.Number},
		compute.Column{ID: "severity", Label: "Severity", Type: compute.Amount, Note: "The mean cost of a ground-up claim, after attachment, limit and share."},
		mean, sdColumn, cvColumn, varColumn, tvarColumn)
	t.RankBy = "mean"
	m := e.Model(Independent).Moments
	for i, l := range e.book.Lines {
		sd := math.Sqrt(m.Losses.At(i, i))
		t.Add(row(keys(compute.Str(l.Name)), m.Claims[i], m.Counts.At(i, i), m.Severities[i], m.Means[i], sd, sd/m.Means[i], e.Lines[i].VaR, e.Lines[i].TVaR)...)
	}
}

func (e lossExhibits) models(a *compute.Analysis) *compute.Table {
	mean := meanColumn
	mean.Formula = "sum(lines.mean)"
	t := a.Table("models", "The total under each model, at the "+percentile(e.level.Number)+" level", keyColumn("model", "Model"),
		compute.Column{ID: "expected_claims", Label: "Expected claims", Type: compute.Number, Formula: "sum(lines.expected_claims)", Hidden: true},
		compute.Column{ID: "count_variance", Label: "Variance of count", Type: compute.Number},
		mean, sdColumn, cvColumn,
		compute.Column{ID: "third_moment", Label: "Third central moment", Type: compute.Amount, Hidden: true},
		compute.Column{ID: "skewness", Label: "Skewness", Type: compute.Factor, Formula: "third_moment / sd ^ 3",
			InWords: "the third central moment over the cube of the standard deviation", Note: "A dash means that the tail is too long for the grid to give it."},
		varColumn, tvarColumn,
		compute.Column{ID: "diversification", Label: "Diversification", Type: compute.Amount, Formula: "sum(lines.tvar) - tvar"},
		compute.Column{ID: "off_grid", Label: "Chance past the grid", Type: compute.Percent.Digits(5), Hidden: true},
	)
	t.Note("Means and standard deviations are exact. The tail figures are computed on a grid; nothing is simulated.")
	p, alone := e.level.Number, 0.0
	for _, l := range e.Lines {
		alone += l.TVaR
	}
	for _, m := range e.Models {
		sd, tail := m.Moments.SD(), m.Total.TVaR(p)
		t.Add(row(keys(m.key()), floats.Sum(m.Moments.Claims), mat.Sum(m.Moments.Counts), m.Moments.Mean, sd, sd/m.Moments.Mean,
			m.ThirdMoment, m.ThirdMoment/(sd*sd*sd), m.Total.Quantile(p), tail, alone-tail, denoise(m.Total.OffGrid()))...)
	}
	return t
}

// denoise gives 0 for a probability that is only rounding error.
func denoise(p float64) float64 {
	if p < noise {
		return 0
	}
	return p
}

func (e lossExhibits) percentiles(a *compute.Analysis) *compute.Table {
	t := a.Table("percentiles", "Percentiles of the total", modelColumn, levelColumn, varColumn, tvarColumn)
	for _, m := range e.Models {
		for _, p := range e.levels {
			t.Add(row(keys(m.key()), p, m.Total.Quantile(p), m.Total.TVaR(p))...)
		}
	}
	return t
}

// highest gives the greatest of the models' quantiles, or the last point if one lies past it.
func (e lossExhibits) highest(p float64) (top float64) {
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
	if value := t.StopLoss(min(x, t.End())); value > noise*t.Mean {
		return value
	}
	return 0
}

func (e lossExhibits) distribution(a *compute.Analysis) {
	amounts := e.amounts
	if amounts == nil {
		steps := lattice.Grid{Span: lattice.RoundStep(max(e.highest(0.999)/20*1.0001, e.Grid.Span))}
		for i := 0; i <= 20 && steps.Amount(i) < e.Grid.End(); i++ {
			amounts = append(amounts, steps.Amount(i))
		}
	}
	t := a.Table("distribution", "Distribution of the total", modelColumn,
		compute.Column{ID: "amount", Label: "Amount", Type: compute.Amount, Key: true},
		compute.Column{ID: "probability", Label: "Chance of this grid point", Type: compute.Percent.Digits(5), Note: "Of the one point at or below the amount, so it depends on the span."},
		compute.Column{ID: "cumulative_probability", Label: "Chance of this amount or less", Type: compute.Percent.Digits(3)},
		compute.Column{ID: "stop_loss", Label: "Stop loss", Type: compute.Amount.Fit(e.Models[0].Moments.Mean * 1.0001), Note: "The expected part of the total above the amount."},
	)
	for _, m := range e.Models {
		for _, x := range amounts {
			mass := 0.0
			if j := e.Grid.Index(x); j < e.Grid.Points && m.Total.Masses[j] > 1e-15 {
				mass = m.Total.Masses[j]
			}
			t.Add(row(keys(m.key()), x, mass, m.Total.CDF(x), stopLoss(m.Total, x))...)
		}
	}
}

func (e lossExhibits) aggregateLayers(a *compute.Analysis) {
	t := a.Table("aggregate_layers", "Layers of the total", modelColumn, keyColumn("layer", "Layer"),
		amountColumn("attachment", "Attachment"), amountColumn("limit", "Limit"),
		compute.Column{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Note: "The stop loss at the attachment less that at the top of the layer."},
		compute.Column{ID: "attachment_probability", Label: "Chance of attaching", Type: compute.Percent},
		compute.Column{ID: "exhaustion_probability", Label: "Chance of exhausting", Type: compute.Percent},
	)
	for _, m := range e.Models {
		for _, l := range e.layers {
			from, to := l.attachment.Number, l.attachment.Number+l.limit.Number
			exhaustion := math.NaN()
			if !math.IsInf(to, 1) {
				exhaustion = denoise(m.Total.AtLeast(to))
			}
			t.Add(row(keys(m.key(), compute.Str(l.name), l.attachment.Value(), limitValue(l.limit)),
				stopLoss(m.Total, from)-stopLoss(m.Total, to), denoise(1-m.Total.CDF(from)), exhaustion)...)
		}
	}
}

func (e lossExhibits) pairs(a *compute.Analysis) {
	t := a.Table("pairs", "How the lines move together", modelColumn, keyColumn("line", "Line"), keyColumn("other", "Other line"),
		compute.Column{ID: "count_covariance", Label: "Covariance of counts", Type: compute.Number},
		compute.Column{ID: "covariance_coefficient", Label: "Covariance coefficient", Type: compute.Number.Digits(4),
			Formula: "count_covariance / (lines.expected_claims * lines[line = other].expected_claims)", InWords: "the covariance over the product of the two lines' expected claims"},
		compute.Column{ID: "count_correlation", Label: "Correlation of counts", Type: compute.Factor},
		compute.Column{ID: "loss_correlation", Label: "Correlation of losses", Type: compute.Factor},
	)
	t.RankBy = "loss_correlation"
	// Under independence with no multiplier every figure is 0.
	t.PrintRow = func(r int) bool { return t.At(r, "model").Text() != string(Independent) || e.book.Multiplier != nil }
	if len(e.Models) == 1 && e.book.Multiplier == nil {
		t.Show = compute.NotInPDF
	}
	of := func(c *mat.SymDense, i, j int) float64 { return correlation(c.At(i, j), c.At(i, i), c.At(j, j)) }
	for _, m := range e.Models {
		counts, claims := m.Moments.Counts, m.Moments.Claims
		for i, l := range e.book.Lines {
			for j := i + 1; j < len(e.book.Lines); j++ {
				t.Add(row(keys(m.key(), compute.Str(l.Name), compute.Str(e.book.Lines[j].Name)),
					counts.At(i, j), counts.At(i, j)/(claims[i]*claims[j]), of(counts, i, j), of(m.Moments.Losses, i, j))...)
			}
		}
	}
}

func (e lossExhibits) gridCheck(a *compute.Analysis) {
	t := a.Table("grid_check", "The grid against the exact moments", keyColumn("model", "Model"),
		compute.Column{ID: "grid_mean", Label: "Mean on the grid", Type: compute.Amount},
		compute.Column{ID: "mean_error", Label: "Error in mean", Type: compute.Percent.Digits(3), Formula: "grid_mean / models.mean - 1"},
		compute.Column{ID: "grid_sd", Label: "Standard deviation on the grid", Type: compute.Amount},
		compute.Column{ID: "sd_error", Label: "Error in standard deviation", Type: compute.Percent.Digits(3), Formula: "grid_sd / models.sd - 1"},
		compute.Column{ID: "off_grid", Label: "Chance past the grid", Type: compute.Percent.Digits(5), Formula: "models.off_grid", InWords: "the chance of a total beyond the last point"},
	)
	t.Note("The grid has %s points, %s apart. Here a total past its end counts as if at the end; tail values at risk and stop losses count it in full.",
		amount(float64(e.Grid.Points)), amount(e.Grid.Span))
	for _, m := range e.Models {
		mean, sd := m.Total.GridMoments()
		t.Add(m.key(), compute.Num(mean), compute.Derived(), compute.Num(sd), compute.Derived(), compute.Derived())
	}
}

func (e lossExhibits) density(a *compute.Analysis, after *compute.Table) {
	m, p, g := e.Models[0], e.level.Number, e.Grid
	v, tail := m.Total.Quantile(p), m.Total.TVaR(p)
	top := m.Total.Quantile(0.999)
	if math.IsNaN(top) || top > 2*tail {
		top = tail
	}
	first, last := g.Index(m.Total.Quantile(min(1e-4, p))), min(g.Index(max(top, tail)*1.02), g.Points-1)
	width := max(int(math.Round(lattice.RoundStep(float64(last-first)/100))), 1)
	var s compute.Series
	for from := first - first%width; from <= last; from += width {
		s.X = append(s.X, compute.Num((float64(from)+float64(width-1)/2)*g.Span))
		s.Y = append(s.Y, compute.Num(max(floats.Sum(m.Total.Masses[from:min(from+width, g.Points)]), 0)))
	}
	a.Chart(compute.Chart{
		Kind: compute.Histogram, Title: "Distribution of the total: " + modelName(m.Model), After: after,
		X:      compute.Axis{Title: "Total loss", Type: compute.Amount},
		Y:      compute.Axis{Title: "Chance in each band of " + amount(float64(width)*g.Span), Type: compute.Percent},
		Series: []compute.Series{s}, Rules: tailRules(m.Moments.Mean, v, tail),
	})
}

func (e lossExhibits) exceedance(a *compute.Analysis, after *compute.Table) {
	chart := exceedanceChart("Chance that the total exceeds an amount", after)
	from, to := e.Models[0].Total.Quantile(min(0.01, e.level.Number)), e.highest(0.9999)
	for _, m := range e.Models {
		chart.Series = append(chart.Series, exceedanceSeries(m.key().Label(), from, to, 1e-4, func(x float64) float64 { return 1 - m.Total.CDF(x) }))
	}
	a.Chart(chart)
}
