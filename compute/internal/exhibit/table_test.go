package exhibit_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

type year struct {
	origin         int
	premium, claim float64
}

func printed(t *testing.T, a *compute.Analysis, table *compute.Table) [][]string {
	t.Helper()
	if err := a.Finish(); err != nil {
		t.Fatal(err)
	}
	if faults := a.CheckFormulas(); faults != nil {
		t.Fatal(faults)
	}
	var rows [][]string
	for _, row := range table.Rows {
		var cells []string
		for c, v := range row {
			if v.IsNull() {
				cells = append(cells, "null")
			} else {
				cells = append(cells, v.Print(table.Columns[c].Type))
			}
		}
		rows = append(rows, cells)
	}
	return rows
}

func TestColumnsAndTotals(t *testing.T) {
	a := compute.NewAnalysis(&compute.Method{}, "")
	years := []year{{origin: 2024, premium: 100, claim: 50}, {origin: 2025, premium: 300, claim: 270}}
	table := exhibit.Rows(a, "years", "Years", years,
		exhibit.Year("origin", "Origin", func(y year) int { return y.origin }).Key(),
		exhibit.Amount("premium", "Premium", func(y year) float64 { return y.premium }).Digits(0).Summed(),
		exhibit.Amount("never", "Never", func(year) float64 { panic("read") }).OnlyIf(false),
		exhibit.Amount("losses", "Losses", func(y year) float64 { return y.claim }).Digits(0).Summed(),
		exhibit.Derived[year]("ratio", "Loss ratio", compute.Ratio, "losses / premium").Digits(0).Retaken(),
		exhibit.Text("high", "High", func(y year) bool { return y.claim > 100 }).InTotal(compute.Bool(true)),
		exhibit.Factor("none", "None", exhibit.Same[year](math.NaN())),
	)
	table.AddTotal()
	want := [][]string{
		{"2024", "100", "50", "50%", "no", "null"},
		{"2025", "300", "270", "90%", "yes", "null"},
		{"Total", "400", "320", "80%", "yes", "null"},
	}
	if diff := cmp.Diff(want, printed(t, a, table.Table)); diff != "" {
		t.Error(diff)
	}
}

func TestSharedColumnsOnPairs(t *testing.T) {
	a := compute.NewAnalysis(&compute.Method{}, "")
	names, sizes := []string{"A", "B"}, []int{3, 4, 7}
	keys := []exhibit.Column[exhibit.Pair]{exhibit.Text("name", "Name", exhibit.AtI(names)).Key()}
	shared := exhibit.On(func(p exhibit.Pair) int { return p.I },
		exhibit.Count("size", "Size", exhibit.At(sizes)).Summed())
	table := exhibit.Rows(a, "sizes", "Sizes", exhibit.Pairs(2, 1), slices.Concat(keys, shared)...)
	table.AddTotalOf(exhibit.Pair{I: 2})
	if diff := cmp.Diff([][]string{{"A", "3"}, {"B", "4"}, {"Total", "7"}}, printed(t, a, table.Table)); diff != "" {
		t.Error(diff)
	}
}
