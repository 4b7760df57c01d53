package sample

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/random"
)

func TestMeasures(t *testing.T) {
	values := []float64{10, 1, 2, 3, 4, 5, 6, 8, 8, 8}
	s, err := New(values)
	if err != nil {
		t.Fatal(err)
	}
	weight, weighted := s.TailWeights(0.75), 0.0
	for _, x := range values {
		weighted += weight(x) * x
	}
	got := []float64{s.Mean(), s.Variance(), s.Quantile(0.6), s.Quantile(0.61), s.Quantile(0), s.TVaR(0.75), weighted, s.TVaR(0), s.TVaR(1), s.StopLoss(7), s.Survival(8), s.LimitedMoment(1, 7), values[0]}
	want := []float64{5.5, 8.05, 6, 8, 1, 8.8, 8.8, 5.5, 10, 0.6, 0.1, 4.9, 10}
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, bad := range [][]float64{nil, {1, math.NaN()}, {math.Inf(1)}} {
		if _, err := New(bad); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}

func TestStandardErrorsMatchTheSpreadOfRepeatedRuns(t *testing.T) {
	var figures, errors [4][]float64
	for run := range 300 {
		r, values := random.New(1, "runs").Stream(run), make([]float64, 2000)
		for i := range values {
			values[i] = r.ExpFloat64()
		}
		s, _ := New(values)
		for i, pair := range [][2]float64{{s.Mean(), s.MeanSE()}, {s.SD(), s.SDSE()}, {s.Quantile(0.95), s.QuantileSE(0.95)}, {s.TVaR(0.95), s.TVaRSE(0.95)}} {
			figures[i], errors[i] = append(figures[i], pair[0]), append(errors[i], pair[1])
		}
	}
	for i := range figures {
		if ratio := stat.Mean(errors[i], nil) / stat.StdDev(figures[i], nil); math.Abs(ratio-1) > 0.15 {
			t.Errorf("measure %d: the stated error is %.2f of the true one", i, ratio)
		}
	}
}
