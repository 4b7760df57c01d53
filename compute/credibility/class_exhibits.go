package credibility

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
)

// weightFaults lists the classes and scenarios whose weights call for a warning.
type weightFaults struct{ negative, inconsistent []string }

func (f *weightFaults) check(name string, w ClassWeights) {
	if hasNegative(w.Home) || hasNegative(w.Other) {
		f.negative = append(f.negative, name)
	}
	if !w.Consistent {
		f.inconsistent = append(f.inconsistent, name)
	}
}

func (s *classStudy) calculate(run *compute.Run) error {
	a := run.Analysis()
	var faults weightFaults
	if s.review != nil {
		if err := s.reviewClasses(run, a, &faults); err != nil {
			return err
		}
	}
	if err := s.planScenarios(a, &faults); err != nil {
		return err
	}
	s.maturityTables(a)
	ratio := s.checkStates(a)
	if faults.negative != nil {
		a.Warn("Some years' weights are negative, and are kept as they are: see %s.", compute.Some(faults.negative))
	}
	if faults.inconsistent != nil {
		a.Warn("The covariances are not positive definite for %s, so those weights may not give the least error.", compute.Some(faults.inconsistent))
	}
	j, k := s.SmallRisk()
	halfLives := halfLifeItems(s.Structure)
	halfLives[0].Headline = s.review == nil
	a.Summarize(halfLives...)
	a.Summarize([]compute.Item{
		{ID: "small_risk_j", Label: "J below Omega", Type: compute.Number, Value: compute.Num(j), Formula: "if(i = 0, j, j * omega / (i + omega))"},
		{ID: "small_risk_k", Label: "K below Omega", Type: compute.Number, Value: compute.Num(k), Formula: "if(i = 0, k, k * omega / (i + omega))", Headline: s.review == nil},
	}...)
	intercept, slope := s.maturity.Intercept, s.maturity.Slope
	if len(s.maturity.Factors) == 0 {
		intercept, slope = math.NaN(), math.NaN()
	}
	a.Summarize([]compute.Item{
		{ID: "maturity_intercept", Label: "Maturity intercept, as used", Type: compute.Number, Value: compute.Num(intercept)},
		{ID: "maturity_slope", Label: "Maturity slope, as used", Type: compute.Number, Value: compute.Num(slope)},
		{ID: "fitted_maturity_intercept", Label: "Maturity intercept, fitted", Type: compute.Number, Value: compute.Num(s.intercept)},
		{ID: "fitted_maturity_slope", Label: "Maturity slope, fitted", Type: compute.Number, Value: compute.Num(s.slope)},
		{ID: "fitted_interstate_ratio", Label: "Interstate ratio, fitted but not applied", Type: compute.Percent, Value: compute.Num(ratio), Formula: "average(state_correlations.ratio)"},
	}...)
	return nil
}

// reviewTables are the exhibits on the class experience.
type reviewTables struct{ classes, groups, years, groupYears *compute.Table }

