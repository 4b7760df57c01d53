package reinsurercapital

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/aggregate/internal/tail"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

type results struct {
	*study
	*Capital
}

func (e results) write(a *compute.Analysis) {
	e.lineTable(a)
	e.exceedanceChart(a, e.percentileTable(a))
	e.yearTable(a)
	pricing := e.pricing()
	charges, _ := pricing.AddTables(a, e.contractColumns()...)
	capacity.RatioChart(a, charges)
	e.referenceTable(a)
	e.scatterCharts(a, e.correlationTable(a))
	e.summary(a)
	a.Opening = fmt.Sprintf("The book has an expected loss of %s, "+
		"and needs %s of capital beyond that to meet the average of its worst %s of outcomes.%s "+
		"Only underwriting and reserve risk are covered: asset risk is left out.",
		compute.Amount.Prose(e.Years[0].Mean), compute.Amount.Prose(e.Years[0].Capital),
		words.Level(1-e.level.Number), capacity.RatioRange(charges))
	pricing.Warn(a, func(year int) float64 { return e.Years[year].Capital })
	e.warn(a)
}

// used gives the multiplier that a year's marginal capital is scaled by.
func (e results) used(year int) float64 {
	if e.multiplier.Given {
		return e.multiplier.Number
	}
	return numeric.FirstKnown(e.Years[year].Multiplier(), 1)
}

func (e results) pricing() capacity.Pricing {
	p := capacity.Pricing{Returns: e.returns}
	for n := range e.Years {
		p.Multipliers = append(p.Multipliers, compute.Num(e.used(n)).Is("years.multiplier"))
	}
	for _, c := range e.Contracts {
		p.Contracts = append(p.Contracts, capacity.Contract{
			Name:         c.Name,
			ExpectedLoss: compute.Num(c.ExpectedLoss),
			Marginal:     compute.Nums(c.Marginal...),
		})
	}
	return p
}

// contractColumns follow the charges.
func (e results) contractColumns() []exhibit.Column[int] {
	type row = ContractCapital
	status := func(c row) compute.Value {
		if c.Quote {
			return compute.Word(quoteWord, "Quote")
		}
		return compute.Word(inForceWord, "In force")
	}
	return exhibit.On(func(i int) row { return e.Contracts[i] },
		exhibit.Text("status", "Status", status),
		exhibit.Factor("cv", "CV", func(c row) float64 { return c.SD / c.ExpectedLoss }),
		exhibit.Factor("correlation", "Correlation with the book", func(c row) float64 { return c.Correlation }).
			Noted("With the rest of today's book."),
		exhibit.Factor("catastrophe_correlation", "With its other catastrophes",
			func(c row) float64 { return c.CatastropheCorrelation }).PrintedIf(len(e.reinsurer.Catastrophes) > 0),
	)
}

func (e results) summary(a *compute.Analysis) {
	today, p := e.Years[0], e.level.Number
	var current, prior float64
	for _, piece := range today.Pieces {
		if piece.Age == 0 {
			current += piece.ExpectedLoss
		} else {
			prior += piece.ExpectedLoss
		}
	}
	valueAtRisk, tvar := e.Tail(p)
	cost := compute.Num(e.returns.Cost(today.Capital, 0)).
		Is("(required_return - investment_return) * capital / (1 + required_return)")
	a.Summarize(
		exhibit.Item("current_mean", "Expected loss of this year's contracts", compute.Amount, current),
		exhibit.Item("prior_mean", "Expected loss unpaid from prior years", compute.Amount, prior),
		exhibit.Item("mean", "Expected loss of the book", compute.Amount,
			compute.Num(today.Mean).Is("current_mean + prior_mean")).Lead(),
		exhibit.Item("sd", "Standard deviation", compute.Amount, today.SD),
		tail.VaRItem(p, compute.Num(valueAtRisk)),
		tail.TVaRItem(p, compute.Num(tvar)),
		exhibit.Item("capital", "Capital", compute.Amount, compute.Num(today.Capital).Is("tvar - mean")).Lead(),
		exhibit.DerivedItem("sum_of_marginals", "Sum of the marginal capitals", compute.Amount,
			"years[year = 0].sum_of_marginals"),
		exhibit.DerivedItem("multiplier", "Heterogeneity multiplier", compute.Factor, "years[year = 0].multiplier"),
		exhibit.Item("capital_cost", "Cost of that capital for a year", compute.Amount, cost).Lead(),
		exhibit.Item("level", "Level", compute.Percent, e.level),
	)
	a.Summarize(grid.Items(e.Grid)...)
}

