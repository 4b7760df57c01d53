package riskmargin

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (x *exhibits) className(j int) string { return x.classes[j].name }

func (x *exhibits) addClasses() {
	exhibit.Rows(x.Analysis, "classes", "Each class on its own", x.classes,
		exhibit.Text("class", "Class", func(c class) string { return c.name }).Key(),
		exhibit.Typed("mean", "Central estimate", x.amount, func(c class) compute.Value { return c.mean }).
			Summed().Noted("After any aggregate limit and factor."),
		exhibit.Typed("sd", "Standard deviation", x.amount, class.sdCell),
		exhibit.Typed("cv", "CV", share, class.cvCell).Is("sd / mean"),
		exhibit.Typed("var", "At "+compute.Percent.Prose(x.options.Adequacy), x.amount,
			func(c class) float64 { return c.Quantile(x.options.Adequacy) }).
			Summed().Noted("The exact quantile of the class's distribution; a value."),
		exhibit.Typed("margin", "Margin", x.amount, func(c class) float64 { return x.ownMargin(c.Class) }).
			Is("max(var - mean, minimum_margin * sd) * (1 + loading)").Summed(),
	).AddTotal()
}

func (c class) sdCell() compute.Value {
	if c.cv.Given {
		return c.sd.Is("cv * mean")
	}
	return c.sd
}

func (c class) cvCell() compute.Value {
	if c.cv.Given {
		return c.cv.Value().Fixed()
	}
	return compute.Num(c.SD() / c.Mean())
}

// contribution is what a class adds to the selected quantile at a level, beyond its mean.
func (x *exhibits) contribution(j, level int) float64 {
	if x.Classes[j].SD() > 0 {
		return x.Selected.Quantiles[level] - x.Without[j][level] - x.Classes[j].Mean()
	}
	return 0
}

// shareOut divides the margin in proportion to some weights.
func (x *exhibits) shareOut(weights []float64) []compute.Value {
	if floats.Norm(weights, 1) == 0 { // nothing varies
		return slices.Repeat([]compute.Value{compute.Num(0).Fixed()}, len(weights))
	}
	shares, sum := make([]compute.Value, len(weights)), floats.Sum(weights)
	for j, w := range weights {
		shares[j] = compute.Num(x.Selected.Margin * w / sum)
	}
	return shares
}

func (x *exhibits) addAllocation() {
	n := len(x.classes)
	means, contributions := x.each(Class.Mean), make([]float64, n)
	for j := range contributions {
		contributions[j] = x.contribution(j, x.at)
	}
	excess := floats.SubTo(make([]float64, n), x.CoTVaR, means)

	var chosen []compute.Value
	var chosenID string
	by := func(word, id, label string, weights []float64, proportion string) exhibit.Column[int] {
		shares := x.shareOut(weights)
		if word == x.allocation {
			chosen, chosenID = shares, id
		}
		return exhibit.Typed(id, label, x.amount, exhibit.At(shares)).Is("summary.risk_margin * " + proportion).Summed()
	}
	columns := []exhibit.Column[int]{
		exhibit.Text("class", "Class", x.className).Key(),
		exhibit.Typed("contribution", "Increment", x.amount, exhibit.At(contributions)).Summed().
			Noted("The total's quantile, less that of the total without the class, less the class's mean. Simulated."),
		exhibit.Typed("co_tvar", "Co-TVaR", x.amount, exhibit.At(x.CoTVaR)).Summed().
			Noted("The class's average over the draws whose total lies beyond the probability of adequacy. Simulated."),
		exhibit.Typed("co_xtvar", "Co-XTVaR", x.amount, exhibit.At(excess)).Is("co_tvar - classes.mean").Summed(),
		by("mean", "by_mean", "By mean", means, "classes.mean / classes[class = Total].mean"),
		by("margin", "by_margin", "By own margin", x.each(x.ownMargin),
			"classes.margin / classes[class = Total].margin"),
		by("incremental", "by_incremental", "By increment", contributions, "contribution / sum(contribution)"),
		by("co-tvar", "by_co_tvar", "By co-TVaR", x.CoTVaR, "co_tvar / sum(co_tvar)"),
		by("co-xtvar", "by_co_xtvar", "By co-XTVaR", excess, "co_xtvar / sum(co_xtvar)"),
	}
	margin := func(j int) float64 { return chosen[j].Float() }
	exhibit.Rows(x.Analysis, "allocation", "The risk margin by class", exhibit.Indexes(n), append(columns,
		exhibit.Typed("risk_margin", "Risk margin", x.amount, margin).Is(chosenID).Summed(),
		exhibit.Typed("provision", "Provision", x.amount, func(j int) float64 { return means[j] + margin(j) }).
			Is("classes.mean + risk_margin").Summed(),
	)...).AddTotal()

	for j, c := range x.classes {
		if margin(j) < 0 {
			x.Warn("%s is allocated a negative margin, which would carry it below its central estimate. "+
				"Consider another Allocation.", c.name)
		}
		if x.allocation == "co-tvar" && c.SD() == 0 && margin(j) != 0 {
			x.Warn("%s has no variability, yet co-TVaR charges it a margin. Co-XTVaR does not.", c.name)
		}
	}
}

