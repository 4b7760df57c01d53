package riskmargin

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/reserve/mack"
)

type marginExhibits struct {
	*compute.Analysis
	*marginInputs
	classes []marginClass
	source  string // of the classes, where no table lists them

	Portfolio
	*Result
	amount     compute.Type
	at         int // the index of the probability of adequacy in Levels
	eigenvalue float64
	twoStageSD float64
}

func (x *marginExhibits) write(run *compute.Run, entered dependence.Entered) (err error) {
	if len(x.classes)*x.options.Simulations > copulas.MostDraws {
		return copulas.TooManyDraws(len(x.classes))
	}
	for _, c := range x.classes {
		x.Classes = append(x.Classes, c.Class)
	}
	if entered, err = x.correlate(run, entered); err != nil {
		return err
	}
	options := x.options
	options.Progress = run.Progress
	if x.Result, err = x.RiskMargin(run.Context(), options); err != nil {
		return err
	}
	x.at, x.amount = slices.Index(x.Levels, options.Adequacy), terse.Pick(math.Abs(x.Mean()) >= 1000, compute.Amount.Digits(0), compute.Amount)
	x.addClasses()
	x.addAllocation()
	x.addPercentiles()
	x.addStructures()
	x.addCorrelations(entered)
	x.addGroups()
	x.summarize()
	x.charts()
	x.warn()
	x.open()
	return nil
}

// correlate settles the portfolio's matrices, and gives the correlations as they were entered or estimated.
func (x *marginExhibits) correlate(run *compute.Run, entered dependence.Entered) (dependence.Entered, error) {
	if x.history != nil {
		estimated, err := x.history.AsEntered(run.Context(), x.Analysis)
		if err != nil {
			return entered, err
		}
		var stray []int
		entered, stray = align(estimated, entered.Labels)
		for _, i := range stray {
			x.Note("The past movements include %s, which is not a class here.", estimated.Labels[i])
		}
	}
	estimates := entered.Linear("linear")
	entered.Complete(x.Warn, x.fallback, func(i, j int) bool { return x.Classes[i].SD() > 0 && x.Classes[j].SD() > 0 })
	linear := entered.Linear(x.kind)
	for i := range x.classes {
		for j := range i {
			if r := estimates.At(i, j); x.history != nil && !math.IsNaN(r) { // an estimate is linear already
				linear.SetSym(i, j, r)
			}
		}
	}
	repaired, err := dependence.Repair(x.Warn, "correlations", linear)
	if x.Correlations, x.eigenvalue, x.twoStageSD = repaired.Matrix, repaired.SmallestEigenvalue, math.NaN(); err != nil || x.groups == nil {
		return entered, err
	}
	x.Groups = x.groups
	sd, used := x.GroupMoments()
	for g, row := range x.groupEntered.Entries {
		for h, e := range row[:g] {
			if !math.IsNaN(e.Number) {
				used.SetSym(g, h, dependence.ToLinear(x.kind, e.Number))
			}
		}
	}
	if repaired, err = dependence.Repair(x.Warn, "group correlations", used); err == nil {
		x.GroupCorrelations, x.twoStageSD = repaired.Matrix, combined(sd, repaired.Matrix)
	}
	return entered, err
}

func (x *marginExhibits) summed(id, label, formula string) compute.Column {
	c := terse.Summed(id, label, formula)
	c.Type = x.amount
	return c
}

func (x *marginExhibits) ownMargin(c Class) float64 {
	return x.options.Margin(c.Quantile(x.options.Adequacy), c.Mean(), c.SD())
}

func (x *marginExhibits) addClasses() {
	t := x.Table("classes", "Each class on its own", terse.ClassKey(), x.summed("mean", "Central estimate", "").Noted("After any aggregate limit and factor."),
		terse.Column("sd", "Standard deviation", x.amount), terse.Derived("cv", "CV", terse.Percent1, "sd / mean"),
		x.summed("var", "At "+compute.Percent.Prose(x.options.Adequacy), "").Noted("The exact quantile of the class's distribution; a value."),
		x.summed("margin", "Margin", "max(var - mean, minimum_margin * sd) * (1 + loading)"))
	for _, c := range x.classes {
		sd, cv := c.sd, compute.Num(c.SD()/c.Mean())
		if c.cv.Given {
			sd, cv = sd.Is("cv * mean"), c.cv.Value().Fixed()
		}
		t.Add(compute.Str(c.name), c.mean, sd, cv, compute.Num(c.Quantile(x.options.Adequacy)), compute.Num(x.ownMargin(c.Class)))
	}
	t.AddTotal()
}

