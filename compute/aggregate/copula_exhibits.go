package aggregate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/rank"
)

type copulaExhibits struct {
	*copulaStudy
	*Simulation
}

func (c CopulaTotal) key() compute.Value {
	return compute.Word(string(c.Family), heading(familyName(c.Family)))
}

var (
	sdErrorColumn   = amountColumn("sd_se", "Standard error of SD")
	varErrorColumn  = amountColumn("var_se", "Standard error of VaR")
	tvarErrorColumn = amountColumn("tvar_se", "Standard error of TVaR")
)

const simulatedNote = "Figures with a standard error above 0 are simulated. The rest are exact."

func (e copulaExhibits) write(a *compute.Analysis) {
	e.risks(a)
	copulas := e.copulas(a)
	e.percentiles(a)
	e.contributions(a)
	pairs := e.pairs(a)
	e.summary(a)
	e.exceedance(a, copulas)
	e.scatter(a, pairs)
	e.warn(a)
}

func (e copulaExhibits) summary(a *compute.Analysis) {
	c, p := e.Copulas[0], e.level.Number
	from := func(id, label string) compute.Item {
		return compute.Item{ID: id, Label: label, Type: compute.Amount, Value: compute.Derived(), Formula: fmt.Sprintf("copulas[copula = %q].%s", c.Family, id)}
	}
	tail := c.TVaR(p)
	varItem, tvarItem := tailItems(p, c.VaR(p).Value, tail.Value)
	varItem.Formula, tvarItem.Formula = from("var", "").Formula, from("tvar", "").Formula
	mean, gain := from("mean", "Mean"), from("diversification", "Diversification")
	mean.Headline, gain.Headline = true, true
	a.Summarize(
		compute.Item{ID: "copula", Label: "Selected copula", Value: c.key()},
		mean, from("sd", "Standard deviation"), from("sd_se", "Standard error of the standard deviation"),
		varItem, from("var_se", "Standard error of the value at risk"),
		tvarItem, from("tvar_se", "Standard error of the tail value at risk, and of diversification"), gain,
		compute.Item{ID: "level", Label: "Level", Type: compute.Percent, Value: e.level.Value()},
		compute.Item{ID: "simulations", Label: "Simulations", Type: compute.Count, Value: compute.Int(e.options.Trials)},
	)
	precision := ""
	if tail.StandardError > 0 {
		precision = ", with a standard error of " + amount(tail.StandardError)
	}
	under := func(f Family) string {
		return amount(e.Copulas[slices.IndexFunc(e.Copulas, func(c CopulaTotal) bool { return c.Family == f })].TVaR(p).Value)
	}
	a.Opening = fmt.Sprintf("This adds up %s under the %s copula. The mean is %s, and the worst %s of outcomes average %s%s. "+
		"That figure is %s if the risks are independent and %s if they move in step; a correlation alone does not fix where it lies.",
		compute.Counted(len(e.portfolio.Risks), "risk", "risks"), familyName(c.Family), amount(c.Mean()), percentile(1-p), amount(tail.Value), precision,
		under(IndependentCopula), under(ComonotonicCopula))
}

func (e copulaExhibits) risks(a *compute.Analysis) {
	t := a.Table("risks", "Each risk alone, at the "+percentile(e.level.Number)+" level", keyColumn("risk", "Risk"),
		compute.Column{ID: "distribution", Label: "Distribution"}, meanColumn, sdColumn, varColumn, tvarColumn)
	t.RankBy = "tvar"
	t.Note("These figures are exact.")
	for i, r := range e.portfolio.Risks {
		d, typed := r.Distribution, cmp.Or(e.cells[riskDistribution][i].Text(), "As observed")
		if r.Reverse {
			typed += ", reversed"
		}
		t.Add(row(keys(compute.Str(r.Name), compute.Str(typed)), dist.Mean(d), dist.SD(d), d.Quantile(e.level.Number), dist.TVaR(d, e.level.Number))...)
	}
}

