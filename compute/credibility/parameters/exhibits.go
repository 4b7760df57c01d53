package parameters

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) calculate(run *compute.Run) error {
	if s.panel != nil {
		for _, id := range s.panel.series() {
			for _, risks := range s.panel.bands {
				s.at(id).bands = append(s.at(id).bands, s.panel.measure(id, risks))
			}
		}
	}
	if err := s.fit(); err != nil {
		return err
	}
	all := slices.DeleteFunc(slices.Clone(s.series[:]), func(one *series) bool { return one == nil })
	var rows []bandRow
	for _, one := range all {
		for i, b := range one.bands {
			rows = append(rows, bandRow{studiedBand: b, series: one, number: i + 1})
		}
	}
	a := run.Analysis()
	fittedParameters(a, all)
	bands := s.bands(a, rows)
	correlations := correlationsByYearsApart(a, rows)
	reportCorrelations(a, rows)
	for _, one := range all {
		one.warn(a)
		one.chartDecay(a, correlations)
		one.chartBySize(a, bands, "intercept", compute.Axis{Title: "Intercept", Type: compute.Factor})
		one.chartBySize(a, bands, "variance", compute.Axis{Title: "Variance", Type: compute.Number, Log: true})
	}
	s.summarize(a)
	return s.estimates(run, a)
}

func (s *series) name() compute.Value { return splitloss.SeriesWords[s.id] }

// values gives the parameters, with the typed ones marked.
func (s *series) values() []compute.Value {
	values := compute.Nums(s.Scale, s.Rho, s.Gamma, s.I, s.J, s.K, s.Omega)
	for i, v := range s.typed {
		if _, typed := v.Source(); typed {
			values[i] = v.Marked(compute.Selected)
		}
	}
	return values
}

// impliedK is the K at which the model would give the band's intercept. The mixed series has none.
func (s *series) impliedK(b Band) float64 {
	if s.id == mixedSeries {
		return math.NaN()
	}
	return (1/b.Intercept-1)*b.Size*covariance.Signal(s.Structure, b.Size) - s.J*b.Size
}

func fittedParameters(a *compute.Analysis, all []*series) {
	meanK := func(s *series) float64 { return stat.Mean(measuredOf(s.inUse(), s.impliedK).values, nil) }
	columns := append(covariance.Columns((*series).name, (*series).values),
		exhibit.Number("average_implied_k", "Average implied K", meanK).
			Is(`average(bands[use = "yes"].implied_k)`).Worded("the mean over the bands in use"),
		exhibit.Number("half_life_rho", "Half-life of Rho", func(s *series) float64 {
			return covariance.HalfLife(s.Rho)
		}).Is("ln(0.5) / ln(rho)"),
		exhibit.Number("half_life_gamma", "Half-life of Gamma", func(s *series) float64 {
			return covariance.HalfLife(s.Gamma)
		}).Is("ln(0.5) / ln(gamma)"),
	)
	t := exhibit.Rows(a, "parameters", "Covariance parameters", all, columns...)
	t.Note("Parameters that were not typed are fitted to the bands. " + covariance.StructureNote)
}

// bandRow is a row of the table of bands. The tables of correlations add one of the band's measurements.
type bandRow struct {
	*studiedBand
	series *series
	number int

	mean   separationMean
	report reportCorrelation
}

var (
	seriesColumn = exhibit.Text("series", "Series", func(r bandRow) compute.Value { return r.series.name() }).Group()
	bandColumn   = exhibit.Count("band", "Band", func(r bandRow) int { return r.number }).Key()
)

