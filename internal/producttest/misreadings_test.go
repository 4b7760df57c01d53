package producttest

import (
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// figure runs a sheet with every method on hand, and gives one result of one of them.
func figure(t *testing.T, sheet, method, table, row, column string) float64 {
	t.Helper()
	report, err := methodtest.File(t, methods.All(), "book.csv", []byte(sheet), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range report.Analyses {
		if a.Method.ID == method {
			return methodtest.Figure(t, a, table, row, column)
		}
	}
	t.Fatalf("%s did not run; left out: %v", method, report.LeftOut)
	return 0
}

func refusal(t *testing.T, sheet string, texts ...string) {
	t.Helper()
	_, err := methodtest.File(t, methods.All(), "book.csv", []byte(sheet), compute.Options{})
	for _, text := range texts {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want a refusal with %q", err, text)
		}
	}
}

func TestAmountsInDifferentUnitsBecomeWholeUnits(t *testing.T) {
	const limits = "Index,0.9\n\nLimits\nLimit ($000)\n100\n250\n"
	const severity = "\"pareto(shape=1.1, scale=5000)\"\n"
	got := figure(t, "Severity ($),"+severity+limits, "ph-transform", "factors", "100000", "expected_loss")
	methodtest.Near(t, "expected loss", got, 13124, 1e-4)
	refusal(t, "Severity ($ millions),"+severity+limits, "B1", "whole units")
	refusal(t, "Severity,"+severity+"Basic limit,100000\n"+limits, "B2", "$000")
}

func TestAmountsInOneUnitStayAsTyped(t *testing.T) {
	const sheet = "Severity,\"pareto(shape=1.1, scale=5)\"\nBasic limit ($000),100\nIndex,0.9\n\n" +
		"Limits\nLimit ($000)\n100\n250\n"
	methodtest.Near(t, "expected loss", figure(t, sheet, "ph-transform", "factors", "100", "expected_loss"), 13.124,
		1e-4)
}

func TestASignOnTheFirstRowGovernsItsColumn(t *testing.T) {
	steady := func(rates string) float64 {
		sheet := "Retention\nState,Retention\n" + rates
		return figure(t, sheet, "policy-retention", "states", "Base|0", "steady_state")
	}
	want := steady("0,1%\n1,85%\n2,90%\n")
	methodtest.Near(t, "points", steady("0,1%\n1,85\n2,90\n"), want, 1e-12)
	methodtest.Near(t, "fractions", steady("0,1%\n1,0.85\n2,0.9\n"), want, 1e-12)
}

func TestStatisticsAtTheFootAreNoObservations(t *testing.T) {
	const rows = "Observations\nName,X,Y\na,50,5\nb,65,4\nc,28,0\nd,75,6.5\ne,38,4.5\n"
	pearson := func(sheet string) float64 { return figure(t, sheet, "rank-correlation", "pairs", "X|Y", "pearson") }
	for _, foot := range []string{"Average,51.2,4\nStd. Dev.,17.15,2.168\n", "E(L),51.2,4\nVar(L),294,4.7\n"} {
		methodtest.Near(t, foot, pearson(rows+foot), pearson(rows), 1e-12)
	}
	if pearson(rows+"SD,90,1\n") == pearson(rows) {
		t.Error("a row that is only named SD, as a state may be, was dropped")
	}
}
