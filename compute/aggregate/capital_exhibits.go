package aggregate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
)

type capitalExhibits struct {
	*capitalStudy
	*Capital
}

var (
	yearColumn    = compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true}
	capitalColumn = compute.Column{ID: "capital", Label: "Capital", Type: compute.Amount, Formula: "tvar - summary.mean"}
)

func (e capitalExhibits) write(a *compute.Analysis) {
	e.lines(a)
	percentiles := e.percentiles(a)
	e.years(a)
	prices := e.pricing()
	charges := prices.charges(a,
		compute.Column{ID: "status", Label: "Status"},
		compute.Column{ID: "cv", Label: "CV", Type: compute.Factor},
		compute.Column{ID: "correlation", Label: "Correlation with the book", Type: compute.Factor, Note: "With the rest of today's book."},
		compute.Column{ID: "catastrophe_correlation", Label: "With its other catastrophes", Type: compute.Factor, Hidden: len(e.reinsurer.Catastrophes) == 0},
	)
	e.reference(a)
	lines := e.lineCorrelations(a)
	e.summary(a, charges)
	e.exceedance(a, percentiles)
	ratioChart(a, charges)
	e.scatters(a, lines)
	prices.warn(a, func(year int) float64 { return e.Years[year].Capital })
	e.warn(a)
}

// used gives the multiplier that a year's marginal capital is scaled by.
func (e capitalExhibits) used(year int) float64 {
	switch computed := e.Years[year].Multiplier(); {
	case e.multiplier.Given:
		return e.multiplier.Number
	case math.IsNaN(computed):
		return 1
	default:
		return computed
	}
}

func (e capitalExhibits) pricing() pricing {
	p := pricing{returns: e.returns}
	for n := range e.Years {
		p.multipliers = append(p.multipliers, compute.Num(e.used(n)).Is("years.multiplier"))
	}
	for _, c := range e.Contracts {
		status := compute.Word(inForceWord, heading(inForceWord))
		if c.Quote {
			status = compute.Word(quoteWord, heading(quoteWord))
		}
		p.contracts = append(p.contracts, charged{c.Name, compute.Num(c.ExpectedLoss), compute.Nums(c.Marginal...),
			row(keys(status), c.SD/c.ExpectedLoss, c.Correlation, c.CatastropheCorrelation)})
	}
	return p
}

func (e capitalExhibits) summary(a *compute.Analysis, charges *compute.Table) {
	today, p := e.Years[0], e.level.Number
	item := func(id, label string, value float64, formula string) compute.Item {
		return compute.Item{ID: id, Label: label, Type: compute.Amount, Value: compute.Num(value), Formula: formula}
	}
	var current, prior float64
	for _, piece := range today.Pieces {
		if piece.Age == 0 {
			current += piece.ExpectedLoss
		} else {
			prior += piece.ExpectedLoss
		}
	}
	v, tail := e.Tail(p)
	varItem, tvarItem := tailItems(p, v, tail)
	mean, capital := item("mean", "Expected loss of the book", today.Mean, "current_mean + prior_mean"), item("capital", "Capital", today.Capital, "tvar - mean")
	cost := item("capital_cost", "Cost of that capital for a year", e.returns.Cost(today.Capital, 0), "(required_return - investment_return) * capital / (1 + required_return)")
	varItem.Headline, mean.Headline, capital.Headline, cost.Headline = false, true, true, true
	a.Summarize(
		item("current_mean", "Expected loss of this year's contracts", current, ""), item("prior_mean", "Expected loss unpaid from prior years", prior, ""), mean,
		item("sd", "Standard deviation", today.SD, ""), varItem, tvarItem, capital,
		item("sum_of_marginals", "Sum of the marginal capitals", today.SumOfMarginals(), "years[year = 0].sum_of_marginals"),
		compute.Item{ID: "multiplier", Label: "Heterogeneity multiplier", Type: compute.Factor, Value: compute.Num(e.used(0)), Formula: "years[year = 0].multiplier"},
		cost,
		compute.Item{ID: "level", Label: "Level", Type: compute.Percent, Value: e.level.Value()},
		compute.Item{ID: "span", Label: "Span of the grid", Type: compute.Amount, Value: compute.Num(e.Grid.Span)},
		compute.Item{ID: "points", Label: "Points on the grid", Type: compute.Count, Value: compute.Int(e.Grid.Points)},
	)
	a.Opening = fmt.Sprintf("The book has an expected loss of %s, and needs %s of capital beyond that to meet the average of its worst %s of outcomes.%s "+
		"Only underwriting and reserve risk are covered: asset risk is left out.", amount(today.Mean), amount(today.Capital), percentile(1-p), dearest(charges))
}

