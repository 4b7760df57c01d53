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
	"github.com/exhibit/exhibit/compute/reserve"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const both = small + "\n" + smallIncurred

func TestReviewRefusals(t *testing.T) {
	refusals(t, reserve.ReviewMethod,
		trial{"", both + "\nWeights\nOrigin,Paid chain ladder\nAll,-1\n", "B19"},
		trial{"", both + "\nWeights\nOrigin,Paid chain ladder\n2025,0\n", "A19: this row has no weight"},
		trial{"", both + "\nWeights\nOrigin,Paid chain ladder\n2025,1\n2025,2\n", "A20: 2025 is also in"},
		trial{"", both + "\nWeights\nOrigin,Paid chain ladder,Incured BF\nAll,1,1\n", `C18: "Incured BF" is not an indication`},
		trial{"", small + "\nWeights\nOrigin,Incurred chain ladder\nAll,1\n", "B12: Incurred chain ladder cannot be weighted without an incurred triangle"},
		trial{"", both + "\nSelected ultimates\nOrigin,Ultimate\n2015,1\n", `A19: "2015" is not an origin`},
		trial{"Prior valuation,2025", both, "B2: 2025 is not an earlier diagonal"},
		trial{"Prior valuation,2024Q3", both, "B2: 2024Q3 is not an earlier diagonal"},
		trial{"Discount rate,150%", both, "B2: Discount rate"},
		trial{"", strings.Replace(both, "2022,200,290,340,345\n", "", 1), "differ in their origins"},
		trial{"", small + "\n" + strings.Replace(smallIncurred, "12,24,36,48", "3,6,9,12", 1), "differ in their grain"},
	)
}

func TestReviewWarnings(t *testing.T) {
	warnings(t, reserve.ReviewMethod,
		trial{"", both, "Default weights are in use"},
		trial{"", strings.Replace(both, "345", "320", 1), "Paid losses are above incurred: 2022"},
		trial{"", both, "IBNR is negative: 2022"},
		trial{"", both + "\nSelected ultimates\nOrigin,Ultimate\n2023,100\n", "below the paid losses: 2023"},
		trial{"", both + "\nSelected ultimates\nOrigin,Ultimate\n2023,100\n", "outside all the indications: 2023"},
		trial{"Paid tail,1.3", both, "over 10% apart"},
		trial{"", both + "\nPrior ultimates\nOrigin,Ultimate\n2023,330\n2024,650\n", "left out of the change: 2022"},
	)
}

func runAll(t methodtest.T, text string, prior *compute.Report) *compute.Report {
	t.Helper()
	report, err := methodtest.File(t, methods, "test.csv", []byte(text), compute.Options{Prior: prior})
	if err != nil {
		t.Fatalf("refused: %v", err)
	}
	return report
}

func TestPriorResultsGiveWhatPastedTablesGive(t *testing.T) {
	data := both + "\n" + smallPremium
	prior := runAll(t, sheet(nil, "Valuation,2024\nTail,1.15", data, "Selected factors\nAge,Paid\n12,2.4\n"), nil)
	pasted := "Prior ultimates\nOrigin,Ultimate\n"
	for _, row := range prior.Analyses[0].Find("next_prior_ultimates").Rows {
		pasted += fmt.Sprintf("%v,%v\n", row[0].Float(), row[1].Float())
	}
	pasted += "\nPrior factors\nAge,Paid,Incurred\n"
	for _, row := range prior.Analyses[0].Find("next_prior_factors").Rows {
		pasted += fmt.Sprintf("%s,%v,%v\n", row[0].Print(compute.Year), row[1].Float(), row[2].Float())
	}
	got, want := runAll(t, data, prior).Analyses[0], runAll(t, data+"\n"+pasted, nil).Analyses[0]
	for _, item := range []string{"development", "paid_difference", "incurred_difference"} {
		is(t, got, "summary", item, "value", want.Item(item).Float())
	}
	beaten := runAll(t, data+"\nPrior ultimates\nOrigin,Ultimate\n2022,1\n2023,2\n2024,3\n", prior).Analyses[0]
	is(t, beaten, "change", "Total", "prior", 6)
}

