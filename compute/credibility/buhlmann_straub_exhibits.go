package credibility

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
)

func (s *straubStudy) exhibit(a *compute.Analysis) {
	risks := s.risks(a)
	s.byYear(a)
	s.riskYears(a)
	s.summarize(a)
	s.warn(a)
	a.Opening = s.opening()

	shown := stretch(risks.Body(), "exposure", chartedPoints)
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Own mean and estimate by exposure", After: risks, Note: shownOf(len(shown.Rows), len(s.names), "risks"),
		X: compute.Axis{Title: "Exposure", Type: compute.Amount, Log: true}, Y: compute.Axis{Title: "Losses over exposure", Type: s.ratio},
		Series: []compute.Series{shown.Series("Own mean", "exposure", "mean"), shown.Series("Estimate", "exposure", "estimate")},
		Rules:  []compute.Rule{{Label: "Complement", At: s.Complement}}})
	s.backTests(a)
}

func (s *straubStudy) opening() string {
	asked := fmt.Sprintf("This weighs the experience of %s over %s against that of them all. ", compute.Counted(len(s.names), "risk", "risks"), compute.Counted(len(s.years), "year", "years"))
	if math.IsNaN(s.K) {
		return asked + fmt.Sprintf("The risks differ no more than chance would make them, so each gets no credibility and an estimate of %s.", s.ratio.Prose(s.Complement))
	}
	return asked + fmt.Sprintf("An exposure of %s is 50%% credible, so credibilities run from %s to %s; the rest of the weight goes to %s. "+
		"The model takes each risk's true level to be the same in every year.", compute.Amount.Prose(s.K),
		compute.Percent.Prose(slices.Min(s.Credibilities)), compute.Percent.Prose(slices.Max(s.Credibilities)), s.ratio.Prose(s.Complement))
}

func (s *straubStudy) risks(a *compute.Analysis) *compute.Table {
	credibility, standardError := "exposure / (exposure + summary.k)", "sqrt(vhm * (1 - credibility))"
	if math.IsNaN(s.K) {
		credibility = ""
	}
	if s.pooled > 0 {
		standardError = "sqrt(vhm * (1 - credibility) * (1 + (1 - credibility) / total_credibility))"
	}
	t := a.Table("risks", "Credibility and estimate by risk", []compute.Column{
		{ID: "risk", Label: "Risk", Key: true},
		{ID: "exposure", Label: "Exposure", Type: compute.Amount, Total: compute.Sum, Formula: "sum(risk_years.exposure)", InWords: "the sum over the risk's years"},
		{ID: "losses", Label: "Losses", Type: compute.Amount, Total: compute.Sum, Formula: "sum(risk_years.losses)", InWords: "the sum over the risk's years, after any trend"},
		{ID: "mean", Label: "Own mean", Type: s.ratio, Total: compute.Again, Formula: "losses / exposure"},
		{ID: "within", Label: "Squares within", Type: compute.Amount, Total: compute.Sum, Formula: "sum(risk_years, exposure * (ratio - risks.mean) ^ 2)",
			InWords: "the sum over the risk's years of exposure × (the year's ratio − own mean)²"},
		{ID: "between", Label: "Squares between", Type: compute.Amount, Total: compute.Sum, Formula: "exposure * (mean - overall_mean) ^ 2"},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: credibility},
		{ID: "estimate", Label: "Estimate", Type: s.ratio, Formula: "credibility * mean + (1 - credibility) * collective_mean"},
		{ID: "relativity", Label: "Relativity", Type: compute.Factor, Formula: "estimate / collective_mean"},
		{ID: "standard_error", Label: "Standard error", Type: s.ratio, Formula: standardError},
	}...)
	t.RankBy = "exposure"
	if s.cells == nil {
		for _, id := range []string{"exposure", "losses", "within"} {
			c := &t.Columns[t.Col(id)]
			c.Formula, c.InWords, c.Note = "", "", "This is "+c.InWords+"."
		}
	}
	charged := 0.0
	for i, name := range s.names {
		w, estimate := s.Exposures[i], s.Estimate(i)
		charged += w * estimate
		t.Add(compute.Str(name), compute.Num(w), compute.Num(s.panel[i].Total().Losses), compute.Num(s.Means[i]), compute.Num(s.Within[i]), compute.Num(w*square(s.Means[i]-s.OverallMean)),
			compute.Num(s.Credibilities[i]), compute.Num(estimate).Marked(compute.Strong), compute.Num(estimate/s.Complement), compute.Num(s.StandardError(i)))
	}
	t.AddTotal()
	t.Rows[len(s.names)][t.Col("estimate")] = compute.Num(charged / floats.Sum(s.Exposures)).Is("sum(exposure * estimate) / exposure")
	t.Note("The total estimate is weighted by exposure.")
	return t
}