func (e capitalExhibits) lines(a *compute.Analysis) {
	t := a.Table("lines", "The lines", keyColumn("line", "Line"), compute.Column{ID: "severity", Label: "Ground-up severity"},
		compute.Column{ID: "contagion", Label: "Contagion", Type: fine}, compute.Column{ID: "generator", Label: "Covariance generator", Type: fine},
		compute.Column{ID: "group", Label: "Group"}, compute.Column{ID: "last_age", Label: "Last age unpaid", Type: compute.Year})
	for i, l := range e.reinsurer.Lines {
		t.Add(compute.Str(l.Name), compute.Str(e.cells[lineSeverity][i].Text()), compute.Num(l.Contagion), e.cells[lineGenerator][i].Value(), compute.Str(l.Group), compute.Int(l.lastAge()))
	}
}

func (e capitalExhibits) percentiles(a *compute.Analysis) *compute.Table {
	t := a.Table("percentiles", "Percentiles of today's book", levelColumn, varColumn, tvarColumn, capitalColumn)
	t.Note("Computed on a grid; nothing is simulated.")
	for _, p := range e.levels {
		v, tail := e.Tail(p)
		t.Add(compute.Nums(p, v, tail, tail-e.Years[0].Mean)...)
	}
	return t
}

func (e capitalExhibits) years(a *compute.Analysis) {
	mean := meanColumn
	mean.Formula, mean.InWords = "sum(reference.expected_loss)", "the sum of the expected losses in that year's book"
	t := a.Table("years", "The book in each year from now", yearColumn, mean, sdColumn, amountColumn("capital", "Capital"),
		compute.Column{ID: "sum_of_marginals", Label: "Sum of marginal capitals", Type: compute.Amount, Formula: "sum(reference.marginal_capital)", InWords: "the sum over that year's book"},
		compute.Column{ID: "computed_multiplier", Label: "Computed multiplier", Type: compute.Factor, Formula: "capital / sum_of_marginals"},
		compute.Column{ID: "multiplier", Label: "Multiplier used", Type: compute.Factor})
	if e.reinsurer.Steady {
		t.Note("The contracts in force are taken to have been written in every past year, and to be renewed unchanged.")
	} else {
		t.Note("The contracts of age 0 are renewed unchanged every year. Older ones run off.")
	}
	for n, book := range e.Years {
		used := compute.Num(e.used(n))
		if e.multiplier.Given {
			used = e.multiplier.Value().Marked(compute.Selected)
		} else if !math.IsNaN(book.Multiplier()) {
			used = used.Is("computed_multiplier")
		}
		t.Add(append(compute.Nums(float64(n), book.Mean, book.SD, book.Capital, book.SumOfMarginals(), book.Multiplier()), used)...)
	}
}

func (e capitalExhibits) reference(a *compute.Analysis) {
	year := yearColumn
	year.Key, year.Group = false, true
	t := a.Table("reference", "Marginal capital within the book", year, keyColumn("contract", "Contract"),
		compute.Column{ID: "age", Label: "Age", Type: compute.Year, Key: true},
		amountColumn("expected_loss", "Expected loss"),
		compute.Column{ID: "expected_claims", Label: "Expected claims", Type: compute.Number, Note: "Above the lowest attachment."},
		sdColumn,
		compute.Column{ID: "marginal_capital", Label: "Marginal capital", Type: compute.Amount, Note: "The book's capital less that of the book without this row."},
		compute.Column{ID: "allocated_capital", Label: "Allocated capital", Type: compute.Amount, Formula: "marginal_capital * years.multiplier"})
	t.RankBy = "allocated_capital"
	t.PrintRow = func(r int) bool { return !e.Years[int(t.At(r, "year").Float())].Repeats }
	if slices.ContainsFunc(e.Years, func(b BookCapital) bool { return b.Repeats }) {
		t.Note("A year whose book is that of the year before is printed once.")
	}
	for n, book := range e.Years {
		used := e.used(n)
		for _, p := range book.Pieces {
			t.Add(row(keys(compute.Int(n), compute.Str(p.Contract)), float64(p.Age), p.ExpectedLoss, p.ExpectedClaims, p.SD, p.Marginal, p.Marginal*used)...)
		}
	}
}

func (e capitalExhibits) lineCorrelations(a *compute.Analysis) *compute.Table {
	t := a.Table("line_correlations", "Correlation of the lines in today's book", keyColumn("line", "Line"), keyColumn("other", "Other line"),
		compute.Column{ID: "correlation", Label: "Correlation", Type: compute.Factor, Note: "It arises from the multipliers that the lines share."})
	t.RankBy = "correlation"
	name := func(i int) compute.Value {
		if i == len(e.reinsurer.Lines) {
			return compute.Str("Catastrophe")
		}
		return compute.Str(e.reinsurer.Lines[i].Name)
	}
	k := e.LineCorrelations.SymmetricDim()
	for i := range k {
		for j := i + 1; j < k; j++ {
			t.Add(name(i), name(j), compute.Num(e.LineCorrelations.At(i, j)))
		}
	}
	return t
}