// contribution is what a class adds to the selected quantile at a level, beyond its mean.
func (x *marginExhibits) contribution(j, level int) float64 {
	return terse.Pick(x.Classes[j].SD() > 0, x.Selected.Quantiles[level]-x.Without[j][level]-x.Classes[j].Mean(), 0)
}

func (x *marginExhibits) addAllocation() {
	means, contributions := x.each(Class.Mean), make([]float64, len(x.classes))
	for j := range contributions {
		contributions[j] = x.contribution(j, x.at)
	}
	excess := floats.SubTo(make([]float64, len(means)), x.CoTVaR, means)
	bases := []struct {
		word, id, label, part, whole string
		weights                      []float64
	}{
		{word: "mean", id: "by_mean", label: "By mean", part: "classes.mean", whole: "classes[class = Total].mean", weights: means},
		{word: "margin", id: "by_margin", label: "By own margin", part: "classes.margin", whole: "classes[class = Total].margin", weights: x.each(x.ownMargin)},
		{word: "incremental", id: "by_incremental", label: "By increment", part: "contribution", whole: "sum(contribution)", weights: contributions},
		{word: "co-tvar", id: "by_co_tvar", label: "By co-TVaR", part: "co_tvar", whole: "sum(co_tvar)", weights: x.CoTVaR},
		{word: "co-xtvar", id: "by_co_xtvar", label: "By co-XTVaR", part: "co_xtvar", whole: "sum(co_xtvar)", weights: excess},
	}
	columns, chosen := []compute.Column{terse.ClassKey(),
		x.summed("contribution", "Increment", "").Noted("The total's quantile, less that of the total without the class, less the class's mean. Simulated."),
		x.summed("co_tvar", "Co-TVaR", "").Noted("The class's average over the draws whose total lies beyond the probability of adequacy. Simulated."),
		x.summed("co_xtvar", "Co-XTVaR", "co_tvar - classes.mean")}, 0
	for i, b := range bases {
		columns = append(columns, x.summed(b.id, b.label, "summary.risk_margin * "+b.part+" / "+b.whole))
		chosen = terse.Pick(b.word == x.allocation, i, chosen)
	}
	t := x.Table("allocation", "The risk margin by class", append(columns, x.summed("risk_margin", "Risk margin", bases[chosen].id), x.summed("provision", "Provision", "classes.mean + risk_margin"))...)
	for j, c := range x.classes {
		shares := make([]compute.Value, len(bases))
		for i, b := range bases {
			shares[i] = compute.Num(x.Selected.Margin * b.weights[j] / floats.Sum(b.weights))
			if floats.Norm(b.weights, 1) == 0 { // nothing varies
				shares[i] = compute.Num(0).Fixed()
			}
		}
		share := shares[chosen].Float()
		t.Add(slices.Concat([]compute.Value{compute.Str(c.name)}, compute.Nums(contributions[j], x.CoTVaR[j], excess[j]), shares, compute.Nums(share, means[j]+share))...)
		if share < 0 {
			x.Warn("%s is allocated a negative margin, which would carry it below its central estimate. Consider another Allocation.", c.name)
		}
		if x.allocation == "co-tvar" && c.SD() == 0 && share != 0 {
			x.Warn("%s has no variability, yet co-TVaR charges it a margin. Co-XTVaR does not.", c.name)
		}
	}
	t.AddTotal()
}

