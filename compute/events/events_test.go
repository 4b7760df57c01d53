package events_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exhibit/exhibit/compute/events"
)

func TestRepeatsAreCombined(t *testing.T) {
	table := events.NewTable(events.Set{Weights: []float64{0.1, 0.2}}, 2, []events.Loss{
		{Event: 1, Account: 1, Mean: 5, IndependentSD: 3, CorrelatedSD: 1, Exposure: 10},
		{Event: 0, Account: 0},
		{Event: 1, Account: 1, Mean: 2, IndependentSD: 4, CorrelatedSD: 2, Exposure: 20},
	})
	want := events.Loss{Event: 1, Account: 1, Mean: 7, IndependentSD: 5, CorrelatedSD: 3, Exposure: 30}
	if got := table.Account(1); table.Repeats != 1 || len(table.Event(0)) != 0 || len(got) != 1 || got[0] != want {
		t.Errorf("got %v with %d repeats, want %v", got, table.Repeats, want)
	}
}

// outcomes lists every year that can happen: its chance, and which events it holds.
func outcomes(s events.Set, visit func(chance float64, holds func(event int) bool)) {
	switch s.Model {
	case events.Binomial:
		for mask := range 1 << s.Len() {
			chance := 1.0
			for i, w := range s.Weights {
				chance *= []float64{1 - w, w}[mask>>i&1]
			}
			visit(chance, func(i int) bool { return mask>>i&1 == 1 })
		}
	case events.Exclusive:
		for event, w := range s.Weights {
			visit(w, func(i int) bool { return i == event })
		}
	default:
		for year := range s.Years {
			visit(1/float64(s.Years), func(i int) bool { return int(s.Year[i]) == year })
		}
	}
}

func TestCovariancesAgreeWithAListOfOutcomes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, model := range []events.Model{events.Binomial, events.Exclusive, events.Years} {
		set := events.Set{Model: model, Years: 10}
		var losses []events.Loss
		for i := range int32(8) {
			w := r.Float64() / 8
			if model == events.Years {
				w = 0.1
			}
			set.Weights, set.Year = append(set.Weights, w), append(set.Year, i%3)
			losses = append(losses, events.Loss{Event: i, Mean: r.Float64()}, events.Loss{Event: i, Account: 1, Mean: r.Float64()})
		}
		table := events.NewTable(set, 2, losses)
		xs, ys := table.Account(0), table.Account(1)
		var ex, ey, exx, exy float64
		outcomes(set, func(chance float64, holds func(int) bool) {
			var x, y float64
			for i := range xs {
				if holds(i) {
					x, y = x+xs[i].Mean, y+ys[i].Mean
				}
			}
			ex, ey, exx, exy = ex+chance*x, ey+chance*y, exx+chance*x*x, exy+chance*x*y
		})
		var byTerms, byWeights float64
		for _, term := range table.Terms() {
			byTerms += term.Weight * term.Losses[0].Mean * term.Losses[1].Mean
		}
		for i, u := range set.CovarianceWeights(ys) {
			byWeights += u * xs[i].Mean
		}
		mean, variance := set.Moments(xs)
		for i, pair := range [][2]float64{{mean, ex}, {variance, exx - ex*ex}, {byTerms, exy - ex*ey}, {byWeights, exy - ex*ey}} {
			if math.Abs(pair[0]-pair[1]) > 1e-12 {
				t.Errorf("%s, figure %d: got %v, want %v", model, i, pair[0], pair[1])
			}
		}
	}
}