func (s *straubStudy) byYear(a *compute.Analysis) {
	t := a.Table("years", "All risks by year", []compute.Column{
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "exposure", Label: "Exposure", Type: compute.Amount, Total: compute.Sum},
		{ID: "reported", Label: "Losses as entered", Type: compute.Amount, Total: compute.Sum},
		{ID: "trend_factor", Label: "Trend factor", Type: compute.Factor, Formula: "(1 + trend) ^ (last(year) + lag - year)", InWords: "(1 + Trend) ^ (latest year + Lag − year)"},
		{ID: "losses", Label: "Trended losses", Type: compute.Amount, Total: compute.Sum, Formula: "reported * trend_factor"},
		{ID: "ratio", Label: "Ratio", Type: s.ratio, Total: compute.Again, Formula: "losses / exposure"},
	}...)
	for _, y := range s.years {
		t.Add(compute.Int(y.Year), compute.Num(y.Exposure), compute.Num(y.Losses), compute.Num(s.trendFactor(y.Year)), compute.Derived(), compute.Derived())
	}
	t.AddTotal()
}

func (s *straubStudy) riskYears(a *compute.Analysis) {
	if s.cells == nil {
		return
	}
	t := a.Table("risk_years", "Experience by risk and year", []compute.Column{
		{ID: "risk", Label: "Risk", Key: true},
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "exposure", Label: "Exposure", Type: compute.Amount},
		{ID: "reported", Label: "Losses as entered", Type: compute.Amount, Hidden: true},
		{ID: "losses", Label: "Trended losses", Type: compute.Amount, Hidden: true, Formula: "reported * years.trend_factor"},
		{ID: "ratio", Label: "Ratio", Type: s.ratio, Formula: "losses / exposure", InWords: "the year's losses, after any trend, over its exposure"},
	}...)
	t.Layout = compute.Grid
	for i, h := range s.panel {
		for _, o := range h {
			cells := s.cells[len(t.Rows)]
			t.Add(compute.Str(s.names[i]), compute.Int(o.Year), cells[0], cells[1], compute.Num(o.Losses), compute.Num(o.Ratio()))
		}
	}
}

func (s *straubStudy) summarize(a *compute.Analysis) {
	const all = "risks[risk = Total]."
	epv, vhm, k, complement := all+"within / (observations - risks)", "max(0, unbiased_vhm)", "epv / vhm", "overall_mean"
	if s.options.ProcessVariance != nil {
		epv = "param.process_variance"
	} else if s.options.Poisson {
		epv = "overall_mean"
	}
	if s.options.K > 0 {
		vhm, k = "epv / k", "param.k"
	} else if s.options.Iterative && s.VHM > 0 {
		vhm = ""
		a.Note("The variance between risks is the iterative estimate, which is solved and so has no formula.")
	}
	if s.options.Complement != nil {
		complement = "param.complement"
	} else if s.pooled > 0 {
		complement = "sum(risks, credibility * mean) / total_credibility"
	}
	a.Summarize([]compute.Item{
		{ID: "risks", Label: "Risks", Type: compute.Count, Value: compute.Int(len(s.names))},
		{ID: "years", Label: "Years", Type: compute.Count, Value: compute.Int(len(s.years))},
		{ID: "observations", Label: "Risk-years", Type: compute.Count, Value: compute.Int(s.panel.Observations())},
		{ID: "overall_mean", Label: "Overall mean", Type: s.ratio, Value: compute.Num(s.OverallMean), Formula: all + "mean"},
		{ID: "epv", Label: "Expected process variance", Type: compute.Number, Value: compute.Num(s.EPV), Formula: epv},
		{ID: "effective_exposure", Label: "Exposure less its concentration", Type: compute.Amount, Value: compute.Derived(), Formula: all + "exposure - sum(risks, exposure ^ 2) / " + all + "exposure"},
		{ID: "unbiased_vhm", Label: "Unbiased variance between risks", Type: compute.Number, Value: compute.Num(s.UnbiasedVHM), Formula: "(" + all + "between - (risks - 1) * epv) / effective_exposure"},
		{ID: "vhm", Label: "Variance between risks, as used", Type: compute.Number, Value: compute.Num(s.VHM), Formula: vhm},
		{ID: "k", Label: "Credibility constant K", Type: compute.Number, Value: compute.Num(s.K), Formula: k, Headline: true},
		{ID: "total_credibility", Label: "Sum of the credibilities", Type: compute.Number, Value: compute.Num(floats.Sum(s.Credibilities)), Formula: "sum(risks.credibility)"},
		{ID: "collective_mean", Label: "Complement", Type: s.ratio, Value: compute.Num(s.Complement), Formula: complement, Headline: true},
		{ID: "off_balance", Label: "Off-balance", Type: compute.Factor, Value: compute.Derived(), Formula: all + "estimate / overall_mean", Headline: true},
	}...)
}