func (e capitalExhibits) exceedance(a *compute.Analysis, after *compute.Table) {
	from, _ := e.Tail(min(0.01, e.level.Number))
	to, _ := e.Tail(max(e.level.Number, e.options.HighestLevel))
	v, tail := e.Tail(e.level.Number)
	chart := exceedanceChart("Chance that today's book exceeds an amount", after)
	chart.Series = []compute.Series{exceedanceSeries("", from, min(max(to, tail)*1.05, e.Grid.End()), 1e-6, e.Survival)}
	chart.Rules = tailRules(e.Years[0].Mean, v, tail)
	a.Chart(chart)
}

// scatters sets the largest catastrophe quotes against the book, as the paper's Figure 7 does.
func (e capitalExhibits) scatters(a *compute.Analysis, after *compute.Table) {
	type quote struct {
		table CatastropheTable
		CatastropheContract
		mean float64
	}
	var quotes []quote
	for _, table := range e.reinsurer.Catastrophes {
		for _, c := range table.Contracts {
			if mean, _ := table.Moments(c.Losses); c.Quote && mean > 0 {
				quotes = append(quotes, quote{table, c, mean})
			}
		}
	}
	slices.SortStableFunc(quotes, func(a, b quote) int { return cmp.Compare(b.mean, a.mean) })
	for _, q := range quotes[:min(len(quotes), 4)] {
		a.Chart(e.scatter(q.table, q.CatastropheContract, after))
	}
}

func (e capitalExhibits) scatter(table CatastropheTable, c CatastropheContract, after *compute.Table) compute.Chart {
	book, own := table.inForce(), make([]float64, table.Len())
	for _, loss := range c.Losses {
		own[loss.Event] = loss.Mean
	}
	rows := events.Sparse(floats.AddTo(make([]float64, len(own)), book, own))
	slices.SortStableFunc(rows, func(a, b events.Loss) int { return cmp.Compare(b.Mean, a.Mean) })
	var points compute.Series
	for _, r := range rows[:min(len(rows), mostPointsPlotted)] {
		points.X, points.Y = append(points.X, compute.Num(book[r.Event])), append(points.Y, compute.Num(own[r.Event]))
	}
	p, unit := e.level.Number, "year"
	if table.Model == events.Poisson {
		unit = "event"
	}
	note := "Each point is one " + unit + ". Points above and to the right of both lines are what make a contract costly in capital."
	if len(rows) > mostPointsPlotted {
		note += fmt.Sprintf(" The %s largest are drawn.", amount(mostPointsPlotted))
	}
	return compute.Chart{
		Kind: compute.ScatterChart, Title: c.Name + " against the book's catastrophe losses", After: after, Series: []compute.Series{points}, Note: note,
		X: compute.Axis{Title: "Loss to the book", Type: compute.Amount}, Y: compute.Axis{Title: "Loss to " + c.Name, Type: compute.Amount},
		Rules: []compute.Rule{
			{Label: "Book " + percentile(p), Vertical: true, At: rowQuantile(table.Set, book, p)},
			{Label: "Contract " + percentile(p), At: rowQuantile(table.Set, own, p)},
		},
	}
}

// rowQuantile gives the p quantile of the year's loss, or of its largest event.
func rowQuantile(set events.Set, losses []float64, p float64) float64 {
	room := 1 - p
	if set.Model == events.Poisson {
		room = events.Rate(room)
	}
	rows := events.Sparse(losses)
	slices.SortFunc(rows, func(a, b events.Loss) int { return cmp.Compare(b.Mean, a.Mean) })
	for _, r := range rows {
		if room -= set.Weights[r.Event]; room < -1e-12 {
			return r.Mean
		}
	}
	return 0
}

func (e capitalExhibits) warn(a *compute.Analysis) {
	warnOfOffGrid(a, e.Grid, e.OffGrid)
	if narrowest := e.reinsurer.narrowestLayer(); e.Grid.Span > narrowest/5 {
		a.Warn("The span of %s is over a fifth of the narrowest layer, which pays %s. That overstates the capital of such layers. Type a smaller Span, or more Points.",
			amount(e.Grid.Span), amount(narrowest))
	}
	for _, table := range e.reinsurer.Catastrophes {
		if typical := stat.Mean(table.Weights, table.Weights); table.Model != events.Poisson && (1-e.level.Number)/typical < 10-1e-6 {
			a.Warn("Fewer than ten catastrophe years' worth of probability lies beyond the %s level, so the catastrophe contracts' capital rests on a few simulated years.", percentile(e.level.Number))
		}
	}
	for n, book := range e.Years {
		if math.IsNaN(book.Multiplier()) && !e.multiplier.Given {
			a.Warn("In year %d the book has no marginal capital to compute a multiplier from, so 1 is used.", n)
		}
	}
}
