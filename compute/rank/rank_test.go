package rank

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/random"
)

func TestRanksShareTies(t *testing.T) {
	got := Ranks([]float64{7, math.NaN(), 2, 7, 9})
	if !floats.Same(got, []float64{2.5, math.NaN(), 1, 2.5, 4}) {
		t.Errorf("got %v", got)
	}
}

func TestMeasuresAgreeWithTheirDefinitions(t *testing.T) {
	for run := range 50 {
		r := random.New(1, "pairs").Stream(run)
		var gappyX, gappyY, x, y []float64
		for range 30 + r.IntN(50) {
			a := float64(r.IntN(3 + run))
			b := float64(r.IntN(9)) + math.Floor(a/2)
			switch r.IntN(10) {
			case 0:
				a = math.NaN()
			case 1:
				b = math.NaN()
			default:
				x, y = append(x, a), append(y, b)
			}
			gappyX, gappyY = append(gappyX, a), append(gappyY, b)
		}
		var score, pairs, untiedX, untiedY float64
		for i := range x {
			for j := range i {
				a, b := float64(cmp.Compare(x[i], x[j])), float64(cmp.Compare(y[i], y[j]))
				score, pairs, untiedX, untiedY = score+a*b, pairs+1, untiedX+a*a, untiedY+b*b
			}
		}
		m := Measure(gappyX, gappyY)
		pearson, _ := PearsonMatrix(t.Context(), [][]float64{x, y})
		spearman, _ := SpearmanMatrix(t.Context(), [][]float64{x, y})
		got := []float64{m.Kendall, m.KendallB, m.Pearson, m.Spearman, m.PearsonMax, pearson.At(1, 0), spearman.At(0, 1)}
		want := []float64{
			score / pairs, score / math.Sqrt(untiedX*untiedY), stat.Correlation(x, y, nil), stat.Correlation(Ranks(x), Ranks(y), nil),
			stat.Correlation(slices.Sorted(slices.Values(x)), slices.Sorted(slices.Values(y)), nil), m.Pearson, m.Spearman,
		}
		if m.Observations != len(x) || !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestThinPairsHaveNoMeasures(t *testing.T) {
	if Measure([]float64{1, 2}, []float64{3, 4}).Measured() || Measure([]float64{1, 2, 3}, []float64{0.1, 0.1, 0.1}).Measured() {
		t.Error("two rows, or a constant, were measured")
	}
}

func BenchmarkMeasureMillionRows(b *testing.B) {
	r, x, y := random.New(1, "").Stream(0), make([]float64, 1e6), make([]float64, 1e6)
	for i := range x {
		x[i] = r.ExpFloat64()
		y[i] = x[i] + r.ExpFloat64()
	}
	for b.Loop() {
		Measure(x, y)
	}
}
