package credibility

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
)

var (
	seriesColumn = compute.Column{ID: "series", Label: "Series", Group: true}
	bandColumn   = compute.Column{ID: "band", Label: "Band", Type: compute.Count, Key: true}
)

// parameterTables are the exhibits, which are filled series by series.
type parameterTables struct{ parameters, bands, correlations, reports *compute.Table }

func newParameterTables(a *compute.Analysis) parameterTables {
	var t parameterTables
	t.parameters = a.Table("parameters", "Covariance parameters", append(structureColumns(), []compute.Column{
		{ID: "average_implied_k", Label: "Average implied K", Type: compute.Number, Formula: `average(bands[use = "yes"].implied_k)`, InWords: "the mean over the bands in use"},
		{ID: "half_life_rho", Label: "Half-life of Rho", Type: compute.Number, Formula: "ln(0.5) / ln(rho)"},
		{ID: "half_life_gamma", Label: "Half-life of Gamma", Type: compute.Number, Formula: "ln(0.5) / ln(gamma)"},
	}...)...)
	t.parameters.Note("Parameters that were not typed are fitted to the bands. " + structureNote)
	t.bands = a.Table("bands", "Measured and modeled figures by size", []compute.Column{seriesColumn, bandColumn,
		{ID: "size", Label: "Size", Type: compute.Amount},
		{ID: "risks", Label: "Risks", Type: compute.Amount},
		{ID: "use", Label: "In use"},
		{ID: "signal", Label: "h", Type: compute.Factor, Formula: "1 + parameters.i / max(size, parameters.omega)"},
		{ID: "relative_variance", Label: "V", Type: compute.Factor, Formula: "signal + parameters.j + parameters.k / size"},
		{ID: "intercept", Label: "Intercept", Type: compute.Factor, Note: "Of correlation = intercept × slope^(years apart), as entered or fitted on logs."},
		{ID: "model_intercept", Label: "Model intercept", Type: compute.Factor, Formula: "signal / relative_variance"},
		{ID: "slope", Label: "Slope", Type: compute.Factor},
		{ID: "model_slope", Label: "Model slope", Type: compute.Factor, Formula: "parameters.rho / signal + parameters.gamma * (1 - 1 / signal)"},
		{ID: "variance", Label: "Variance", Type: compute.Number},
		{ID: "model_variance", Label: "Model variance", Type: compute.Number, Formula: "parameters.scale * relative_variance"},
		{ID: "implied_k", Label: "Implied K", Type: compute.Amount, Formula: "(1 / intercept - 1) * size * signal - parameters.j * size"},
		{ID: "implied_scale", Label: "Implied scale", Type: compute.Number, Formula: "variance / relative_variance"},
	}...)
	t.correlations = a.Table("correlations", "Correlation by years apart", []compute.Column{seriesColumn, bandColumn, separationColumn,
		{ID: "pairs", Label: "Pairs of years", Type: compute.Count},
		{ID: "correlation", Label: "Mean correlation", Type: compute.Factor},
		{ID: "fitted", Label: "Fitted", Type: compute.Factor, Formula: "bands.intercept * bands.slope ^ separation"},
	}...)
	t.correlations.Layout = compute.Grid
	t.reports = a.Table("report_correlations", "Correlation between two reports of a year", []compute.Column{seriesColumn, bandColumn,
		{ID: "from", Label: "From report", Type: compute.Year, Key: true},
		{ID: "to", Label: "To report", Type: compute.Year, Key: true},
		{ID: "size", Label: "Size", Type: compute.Amount},
		{ID: "correlation", Label: "Correlation", Type: compute.Factor, Note: "The mean over the years."},
	}...)
	return t
}

func (s *parametersStudy) calculate(run *compute.Run) error {
	if s.panel != nil {
		measuredSeries := []int{totalSeries}
		if s.panel.split {
			measuredSeries = []int{primarySeries, excessSeries, mixedSeries}
		}
		for _, id := range measuredSeries {
			for _, risks := range s.panel.bands {
				s.at(id).bands = append(s.at(id).bands, s.panel.measure(id, risks))
			}
		}
	}
	if err := s.fit(); err != nil {
		return err
	}
	a := run.Analysis()
	t := newParameterTables(a)
	for id, series := range s.series {
		if series != nil {
			s.addSeries(t, id)
			series.warn(a, id)
			series.charts(a, t, id)
		}
	}
	s.summarize(a)
	return s.estimates(run, a)
}

