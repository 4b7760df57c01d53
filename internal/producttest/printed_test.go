package producttest

import (
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const printedHead = "Severity,\"pareto(shape=1.1, scale=5000)\"\n\"Selected index, ρ\",0.8\n\nExhibit 9\n"

func TestAPrintedExhibitGivesTheTidySheetsFigures(t *testing.T) {
	load := func(sheet string) float64 { return figure(t, sheet, "ph-transform", "factors", "250000", "risk_load") }
	want := load("Severity,\"pareto(shape=1.1, scale=5000)\"\nIndex,0.8\n\nLimits\nLimit\n100000\n250000\n")
	for name, table := range map[string]string{
		"down":      "Occurrence limit,Risk load,Prior limit\n100000,1,50000\n250000,2,60000\n",
		"across":    "Occurrence limit,100000,250000\nRisk load,1,2\nILF,1.0,1.3\n",
		"captioned": "Limits\nOccurrence limit,Risk load\n100000,1\n250000,2\n",
		"legend":    "L,Risk load\n100000,1\n250000,2\n\nNote: L = policy limit.\n",
	} {
		t.Run(name, func(t *testing.T) { methodtest.Near(t, "risk load", load(printedHead+table), want, 1e-12) })
	}
}

func TestAPrintedReadingIsToldOnTheFirstPage(t *testing.T) {
	sheet := printedHead + "Occurrence limit,Risk load\n100000,1\n250000,2\n"
	report, err := methodtest.File(t, methods.All(), "book.csv", []byte(sheet), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{`"Occurrence limit" as Limit`, "A2 was read as Index", `not read: "Risk load"`} {
		if !strings.Contains(strings.Join(report.Warnings, "\n"), text) {
			t.Errorf("no warning holds %q: %q", text, report.Warnings)
		}
	}
}

func TestTwoPossibleReadingsAreRefusedAtTheCell(t *testing.T) {
	refusal(t, printedHead+"Policy limit,Treaty limit\n100000,5000\n250000,6000\n", "B5", "could be the column Limit")
}

func TestAFaultyCellOfAPrintedExhibitIsNamed(t *testing.T) {
	refusal(t, printedHead+"Policy limit,ILF\n100000,1\n25o000,1.2\n500000,1.4\n", "A7")
}

func TestAFewCommonHeadersSetOffNoMethod(t *testing.T) {
	for _, table := range []string{
		"Year,Value\n2019,5\n2020,6\n2021,7\n",
		"Year,Premium volume,Losses\n2019,500,3\n2020,600,4\n2021,700,5\n",
		"Name,Mean,Variance\nA,5,2\nB,6,3\n",
		"Policy,Limit,Probability\nA,500,0.1\nB,600,0.2\n",
	} {
		refusal(t, table, "nothing here can be computed")
	}
}