func (s *classStudy) newReviewTables(a *compute.Analysis) reviewTables {
	indicated, words := "sum(class_years, credibility * relativity) + complement_weight", "the sum over the class's years of credibility × relativity"
	switch s.Complement {
	case PriorComplement:
		indicated, words = indicated+" * current", words+", plus the complement's weight × the current relativity"
	case MeanComplement:
		words += ", plus the complement's weight"
	}
	var t reviewTables
	t.classes = a.Table("classes", "Relativity by class", []compute.Column{classColumn,
		{ID: "group", Label: "Group"},
		{ID: "exposure", Label: "Latest exposure", Type: compute.Amount},
		{ID: "size", Label: "Size", Type: compute.Amount, Formula: `average(class_years[source = "home"].size)`, InWords: "the mean of the class's yearly expected losses at home"},
		{ID: "home_credibility", Label: "Home weight", Type: compute.Percent, Formula: `sum(class_years[source = "home"].credibility)`, InWords: "the sum of the home years' credibilities"},
		{ID: "other_credibility", Label: "Other states' weight", Type: compute.Percent, Formula: `sum(class_years[source = "other"].credibility)`, InWords: "the same for the other states"},
		{ID: "complement_weight", Label: "Complement weight", Type: compute.Percent, Formula: "1 - home_credibility - other_credibility"},
		{ID: "current", Label: "Current", Type: compute.Factor},
		{ID: "indicated", Label: "Indicated", Type: compute.Factor, Formula: indicated, InWords: words},
		{ID: "balanced", Label: "Balanced", Type: compute.Factor, Formula: "indicated / groups.off_balance"},
		{ID: "change", Label: "Change", Type: compute.Percent, Formula: "balanced / current - 1"},
	}...)
	t.classes.RankBy = "size"
	t.groups = a.Table("groups", "Off-balance by group", []compute.Column{
		{ID: "group", Label: "Group", Key: true},
		{ID: "exposure", Label: "Latest exposure", Type: compute.Amount, Formula: "sum(classes[group = group].exposure)", InWords: "the sum over the group's classes"},
		{ID: "off_balance", Label: "Off-balance", Type: compute.Factor, Formula: "sum(classes[group = group], exposure * indicated) / exposure",
			InWords: "the mean indicated relativity, weighted by latest exposure"},
	}...)
	t.years = a.Table("class_years", "Relativity and credibility by year", []compute.Column{
		{ID: "class", Label: "Class", Group: true},
		{ID: "source", Label: "Source", Key: true},
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "group", Label: "Group", Hidden: true},
		{ID: "report", Label: "Report", Type: compute.Year, Hidden: len(s.Development.Factors) == 0},
		{ID: "exposure", Label: "Exposure", Type: compute.Amount},
		{ID: "losses", Label: "Losses", Type: compute.Amount},
		{ID: "pure_premium", Label: "Pure premium", Type: compute.Number, Formula: "losses / exposure"},
		{ID: "group_pure_premium", Label: "Group pure premium", Type: compute.Number, Formula: "group_years.pure_premium"},
		{ID: "relativity", Label: "Relativity", Type: compute.Factor, Formula: "pure_premium / group_pure_premium"},
		{ID: "wage_factor", Label: "Wage factor", Type: compute.Factor},
		{ID: "size", Label: "Size", Type: compute.Amount, Formula: "exposure * group_pure_premium * classes.current * wage_factor"},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Note: solvedNote},
	}...)
	t.years.Note("A typed expected loss stands for the size, and a missing current relativity counts as 1. For other states, the size is their sum and the relativity their mean weighted by size.")
	t.groupYears = a.Table("group_years", "Group pure premium at home", []compute.Column{
		{ID: "group", Label: "Group", Key: true},
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "exposure", Label: "Exposure", Type: compute.Amount, Formula: `sum(class_years[group = group, source = "home"].exposure)`, InWords: "the sum over the group's classes"},
		{ID: "losses", Label: "Losses", Type: compute.Amount, Formula: `sum(class_years[group = group, source = "home"].losses)`, InWords: "the sum over the group's classes"},
		{ID: "pure_premium", Label: "Pure premium", Type: compute.Number, Formula: "losses / exposure"},
	}...)
	return t
}

// ratedClass is a class with its weights.
type ratedClass struct {
	*reviewedClass
	ClassWeights
	exposure, size, indicated float64
}

func (s *classStudy) rate(c *reviewedClass) (ratedClass, error) {
	w, err := s.review.weights(s.ClassModel, c)
	if err != nil {
		return ratedClass{}, fmt.Errorf("for the class %s, %w", c.name, err)
	}
	rated := ratedClass{reviewedClass: c, ClassWeights: w, indicated: w.Complement}
	if s.Complement == PriorComplement {
		rated.indicated *= c.current.Number
	}
	for i, y := range c.home {
		rated.indicated += w.Home[i] * y.relativity
		rated.size += y.Size / float64(len(c.home))
		if y.Year == s.review.homeLatest {
			rated.exposure = y.exposure.Float()
		}
	}
	for i, y := range c.other {
		rated.indicated += w.Other[i] * y.relativity
	}
	return rated, nil
}

