package ratemaking_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/ratemaking/expense"
	"github.com/exhibit/exhibit/compute/ratemaking/onlevel"
	"github.com/exhibit/exhibit/compute/ratemaking/trend"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/diagnostics"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	paid       = "\nPaid losses\nAccident year,12,24,36\n2022,400,600,660\n2023,440,650\n2024,470\n"
	premium    = "Accident year,Earned premium,Losses\n2022,1000,660\n2023,1100,650\n2024,1200,470\n"
	experience = "\nRate experience\n" + premium
	support    = "\nRate history\nEffective date,Rate change\n2023-07-01,5%\n" +
		"\nLoss trend data\nYear,Exposure,Losses\n2022,1,100\n2023,1,105\n2024,1,111\n" +
		"\nExpense history\nYear,Written premium,Commissions\n2023,5100,510\n2024,5200,520\n"
)

// capeCod runs a sheet with no Method row, and gives the expected loss analysis, or nil.
func capeCod(t *testing.T, sheet string) *compute.Analysis {
	t.Helper()
	methods := []*compute.Method{bornhuetter.Method, onlevel.Method, trend.Method, expense.Method}
	report, err := methodtest.File(t, methods, "book.csv", []byte(sheet), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	i := slices.IndexFunc(report.Analyses, func(a *compute.Analysis) bool { return a.Method == bornhuetter.Method })
	if i < 0 {
		return nil
	}
	return report.Analyses[i]
}

func TestAFilingLeavesTheReservesAsTheyWere(t *testing.T) {
	for name, c := range map[string]struct{ filing, alone string }{
		"a rate serves both":  {filing: "Loss trend,4%\n", alone: "Trend,4%\n"},
		"Trend beats it":      {filing: "Loss trend,4%\nTrend,9%\n", alone: "Trend,9%\n"},
		"a fit is not a rate": {filing: "Loss trend,linear\n", alone: "Trend,0%\n"},
	} {
		t.Run(name, func(t *testing.T) {
			got := capeCod(t, c.filing+paid+experience+support)
			want := capeCod(t, c.alone+paid+"\nPremium\n"+premium)
			if got == nil {
				t.Fatal("Rate experience was not taken as the premium")
			}
			for _, row := range want.Headlines {
				id := want.Summary.At(row, "item").Text()
				methodtest.Near(t, id, got.Item(id).Float(), want.Item(id).Float(), 1e-12)
			}
		})
	}
}

func TestAnotherBooksExperienceIsNotThePremium(t *testing.T) {
	for _, other := range []string{
		strings.ReplaceAll(experience, ",660", ",960"),
		"\nRate experience\nCoverage,Year,Earned premium\nFire,2024,100\nHail,2024,200\n",
	} {
		if capeCod(t, paid+other+support) != nil {
			t.Errorf("the triangle took its premium from%s", other)
		}
	}
}

func TestAFitsNameLeavesTheDiagnosticsAtTheirDefault(t *testing.T) {
	const sheet = "Method,\"reserve-diagnostics, trend\"\nSeverity trend,linear\n" + paid +
		"\nIncurred losses\nAccident year,12,24,36\n2022,600,680,700\n2023,650,730\n2024,700\n" +
		"\nOpen counts\nAccident year,12,24,36\n2022,20,8,3\n2023,21,8\n2024,22\n" +
		"\nLoss trend data\nYear,Exposure,Claims,Losses\n2022,9,2,100\n2023,9,2,105\n2024,9,2,111\n"
	methods := []*compute.Method{diagnostics.Method, trend.Method}
	report, err := methodtest.File(t, methods, "book.csv", []byte(sheet), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Analyses) != len(methods) {
		t.Errorf("%d analyses ran, of %d", len(report.Analyses), len(methods))
	}
}
