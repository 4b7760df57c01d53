package limits

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
)

func (s *dispersionStudy) run(run *compute.Run) error {
	a := run.Analysis()
	limits := make([]float64, len(s.limits))
	for i, l := range s.limits {
		limits[i] = l.Float()
	}
	ratios, scenarios, intervals := s.tables(a)
	for k, sc := range s.scenarios {
		if err := errors.Join(s.addRatios(ratios, sc, limits), s.addScenario(scenarios, sc), s.addIntervals(intervals, sc, limits), run.Context().Err()); err != nil {
			return fmt.Errorf("the scenario %s cannot be worked out: %w", sc.name, err)
		}
		run.Progress(k+1, len(s.scenarios))
	}
	a.Summarize(compute.Item{ID: "severity", Label: "Mean severity before development", Type: compute.Amount, Value: compute.Num(dist.Mean(s.severity)), Headline: true})
	middle, under := len(limits)/2, ""
	if len(s.scenarios) > 1 {
		under = " under the scenario " + s.scenarios[0].name
	}
	a.Opening = fmt.Sprintf("This measures how excess ratios rise when claims develop by different factors. At a limit of %s the ratio goes from %s to %s%s. "+
		"Development is taken to be independent of a claim's size; if large claims develop more, the rise is greater.", compute.Amount.Prose(limits[middle]),
		compute.Percent.Prose(ratios.At(middle, "undeveloped").Float()), compute.Percent.Prose(ratios.At(middle, "developed").Float()), under)
	s.charts(a, ratios)
	return nil
}

func (s *dispersionStudy) tables(a *compute.Analysis) (ratios, scenarios, intervals *compute.Table) {
	scenarioKey, several := compute.Column{ID: "scenario", Label: "Scenario", Key: true}, len(s.scenarios) > 1
	elf := compute.Column{ID: "elf", Label: "Excess loss factor", Type: excessRatioType}
	if s.lossRatio.Given {
		elf.Formula = "permissible_loss_ratio * developed"
	}
	ratios = a.Table("ratios", "Excess ratios before and after development", limitKey, scenarioKey,
		compute.Column{ID: "undeveloped", Label: "Undeveloped", Type: excessRatioType},
		compute.Column{ID: "developed", Label: "Developed", Type: excessRatioType,
			Note: "The mean of the excess ratio at the limit times the divisor, weighted by the development that the divisor gives."},
		compute.Column{ID: "change", Label: "Change", Type: excessRatioType, Formula: "developed - undeveloped", Hidden: several},
		compute.Column{ID: "relativity", Label: "Relativity", Type: compute.Factor, Formula: "developed / undeveloped"},
		compute.Column{ID: "survival", Label: "Chance of a larger developed claim", Type: compute.Percent, Hidden: several},
		compute.Column{ID: "approximation", Label: "Pareto approximation", Type: excessRatioType, Note: "It runs high at low limits."},
		elf,
	)
	scenarios = a.Table("scenarios", "How claims develop", scenarioKey,
		compute.Column{ID: "gamma_shape", Label: "Gamma shape of the divisor", Type: compute.Number},
		compute.Column{ID: "gamma_rate", Label: "Gamma rate", Type: compute.Number},
		compute.Column{ID: "mean_development", Label: "Mean development", Type: excessRatioType},
		compute.Column{ID: "development_variance", Label: "Variance of development", Type: compute.Number},
		compute.Column{ID: "development_skewness", Label: "Skewness of development", Type: compute.Number},
		compute.Column{ID: "divisor_cv", Label: "Coefficient of variation of the divisor", Type: compute.Number},
		compute.Column{ID: "divisor_skewness", Label: "Skewness of the divisor", Type: compute.Number},
		compute.Column{ID: "developed_mean", Label: "Developed mean severity", Type: compute.Amount, Formula: "mean_development * severity"},
		compute.Column{ID: "tail_factor", Label: "Relativity at very high limits", Type: compute.Factor},
		compute.Column{ID: "approximate_scale", Label: "Scale of the approximating Pareto", Type: compute.Amount},
	)
	scenarios.Layout = compute.Statement
	if several {
		ratios.Layout = compute.Grid
	}
	scenarioKey.Group = true
	intervals = a.Table("intervals", "Excess ratios by interval of size", limitKey, compute.Column{ID: "upper", Label: "Top of the interval", Type: compute.Amount, Key: true}, scenarioKey,
		compute.Column{ID: "contribution", Label: "Contribution to the mean", Type: compute.Amount, Note: "The interval's probability times its middle. It weights the ratios."},
		compute.Column{ID: "undeveloped", Label: "Undeveloped", Type: excessRatioType},
		compute.Column{ID: "developed", Label: "Developed", Type: excessRatioType},
	)
	if len(s.intervals)*len(s.limits)*len(s.scenarios) > 60 {
		intervals.Show = compute.NotInPDF
	}
	return ratios, scenarios, intervals
}

