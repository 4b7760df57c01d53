package byyear

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) calculate(run *compute.Run) error {
	if err := s.solve(); err != nil {
		return err
	}
	for _, p := range s.scenarios {
		if err := p.solve(); err != nil {
			return fmt.Errorf("in the scenario %s, %w", p.name, err)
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
	a.Opening = s.opening()
	return nil
}

func (s *study) opening() string {
	text := fmt.Sprintf("This finds the weights on %s of experience that best predict year %s. "+
		"The latest year gets %s, and ",
		display.YearsInWords(float64(len(s.rows))), compute.Year.Prose(s.target.Year),
		compute.Percent.Prose(s.latestWeight()))
	if s.addToOne {
		text += "the weights are made to add to 100%"
	} else {
		text += compute.Percent.Prose(1-s.credibility()) + " is left for the overall mean"
	}
	if !math.IsNaN(s.estimate()) {
		text += ", for an estimate of " + s.level.Prose(s.estimate())
	}
	return text + ". The weights are only as good as the covariances assumed."
}

func (s *study) yearWeights(a *compute.Analysis) *compute.Table {
	withTarget := func(i int) float64 { return s.equations.Covariance(i, len(s.rows)) }
	withEstimate := func(i int) float64 { return floats.Dot(covariance.RowOf(s.equations, i), s.weights) }
	t := exhibit.Rows(a, "weights", "Weight by year", exhibit.Indexes(len(s.rows)),
		exhibit.Year("year", "Year", func(i int) compute.Value { return s.rows[i].year }).Key(),
		exhibit.Amount("volume", "Volume", func(i int) compute.Value { return s.rows[i].volume }).Summed(),
		exhibit.Typed("value", "Value", s.level, func(i int) compute.Value { return s.rows[i].value }),
		exhibit.Percent("credibility", "Credibility", exhibit.At(s.weights)).
			Noted(covariance.SolvedNote).Strong().Summed(),
		exhibit.Number("target_covariance", "Covariance with the target", withTarget).
			Is("covariances[other = target_year].covariance").Worded("the last column of the covariances"),
		exhibit.Number("weighted_covariance", "Covariance with the estimate", withEstimate).
			Is("sum(covariances[other = year, year < year], covariance * weights.credibility) + "+
				"sum(covariances[other < target_year], covariance * weights[year = other].credibility)").
			Worded("the sum over the years of credibility × covariance with this year"),
	)
	t.AddTotal()
	if s.addToOne {
		t.Note("The equations hold: in each year the two covariances differ by half the Lagrange multiplier.")
	} else {
		t.Note("The equations hold: in each year the two covariances agree.")
	}
	return t.Table
}

func (s *study) covariances(a *compute.Analysis) {
	type row = exhibit.Pair // two years, the target last
	years, target := append(s.periods(), s.target), len(s.rows)
	volume := func(r row) compute.Value {
		mean := compute.Num(math.Sqrt(years[r.I].Volume * years[r.J].Volume))
		switch target {
		case r.I:
			return mean.Is("target_volume")
		case r.J:
			return mean.Is("sqrt(weights.volume * target_volume)")
		}
		return mean
	}
	added := func(r row) float64 {
		if r.J == target {
			return 0
		}
		return s.estimationError(years[r.I], years[r.J])
	}
	between := s.equations.Covariance
	column := exhibit.Number("covariance", "Covariance", func(r row) compute.Value {
		if s.typed != nil {
			return compute.Num(between(r.I, r.J)).From(s.typed.entry(years[r.I], years[r.J]).Cell)
		}
		return compute.Num(between(r.I, r.J))
	})
	if s.typed != nil {
		column = column.Noted("As entered, plus any estimation error.")
	} else {
		column = column.Is("scale * if(other = year, 1 + i / max(volume, omega) + j + k / volume, " +
			"rho ^ (other - year) + gamma ^ (other - year) * i / max(volume, omega)) + estimation_error").
			Worded("Scale × [Rho^d + Gamma^d × I / max(G, Omega) + (if d = 0: J + K / G)] + any estimation error, " +
				"for years d apart whose volumes have the geometric mean G")
	}
	correlation := func(r row) float64 { return between(r.I, r.J) / math.Sqrt(between(r.I, r.I)*between(r.J, r.J)) }
	t := exhibit.Rows(a, "covariances", "Covariances between the years and the target",
		slices.DeleteFunc(exhibit.Pairs(len(years), len(years)), func(r row) bool { return r.J < r.I }),
		exhibit.Year("year", "Year", func(r row) float64 { return years[r.I].Year }).Key(),
		exhibit.Year("other", "Other year", func(r row) float64 { return years[r.J].Year }).Key(),
		exhibit.Amount("volume", "Geometric mean volume", volume).
			Is("sqrt(weights.volume * weights[year = other].volume)").Unprinted(),
		exhibit.Number("estimation_error", "Estimation error", added).PrintedIf(s.errors != nil),
		column,
		exhibit.Factor("correlation", "Correlation", correlation).
			Is("covariance / sqrt(covariances[other = year].covariance * covariances[year = other].covariance)").
			Worded("the covariance over the two years' standard deviations"),
	)
	t.Layout = compute.Grid
}

func (s *study) trialWeights(a *compute.Analysis) {
	squaredError := func(t trial) float64 { return s.equations.SquaredError(t.figures()) }
	exhibit.Rows(a, "trials", "Trial weights against the best", s.trials,
		exhibit.Text("trial", "Trial", func(t trial) string { return t.name }).Key(),
		exhibit.Percent("credibility", "Sum of the weights", func(t trial) float64 { return floats.Sum(t.figures()) }).
			Is("sum(trial_weights.weight)"),
		exhibit.Number("squared_error", "Expected squared error", squaredError).
			Noted("Of these weights, with any remainder on the overall mean."),
		exhibit.Derived[trial]("excess", "Above the least", compute.Percent,
			"squared_error / summary.squared_error - 1"),
	)
	type row = exhibit.Pair // the trial and the year
	byYear := exhibit.Rows(a, "trial_weights", "Trial weights by year", exhibit.Pairs(len(s.trials), len(s.rows)),
		exhibit.Text("trial", "Trial", func(r row) string { return s.trials[r.I].name }).Key(),
		exhibit.Year("year", "Year", func(r row) compute.Value { return s.rows[r.J].year }).Key(),
		exhibit.Percent("weight", "Weight", func(r row) compute.Value { return s.trials[r.I].weights[r.J] }),
	)
	byYear.Layout = compute.Grid
}

func (t trial) figures() []float64 {
	figures := make([]float64, len(t.weights))
	for i, w := range t.weights {
		figures[i] = w.Float()
	}
	return figures
}

func (s *study) bySize(a *compute.Analysis) {
	if s.typed != nil {
		return
	}
	type row struct{ size, credibility, latest compute.Value }
	const subunits = "i / max(size, omega)"
	signal := "(1 + " + subunits + ")"
	if len(s.rows) > 1 {
		signal = fmt.Sprintf("%d * %s", len(s.rows), signal)
	}
	t := exhibit.Rows(a, "by_size", "Credibility by size of risk", nil,
		exhibit.Number("size", "Yearly volume", func(r row) compute.Value { return r.size }).Key(),
		exhibit.Percent("credibility", "Credibility", func(r row) compute.Value { return r.credibility }).
			Noted(covariance.SolvedNote),
		exhibit.Percent("latest_year", "Weight on the latest year", func(r row) compute.Value { return r.latest }),
		exhibit.Percent("no_shifting", "Credibility with no drift", func(r row) float64 {
			return s.WithoutShifting(float64(len(s.rows)), r.size.Float())
		}).Is(signal+" / ("+signal+" + j + k / size)"),
		exhibit.Derived[row]("correlation", "Correlation a year apart", compute.Factor,
			"(rho + gamma * "+subunits+") / (1 + "+subunits+" + j + k / size)"),
		exhibit.Derived[row]("decline_rate", "Rate of decline", compute.Factor,
			"(rho ^ 2 + gamma ^ 2 * "+subunits+") / (rho + gamma * "+subunits+")"),
	)
	for _, size := range s.sizes {
		p := s.atVolume(size.Float())
		if err := p.solve(); err != nil {
			a.Warn("At a volume of %s the equations are singular, so no credibility is shown.",
				compute.Number.Prose(size.Float()))
			t.Add(row{size: size})
			continue
		}
		t.Add(row{size: size, credibility: compute.Num(p.credibility()), latest: compute.Num(p.latestWeight())})
	}
	rows := display.Spread(t.Body(), "size", display.MostPoints)
	series := []compute.Series{
		rows.Series("All years", "size", "credibility"),
		rows.Series("Latest year", "size", "latest_year"),
	}
	if !s.addToOne {
		stable := rows.Series("All years, with no drift", "size", "no_shifting")
		series = append(series, exhibit.Drawn(stable, compute.Dashed))
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Credibility by size",
		After:  t.Table,
		X:      compute.Axis{Title: "Yearly volume", Type: compute.Number, Log: true},
		Y:      display.CredibilityAxis,
		Series: series,
	})
}

func (s *study) scenarioWeights(a *compute.Analysis, weights *compute.Table) {
	byFormula := func(p *plan) bool { return p.typed == nil }
	exhibit.Rows(a, "scenarios", "Scenarios", s.scenarios,
		exhibit.Text("scenario", "Scenario", func(p *plan) string { return p.name }).Key(),
		exhibit.Percent("credibility", "Credibility", (*plan).credibility).
			Is("sum(scenario_weights.credibility)").Worded("the sum of the scenario's weights"),
		exhibit.Typed("estimate", "Estimate", s.level, (*plan).estimate),
		exhibit.Number("squared_error", "Expected squared error", (*plan).squaredError),
		exhibit.Number("small_risk_j", "J below Omega", func(p *plan) float64 {
			j, _ := p.SmallRisk()
			return j
		}).Where(byFormula).Noted("J × Omega / (I + Omega), or J if I is 0; likewise K."),
		exhibit.Number("small_risk_k", "K below Omega", func(p *plan) float64 {
			_, k := p.SmallRisk()
			return k
		}).Where(byFormula),
	)
	type row struct {
		*plan
		year int
	}
	byYear := exhibit.Rows(a, "scenario_weights", "Weight by scenario and year", nil,
		exhibit.Text("scenario", "Scenario", func(r row) string { return r.name }).Key(),
		exhibit.Year("year", "Year", func(r row) compute.Value { return r.rows[r.year].year }).Key(),
		exhibit.Percent("credibility", "Credibility", func(r row) float64 { return r.weights[r.year] }).
			Noted(covariance.SolvedNote),
	)
	byYear.Layout = compute.Grid
	series := []compute.Series{weights.Body().Series("As assumed", "year", "credibility")}
	for _, p := range s.scenarios {
		for year := range p.rows {
			byYear.Add(row{plan: p, year: year})
		}
		if len(series) < display.MostSeries {
			rows := byYear.Body().Where("scenario", compute.Str(p.name))
			series = append(series, rows.Series(p.name, "year", "credibility"))
		}
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Weight by year",
		After:  weights,
		Note:   display.ShownOf(len(series)-1, len(s.scenarios), "scenarios"),
		X:      compute.Axis{Title: "Year", Type: compute.Year},
		Y:      display.CredibilityAxis,
		Series: series,
	})
}

