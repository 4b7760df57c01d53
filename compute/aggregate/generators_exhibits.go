package aggregate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

type generatorExhibits struct {
	*generatorStudy
	*Generators
}

// fine prints the small variances that this method estimates.
var fine = compute.Number.Digits(4)

// withErrors gives a column and its three standard errors, of which the PDF prints the last.
func withErrors(id, label, note string) []compute.Column {
	return []compute.Column{
		{ID: id, Label: label, Type: fine, Note: note},
		{ID: id + "_se_years", Label: label + ": error from years", Type: fine, Hidden: true},
		{ID: id + "_se_companies", Label: label + ": error from companies", Type: fine, Hidden: true},
		{ID: id + "_se", Label: "Its standard error", Type: fine, Formula: fmt.Sprintf("sqrt(%s_se_years ^ 2 + %[1]s_se_companies ^ 2)", id),
			InWords: "the root of the summed variances from resampling years and companies"},
	}
}

func resampledValues(estimates ...Resampled) (values []compute.Value) {
	for _, r := range estimates {
		values = append(values, compute.Nums(r.Value, r.YearsSE, r.CompaniesSE, r.StandardError())...)
	}
	return values
}

func (e generatorExhibits) name(line int) compute.Value { return compute.Str(e.lines[line].Line) }

func (e generatorExhibits) write(a *compute.Analysis) {
	e.parameters(a)
	e.byLine(a)
	e.linePairs(a)
	effects := e.yearEffects(a)
	e.deviations(a)
	for i := range e.lines {
		e.lossRatioChart(a, i, effects)
		e.varianceChart(a, i, effects)
	}
	e.summary(a)
	e.warn(a)
}

func (e generatorExhibits) summary(a *compute.Analysis) {
	top, groups, years := 0, 0, map[int]bool{}
	for i, l := range e.Lines {
		if cmp.Less(e.Lines[top].Generator.Value, l.Generator.Value) {
			top = i
		}
		if l.Group == i {
			groups++
		}
		for _, year := range l.years {
			years[year] = true
		}
	}
	g := e.Lines[top].Generator
	count := func(id, label string, n int) compute.Item {
		return compute.Item{ID: id, Label: label, Type: compute.Count, Value: compute.Int(n), Headline: id != "years"}
	}
	a.Summarize(count("lines", "Lines", len(e.lines)), count("companies", "Companies", len(e.data.Risks.List)), count("years", "Years", len(years)),
		compute.Item{ID: "largest_generator", Label: "Largest covariance generator", Type: fine, Value: compute.Num(g.Value), Formula: "greatest(lines.generator)", Headline: true})
	answer := fmt.Sprintf("The covariance generator is %s, with a standard error of %s.", fine.Prose(g.Value), fine.Prose(g.StandardError()))
	if len(e.lines) > 1 {
		answer = fmt.Sprintf("%s has the largest covariance generator, %s with a standard error of %s, and the %d lines fall into %s.",
			e.lines[top].Line, fine.Prose(g.Value), fine.Prose(g.StandardError()), len(e.lines), compute.Counted(groups, "group", "groups"))
	}
	caution := "The expected losses are the forecasts that were entered, so any bias in them counts as risk."
	if e.options.YearEffect != "" {
		caution = "The expected losses are fitted with hindsight that no forecast has, so the generators are likely to be on the low side."
	}
	a.Opening = fmt.Sprintf("This measures how far the losses of %d companies over %s stray from expected, alone and together. %s %s",
		len(e.data.Risks.List), compute.Counted(len(years), "year", "years"), answer, caution)
}

// parameters is laid out as the Lines table of the reinsurer's capital.
func (e generatorExhibits) parameters(a *compute.Analysis) {
	t := a.Table("capital_inputs", "Parameters for a reinsurer's capital", keyColumn("line", "Line"),
		compute.Column{ID: "contagion", Label: "Contagion", Type: fine, Formula: "max(lines.intercept - generator, 0)"},
		compute.Column{ID: "generator", Label: "Covariance generator", Type: fine, Formula: "max(lines.generator, 0)"},
		compute.Column{ID: "frequency_sd", Label: "Standard deviation of shared frequency", Type: compute.Percent, Formula: "sqrt(generator)"},
		compute.Column{ID: "group", Label: "Group", Note: "Lines that are linked, directly or through another, take the name of the first."})
	for i, l := range e.Lines {
		t.Add(e.name(i), compute.Derived(), compute.Derived(), compute.Derived(), e.name(l.Group))
	}
}

