package triangle

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"
)

var (
	nan    = math.NaN()
	approx = cmp.Options{cmpopts.EquateApprox(1e-9, 0), cmpopts.EquateNaNs()}
)

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, approx); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func develop(t *testing.T, s Selection, rows ...[]float64) *Development {
	t.Helper()
	tri, err := Annual(2020, rows)
	if err != nil {
		t.Fatal(err)
	}
	d, err := tri.Develop(s)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestAveragesTakeExclusionsThenCountThenHighAndLow(t *testing.T) {
	pairs := []Pair{{X: 10, Y: 90}, {X: 10, Y: 20}, {X: 0, Y: 5}, {X: 20, Y: 60}, {X: 10, Y: 70, Excluded: true}, {X: 10, Y: 40}}
	for text, want := range map[string]float64{
		"volume":               215.0 / 50,
		"simple":               (9 + 2 + 3 + 4) / 4.0,
		"volume 3":             105.0 / 30,
		"Simple 3 ex high-low": 3.5, // only two ratios are left
		"volume 4 ex high low": 65.0 / 20,
	} {
		a, err := ParseAverage(text)
		if err != nil {
			t.Fatal(err)
		}
		same(t, text, a.Of(pairs), want)
	}
	same(t, "no volume", Average{}.Of([]Pair{{X: 0, Y: 5}}), nan)
	for _, text := range []string{"median", "volume 0", "simple 2.5", ""} {
		if _, err := ParseAverage(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestChoicesAndTail(t *testing.T) {
	d := develop(t, Selection{Tail: 9, Choices: []Choice{{Age: 24, Factor: 1.2}, {Age: 36, Factor: 1.1}, {Age: TailAge, Factor: 1.05}}},
		[]float64{100, 200, 220}, []float64{100, 300}, []float64{50})
	same(t, "factors", d.Factors, []float64{2.5, 1.2, 1.155})
	same(t, "as of 2021", d.AsOf(12*2022, nil).CDF, []float64{2 * 1.2 * 1.155, 1.2 * 1.155, 1.155})
}

func TestExponentialTailRecoversItsCurve(t *testing.T) {
	d := develop(t, Selection{TailCurve: Exponential, TailPeriods: 2}, []float64{100, 180, 252, 302.4})
	same(t, "tail", d.Tail(), 1.1*1.05)
	if d = develop(t, Selection{TailCurve: InversePower}, []float64{100, 110, 132}); !d.NoFit || d.Tail() != 1 {
		t.Errorf("rising factors gave the tail %g", d.Tail())
	}
}

func TestPatternBetweenAndBeyondColumns(t *testing.T) {
	p := Pattern{[]int{12, 24}, []float64{1 / 0.36, 1 / 0.84}, 12}
	for age, want := range map[int]float64{0: 0, 6: 0.5 * 0.2, 18: 1 - 0.8*0.4, 36: 0.92, 144: 1} {
		same(t, "share", p.Developed(age), want)
	}
	same(t, "falling", Pattern{[]int{12, 24}, []float64{0.8, 1}, 12}.Developed(18), 1.125)
	same(t, "rising", Pattern{CDF: []float64{2, 3, 0.9, 1.1}}.Rising().CDF, []float64{2, 2, 1, 1})
}

func TestOffCycleCellsAreLatestButMakeNoColumn(t *testing.T) {
	obs := []Observation{
		{Year(2020), Point{12, 1}}, {Year(2020), Point{24, 2}}, {Year(2020), Point{33, 3}},
		{Year(2021), Point{12, 4}}, {Year(2021), Point{21, 5}}, {Year(2022), Point{9, 6}},
	}
	tri := Collect(obs).Triangle(FindCycle([]int{12 * 2021, 12 * 2022, 12*2022 + 9}))
	same(t, "ages", tri.Ages, []int{12, 24})
	same(t, "latest", tri.Latest(2), Point{9, 6})
	full := tri.FullDiagonals()
	same(t, "full", []int{len(full.Origins), full.Valuation}, []int{2, 12 * 2022})
}

func TestAbsentOriginIsKeptAndAbsentIncrementIsNoMovement(t *testing.T) {
	h := Collect([]Observation{{Year(2022), Point{12, 7}}, {Year(2020), Point{36, 2}}, {Year(2020), Point{12, 1}}, {Year(2020), Point{12, 4}}})
	c := Cycle{Valuation: 12 * 2023, Step: 12}
	same(t, "cumulative", h.Triangle(c).Cells, [][]float64{{5, nan, 2}, {nan, nan, nan}, {7, nan, nan}})
	same(t, "empty origin", h.Triangle(c).Latest(1), Point{24, 0})
	same(t, "incremental", h.Cumulate([]int{12 * 2021, 12 * 2022, 12 * 2023}, 12, 36).Triangle(c).Cells,
		[][]float64{{5, 5, 7}, {0, 0, nan}, {7, nan, nan}})
}

func TestSumIsMissingWhereABegunMemberLacksTheCell(t *testing.T) {
	h1, h2 := Origin{Start: 12 * 2020, Months: 6}, Origin{Start: 12*2020 + 6, Months: 6}
	sum, lost := Sum(12, History{{h1, []Point{{6, 1}, {12, 2}, {18, 3}, {24, 4}}}, {h2, []Point{{6, 10}, {18, 30}}}})
	same(t, "sum", sum, History{{Year(2020), []Point{{6, 1}, {12, 12}, {24, 34}}}})
	same(t, "lost", lost, 1)
}

func TestRisingPatternNeverFalls(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		factors := rapid.SliceOfN(rapid.Float64Range(0.8, 4), 1, 6).Draw(t, "factors")
		ages := []int{12, 24, 36, 48, 60, 72}[:len(factors)]
		p := NewPattern(ages, factors, 12).Rising()
		for age := 1; age < 200; age++ {
			if g := p.Developed(age); g < p.Developed(age-1)-1e-12 || g > 1 || g <= 0 {
				t.Fatalf("the share at %d is %g", age, g)
			}
		}
	})
}