func (x *marginExhibits) addPercentiles() {
	const v = "ln(1 + (summary.covariance_sd / summary.central_estimate) ^ 2)"
	t := x.Table("percentiles", "The total and the benefit of diversification, by level", terse.LevelKey(), terse.Column("independent", "Independent", x.amount),
		terse.Column("selected", "Selected", x.amount).Noted("Simulated under the selected structure: "+copulas.StructureLabel(x.Selected.Name)+"."),
		terse.Column("comonotonic", "No diversification", x.amount).Noted("The sum of the classes' own quantiles."),
		terse.Derived("range_through", "Way through the range", terse.Percent1, "(selected - independent) / (comonotonic - independent)"),
		terse.Derived("diversification_benefit", "Benefit", terse.Percent1, "(comonotonic - selected) / comonotonic"),
		compute.Column{ID: "lognormal_approximation", Label: "Lognormal approximation", Type: x.amount, Formula: "summary.central_estimate * exp(normsinv(level) * sqrt(" + v + ") - " + v + " / 2)",
			InWords: "the quantile of a lognormal with the central estimate and the variance-covariance standard deviation"},
		terse.Column("normal_approximation", "Normal approximation", x.amount).Noted("Each class's quantile less its mean, combined by the correlations."),
		terse.Column("net", "Net of the cover", x.amount).Noted(terse.Pick(x.cover != nil, "The selected total, less what the cover pays on it.", "")))
	t.Note("Below about the 75th percentile the benefit is often negative: pooling lifts the low outcomes as it lowers the high ones.")
	mean, sd := x.Mean(), x.CovarianceSD()
	for i, level := range x.Levels {
		independent, selected, whole, net := x.Independent.Quantiles[i], x.Selected.Quantiles[i], x.Comonotonic(level), math.NaN()
		if x.cover != nil {
			net = x.cover.Net(selected)
		}
		t.Add(compute.Nums(level, independent, selected, whole, terse.Pick(sd > 0 && len(x.classes) > 1, (selected-independent)/(whole-independent), math.NaN()), (whole-selected)/whole,
			terse.Pick(mean > 0, mack.Percentile(mean, sd, level), math.NaN()), x.NormalApproximation(level), net)...)
	}
	t = x.Table("incremental", "What each class adds to the total, by level", terse.ClassKey(), terse.LevelKey(), terse.Column("without", "Total without the class", x.amount),
		terse.Derived("contribution", "Increment", x.amount, "percentiles.selected - without - classes.mean"))
	t.Show = compute.NotInPDF
	for j, c := range x.classes {
		for i, level := range x.Levels {
			added := compute.Num(x.contribution(j, i))
			t.Add(compute.Str(c.name), compute.Num(level), compute.Num(x.Without[j][i]), terse.Pick(c.SD() > 0, added, added.Fixed()))
		}
	}
}

func (x *marginExhibits) addStructures() {
	key := terse.KeyColumn("structure", "Structure", compute.Text)
	t := x.Table("structures", "The margin under other structures", key, terse.Column("mean", "Simulated mean", x.amount), terse.Column("sd", "Standard deviation", x.amount), terse.Derived("cv", "CV", terse.Percent1, "sd / mean"),
		compute.Column{ID: "risk_margin", Label: "Risk margin", Type: x.amount, InWords: "the quantile less the exact mean, or the minimum margin if that is more, with the loading",
			Formula: "max(structure_percentiles[level = probability_of_adequacy].var - summary.central_estimate, minimum_margin * sd) * (1 + loading)"})
	t.Note("Each has %s draws. The last two move every correlation of the selected structure by %s. The fewer a t copula's degrees of freedom (d.f.), the more often the worst outcomes coincide.",
		compute.Count.Prose(float64(x.options.Simulations)), compute.Factor.Digits(2).Prose(x.options.Shift))
	tails := x.Table("structure_percentiles", "The total under each structure", key, terse.LevelKey(), terse.Column("var", "Total", x.amount),
		terse.Derived("relative_to_normal", "Relative to the normal copula", compute.Factor, `var / structure_percentiles[structure = "normal"].var`).Unprinted())
	tails.Layout, tails.PrintRow = compute.Grid, func(row int) bool { return tails.At(row, "level").Float() >= x.options.Adequacy }
	for _, s := range x.Structures {
		margin := compute.Num(s.Margin)
		t.Add(copulas.StructureWord(s.Name), compute.Num(s.Mean), compute.Num(s.SD), compute.Num(s.SD/s.Mean), terse.Pick(s.Name == x.Selected.Name, margin.Marked(compute.Strong), margin))
		for i, level := range x.Levels {
			tails.Add(copulas.StructureWord(s.Name), compute.Num(level), compute.Num(s.Quantiles[i]), compute.Num(s.Quantiles[i]/x.Normal.Quantiles[i]))
		}
	}
	for i, level := range x.Levels {
		whole := x.Comonotonic(level)
		tails.Add(copulas.StructureWord("comonotonic"), compute.Num(level), compute.Num(whole).Is("percentiles.comonotonic"), compute.Num(whole/x.Normal.Quantiles[i]))
	}
}

