package reserve_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/casedevelopment"
	"github.com/exhibit/exhibit/compute/reserve/clark"
	"github.com/exhibit/exhibit/compute/reserve/diagnostics"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/munich"
	"github.com/exhibit/exhibit/compute/reserve/reserveglm"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
)

// These are the methods that run on the public Schedule P data, which have no claim counts.
var furtherOnLosses = []*compute.Method{
	diagnostics.Method, casedevelopment.Method, munich.Method, clark.Method, reserveglm.Method,
}

func runAlone(t testing.TB, m *compute.Method, data []byte) *compute.Report {
	t.Helper()
	all := []*compute.Method{m}
	book, err := reader.Read("book.csv", data, compute.ReaderOptions(all))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := compute.NewPlan(book, all, compute.Options{Settings: compute.Settings{Methods: []string{m.ID}}})
	if err != nil {
		t.Fatal(err)
	}
	report, err := plan.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestThinSegmentsStopNoFurtherMethod(t *testing.T) {
	data := reservetest.ScheduleP(t)
	for _, m := range furtherOnLosses {
		for _, a := range runAlone(t, m, data).Analyses {
			if faults := methodtest.CheckPrint(a); faults != nil || len(a.Find("segments").Rows) < 779 ||
				slices.ContainsFunc(a.Headlines, func(row int) bool { return a.Summary.Rows[row][1].IsNull() }) {
				t.Errorf("%s lacks a segment or a headline, or has faults: %v", a.Heading(), faults)
			}
		}
	}
}

func TestDiagnosticsRefuseNoReview(t *testing.T) {
	sheet := reservetest.Sheet("Shift threshold,0",
		reservetest.Table("Cumulative paid losses", reservetest.SquareRows(5)),
		strings.ReplaceAll(reservetest.Table("Cumulative incurred losses", reservetest.SquareRows(5)), "2014,",
			"2014,1"))
	report, err := methodtest.File(t, append(slices.Clip(methods[:2]), diagnostics.Method), "test.csv", []byte(sheet),
		compute.Options{})
	if err != nil || len(report.LeftOut) != 1 || report.LeftOut[0].Method != diagnostics.Method.ID {
		t.Errorf("the diagnostics are not left out: %v", err)
	}
}

func BenchmarkFurtherOnScheduleP(b *testing.B) {
	data := reservetest.ScheduleP(b)
	for _, m := range furtherOnLosses {
		b.Run(m.ID, func(b *testing.B) {
			for b.Loop() {
				runAlone(b, m, data)
			}
		})
	}
}

func BenchmarkMonthlyGLM(b *testing.B) {
	data := reservetest.SquareSheet(120, 1)
	for b.Loop() {
		runAlone(b, reserveglm.Method, data)
	}
}
