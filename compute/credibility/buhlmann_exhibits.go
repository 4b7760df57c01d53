package credibility

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/sample"
)

var (
	yearsColumn = compute.Column{ID: "years", Label: "Years", Type: compute.Year, Key: true}
	errorAxis   = compute.Axis{Title: "Expected squared error", Type: compute.Number}
)

func (s *buhlmannStudy) calculate(run *compute.Run) error {
	a := run.Analysis()
	s.riskTypes(a)
	s.credibilities(a)
	s.estimates(a)
	s.errors(a)
	first := s.years[0].Float()
	a.Summarize([]compute.Item{
		{ID: "mean", Label: "Overall mean", Type: compute.Number, Value: compute.Num(s.Mean), Formula: "sum(types, share * mean)", Headline: true},
		{ID: "epv", Label: "Expected process variance", Type: compute.Number, Value: compute.Num(s.EPV), Formula: "sum(types, share * variance)"},
		{ID: "vhm", Label: "Variance of the types' means", Type: compute.Number, Value: compute.Num(s.VHM), Formula: "sum(types, share * (mean - summary.mean) ^ 2)"},
		{ID: "total_variance", Label: "Total variance", Type: compute.Number, Value: compute.Num(s.EPV + s.VHM), Formula: "epv + vhm"},
		{ID: "k", Label: "Credibility constant K", Type: compute.Number, Value: compute.Num(s.K()), Formula: "epv / vhm", Headline: true},
		{ID: "one_year_credibility", Label: "Credibility of one year", Type: compute.Percent, Value: compute.Num(s.Credibility(1)), Formula: "1 / (1 + k)", Headline: true},
	}...)
	a.Opening = fmt.Sprintf("This finds what a risk's own experience is worth in a class of %d types. With K at %s, experience of %s gets %s of the weight, and the class mean of %s the rest. "+
		"The types are taken as known, and no risk moves between them.",
		len(s.types), compute.Number.Prose(s.K()), yearsInWords(first), compute.Percent.Prose(s.Credibility(first)), compute.Number.Prose(s.Mean))
	return s.simulation(run, a)
}

func (s *buhlmannStudy) riskTypes(a *compute.Analysis) {
	t := a.Table("types", "Risk types", []compute.Column{
		{ID: "type", Label: "Type", Key: true},
		{ID: "entered_share", Label: "Share as entered", Type: compute.Number, Hidden: true},
		{ID: "share", Label: "Share", Type: compute.Percent, Formula: "entered_share / sum(entered_share)", InWords: "the share as entered, scaled to add to 100%"},
		{ID: "frequency", Label: "Frequency", Type: compute.Number},
		{ID: "frequency_variance", Label: "Variance of frequency", Type: compute.Number},
		{ID: "severity", Label: "Severity", Type: compute.Amount, Note: "The mean claim after any limit; 1 where claims are only counted."},
		{ID: "severity_second_moment", Label: "Second moment of severity", Type: compute.Amount},
		{ID: "mean", Label: "Mean", Type: compute.Number, Formula: "frequency * severity"},
		{ID: "variance", Label: "Process variance", Type: compute.Number, Formula: "frequency * (severity_second_moment - severity ^ 2) + frequency_variance * severity ^ 2"},
	}...)
	for i, r := range s.rows {
		moments := []compute.Value{{}, {}, {}, {}, r.mean.Value().Fixed(), r.variance.Value().Fixed()}
		if p := s.processes[i]; p.Frequency != nil {
			s1, s2 := p.SeverityMoments()
			moments = compute.Nums(dist.Mean(p.Frequency), dist.Variance(p.Frequency), s1, s2, s.types[i].Mean, s.types[i].Variance)
			if r.frequency.Number > 0 {
				moments[0], moments[1] = moments[0].From(r.frequency.Cell), moments[1].From(r.frequency.Cell)
			}
		}
		t.Add(append([]compute.Value{r.name.Value(), compute.Num(numberOr(r.share, 1)).From(r.share.Cell), compute.Num(s.types[i].Share)}, moments...)...)
	}
}

