package buhlmann

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/sample"
)

const credibilityFormula = "years / (years + k)"

func (s *study) calculate(run *compute.Run) error {
	a := run.Analysis()
	s.riskTypes(a)
	s.credibilities(a)
	s.estimates(a)
	s.errors(a)
	a.Summarize(
		exhibit.Item("mean", "Overall mean", compute.Number, compute.Num(s.Mean).Is("sum(types, share * mean)")).Lead(),
		exhibit.Item("epv", "Expected process variance", compute.Number,
			compute.Num(s.EPV).Is("sum(types, share * variance)")),
		exhibit.Item("vhm", "Variance of the types' means", compute.Number,
			compute.Num(s.VHM).Is("sum(types, share * (mean - summary.mean) ^ 2)")),
		exhibit.Item("total_variance", "Total variance", compute.Number, compute.Num(s.EPV+s.VHM).Is("epv + vhm")),
		exhibit.Item("k", "Credibility constant K", compute.Number, compute.Num(s.K()).Is("epv / vhm")).Lead(),
		exhibit.Item("one_year_credibility", "Credibility of one year", compute.Percent,
			compute.Num(s.Credibility(1)).Is("1 / (1 + k)")).Lead(),
	)
	first := s.years[0].Float()
	a.Opening = fmt.Sprintf("This finds what a risk's own experience is worth in a class of %d types. "+
		"With K at %s, experience of %s gets %s of the weight, and the class mean of %s the rest. "+
		"The types are taken as known, and no risk moves between them.",
		len(s.types), compute.Number.Prose(s.K()), display.YearsInWords(first),
		compute.Percent.Prose(s.Credibility(first)), compute.Number.Prose(s.Mean))
	return s.simulation(run, a)
}

func (s *study) riskTypes(a *compute.Analysis) {
	type row struct {
		name, entered                compute.Value
		share                        float64
		frequency, frequencyVariance compute.Value
		severity, secondMoment       compute.Value
		mean, variance               compute.Value
	}
	t := exhibit.Rows(a, "types", "Risk types", nil,
		exhibit.Text("type", "Type", func(r row) compute.Value { return r.name }).Key(),
		exhibit.Number("entered_share", "Share as entered", func(r row) compute.Value { return r.entered }).Unprinted(),
		exhibit.Percent("share", "Share", func(r row) float64 { return r.share }).
			Is("entered_share / sum(entered_share)").Worded("the share as entered, scaled to add to 100%"),
		exhibit.Number("frequency", "Frequency", func(r row) compute.Value { return r.frequency }),
		exhibit.Number("frequency_variance", "Variance of frequency",
			func(r row) compute.Value { return r.frequencyVariance }),
		exhibit.Amount("severity", "Severity", func(r row) compute.Value { return r.severity }).
			Noted("The mean claim after any limit; 1 where claims are only counted."),
		exhibit.Amount("severity_second_moment", "Second moment of severity",
			func(r row) compute.Value { return r.secondMoment }),
		exhibit.Number("mean", "Mean", func(r row) compute.Value { return r.mean }).Is("frequency * severity"),
		exhibit.Number("variance", "Process variance", func(r row) compute.Value { return r.variance }).
			Is("frequency * (severity_second_moment - severity ^ 2) + frequency_variance * severity ^ 2"),
	)
	for i, typed := range s.rows {
		r := row{name: typed.name.Value(), entered: field.Or(typed.share, 1), share: s.types[i].Share}
		if p := s.processes[i]; p.Frequency == nil {
			r.mean, r.variance = typed.mean.Value().Fixed(), typed.variance.Value().Fixed()
		} else {
			r.frequency = compute.Num(dist.Mean(p.Frequency))
			r.frequencyVariance = compute.Num(dist.Variance(p.Frequency))
			first, second := p.SeverityMoments()
			r.severity, r.secondMoment = compute.Num(first), compute.Num(second)
			r.mean, r.variance = compute.Num(s.types[i].Mean), compute.Num(s.types[i].Variance)
		}
		if poisson := typed.frequency; poisson.Number > 0 {
			r.frequency = r.frequency.From(poisson.Cell)
			r.frequencyVariance = r.frequencyVariance.From(poisson.Cell)
		}
		t.Add(r)
	}
}