func TestAPriorThatDoesNotMatchIsExplained(t *testing.T) {
	lines := func(params string, names ...string) string {
		text := "Cumulative losses\nLine,Origin,Age,Paid\n"
		for _, name := range names {
			text += strings.ReplaceAll("#,2023,12,10\n#,2023,24,20\n#,2023,36,22\n#,2024,12,10\n#,2024,24,21\n#,2025,12,10\n", "#", name)
		}
		return sheet(nil, params, text)
	}
	prior := runAll(t, lines("Valuation,2024", "Auto", "Fire"), nil)
	for text, now := range map[string]string{
		"segments that the data lack: Fire":   lines("", "Auto", "Marine"),
		"nothing for Marine":                  lines("", "Auto", "Marine"),
		"None of the segments":                lines("", "Crop", "Marine"),
		"not before this valuation":           lines("Valuation,2024", "Auto", "Fire"),
		"not at the Prior valuation":          lines("Prior valuation,2023", "Auto", "Fire"),
		"origins that the data lack: 2023 in": dropLines(lines("", "Auto", "Fire"), ",2023,"),
	} {
		methodtest.Warns(t, runAll(t, now, prior).Analyses[0], text)
	}
	methodtest.Warns(t, runAll(t, both, &compute.Report{}).Analyses[0], "hold no reserve review")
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
		report, err := methodtest.File(t, append(methods, reserve.RiskMarginMethod), name, read("samples", name), compute.Options{Prior: prior})
		if err != nil || len(report.Warnings) > 0 || len(report.Analyses[0].Warnings) > 0 {
			t.Fatalf("%s: %v %+v", name, err, report)
		}
		for _, item := range items {
			if figure := report.Analyses[0].Item(item).Print(compute.Amount); !strings.Contains(string(read("docs", "quarterly-review.md")), " "+figure) {
				t.Errorf("the page lacks the %s of %s, which is %s", item, name, figure)
			}
		}
		prior = report
	}
}

func dropLines(text, part string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.Contains(line, part) }), "\n")
}

func TestTheReviewLeadsAndEachTriangleIsPrintedOnce(t *testing.T) {
	for _, params := range []string{"", "Method,\"mack, bootstrap, reserve-review, bornhuetter-ferguson\"", "Method,\"bootstrap, mack\""} {
		report := runAll(t, sheet(nil, params, both, smallPremium), nil)
		printed := 0
		for _, a := range report.Analyses {
			for _, table := range a.Tables {
				if strings.HasSuffix(table.ID, "triangle") && table.Show == compute.Everywhere {
					printed++
				}
			}
		}
		if printed != 2 || params == "" && report.Analyses[0].Method != reserve.ReviewMethod {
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
	report := runAll(t, sheet(nil, "Last diagonal months,9", both, smallPremium), nil)
	factors := report.Analyses[1].Find("factors")
	for i, item := range map[int]string{0: "unpaid", 1: "reserve", 3: "bf_reserve"} {
		a := report.Analyses[i]
		ref := compute.Ref{Table: a.Summary, Col: 1, Row: slices.IndexFunc(a.Summary.Rows, func(row []compute.Value) bool { return row[0].Text() == item })}
		if !restsOn(ref, func(r compute.Ref) bool { return r == compute.Ref{Table: factors, Col: factors.Col("selected")} }) {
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

func TestPaymentSharesAddToOne(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		d := develop(t, drawRows(t), triangle.Selection{Tail: rapid.Float64Range(0.95, 1.3).Draw(t, "tail")})
		sum := 0.0
		for _, share := range reserve.PaymentShares(d.Pattern.Rising(), rapid.IntRange(1, 250).Draw(t, "age"), 3) {
			if sum += share; share < -1e-12 {
				t.Errorf("a share is %g", share)
			}
		}
		methodtest.Near(t, "the shares", sum, 1, 1e-9)
	})
}

// Whatever the gaps, zeros and signs, every method runs, its formulas hold, and the run-off adds to the unpaid.
func TestUntidySegmentsStopNothing(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		text := rapid.SampledFrom([]string{"Cumulative", "Incremental"}).Draw(t, "form") + " losses\nLine,Origin,Valuation,Paid,Case reserves,Premium\n"
		valuations := []string{"2021-12-31", "2022-12-31", "2023-12-31", "2024-12-31", rapid.SampledFrom([]string{"2025-12-31", "2025-06-30"}).Draw(t, "last")}
		amount := rapid.OneOf(rapid.IntRange(-50, 1000), rapid.Just(0))
		for line := range 3 {
			for origin := rapid.IntRange(0, 4*min(line, 1)).Draw(t, "first"); origin < 5; origin++ {
				for _, valuation := range valuations[origin:] {
					if line == 0 || valuation == valuations[4] && origin == 4 || rapid.IntRange(0, 5).Draw(t, "kept") > 0 {
						text += fmt.Sprintf("Line %d,%d,%s,%d,%d,%d\n", line, 2021+origin, valuation, amount.Draw(t, "paid"), amount.Draw(t, "case"), 1+amount.Draw(t, "premium"))
					}
				}
			}
		}
		params := rapid.SampledFrom([]string{"Average,simple 2", "Tail,exponential", "Tail,0.97", "Decay,0.5\nTrend,3%", "Zero cells,skip", "Residuals,hat", "Segment by,none"}).Draw(t, "setting")
		report := runAll(t, sheet(nil, "Simulations,100\nDiscount rate,3%\n"+params, text), nil)
		if a := report.Analyses[0]; a.Method == reserve.ReviewMethod {
			total := map[bool]string{false: "Total", true: "Total|Total"}[a.Find("segments") != nil]
			methodtest.Near(t, "the run-off", methodtest.Figure(t, a, "runoff", total, "payment"), a.Item("unpaid").Float(), 1e-6)
		}
	})
}
