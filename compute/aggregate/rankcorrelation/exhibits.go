package rankcorrelation

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/rank"
)

const (
	mostRanksListed  = 1000
	mostPairsPlotted = 6
)

func (s study) rows() int { return len(s.values[0]) }

func (s study) pairName(p rank.Pair) string { return s.names[p.First] + " with " + s.names[p.Second] }

func (s study) write(a *compute.Analysis, pairs []rank.Pair) {
	s.variableTable(a)
	s.pairTables(a, pairs)
	matrices := s.matrixTable(a, pairs)
	if s.rows() <= mostRanksListed {
		s.rankTable(a)
	} else {
		a.Note("The ranks are not listed, since there are over %s rows.", compute.Amount.Prose(mostRanksListed))
	}
	if len(pairs) <= mostPairsPlotted {
		for _, p := range pairs {
			s.scatters(a, p, matrices)
		}
	} else {
		s.heatMap(a, matrices)
	}
	s.summary(a, pairs)
	s.warn(a, pairs)
}

func (s study) summary(a *compute.Analysis, pairs []rank.Pair) {
	top := pairs[exhibit.Largest(len(pairs), 1, func(i int) float64 { return math.Abs(pairs[i].KendallB) })[0]]
	a.Summarize(
		exhibit.Item("observations", "Observations", compute.Count, s.rows()).Lead(),
		exhibit.Item("variables", "Variables", compute.Count, len(s.names)).Lead(),
		exhibit.Item("strongest_kendall_b", "Kendall's tau of the strongest pair", compute.Factor, top.KendallB).Lead(),
	)
	answer := "No pair has enough varied rows to be measured."
	if top.Measured() {
		subject := "The strongest pair, " + s.pairName(top) + ","
		if len(pairs) == 1 {
			subject = "The pair " + s.pairName(top)
		}
		answer = fmt.Sprintf("%s has a Kendall's tau of %s and an ordinary correlation of %s.",
			subject, compute.Factor.Prose(top.KendallB), compute.Factor.Prose(top.Pearson))
	}
	a.Opening = fmt.Sprintf("This measures how strongly %d variables move together, over %s. %s "+
		"A shared trend looks like dependence, "+
		"and none of these measures says how the variables behave together in the far tail.",
		len(s.names), compute.Counted(s.rows(), "observation", "observations"), answer)
}

type variable struct {
	name         string
	observations int
	mean, sd     float64
}

// describe gives 0 for a mean or an SD that is only rounding error.
func describe(name string, values []float64) variable {
	v := variable{name: name, observations: len(values)}
	v.mean, v.sd = stat.PopMeanStdDev(values, nil)
	if len(values) > 0 && slices.Min(values) == slices.Max(values) {
		v.sd = 0
	}
	if math.Abs(v.mean) < 1e-14*v.sd {
		v.mean = 0
	}
	return v
}

func (s study) variableTable(a *compute.Analysis) {
	mean := exhibit.Amount("mean", "Mean", func(v variable) float64 { return v.mean })
	if s.rows() <= mostRanksListed {
		mean = mean.Is("average(ranks.value)").Worded("the average of the variable's own values")
	}
	t := exhibit.Rows(a, "variables", "The variables", nil,
		exhibit.Text("variable", "Variable", func(v variable) string { return v.name }).Key(),
		exhibit.Count("observations", "Observations", func(v variable) int { return v.observations }),
		mean,
		exhibit.Amount("sd", "Standard deviation", func(v variable) float64 { return v.sd }).
			Noted("Divided by the number of observations, not by one less."),
		exhibit.Derived[variable]("cv", "CV", compute.Factor, "sd / mean"),
	)
	for i, name := range s.names {
		t.Add(describe(name, numeric.Known(s.values[i])))
	}
}

func fromTau(parameter func(tau float64) float64) func(rank.Pair) float64 {
	return func(p rank.Pair) float64 { return parameter(p.KendallB) }
}