func (s *buhlmannStudy) credibilities(a *compute.Analysis) {
	t := a.Table("credibilities", "Credibility by years of experience", []compute.Column{
		yearsColumn,
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: "years / (years + k)"},
		{ID: "intercept", Label: "Intercept", Type: compute.Number, Formula: "(1 - credibility) * mean"},
		{ID: "quadratic", Label: "Quadratic term", Type: compute.Number, Formula: "vhm + epv / years"},
		{ID: "linear", Label: "Linear term", Type: compute.Number, Formula: "-2 * vhm"},
		{ID: "squared_error", Label: "Least squared error", Type: compute.Number, Formula: "quadratic * credibility ^ 2 + linear * credibility + total_variance"},
	}...)
	t.Note("The estimate is the intercept plus the credibility times the risk's yearly average. Any other weight in place of the credibility gives a larger squared error.")
	derived := compute.Derived()
	for _, years := range s.years {
		z := s.Credibility(years.Float())
		t.Add(years, compute.Num(z).Marked(compute.Strong), derived, derived, derived, compute.Num(s.SquaredError(years.Float(), z)))
	}
}

func (s *buhlmannStudy) estimates(a *compute.Analysis) {
	t := a.Table("estimates", "Estimates for the observed risks", []compute.Column{
		{ID: "risk", Label: "Risk", Key: true},
		{ID: "years", Label: "Years", Type: compute.Year},
		{ID: "average", Label: "Yearly average", Type: compute.Number},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: "years / (years + k)"},
		{ID: "estimate", Label: "Estimate", Type: compute.Number, Formula: "mean + credibility * (average - mean)"},
		{ID: "modification", Label: "Modification", Type: compute.Factor, Formula: "estimate / mean"},
	}...)
	for _, o := range s.observed {
		t.Add(o[0], o[1], o[2], compute.Derived(), compute.Derived(), compute.Derived().Marked(compute.Strong))
	}
}

func (s *buhlmannStudy) errors(a *compute.Analysis) {
	squaredError := func(weight string) compute.Column {
		return compute.Column{ID: "squared_error", Label: "Squared error", Type: compute.Number,
			Formula: fmt.Sprintf("credibilities.quadratic * %[1]s ^ 2 + credibilities.linear * %[1]s + total_variance", weight)}
	}
	byWeight := a.Table("error_by_weight", "Squared error by the weight given to experience", yearsColumn,
		compute.Column{ID: "weight", Label: "Weight", Type: compute.Percent, Key: true}, squaredError("weight"))
	byWeight.Show = compute.NotInPDF
	byK := a.Table("error_by_k", "What a wrong K costs", []compute.Column{
		yearsColumn,
		{ID: "multiple", Label: "Multiple of K", Type: compute.Number, Key: true},
		{ID: "k", Label: "K used", Type: compute.Number, Formula: "multiple * summary.k"},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: "years / (years + k)"},
		squaredError("credibility"),
	}...)
	var weightCurves, kCurves []compute.Series
	for i, years := range s.years {
		for j := range 21 {
			byWeight.Add(years, compute.Num(float64(j)/20), compute.Num(s.SquaredError(years.Float(), float64(j)/20)))
		}
		for _, multiple := range []float64{0.1, 0.25, 0.5, 1, 2, 4, 10} {
			byK.Add(years, compute.Num(multiple), compute.Derived(), compute.Derived(), compute.Derived())
		}
		if name := yearsInWords(years.Float()); i < chartedSeries {
			weightCurves = append(weightCurves, byWeight.Body().Where("years", years).Series(name, "weight", "squared_error"))
			kCurves = append(kCurves, byK.Body().Where("years", years).Series(name, "multiple", "squared_error"))
		}
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Squared error by weight", After: byK, Series: weightCurves,
		X: compute.Axis{Title: "Weight on experience", Type: compute.Percent}, Y: errorAxis})
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Squared error by the K used", After: byK, Series: kCurves,
		X: compute.Axis{Title: "Multiple of the true K", Type: compute.Number, Log: true}, Y: errorAxis})
}

