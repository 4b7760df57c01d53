package straub

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/panel"
)

func (s *study) calculate(run *compute.Run) error {
	a := run.Analysis()
	risks := s.risks(a)
	s.byYear(a)
	s.riskYears(a)
	s.summarize(a)
	s.warn(a)
	a.Opening = s.opening()

	shown := display.Spread(risks.Body(), "exposure", display.MostPoints)
	a.Chart(compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "Own mean and estimate by exposure",
		After: risks,
		Note:  display.ShownOf(len(shown.Rows), len(s.names), "risks"),
		X:     compute.Axis{Title: "Exposure", Type: compute.Amount, Log: true},
		Y:     compute.Axis{Title: "Losses over exposure", Type: s.ratio},
		Series: []compute.Series{
			shown.Series("Own mean", "exposure", "mean"), shown.Series("Estimate", "exposure", "estimate"),
		},
		Rules: []compute.Rule{{Label: "Complement", At: s.Complement}},
	})
	s.backTests(a)
	return nil
}

func (s *study) opening() string {
	asked := fmt.Sprintf("This weighs the experience of %s over %s against that of them all. ",
		compute.Counted(len(s.names), "risk", "risks"), compute.Counted(len(s.years), "year", "years"))
	if math.IsNaN(s.K) {
		return asked + fmt.Sprintf("The risks differ no more than chance would make them, "+
			"so each gets no credibility and an estimate of %s.", s.ratio.Prose(s.Complement))
	}
	return asked + fmt.Sprintf("An exposure of %s is 50%% credible, so credibilities run from %s to %s; "+
		"the rest of the weight goes to %s. The model takes each risk's true level to be the same in every year.",
		compute.Amount.Prose(s.K), compute.Percent.Prose(slices.Min(s.Credibilities)),
		compute.Percent.Prose(slices.Max(s.Credibilities)), s.ratio.Prose(s.Complement))
}

func (s *study) risks(a *compute.Analysis) *compute.Table {
	credibility, standardError := "exposure / (exposure + summary.k)", "sqrt(vhm * (1 - credibility))"
	if math.IsNaN(s.K) {
		credibility = ""
	}
	if s.pooled > 0 {
		standardError = "sqrt(vhm * (1 - credibility) * (1 + (1 - credibility) / total_credibility))"
	}
	// A long panel has no table of risk-years for a formula to add up.
	overYears := func(id, label string, read func(int) float64, formula, words string) exhibit.Column[int] {
		c := exhibit.Amount(id, label, read).Summed()
		if s.listed == nil {
			return c.Noted("This is " + words + ".")
		}
		return c.Is(formula).Worded(words)
	}
	charged := 0.0
	for i, w := range s.Exposures {
		charged += w * s.Estimate(i)
	}
	t := exhibit.Rows(a, "risks", "Credibility and estimate by risk", exhibit.Indexes(len(s.names)),
		exhibit.Text("risk", "Risk", exhibit.At(s.names)).Key(),
		overYears("exposure", "Exposure", exhibit.At(s.Exposures),
			"sum(risk_years.exposure)", "the sum over the risk's years"),
		overYears("losses", "Losses", func(i int) float64 { return s.panel[i].Total().Losses },
			"sum(risk_years.losses)", "the sum over the risk's years, after any trend"),
		exhibit.Typed("mean", "Own mean", s.ratio, exhibit.At(s.Means)).Is("losses / exposure").Retaken(),
		overYears("within", "Squares within", exhibit.At(s.Within),
			"sum(risk_years, exposure * (ratio - risks.mean) ^ 2)",
			"the sum over the risk's years of exposure × (the year's ratio − own mean)²"),
		exhibit.Amount("between", "Squares between", func(i int) float64 {
			return s.Exposures[i] * numeric.Square(s.Means[i]-s.OverallMean)
		}).Is("exposure * (mean - overall_mean) ^ 2").Summed(),
		exhibit.Percent("credibility", "Credibility", exhibit.At(s.Credibilities)).Is(credibility),
		exhibit.Typed("estimate", "Estimate", s.ratio, s.Estimate).
			Is("credibility * mean + (1 - credibility) * collective_mean").Strong().
			InTotal(compute.Num(charged/floats.Sum(s.Exposures)).Is("sum(exposure * estimate) / exposure")),
		exhibit.Factor("relativity", "Relativity", func(i int) float64 { return s.Estimate(i) / s.Complement }).
			Is("estimate / collective_mean"),
		exhibit.Typed("standard_error", "Standard error", s.ratio, s.StandardError).Is(standardError),
	)
	t.RankBy = "exposure"
	t.AddTotal()
	t.Note("The total estimate is weighted by exposure.")
	return t.Table
}