// parameterColumns are the copulas' parameters that give a pair's rank correlation.
var parameterColumns = []exhibit.Column[rank.Pair]{
	exhibit.Factor("linear_from_kendall", "Linear, from Kendall", fromTau(copula.LinearFromKendall)).
		Noted("The sine of π/2 times tau-b, for the normal and t copulas."),
	exhibit.Factor("linear_from_spearman", "Linear, from Spearman",
		func(p rank.Pair) float64 { return copula.LinearFromSpearman(p.Spearman) }).
		Noted("Twice the sine of π/6 times Spearman's correlation, for the normal copula."),
	exhibit.Factor("clayton", "Clayton", fromTau(copula.ClaytonFromKendall)).Is("2 * kendall_b / (1 - kendall_b)"),
	exhibit.Derived[rank.Pair]("cook_johnson", "Cook-Johnson", compute.Factor, "1 / clayton"),
	exhibit.Factor("gumbel", "Gumbel", fromTau(copula.GumbelFromKendall)).Is("1 / (1 - kendall_b)"),
	exhibit.Factor("frank", "Frank", fromTau(copula.FrankFromKendall)).Noted("Solved numerically."),
	exhibit.Factor("morgenstern", "Morgenstern", fromTau(copula.MorgensternFromKendall)).Is("4.5 * kendall_b"),
}

// pairTables prints the parameters as a table of their own, to keep both narrow.
func (s study) pairTables(a *compute.Analysis, pairs []rank.Pair) {
	type row = rank.Pair
	first := exhibit.Text("variable", "Variable", func(p row) string { return s.names[p.First] }).Key()
	second := exhibit.Text("other", "Other variable", func(p row) string { return s.names[p.Second] }).Key()
	tau := exhibit.Factor("kendall_b", "Kendall's tau-b", func(p row) float64 { return p.KendallB })
	columns := []exhibit.Column[row]{
		first,
		second,
		exhibit.Count("observations", "Shared rows", func(p row) int { return p.Observations }),
		exhibit.Factor("pearson", "Pearson", func(p row) float64 { return p.Pearson }).
			Noted("The ordinary correlation."),
		exhibit.Factor("pearson_min", "Least possible", func(p row) float64 { return p.PearsonMin }).
			Noted("Pearson's correlation with one variable sorted upward and the other downward."),
		exhibit.Factor("pearson_max", "Greatest possible", func(p row) float64 { return p.PearsonMax }).
			Noted("Pearson's correlation with both sorted upward."),
		exhibit.Number("covariance_coefficient", "Covariance coefficient", func(p row) float64 {
			return p.CovarianceCoefficient
		}).
			Digits(4).Noted("The covariance over the product of the means."),
		exhibit.Factor("spearman", "Spearman", func(p row) float64 { return p.Spearman }).
			Noted("The correlation of the ranks."),
		exhibit.Factor("kendall", "Kendall's tau", func(p row) float64 { return p.Kendall }).
			Noted("Concordant less discordant pairs of rows, as a share of all pairs."),
		tau.Noted("The same, allowing for ties."),
	}
	for _, c := range parameterColumns {
		columns = append(columns, c.Unprinted())
	}
	measures := exhibit.Rows(a, "pairs", "Correlation of each pair", pairs, columns...)
	measures.RankBy = "kendall_b"

	columns = append([]exhibit.Column[row]{first, second, tau.Is("pairs.kendall_b")}, parameterColumns...)
	parameters := exhibit.Rows(a, "copula_parameters", "Copula parameters that give each pair's tau", pairs, columns...)
	parameters.RankBy = "kendall_b"
	parameters.Note("A dash means that the copula cannot reach that tau.")
}

func (s study) matrixTable(a *compute.Analysis, pairs []rank.Pair) *compute.Table {
	type row = exhibit.Pair
	measures := map[row]rank.Measures{}
	for i := range s.names {
		measures[row{I: i, J: i}] = rank.Measures{Pearson: 1, KendallB: 1, Spearman: 1}
	}
	for _, p := range pairs {
		measures[row{I: p.First, J: p.Second}] = p.Measures
		measures[row{I: p.Second, J: p.First}] = p.Measures
	}
	t := exhibit.Rows(a, "matrices", "Correlation matrices", exhibit.Pairs(len(s.names), len(s.names)),
		exhibit.Text("variable", "Variable", exhibit.AtI(s.names)).Key(),
		exhibit.Text("other", "Other variable", exhibit.AtJ(s.names)).Key(),
		exhibit.Factor("pearson", "Pearson", func(r row) float64 { return measures[r].Pearson }),
		exhibit.Factor("kendall_b", "Kendall's tau-b", func(r row) float64 { return measures[r].KendallB }),
		exhibit.Factor("spearman", "Spearman", func(r row) float64 { return measures[r].Spearman }),
	)
	t.Layout = compute.Grid
	t.Note("Each can be pasted as the table Correlations of a copula aggregation or a risk margin, " +
		"with the Correlation type linear, Kendall or Spearman.")
	return t.Table
}