func (s *study) summarize(a *compute.Analysis) {
	estimateFormula := "sum(weights, credibility * value)"
	errorFormula := "target_variance - sum(weights, credibility * target_covariance)"
	if s.addToOne {
		errorFormula += " + lagrange_multiplier / 2"
	} else {
		estimateFormula += " + complement_weight * overall_mean"
	}
	estimate := exhibit.Item("estimate", "Estimate", s.level, compute.Num(s.estimate()).Is(estimateFormula))
	estimate.Headline = !math.IsNaN(s.estimate())
	average := 0.0
	for _, r := range s.rows {
		average += r.value.Float() / float64(len(s.rows))
	}
	a.Summarize(
		exhibit.Item("credibility", "Credibility of all the years", compute.Percent,
			compute.Num(s.credibility()).Is("weights[year = Total].credibility")).Lead(),
		exhibit.Item("complement_weight", "Weight on the overall mean", compute.Percent,
			compute.Num(1-s.credibility()).Is("1 - credibility")),
		exhibit.Item("latest_year", "Weight on the latest year", compute.Percent, s.latestWeight()).Lead(),
		estimate,
		exhibit.Item("straight_average", "Straight average of the values", s.level,
			compute.Num(average).Is("average(weights.value)")),
		exhibit.Item("target_year", "Target year", compute.Year, s.target.Year),
		exhibit.Item("target_volume", "Target volume", compute.Amount, s.target.Volume),
		exhibit.DerivedItem("target_variance", "Variance of the target", compute.Number,
			"covariances[year = target_year, other = target_year].covariance"),
		exhibit.Item("lagrange_multiplier", "Lagrange multiplier", compute.Number, s.multiplier),
		exhibit.Item("squared_error", "Expected squared error", compute.Number,
			compute.Num(s.squaredError()).Is(errorFormula)),
		exhibit.DerivedItem("relative_error", "Squared error over the target's variance", compute.Percent,
			"squared_error / target_variance"),
	)
	if s.typed == nil {
		a.Summarize(s.constants...)
		a.Summarize(covariance.HalfLifeItems(s.Structure)...)
	}
}