func (s *study) byYear(a *compute.Analysis) {
	type row = panel.Observation
	exhibit.Rows(a, "years", "All risks by year", s.years,
		exhibit.Year("year", "Year", func(y row) int { return y.Year }).Key(),
		exhibit.Amount("exposure", "Exposure", func(y row) float64 { return y.Exposure }).Summed(),
		exhibit.Amount("reported", "Losses as entered", func(y row) float64 { return y.Losses }).Summed(),
		exhibit.Factor("trend_factor", "Trend factor", func(y row) float64 { return s.trendFactor(y.Year) }).
			Is("(1 + trend) ^ (last(year) + lag - year)").Worded("(1 + Trend) ^ (latest year + Lag − year)"),
		exhibit.Derived[row]("losses", "Trended losses", compute.Amount, "reported * trend_factor").Summed(),
		exhibit.Derived[row]("ratio", "Ratio", s.ratio, "losses / exposure").Retaken(),
	).AddTotal()
}

func (s *study) riskYears(a *compute.Analysis) {
	if s.listed == nil {
		return
	}
	type row struct {
		panel.Observation
		typedYear
		risk string
	}
	t := exhibit.Rows(a, "risk_years", "Experience by risk and year", nil,
		exhibit.Text("risk", "Risk", func(r row) string { return r.risk }).Key(),
		exhibit.Year("year", "Year", func(r row) int { return r.Year }).Key(),
		exhibit.Amount("exposure", "Exposure", func(r row) compute.Value { return r.exposure }),
		exhibit.Amount("reported", "Losses as entered", func(r row) compute.Value { return r.reported }).Unprinted(),
		exhibit.Amount("losses", "Trended losses", func(r row) float64 { return r.Losses }).
			Is("reported * years.trend_factor").Unprinted(),
		exhibit.Typed("ratio", "Ratio", s.ratio, row.Ratio).
			Is("losses / exposure").Worded("the year's losses, after any trend, over its exposure"),
	)
	t.Layout = compute.Grid
	for i, h := range s.panel {
		for _, o := range h {
			t.Add(row{Observation: o, typedYear: s.listed[len(t.Rows)], risk: s.names[i]})
		}
	}
}

func (s *study) summarize(a *compute.Analysis) {
	const all = "risks[risk = Total]."
	epv := all + "within / (observations - risks)"
	if s.options.ProcessVariance != nil {
		epv = "param.process_variance"
	} else if s.options.Poisson {
		epv = "overall_mean"
	}
	vhm, k := "max(0, unbiased_vhm)", "epv / vhm"
	if s.options.K > 0 {
		vhm, k = "epv / k", "param.k"
	} else if s.options.Iterative && s.VHM > 0 {
		vhm = ""
		a.Note("The variance between risks is the iterative estimate, which is solved and so has no formula.")
	}
	complement := "overall_mean"
	if s.options.Complement != nil {
		complement = "param.complement"
	} else if s.pooled > 0 {
		complement = "sum(risks, credibility * mean) / total_credibility"
	}
	a.Summarize(
		exhibit.Item("risks", "Risks", compute.Count, len(s.names)),
		exhibit.Item("years", "Years", compute.Count, len(s.years)),
		exhibit.Item("observations", "Risk-years", compute.Count, s.panel.Observations()),
		exhibit.Item("overall_mean", "Overall mean", s.ratio, compute.Num(s.OverallMean).Is(all+"mean")),
		exhibit.Item("epv", "Expected process variance", compute.Number, compute.Num(s.EPV).Is(epv)),
		exhibit.DerivedItem("effective_exposure", "Exposure less its concentration", compute.Amount,
			all+"exposure - sum(risks, exposure ^ 2) / "+all+"exposure"),
		exhibit.Item("unbiased_vhm", "Unbiased variance between risks", compute.Number,
			compute.Num(s.UnbiasedVHM).Is("("+all+"between - (risks - 1) * epv) / effective_exposure")),
		exhibit.Item("vhm", "Variance between risks, as used", compute.Number, compute.Num(s.VHM).Is(vhm)),
		exhibit.Item("k", "Credibility constant K", compute.Number, compute.Num(s.K).Is(k)).Lead(),
		exhibit.Item("total_credibility", "Sum of the credibilities", compute.Number,
			compute.Num(floats.Sum(s.Credibilities)).Is("sum(risks.credibility)")),
		exhibit.Item("collective_mean", "Complement", s.ratio, compute.Num(s.Complement).Is(complement)).Lead(),
		exhibit.DerivedItem("off_balance", "Off-balance", compute.Factor, all+"estimate / overall_mean").Lead(),
	)
}