func (s *classStudy) reviewClasses(run *compute.Run, a *compute.Analysis, faults *weightFaults) error {
	r, t := s.review, s.newReviewTables(a)
	var rated []ratedClass
	exposures, charged := make([]float64, len(r.groups.List)), make([]float64, len(r.groups.List))
	if err := eachRisk(run, len(r.classes), func(i int) (ratedClass, error) { return s.rate(r.classes[i]) }, func(_ int, c ratedClass) {
		rated, exposures[c.group], charged[c.group] = append(rated, c), exposures[c.group]+c.exposure, charged[c.group]+c.exposure*c.indicated
	}); err != nil {
		return err
	}
	var unfit []string
	for _, c := range rated {
		balanced := c.indicated / (charged[c.group] / exposures[c.group])
		t.classes.Add(compute.Str(c.name), compute.Str(r.groups.List[c.group]), compute.Num(c.exposure), compute.Num(c.size), compute.Num(floats.Sum(c.Home)), compute.Num(floats.Sum(c.Other)),
			compute.Num(c.Complement), c.current.Value(), compute.Num(c.indicated), compute.Num(balanced).Marked(compute.Strong), compute.Num(balanced/c.current.Number-1))
		s.addYears(t.years, c)
		if faults.check(c.name, c.ClassWeights); c.indicated <= 0 {
			unfit = append(unfit, c.name)
		}
	}
	if unfit != nil {
		a.Warn("The indicated relativity is 0 or below for %s, and cannot be charged as it stands.", compute.Some(unfit))
	}
	s.addGroups(a, t, exposures, charged)
	slices.SortStableFunc(rated, func(a, b ratedClass) int { return cmp.Compare(b.size, a.size) })
	for _, c := range rated[:min(len(rated), 50)] {
		a.Featured = append(a.Featured, c.name)
	}
	s.describeReview(a, t.classes)
	chartWeights(a, t.classes, "classes")
	chartRelativities(a, t.classes)
	return nil
}

func (s *classStudy) addYears(t *compute.Table, c ratedClass) {
	name, group, null := compute.Str(c.name), compute.Str(s.review.groups.List[c.group]), compute.Null()
	home, other := compute.Word("home", "Home"), compute.Word("other", "Other")
	report := func(y classYearData) compute.Value { return compute.Int(min(y.Report, s.Development.Last())) }
	for i, y := range c.home {
		size := compute.Num(y.Size)
		if y.expected.IsNumber() {
			size = y.expected.Fixed()
		} else if !c.current.Given {
			size = size.Is("exposure * group_pure_premium * wage_factor")
		}
		t.Add(name, home, compute.Int(y.Year), group, report(y), y.exposure, y.losses, compute.Num(y.losses.Float()/y.exposure.Float()), compute.Num(y.groupPremium),
			compute.Num(y.relativity), compute.Num(y.wageFactor), size, compute.Num(c.Home[i]))
	}
	for i, y := range c.other {
		t.Add(name, other, compute.Int(y.Year), group, report(y), null, null, null, null, compute.Num(y.relativity).Fixed(), null, compute.Num(y.Size).Fixed(), compute.Num(c.Other[i]))
	}
}

func (s *classStudy) addGroups(a *compute.Analysis, t reviewTables, exposures, charged []float64) {
	r := s.review
	var keys []groupYear
	for key := range r.totals {
		if key.state == r.home {
			keys = append(keys, key)
		}
	}
	slices.SortFunc(keys, func(a, b groupYear) int { return cmp.Or(a.group-b.group, a.year-b.year) })
	for i, key := range keys {
		name, total := compute.Str(r.groups.List[key.group]), r.totals[key]
		t.groupYears.Add(name, compute.Int(key.year), compute.Num(total.Exposure), compute.Num(total.Losses), compute.Num(total.Ratio()))
		if i > 0 && keys[i-1].group == key.group {
			continue
		}
		t.groups.Add(name, compute.Num(exposures[key.group]), compute.Num(charged[key.group]/exposures[key.group]))
		if exposures[key.group] == 0 {
			a.Warn("The group %s has no home exposure in %d, so its relativities are not balanced.", name.Text(), r.homeLatest)
		} else if off := charged[key.group] / exposures[key.group]; math.Abs(off-1) > 0.1 {
			a.Warn("The group %s has an off-balance of %s, which moves all its relativities by over 10%%. Check that its current relativities and mix of classes are on the data's basis.",
				name.Text(), compute.Factor.Prose(off))
		}
	}
}

