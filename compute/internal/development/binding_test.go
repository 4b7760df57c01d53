package development_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// In these sheets | ends a line. The factors of wide are 2 and 1.5; its latest is 1,050 and its reserve 720.
const (
	wide   = "Cumulative paid|Origin,12,24,36|2023,100,240,360|2024,240,440|2025,250"
	tidy   = "Paid losses 1050+720"
	square = "Origin,12,24,36,48|2022,1000,1600,1900,2090|2023,1100,1500,1820,2002|2024,900,1400,1680,1848|" +
		"2025,1020,1530,1836,2020"
	// Paid is 30, 80, 120; 10, 45; 0. Incurred is 110, 125, 120; 25, 50; 70.
	ledger = "Claim,Accident date,Report date,Transaction date,Paid,Case reserve|" +
		"A,2023-03-05,2023-04-01,2023-06-02,30,80|A,2023-03-05,2023-04-01,2024-02-10,50,45|" +
		"A,2023-03-05,2023-04-01,2025-07-19,40,0|B,2024-11-20,2024-12-01,2024-12-12,10,15|" +
		"B,2024-11-20,2024-12-01,2025-03-03,10,0|C,2024-12-28,2025-01-09,2025-12-30,25,5|" +
		"D,2025-06-01,2025-06-02,2025-06-09,0,70"
	twoComponents = "Cumulative|Origin,Age,Paid loss,Paid " +
		"ALAE,Premium|2024,12,100,10,400|2024,24,200,30,400|2025,12,150,20,500"
)

func lines(sheet string) string { return strings.ReplaceAll(sheet, "|", "\n") + "\n" }

func try(t *testing.T, m *compute.Method, sheet string) *compute.Report {
	t.Helper()
	report, err := methodtest.Try(t, m, lines("Method,"+m.ID+"|"+sheet))
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// spell gives each analysis's subject with some of its summary.
func spell(report *compute.Report, m *compute.Method, items ...string) string {
	var all []string
	for _, a := range report.Analyses {
		if a.Method != m {
			continue
		}
		var figures []string
		for _, item := range items {
			figures = append(figures, fmt.Sprintf("%.0f", a.Item(item).Float()))
		}
		all = append(all, a.Subject+" "+strings.Join(figures, "+"))
	}
	return strings.Join(all, "; ")
}

func TestWhatTheCellsMean(t *testing.T) {
	for name, c := range map[string]struct{ sheet, want, warns string }{
		"tidy": {sheet: "|" + wide, want: tidy},
		"a pasted projection": {
			sheet: "|Paid|" + square, want: "Paid losses 6330+1630", warns: "times its column's factor",
		},
		"a square with a date": {
			sheet: "|Paid as of 12/31/2025|" + strings.Replace(square, "2020", "2500", 1),
			want:  "Paid losses 6330+1630", warns: "the date stated",
		},
		"a square of data": {
			sheet: "|Paid|" + strings.Replace(square, "2020", "2500", 1),
			want:  "Paid losses 8440+0",
			warns: "fully developed",
		},
		"quarters that count from 1": {
			sheet: "|Cumulative paid|Origin,1,2,3,4,5,6,7,8,9|2023,1,2,3,4,5,6,7,8,10|2024,1,2,3,4,5|2025,1",
			want:  "Paid losses 16+14",
		},
		"scenarios": {
			sheet: "|Cumulative|Run,Origin,Age,Paid|1,2024,12,10|1,2024,24,20|1,2025,12,10|" +
				"2,2024,12,10|2,2024,24,30|2,2025,12,10",
			want: "Paid losses (1) 30+10; Paid losses (2) 40+20",
		},
		"an unknown header": {
			sheet: "|Cumulative|Flavor,Origin,Age,Paid|a,2024,12,10|a,2024,24,20|a,2025,12,10|" +
				"b,2024,12,10|b,2024,24,30|b,2025,12,10",
			want: "Paid losses 70+30", warns: "values of Flavor are taken for segments",
		},
		"typed zeros": {
			sheet: "Zero cells,keep||Cumulative paid|Origin,12,24,36|2023,0,0,30|2024,0,20|2025,10",
			want:  "Paid losses 60+0",
		},
		"a ledger with balances": {
			sheet: "|" + ledger,
			want:  "Paid losses 165+22; Incurred losses 240+15",
			warns: "added up by origin and age",
		},
		"by report year": {sheet: "Origin by,report|Measure,paid||" + ledger, want: "Paid losses 165+79"},
		"counted": {
			sheet: "Count claims,yes|Measure,counts||" + ledger,
			want:  "Claim counts (Reported) 4+0; Claim counts (Closed) 2+0",
		},
		"capped": {
			sheet: "Loss cap,60||" + ledger,
			want:  "Paid losses 105+0; Incurred losses 170+18",
			warns: "limited to the Loss cap",
		},
		"a later date": {
			sheet: "Valuation date,2026-06-30||" + wide,
			want:  tidy,
			warns: "after the triangles' last diagonal",
		},
		"fiscal years": {sheet: "Valuation date,2025-03-31||" + wide, want: tidy, warns: "If the years are fiscal"},
	} {
		t.Run(name, func(t *testing.T) {
			report := try(t, chainladder.Method, c.sheet)
			if got := spell(report, chainladder.Method, "latest", "reserve"); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			methodtest.Warns(t, report.Analyses[0], c.warns)
		})
	}
}

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"a stray age": {
			lines("|Paid|Origin,12,24,35,48,60|2024,1,2,3,4,5|2025,1,2,3,4"), "D4: the age 35 breaks the step",
		},
		"a stray year": {
			lines("|Cumulative|Origin,Valuation,Paid|2023,2023,1|2023,2024,2|2024,2024,1|2024,2205,2"),
			"C8: this amount is valued 181 years",
		},
		"an unread column": {
			lines("|Cumulative|Tier,Origin,Age,Paid|1,2024,12,1|1,2024,24,2|1,2025,12,1|" +
				"2,2024,12,3|2,2024,24,5|2,2025,12,4"),
			`differ only in the column "Tier"`,
		},
		"a cap with no claims":  {lines("Loss cap,100||" + wide), "B2: a cap needs the losses claim by claim"},
		"counts with no claims": {lines("Count claims,yes||" + wide), "B2: no list has a claim column"},
		"an origin that is not": {lines("Origin by,policy||" + ledger), "has no policy year or date"},
		"a component that isn't": {
			lines("|" + wide + "||Selected factors|Component,Age,Factor|dcc,12,2"), "not the component of any",
		},
	}.Refused(t, chainladder.Method)
}