func (s *study) credibilities(a *compute.Analysis) {
	credibility := func(years compute.Value) float64 { return s.Credibility(years.Float()) }
	leastError := func(years compute.Value) float64 { return s.SquaredError(years.Float(), credibility(years)) }
	derived := exhibit.Derived[compute.Value]
	t := exhibit.Rows(a, "credibilities", "Credibility by years of experience", s.years,
		exhibit.Year("years", "Years", exhibit.Itself[compute.Value]).Key(),
		exhibit.Percent("credibility", "Credibility", credibility).Is(credibilityFormula).Strong(),
		derived("intercept", "Intercept", compute.Number, "(1 - credibility) * mean"),
		derived("quadratic", "Quadratic term", compute.Number, "vhm + epv / years"),
		derived("linear", "Linear term", compute.Number, "-2 * vhm"),
		exhibit.Number("squared_error", "Least squared error", leastError).
			Is("quadratic * credibility ^ 2 + linear * credibility + total_variance"),
	)
	t.Note("The estimate is the intercept plus the credibility times the risk's yearly average. " +
		"Any other weight in place of the credibility gives a larger squared error.")
}

func (s *study) estimates(a *compute.Analysis) {
	derived := exhibit.Derived[observedRisk]
	exhibit.Rows(a, "estimates", "Estimates for the observed risks", s.observed,
		exhibit.Text("risk", "Risk", func(o observedRisk) compute.Entry { return o.name }).Key(),
		exhibit.Year("years", "Years", func(o observedRisk) compute.Entry { return o.years }),
		exhibit.Number("average", "Yearly average", func(o observedRisk) compute.Entry { return o.average }),
		derived("credibility", "Credibility", compute.Percent, credibilityFormula),
		derived("estimate", "Estimate", compute.Number, "mean + credibility * (average - mean)"),
		derived("modification", "Modification", compute.Factor, "estimate / mean").Strong(),
	)
}

func (s *study) errors(a *compute.Analysis) {
	type row = exhibit.Pair // the years, and the weight or multiple
	const errorAt = "credibilities.quadratic * %[1]s ^ 2 + credibilities.linear * %[1]s + total_variance"
	yearsColumn := exhibit.Year("years", "Years", exhibit.AtI(s.years)).Key()
	weight := func(r row) float64 { return float64(r.J) / 20 }
	byWeight := exhibit.Rows(a, "error_by_weight", "Squared error by the weight given to experience",
		exhibit.Pairs(len(s.years), 21),
		yearsColumn,
		exhibit.Percent("weight", "Weight", weight).Key(),
		exhibit.Number("squared_error", "Squared error", func(r row) float64 {
			return s.SquaredError(s.years[r.I].Float(), weight(r))
		}).Is(fmt.Sprintf(errorAt, "weight")),
	)
	byWeight.Show = compute.NotInPDF
	multiples := []float64{0.1, 0.25, 0.5, 1, 2, 4, 10}
	byK := exhibit.Rows(a, "error_by_k", "What a wrong K costs", exhibit.Pairs(len(s.years), len(multiples)),
		yearsColumn,
		exhibit.Number("multiple", "Multiple of K", exhibit.AtJ(multiples)).Key(),
		exhibit.Derived[row]("k", "K used", compute.Number, "multiple * summary.k"),
		exhibit.Derived[row]("credibility", "Credibility", compute.Percent, credibilityFormula),
		exhibit.Derived[row]("squared_error", "Squared error", compute.Number, fmt.Sprintf(errorAt, "credibility")),
	)
	chart := func(title string, t *compute.Table, x string, axis compute.Axis) {
		var curves []compute.Series
		for _, years := range s.years[:min(len(s.years), display.MostSeries)] {
			rows := t.Body().Where("years", years)
			curves = append(curves, rows.Series(display.YearsInWords(years.Float()), x, "squared_error"))
		}
		a.Chart(compute.Chart{
			Kind:   compute.LineChart,
			Title:  title,
			After:  byK.Table,
			X:      axis,
			Y:      compute.Axis{Title: "Expected squared error", Type: compute.Number},
			Series: curves,
		})
	}
	chart("Squared error by weight", byWeight.Table, "weight",
		compute.Axis{Title: "Weight on experience", Type: compute.Percent})
	chart("Squared error by the K used", byK.Table, "multiple",
		compute.Axis{Title: "Multiple of the true K", Type: compute.Number, Log: true})
}

