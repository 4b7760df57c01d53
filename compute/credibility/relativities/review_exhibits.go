package relativities

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// mostFeatured is how many of the largest classes have their years printed.
const mostFeatured = 50

// ratedClass is a class with its weights.
type ratedClass struct {
	*reviewedClass
	Weights
	size, indicated float64
}

// balance is a group's latest exposure, and the same weighted by its relativities.
type balance struct{ exposure, charged float64 }

func (b *balance) add(exposure, relativity float64) {
	b.exposure += exposure
	b.charged += exposure * relativity
}

func (b *balance) off() float64 { return b.charged / b.exposure }

func (s *study) rate(c *reviewedClass) (ratedClass, error) {
	w, err := s.review.weights(s.Model, c)
	if err != nil {
		return ratedClass{}, fmt.Errorf("for the class %s, %w", c.name, err)
	}
	rated := ratedClass{reviewedClass: c, Weights: w, indicated: w.Complement}
	if s.Complement == PriorComplement {
		rated.indicated *= c.current
	}
	for i, y := range c.home {
		rated.indicated += w.Home[i] * y.relativity
		rated.size += y.Size / float64(len(c.home))
	}
	for i, y := range c.other {
		rated.indicated += w.Other[i] * y.relativity
	}
	return rated, nil
}

func (s *study) reviewClasses(run *compute.Run, a *compute.Analysis, faults *weightFaults) error {
	var rated []ratedClass
	var unfit []string
	groups := make([]balance, len(s.review.groups.List))
	solve := func(i int) (ratedClass, error) { return s.rate(s.review.classes[i]) }
	err := riskpanel.EachRisk(run, len(s.review.classes), solve, func(_ int, c ratedClass) {
		rated = append(rated, c)
		groups[c.group].add(c.exposure, c.indicated)
		faults.check(c.name, c.Weights)
		if c.indicated <= 0 {
			unfit = append(unfit, c.name)
		}
	})
	if err != nil {
		return err
	}
	exhibit.WarnOf(a, unfit, "The indicated relativity is 0 or below for %s, and cannot be charged as it stands.")
	classes := s.classes(a, rated, groups)
	s.offBalances(a, groups)
	s.classYears(a, rated)
	s.groupYears(a)
	for _, i := range exhibit.Largest(len(rated), mostFeatured, func(i int) float64 { return rated[i].size }) {
		a.Featured = append(a.Featured, rated[i].name)
	}
	describeReview(a, classes)
	chartWeights(a, classes, "classes")
	chartRelativities(a, classes)
	return nil
}

func (s *study) classes(a *compute.Analysis, rated []ratedClass, groups []balance) *compute.Table {
	type row = ratedClass
	indicated := "sum(class_years, credibility * relativity) + complement_weight"
	words := "the sum over the class's years of credibility × relativity"
	switch s.Complement {
	case PriorComplement:
		indicated += " * current"
		words += ", plus the complement's weight × the current relativity"
	case MeanComplement:
		words += ", plus the complement's weight"
	}
	balanced := func(c row) float64 { return c.indicated / groups[c.group].off() }
	t := exhibit.Rows(a, "classes", "Relativity by class", rated,
		exhibit.Text("class", "Class", func(c row) string { return c.name }).Key(),
		exhibit.Text("group", "Group", func(c row) string { return s.review.groups.List[c.group] }),
		exhibit.Amount("exposure", "Latest exposure", func(c row) float64 { return c.exposure }),
		exhibit.Amount("size", "Size", func(c row) float64 { return c.size }).
			Is(`average(class_years[source = "home"].size)`).
			Worded("the mean of the class's yearly expected losses at home"),
		exhibit.Percent("home_credibility", "Home weight", func(c row) float64 { return floats.Sum(c.Home) }).
			Is(`sum(class_years[source = "home"].credibility)`).Worded("the sum of the home years' credibilities"),
		exhibit.Percent("other_credibility", "Other states' weight", func(c row) float64 {
			return floats.Sum(c.Other)
		}).
			Is(`sum(class_years[source = "other"].credibility)`).Worded("the same for the other states"),
		exhibit.Percent("complement_weight", "Complement weight", func(c row) float64 { return c.Complement }).
			Is("1 - home_credibility - other_credibility"),
		exhibit.Factor("entered_current", "Current as entered", func(c row) compute.Entry { return c.entered }).
			OnlyIf(s.review.anyRebased()),
		s.review.currentColumn(),
		exhibit.Factor("indicated", "Indicated", func(c row) float64 { return c.indicated }).Is(indicated).
			Worded(words),
		exhibit.Factor("balanced", "Balanced", balanced).Is("indicated / groups.off_balance").Strong(),
		exhibit.Percent("change", "Change", func(c row) float64 { return balanced(c)/c.current - 1 }).
			Is("balanced / current - 1"),
	)
	t.RankBy = "size"
	return t.Table
}

const overClasses = "the sum over the group's classes"

func (s *study) offBalances(a *compute.Analysis, groups []balance) {
	r := s.review
	t := exhibit.Rows(a, "groups", "Off-balance by group", nil,
		exhibit.Text("group", "Group", exhibit.At(r.groups.List)).Key(),
		exhibit.Amount("exposure", "Latest exposure", func(g int) float64 { return groups[g].exposure }).
			Is("sum(classes[group = group].exposure)").Worded(overClasses),
		r.divisorColumn(),
		exhibit.Factor("off_balance", "Off-balance", func(g int) float64 { return groups[g].off() }).
			Is("sum(classes[group = group], exposure * indicated) / exposure").
			Worded("the mean indicated relativity, weighted by latest exposure"),
	)
	for _, key := range slices.CompactFunc(r.homeYears(), func(a, b groupYear) bool { return a.group == b.group }) {
		t.Add(key.group)
		name, b := r.groups.List[key.group], groups[key.group]
		if b.exposure == 0 {
			a.Warn("The group %s has no home exposure in %d, so its relativities are not balanced.", name, r.homeLatest)
		} else if math.Abs(b.off()-1) > 0.1 {
			a.Warn("The group %s has an off-balance of %s, which moves all its relativities by over 10%%. "+
				"Check that its current relativities and mix of classes are on the data's basis.",
				name, compute.Factor.Prose(b.off()))
		}
	}
}

