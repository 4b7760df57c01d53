package reserve_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/bootstrap"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
)

// analyze reads a file and runs the methods, without the checks of methodtest.
func analyze(t testing.TB, data []byte, settings compute.Settings) *compute.Report {
	t.Helper()
	book, err := reader.Read("book.csv", data, compute.ReaderOptions(methods))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := compute.NewPlan(book, methods, compute.Options{Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	report, err := plan.Run(context.Background())
	if err != nil || len(report.LeftOut) > 0 {
		t.Fatal(err, plan.Outline().LeftOut)
	}
	return report
}

func TestSchedulePRunsAsItIs(t *testing.T) {
	report := analyze(t, reservetest.ScheduleP(t),
		compute.Settings{Overrides: []compute.Setting{{Label: "Simulations", Value: "100"}}})
	if len(report.Analyses) != 9 {
		t.Fatalf("%d analyses ran", len(report.Analyses))
	}
	methodtest.Near(t, "the paid reserve", report.Analyses[1].Item("reserve").Float(), 8984635, 1e-7)
	methodtest.Warns(t, report.Analyses[0], "33499 / Dorinco Rein Co / othliab has a negative ultimate")
	for _, a := range report.Analyses {
		if len(a.Warnings) > 12 || len(a.Find("segments").Rows) != 780 ||
			slices.ContainsFunc(a.Headlines, func(row int) bool { return a.Summary.Rows[row][1].IsNull() }) {
			t.Errorf("%s has %d warnings, lacks a segment, or lacks a headline", a.Heading(), len(a.Warnings))
		}
	}
}

// The figures are those of chainladder-python 0.10.0.
func TestSchedulePByLine(t *testing.T) {
	a := analyze(t, reservetest.ScheduleP(t), compute.Settings{
		Methods:   []string{"mack"},
		Overrides: []compute.Setting{{Label: "Segment by", Value: "LOB"}, {Label: "Measure", Value: "paid"}},
	}).Analyses[0]
	for line, want := range map[string][3]float64{
		"comauto":  {6449562, 1743193, 65561},
		"medmal":   {2084334, 1330331, 103791},
		"othliab":  {3221970, 1640597, 111558},
		"ppauto":   {103823564, 17138459, 699447},
		"prodliab": {827710, 531649, 127948},
		"wkcomp":   {11029320, 2777813, 182648},
	} {
		for i, column := range []string{"latest", "reserve", "standard_error"} {
			if got := methodtest.Figure(t, a, "segments", line, column); math.Round(got) != want[i] {
				t.Errorf("%s has the %s %.1f, not %.0f", line, column, got, want[i])
			}
		}
	}
}

func BenchmarkBootstrap(b *testing.B) {
	for _, c := range []struct{ n, months, runs int }{{10, 12, 10000}, {40, 3, 100000}} {
		b.Run(fmt.Sprintf("%dx%d/%d", c.n, c.n, c.runs), func(b *testing.B) {
			data := reservetest.SquareSheet(c.n, c.months)
			b.ReportAllocs()
			for b.Loop() {
				analyze(b, data, compute.Settings{
					Methods:   []string{bootstrap.Method.ID},
					Overrides: []compute.Setting{{Label: "Simulations", Value: fmt.Sprint(c.runs)}},
				})
			}
		})
	}
}

func BenchmarkMonthlyTriangle(b *testing.B) {
	data := reservetest.SquareSheet(240, 1)
	b.ReportAllocs()
	for b.Loop() {
		analyze(b, data, compute.Settings{})
	}
}

// figuresAlone works out the chain ladder and Mack as it is prepared, and sets out no tables.
var figuresAlone = &compute.Method{
	ID:      "figures",
	Params:  development.SelectionParams(),
	Tables:  development.SelectionTables(),
	Applies: func(*compute.Inputs) bool { return true },
	Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
		book, err := development.Select(in)
		for i := 0; err == nil && i < len(book.Sets); i++ {
			for _, s := range book.Of(book.Sets[i]) {
				if _, err := mack.Fit(s.Development, mack.Options{}); err != nil {
					return nil, err
				}
			}
		}
		return func(*compute.Run) error { return nil }, err
	},
}

// BenchmarkScheduleP times reading and computing, without and with the tables of
// results, but not the writing of reports.
func BenchmarkScheduleP(b *testing.B) {
	data := reservetest.ScheduleP(b)
	b.Run("figures alone", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			book, err := reader.Read("book.csv", data, compute.ReaderOptions(methods))
			if err == nil {
				_, err = compute.NewPlan(book, []*compute.Method{figuresAlone}, compute.Options{})
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	})
	for _, c := range []struct {
		name    string
		methods []string
	}{{"chain-ladder,mack", []string{"chain-ladder", "mack"}}, {"all", nil}} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				analyze(b, data, compute.Settings{Methods: c.methods})
			}
		})
	}
}
