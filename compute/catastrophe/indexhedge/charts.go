package indexhedge

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) costChart(a *compute.Analysis, after *compute.Table, accounts []int) {
	var from, to float64
	var best, leastCosts []float64
	for _, i := range accounts {
		h := s.accounts[i].hedges[0]
		to = max(to, h.SD()/h.PayoffSD)
		if h.bounded() {
			from = min(from, 1.5*h.Best())
			to = max(to, 1.5*h.Best())
			best = append(best, h.Best())
			leastCosts = append(leastCosts, h.Cost(h.Best()))
		}
	}
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Cost of insuring with the contract " + s.contracts[0].name,
		After: after,
		X:     compute.Axis{Title: "Contracts bought", Type: compute.Amount},
		Y:     compute.Axis{Title: "Cost of insuring", Type: compute.Amount},
	}
	for _, i := range accounts {
		var bought, costs [101]float64
		for step := range bought {
			bought[step] = from + (to-from)*float64(step)/100
			costs[step] = s.accounts[i].hedges[0].Cost(bought[step])
		}
		chart.Series = append(chart.Series, exhibit.Curve(s.accounts[i].name, bought[:], costs[:]))
	}
	chart.Series = append(chart.Series, exhibit.Drawn(exhibit.Curve("Least cost", best, leastCosts), compute.Points))
	if len(accounts) < len(s.accounts) {
		chart.Note = fmt.Sprintf("The %d largest accounts are drawn.", len(accounts))
	}
	a.Chart(chart)
}

func (s *study) indexChart(a *compute.Analysis, after *compute.Table, index *exceedance.Curve) {
	values := slices.Compact(slices.Sorted(slices.Values(append([]float64{0}, s.values...))))
	highest, next := values[len(values)-1], 0.0
	var levels, chances []float64
	for _, v := range values {
		if v >= next || v == highest {
			levels = append(levels, v)
			chances = append(chances, index.OEPProbability(v))
			next = v + highest/300
		}
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Chance that an event's index value exceeds each level",
		After:  after,
		X:      compute.Axis{Title: "Index value", Type: compute.Number},
		Y:      compute.Axis{Title: "Annual chance", Type: compute.Percent},
		Series: []compute.Series{exhibit.Drawn(exhibit.Curve("Index", levels, chances), compute.Steps)},
	})
}

func (s *study) basisChart(a *compute.Analysis, after *compute.Table, accounts []int) {
	const mostPoints = 300
	chart := compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "Basis risk: each event's loss against the index",
		After: after,
		X:     compute.Axis{Title: "Index value", Type: compute.Number},
		Y:     compute.Axis{Title: "Account's loss", Type: compute.Amount},
	}
	drawn := exhibit.Largest(len(s.values), mostPoints, exhibit.At(s.values))
	if len(drawn) < len(s.values) {
		chart.Note = fmt.Sprintf("The %d events with the largest index values are drawn.", mostPoints)
	}
	for _, i := range accounts[:min(len(accounts), 3)] {
		losses := make([]float64, len(s.values))
		for _, l := range s.ofAccount(i) {
			losses[l.Event] = s.accounts[i].scale * l.Mean
		}
		var xs, ys []float64
		for _, event := range drawn {
			xs = append(xs, s.values[event])
			ys = append(ys, losses[event])
		}
		chart.Series = append(chart.Series, exhibit.Curve(s.accounts[i].name, xs, ys))
	}
	a.Chart(chart)
}