func (e results) lineTable(a *compute.Analysis) {
	lines := e.reinsurer.Lines
	exhibit.Rows(a, "lines", "The lines", exhibit.Indexes(len(lines)),
		exhibit.Text("line", "Line", e.lineName).Key(),
		exhibit.Text("severity", "Ground-up severity", func(i int) string { return e.cells[lineSeverity][i].Text() }),
		exhibit.Number("contagion", "Contagion", func(i int) float64 { return lines[i].Contagion }).Digits(4),
		exhibit.Number("generator", "Covariance generator", exhibit.At(e.cells[lineGenerator])).Digits(4),
		exhibit.Text("group", "Group", func(i int) string { return lines[i].Group }),
		exhibit.Year("last_age", "Last age unpaid", func(i int) int { return lines[i].lastAge() }),
	)
}

// lineName takes the catastrophe contracts as a last line.
func (e results) lineName(i int) string {
	if i == len(e.reinsurer.Lines) {
		return "Catastrophe"
	}
	return e.reinsurer.Lines[i].Name
}

func (e results) percentileTable(a *compute.Analysis) *compute.Table {
	valuesAtRisk := make([]float64, len(e.levels))
	tvars := make([]float64, len(e.levels))
	for i, p := range e.levels {
		valuesAtRisk[i], tvars[i] = e.Tail(p)
	}
	t := exhibit.Rows(a, "percentiles", "Percentiles of today's book", exhibit.Indexes(len(e.levels)),
		tail.LevelColumn(exhibit.At(e.levels)),
		tail.VaRColumn(exhibit.At(valuesAtRisk)),
		tail.TVaRColumn(exhibit.At(tvars)),
		exhibit.Derived[int]("capital", "Capital", compute.Amount, "tvar - summary.mean"),
	)
	t.Note("Computed on a grid; nothing is simulated.")
	return t.Table
}

func (e results) yearTable(a *compute.Analysis) {
	used := func(n int) compute.Value {
		switch {
		case e.multiplier.Given:
			return e.multiplier.Value().Marked(compute.Selected)
		case math.IsNaN(e.Years[n].Multiplier()):
			return compute.Num(e.used(n))
		}
		return compute.Num(e.used(n)).Is("computed_multiplier")
	}
	t := exhibit.Rows(a, "years", "The book in each year from now", exhibit.Indexes(len(e.Years)),
		exhibit.Year("year", "Year", exhibit.Itself[int]).Key(),
		exhibit.Amount("mean", "Mean", func(n int) float64 { return e.Years[n].Mean }).
			Is("sum(reference.expected_loss)").Worded("the sum of the expected losses in that year's book"),
		exhibit.Amount("sd", "Standard deviation", func(n int) float64 { return e.Years[n].SD }),
		exhibit.Amount("capital", "Capital", func(n int) float64 { return e.Years[n].Capital }),
		exhibit.Amount("sum_of_marginals", "Sum of marginal capitals", func(n int) float64 {
			return e.Years[n].SumOfMarginals()
		}).
			Is("sum(reference.marginal_capital)").Worded("the sum over that year's book"),
		exhibit.Factor("computed_multiplier", "Computed multiplier", func(n int) float64 {
			return e.Years[n].Multiplier()
		}).
			Is("capital / sum_of_marginals"),
		exhibit.Factor("multiplier", "Multiplier used", used),
	)
	if e.reinsurer.Steady {
		t.Note("The contracts in force are taken to have been written in every past year, and to be renewed unchanged.")
	} else {
		t.Note("The contracts of age 0 are renewed unchanged every year. Older ones run off.")
	}
}