func (e generatorExhibits) byLine(a *compute.Analysis) {
	t := a.Table("lines", "Estimates for each line", slices.Concat(
		[]compute.Column{
			keyColumn("line", "Line"), {ID: "observations", Label: "Rows", Type: compute.Count},
			{ID: "parameters", Label: "Parameters fitted", Type: compute.Number.Digits(1)}, {ID: "r_squared", Label: "R²", Type: compute.Factor},
		},
		withErrors("generator", "Generator", "The weighted mean product of two companies' deviations in the same year."),
		withErrors("size_slope", "Size slope", "The rise in that product for a tenfold rise in size. The model takes it as 0."),
		withErrors("intercept", "Intercept", "The variance of a deviation that size does not remove: contagion plus generator."),
		[]compute.Column{
			{ID: "severity_term", Label: "Severity term", Type: compute.Amount, Note: "Over expected loss, the rest of that variance."},
			{ID: "contagion", Label: "Contagion", Type: fine, Formula: "max(intercept - max(generator, 0), 0)", Hidden: true},
			{ID: "frequency_sd", Label: "Standard deviation of shared frequency", Type: compute.Percent, Formula: "sqrt(max(generator, 0))", Hidden: true},
			{ID: "group", Label: "Group", Hidden: true},
		})...)
	t.Note("The standard errors come from %s resamples of the years, and as many of the companies.", amount(float64(e.options.Resamples)))
	for i, l := range e.Lines {
		t.Add(slices.Concat(row(keys(e.name(i)), float64(len(l.Expected)), l.Parameters, l.RSquared), resampledValues(l.Generator, l.SizeSlope, l.Intercept),
			compute.Nums(l.SeverityTerm, l.Contagion(), math.Sqrt(max(l.Generator.Value, 0))), keys(e.name(l.Group)))...)
	}
}

func (e generatorExhibits) linePairs(a *compute.Analysis) {
	t := a.Table("line_pairs", "Estimates for each pair of lines", slices.Concat(
		[]compute.Column{keyColumn("line", "Line"), keyColumn("other", "Other line")},
		withErrors("generator", "Generator", "The weighted mean product of deviations in the same year, one from each line."),
		withErrors("size_slope", "Size slope", ""),
		[]compute.Column{
			{ID: "if_same_group", Label: "If in one group", Type: fine, Formula: "sqrt(lines.generator * lines[line = other].generator)", InWords: "the root of the product of the two lines' own generators"},
			{ID: "linked", Label: "Linked", Note: "Whether the generator exceeds twice its standard error."},
		})...)
	t.RankBy = "generator"
	for _, p := range e.Pairs {
		own, other, together := e.Lines[p.First].Generator.Value, e.Lines[p.Second].Generator.Value, math.NaN()
		if own > 0 && other > 0 {
			together = math.Sqrt(own * other)
		}
		t.Add(slices.Concat(keys(e.name(p.First), e.name(p.Second)), resampledValues(p.Generator, p.SizeSlope), keys(compute.Num(together), compute.Bool(p.Generator.Significant())))...)
	}
}

func (e generatorExhibits) yearEffects(a *compute.Analysis) *compute.Table {
	t := a.Table("year_effects", "Year effects", keyColumn("line", "Line"), yearColumn,
		compute.Column{ID: "effect", Label: "Effect on the loss ratio", Type: compute.Factor})
	t.Layout = compute.Grid
	for i, l := range e.Lines {
		for y, effect := range l.YearEffects {
			t.Add(e.name(i), compute.Int(l.years[y]), compute.Num(effect))
		}
	}
	return t
}

func (e generatorExhibits) deviations(a *compute.Analysis) {
	t := a.Table("deviations", "Deviations from expected loss", groupColumn("line", "Line"), keyColumn("company", "Company"), yearColumn,
		amountColumn("losses", "Losses"), amountColumn("expected_loss", "Expected loss"),
		compute.Column{ID: "deviation", Label: "Deviation", Type: compute.Factor,
			Formula: "(losses / expected_loss - 1) * sqrt(lines.observations / (lines.observations - lines.parameters))"})
	t.Show = compute.NotInPDF
	for i, line := range e.lines {
		for cell, losses := range line.Losses {
			company := e.data.Risks.List[line.Companies[cell]]
			typed := compute.Num(losses).From(e.entry(i, cell, paneltable.Losses).Cell)
			t.Add(e.name(i), compute.Str(company), compute.Int(line.Years[cell]), typed, compute.Num(e.Lines[i].Expected[cell]), compute.Num(e.Lines[i].Deviations[cell]))
		}
	}
}

