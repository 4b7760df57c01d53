package covariancegenerators

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

type results struct {
	*study
	*Generators
}

// fine prints the small variances that this method estimates.
var fine = compute.Number.Digits(4)

func (e results) name(line int) string { return e.lines[line].Line }

func (e results) group(line int) string { return e.name(e.Lines[line].Group) }

func (e results) write(a *compute.Analysis) {
	e.parameterTable(a)
	e.lineTable(a)
	e.pairTable(a)
	effects := e.yearEffectTable(a)
	e.deviationTable(a)
	for i := range e.lines {
		e.lossRatioChart(a, i, effects)
		e.varianceChart(a, i, effects)
	}
	e.summary(a)
	e.warn(a)
}

func (e results) summary(a *compute.Analysis) {
	groups, years := 0, map[int]bool{}
	for i, l := range e.Lines {
		if l.Group == i {
			groups++
		}
		for _, year := range l.years {
			years[year] = true
		}
	}
	top := exhibit.Largest(len(e.Lines), 1, func(i int) float64 { return e.Lines[i].Generator.Value })[0]
	g := e.Lines[top].Generator
	a.Summarize(
		exhibit.Item("lines", "Lines", compute.Count, len(e.lines)).Lead(),
		exhibit.Item("companies", "Companies", compute.Count, len(e.data.Risks.List)).Lead(),
		exhibit.Item("years", "Years", compute.Count, len(years)),
		exhibit.DerivedItem("largest_generator", "Largest covariance generator", fine, "greatest(lines.generator)").
			Lead(),
	)
	value, se := fine.Prose(g.Value), fine.Prose(g.StandardError())
	answer := fmt.Sprintf("The covariance generator is %s, with a standard error of %s.", value, se)
	if len(e.lines) > 1 {
		answer = fmt.Sprintf("%s has the largest covariance generator, %s with a standard error of %s, "+
			"and the %d lines fall into %s.", e.name(top), value, se, len(e.lines),
			compute.Counted(groups, "group", "groups"))
	}
	caution := "The expected losses are the forecasts that were entered, so any bias in them counts as risk."
	if e.options.YearEffect != "" {
		caution = "The expected losses are fitted with hindsight that no forecast has, " +
			"so the generators are likely to be on the low side."
	}
	a.Opening = fmt.Sprintf("This measures how far the losses of %d companies over %s stray from expected, "+
		"alone and together. %s %s", len(e.data.Risks.List), compute.Counted(len(years), "year", "years"), answer,
		caution)
}

// parameterTable is laid out as the Lines table of the reinsurer's capital.
func (e results) parameterTable(a *compute.Analysis) {
	exhibit.Rows(a, "capital_inputs", "Parameters for a reinsurer's capital", exhibit.Indexes(len(e.Lines)),
		exhibit.Text("line", "Line", e.name).Key(),
		exhibit.Derived[int]("contagion", "Contagion", fine, "max(lines.intercept - generator, 0)"),
		exhibit.Derived[int]("generator", "Covariance generator", fine, "max(lines.generator, 0)"),
		exhibit.Derived[int]("frequency_sd", "Standard deviation of shared frequency", compute.Percent,
			"sqrt(generator)"),
		exhibit.Text("group", "Group", e.group).
			Noted("Lines that are linked, directly or through another, take the name of the first."),
	)
}

// withErrors gives an estimate's column and its three standard errors, of which the PDF prints the last.
func withErrors[T any](id, label, note string, estimate func(T) Resampled) []exhibit.Column[T] {
	return exhibit.On(estimate,
		exhibit.Typed(id, label, fine, func(r Resampled) float64 { return r.Value }).Noted(note),
		exhibit.Typed(id+"_se_years", label+": error from years", fine,
			func(r Resampled) float64 { return r.YearsSE }).Unprinted(),
		exhibit.Typed(id+"_se_companies", label+": error from companies", fine,
			func(r Resampled) float64 { return r.CompaniesSE }).Unprinted(),
		exhibit.Typed(id+"_se", "Its standard error", fine, Resampled.StandardError).
			Is(fmt.Sprintf("sqrt(%s_se_years ^ 2 + %[1]s_se_companies ^ 2)", id)).
			Worded("the root of the summed variances from resampling years and companies"),
	)
}

func (e results) lineTable(a *compute.Analysis) {
	lines := e.Lines
	columns := slices.Concat(
		[]exhibit.Column[int]{
			exhibit.Text("line", "Line", e.name).Key(),
			exhibit.Count("observations", "Rows", func(i int) int { return len(lines[i].Expected) }),
			exhibit.Number("parameters", "Parameters fitted", func(i int) float64 { return lines[i].Parameters }).
				Digits(1),
			exhibit.Factor("r_squared", "R²", func(i int) float64 { return lines[i].RSquared }),
		},
		withErrors("generator", "Generator", "The weighted mean product of two companies' deviations in the same year.",
			func(i int) Resampled { return lines[i].Generator }),
		withErrors("size_slope", "Size slope",
			"The rise in that product for a tenfold rise in size. The model takes it as 0.",
			func(i int) Resampled { return lines[i].SizeSlope }),
		withErrors("intercept", "Intercept",
			"The variance of a deviation that size does not remove: contagion plus generator.",
			func(i int) Resampled { return lines[i].Intercept }),
		[]exhibit.Column[int]{
			exhibit.Amount("severity_term", "Severity term", func(i int) float64 { return lines[i].SeverityTerm }).
				Noted("Over expected loss, the rest of that variance."),
			exhibit.Typed("contagion", "Contagion", fine, func(i int) float64 { return lines[i].Contagion() }).
				Is("max(intercept - max(generator, 0), 0)").Unprinted(),
			exhibit.Derived[int]("frequency_sd", "Standard deviation of shared frequency", compute.Percent,
				"sqrt(max(generator, 0))").Unprinted(),
			exhibit.Text("group", "Group", e.group).Unprinted(),
		},
	)
	t := exhibit.Rows(a, "lines", "Estimates for each line", exhibit.Indexes(len(lines)), columns...)
	t.Note("The standard errors come from %s resamples of the years, and as many of the companies.",
		compute.Amount.Prose(float64(e.options.Resamples)))
}

