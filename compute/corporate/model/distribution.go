package model

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/sample"
)

var (
	percentiles = []int{1, 5, 25, 50, 75, 95, 99}

	surplusWord   = compute.Word("surplus", "Surplus")
	shortRateWord = compute.Word("short_rate", "Short rate")
)

// spread is a measure's outcomes in one year. They are nil if none is finite.
type spread struct {
	outcomes *sample.Sample
	strategy string
	measure  compute.Value
	year     int
	typ      compute.Type
}

// spreads describes each projected year.
func (s *study) spreads(name compute.Value, byYear [][]float64, typ compute.Type) (years []spread) {
	for t := 1; t < len(byYear); t++ {
		years = append(years, spread{outcomes: measure(byYear[t]), measure: name, year: s.valuation + t, typ: typ})
	}
	return years
}

func statistic(id, label string, of func(*sample.Sample) float64) exhibit.Column[spread] {
	return exhibit.Amount(id, label, func(s spread) compute.Value { return compute.Num(of(s.outcomes)).As(s.typ) }).
		Where(func(s spread) bool { return s.outcomes != nil })
}

func (s *study) distribution(a *compute.Analysis, p *Projection) {
	columns := []exhibit.Column[spread]{
		exhibit.Text("strategy", "Strategy", func(s spread) string { return s.strategy }).Group(),
		exhibit.Text("measure", "Measure", func(s spread) compute.Value { return s.measure }).Key(),
		exhibit.Year("year", "Year", func(s spread) int { return s.year }).Key(),
		statistic("mean", "Mean", (*sample.Sample).Mean),
		statistic("sd", "Standard deviation", (*sample.Sample).SD),
	}
	for _, level := range percentiles {
		quantile := func(outcomes *sample.Sample) float64 { return outcomes.Quantile(float64(level) / 100) }
		columns = append(columns, statistic(fmt.Sprint("p", level), fmt.Sprint(level, "%"), quantile))
	}
	t := exhibit.Rows(a, "distribution", "The range of outcomes", nil, columns...)
	t.Note("The columns headed by a percentage are percentiles. " +
		"The combined ratio and the short rate are the same under every strategy.")

	money := compute.Amount.Fit(p.Strategies[0].Surplus[s.Years]...)
	combined := s.spreads(compute.Word("combined_ratio", "Combined ratio"), p.CombinedRatio, compute.Percent.Digits(1))
	rates := s.spreads(shortRateWord, p.ShortRate, compute.Percent.Digits(2))
	for i, o := range p.Strategies {
		surplus := s.spreads(surplusWord, o.Surplus, money)
		income := s.spreads(compute.Word("net_income", "Net income"), o.NetIncome, money)
		for _, years := range [][]spread{surplus, income, combined, rates} {
			for _, year := range years {
				year.strategy = s.Strategies[i].Name
				t.Add(year)
			}
		}
	}
	// The measures that all strategies share are printed with the first alone.
	t.PrintRow = func(row int) bool { return row < 4*s.Years || row/s.Years%4 < 2 }
	if s.Deterministic {
		t.Show = compute.NotInPDF
		return
	}
	for _, strategy := range s.Strategies {
		fan(t.Table, "Surplus by year: "+strategy.Name, strategy.Name, surplusWord, compute.Amount)
	}
	fan(t.Table, "The short rate by year", s.Strategies[0].Name, shortRateWord, compute.Percent)
}

func fan(t *compute.Table, title, strategy string, measure compute.Value, typ compute.Type) {
	chart := compute.Chart{
		Kind:  compute.FanChart,
		Title: title,
		After: t,
		X:     compute.Axis{Title: "Year end", Type: compute.Year},
		Y:     compute.Axis{Title: measure.Label(), Type: typ},
	}
	rows := t.Body().Where("strategy", compute.Str(strategy)).Where("measure", measure)
	for _, level := range percentiles {
		chart.Series = append(chart.Series, rows.Series(fmt.Sprint(level, "%"), "year", fmt.Sprint("p", level)))
	}
	t.Analysis().Chart(chart)
}