func (e results) referenceTable(a *compute.Analysis) {
	type row struct {
		PieceCapital
		year int
	}
	t := exhibit.Rows(a, "reference", "Marginal capital within the book", nil,
		exhibit.Year("year", "Year", func(r row) int { return r.year }).Group(),
		exhibit.Text("contract", "Contract", func(r row) string { return r.Contract }).Key(),
		exhibit.Year("age", "Age", func(r row) int { return r.Age }).Key(),
		exhibit.Amount("expected_loss", "Expected loss", func(r row) float64 { return r.ExpectedLoss }),
		exhibit.Number("expected_claims", "Expected claims", func(r row) float64 { return r.ExpectedClaims }).
			Noted("Above the lowest attachment."),
		exhibit.Amount("sd", "Standard deviation", func(r row) float64 { return r.SD }),
		exhibit.Amount("marginal_capital", "Marginal capital", func(r row) float64 { return r.Marginal }).
			Noted("The book's capital less that of the book without this row."),
		exhibit.Derived[row]("allocated_capital", "Allocated capital", compute.Amount,
			"marginal_capital * years.multiplier"),
	)
	for year, book := range e.Years {
		for _, p := range book.Pieces {
			t.Add(row{PieceCapital: p, year: year})
		}
	}
	t.RankBy = "allocated_capital"
	t.PrintRow = func(r int) bool { return !e.Years[int(t.At(r, "year").Float())].Repeats }
	if slices.ContainsFunc(e.Years, func(b BookCapital) bool { return b.Repeats }) {
		t.Note("A year whose book is that of the year before is printed once.")
	}
}

func (e results) correlationTable(a *compute.Analysis) *compute.Table {
	type row = exhibit.Pair
	pairs := exhibit.DistinctPairs(e.LineCorrelations.SymmetricDim())
	t := exhibit.Rows(a, "line_correlations", "Correlation of the lines in today's book", pairs,
		exhibit.Text("line", "Line", func(r row) string { return e.lineName(r.I) }).Key(),
		exhibit.Text("other", "Other line", func(r row) string { return e.lineName(r.J) }).Key(),
		exhibit.Factor("correlation", "Correlation", func(r row) float64 { return e.LineCorrelations.At(r.I, r.J) }).
			Noted("It arises from the multipliers that the lines share."),
	)
	t.RankBy = "correlation"
	return t.Table
}

func (e results) warn(a *compute.Analysis) {
	grid.WarnOfOverrun(a, e.Grid, e.OffGrid)
	if narrowest := e.reinsurer.narrowestLayer(); e.Grid.Span > narrowest/5 {
		a.Warn("The span of %s is over a fifth of the narrowest layer, which pays %s. "+
			"That overstates the capital of such layers. Type a smaller Span, or more Points.",
			compute.Amount.Prose(e.Grid.Span), compute.Amount.Prose(narrowest))
	}
	for _, table := range e.reinsurer.Catastrophes {
		yearsBeyond := (1 - e.level.Number) / stat.Mean(table.Weights, table.Weights)
		if table.Model != events.Poisson && yearsBeyond < 10-1e-6 {
			a.Warn("Fewer than ten catastrophe years' worth of probability lies beyond the %s level, "+
				"so the catastrophe contracts' capital rests on a few simulated years.", words.Level(e.level.Number))
		}
	}
	for n, book := range e.Years {
		if math.IsNaN(book.Multiplier()) && !e.multiplier.Given {
			a.Warn("In year %d the book has no marginal capital to compute a multiplier from, so 1 is used.", n)
		}
	}
}