func (x *marginExhibits) addCorrelations(entered dependence.Entered) {
	t := x.Table("correlations", "Correlations between the classes", terse.ClassKey(), terse.KeyColumn("other", "Other class", compute.Text), terse.Column("entered", terse.Pick(x.history != nil, "Estimated", "Entered"), compute.Factor),
		terse.Column("linear", "Linear", compute.Factor).Noted("Converted and repaired where need be. It is the copula's parameter; skewed outcomes show a slightly lower Pearson correlation."),
		terse.Derived("covariance", "Covariance", x.amount, "linear * classes.sd * classes[class = other].sd"),
		terse.Column("achieved_spearman", "Spearman achieved", compute.Factor).Noted("In the first "+compute.Count.Prose(float64(min(spearmanDraws, x.options.Simulations)))+" selected draws."))
	t.RankBy = "covariance"
	sd := x.each(Class.SD)
	for i, c := range x.classes {
		for j := i + 1; j < len(x.classes); j++ {
			e, r := entered.Entries[i][j], x.Correlations.At(i, j)
			linear := compute.Num(r)
			t.Add(compute.Str(c.name), compute.Str(x.classes[j].name), compute.Num(e.Number).From(e.Cell), terse.Pick(r == e.Number, linear.Is("entered"), linear), compute.Num(r*sd[i]*sd[j]), compute.Num(x.Spearman.At(i, j)))
		}
	}
}

func (x *marginExhibits) addGroups() {
	if len(x.Groups) == 0 {
		return
	}
	t := x.Table("groups", "Correlations between the groups", terse.KeyColumn("group", "Group", compute.Text), terse.KeyColumn("other", "Other group", compute.Text), terse.Column("sd", "Standard deviation", x.amount),
		terse.Column("other_sd", "That of the other", x.amount), terse.Column("implied", "Implied", compute.Factor).Noted("By the correlations of their classes."), terse.Column("used", "Used", compute.Factor))
	sd, implied := x.GroupMoments()
	for g, name := range x.groupEntered.Labels {
		for h := g + 1; h < len(sd); h++ {
			t.Add(compute.Str(name), compute.Str(x.groupEntered.Labels[h]), compute.Num(sd[g]), compute.Num(sd[h]), compute.Num(implied.At(g, h)), compute.Num(x.GroupCorrelations.At(g, h)))
		}
	}
}

func (x *marginExhibits) minimumApplies() bool {
	return x.options.Minimum > 0 && x.options.Minimum*x.Selected.SD > x.Selected.Quantiles[x.at]-x.Mean()
}