func (x *exhibits) addIncrements() {
	increment := func(p exhibit.Pair) compute.Value {
		if x.Classes[p.I].SD() > 0 {
			return compute.Num(x.contribution(p.I, p.J))
		}
		return compute.Num(0).Fixed()
	}
	t := exhibit.Rows(x.Analysis, "incremental", "What each class adds to the total, by level",
		exhibit.Pairs(len(x.classes), len(x.Levels)),
		exhibit.Text("class", "Class", exhibit.AtI(classNames(x.classes))).Key(),
		exhibit.Percent("level", "Level", exhibit.AtJ(x.Levels)).Key(),
		exhibit.Typed("without", "Total without the class", x.amount,
			func(p exhibit.Pair) float64 { return x.Without[p.I][p.J] }),
		exhibit.Typed("contribution", "Increment", x.amount, increment).
			Is("percentiles.selected - without - classes.mean"))
	t.Show = compute.NotInPDF
}

// distinctPairs gives each pair of n things once.
func distinctPairs(n int) []exhibit.Pair {
	return slices.DeleteFunc(exhibit.Pairs(n, n), func(p exhibit.Pair) bool { return p.I >= p.J })
}

func cellsOf(m mat.Matrix) func(exhibit.Pair) float64 {
	return func(p exhibit.Pair) float64 { return m.At(p.I, p.J) }
}

func (x *exhibits) addCorrelations(entered dependence.Entered) {
	names, sd, used := classNames(x.classes), x.each(Class.SD), cellsOf(x.Correlations)
	label := "Entered"
	if x.history != nil {
		label = "Estimated"
	}
	typed := func(p exhibit.Pair) compute.Value {
		e := entered.Entries[p.I][p.J]
		return compute.Num(e.Number).From(e.Cell)
	}
	linear := func(p exhibit.Pair) compute.Value {
		if used(p) == typed(p).Float() {
			return compute.Num(used(p)).Is("entered")
		}
		return compute.Num(used(p))
	}
	ranked := compute.Count.Prose(float64(min(spearmanDraws, x.options.Simulations)))
	t := exhibit.Rows(x.Analysis, "correlations", "Correlations between the classes", distinctPairs(len(names)),
		exhibit.Text("class", "Class", exhibit.AtI(names)).Key(),
		exhibit.Text("other", "Other class", exhibit.AtJ(names)).Key(),
		exhibit.Factor("entered", label, typed),
		exhibit.Factor("linear", "Linear", linear).
			Noted("Converted and repaired where need be. It is the copula's parameter; "+
				"skewed outcomes show a slightly lower Pearson correlation."),
		exhibit.Typed("covariance", "Covariance", x.amount,
			func(p exhibit.Pair) float64 { return used(p) * sd[p.I] * sd[p.J] }).
			Is("linear * classes.sd * classes[class = other].sd"),
		exhibit.Factor("achieved_spearman", "Spearman achieved", cellsOf(x.Spearman)).
			Noted("In the first "+ranked+" selected draws."))
	t.RankBy = "covariance"
}

func (x *exhibits) addGroups() {
	if len(x.Groups) == 0 {
		return
	}
	names := x.groupEntered.Labels
	sd, implied := x.GroupMoments()
	exhibit.Rows(x.Analysis, "groups", "Correlations between the groups", distinctPairs(len(names)),
		exhibit.Text("group", "Group", exhibit.AtI(names)).Key(),
		exhibit.Text("other", "Other group", exhibit.AtJ(names)).Key(),
		exhibit.Typed("sd", "Standard deviation", x.amount, exhibit.AtI(sd)),
		exhibit.Typed("other_sd", "That of the other", x.amount, exhibit.AtJ(sd)),
		exhibit.Factor("implied", "Implied", cellsOf(implied)).Noted("By the correlations of their classes."),
		exhibit.Factor("used", "Used", cellsOf(x.GroupCorrelations)))
}