func (e generatorExhibits) lossRatioChart(a *compute.Analysis, i int, after *compute.Table) {
	const most = 15
	line, fit := e.lines[i], e.Lines[i]
	base, what := line.Premiums, "Loss ratio"
	if line.Forecasts != nil {
		base, what = line.Forecasts, "Losses over expected"
	}
	chart := compute.Chart{Kind: compute.LineChart, Title: line.Line + ": each company by year", After: after,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: what, Type: compute.Factor.Digits(2)}}
	histories, sizes := make([][]int, len(fit.companies)), fit.sumByCompany(base)
	for cell, company := range fit.company {
		histories[company] = append(histories[company], cell)
	}
	slices.SortStableFunc(histories, func(a, b []int) int { return cmp.Compare(sizes[fit.company[b[0]]], sizes[fit.company[a[0]]]) })
	if len(histories) > most {
		histories, chart.Note = histories[:most], fmt.Sprintf("The %d largest companies are drawn.", most)
	}
	var trends []compute.Series
	if fit.YearEffects != nil {
		level := (floats.Sum(fit.Expected) - floats.Dot(fit.sumByYear(base), fit.YearEffects)) / floats.Sum(base)
		trend := compute.Series{Name: "Year effect, at the average level"}
		for y, effect := range fit.YearEffects {
			trend.X, trend.Y = append(trend.X, compute.Int(fit.years[y])), append(trend.Y, compute.Num(level+effect))
		}
		trends = append(trends, trend)
	}
	for n, cells := range histories {
		s := compute.Series{Stroke: compute.Faint}
		if n == 0 {
			s.Name = "Companies"
		}
		for _, cell := range cells {
			s.X, s.Y = append(s.X, compute.Int(line.Years[cell])), append(s.Y, compute.Num(line.Losses[cell]/base[cell]))
		}
		chart.Series = append(chart.Series, s)
	}
	chart.Series = append(chart.Series, trends...)
	a.Chart(chart)
}

func (e generatorExhibits) varianceChart(a *compute.Analysis, i int, after *compute.Table) {
	l := e.Lines[i]
	points, curve := compute.Series{Name: "Company and year"}, compute.Series{Name: "Fitted", Stroke: compute.Solid}
	stride := (len(l.Expected) + mostPointsPlotted - 1) / mostPointsPlotted
	for cell := 0; cell < len(l.Expected); cell += stride {
		points.X, points.Y = append(points.X, compute.Num(l.Expected[cell])), append(points.Y, compute.Num(l.Deviations[cell]*l.Deviations[cell]))
	}
	for _, size := range floats.LogSpan(make([]float64, 40), floats.Min(l.Expected), floats.Max(l.Expected)) {
		curve.X, curve.Y = append(curve.X, compute.Num(size)), append(curve.Y, compute.Num(l.Intercept.Value+l.SeverityTerm/size))
	}
	chart := compute.Chart{Kind: compute.ScatterChart, Title: e.lines[i].Line + ": squared deviations by size", After: after, Series: []compute.Series{points, curve},
		X: compute.Axis{Title: "Expected loss", Type: compute.Amount, Log: true}, Y: compute.Axis{Title: "Squared deviation", Type: compute.Number}}
	if stride > 1 {
		chart.Note = fmt.Sprintf("One row in every %d is drawn.", stride)
	}
	a.Chart(chart)
}

func (e generatorExhibits) warn(a *compute.Analysis) {
	warnOf := func(format string, applies func(LineGenerator) bool) {
		var names []string
		for i, l := range e.Lines {
			if applies(l) {
				names = append(names, e.lines[i].Line)
			}
		}
		if names != nil {
			a.Warn(format, compute.Some(names))
		}
	}
	warnOf("There are under ten companies or eight years for %s, so the estimates are rough.",
		func(l LineGenerator) bool { return len(l.companies) < 10 || len(l.years) < 8 })
	warnOf("No two companies share a year in %s, so there is no covariance generator.",
		func(l LineGenerator) bool { return math.IsNaN(l.Generator.Value) })
	warnOf("The covariance generator of %s is negative. A variance cannot be, so 0 is carried forward.",
		func(l LineGenerator) bool { return l.Generator.Value < 0 })
	warnOf("The covariance generator of %s is under twice its standard error, so the data do not show that it is above 0.",
		func(l LineGenerator) bool { return l.Generator.Value >= 0 && !l.Generator.Significant() })
	warnOf("The size slope of %s is over twice its standard error, so one generator may not suit companies of every size.",
		func(l LineGenerator) bool {
			return math.Abs(l.SizeSlope.Value) > 2*l.SizeSlope.StandardError()
		})
	if e.options.YearEffect == NoTrend {
		a.Warn("With no year effect, trend that could have been foreseen counts as risk, which overstates the generators.")
	}
}