func (s *study) bands(a *compute.Analysis, rows []bandRow) *compute.Table {
	type row = bandRow
	h := func(r row) float64 { return covariance.Signal(r.series.Structure, r.Size) }
	v := func(r row) float64 { return covariance.RelativeVariance(r.series.Structure, r.Size) }
	modelIntercept := func(r row) compute.Value {
		if r.series.id != mixedSeries {
			return compute.Num(h(r) / v(r))
		}
		joint := jointSD(s.series[primarySeries].Structure, s.series[excessSeries].Structure, r.Size)
		return compute.Num(r.series.Scale * h(r) / joint).Fixed()
	}
	t := exhibit.Rows(a, "bands", "Measured and modeled figures by size", rows,
		seriesColumn,
		bandColumn,
		exhibit.Amount("size", "Size", func(r row) compute.Value { return compute.Num(r.Size).From(r.cells.size) }),
		exhibit.Amount("risks", "Risks", func(r row) compute.Value { return compute.Num(r.Risks).From(r.cells.risks) }),
		exhibit.Text("use", "In use", func(r row) bool { return r.use }),
		exhibit.Factor("signal", "h", h).Is("1 + parameters.i / max(size, parameters.omega)"),
		exhibit.Factor("relative_variance", "V", v).Is("signal + parameters.j + parameters.k / size"),
		exhibit.Factor("intercept", "Intercept", func(r row) compute.Value {
			return compute.Num(r.Intercept).From(r.cells.intercept)
		}).Noted("Of correlation = intercept × slope^(years apart), as entered or fitted on logs."),
		exhibit.Factor("model_intercept", "Model intercept", modelIntercept).Is("signal / relative_variance"),
		exhibit.Factor("slope", "Slope", func(r row) compute.Value { return compute.Num(r.Slope).From(r.cells.slope) }),
		exhibit.Factor("model_slope", "Model slope", func(r row) float64 { return r.series.Slope(r.Size) }).
			Is("parameters.rho / signal + parameters.gamma * (1 - 1 / signal)"),
		exhibit.Number("variance", "Variance", func(r row) compute.Value {
			return compute.Num(r.Variance).From(r.cells.variance)
		}),
		exhibit.Number("model_variance", "Model variance", func(r row) float64 { return r.series.Scale * v(r) }).
			Is("parameters.scale * relative_variance"),
		exhibit.Amount("implied_k", "Implied K", func(r row) float64 { return r.series.impliedK(r.Band) }).
			Is("(1 / intercept - 1) * size * signal - parameters.j * size"),
		exhibit.Number("implied_scale", "Implied scale", func(r row) float64 { return r.Variance / v(r) }).
			Is("variance / relative_variance"),
	)
	if s.series[mixedSeries].measured() {
		t.Note(
			"For the mixed series, the model intercept is Scale × h over the primary and excess standard deviations.")
	}
	return t.Table
}

// measured reports whether there is such a series, with bands.
func (s *series) measured() bool { return s != nil && s.bands != nil }

func correlationsByYearsApart(a *compute.Analysis, rows []bandRow) *compute.Table {
	t := exhibit.Rows(a, "correlations", "Correlation by years apart", nil,
		seriesColumn,
		bandColumn,
		exhibit.Year("separation", "Years apart", func(r bandRow) float64 { return r.mean.Separation }).Key(),
		exhibit.Count("pairs", "Pairs of years", func(r bandRow) int { return r.mean.pairs }),
		exhibit.Factor("correlation", "Mean correlation", func(r bandRow) float64 { return r.mean.Value }),
		exhibit.Factor("fitted", "Fitted", func(r bandRow) float64 {
			return r.Intercept * math.Pow(r.Slope, r.mean.Separation)
		}).Is("bands.intercept * bands.slope ^ separation"),
	)
	t.Layout = compute.Grid
	for _, r := range rows {
		for _, r.mean = range meansBySeparation(r.correlations) {
			t.Add(r)
		}
	}
	return t.Table
}

func reportCorrelations(a *compute.Analysis, rows []bandRow) {
	t := exhibit.Rows(a, "report_correlations", "Correlation between two reports of a year", nil,
		seriesColumn,
		bandColumn,
		exhibit.Year("from", "From report", func(r bandRow) int { return r.report.From }).Key(),
		exhibit.Year("to", "To report", func(r bandRow) int { return r.report.To }).Key(),
		exhibit.Amount("size", "Size", func(r bandRow) float64 { return r.Size }),
		exhibit.Factor("correlation", "Correlation", func(r bandRow) float64 { return r.report.value }).
			Noted("The mean over the years."),
	)
	for _, r := range rows {
		for _, r.report = range r.reports {
			t.Add(r)
		}
	}
}

func (s *study) summarize(a *compute.Analysis) {
	main := s.series[totalSeries]
	if !main.measured() {
		main = s.series[slices.IndexFunc(s.series[:], (*series).measured)]
	}
	word := main.name().Text()
	of := `parameters[series = "` + word + `"].`
	a.Summarize(
		exhibit.Item("k", "K of "+word+" losses", compute.Number, compute.Num(main.K).Is(of+"k")).Lead(),
		exhibit.Item("rho", "Rho of "+word+" losses", compute.Factor, compute.Num(main.Rho).Is(of+"rho")).Lead(),
		exhibit.Item("bands", "Size bands", compute.Count, len(main.bands)),
	)
	a.Opening = fmt.Sprintf("This fits the covariance between years to %s of risks by size. For %s losses K is %s, "+
		"and %s of a large risk's departure from the mean carries over to the next year. "+
		"Set the model beside the measured figures before you rely on it.",
		compute.Counted(len(main.bands), "band", "bands"), word,
		compute.Number.Prose(main.K), compute.Percent.Prose(main.Rho))
}