func (s *study) classYears(a *compute.Analysis, rated []ratedClass) {
	type row struct {
		classYearData
		class       *reviewedClass
		pooled      bool // over the other states
		credibility float64
	}
	atHome := func(r row) bool { return !r.pooled }
	source := func(r row) compute.Value {
		if r.pooled {
			return compute.Word("other", "Other")
		}
		return compute.Word("home", "Home")
	}
	relativity := func(r row) compute.Value {
		if r.pooled {
			return compute.Num(r.relativity).Fixed()
		}
		return compute.Num(r.relativity)
	}
	size := func(r row) compute.Value {
		switch {
		case r.pooled:
			return compute.Num(r.Size).Fixed()
		case r.expected.IsNumber():
			return r.expected.Fixed()
		case !r.class.entered.Given:
			return compute.Num(r.Size).Is("exposure * group_pure_premium * wage_factor")
		}
		return compute.Num(r.Size)
	}
	t := exhibit.Rows(a, "class_years", "Relativity and credibility by year", nil,
		exhibit.Text("class", "Class", func(r row) string { return r.class.name }).Group(),
		exhibit.Text("source", "Source", source).Key(),
		exhibit.Year("year", "Year", func(r row) int { return r.Year }).Key(),
		exhibit.Text("group", "Group", func(r row) string { return s.review.groups.List[r.class.group] }).Unprinted(),
		exhibit.Year("report", "Report", func(r row) int { return min(r.Report, s.Development.Last()) }).
			PrintedIf(len(s.Development.Factors) > 0),
		exhibit.Amount("exposure", "Exposure", func(r row) compute.Value { return r.exposure }),
		exhibit.Amount("losses", "Losses", func(r row) compute.Value { return r.losses }),
		exhibit.Number("pure_premium", "Pure premium", func(r row) float64 {
			return r.losses.Float() / r.exposure.Float()
		}).Is("losses / exposure"),
		exhibit.Number("group_pure_premium", "Group pure premium", func(r row) float64 { return r.groupPremium }).
			Where(atHome).Is("group_years.pure_premium"),
		exhibit.Factor("relativity", "Relativity", relativity).Is("pure_premium / group_pure_premium"),
		exhibit.Factor("wage_factor", "Wage factor", func(r row) float64 { return r.wageFactor }).Where(atHome),
		exhibit.Amount("size", "Size", size).Is("exposure * group_pure_premium * classes.current * wage_factor"),
		exhibit.Percent("credibility", "Credibility", func(r row) float64 { return r.credibility }).
			Noted(covariance.SolvedNote),
	)
	t.Note("A typed expected loss stands for the size, and a missing current relativity counts as 1. " +
		"For other states, the size is their sum and the relativity their mean weighted by size.")
	for _, c := range rated {
		for i, y := range c.home {
			t.Add(row{classYearData: y, class: c.reviewedClass, credibility: c.Home[i]})
		}
		for i, y := range c.other {
			t.Add(row{classYearData: y, class: c.reviewedClass, pooled: true, credibility: c.Other[i]})
		}
	}
}

func (s *study) groupYears(a *compute.Analysis) {
	r := s.review
	exhibit.Rows(a, "group_years", "Group pure premium at home", r.homeYears(),
		exhibit.Text("group", "Group", func(k groupYear) string { return r.groups.List[k.group] }).Key(),
		exhibit.Year("year", "Year", func(k groupYear) int { return k.year }).Key(),
		exhibit.Amount("exposure", "Exposure", func(k groupYear) float64 { return r.totals[k].Exposure }).
			Is(`sum(class_years[group = group, source = "home"].exposure)`).Worded(overClasses),
		exhibit.Amount("losses", "Losses", func(k groupYear) float64 { return r.totals[k].Losses }).
			Is(`sum(class_years[group = group, source = "home"].losses)`).Worded(overClasses),
		exhibit.Number("pure_premium", "Pure premium", func(k groupYear) float64 { return r.totals[k].Ratio() }).
			Is("losses / exposure"),
	)
}

func describeReview(a *compute.Analysis, t *compute.Table) {
	percent := compute.Percent.Prose
	least, most := display.Extremes(t.Body(), "home_credibility")
	a.Opening = fmt.Sprintf("This finds the relativity of %s to their groups, with the weight on each year of data "+
		"that gives the least squared error. Home experience gets from %s to %s of the weight",
		compute.Counted(len(t.Rows), "class", "classes"), percent(least), percent(most))
	lowest := exhibit.DerivedItem("least_change", "Lowest change", compute.Percent, "least(classes.change)")
	highest := exhibit.DerivedItem("greatest_change", "Highest change", compute.Percent, "greatest(classes.change)")
	if changed := display.Filled(t, "change"); len(changed.Rows) > 0 {
		least, most = display.Extremes(changed, "change")
		a.Opening += fmt.Sprintf(", and the balanced relativities change by %s to %s", percent(least), percent(most))
		lowest, highest = lowest.Lead(), highest.Lead()
	}
	a.Opening += ". No change is capped."
	a.Summarize(exhibit.Item("classes", "Classes", compute.Count, len(t.Rows)).Lead(), lowest, highest)
}
