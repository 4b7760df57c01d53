package profit_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/compute/profit/internal/profittest"
	"github.com/exhibit/exhibit/compute/profit/models"
	"github.com/exhibit/exhibit/compute/profit/myerscohn"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/samples"
)

// provisions are the methods that take a payout, each with a sheet that lacks only that.
var provisions = []struct {
	method        *compute.Method
	sheet, result string
}{
	{myerscohn.Method, "Tax discount rate,4%\n" + profittest.RiskFree + profittest.Expenses, "profit_provision"},
	{models.Method, "Equity,500\n" + profittest.Amounts, "selected_margin"},
}

func TestAFoundPatternServesLikeATypedOne(t *testing.T) {
	for _, c := range provisions {
		m := c.method
		found := methodtest.Ask(t, m, c.sheet+profittest.Paid)
		typed := methodtest.Ask(t, m, c.sheet+profittest.Payout)
		methodtest.Near(t, m.ID, found.Item(c.result).Float(), typed.Item(c.result).Float(), 1e-12)
		if !strings.Contains(found.Opening, "paid triangle") ||
			strings.Contains(strings.Join(found.Warnings, " "), "accident year pattern") {
			t.Errorf("%s opens %q and warns %q", m.ID, found.Opening, found.Warnings)
		}
	}
}

func TestSeveralFoundPatternsAreRefused(t *testing.T) {
	methodtest.Refuses(t, myerscohn.Method, "Method,myers-cohn\n"+profittest.RiskFree+profittest.Expenses+
		"\nSegment,Accident year,Age,Cumulative "+
		"paid\nA,2021,12,5\nA,2021,24,9\nA,2022,12,6\nB,2021,12,5\nB,2021,24,7\nB,2022,12,1\n",
		"several payout patterns")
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

// twoPayouts runs a profit sheet beside a slow and a fast payout sheet.
func twoPayouts(t *testing.T, sheet string) (*compute.Report, error) {
	t.Helper()
	const fast = "\nCumulative paid losses\nAccident year,12,24\n2021,90,100\n2022,99,\n"
	return methodtest.Workbook(t, methods.All(), compute.Options{},
		"Slow", "Method,payout-pattern\n"+profittest.Paid,
		"Fast", "Method,payout-pattern\n"+fast,
		"Profit", sheet)
}

func TestOneOfTwoPayoutSheetsMustBeNamed(t *testing.T) {
	const typedFast = "\nPayout pattern\nYear,Share\n1,90%\n2,10%\n"
	for _, c := range provisions {
		ask := "Method," + c.method.ID + "\n"
		_, err := twoPayouts(t, ask+c.sheet)
		for _, words := range []string{"sheet Slow", "sheet Fast", "add the parameter Payout from"} {
			if err == nil || !strings.Contains(err.Error(), words) {
				t.Errorf("%s: the refusal lacks %q: %v", c.method.ID, words, err)
			}
		}

		for name, typed := range map[string]string{"Slow": profittest.Payout, "Fast": typedFast} {
			report, err := twoPayouts(t, ask+"Payout from,"+name+"\n"+c.sheet)
			if err != nil {
				t.Fatal(err)
			}
			got := analysisOf(t, report, c.method).Item(c.result).Float()
			want := methodtest.Ask(t, c.method, c.sheet+typed).Item(c.result).Float()
			methodtest.Near(t, c.method.ID+" on "+name, got, want, 1e-12)
		}
	}
}

func TestMyersCohnAloneFindsThePayoutOfTheRateFiling(t *testing.T) {
	data, err := samples.Workbook("rate-filing")
	if err != nil {
		t.Fatal(err)
	}
	provision := func(opt compute.Options) float64 {
		report, err := methodtest.File(t, methods.All(), "rate-filing.xlsx", data, opt)
		if err != nil {
			t.Fatal(err)
		}
		return analysisOf(t, report, myerscohn.Method).Item("profit_provision").Float()
	}
	var alone compute.Options
	alone.Settings.Methods = []string{"myers-cohn"}
	methodtest.Near(t, "provision", provision(alone), provision(compute.Options{}), 1e-12)
}

func analysisOf(t *testing.T, report *compute.Report, m *compute.Method) *compute.Analysis {
	t.Helper()
	i := slices.IndexFunc(report.Analyses, func(a *compute.Analysis) bool { return a.Method == m })
	if i < 0 {
		t.Fatalf("%s did not run: %q", m.ID, report.Warnings)
	}
	return report.Analyses[i]
}