func (s *classStudy) describeReview(a *compute.Analysis, t *compute.Table) {
	extremes := func(id string, typ compute.Type) (string, string) {
		rows := t.Body()
		rows.Rows = slices.DeleteFunc(rows.Rows, func(row int) bool { return t.At(row, id).IsNull() })
		if rows = stretch(rows, id, 2); len(rows.Rows) == 0 {
			return "", ""
		}
		return typ.Prose(t.At(rows.Rows[0], id).Float()), typ.Prose(t.At(rows.Rows[len(rows.Rows)-1], id).Float())
	}
	least, most := extremes("home_credibility", compute.Percent)
	a.Opening = fmt.Sprintf("This finds the relativity of %s to their groups, with the weight on each year of data that gives the least squared error. Home experience gets from %s to %s of the weight",
		compute.Counted(len(t.Rows), "class", "classes"), least, most)
	if least, most = extremes("change", compute.Percent); least != "" {
		a.Opening += fmt.Sprintf(", and the balanced relativities change by %s to %s", least, most)
	}
	a.Opening += ". No change is capped."
	a.Summarize(compute.Item{ID: "classes", Label: "Classes", Type: compute.Count, Value: compute.Int(len(t.Rows)), Headline: true},
		compute.Item{ID: "least_change", Label: "Lowest change", Type: compute.Percent, Value: compute.Derived(), Formula: "least(classes.change)", Headline: least != ""},
		compute.Item{ID: "greatest_change", Label: "Highest change", Type: compute.Percent, Value: compute.Derived(), Formula: "greatest(classes.change)", Headline: least != ""})
}

func chartWeights(a *compute.Analysis, t *compute.Table, what string) {
	rows := stretch(t.Body(), "size", chartedPoints)
	var series []compute.Series
	for _, c := range [][2]string{{"Home", "home_credibility"}, {"Other states", "other_credibility"}, {"Complement", "complement_weight"}} {
		if s := rows.Series(c[0], "size", c[1]); slices.ContainsFunc(s.Y, func(v compute.Value) bool { return v.Float() != 0 }) {
			series = append(series, s)
		}
	}
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Weights by size of class", After: t, Note: shownOf(len(rows.Rows), len(t.Rows), what), X: sizeAxis, Y: credibilityAxis, Series: series})
}

func chartRelativities(a *compute.Analysis, t *compute.Table) {
	rows := t.Body()
	rows.Rows = slices.DeleteFunc(rows.Rows, func(row int) bool { return t.At(row, "change").IsNull() })
	if rows = stretch(rows, "size", chartedPoints); len(rows.Rows) == 0 {
		return
	}
	var series []compute.Series
	for i, name := range []string{"Smallest third by size", "Middle third", "Largest third"} {
		if third := (compute.Selection{Table: t, Rows: rows.Rows[i*len(rows.Rows)/3 : (i+1)*len(rows.Rows)/3]}); len(third.Rows) > 0 {
			series = append(series, third.Series(name, "current", "balanced"))
		}
	}
	ends := stretch(rows, "current", 2).Rows
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Balanced against current relativity", After: t, Note: shownOf(len(rows.Rows), len(t.Rows), "classes"),
		X: compute.Axis{Title: "Current", Type: compute.Factor}, Y: compute.Axis{Title: "Balanced", Type: compute.Factor},
		Series: append(series, straightLine("No change", t.At(ends[0], "current").Float(), t.At(ends[len(ends)-1], "current").Float(), 0, 1, compute.Dashed))})
}