func (s *straubStudy) warn(a *compute.Analysis) {
	if s.UnbiasedVHM <= 0 && s.options.K > 0 {
		a.Warn("The risks differ no more than chance would make them, so the data do not support the selected K.")
	} else if s.UnbiasedVHM <= 0 {
		a.Warn("The risks differ no more than chance would make them. The variance between them is set to 0, and no risk gets any credibility.")
	}
	if len(s.names) < 10 {
		a.Warn("With only %d risks, the variance between them is poorly measured.", len(s.names))
	}
	rises, falls := 0, 0
	for i, y := range s.years[1:] {
		if before := s.years[i].Ratio(); allEqual([]float64{before, y.Ratio()}) {
			return
		} else if y.Ratio() > before {
			rises++
		} else {
			falls++
		}
	}
	if s.trend == 0 && len(s.years) > 2 && min(rises, falls) == 0 {
		way := "rises"
		if rises == 0 {
			way = "falls"
		}
		a.Warn("The overall ratio %s every year, but no trend is applied. Type a Trend, or the drift counts as chance.", way)
	}
}

func (s *straubStudy) backTests(a *compute.Analysis) {
	prior := compute.Column{ID: "prior_years", Label: "Earlier years", Type: compute.Count, Key: true}
	fits := a.Table("regression", "Back-test: the latest year against earlier years", []compute.Column{prior,
		{ID: "risks", Label: "Risks", Type: compute.Count},
		{ID: "slope", Label: "Slope", Type: compute.Percent, Note: "Of the latest ratio on the earlier mean, weighted by the latest exposure. It is a second estimate of credibility."},
		{ID: "intercept", Label: "Intercept", Type: s.ratio},
		{ID: "credibility", Label: "Model credibility", Type: compute.Percent, Note: "The mean credibility of the earlier years' exposure, with the same weights."},
	}...)
	errors := a.Table("squared_errors", "Back-test: squared error by the weight given to earlier years", []compute.Column{prior,
		{ID: "weight", Label: "Weight", Type: compute.Percent.Digits(0), Key: true},
		{ID: "squared_error", Label: "Squared error", Type: compute.Number, Note: "The mean squared error in predicting the latest year, with the rest of the weight on the mean of all risks."},
	}...)
	errors.Layout = compute.Grid
	tests := s.BackTests(s.panel)
	if tests == nil {
		a.Note("There is no back-test, which needs three risks with data in the latest year and before it.")
		return
	}
	for _, b := range tests {
		fits.Add(compute.Int(b.PriorYears), compute.Int(b.Risks), compute.Num(b.Slope), compute.Num(b.Intercept), compute.Num(b.Credibility))
		for tenths := range 11 {
			weight := float64(tenths) / 10
			errors.Add(compute.Int(b.PriorYears), compute.Num(weight), compute.Num(b.SquaredError(weight)))
		}
	}
	s.chartBackTest(a, fits, tests[len(tests)-1])
	var curves []compute.Series
	for _, row := range stretch(fits.Body(), "prior_years", 4).Rows {
		m := tests[row].PriorYears
		curves = append(curves, errors.Body().Where("prior_years", compute.Int(m)).Series(yearsInWords(float64(m)), "weight", "squared_error"))
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Squared error by weight", After: errors, Series: curves,
		X: compute.Axis{Title: "Weight on earlier years", Type: compute.Percent}, Y: compute.Axis{Title: "Squared error", Type: compute.Number}})
}

func (s *straubStudy) chartBackTest(a *compute.Analysis, after *compute.Table, test BackTest) {
	last := len(s.years) - 1
	var earlier, latest []float64
	seen, every := 0, (test.Risks+chartedPoints-1)/chartedPoints
	for _, h := range s.panel {
		from, _ := h.Find(s.years[last-test.PriorYears].Year)
		if at, ok := h.Find(s.years[last].Year); ok && from < at {
			if seen%every == 0 {
				earlier, latest = append(earlier, h[from:at].Total().Ratio()), append(latest, h[at].Ratio())
			}
			seen++
		}
	}
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "The latest year against the " + yearsInWords(float64(test.PriorYears)) + " before", After: after,
		Note: shownOf(len(earlier), test.Risks, "risks"), X: compute.Axis{Title: "Earlier mean", Type: s.ratio}, Y: compute.Axis{Title: "Latest year", Type: s.ratio},
		Series: []compute.Series{{Name: "Risks", X: compute.Nums(earlier...), Y: compute.Nums(latest...)},
			straightLine("Fitted line", slices.Min(earlier), slices.Max(earlier), test.Intercept, test.Slope, compute.Solid)}})
}