func (s *parametersStudy) addSeries(t parameterTables, id int) {
	series, word := s.series[id], seriesWords[id]
	var implied []float64
	for i, b := range series.bands {
		h, v := series.signal(b.Size), series.relativeVariance(b.Size)
		intercept, k := compute.Num(h/v), (1/b.Intercept-1)*b.Size*h-series.J*b.Size
		if id == mixedSeries {
			intercept, k = compute.Num(series.Scale*h/jointSD(s.series[primarySeries].Structure, s.series[excessSeries].Structure, b.Size)).Fixed(), math.NaN()
			t.bands.Notes = []string{"For the mixed series, the model intercept is Scale × h over the primary and excess standard deviations."}
		}
		if b.use && !math.IsNaN(k) {
			implied = append(implied, k)
		}
		typed := func(x float64, cell int) compute.Value { return compute.Num(x).From(b.cells[cell]) }
		band := compute.Int(i + 1)
		t.bands.Add(word, band, typed(b.Size, 0), typed(b.Risks, 1), compute.Bool(b.use), compute.Num(h), compute.Num(v), typed(b.Intercept, 2), intercept,
			typed(b.Slope, 3), compute.Num(series.Slope(b.Size)), typed(b.Variance, 4), compute.Num(series.Scale*v), compute.Num(k), compute.Num(b.Variance/v))
		for _, m := range meansBySeparation(b.correlations) {
			t.correlations.Add(word, band, compute.Num(m.Separation), compute.Int(m.pairs), compute.Num(m.Value), compute.Num(b.Intercept*math.Pow(b.Slope, m.Separation)))
		}
		for _, r := range b.reports {
			t.reports.Add(word, band, compute.Int(r.From), compute.Int(r.To), compute.Num(b.Size), compute.Num(r.value))
		}
	}
	values := compute.Nums(series.Scale, series.Rho, series.Gamma, series.I, series.J, series.K, series.Omega)
	for i, v := range series.typed {
		if _, typed := v.Source(); typed {
			values[i] = v.Marked(compute.Selected)
		}
	}
	t.parameters.Add(slices.Concat([]compute.Value{word}, values, compute.Nums(stat.Mean(implied, nil), HalfLife(series.Rho), HalfLife(series.Gamma)))...)
}

func (s *parametersStudy) summarize(a *compute.Analysis) {
	id := totalSeries
	if s.series[id] == nil || s.series[id].bands == nil {
		id = slices.IndexFunc(s.series[:], func(series *studiedSeries) bool { return series != nil && series.bands != nil })
	}
	series, word := s.series[id], seriesWords[id].Text()
	of := `parameters[series = "` + word + `"].`
	a.Summarize([]compute.Item{
		{ID: "k", Label: "K of " + word + " losses", Type: compute.Number, Value: compute.Num(series.K), Formula: of + "k", Headline: true},
		{ID: "rho", Label: "Rho of " + word + " losses", Type: compute.Factor, Value: compute.Num(series.Rho), Formula: of + "rho", Headline: true},
		{ID: "bands", Label: "Size bands", Type: compute.Count, Value: compute.Int(len(series.bands))},
	}...)
	a.Opening = fmt.Sprintf("This fits the covariance between years to %s of risks by size. For %s losses K is %s, and %s of a large risk's departure from the mean carries over to the next year. "+
		"Set the model beside the measured figures before you rely on it.",
		compute.Counted(len(series.bands), "band", "bands"), word, compute.Number.Prose(series.K), compute.Percent.Prose(series.Rho))
}

