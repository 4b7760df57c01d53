package excessdispersion

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/limits/internal/excess"
)

func (s *study) exhibit(a *compute.Analysis) {
	s.charts(a, s.ratioTable(a))
	s.scenarioTable(a)
	s.intervalTable(a)
	a.Summarize(
		exhibit.Item("severity", "Mean severity before development", compute.Amount, dist.Mean(s.severity)).Lead())
	a.Opening = s.opening()
	for _, sc := range s.scenarios {
		if math.Abs(sc.factor.mean-1) > 0.01+1e-12 {
			a.Warn("The scenario %s has a mean development of %s, so its ratios include average development. "+
				"That must not already be in the losses.", sc.name, compute.Factor.Prose(sc.factor.mean))
		}
		if math.IsInf(sc.factor.variance, 1) {
			a.Warn("In the scenario %s development has infinite variance, "+
				"which makes the ratios at high limits very large.", sc.name)
		}
	}
}

func (s *study) opening() string {
	first := s.scenarios[0]
	middle := len(s.limits) / 2
	under := ""
	if len(s.scenarios) > 1 {
		under = " under the scenario " + first.name
	}
	limit := s.limits[middle].Float()
	return fmt.Sprintf("This measures how excess ratios rise when claims develop by different factors. "+
		"At a limit of %s the ratio goes from %s to %s%s. "+
		"Development is taken to be independent of a claim's size; if large claims develop more, the rise is greater.",
		compute.Amount.Prose(limit), compute.Percent.Prose(excess.Ratio(s.severity, limit)),
		compute.Percent.Prose(first.developed[middle].ExcessRatio), under)
}

func (s *study) ratioTable(a *compute.Analysis) *compute.Table {
	type row = exhibit.Pair // a scenario and a limit
	undeveloped := func(r row) float64 { return excess.Ratio(s.severity, s.limits[r.J].Float()) }
	developed := func(r row) float64 { return s.scenarios[r.I].developed[r.J].ExcessRatio }
	survival := func(r row) float64 { return s.scenarios[r.I].developed[r.J].Survival }
	approximation := func(r row) float64 { return excess.Ratio(s.scenarios[r.I].near, s.limits[r.J].Float()) }
	alone, elf := len(s.scenarios) == 1, ""
	if s.lossRatio.Given {
		elf = "permissible_loss_ratio * developed"
	}
	rows := exhibit.Pairs(len(s.scenarios), len(s.limits))
	t := exhibit.Rows(a, "ratios", "Excess ratios before and after development", rows,
		exhibit.Amount("limit", "Limit", exhibit.AtJ(s.limits)).Key(),
		exhibit.Text("scenario", "Scenario", func(r row) string { return s.scenarios[r.I].name }).Key(),
		exhibit.Typed("undeveloped", "Undeveloped", excess.RatioType, undeveloped),
		exhibit.Typed("developed", "Developed", excess.RatioType, developed).Strong().
			Noted("The mean of the excess ratio at the limit times the divisor, "+
				"weighted by the development that the divisor gives."),
		exhibit.Derived[row]("change", "Change", excess.RatioType, "developed - undeveloped").PrintedIf(alone),
		exhibit.Derived[row]("relativity", "Relativity", compute.Factor, "developed / undeveloped"),
		exhibit.Percent("survival", "Chance of a larger developed claim", survival).PrintedIf(alone),
		exhibit.Typed("approximation", "Pareto approximation", excess.RatioType, approximation).
			Where(func(r row) bool { return s.scenarios[r.I].approximated }).Noted("It runs high at low limits."),
		exhibit.Derived[row]("elf", "Excess loss factor", excess.RatioType, elf),
	)
	if !alone {
		t.Layout = compute.Grid
	}
	return t.Table
}

