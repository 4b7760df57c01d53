package credibility

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
)

var scenarioColumn = compute.Column{ID: "scenario", Label: "Scenario", Key: true}

func (s *byYearStudy) calculate(run *compute.Run) error {
	if err := s.solve(); err != nil {
		return err
	}
	for i := range s.scenarios {
		if err := s.scenarios[i].solve(); err != nil {
			return err
		}
	}
	a := run.Analysis()
	weights := s.yearWeights(a)
	s.covariances(a)
	s.trialWeights(a)
	s.bySize(a)
	s.scenarioWeights(a, weights)
	s.summarize(a)
	s.warn(a)
	last := len(s.rows) - 1
	a.Opening = fmt.Sprintf("This finds the weights on %s of experience that best predict year %s. The latest year gets %s, and ",
		yearsInWords(float64(last+1)), compute.Year.Prose(s.target.Year), compute.Percent.Prose(s.weights[last]))
	if s.addToOne {
		a.Opening += "the weights are made to add to 100%"
	} else {
		a.Opening += fmt.Sprintf("%s is left for the overall mean", compute.Percent.Prose(1-s.credibility()))
	}
	if estimate := s.estimate(); !math.IsNaN(estimate) {
		a.Opening += ", for an estimate of " + s.level.Prose(estimate)
	}
	a.Opening += ". The weights are only as good as the covariances assumed."
	return nil
}

func (s *byYearStudy) yearWeights(a *compute.Analysis) *compute.Table {
	t := a.Table("weights", "Weight by year", []compute.Column{
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "volume", Label: "Volume", Type: compute.Amount, Total: compute.Sum},
		{ID: "value", Label: "Value", Type: s.level},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Total: compute.Sum, Note: solvedNote},
		{ID: "target_covariance", Label: "Covariance with the target", Type: compute.Number, Formula: "covariances[other = target_year].covariance", InWords: "the last column of the covariances"},
		{ID: "weighted_covariance", Label: "Covariance with the estimate", Type: compute.Number,
			Formula: "sum(covariances[other = year, year < year], covariance * weights.credibility) + sum(covariances[other < target_year], covariance * weights[year = other].credibility)",
			InWords: "the sum over the years of credibility × covariance with this year"},
	}...)
	if s.addToOne {
		t.Note("The equations hold: in each year the two covariances differ by half the Lagrange multiplier.")
	} else {
		t.Note("The equations hold: in each year the two covariances agree.")
	}
	for i, r := range s.rows {
		t.Add(r.year, r.volume, r.value, compute.Num(s.weights[i]).Marked(compute.Strong), compute.Num(s.equations.Covariance(i, len(s.rows))), compute.Num(floats.Dot(s.equations.row(i), s.weights)))
	}
	t.AddTotal()
	return t
}

func (s *byYearStudy) covariances(a *compute.Analysis) {
	const subunits = "i / max(volume, omega)"
	t := a.Table("covariances", "Covariances between the years and the target", []compute.Column{
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "other", Label: "Other year", Type: compute.Year, Key: true},
		{ID: "volume", Label: "Geometric mean volume", Type: compute.Amount, Hidden: true, Formula: "sqrt(weights.volume * weights[year = other].volume)"},
		{ID: "estimation_error", Label: "Estimation error", Type: compute.Number, Hidden: s.errors == nil},
		{ID: "covariance", Label: "Covariance", Type: compute.Number,
			Formula: "scale * if(other = year, 1 + " + subunits + " + j + k / volume, rho ^ (other - year) + gamma ^ (other - year) * " + subunits + ") + estimation_error",
			InWords: "Scale × [Rho^d + Gamma^d × I / max(G, Omega) + (if d = 0: J + K / G)] + any estimation error, for years d apart whose volumes have the geometric mean G"},
		{ID: "correlation", Label: "Correlation", Type: compute.Factor, Formula: "covariance / sqrt(covariances[other = year].covariance * covariances[year = other].covariance)",
			InWords: "the covariance over the two years' standard deviations"},
	}...)
	t.Layout = compute.Grid
	if c := &t.Columns[t.Col("covariance")]; s.typed != nil {
		c.Formula, c.InWords, c.Note = "", "", "As entered, plus any estimation error."
	}
	years, e, n := append(s.periods(), s.target), s.equations, len(s.rows)
	for i, first := range years {
		for j := i; j <= n; j++ {
			mean, added, c := compute.Num(math.Sqrt(first.Volume*years[j].Volume)), 0.0, compute.Num(e.Covariance(i, j))
			switch {
			case i == n:
				mean = mean.Is("target_volume")
			case j == n:
				mean = mean.Is("sqrt(weights.volume * target_volume)")
			default:
				added = s.estimationError(first, years[j])
			}
			if s.typed != nil {
				c = c.From(s.typed.entry(first, years[j]).Cell)
			}
			t.Add(compute.Num(first.Year), compute.Num(years[j].Year), mean, compute.Num(added), c, compute.Num(c.Float()/math.Sqrt(e.Covariance(i, i)*e.Covariance(j, j))))
		}
	}
}