// net gives the mean and margin of the draws net of the cover, or NaN with none.
func (x *marginExhibits) net() (mean, margin float64) {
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

func (x *marginExhibits) summarize() {
	mean, margin, whole, selected := x.Mean(), x.Selected.Margin, x.Comonotonic(x.options.Adequacy), x.Selected.Quantiles[x.at]
	alone, concentration, at := floats.Sum(x.each(x.ownMargin)), slices.Max(x.each(Class.Mean))/mean, " at "+compute.Percent.Prose(x.options.Adequacy)
	netMean, netMargin := x.net()
	x.Summarize(
		terse.Headline(terse.FigureItem("central_estimate", "Central estimate", x.amount, mean, "classes[class = Total].mean")),
		terse.Headline(terse.FigureItem("risk_margin", "Risk margin", x.amount, margin, "max(diversified_var - central_estimate, minimum_margin * simulated_sd) * (1 + loading)")),
		terse.Headline(terse.FigureItem("provision", "Provision", x.amount, mean+margin, "central_estimate + risk_margin")),
		terse.FigureItem("margin_share", "Margin over the central estimate", terse.Percent1, margin/mean, "risk_margin / central_estimate"),
		compute.Item{ID: "minimum_applies", Label: "The minimum margin applies", Type: compute.Flag, Value: compute.Bool(x.minimumApplies())},
		terse.FigureItem("undiversified_var", "Total"+at+" with no diversification", x.amount, whole, "classes[class = Total].var"),
		terse.FigureItem("diversified_var", "Total"+at+", simulated", x.amount, selected, ""),
		terse.FigureItem("diversification_benefit", "Diversification benefit", terse.Percent1, (whole-selected)/whole, "(undiversified_var - diversified_var) / undiversified_var"),
		terse.FigureItem("undiversified_margin", "Sum of the classes' own margins", x.amount, alone, "classes[class = Total].margin"),
		terse.FigureItem("margin_discount", "Discount on those margins", terse.Percent1, 1-margin/alone, "1 - risk_margin / undiversified_margin"),
		terse.FigureItem("covariance_sd", "Standard deviation by variance and covariance", x.amount, x.CovarianceSD(), ""),
		terse.FigureItem("simulated_sd", "Standard deviation, simulated", x.amount, x.Selected.SD, ""),
		terse.FigureItem("two_stage_sd", "Standard deviation in two stages", x.amount, x.twoStageSD, ""),
		terse.FigureItem("smallest_eigenvalue", "Smallest eigenvalue of the correlations", compute.Factor, x.eigenvalue, ""),
		terse.FigureItem("concentration", "Share of the largest class", terse.Percent1, concentration, "greatest(classes.mean) / central_estimate"),
		terse.FigureItem("rule_of_thumb", "Discount by rule of thumb, for comparison only", terse.Percent1, 0.59*(1-concentration), "0.59 * (1 - concentration)"),
		terse.FigureItem("net_central_estimate", "Central estimate net of the cover", x.amount, netMean, ""),
		terse.FigureItem("net_risk_margin", "Risk margin net of the cover", x.amount, netMargin, ""))
}

func (x *marginExhibits) warn() {
	var thin []string
	for _, level := range x.Levels {
		if float64(x.options.Simulations)*min(level, 1-level) < 100-1e-6 {
			thin = append(thin, compute.Percent.Prose(level))
		}
	}
	if thin != nil {
		x.Warn("Fewer than 100 draws lie beyond the total at %s, so it is rough there. Raise Simulations.", compute.Some(thin))
	}
	if sd := x.CovarianceSD(); x.twoStageSD < sd*(1-1e-9) {
		x.Warn("Correlation is lost in two stages: the standard deviation is %s, against %s in one. Raise the group correlations to those implied.", x.amount.Prose(x.twoStageSD), x.amount.Prose(sd))
	}
}

func (x *marginExhibits) open() {
	amount, margin := x.amount.Prose, x.Selected.Margin
	x.Opening = fmt.Sprintf("For a %s probability of adequacy, the central estimate of %s needs a risk margin of %s%s, against %s with each class on its own.%s"+
		" The saving rests on the correlations, which data seldom pin down: moving each by %s gives margins of %s and %s.",
		compute.Percent.Prose(x.options.Adequacy), amount(x.Mean()), amount(margin), terse.Pick(x.minimumApplies(), " (the minimum applies)", ""), amount(floats.Sum(x.each(x.ownMargin))), x.source,
		compute.Factor.Digits(2).Prose(x.options.Shift), amount(x.Structures[len(x.Structures)-1].Margin), amount(x.Structures[len(x.Structures)-2].Margin))
}

func (x *marginExhibits) charts() {
	percentiles, allocation, tails := x.Find("percentiles"), x.Find("allocation"), x.Find("structure_percentiles")
	rows, level := percentiles.Body(), compute.Axis{Title: "Level", Type: compute.Percent}
	x.Chart(compute.Chart{Kind: compute.BarChart, Title: "Each class's own and allocated margin", After: allocation, X: compute.Axis{Title: "Class"}, Y: compute.Axis{Title: "Margin", Type: compute.Amount},
		Series: []compute.Series{x.Find("classes").Body().Series("On its own", "class", "margin"), allocation.Body().Series("Allocated", "class", "risk_margin")}})
	x.Chart(compute.Chart{Kind: compute.LineChart, Title: "Distribution of the total", After: percentiles, X: compute.Axis{Title: "Total", Type: compute.Amount}, Y: level,
		Series: []compute.Series{rows.Series("Independent", "independent", "level"), rows.Series("Selected", "selected", "level"), rows.Series("No diversification", "comonotonic", "level")}})
	x.Chart(compute.Chart{Kind: compute.LineChart, Title: "Diversification benefit by level", After: percentiles, X: level, Y: compute.Axis{Title: "Benefit", Type: compute.Percent},
		Series: []compute.Series{rows.Series("Benefit", "level", "diversification_benefit")}, Rules: []compute.Rule{{At: 0}}})
	chart := compute.Chart{Kind: compute.LineChart, Title: "Each structure's tail relative to the normal copula", After: tails, X: compute.Axis{Title: "Level"},
		Y: compute.Axis{Title: "Ratio", Type: compute.Factor}, Rules: []compute.Rule{{At: 1}}}
	for _, s := range x.Structures[:len(x.Structures)-2] {
		if s.Name == x.Normal.Name {
			continue
		}
		series := compute.Series{Name: copulas.StructureLabel(s.Name), Y: tails.Body().Where("structure", copulas.StructureWord(s.Name)).Values("relative_to_normal")[x.at:]}
		for _, p := range x.Levels[x.at:] {
			series.X = append(series.X, compute.Str(compute.Percent.Prose(p)))
		}
		chart.Series = append(chart.Series, series)
	}
	x.Chart(chart)
}