func (e results) pairTable(a *compute.Analysis) {
	bothPositive := func(p LinePair) bool {
		return e.Lines[p.First].Generator.Value > 0 && e.Lines[p.Second].Generator.Value > 0
	}
	columns := slices.Concat(
		[]exhibit.Column[LinePair]{
			exhibit.Text("line", "Line", func(p LinePair) string { return e.name(p.First) }).Key(),
			exhibit.Text("other", "Other line", func(p LinePair) string { return e.name(p.Second) }).Key(),
		},
		withErrors("generator", "Generator",
			"The weighted mean product of deviations in the same year, one from each line.",
			func(p LinePair) Resampled { return p.Generator }),
		withErrors("size_slope", "Size slope", "", func(p LinePair) Resampled { return p.SizeSlope }),
		[]exhibit.Column[LinePair]{
			exhibit.Derived[LinePair]("if_same_group", "If in one group", fine,
				"sqrt(lines.generator * lines[line = other].generator)").
				Where(bothPositive).Worded("the root of the product of the two lines' own generators"),
			exhibit.Text("linked", "Linked", func(p LinePair) bool { return p.Generator.Significant() }).
				Noted("Whether the generator exceeds twice its standard error."),
		},
	)
	t := exhibit.Rows(a, "line_pairs", "Estimates for each pair of lines", e.Pairs, columns...)
	t.RankBy = "generator"
}

func (e results) yearEffectTable(a *compute.Analysis) *compute.Table {
	type row = exhibit.Pair // a line and one of its years
	t := exhibit.Rows(a, "year_effects", "Year effects", nil,
		exhibit.Text("line", "Line", func(r row) string { return e.name(r.I) }).Key(),
		exhibit.Year("year", "Year", func(r row) int { return e.Lines[r.I].years[r.J] }).Key(),
		exhibit.Factor("effect", "Effect on the loss ratio", func(r row) float64 {
			return e.Lines[r.I].YearEffects[r.J]
		}),
	)
	t.Layout = compute.Grid
	for i, l := range e.Lines {
		for j := range l.YearEffects {
			t.Add(row{I: i, J: j})
		}
	}
	return t.Table
}

func (e results) deviationTable(a *compute.Analysis) {
	type row = exhibit.Pair // a line and one of its rows
	company := func(r row) string { return e.data.Risks.List[e.lines[r.I].Companies[r.J]] }
	losses := func(r row) compute.Value {
		return compute.Num(e.lines[r.I].Losses[r.J]).From(e.entry(r.I, r.J, paneltable.Losses).Cell)
	}
	t := exhibit.Rows(a, "deviations", "Deviations from expected loss", nil,
		exhibit.Text("line", "Line", func(r row) string { return e.name(r.I) }).Group(),
		exhibit.Text("company", "Company", company).Key(),
		exhibit.Year("year", "Year", func(r row) int { return e.lines[r.I].Years[r.J] }).Key(),
		exhibit.Amount("losses", "Losses", losses),
		exhibit.Amount("expected_loss", "Expected loss", func(r row) float64 { return e.Lines[r.I].Expected[r.J] }),
		exhibit.Factor("deviation", "Deviation", func(r row) float64 { return e.Lines[r.I].Deviations[r.J] }).
			Is("(losses / expected_loss - 1) * sqrt(lines.observations / (lines.observations - lines.parameters))"),
	)
	t.Show = compute.NotInPDF
	for i, line := range e.lines {
		for j := range line.Losses {
			t.Add(row{I: i, J: j})
		}
	}
}

func (e results) warn(a *compute.Analysis) {
	lines := func(holds func(LineGenerator) bool) (names []string) {
		for i, l := range e.Lines {
			if holds(l) {
				names = append(names, e.name(i))
			}
		}
		return names
	}
	exhibit.WarnOf(a, lines(func(l LineGenerator) bool { return len(l.companies) < 10 || len(l.years) < 8 }),
		"There are under ten companies or eight years for %s, so the estimates are rough.")
	exhibit.WarnOf(a, lines(func(l LineGenerator) bool { return math.IsNaN(l.Generator.Value) }),
		"No two companies share a year in %s, so there is no covariance generator.")
	exhibit.WarnOf(a, lines(func(l LineGenerator) bool { return l.Generator.Value < 0 }),
		"The covariance generator of %s is negative. A variance cannot be, so 0 is carried forward.")
	exhibit.WarnOf(a, lines(func(l LineGenerator) bool { return l.Generator.Value >= 0 && !l.Generator.Significant() }),
		"The covariance generator of %s is under twice its standard error, so the data do not show that it is above 0.")
	sloped := func(l LineGenerator) bool { return math.Abs(l.SizeSlope.Value) > 2*l.SizeSlope.StandardError() }
	exhibit.WarnOf(a, lines(sloped),
		"The size slope of %s is over twice its standard error, so one generator may not suit companies of every size.")
	if e.options.YearEffect == NoTrend {
		a.Warn(
			"With no year effect, trend that could have been foreseen counts as risk, which overstates the generators.")
	}
}
