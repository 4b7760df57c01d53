package copulaaggregation

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/tail"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/rank"
)

type results struct {
	*study
	*Simulation
}

const simulatedNote = "Figures with a standard error above 0 are simulated. The rest are exact."

func (c CopulaTotal) key() compute.Value {
	return compute.Word(string(c.Family), words.Heading(familyName(c.Family)))
}

func (e results) copulaKey(p exhibit.Pair) compute.Value { return e.Copulas[p.I].key() }

func (e results) riskName(i int) string { return e.portfolio.Risks[i].Name }

func (e results) write(a *compute.Analysis) {
	e.riskTable(a)
	e.exceedanceChart(a, e.copulaTable(a))
	e.percentileTable(a)
	e.contributionTable(a)
	e.scatterChart(a, e.pairTable(a))
	e.summary(a)
	a.Opening = e.opening()
	e.warn(a)
}

func (e results) summary(a *compute.Analysis) {
	c, p := e.Copulas[0], e.level.Number
	selected := func(column string) compute.Value {
		return compute.Derived().Is(fmt.Sprintf("copulas[copula = %q].%s", c.Family, column))
	}
	item := func(id, label string) compute.Item { return exhibit.Item(id, label, compute.Amount, selected(id)) }
	a.Summarize(
		exhibit.Item("copula", "Selected copula", compute.Text, c.key()),
		item("mean", "Mean").Lead(),
		item("sd", "Standard deviation"),
		item("sd_se", "Standard error of the standard deviation"),
		tail.VaRItem(p, selected("var")).Lead(),
		item("var_se", "Standard error of the value at risk"),
		tail.TVaRItem(p, selected("tvar")),
		item("tvar_se", "Standard error of the tail value at risk, and of diversification"),
		item("diversification", "Diversification").Lead(),
		exhibit.Item("level", "Level", compute.Percent, e.level),
		exhibit.Item("simulations", "Simulations", compute.Count, e.options.Trials),
	)
}

func (e results) opening() string {
	c, p := e.Copulas[0], e.level.Number
	under := func(f Family) string {
		i := slices.IndexFunc(e.Copulas, func(c CopulaTotal) bool { return c.Family == f })
		return compute.Amount.Prose(e.Copulas[i].TVaR(p).Value)
	}
	precision := ""
	if se := c.TVaR(p).StandardError; se > 0 {
		precision = ", with a standard error of " + compute.Amount.Prose(se)
	}
	return fmt.Sprintf(
		"This adds up %s under the %s copula. The mean is %s, and the worst %s of outcomes average %s%s. "+
			"That figure is %s if the risks are independent and %s if they move in step; "+
			"a correlation alone does not fix where it lies.",
		compute.Counted(len(e.portfolio.Risks), "risk", "risks"), familyName(c.Family),
		compute.Amount.Prose(c.Mean()), words.Level(1-p), under(c.Family), precision,
		under(IndependentCopula), under(ComonotonicCopula))
}

func (e results) riskTable(a *compute.Analysis) {
	p := e.level.Number
	of := func(i int) dist.Distribution { return e.portfolio.Risks[i].Distribution }
	typed := func(i int) string {
		text := cmp.Or(e.cells[riskDistribution][i].Text(), "As observed")
		if e.portfolio.Risks[i].Reverse {
			text += ", reversed"
		}
		return text
	}
	title := "Each risk alone, at the " + words.Level(p) + " level"
	t := exhibit.Rows(a, "risks", title, exhibit.Indexes(len(e.portfolio.Risks)),
		exhibit.Text("risk", "Risk", e.riskName).Key(),
		exhibit.Text("distribution", "Distribution", typed),
		exhibit.Amount("mean", "Mean", func(i int) float64 { return dist.Mean(of(i)) }),
		exhibit.Amount("sd", "Standard deviation", func(i int) float64 { return dist.SD(of(i)) }),
		tail.VaRColumn(func(i int) float64 { return of(i).Quantile(p) }),
		tail.TVaRColumn(func(i int) float64 { return dist.TVaR(of(i), p) }),
	)
	t.RankBy = "tvar"
	t.Note("These figures are exact.")
}