func (s *study) simulation(run *compute.Run, a *compute.Analysis) error {
	type row struct {
		portfolio
		mean, sd, low, high compute.Value // of the slopes; null if no book has one
	}
	t := exhibit.Rows(a, "simulation", "How well a book measures its own credibility", nil,
		exhibit.Count("risks", "Risks", func(r row) int { return r.risks }).Key(),
		exhibit.Year("years", "Years", func(r row) int { return r.years }).Key(),
		exhibit.Percent("credibility", "Credibility", func(r row) float64 { return s.Credibility(float64(r.years)) }).
			Is(credibilityFormula),
		exhibit.Percent("mean_slope", "Mean slope", func(r row) compute.Value { return r.mean }).
			Noted("Simulated. In each book, a later year's outcome is regressed on the earlier average."),
		exhibit.Percent("slope_sd", "Standard deviation", func(r row) compute.Value { return r.sd }),
		exhibit.Percent("p5", "5th percentile", func(r row) compute.Value { return r.low }),
		exhibit.Percent("p95", "95th percentile", func(r row) compute.Value { return r.high }),
	)
	if s.portfolios == nil {
		return nil
	}
	var names []compute.Value
	for i, p := range s.portfolios {
		progress := func(done, total int) { run.Progress(i*total+done, len(s.portfolios)*total) }
		slopes, err := p.slopes(run.Context(), s.books, progress)
		if err != nil {
			return err
		}
		name := compute.Counted(p.risks, "risk", "risks") + ", " + display.YearsInWords(float64(p.years))
		names = append(names, compute.Str(name))
		if skipped := s.books - len(slopes); skipped > 0 {
			a.Warn("With %s, the earlier averages are all equal in %s, left out here.",
				name, compute.Counted(skipped, "simulated book", "simulated books"))
		}
		r := row{portfolio: p}
		if spread, err := sample.New(slopes); err == nil {
			r.mean, r.sd = compute.Num(spread.Mean()), compute.Num(spread.SD())
			r.low, r.high = compute.Num(spread.Quantile(0.05)), compute.Num(spread.Quantile(0.95))
		}
		t.Add(r)
	}
	bar := func(name, id string) compute.Series {
		return compute.Series{Name: name, X: names, Y: t.Body().Values(id)}
	}
	a.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Slopes by size of book",
		After: t.Table,
		X:     compute.Axis{Title: "Book"},
		Y:     compute.Axis{Title: "Slope", Type: compute.Percent},
		Series: []compute.Series{
			bar("5th percentile", "p5"), bar("Mean", "mean_slope"), bar("95th percentile", "p95"),
			exhibit.Drawn(bar("Credibility", "credibility"), compute.Points),
		},
	})
	return s.chartBook(run.Context(), a, t.Table, s.portfolios[0])
}

func (s *study) chartBook(ctx context.Context, a *compute.Analysis, after *compute.Table, p portfolio) error {
	series := []compute.Series{{Name: "Risks"}}
	if len(s.rows) <= display.MostSeries {
		series = nil
		for _, r := range s.rows {
			series = append(series, compute.Series{Name: r.name.Text()})
		}
	}
	stride := (p.risks + display.MostPoints - 1) / display.MostPoints
	seen, lo, hi := 0, s.Mean, s.Mean
	slope, intercept, err := p.regress(ctx, p.streams.Stream(0), func(kind int, earlier, later float64) {
		seen++
		if seen%stride == 0 {
			points := &series[min(kind, len(series)-1)]
			points.X = append(points.X, compute.Num(earlier))
			points.Y = append(points.Y, compute.Num(later))
			lo, hi = min(lo, earlier), max(hi, earlier)
		}
	})
	if err != nil || math.IsNaN(slope) {
		return err
	}
	z := s.Credibility(float64(p.years))
	series = slices.DeleteFunc(series, func(s compute.Series) bool { return s.X == nil })
	series = append(series,
		display.StraightLine("Fitted line", lo, hi, intercept, slope, compute.Solid),
		display.StraightLine("Credibility line", lo, hi, (1-z)*s.Mean, z, compute.Dashed),
		exhibit.Curve("Overall mean", []float64{s.Mean}, []float64{s.Mean}),
	)
	a.Chart(compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "One simulated book of " + compute.Counted(p.risks, "risk", "risks"),
		After: after,
		Note:  display.ShownOf(seen/stride, p.risks, "risks"),
		X: compute.Axis{
			Title: "Average of " + display.YearsInWords(float64(p.years)) + " before",
			Type:  compute.Number,
		},
		Y:      compute.Axis{Title: "Later year", Type: compute.Number},
		Series: series,
	})
	return nil
}
