package phtransform

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
)

// charts are of the first risk.
func (s *study) charts(a *compute.Analysis, prices, factors *compute.Table) {
	r, of := s.risks[0], ""
	if len(s.risks) > 1 {
		of = ": " + r.name
	}
	under := func(l *loading, t *compute.Table) compute.Selection {
		return t.Body().Where("risk", compute.Str(r.name)).Where("loading", compute.Str(l.name))
	}
	var loads []compute.Series
	ilfs := []compute.Series{under(s.loadings[0], factors).Series("Without load", "limit", "ilf_no_load")}
	for _, l := range s.loadings {
		loads = append(loads, under(l, prices).Series(l.name, "layer", "percent_risk_load"))
		ilfs = append(ilfs, under(l, factors).Series(l.name, "limit", "ilf"))
	}
	if len(s.layers) > 1 {
		a.Chart(compute.Chart{
			Kind:   compute.BarChart,
			Title:  "Percent load by layer" + of,
			After:  prices,
			X:      compute.Axis{Title: "Layer"},
			Y:      compute.Axis{Title: "Risk load over expected loss", Type: compute.Percent},
			Series: loads,
		})
	}
	if len(s.limits) > 1 {
		a.Chart(compute.Chart{
			Kind:   compute.LineChart,
			Title:  "Factor by limit" + of,
			After:  factors,
			X:      compute.Axis{Title: "Limit", Type: compute.Amount, Log: true},
			Y:      compute.Axis{Title: "Factor", Type: compute.Factor},
			Series: ilfs,
		})
	}
	a.Chart(s.survivalChart(r, "Chance of a larger loss, before and after loading"+of))
}

func (s *study) survivalChart(r risk, title string) compute.Chart {
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: title,
		X:     compute.Axis{Title: "Loss", Type: compute.Amount, Log: true},
		Y:     compute.Axis{Title: "Chance of a larger loss", Type: compute.Percent, Log: true},
	}
	t := transform.New(r.Severity)
	low, high := t.Middle/10, r.Severity.Isf(1e-4*r.Severity.Survival(0))
	for _, l := range s.layers {
		if top := l.Attachment + l.Limit; l.Type == Excess && !math.IsInf(top, 1) && len(chart.Rules) < 4 {
			high = max(high, top)
			from := max(l.Attachment, min(low, top))
			chart.Rules = append(chart.Rules, compute.Rule{
				Label:    l.name,
				Vertical: true,
				Band:     true,
				At:       from,
				To:       top,
			})
		}
	}
	amounts := floats.LogSpan(make([]float64, 60), low, max(high, t.Middle))
	stroke := compute.Usual
	if dist.Discrete(r.Severity) {
		stroke = compute.Steps
	}
	plain := &loading{
		name:  "Without load",
		parts: []part{{parameter: compute.Num(1), weight: compute.Entry{Number: 1}}},
	}
	for _, l := range append([]*loading{plain}, s.loadings...) {
		if chances := l.survivals(t, r.ClaimProbability, amounts); chances != nil {
			chart.Series = append(chart.Series, exhibit.Drawn(exhibit.Curve(l.name, amounts, chances), stroke))
		}
	}
	return chart
}

// survivals gives the loaded chance of a loss above each amount; nil if some part has no such curve.
func (l *loading) survivals(t *transform.Transformer, claimProbability float64, amounts []float64) []float64 {
	chances := make([]float64, len(amounts))
	for _, p := range l.parts {
		if p.principle > Scale {
			return nil
		}
		g := p.principle.curve(t, claimProbability, p.parameter.Float())
		if g == nil {
			return nil
		}
		for i, x := range amounts {
			chances[i] += p.weight.Number * g.Survival(x)
		}
	}
	return chances
}