func (s *study) scenarioTable(a *compute.Analysis) {
	type row = scenario
	t := exhibit.Rows(a, "scenarios", "How claims develop", s.scenarios,
		exhibit.Text("scenario", "Scenario", func(r row) string { return r.name }).Key(),
		exhibit.Number("gamma_shape", "Gamma shape of the divisor", func(r row) float64 { return r.shape }),
		exhibit.Number("gamma_rate", "Gamma rate", func(r row) float64 { return r.rate }),
		exhibit.Typed("mean_development", "Mean development", excess.RatioType, func(r row) float64 {
			return r.factor.mean
		}),
		exhibit.Number("development_variance", "Variance of development", func(r row) float64 {
			return r.factor.variance
		}),
		exhibit.Number("development_skewness", "Skewness of development", func(r row) float64 {
			return r.factor.skewness
		}),
		exhibit.Number("divisor_cv", "Coefficient of variation of the divisor",
			func(r row) float64 { return math.Sqrt(r.divisor.variance) / r.divisor.mean }),
		exhibit.Number("divisor_skewness", "Skewness of the divisor", func(r row) float64 {
			return r.divisor.skewness
		}),
		exhibit.Derived[row]("developed_mean", "Developed mean severity", compute.Amount,
			"mean_development * severity"),
		exhibit.Factor("tail_factor", "Relativity at very high limits", func(r row) float64 { return r.tailFactor }),
		exhibit.Amount("approximate_scale", "Scale of the approximating Pareto", func(r row) float64 {
			return r.near.Scale
		}),
	)
	t.Layout = compute.Statement
}

func (s *study) intervalTable(a *compute.Analysis) {
	type row struct {
		interval  dist.Part
		limit     compute.Value
		scenario  string
		developed float64
	}
	top := func(r row) float64 {
		_, highest := r.interval.Distribution.Support()
		return highest
	}
	contribution := func(r row) float64 { return r.interval.Weight * dist.Mean(r.interval.Distribution) }
	undeveloped := func(r row) float64 { return excess.Ratio(r.interval.Distribution, r.limit.Float()) }
	t := exhibit.Rows(a, "intervals", "Excess ratios by interval of size", nil,
		exhibit.Amount("limit", "Limit", func(r row) compute.Value { return r.limit }).Key(),
		exhibit.Amount("upper", "Top of the interval", top).Key(),
		exhibit.Text("scenario", "Scenario", func(r row) string { return r.scenario }).Key().Group(),
		exhibit.Amount("contribution", "Contribution to the mean", contribution).
			Noted("The interval's probability times its middle. It weights the ratios."),
		exhibit.Typed("undeveloped", "Undeveloped", excess.RatioType, undeveloped),
		exhibit.Typed("developed", "Developed", excess.RatioType, func(r row) float64 { return r.developed }),
	)
	for _, sc := range s.scenarios {
		for i, limit := range s.limits {
			for k, interval := range s.intervals {
				t.Add(row{
					interval:  interval,
					limit:     limit,
					scenario:  sc.name,
					developed: sc.byInterval[k][i].ExcessRatio,
				})
			}
		}
	}
	if len(t.Rows) > 60 {
		t.Show = compute.NotInPDF
	}
}

func (s *study) charts(a *compute.Analysis, ratios *compute.Table) {
	var curves, relativities []compute.Series
	for k, sc := range s.scenarios {
		rows := ratios.Body().Where("scenario", compute.Str(sc.name))
		if k == 0 {
			curves = append(curves, rows.Series("Undeveloped", "limit", "undeveloped"))
		}
		curves = append(curves, rows.Series(sc.name, "limit", "developed"))
		relativities = append(relativities, rows.Series(sc.name, "limit", "relativity"))
		if sc.approximated {
			curves = append(curves,
				exhibit.Drawn(rows.Series(sc.name+", approximated", "limit", "approximation"), compute.Dashed))
		}
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Excess ratio by limit",
		After:  ratios,
		X:      compute.Axis{Title: "Limit", Type: compute.Amount, Log: true},
		Y:      compute.Axis{Title: "Excess ratio", Type: compute.Percent, Log: true},
		Series: curves,
	})
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Relativity by limit",
		After:  ratios,
		X:      compute.Axis{Title: "Limit", Type: compute.Amount, Log: true},
		Y:      compute.Axis{Title: "Developed over undeveloped", Type: compute.Factor},
		Series: relativities,
	})
}
