package figure_test

import (
	"math"
	"slices"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/figure"
)

func TestThinningKeepsASpike(t *testing.T) {
	xs, ys := make([]float64, 100_000), make([]float64, 100_000)
	for i := range xs {
		xs[i] = float64(i)
	}
	ys[54_321], ys[777] = 9, -4
	for _, kind := range []compute.ChartKind{compute.LineChart, compute.ScatterChart} {
		f := figure.New(compute.Chart{Kind: kind, Series: []compute.Series{{X: compute.Nums(xs...), Y: compute.Nums(ys...)}}}, 1000)
		if x, y := f.Extent(); len(f.Traces[0].Points) > 1010 || x != (figure.Span{High: 99_999}) || y != (figure.Span{Low: -4, High: 9}) {
			t.Errorf("kind %d: %d points over %v and %v", kind, len(f.Traces[0].Points), x, y)
		}
	}
}

func TestScalesCoverTheirSpans(t *testing.T) {
	for _, ends := range [][2]float64{{0, 0}, {5, 5}, {-3, 17}, {1e-300, 1e300}, {1e-12, 3e-12}, {0.99, 1.01}, {1e15, 1e15 + 1}, {2019, 2025}, {1, 1000}} {
		s := figure.Span{Low: ends[0], High: ends[1]}
		for _, log := range []bool{false, true} {
			if log && s.Low <= 0 {
				continue
			}
			scale := figure.NewScale(s, compute.Axis{Type: compute.Number, Log: log}, 6)
			if scale.Low > s.Low || scale.High < s.High || scale.Low >= scale.High || math.IsInf(scale.High, 0) ||
				len(scale.Ticks) < 2 || len(scale.Ticks) > 10 || !slices.IsSorted(scale.Ticks) {
				t.Errorf("%v, log %t: %+v", s, log, scale)
			}
		}
	}
}

func TestBridge(t *testing.T) {
	steps := compute.Series{X: compute.Nums(1, 2, 3, 4), Y: compute.Nums(10, 5, -20, -5)}
	from, to := figure.New(compute.Chart{Kind: compute.BridgeChart, Series: []compute.Series{steps}}, 100).Traces[0].Bridge()
	if !slices.Equal(from, []float64{0, 10, 15, 0}) || !slices.Equal(to, []float64{10, 15, -5, -5}) {
		t.Errorf("from %v to %v", from, to)
	}
}
