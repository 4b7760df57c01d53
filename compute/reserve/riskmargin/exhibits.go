package riskmargin

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
)

var share = compute.Ratio.Digits(1)

type exhibits struct {
	*compute.Analysis
	*inputs
	classes []class
	source  string // of the classes, where no table lists them

	Portfolio
	*Result
	amount     compute.Type
	at         int // the index of the probability of adequacy in Levels
	eigenvalue float64
	twoStageSD float64
}

func (x *exhibits) write(run *compute.Run, entered dependence.Entered) error {
	if err := copulas.CheckSize(len(x.classes), x.options.Simulations); err != nil {
		return err
	}
	for _, c := range x.classes {
		x.Classes = append(x.Classes, c.Class)
	}
	entered, err := x.correlate(run, entered)
	if err != nil {
		return err
	}
	options := x.options
	options.Progress = run.Progress
	x.Result, err = x.RiskMargin(run.Context(), options)
	if err != nil {
		return err
	}
	x.at = slices.Index(x.Levels, options.Adequacy)
	x.amount = compute.Amount
	if math.Abs(x.Mean()) >= 1000 {
		x.amount = compute.Amount.Digits(0)
	}
	x.addClasses()
	x.addAllocation()
	x.addPercentiles()
	x.addIncrements()
	x.addStructures()
	x.addStructurePercentiles()
	x.addCorrelations(entered)
	x.addGroups()
	x.summarize()
	x.charts()
	x.warn()
	x.open()
	return nil
}

func (x *exhibits) ownMargin(c Class) float64 {
	return x.options.Margin(c.Quantile(x.options.Adequacy), c.Mean(), c.SD())
}

func (x *exhibits) minimumApplies() bool {
	return x.options.Minimum > 0 && x.options.Minimum*x.Selected.SD > x.Selected.Quantiles[x.at]-x.Mean()
}

// net gives the mean and margin of the draws net of the cover, or NaN with none.
func (x *exhibits) net() (mean, margin float64) {
	if x.cover == nil {
		return math.NaN(), math.NaN()
	}
	net := slices.Clone(x.Totals.Sorted())
	for i, total := range net {
		net[i] = x.cover.Net(total)
	}
	mean, sd := stat.PopMeanStdDev(net, nil)
	return mean, x.options.Margin(x.cover.Net(x.Selected.Quantiles[x.at]), mean, sd)
}

func (x *exhibits) summarize() {
	mean, margin := x.Mean(), x.Selected.Margin
	whole, selected := x.Comonotonic(x.options.Adequacy), x.Selected.Quantiles[x.at]
	alone := floats.Sum(x.each(x.ownMargin))
	concentration := slices.Max(x.each(Class.Mean)) / mean
	netMean, netMargin := x.net()
	total := "Total at " + compute.Percent.Prose(x.options.Adequacy)
	x.Summarize(
		exhibit.Item("central_estimate", "Central estimate", x.amount,
			compute.Num(mean).Is("classes[class = Total].mean")).Lead(),
		exhibit.Item("risk_margin", "Risk margin", x.amount, compute.Num(margin).
			Is("max(diversified_var - central_estimate, minimum_margin * simulated_sd) * (1 + loading)")).Lead(),
		exhibit.Item("provision", "Provision", x.amount,
			compute.Num(mean+margin).Is("central_estimate + risk_margin")).Lead(),
		exhibit.Item("margin_share", "Margin over the central estimate", share,
			compute.Num(margin/mean).Is("risk_margin / central_estimate")),
		exhibit.Item("minimum_applies", "The minimum margin applies", compute.Flag, x.minimumApplies()),
		exhibit.Item("undiversified_var", total+" with no diversification", x.amount,
			compute.Num(whole).Is("classes[class = Total].var")),
		exhibit.Item("diversified_var", total+", simulated", x.amount, selected),
		exhibit.Item("diversification_benefit", "Diversification benefit", share,
			compute.Num((whole-selected)/whole).Is("(undiversified_var - diversified_var) / undiversified_var")),
		exhibit.Item("undiversified_margin", "Sum of the classes' own margins", x.amount,
			compute.Num(alone).Is("classes[class = Total].margin")),
		exhibit.Item("margin_discount", "Discount on those margins", share,
			compute.Num(1-margin/alone).Is("1 - risk_margin / undiversified_margin")),
		exhibit.Item("covariance_sd", "Standard deviation by variance and covariance", x.amount, x.CovarianceSD()),
		exhibit.Item("simulated_sd", "Standard deviation, simulated", x.amount, x.Selected.SD),
		exhibit.Item("two_stage_sd", "Standard deviation in two stages", x.amount, x.twoStageSD),
		exhibit.Item("smallest_eigenvalue", "Smallest eigenvalue of the correlations", compute.Factor, x.eigenvalue),
		exhibit.Item("concentration", "Share of the largest class", share,
			compute.Num(concentration).Is("greatest(classes.mean) / central_estimate")),
		exhibit.Item("rule_of_thumb", "Discount by rule of thumb, for comparison only", share,
			compute.Num(0.59*(1-concentration)).Is("0.59 * (1 - concentration)")),
		exhibit.Item("net_central_estimate", "Central estimate net of the cover", x.amount, netMean),
		exhibit.Item("net_risk_margin", "Risk margin net of the cover", x.amount, netMargin))
}

func (x *exhibits) warn() {
	var thin []string
	for _, level := range x.Levels {
		if float64(x.options.Simulations)*min(level, 1-level) < 100-1e-6 {
			thin = append(thin, compute.Percent.Prose(level))
		}
	}
	exhibit.WarnOf(x.Analysis, thin,
		"Fewer than 100 draws lie beyond the total at %s, so it is rough there. Raise Simulations.")
	if sd := x.CovarianceSD(); x.twoStageSD < sd*(1-1e-9) {
		x.Warn("Correlation is lost in two stages: the standard deviation is %s, against %s in one. "+
			"Raise the group correlations to those implied.", x.amount.Prose(x.twoStageSD), x.amount.Prose(sd))
	}
}

func (x *exhibits) open() {
	amount := x.amount.Prose
	margin := amount(x.Selected.Margin)
	if x.minimumApplies() {
		margin += " (the minimum applies)"
	}
	up, down := x.Structures[len(x.Structures)-2], x.Structures[len(x.Structures)-1]
	x.Opening = fmt.Sprintf("For a %s probability of adequacy, the central estimate of %s needs a risk margin of %s, "+
		"against %s with each class on its own.%s The saving rests on the correlations, which data seldom pin down: "+
		"moving each by %s gives margins of %s and %s.",
		compute.Percent.Prose(x.options.Adequacy), amount(x.Mean()), margin, amount(floats.Sum(x.each(x.ownMargin))),
		x.source, compute.Factor.Digits(2).Prose(x.options.Shift), amount(down.Margin), amount(up.Margin))
}