// atLevel is a copula's total with its tail at one level.
type atLevel struct {
	CopulaTotal
	level             float64
	valueAtRisk, tvar Estimate
}

func (e results) at(levels ...float64) (rows []atLevel) {
	for _, c := range e.Copulas {
		for _, p := range levels {
			rows = append(rows, atLevel{CopulaTotal: c, level: p, valueAtRisk: c.VaR(p), tvar: c.TVaR(p)})
		}
	}
	return rows
}

var (
	copulaColumn   = exhibit.Text("copula", "Copula", atLevel.key)
	varColumn      = tail.VaRColumn(func(r atLevel) float64 { return r.valueAtRisk.Value })
	tvarColumn     = tail.TVaRColumn(func(r atLevel) float64 { return r.tvar.Value })
	varErrorColumn = exhibit.Amount("var_se", "Standard error of VaR",
		func(r atLevel) float64 { return r.valueAtRisk.StandardError })
	tvarErrorColumn = exhibit.Amount("tvar_se", "Standard error of TVaR",
		func(r atLevel) float64 { return r.tvar.StandardError })
)

func (e results) copulaTable(a *compute.Analysis) *compute.Table {
	p := e.level.Number
	alone := sumOver(e.portfolio.Risks, func(d dist.Distribution) float64 { return dist.TVaR(d, p) })
	t := exhibit.Rows(a, "copulas", "The total under each copula, at the "+words.Level(p)+" level", e.at(p),
		copulaColumn.Key(),
		exhibit.Factor("kendall", "Kendall's tau", func(r atLevel) float64 { return r.Kendall }).
			Noted("The average over the pairs, before any reversal or mixing."),
		exhibit.Factor("parameter", "Parameter", func(r atLevel) float64 { return r.Theta }),
		exhibit.Amount("mean", "Mean", atLevel.Mean).Is("sum(risks.mean)").Unprinted(),
		exhibit.Amount("sd", "Standard deviation", func(r atLevel) float64 { return r.SD().Value }),
		exhibit.Amount("sd_se", "Standard error of SD", func(r atLevel) float64 { return r.SD().StandardError }),
		varColumn, varErrorColumn, tvarColumn, tvarErrorColumn,
		exhibit.Amount("diversification", "Diversification", func(r atLevel) float64 { return alone - r.tvar.Value }).
			Is("sum(risks.tvar) - tvar"),
	)
	t.Note(simulatedNote)
	return t.Table
}

func (e results) percentileTable(a *compute.Analysis) {
	exhibit.Rows(a, "percentiles", "Percentiles of the total", e.at(e.levels...),
		copulaColumn.Group(),
		tail.LevelColumn(func(r atLevel) float64 { return r.level }),
		varColumn, varErrorColumn, tvarColumn, tvarErrorColumn,
	).Note(simulatedNote)
}

func (e results) contributionTable(a *compute.Analysis) {
	type row = exhibit.Pair // a copula and a risk
	part := func(r row) Estimate { return e.Copulas[r.I].Contributions[r.J] }
	rows := exhibit.Pairs(len(e.Copulas), len(e.portfolio.Risks))
	t := exhibit.Rows(a, "contributions", "Each risk's part of the tail value at risk", rows,
		exhibit.Text("copula", "Copula", e.copulaKey).Group(),
		exhibit.Text("risk", "Risk", func(r row) string { return e.riskName(r.J) }).Key(),
		exhibit.Amount("tvar", "Contribution", func(r row) float64 { return part(r).Value }).
			Noted("The risk's mean loss in the worst "+words.Level(1-e.level.Number)+" of the totals."),
		exhibit.Amount("tvar_se", "Standard error", func(r row) float64 { return part(r).StandardError }),
		exhibit.Derived[row]("share", "Share", compute.Percent, "tvar / copulas.tvar"),
	)
	t.RankBy = "tvar"
	t.Note(simulatedNote)
}