func (s *series) warn(a *compute.Analysis) {
	word := s.name().Text()
	var thin, high []string
	for i, b := range s.bands {
		if b.counted && b.Risks < 20 {
			thin = append(thin, fmt.Sprint(i+1))
		}
		if b.Slope > 1 || b.Intercept > 1 {
			high = append(high, fmt.Sprint(i+1))
		}
	}
	some := "In the " + word + " series, some bands have "
	exhibit.WarnOf(a, thin, some+"under 20 risks, so their correlations are rough: %s.")
	exhibit.WarnOf(a, high, some+"a slope or intercept above 1, which the model cannot give: %s.")

	given, sizes := covariance.StructureOf(s.typed), intercepts(s.inUse()).sizes
	searched := len(sizes) >= fewestBands && s.id != mixedSeries
	var bound []string
	check := func(name string, typed float64, atBound bool) {
		if math.IsNaN(typed) && atBound {
			bound = append(bound, name)
		}
	}
	check("Rho", given.Rho, s.Rho == 0 || s.Rho == 1)
	check("Gamma", given.Gamma, s.Gamma == 0 || s.Gamma == 1)
	check("I", given.I, searched && (s.I == 0 || s.I > 0.999999*slices.Max(sizes)))
	check("J", given.J, searched && (s.J == 0 || s.J > 0.999999*highestJ))
	check("K", given.K, s.K == 0)
	if bound != nil {
		a.Warn("In the %s series, the fit stops at a bound for %s.", word, compute.Enumerate(bound, "and"))
	}
	if s.id != mixedSeries && !searched && math.IsNaN(given.I+given.J) {
		a.Note("With under %d intercepts in the %s series, I and J are 0 unless typed.", fewestBands, word)
	}
	if math.IsNaN(given.Rho + given.Gamma + given.I) {
		a.Warn("Rho, Gamma and I are weakly determined even by large panels. " +
			"Treat the fitted values as a guide to a selection.")
	}
}

func (s *series) chartDecay(a *compute.Analysis, correlations *compute.Table) {
	var curves []compute.Series
	for i, b := range s.bands {
		if b.correlations == nil || len(curves) == 2*display.MostSeries {
			continue
		}
		rows := correlations.Body().Where("series", s.name()).Where("band", compute.Int(i+1))
		curves = append(curves,
			exhibit.Drawn(rows.Series("Size "+compute.Amount.Prose(b.Size), "separation", "correlation"),
				compute.Points),
			exhibit.Drawn(rows.Series("", "separation", "fitted"), compute.Solid),
		)
	}
	if curves != nil {
		a.Chart(compute.Chart{
			Kind:   compute.LineChart,
			Title:  "Correlation by years apart: " + s.name().Text(),
			After:  correlations,
			Note:   "Points are measured and lines are fitted. Correlations that are not positive are left out.",
			X:      display.SeparationAxis,
			Y:      display.CorrelationAxis,
			Series: curves,
		})
	}
}

func (s *series) chartBySize(a *compute.Analysis, bands *compute.Table, column string, y compute.Axis) {
	rows := bands.Body().Where("series", s.name())
	points := exhibit.Drawn(rows.Series("Measured", "size", column), compute.Points)
	if len(rows.Rows) > 1 && slices.ContainsFunc(points.Y, compute.Value.IsNumber) {
		a.Chart(compute.Chart{
			Kind:   compute.LineChart,
			Title:  y.Title + " by size: " + s.name().Text(),
			After:  bands,
			X:      display.SizeAxis,
			Y:      y,
			Series: []compute.Series{rows.Series("Model", "size", "model_"+column), points},
		})
	}
}

func (s *study) estimates(run *compute.Run, a *compute.Analysis) error {
	p := s.panel
	if p == nil || p.split {
		return nil
	}
	type row = riskEstimate
	t := exhibit.Rows(a, "estimates", "What each risk's experience predicts", nil,
		exhibit.Text("risk", "Risk", func(e row) string { return p.names[e.risk] }).Key(),
		exhibit.Amount("size", "Size", func(e row) float64 { return p.sizes[e.risk] }).
			Noted("The mean exposure of the risk's years."),
		exhibit.Factor("observed", "Observed relativity", func(e row) float64 { return e.observed }).
			Noted("Each year's ratio over that of all risks, weighted by exposure."),
		exhibit.Percent("credibility", "Credibility", func(e row) float64 { return e.credibility }).
			Noted("The sum of the years' weights, solved from the credibility equations."),
		exhibit.Percent("latest_year", "Weight on its last year", func(e row) float64 { return e.latestYear }),
		exhibit.Factor("relativity", "Predicted relativity", func(e row) float64 { return e.relativity }).
			Noted("This is 1 + the sum over the years of weight × (the year's relativity − 1).").Strong(),
	)
	t.RankBy = "size"
	solve := func(risk int) (row, error) { return p.estimate(s.series[totalSeries].Structure, risk, s.lag) }
	return riskpanel.EachRisk(run, len(p.names), solve, func(_ int, e row) {
		t.Add(e)
		if !e.consistent {
			a.Warn("The covariances are not positive definite for some risks, " +
				"so their weights may not give the least error.")
		}
	})
}