func (s *byYearStudy) trialWeights(a *compute.Analysis) {
	trialColumn := compute.Column{ID: "trial", Label: "Trial", Key: true}
	t := a.Table("trials", "Trial weights against the best", []compute.Column{trialColumn,
		{ID: "credibility", Label: "Sum of the weights", Type: compute.Percent, Formula: "sum(trial_weights.weight)"},
		{ID: "squared_error", Label: "Expected squared error", Type: compute.Number, Note: "Of these weights, with any remainder on the overall mean."},
		{ID: "excess", Label: "Above the least", Type: compute.Percent, Formula: "squared_error / summary.squared_error - 1"},
	}...)
	byYear := a.Table("trial_weights", "Trial weights by year", trialColumn,
		compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true}, compute.Column{ID: "weight", Label: "Weight", Type: compute.Percent})
	byYear.Layout = compute.Grid
	for _, trial := range s.trials {
		weights := make([]float64, len(s.rows))
		for i, w := range trial.weights {
			weights[i] = w.Float()
			byYear.Add(compute.Str(trial.name), s.rows[i].year, w)
		}
		t.Add(compute.Str(trial.name), compute.Num(floats.Sum(weights)), compute.Num(s.equations.SquaredError(weights)), compute.Derived())
	}
}

func (s *byYearStudy) bySize(a *compute.Analysis) {
	if s.typed != nil {
		return
	}
	const subunits = "i / max(size, omega)"
	t := a.Table("by_size", "Credibility by size of risk", []compute.Column{
		{ID: "size", Label: "Yearly volume", Type: compute.Number, Key: true},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Note: solvedNote},
		{ID: "latest_year", Label: "Weight on the latest year", Type: compute.Percent},
		{ID: "no_shifting", Label: "Credibility with no drift", Type: compute.Percent, Formula: stableFormula(len(s.rows))},
		{ID: "correlation", Label: "Correlation a year apart", Type: compute.Factor, Formula: "(rho + gamma * " + subunits + ") / (1 + " + subunits + " + j + k / size)"},
		{ID: "decline_rate", Label: "Rate of decline", Type: compute.Factor, Formula: "(rho ^ 2 + gamma ^ 2 * " + subunits + ") / (rho + gamma * " + subunits + ")"},
	}...)
	for _, size := range s.sizes {
		var credibility, latest compute.Value
		if p := s.atVolume(size.Float()); p.solve() == nil {
			credibility, latest = compute.Num(p.credibility()), compute.Num(p.weights[len(p.weights)-1])
		} else {
			a.Warn("At a volume of %s the equations are singular, so no credibility is shown.", compute.Number.Prose(size.Float()))
		}
		t.Add(size, credibility, latest, compute.Num(s.WithoutShifting(float64(len(s.rows)), size.Float())), compute.Derived(), compute.Derived())
	}
	rows := stretch(t.Body(), "size", chartedPoints)
	series := []compute.Series{rows.Series("All years", "size", "credibility"), rows.Series("Latest year", "size", "latest_year")}
	if !s.addToOne {
		series = append(series, stroked(rows.Series("All years, with no drift", "size", "no_shifting"), compute.Dashed))
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Credibility by size", After: t, X: compute.Axis{Title: "Yearly volume", Type: compute.Number, Log: true}, Y: credibilityAxis, Series: series})
}

func (s *byYearStudy) scenarioWeights(a *compute.Analysis, weights *compute.Table) {
	t := a.Table("scenarios", "Scenarios", []compute.Column{scenarioColumn,
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: "sum(scenario_weights.credibility)", InWords: "the sum of the scenario's weights"},
		{ID: "estimate", Label: "Estimate", Type: s.level},
		{ID: "squared_error", Label: "Expected squared error", Type: compute.Number},
		{ID: "small_risk_j", Label: "J below Omega", Type: compute.Number, Note: "J × Omega / (I + Omega), or J if I is 0; likewise K."},
		{ID: "small_risk_k", Label: "K below Omega", Type: compute.Number},
	}...)
	byYear := a.Table("scenario_weights", "Weight by scenario and year", scenarioColumn,
		compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true}, compute.Column{ID: "credibility", Label: "Credibility", Type: compute.Percent, Note: solvedNote})
	byYear.Layout = compute.Grid
	series := []compute.Series{weights.Body().Series("As assumed", "year", "credibility")}
	for _, p := range s.scenarios {
		j, k := p.SmallRisk()
		if p.typed != nil {
			j, k = math.NaN(), math.NaN()
		}
		t.Add(append([]compute.Value{compute.Str(p.name)}, compute.Nums(p.credibility(), p.estimate(), p.equations.SquaredError(p.weights), j, k)...)...)
		for i, r := range p.rows {
			byYear.Add(compute.Str(p.name), r.year, compute.Num(p.weights[i]))
		}
		if len(series) < chartedSeries {
			series = append(series, byYear.Body().Where("scenario", compute.Str(p.name)).Series(p.name, "year", "credibility"))
		}
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Weight by year", After: weights, Note: shownOf(len(series)-1, len(s.scenarios), "scenarios"),
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: credibilityAxis, Series: series})
}