func (e results) pairTable(a *compute.Analysis) *compute.Table {
	type row struct {
		exhibit.Pair
		Attainable
	}
	in := func(m mat.Symmetric) func(row) float64 { return func(r row) float64 { return m.At(r.I, r.J) } }
	hasVariance := func(r row) bool { return !math.IsNaN(r.Max) }
	trials := float64(len(e.Draws[0]))
	t := exhibit.Rows(a, "pairs", "Correlation of each pair", nil,
		exhibit.Text("risk", "Risk", func(r row) string { return e.riskName(r.I) }).Key(),
		exhibit.Text("other", "Other risk", func(r row) string { return e.riskName(r.J) }).Key(),
		exhibit.Factor("kendall", "Kendall's tau", in(e.portfolio.Kendall)).
			Noted("As asked for, before any reversal or mixing."),
		exhibit.Factor("linear", "Linear", in(e.linear.Matrix)).
			Noted("The normal copula's parameter: the sine of π/2 times tau, after any repair."),
		exhibit.Factor("pearson_min", "Least Pearson", func(r row) float64 { return r.Min }).
			Noted("No copula can give these two risks an ordinary correlation outside this and the next."),
		exhibit.Factor("pearson_max", "Greatest Pearson", func(r row) float64 { return r.Max }),
		exhibit.Factor("covariance_coefficient_max", "Greatest covariance coefficient",
			func(r row) float64 { return r.MaxCovarianceCoefficient }).
			Noted("The covariance over the product of the means."),
		exhibit.Factor("pearson", "Pearson drawn", in(e.Pearson)).Where(hasVariance).
			Noted("In "+compute.Amount.Prose(trials)+" trials of the selected copula."),
		exhibit.Factor("pearson_se", "Its standard error", in(e.PearsonSE)).Where(hasVariance),
		exhibit.Factor("spearman", "Spearman drawn", in(e.Spearman)).
			Noted("In the same trials. Its standard error is about "+compute.Factor.Prose(1/math.Sqrt(trials))+
				" or less."),
	)
	t.RankBy = "kendall"
	for _, p := range exhibit.DistinctPairs(len(e.portfolio.Risks)) {
		t.Add(row{Pair: p, Attainable: e.Attainable(p.I, p.J)})
	}
	return t.Table
}

func (e results) exceedanceChart(a *compute.Analysis, after *compute.Table) {
	chart := tail.Chart("the total", after)
	least := max(50/float64(e.options.Trials), 1e-4)
	from, to := math.Inf(1), math.Inf(-1)
	for _, c := range e.Copulas {
		from = min(from, c.Totals.Quantile(0.05))
		to = max(to, c.Totals.Quantile(1-least))
	}
	for _, c := range e.Copulas {
		chart.Series = append(chart.Series, tail.Series(c.key().Label(), from, to, least, c.Totals.Survival))
	}
	a.Chart(chart)
}

func (e results) scatterChart(a *compute.Analysis, after *compute.Table) {
	if len(e.Draws) < 2 {
		return
	}
	n := min(len(e.Draws[0]), exhibit.MostPoints)
	title := fmt.Sprintf("Ranks in %s trials of the %s copula", compute.Amount.Prose(float64(n)),
		familyName(e.Copulas[0].Family))
	a.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  title,
		After:  after,
		X:      compute.Axis{Title: "Rank of " + e.riskName(0), Type: compute.Amount},
		Y:      compute.Axis{Title: "Rank of " + e.riskName(1), Type: compute.Amount},
		Series: []compute.Series{exhibit.Curve("", rank.Ranks(e.Draws[0][:n]), rank.Ranks(e.Draws[1][:n]))},
	})
}