func (s *buhlmannStudy) simulation(run *compute.Run, a *compute.Analysis) error {
	t := a.Table("simulation", "How well a book measures its own credibility", []compute.Column{
		{ID: "risks", Label: "Risks", Type: compute.Count, Key: true},
		yearsColumn,
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: "years / (years + k)"},
		{ID: "mean_slope", Label: "Mean slope", Type: compute.Percent, Note: "Simulated. In each book, a later year's outcome is regressed on the earlier average."},
		{ID: "slope_sd", Label: "Standard deviation", Type: compute.Percent},
		{ID: "p5", Label: "5th percentile", Type: compute.Percent},
		{ID: "p95", Label: "95th percentile", Type: compute.Percent},
	}...)
	if s.portfolios == nil {
		return nil
	}
	var names []compute.Value
	for i, p := range s.portfolios {
		slopes, err := p.slopes(run.Context(), s.books, func(done, total int) { run.Progress(i*total+done, len(s.portfolios)*total) })
		if err != nil {
			return err
		}
		name := compute.Counted(p.risks, "risk", "risks") + ", " + yearsInWords(float64(p.years))
		if skipped := s.books - len(slopes); skipped > 0 {
			a.Warn("With %s, the earlier averages are all equal in %s, left out here.", name, compute.Counted(skipped, "simulated book", "simulated books"))
		}
		row := []compute.Value{compute.Int(p.risks), compute.Int(p.years), compute.Num(s.Credibility(float64(p.years)))}
		if spread, err := sample.New(slopes); err == nil {
			row = append(row, compute.Nums(spread.Mean(), spread.SD(), spread.Quantile(0.05), spread.Quantile(0.95))...)
		}
		t.Add(row...)
		names = append(names, compute.Str(name))
	}
	bar := func(name, id string) compute.Series {
		return compute.Series{Name: name, X: names, Y: t.Body().Values(id)}
	}
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Slopes by size of book", After: t, X: compute.Axis{Title: "Book"}, Y: compute.Axis{Title: "Slope", Type: compute.Percent},
		Series: []compute.Series{bar("5th percentile", "p5"), bar("Mean", "mean_slope"), bar("95th percentile", "p95"), stroked(bar("Credibility", "credibility"), compute.Points)}})
	return s.chartBook(run.Context(), a, t, s.portfolios[0])
}

func (s *buhlmannStudy) chartBook(ctx context.Context, a *compute.Analysis, after *compute.Table, p portfolio) error {
	series := []compute.Series{{Name: "Risks"}}
	if len(s.rows) <= chartedSeries {
		series = nil
		for _, r := range s.rows {
			series = append(series, compute.Series{Name: r.name.Text()})
		}
	}
	seen, shown, every, lo, hi := 0, 0, (p.risks+chartedPoints-1)/chartedPoints, s.Mean, s.Mean
	slope, intercept, err := p.regress(ctx, p.streams.Stream(0), func(kind int, earlier, later float64) {
		if seen++; seen%every == 0 {
			points := &series[min(kind, len(series)-1)]
			points.X, points.Y = append(points.X, compute.Num(earlier)), append(points.Y, compute.Num(later))
			shown, lo, hi = shown+1, min(lo, earlier), max(hi, earlier)
		}
	})
	if err != nil || math.IsNaN(slope) {
		return err
	}
	z := s.Credibility(float64(p.years))
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "One simulated book of " + compute.Counted(p.risks, "risk", "risks"), After: after, Note: shownOf(shown, p.risks, "risks"),
		X: compute.Axis{Title: "Average of " + yearsInWords(float64(p.years)) + " before", Type: compute.Number}, Y: compute.Axis{Title: "Later year", Type: compute.Number},
		Series: append(slices.DeleteFunc(series, func(s compute.Series) bool { return s.X == nil }),
			straightLine("Fitted line", lo, hi, intercept, slope, compute.Solid), straightLine("Credibility line", lo, hi, (1-z)*s.Mean, z, compute.Dashed),
			compute.Series{Name: "Overall mean", X: compute.Nums(s.Mean), Y: compute.Nums(s.Mean)})})
	return nil
}