func (s *classStudy) planScenarios(a *compute.Analysis, faults *weightFaults) error {
	t := a.Table("scenarios", "Scenarios", []compute.Column{scenarioColumn,
		{ID: "size", Label: "Size", Type: compute.Amount},
		{ID: "home_credibility", Label: "Home weight", Type: compute.Percent, Formula: "sum(scenario_weights.home)", InWords: "the sum of the home years' weights"},
		{ID: "other_credibility", Label: "Other states' weight", Type: compute.Percent, InWords: "the same for the other states", Formula: "sum(scenario_weights.other)"},
		{ID: "complement_weight", Label: "Complement weight", Type: compute.Percent, Formula: "1 - home_credibility - other_credibility"},
		{ID: "no_shifting", Label: "One year with no drift", Type: compute.Percent, Note: "This is h / (h + J + K / size), where h = 1 + I / max(size, Omega)."},
		{ID: "lagrange_multiplier", Label: "Lagrange multiplier", Type: compute.Number},
	}...)
	byYear := a.Table("scenario_weights", "Weight by scenario and year, the oldest first", []compute.Column{scenarioColumn,
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "home", Label: "Home", Type: compute.Percent, Note: solvedNote},
		{ID: "other", Label: "Other states", Type: compute.Percent, Note: solvedNote},
	}...)
	byYear.Layout = compute.Grid
	for _, c := range s.scenarios {
		var home, other []ClassYear
		for year := 1; year <= c.years; year++ {
			if home = append(home, ClassYear{Year: year, Size: c.size.Number}); c.otherSize > 0 {
				other = append(other, ClassYear{Year: year, Size: c.otherSize * c.states})
			}
		}
		w, err := c.model.Weights(home, other, c.states, c.years)
		if err != nil {
			return c.name.Faultf("in this scenario, %v", err)
		}
		faults.check(c.name.Text(), w)
		outside := compute.Num(floats.Sum(w.Other))
		if other == nil {
			outside = outside.Fixed()
		}
		t.Add(c.name.Value(), c.size.Value(), compute.Num(floats.Sum(w.Home)), outside, compute.Num(w.Complement), compute.Num(c.model.WithoutShifting(1, c.size.Number)), compute.Num(w.Multiplier))
		for i, z := range w.Home {
			byYear.Add(c.name.Value(), compute.Int(i+1), compute.Num(z), compute.Num(orTarget(w.Other, i, math.NaN())))
		}
	}
	if s.review == nil {
		first := s.scenarios[0]
		a.Opening = fmt.Sprintf("This finds the weights on a class's years of data that give the least squared error, in %s. In the first, a class with expected losses of %s a year gets %s of the weight on %s of its own data.",
			compute.Counted(len(s.scenarios), "scenario", "scenarios"), compute.Amount.Prose(first.size.Number), compute.Percent.Prose(t.At(0, "home_credibility").Float()), yearsInWords(float64(first.years)))
		chartWeights(a, t, "scenarios")
	}
	return nil
}

func (s *classStudy) maturityTables(a *compute.Analysis) {
	sizeColumn := compute.Column{ID: "size", Label: "Size", Type: compute.Amount, Key: true}
	fit := a.Table("maturity_fit", "Fitting the effect of maturity", sizeColumn, compute.Column{ID: "pairs", Label: "Pairs of reports", Type: compute.Count},
		compute.Column{ID: "ratio", Label: "Ratio", Type: compute.Number, Note: "The mean of −ln(development) / ln(measured correlation). It is regressed on size in millions."})
	var sizes []float64
	for _, f := range s.fits {
		sizes = append(sizes, f.size)
		fit.Add(compute.Num(f.size), compute.Int(len(f.ratios)), compute.Num(stat.Mean(f.ratios, nil)))
	}
	if sizes == nil {
		sizes = []float64{1e4, 1e5, 1e6, 1e7}
	}
	t := a.Table("report_correlations", "Correlation between two reports of a year", []compute.Column{sizeColumn,
		{ID: "from", Label: "From report", Type: compute.Year, Key: true},
		{ID: "to", Label: "To report", Type: compute.Year, Key: true},
		{ID: "development", Label: "Development", Type: compute.Factor, Note: "The product of the factors between the two reports."},
		{ID: "correlation", Label: "Correlation", Type: compute.Factor, Formula: "development ^ (-1 / (maturity_intercept + maturity_slope * size / 1000000))"},
	}...)
	t.Layout = compute.Grid
	for _, size := range sizes {
		for from := 1; from < s.maturity.Last(); from++ {
			for to := from + 1; to <= s.maturity.Last(); to++ {
				t.Add(compute.Num(size), compute.Int(from), compute.Int(to), compute.Num(s.maturity.Between(from, to)), compute.Num(s.maturity.Correlation(from, to, size)))
			}
		}
	}
}

// checkStates gives the interstate ratio that the measured correlations imply.
func (s *classStudy) checkStates(a *compute.Analysis) float64 {
	t := a.Table("state_correlations", "Checking the interstate ratio", []compute.Column{
		{ID: "label", Label: "Classes", Key: true},
		{ID: "size", Label: "Size", Type: compute.Amount},
		{ID: "observed", Label: "Observed correlation", Type: compute.Factor},
		{ID: "expected", Label: "Expected correlation", Type: compute.Factor, Note: "The model's, were the interstate ratio 100%."},
		{ID: "ratio", Label: "Ratio", Type: compute.Percent, Formula: "observed / expected"},
	}...)
	sum := 0.0
	for _, c := range s.checks {
		expected := s.StateCorrelation(c.size.Number, c.years)
		t.Add(c.label.Value(), c.size.Value(), c.observed.Value(), compute.Num(expected), compute.Num(c.observed.Number/expected))
		sum += c.observed.Number / expected
	}
	return sum / float64(len(s.checks))
}