func (e copulaExhibits) copulas(a *compute.Analysis) *compute.Table {
	mean := meanColumn
	mean.Formula, mean.Hidden = "sum(risks.mean)", true
	t := a.Table("copulas", "The total under each copula, at the "+percentile(e.level.Number)+" level", keyColumn("copula", "Copula"),
		compute.Column{ID: "kendall", Label: "Kendall's tau", Type: compute.Factor, Note: "The average over the pairs, before any reversal or mixing."},
		compute.Column{ID: "parameter", Label: "Parameter", Type: compute.Factor},
		mean, sdColumn, sdErrorColumn, varColumn, varErrorColumn, tvarColumn, tvarErrorColumn,
		compute.Column{ID: "diversification", Label: "Diversification", Type: compute.Amount, Formula: "sum(risks.tvar) - tvar"},
	)
	t.Note(simulatedNote)
	p := e.level.Number
	alone := sumOver(e.portfolio.Risks, func(d dist.Distribution) float64 { return dist.TVaR(d, p) })
	for _, c := range e.Copulas {
		sd, v, tail := c.SD(), c.VaR(p), c.TVaR(p)
		t.Add(row(keys(c.key()), c.Kendall, c.Theta, c.Mean(), sd.Value, sd.StandardError, v.Value, v.StandardError, tail.Value, tail.StandardError, alone-tail.Value)...)
	}
	return t
}

func (e copulaExhibits) percentiles(a *compute.Analysis) {
	t := a.Table("percentiles", "Percentiles of the total", groupColumn("copula", "Copula"), levelColumn, varColumn, varErrorColumn, tvarColumn, tvarErrorColumn)
	t.Note(simulatedNote)
	for _, c := range e.Copulas {
		for _, p := range e.levels {
			v, tail := c.VaR(p), c.TVaR(p)
			t.Add(row(keys(c.key()), p, v.Value, v.StandardError, tail.Value, tail.StandardError)...)
		}
	}
}

func (e copulaExhibits) contributions(a *compute.Analysis) {
	t := a.Table("contributions", "Each risk's part of the tail value at risk", groupColumn("copula", "Copula"), keyColumn("risk", "Risk"),
		compute.Column{ID: "tvar", Label: "Contribution", Type: compute.Amount, Note: "The risk's mean loss in the worst " + percentile(1-e.level.Number) + " of the totals."},
		amountColumn("tvar_se", "Standard error"),
		compute.Column{ID: "share", Label: "Share", Type: compute.Percent, Formula: "tvar / copulas.tvar"})
	t.RankBy = "tvar"
	t.Note(simulatedNote)
	for _, c := range e.Copulas {
		for j, part := range c.Contributions {
			t.Add(c.key(), compute.Str(e.portfolio.Risks[j].Name), compute.Num(part.Value), compute.Num(part.StandardError), compute.Derived())
		}
	}
}

func (e copulaExhibits) pairs(a *compute.Analysis) *compute.Table {
	factor := func(id, label, note string) compute.Column {
		return compute.Column{ID: id, Label: label, Type: compute.Factor, Note: note}
	}
	trials := float64(len(e.Draws[0]))
	t := a.Table("pairs", "Correlation of each pair", keyColumn("risk", "Risk"), keyColumn("other", "Other risk"),
		factor("kendall", "Kendall's tau", "As asked for, before any reversal or mixing."),
		factor("linear", "Linear", "The normal copula's parameter: the sine of π/2 times tau, after any repair."),
		factor("pearson_min", "Least Pearson", "No copula can give these two risks an ordinary correlation outside this and the next."),
		factor("pearson_max", "Greatest Pearson", ""),
		factor("covariance_coefficient_max", "Greatest covariance coefficient", "The covariance over the product of the means."),
		factor("pearson", "Pearson drawn", fmt.Sprintf("In %s trials of the selected copula.", amount(trials))),
		factor("pearson_se", "Its standard error", ""),
		factor("spearman", "Spearman drawn", fmt.Sprintf("In the same trials. Its standard error is about %s or less.", compute.Factor.Prose(1/math.Sqrt(trials)))),
	)
	t.RankBy = "kendall"
	for i, r := range e.portfolio.Risks {
		for j := i + 1; j < len(e.portfolio.Risks); j++ {
			bounds, pearson, pearsonError := e.Attainable(i, j), e.Pearson.At(i, j), e.PearsonSE.At(i, j)
			if math.IsNaN(bounds.Max) {
				pearson, pearsonError = math.NaN(), math.NaN()
			}
			t.Add(row(keys(compute.Str(r.Name), compute.Str(e.portfolio.Risks[j].Name)), e.portfolio.Kendall.At(i, j), e.linear.Matrix.At(i, j),
				bounds.Min, bounds.Max, bounds.MaxCovarianceCoefficient, pearson, pearsonError, e.Spearman.At(i, j))...)
		}
	}
	return t
}

