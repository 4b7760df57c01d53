package riskmargin

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/reserve/mack"
)

// percentile is the total at one level.
type percentile struct{ level, independent, selected, comonotonic float64 }

func (p percentile) rangeThrough() float64 {
	return (p.selected - p.independent) / (p.comonotonic - p.independent)
}

func (p percentile) benefit() float64 { return (p.comonotonic - p.selected) / p.comonotonic }

func (x *exhibits) addPercentiles() {
	const logVar = "ln(1 + (summary.covariance_sd / summary.central_estimate) ^ 2)"
	rows := make([]percentile, len(x.Levels))
	for i, level := range x.Levels {
		rows[i] = percentile{
			level:       level,
			independent: x.Independent.Quantiles[i],
			selected:    x.Selected.Quantiles[i],
			comonotonic: x.Comonotonic(level),
		}
	}
	mean, sd := x.Mean(), x.CovarianceSD()
	net := exhibit.Typed("net", "Net of the cover", x.amount, exhibit.Same[percentile](math.NaN()))
	if x.cover != nil {
		net = exhibit.Typed("net", "Net of the cover", x.amount, func(p percentile) float64 {
			return x.cover.Net(p.selected)
		}).
			Noted("The selected total, less what the cover pays on it.")
	}
	t := exhibit.Rows(x.Analysis, "percentiles", "The total and the benefit of diversification, by level", rows,
		exhibit.Percent("level", "Level", func(p percentile) float64 { return p.level }).Key(),
		exhibit.Typed("independent", "Independent", x.amount, func(p percentile) float64 { return p.independent }),
		exhibit.Typed("selected", "Selected", x.amount, func(p percentile) float64 { return p.selected }).
			Noted("Simulated under the selected structure: "+copulas.Label(x.Selected.Name)+"."),
		exhibit.Typed("comonotonic", "No diversification", x.amount, func(p percentile) float64 {
			return p.comonotonic
		}).
			Noted("The sum of the classes' own quantiles."),
		exhibit.Typed("range_through", "Way through the range", share, percentile.rangeThrough).
			Is("(selected - independent) / (comonotonic - independent)").
			Where(exhibit.Same[percentile](sd > 0 && len(x.classes) > 1)),
		exhibit.Typed("diversification_benefit", "Benefit", share, percentile.benefit).
			Is("(comonotonic - selected) / comonotonic"),
		exhibit.Typed("lognormal_approximation", "Lognormal approximation", x.amount,
			func(p percentile) float64 { return mack.Percentile(mean, sd, p.level) }).
			Is("summary.central_estimate * exp(normsinv(level) * sqrt("+logVar+") - "+logVar+" / 2)").
			Worded(
				"the quantile of a lognormal with the central estimate and the variance-covariance standard deviation").
			Where(exhibit.Same[percentile](mean > 0)),
		exhibit.Typed("normal_approximation", "Normal approximation", x.amount,
			func(p percentile) float64 { return x.NormalApproximation(p.level) }).
			Noted("Each class's quantile less its mean, combined by the correlations."),
		net)
	t.Note("Below about the 75th percentile the benefit is often negative: " +
		"pooling lifts the low outcomes as it lowers the high ones.")
}

func (x *exhibits) addStructures() {
	margin := func(s StructureTotal) compute.Value {
		if s.Name == x.Selected.Name {
			return compute.Num(s.Margin).Marked(compute.Strong)
		}
		return compute.Num(s.Margin)
	}
	t := exhibit.Rows(x.Analysis, "structures", "The margin under other structures", x.Structures,
		exhibit.Text("structure", "Structure", func(s StructureTotal) compute.Value { return copulas.Word(s.Name) }).
			Key(),
		exhibit.Typed("mean", "Simulated mean", x.amount, func(s StructureTotal) float64 { return s.Mean }),
		exhibit.Typed("sd", "Standard deviation", x.amount, func(s StructureTotal) float64 { return s.SD }),
		exhibit.Typed("cv", "CV", share, func(s StructureTotal) float64 { return s.SD / s.Mean }).Is("sd / mean"),
		exhibit.Typed("risk_margin", "Risk margin", x.amount, margin).
			Is("max(structure_percentiles[level = probability_of_adequacy].var - summary.central_estimate, "+
				"minimum_margin * sd) * (1 + loading)").
			Worded("the quantile less the exact mean, or the minimum margin if that is more, with the loading"))
	t.Note("Each has %s draws. The last two move every correlation of the selected structure by %s. "+
		"The fewer a t copula's degrees of freedom (d.f.), the more often the worst outcomes coincide.",
		compute.Count.Prose(float64(x.options.Simulations)), compute.Factor.Digits(2).Prose(x.options.Shift))
}

// quantile is the total under one structure, at the level with index i.
type quantile struct {
	structure string
	i         int
	total     compute.Value
}

func (x *exhibits) addStructurePercentiles() {
	var rows []quantile
	for _, s := range x.Structures {
		for i, total := range s.Quantiles {
			rows = append(rows, quantile{structure: s.Name, i: i, total: compute.Num(total)})
		}
	}
	for i, level := range x.Levels {
		total := compute.Num(x.Comonotonic(level)).Is("percentiles.comonotonic")
		rows = append(rows, quantile{structure: "comonotonic", i: i, total: total})
	}
	t := exhibit.Rows(x.Analysis, "structure_percentiles", "The total under each structure", rows,
		exhibit.Text("structure", "Structure", func(q quantile) compute.Value { return copulas.Word(q.structure) }).
			Key(),
		exhibit.Percent("level", "Level", func(q quantile) float64 { return x.Levels[q.i] }).Key(),
		exhibit.Typed("var", "Total", x.amount, func(q quantile) compute.Value { return q.total }),
		exhibit.Factor("relative_to_normal", "Relative to the normal copula",
			func(q quantile) float64 { return q.total.Float() / x.Normal.Quantiles[q.i] }).
			Is(`var / structure_percentiles[structure = "normal"].var`).Unprinted())
	t.Layout = compute.Grid
	t.PrintRow = func(row int) bool { return rows[row].i >= x.at }
}
