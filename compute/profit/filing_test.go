package profit_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/compute/profit"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/samples"
)

func TestAFoundPatternServesLikeATypedOne(t *testing.T) {
	for m, c := range map[*compute.Method][2]string{
		profit.MyersCohnMethod: {"Tax discount rate,4%\n" + riskFree + expenses, "profit_provision"},
		profit.ModelsMethod:    {"Equity,500\n" + amounts, "selected_margin"},
	} {
		found := methodtest.Ask(t, m, c[0]+paid)
		methodtest.Near(t, m.ID, found.Item(c[1]).Float(), methodtest.Ask(t, m, c[0]+payout).Item(c[1]).Float(), 1e-12)
		if !strings.Contains(found.Opening, "paid triangle") || strings.Contains(strings.Join(found.Warnings, " "), "accident year pattern") {
			t.Errorf("%s opens %q and warns %q", m.ID, found.Opening, found.Warnings)
		}
	}
}

func TestSeveralFoundPatternsAreRefused(t *testing.T) {
	methodtest.Refuses(t, profit.MyersCohnMethod, "Method,myers-cohn\n"+riskFree+expenses+
		"\nSegment,Accident year,Age,Cumulative paid\nA,2021,12,5\nA,2021,24,9\nA,2022,12,6\nB,2021,12,5\nB,2021,24,7\nB,2022,12,1\n", "several payout patterns")
}

func TestTheWalkThroughQuotesTheRateFiling(t *testing.T) {
	data, err := samples.Workbook("rate-filing")
	page, pageErr := os.ReadFile(filepath.Join(methodtest.Root(t), "docs", "rate-filing.md"))
	if err != nil || pageErr != nil {
		t.Fatal(err, pageErr)
	}
	report, err := methodtest.File(t, methods.All(), "rate-filing.xlsx", data, compute.Options{})
	if err != nil || len(report.Analyses) != 4 || len(report.Warnings)+len(report.Unread) > 0 {
		t.Fatalf("%v %+v", err, report)
	}
	for _, a := range report.Analyses {
		if len(a.Warnings) > 0 {
			t.Errorf("%s warns %q", a.Method.ID, a.Warnings)
		}
		for _, r := range a.Headlines {
			v := a.Summary.Rows[r][1]
			if figure := v.Type(compute.Number).Prose(v.Float()); !strings.Contains(string(page), " "+figure) {
				t.Errorf("the page lacks %s, which is %s", a.Summary.Rows[r][0].Label(), figure)
			}
		}
	}
	term, live := report.Analyses[1].Find("payout").Formula(0, 1)
	if !live || term.Cell.Table != report.Analyses[0].Find("pattern") {
		t.Error("the profit provision does not refer to the cells of the payout pattern")
	}
}