func (e copulaExhibits) exceedance(a *compute.Analysis, after *compute.Table) {
	chart := exceedanceChart("Chance that the total exceeds an amount", after)
	least := max(50/float64(e.options.Trials), 1e-4)
	from, to := math.Inf(1), math.Inf(-1)
	for _, c := range e.Copulas {
		from, to = min(from, c.Totals.Quantile(0.05)), max(to, c.Totals.Quantile(1-least))
	}
	for _, c := range e.Copulas {
		chart.Series = append(chart.Series, exceedanceSeries(c.key().Label(), from, to, least, c.Totals.Survival))
	}
	a.Chart(chart)
}

func (e copulaExhibits) scatter(a *compute.Analysis, after *compute.Table) {
	if len(e.Draws) < 2 {
		return
	}
	n, risks := min(len(e.Draws[0]), mostPointsPlotted), e.portfolio.Risks
	a.Chart(compute.Chart{
		Kind: compute.ScatterChart, Title: fmt.Sprintf("Ranks in %s trials of the %s copula", amount(float64(n)), familyName(e.Copulas[0].Family)), After: after,
		X: compute.Axis{Title: "Rank of " + risks[0].Name, Type: compute.Amount}, Y: compute.Axis{Title: "Rank of " + risks[1].Name, Type: compute.Amount},
		Series: []compute.Series{{X: compute.Nums(rank.Ranks(e.Draws[0][:n])...), Y: compute.Nums(rank.Ranks(e.Draws[1][:n])...)}},
	})
}

func (e copulaExhibits) warn(a *compute.Analysis) {
	var single, heavy, thin []string
	for _, c := range e.Copulas {
		if !math.IsNaN(c.Theta) {
			single = append(single, familyName(c.Family))
		}
	}
	if taus := e.portfolio.taus(); single != nil && len(taus) > 0 && slices.Max(taus)-slices.Min(taus) > 1e-9 {
		a.Warn("The pairs' taus run from %s to %s. For %s every pair gets their average, %s.", compute.Factor.Prose(slices.Min(taus)),
			compute.Factor.Prose(slices.Max(taus)), compute.Enumerate(single, "and"), compute.Factor.Prose(e.portfolio.AverageKendall()))
	}
	if single != nil && e.converted {
		a.Note("The correlations were turned into Kendall's tau as for a normal copula. For %s that is an approximation.", compute.Enumerate(single, "and"))
	}
	for _, r := range e.portfolio.Risks {
		if math.IsInf(dist.Variance(r.Distribution), 1) {
			heavy = append(heavy, r.Name)
		}
	}
	if heavy != nil {
		a.Warn("The variance of %s is infinite. Simulated tail values at risk then settle slowly and are usually too low, and their standard errors understate the doubt.", compute.Some(heavy))
	}
	for _, p := range slices.Compact(slices.Sorted(slices.Values(append([]float64{e.level.Number}, e.levels...)))) {
		if float64(e.options.Trials)*(1-p) < 100-1e-6 {
			thin = append(thin, percentile(p))
		}
	}
	if thin != nil {
		a.Warn("Fewer than 100 trials lie beyond %s, so the figures there are rough. Raise Simulations.", compute.Some(thin))
	}
	altered := e.portfolio.MixWeight > 0 || slices.ContainsFunc(e.portfolio.Risks, func(r Risk) bool { return r.Reverse })
	if altered && e.Copulas[0].Family.bound() {
		a.Warn("Reversal and mixing do not apply to the %s copula, which is the selected one.", familyName(e.Copulas[0].Family))
	}
}