func (s *study) warn(a *compute.Analysis) {
	// The text's %s names the scenarios, if the sheet's own assumptions are free of the fault.
	warn := func(text string, applies func(*plan) bool) {
		if applies(s.plan) {
			a.Warn(text, "")
			return
		}
		var names []string
		for _, p := range s.scenarios {
			if applies(p) {
				names = append(names, p.name)
			}
		}
		if names != nil {
			a.Warn(text, " in some scenarios ("+compute.Some(names)+")")
		}
	}
	valued := func(r yearRow) bool { return r.value.IsNumber() }
	unvalued := func(r yearRow) bool { return !valued(r) }
	warn("Some weights are negative%s. They are kept as they are.",
		func(p *plan) bool { return covariance.HasNegative(p.weights) })
	warn("The covariances are not positive definite%s, so the weights may not give the least error.",
		func(p *plan) bool { return !p.equations.PositiveDefinite() })
	warn("A volume is under I, and Omega is 0%s. "+
		"Credibility then fails to vanish for tiny risks, which an Omega above 0 would mend.",
		func(p *plan) bool {
			return p.Omega == 0 && slices.ContainsFunc(p.rows, func(r yearRow) bool { return r.volume.Float() < p.I })
		})
	warn("Some years have no value%s, so there is no estimate.",
		func(p *plan) bool {
			return slices.ContainsFunc(p.rows, valued) && slices.ContainsFunc(p.rows, unvalued)
		})
	warn("There is no estimate%s, since no Overall mean is given to take the remaining weight.",
		func(p *plan) bool {
			return slices.ContainsFunc(p.rows, valued) && !p.addToOne && math.IsNaN(p.overallMean)
		})
}