func (s study) rankTable(a *compute.Analysis) {
	type row = exhibit.Pair // a variable and an observation
	ranks := make([][]float64, len(s.names))
	for i, values := range s.values {
		ranks[i] = rank.Ranks(values)
	}
	value := func(r row) compute.Value { return compute.Num(s.values[r.I][r.J]).From(s.cell(r.I, r.J)) }
	missing := func(r row) bool { return math.IsNaN(ranks[r.I][r.J]) }
	exhibit.Rows(a, "ranks", "Values and ranks", slices.DeleteFunc(exhibit.Pairs(len(s.names), s.rows()), missing),
		exhibit.Text("variable", "Variable", exhibit.AtI(s.names)).Group(),
		exhibit.Year("observation", "Observation", func(r row) compute.Value { return s.label(r.J) }).Key(),
		exhibit.Amount("value", "Value", value),
		exhibit.Count("rank", "Rank", func(r row) float64 { return ranks[r.I][r.J] }).
			Noted("From 1 for the smallest. Ties share their average rank."),
	)
}

func (s study) scatters(a *compute.Analysis, p rank.Pair, after *compute.Table) {
	if !p.Measured() {
		return
	}
	var x, y []float64
	for r, first := range s.values[p.First] {
		if second := s.values[p.Second][r]; !math.IsNaN(first + second) {
			x = append(x, first)
			y = append(y, second)
		}
	}
	plot := func(what, prefix string, x, y []float64) {
		points, stride := exhibit.Thinned("", x, y)
		chart := compute.Chart{
			Kind:   compute.ScatterChart,
			Title:  what + " of " + s.pairName(p),
			After:  after,
			X:      compute.Axis{Title: prefix + s.names[p.First], Type: compute.Amount},
			Y:      compute.Axis{Title: prefix + s.names[p.Second], Type: compute.Amount},
			Series: []compute.Series{points},
		}
		if stride > 1 {
			chart.Note = fmt.Sprintf("One row in every %s is drawn.", compute.Amount.Prose(float64(stride)))
		}
		a.Chart(chart)
	}
	plot("Values", "", x, y)
	plot("Ranks", "Rank of ", rank.Ranks(x), rank.Ranks(y))
}

func (s study) heatMap(a *compute.Analysis, matrices *compute.Table) {
	chart := compute.Chart{
		Kind:  compute.HeatMap,
		Title: "Kendall's tau-b of each pair",
		After: matrices,
		X:     compute.Axis{Title: "Other variable"},
		Y:     compute.Axis{Title: "Variable", Type: compute.Factor.Digits(2)},
	}
	for _, name := range s.names {
		rows := matrices.Body().Where("variable", compute.Str(name))
		chart.Series = append(chart.Series, rows.Series(name, "other", "kendall_b"))
	}
	a.Chart(chart)
}

func (s study) warn(a *compute.Analysis, pairs []rank.Pair) {
	var unmeasured []string
	fewest, gaps := s.rows(), false
	linear := copula.Equicorrelated(len(s.names), 0)
	for _, p := range pairs {
		gaps = gaps || p.Observations < s.rows()
		if p.Measured() {
			fewest = min(fewest, p.Observations)
			linear.SetSym(p.First, p.Second, copula.LinearFromKendall(p.KendallB))
		} else {
			unmeasured = append(unmeasured, s.pairName(p))
		}
	}
	exhibit.WarnOf(a, unmeasured,
		"There is no correlation for %s: a pair needs three shared rows, and some spread in both variables.")
	if fewest < 10 {
		a.Warn("With as few as %s to a pair, the estimates are rough.", compute.Counted(fewest, "row", "rows"))
	}
	if r, err := copula.Repair(linear); err == nil && r.Altered() {
		cause := "Sampling error"
		if gaps {
			cause = "Missing values"
		}
		a.Warn("The linear correlations from Kendall's tau cannot all hold at once: the matrix is not positive "+
			"semi-definite. %s can do that. A copula will shrink them by up to %s.",
			cause, compute.Number.Prose(r.LargestChange))
	}
}
