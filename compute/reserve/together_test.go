package reserve_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/bootstrap"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/diagnostics"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/compute/reserve/riskmargin"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var methods = []*compute.Method{review.Method, chainladder.Method, bornhuetter.Method, mack.Method, bootstrap.Method}

func TestPublicData(t *testing.T) {
	methodtest.Folder(t, methods, methodtest.Peers(t, "cases"))
	methodtest.Folder(t, methods, methodtest.Peers(t, "files", "chain-ladder"))
}

func runAll(t methodtest.T, text string) *compute.Report {
	t.Helper()
	report, err := methodtest.File(t, methods, "test.csv", []byte(text), compute.Options{})
	if err != nil {
		t.Fatalf("refused: %v", err)
	}
	return report
}

func TestTheWalkThroughQuotesItsSamples(t *testing.T) {
	read := func(parts ...string) []byte {
		data, err := os.ReadFile(filepath.Join(append([]string{methodtest.Root(t)}, parts...)...))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	var prior *compute.Report
	for i, items := range [][]string{{"ultimate", "unpaid"}, {"unpaid", "development"}} {
		name := []string{"quarterly-review.xlsx", "quarterly-review-next.xlsx"}[i]
		all := append(slices.Clip(methods), riskmargin.Method, diagnostics.Method)
		report, err := methodtest.File(t, all, name, read("samples", name),
			compute.Options{Prior: prior})
		if err != nil || len(report.Warnings) > 0 || len(report.Analyses[0].Warnings) > 0 {
			t.Fatalf("%s: %v %+v", name, err, report)
		}
		for _, item := range items {
			if figure := report.Analyses[0].Item(item).Print(compute.Amount); !strings.Contains(
				string(read("docs", "quarterly-review.md")), " "+figure) {
				t.Errorf("the page lacks the %s of %s, which is %s", item, name, figure)
			}
		}
		prior = report
	}
}

func TestTheReviewLeadsAndEachTriangleIsPrintedOnce(t *testing.T) {
	for _, params := range []string{
		"", "Method,\"mack, bootstrap, reserve-review, bornhuetter-ferguson\"", "Method,\"bootstrap, mack\"",
	} {
		report := runAll(t, reservetest.Sheet(params, reservetest.Both, reservetest.Premium))
		printed := 0
		for _, a := range report.Analyses {
			for _, table := range a.Tables {
				if strings.HasSuffix(table.ID, "triangle") && table.Show == compute.Everywhere {
					printed++
				}
			}
		}
		if printed != 2 || params == "" && report.Analyses[0].Method != review.Method {
			t.Errorf("with %q, %d triangles are printed and %s leads", params, printed, report.Analyses[0].Method.ID)
		}
	}
}

// restsOn reports whether a cell's formula leads, directly or not, to a cell that passes the test.
func restsOn(ref compute.Ref, test func(compute.Ref) bool) bool {
	var leads func(compute.Term) bool
	leads = func(term compute.Term) bool {
		return term.Kind == compute.CellTerm && restsOn(term.Cell, test) || slices.ContainsFunc(term.Args, leads)
	}
	term, ok := ref.Table.Formula(ref.Row, ref.Col)
	return test(ref) || ok && leads(term)
}

func TestReservesRestOnTheSelectedFactorsAndTheInput(t *testing.T) {
	report := runAll(t, reservetest.Sheet("Last diagonal months,9", reservetest.Both, reservetest.Premium))
	factors := report.Analyses[1].Find("factors")
	for i, item := range map[int]string{0: "unpaid", 1: "reserve", 3: "bf_reserve"} {
		a := report.Analyses[i]
		ref := compute.Ref{
			Table: a.Summary,
			Col:   1,
			Row:   slices.IndexFunc(a.Summary.Rows, func(row []compute.Value) bool { return row[0].Text() == item }),
		}
		if !restsOn(ref, func(r compute.Ref) bool {
			return r == compute.Ref{Table: factors, Col: factors.Col("selected")}
		}) {
			t.Errorf("%s does not rest on the first selected factor", a.Heading())
		}
	}
	if !restsOn(compute.Ref{Table: report.Analyses[1].Find("link_ratios"), Col: 2}, func(r compute.Ref) bool {
		at, ok := r.Value().Source()
		return ok && at.Ref() == "B5"
	}) {
		t.Error("the first link ratio does not lead to its input cell")
	}
}

// Whatever the gaps, zeros and signs, every method runs, its formulas hold, and the run-off adds to the unpaid.
func TestUntidySegmentsStopNothing(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		text := rapid.SampledFrom([]string{"Cumulative", "Incremental"}).Draw(t, "form") +
			" losses\nLine,Origin,Valuation,Paid,Case reserves,Premium\n"
		valuations := []string{
			"2021-12-31", "2022-12-31", "2023-12-31", "2024-12-31",
			rapid.SampledFrom([]string{"2025-12-31", "2025-06-30"}).Draw(t, "last"),
		}
		amount := rapid.OneOf(rapid.IntRange(-50, 1000), rapid.Just(0))
		for line := range 3 {
			for origin := rapid.IntRange(0, 4*min(line, 1)).Draw(t, "first"); origin < 5; origin++ {
				for _, valuation := range valuations[origin:] {
					if line == 0 || valuation == valuations[4] && origin == 4 ||
						rapid.IntRange(0, 5).Draw(t, "kept") > 0 {
						text += fmt.Sprintf("Line %d,%d,%s,%d,%d,%d\n", line, 2021+origin, valuation,
							amount.Draw(t, "paid"), amount.Draw(t, "case"), 1+amount.Draw(t, "premium"))
					}
				}
			}
		}
		params := rapid.SampledFrom([]string{
			"Average,simple 2", "Tail,exponential", "Tail,0.97", "Decay,0.5\nTrend,3%", "Zero cells,skip",
			"Residuals,hat", "Segment by,none",
		}).Draw(t, "setting")
		report := runAll(t, reservetest.Sheet("Simulations,100\nDiscount rate,3%\n"+params, text))
		if a := report.Analyses[0]; a.Method == review.Method {
			total := map[bool]string{false: "Total", true: "Total|Total"}[a.Find("segments") != nil]
			methodtest.Near(t, "the run-off", methodtest.Figure(t, a, "runoff", total, "payment"),
				a.Item("unpaid").Float(), 1e-6)
		}
	})
}