func (s *dispersionStudy) addRatios(t *compute.Table, sc scenario, limits []float64) error {
	developed, err := Disperse(s.severity, sc.Development, limits)
	near, _, approximated := ParetoApproximation(s.severity, sc.Development)
	for i, d := range developed {
		approximation := compute.Null()
		if approximated {
			approximation = compute.Num(excessRatio(near, limits[i]))
		}
		t.Add(s.limits[i], compute.Str(sc.name), compute.Num(excessRatio(s.severity, limits[i])), compute.Num(d.ExcessRatio).Marked(compute.Strong),
			compute.Derived(), compute.Derived(), compute.Num(d.Survival), approximation, compute.Derived())
	}
	return err
}

func (s *dispersionStudy) addIntervals(t *compute.Table, sc scenario, limits []float64) error {
	byInterval := make([][]Developed, len(s.intervals))
	for k, part := range s.intervals {
		var err error
		if byInterval[k], err = Disperse(part.Distribution, sc.Development, limits); err != nil {
			return err
		}
	}
	for i, l := range limits {
		for k, part := range s.intervals {
			_, top := part.Distribution.Support()
			t.Add(s.limits[i], compute.Num(top), compute.Str(sc.name), compute.Num(part.Weight*dist.Mean(part.Distribution)),
				compute.Num(excessRatio(part.Distribution, l)), compute.Num(byInterval[k][i].ExcessRatio))
		}
	}
	return nil
}

func (s *dispersionStudy) addScenario(t *compute.Table, sc scenario) (failure error) {
	// describe takes the first three moments of the factor, or with sign -1 of the divisor.
	describe := func(sign int) (mean, variance, skewness float64) {
		var m [4]float64
		for k := 1; k <= 3; k++ {
			var err error
			m[k], err = sc.FactorMoment(sign * k)
			failure = cmp.Or(failure, err)
		}
		if variance = m[2] - m[1]*m[1]; variance < 1e-14*m[2] {
			return m[1], 0, math.NaN()
		}
		return m[1], variance, (m[3] - 3*m[1]*m[2] + 2*m[1]*m[1]*m[1]) / math.Pow(variance, 1.5)
	}
	m, variance, skewness := describe(1)
	r, rVariance, rSkewness := describe(-1)
	shape, rate, isGamma := sc.Gamma()
	if isGamma && shape > 3 { // the moments above cancel when the shape is large
		m = rate / (shape - 1)
		variance, skewness, rSkewness = m*m/(shape-2), 4*math.Sqrt(shape-2)/(shape-3), 2/math.Sqrt(shape)
	}
	near, tailFactor, _ := ParetoApproximation(s.severity, sc.Development)
	t.Add(slices.Concat([]compute.Value{compute.Str(sc.name)},
		compute.Nums(shape, rate, m, variance, skewness, math.Sqrt(rVariance)/r, rSkewness, m*dist.Mean(s.severity), tailFactor, near.Scale))...)
	if math.Abs(m-1) > 0.01+1e-12 {
		t.Analysis().Warn("The scenario %s has a mean development of %s, so its ratios include average development. That must not already be in the losses.", sc.name, compute.Factor.Prose(m))
	}
	if math.IsInf(variance, 1) {
		t.Analysis().Warn("In the scenario %s development has infinite variance, which makes the ratios at high limits very large.", sc.name)
	}
	return failure
}

func (s *dispersionStudy) charts(a *compute.Analysis, ratios *compute.Table) {
	var curves, relativities []compute.Series
	for k, sc := range s.scenarios {
		rows := ratios.Body().Where("scenario", compute.Str(sc.name))
		if k == 0 {
			curves = append(curves, rows.Series("Undeveloped", "limit", "undeveloped"))
		}
		curves, relativities = append(curves, rows.Series(sc.name, "limit", "developed")), append(relativities, rows.Series(sc.name, "limit", "relativity"))
		if _, _, ok := ParetoApproximation(s.severity, sc.Development); ok {
			near := rows.Series(sc.name+", approximated", "limit", "approximation")
			near.Stroke = compute.Dashed
			curves = append(curves, near)
		}
	}
	x := compute.Axis{Title: "Limit", Type: compute.Amount, Log: true}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Excess ratio by limit", After: ratios, Series: curves, X: x, Y: compute.Axis{Title: "Excess ratio", Type: compute.Percent, Log: true}})
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Relativity by limit", After: ratios, Series: relativities, X: x, Y: compute.Axis{Title: "Developed over undeveloped", Type: compute.Factor}})
}