func (s *study) warn(a *compute.Analysis) {
	const alike = "The risks differ no more than chance would make them"
	if s.UnbiasedVHM <= 0 && s.options.K > 0 {
		a.Warn(alike + ", so the data do not support the selected K.")
	} else if s.UnbiasedVHM <= 0 {
		a.Warn(alike + ". The variance between them is set to 0, and no risk gets any credibility.")
	}
	if len(s.names) < 10 {
		a.Warn("With only %d risks, the variance between them is poorly measured.", len(s.names))
	}
	if way := s.drift(); way != "" && s.trend == 0 && len(s.years) > 2 {
		a.Warn("The overall ratio %s every year, but no trend is applied. "+
			"Type a Trend, or the drift counts as chance.", way)
	}
}

// drift is "rises" or "falls" if the overall ratio does so every year, and else "".
func (s *study) drift() string {
	rises := 0
	for i, y := range s.years[1:] {
		before := s.years[i].Ratio()
		if numeric.AllEqual(before, y.Ratio()) {
			return ""
		}
		if y.Ratio() > before {
			rises++
		}
	}
	switch rises {
	case 0:
		return "falls"
	case len(s.years) - 1:
		return "rises"
	}
	return ""
}

func (s *study) backTests(a *compute.Analysis) {
	tests := s.BackTests(s.panel)
	fits := exhibit.Rows(a, "regression", "Back-test: the latest year against earlier years", tests,
		exhibit.Count("prior_years", "Earlier years", func(b BackTest) int { return b.PriorYears }).Key(),
		exhibit.Count("risks", "Risks", func(b BackTest) int { return b.Risks }),
		exhibit.Percent("slope", "Slope", func(b BackTest) float64 { return b.Slope }).
			Noted("Of the latest ratio on the earlier mean, weighted by the latest exposure. "+
				"It is a second estimate of credibility."),
		exhibit.Typed("intercept", "Intercept", s.ratio, func(b BackTest) float64 { return b.Intercept }),
		exhibit.Percent("credibility", "Model credibility", func(b BackTest) float64 { return b.Credibility }).
			Noted("The mean credibility of the earlier years' exposure, with the same weights."),
	)
	type row = exhibit.Pair // the test, and the weight in tenths
	weight := func(r row) float64 { return float64(r.J) / 10 }
	squaredError := func(r row) float64 { return tests[r.I].SquaredError(weight(r)) }
	byWeight := exhibit.Rows(a, "squared_errors", "Back-test: squared error by the weight given to earlier years",
		exhibit.Pairs(len(tests), 11),
		exhibit.Count("prior_years", "Earlier years", func(r row) int { return tests[r.I].PriorYears }).Key(),
		exhibit.Percent("weight", "Weight", weight).Digits(0).Key(),
		exhibit.Number("squared_error", "Squared error", squaredError).
			Noted("The mean squared error in predicting the latest year, "+
				"with the rest of the weight on the mean of all risks."),
	)
	byWeight.Layout = compute.Grid
	if tests == nil {
		a.Note("There is no back-test, which needs three risks with data in the latest year and before it.")
		return
	}
	s.chartBackTest(a, fits.Table, tests[len(tests)-1])
	var curves []compute.Series
	for _, i := range display.Spread(fits.Body(), "prior_years", 4).Rows {
		years := tests[i].PriorYears
		rows := byWeight.Body().Where("prior_years", compute.Int(years))
		curves = append(curves, rows.Series(display.YearsInWords(float64(years)), "weight", "squared_error"))
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Squared error by weight",
		After:  byWeight.Table,
		X:      compute.Axis{Title: "Weight on earlier years", Type: compute.Percent},
		Y:      compute.Axis{Title: "Squared error", Type: compute.Number},
		Series: curves,
	})
}

func (s *study) chartBackTest(a *compute.Analysis, after *compute.Table, test BackTest) {
	last := len(s.years) - 1
	var earlier, latest []float64
	seen, stride := 0, (test.Risks+display.MostPoints-1)/display.MostPoints
	for _, h := range s.panel {
		from, _ := h.Find(s.years[last-test.PriorYears].Year)
		if at, ok := h.Find(s.years[last].Year); ok && from < at {
			if seen%stride == 0 {
				earlier = append(earlier, h[from:at].Total().Ratio())
				latest = append(latest, h[at].Ratio())
			}
			seen++
		}
	}
	lo, hi := slices.Min(earlier), slices.Max(earlier)
	a.Chart(compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "The latest year against the " + display.YearsInWords(float64(test.PriorYears)) + " before",
		After: after,
		Note:  display.ShownOf(len(earlier), test.Risks, "risks"),
		X:     compute.Axis{Title: "Earlier mean", Type: s.ratio},
		Y:     compute.Axis{Title: "Latest year", Type: s.ratio},
		Series: []compute.Series{
			exhibit.Curve("Risks", earlier, latest),
			display.StraightLine("Fitted line", lo, hi, test.Intercept, test.Slope, compute.Solid),
		},
	})
}