func (s *studiedSeries) warn(a *compute.Analysis, id int) {
	word := seriesWords[id].Text()
	var thin, high []string
	for i, b := range s.bands {
		if b.counted && b.Risks < 20 {
			thin = append(thin, fmt.Sprint(i+1))
		}
		if b.Slope > 1 || b.Intercept > 1 {
			high = append(high, fmt.Sprint(i+1))
		}
	}
	if thin != nil {
		a.Warn("In the %s series, some bands have under 20 risks, so their correlations are rough: %s.", word, compute.Some(thin))
	}
	if high != nil {
		a.Warn("In the %s series, some bands have a slope or intercept above 1, which the model cannot give: %s.", word, compute.Some(high))
	}
	given, data := structureOf(s.typed), intercepts(s.inUse())
	searched := len(data.sizes) >= fewestBands && id != mixedSeries
	var bound []string
	for _, p := range []struct {
		name        string
		given       float64
		isOnItsEdge bool
	}{
		{"Rho", given.Rho, s.Rho == 0 || s.Rho == 1}, {"Gamma", given.Gamma, s.Gamma == 0 || s.Gamma == 1},
		{"I", given.I, searched && (s.I == 0 || s.I > 0.999999*slices.Max(data.sizes))}, {"J", given.J, searched && (s.J == 0 || s.J > 0.999999*highestJ)}, {"K", given.K, s.K == 0},
	} {
		if math.IsNaN(p.given) && p.isOnItsEdge {
			bound = append(bound, p.name)
		}
	}
	if bound != nil {
		a.Warn("In the %s series, the fit stops at a bound for %s.", word, compute.Enumerate(bound, "and"))
	}
	if id != mixedSeries && !searched && math.IsNaN(given.I+given.J) {
		a.Note("With under %d intercepts in the %s series, I and J are 0 unless typed.", fewestBands, word)
	}
	if math.IsNaN(given.Rho + given.Gamma + given.I) {
		a.Warn("Rho, Gamma and I are weakly determined even by large panels. Treat the fitted values as a guide to a selection.")
	}
}

func (s *studiedSeries) charts(a *compute.Analysis, t parameterTables, id int) {
	word := seriesWords[id]
	var curves []compute.Series
	for i, b := range s.bands {
		if b.correlations == nil || len(curves) == 2*chartedSeries {
			continue
		}
		rows := t.correlations.Body().Where("series", word).Where("band", compute.Int(i+1))
		curves = append(curves, stroked(rows.Series("Size "+compute.Amount.Prose(b.Size), "separation", "correlation"), compute.Points), stroked(rows.Series("", "separation", "fitted"), compute.Solid))
	}
	if curves != nil {
		a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Correlation by years apart: " + word.Text(), After: t.correlations, X: separationAxis, Y: correlationAxis, Series: curves,
			Note: "Points are measured and lines are fitted. Correlations that are not positive are left out."})
	}
	rows := t.bands.Body().Where("series", word)
	for _, figure := range []compute.Axis{{Title: "Intercept", Type: compute.Factor}, {Title: "Variance", Type: compute.Number, Log: true}} {
		column := (&compute.Field{Label: figure.Title}).ID()
		if points := stroked(rows.Series("Measured", "size", column), compute.Points); len(rows.Rows) > 1 && slices.ContainsFunc(points.Y, compute.Value.IsNumber) {
			a.Chart(compute.Chart{Kind: compute.LineChart, Title: figure.Title + " by size: " + word.Text(), After: t.bands, X: sizeAxis, Y: figure,
				Series: []compute.Series{rows.Series("Model", "size", "model_"+column), points}})
		}
	}
}

func (s *parametersStudy) estimates(run *compute.Run, a *compute.Analysis) error {
	p := s.panel
	if p == nil || p.split {
		return nil
	}
	t := a.Table("estimates", "What each risk's experience predicts", []compute.Column{riskColumn,
		{ID: "size", Label: "Size", Type: compute.Amount, Note: "The mean exposure of the risk's years."},
		{ID: "observed", Label: "Observed relativity", Type: compute.Factor, Note: "Each year's ratio over that of all risks, weighted by exposure."},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Note: "The sum of the years' weights, solved from the credibility equations."},
		{ID: "latest_year", Label: "Weight on its last year", Type: compute.Percent},
		{ID: "relativity", Label: "Predicted relativity", Type: compute.Factor, Note: "This is 1 + the sum over the years of weight × (the year's relativity − 1)."},
	}...)
	t.RankBy = "size"
	return eachRisk(run, len(p.names), func(risk int) (riskEstimate, error) { return p.estimate(s.series[totalSeries].Structure, risk, s.lag) }, func(risk int, e riskEstimate) {
		t.Add(compute.Str(p.names[risk]), compute.Num(p.sizes[risk]), compute.Num(e.observed), compute.Num(e.credibility), compute.Num(e.latestYear), compute.Num(e.relativity).Marked(compute.Strong))
		if !e.consistent {
			a.Warn("The covariances are not positive definite for some risks, so their weights may not give the least error.")
		}
	})
}