func TestTheCapListsItsClaims(t *testing.T) {
	report := try(t, chainladder.Method, "Loss cap,60||"+ledger)
	paid, incurred := report.Analyses[0], report.Analyses[1]
	methodtest.Near(t, "A's excess paid", methodtest.Figure(t, paid, "large_claims", "2023|A", "excess"), 60, 0)
	methodtest.Near(t, "the excess of 2025", methodtest.Figure(t, incurred, "excess", "2025", "excess"), 10, 0)
	methodtest.Near(t, "all excess", methodtest.Figure(t, incurred, "excess", "Total", "excess"), 70, 0)
}

func TestSideTablesByComponent(t *testing.T) {
	report := try(t, chainladder.Method, "|"+twoComponents+"||Selected factors|Component,Age,Factor|,12,4|dcc,12,5")
	if got, want := spell(report, chainladder.Method, "reserve"), "Paid losses 450; Paid losses (ALAE) 80"; got !=
		want {
		t.Errorf("got %s, want %s", got, want)
	}
	// The loss ratio is for losses alone. ALAE takes its own Cape Cod's, 50 / (400 + 500 / 3).
	report = try(t, bornhuetter.Method, "Expected loss ratio,80%||"+twoComponents)
	methodtest.Near(t, "losses", methodtest.Figure(t, report.Analyses[0], "ultimates", "2025", "expected_loss"), 400,
		1e-9)
	methodtest.Near(t, "ALAE", methodtest.Figure(t, report.Analyses[1], "ultimates", "2025", "expected_loss"),
		500*50/(400+500.0/3), 1e-9)

	report = try(t, review.Method, "|"+twoComponents+"||Weights|Origin,Paid chain ladder|All,1||"+
		"Selected ultimates|Component,Origin,Ultimate|loss,2025,333")
	if got := spell(report, review.Method, "ultimate"); !strings.Contains(got, " 533; ") ||
		!strings.HasSuffix(got, " 90") {
		t.Errorf("got %s, want ultimates of 533 and 90", got)
	}
}