func (s *byYearStudy) summarize(a *compute.Analysis) {
	estimate, squaredError := "sum(weights, credibility * value)", "target_variance - sum(weights, credibility * target_covariance)"
	if s.addToOne {
		squaredError += " + lagrange_multiplier / 2"
	} else {
		estimate += " + complement_weight * overall_mean"
	}
	average := 0.0
	for _, r := range s.rows {
		average += r.value.Float() / float64(len(s.rows))
	}
	a.Summarize([]compute.Item{
		{ID: "credibility", Label: "Credibility of all the years", Type: compute.Percent, Value: compute.Num(s.credibility()), Formula: "weights[year = Total].credibility", Headline: true},
		{ID: "complement_weight", Label: "Weight on the overall mean", Type: compute.Percent, Value: compute.Num(1 - s.credibility()), Formula: "1 - credibility"},
		{ID: "latest_year", Label: "Weight on the latest year", Type: compute.Percent, Value: compute.Num(s.weights[len(s.rows)-1]), Headline: true},
		{ID: "estimate", Label: "Estimate", Type: s.level, Value: compute.Num(s.estimate()), Formula: estimate, Headline: !math.IsNaN(s.estimate())},
		{ID: "straight_average", Label: "Straight average of the values", Type: s.level, Value: compute.Num(average), Formula: "average(weights.value)"},
		{ID: "target_year", Label: "Target year", Type: compute.Year, Value: compute.Num(s.target.Year)},
		{ID: "target_volume", Label: "Target volume", Type: compute.Amount, Value: compute.Num(s.target.Volume)},
		{ID: "target_variance", Label: "Variance of the target", Type: compute.Number, Value: compute.Derived(), Formula: "covariances[year = target_year, other = target_year].covariance"},
		{ID: "lagrange_multiplier", Label: "Lagrange multiplier", Type: compute.Number, Value: compute.Num(s.multiplier)},
		{ID: "squared_error", Label: "Expected squared error", Type: compute.Number, Value: compute.Num(s.equations.SquaredError(s.weights)), Formula: squaredError},
		{ID: "relative_error", Label: "Squared error over the target's variance", Type: compute.Percent, Value: compute.Derived(), Formula: "squared_error / target_variance"},
	}...)
	if s.typed != nil {
		return
	}
	a.Summarize([]compute.Item{
		{ID: "rho", Label: "Rho", Type: compute.Factor, Value: compute.Num(s.Rho), Formula: s.formulas[0]},
		{ID: "gamma", Label: "Gamma", Type: compute.Factor, Value: compute.Num(s.Gamma), Formula: s.gamma},
		{ID: "i", Label: "I", Type: compute.Number, Value: compute.Num(s.I), Formula: s.formulas[1]},
		{ID: "j", Label: "J", Type: compute.Number, Value: compute.Num(s.J), Formula: s.formulas[2]},
		{ID: "k", Label: "K", Type: compute.Number, Value: compute.Num(s.K), Formula: s.formulas[3]},
	}...)
	a.Summarize(halfLifeItems(s.Structure)...)
}

func (s *byYearStudy) warn(a *compute.Analysis) {
	valued := func(r yearRow) bool { return r.value.IsNumber() }
	for _, w := range []struct {
		text    string
		applies func(yearPlan) bool
	}{
		{"Some weights are negative%s. They are kept as they are.", func(p yearPlan) bool { return hasNegative(p.weights) }},
		{"The covariances are not positive definite%s, so the weights may not give the least error.", func(p yearPlan) bool { return !p.equations.PositiveDefinite() }},
		{"A volume is under I, and Omega is 0%s. Credibility then fails to vanish for tiny risks, which an Omega above 0 would mend.", func(p yearPlan) bool {
			return p.Omega == 0 && slices.ContainsFunc(p.rows, func(r yearRow) bool { return r.volume.Float() < p.I })
		}},
		{"Some years have no value%s, so there is no estimate.", func(p yearPlan) bool {
			return slices.ContainsFunc(p.rows, valued) && slices.ContainsFunc(p.rows, func(r yearRow) bool { return !valued(r) })
		}},
		{"There is no estimate%s, since no Overall mean is given to take the remaining weight.", func(p yearPlan) bool {
			return slices.ContainsFunc(p.rows, valued) && !p.addToOne && math.IsNaN(p.overallMean)
		}},
	} {
		var names []string
		for _, p := range s.scenarios {
			if w.applies(p) {
				names = append(names, p.name)
			}
		}
		if w.applies(s.yearPlan) {
			a.Warn(w.text, "")
		} else if names != nil {
			a.Warn(w.text, " in some scenarios ("+compute.Some(names)+")")
		}
	}
}
