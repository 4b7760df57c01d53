package aggregate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/rank"
)

const (
	mostRanksListed   = 1000
	mostPairsPlotted  = 6
	mostPointsPlotted = 2000
)

func (s rankStudy) rows() int { return len(s.values[0]) }

func (s rankStudy) pairName(p rank.Pair) string {
	return s.names[p.First] + " with " + s.names[p.Second]
}

func (s rankStudy) write(a *compute.Analysis, pairs []rank.Pair) {
	s.variables(a)
	s.pairs(a, pairs)
	matrices := s.matrices(a, pairs)
	if s.rows() <= mostRanksListed {
		s.ranks(a)
	} else {
		a.Note("The ranks are not listed, since there are over %s rows.", amount(mostRanksListed))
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

func (s rankStudy) summary(a *compute.Analysis, pairs []rank.Pair) {
	strongest := slices.MaxFunc(pairs, func(p, q rank.Pair) int { return cmp.Compare(math.Abs(p.KendallB), math.Abs(q.KendallB)) })
	a.Summarize(
		compute.Item{ID: "observations", Label: "Observations", Type: compute.Count, Value: compute.Int(s.rows()), Headline: true},
		compute.Item{ID: "variables", Label: "Variables", Type: compute.Count, Value: compute.Int(len(s.names)), Headline: true},
		compute.Item{ID: "strongest_kendall_b", Label: "Kendall's tau of the strongest pair", Type: compute.Factor, Value: compute.Num(strongest.KendallB), Headline: true},
	)
	answer := "No pair has enough varied rows to be measured."
	if strongest.Measured() {
		subject := "The strongest pair, " + s.pairName(strongest) + ", has"
		if len(pairs) == 1 {
			subject = "The pair " + s.pairName(strongest) + " has"
		}
		answer = fmt.Sprintf("%s a Kendall's tau of %s and an ordinary correlation of %s.", subject, compute.Factor.Prose(strongest.KendallB), compute.Factor.Prose(strongest.Pearson))
	}
	a.Opening = fmt.Sprintf("This measures how strongly %d variables move together, over %s. %s "+
		"A shared trend looks like dependence, and none of these measures says how the variables behave together in the far tail.",
		len(s.names), compute.Counted(s.rows(), "observation", "observations"), answer)
}

func (s rankStudy) variables(a *compute.Analysis) {
	mean, sd := meanColumn, sdColumn
	sd.Note = "Divided by the number of observations, not by one less."
	if s.rows() <= mostRanksListed {
		mean.Formula, mean.InWords = "average(ranks.value)", "the average of the variable's own values"
	}
	t := a.Table("variables", "The variables", keyColumn("variable", "Variable"),
		compute.Column{ID: "observations", Label: "Observations", Type: compute.Count}, mean, sd, cvColumn)
	for i, name := range s.names {
		values := present(s.values[i])
		m, spread := stat.PopMeanStdDev(values, nil)
		if len(values) > 0 && slices.Min(values) == slices.Max(values) {
			spread = 0
		}
		if math.Abs(m) < 1e-14*spread {
			m = 0
		}
		t.Add(row(keys(compute.Str(name)), float64(len(values)), m, spread, spread/m)...)
	}
}

func (s rankStudy) pairs(a *compute.Analysis, pairs []rank.Pair) {
	factor := func(id, label, note string) compute.Column {
		return compute.Column{ID: id, Label: label, Type: compute.Factor, Note: note}
	}
	pairKeys := []compute.Column{keyColumn("variable", "Variable"), keyColumn("other", "Other variable")}
	parameters := []compute.Column{
		factor("linear_from_kendall", "Linear, from Kendall", "The sine of π/2 times tau-b, for the normal and t copulas."),
		factor("linear_from_spearman", "Linear, from Spearman", "Twice the sine of π/6 times Spearman's correlation, for the normal copula."),
		{ID: "clayton", Label: "Clayton", Type: compute.Factor, Formula: "2 * kendall_b / (1 - kendall_b)"},
		{ID: "cook_johnson", Label: "Cook-Johnson", Type: compute.Factor, Formula: "1 / clayton"},
		{ID: "gumbel", Label: "Gumbel", Type: compute.Factor, Formula: "1 / (1 - kendall_b)"},
		factor("frank", "Frank", "Solved numerically."),
		{ID: "morgenstern", Label: "Morgenstern", Type: compute.Factor, Formula: "4.5 * kendall_b"},
	}
	hidden := slices.Clone(parameters)
	for i := range hidden {
		hidden[i].Hidden = true
	}
	t := a.Table("pairs", "Correlation of each pair", slices.Concat(pairKeys, []compute.Column{
		{ID: "observations", Label: "Shared rows", Type: compute.Count},
		factor("pearson", "Pearson", "The ordinary correlation."),
		factor("pearson_min", "Least possible", "Pearson's correlation with one variable sorted upward and the other downward."),
		factor("pearson_max", "Greatest possible", "Pearson's correlation with both sorted upward."),
		{ID: "covariance_coefficient", Label: "Covariance coefficient", Type: compute.Number.Digits(4), Note: "The covariance over the product of the means."},
		factor("spearman", "Spearman", "The correlation of the ranks."),
		factor("kendall", "Kendall's tau", "Concordant less discordant pairs of rows, as a share of all pairs."),
		factor("kendall_b", "Kendall's tau-b", "The same, allowing for ties."),
	}, hidden)...)
	// The PDF prints the parameters as a table of their own, to keep both narrow.
	printed := a.Table("copula_parameters", "Copula parameters that give each pair's tau", slices.Concat(pairKeys,
		[]compute.Column{{ID: "kendall_b", Label: "Kendall's tau-b", Type: compute.Factor, Formula: "pairs.kendall_b"}}, parameters)...)
	printed.Note("A dash means that the copula cannot reach that tau.")
	t.RankBy, printed.RankBy = "kendall_b", "kendall_b"
	for _, p := range pairs {
		tau, names := p.KendallB, keys(compute.Str(s.names[p.First]), compute.Str(s.names[p.Second]))
		implied := compute.Nums(copula.LinearFromKendall(tau), copula.LinearFromSpearman(p.Spearman), copula.ClaytonFromKendall(tau), 1/copula.ClaytonFromKendall(tau),
			copula.GumbelFromKendall(tau), copula.FrankFromKendall(tau), copula.MorgensternFromKendall(tau))
		t.Add(slices.Concat(names, compute.Nums(float64(p.Observations), p.Pearson, p.PearsonMin, p.PearsonMax, p.CovarianceCoefficient, p.Spearman, p.Kendall, tau), implied)...)
		printed.Add(slices.Concat(names, compute.Nums(tau), implied)...)
	}
}

func (s rankStudy) matrices(a *compute.Analysis, pairs []rank.Pair) *compute.Table {
	t := a.Table("matrices", "Correlation matrices", keyColumn("variable", "Variable"), keyColumn("other", "Other variable"),
		compute.Column{ID: "pearson", Label: "Pearson", Type: compute.Factor},
		compute.Column{ID: "kendall_b", Label: "Kendall's tau-b", Type: compute.Factor},
		compute.Column{ID: "spearman", Label: "Spearman", Type: compute.Factor})
	t.Layout = compute.Grid
	t.Note("Each can be pasted as the table Correlations of a copula aggregation or a risk margin, with the Correlation type linear, Kendall or Spearman.")
	k := len(s.names)
	square := slices.Repeat([]rank.Measures{{Pearson: 1, KendallB: 1, Spearman: 1}}, k*k)
	for _, p := range pairs {
		square[p.First*k+p.Second], square[p.Second*k+p.First] = p.Measures, p.Measures
	}
	for n, m := range square {
		t.Add(row(keys(compute.Str(s.names[n/k]), compute.Str(s.names[n%k])), m.Pearson, m.KendallB, m.Spearman)...)
	}
	return t
}

func (s rankStudy) ranks(a *compute.Analysis) {
	t := a.Table("ranks", "Values and ranks", groupColumn("variable", "Variable"),
		compute.Column{ID: "observation", Label: "Observation", Type: compute.Year, Key: true},
		amountColumn("value", "Value"),
		compute.Column{ID: "rank", Label: "Rank", Type: compute.Count, Note: "From 1 for the smallest. Ties share their average rank."})
	for i, name := range s.names {
		for r, position := range rank.Ranks(s.values[i]) {
			if !math.IsNaN(position) {
				t.Add(compute.Str(name), s.label(r), compute.Num(s.values[i][r]).From(s.cell(i, r)), compute.Num(position))
			}
		}
	}
}

func (s rankStudy) scatters(a *compute.Analysis, p rank.Pair, after *compute.Table) {
	if !p.Measured() {
		return
	}
	var x, y []float64
	for r, first := range s.values[p.First] {
		if second := s.values[p.Second][r]; !math.IsNaN(first + second) {
			x, y = append(x, first), append(y, second)
		}
	}
	stride, note := (len(x)+mostPointsPlotted-1)/mostPointsPlotted, ""
	if stride > 1 {
		note = fmt.Sprintf("One row in every %s is drawn.", amount(float64(stride)))
	}
	plot := func(what, prefix string, x, y []float64) {
		var points compute.Series
		for r := 0; r < len(x); r += stride {
			points.X, points.Y = append(points.X, compute.Num(x[r])), append(points.Y, compute.Num(y[r]))
		}
		a.Chart(compute.Chart{
			Kind: compute.ScatterChart, Title: what + " of " + s.pairName(p), Series: []compute.Series{points}, Note: note, After: after,
			X: compute.Axis{Title: prefix + s.names[p.First], Type: compute.Amount}, Y: compute.Axis{Title: prefix + s.names[p.Second], Type: compute.Amount},
		})
	}
	plot("Values", "", x, y)
	plot("Ranks", "Rank of ", rank.Ranks(x), rank.Ranks(y))
}

func (s rankStudy) heatMap(a *compute.Analysis, matrices *compute.Table) {
	chart := compute.Chart{Kind: compute.HeatMap, Title: "Kendall's tau-b of each pair", After: matrices,
		X: compute.Axis{Title: "Other variable"}, Y: compute.Axis{Title: "Variable", Type: compute.Factor.Digits(2)}}
	for _, name := range s.names {
		chart.Series = append(chart.Series, matrices.Body().Where("variable", compute.Str(name)).Series(name, "other", "kendall_b"))
	}
	a.Chart(chart)
}

func (s rankStudy) warn(a *compute.Analysis, pairs []rank.Pair) {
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
	if unmeasured != nil {
		a.Warn("There is no correlation for %s: a pair needs three shared rows, and some spread in both variables.", compute.Some(unmeasured))
	}
	if fewest < 10 {
		a.Warn("With as few as %s to a pair, the estimates are rough.", compute.Counted(fewest, "row", "rows"))
	}
	if r, err := copula.Repair(linear); err == nil && r.Altered() {
		cause := "Sampling error"
		if gaps {
			cause = "Missing values"
		}
		a.Warn("The linear correlations from Kendall's tau cannot all hold at once: the matrix is not positive semi-definite. %s can do that. A copula will shrink them by up to %s.",
			cause, figure(r.LargestChange))
	}
}
