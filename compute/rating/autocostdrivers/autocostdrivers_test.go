package autocostdrivers_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/rating/autocostdrivers"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, autocostdrivers.Method) }

const (
	countedAuto   = "\nClaim experience\nTerritory,Year,Exposure,PD claims,BI claims\nA,2020,10000,400,120\n"
	publishedAuto = "\nClaim experience\nTerritory,PD frequency,BI to PD ratio\nA,4%,30%\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"negative count":    {countedAuto + "B,2020,100,-4,1\n", "D6"},
		"negative exposure": {countedAuto + "B,2020,-100,4,1\n", "C6"},
		"zero exposure":     {countedAuto + "B,2020,0,4,1\n", "C6"},
		"empty exposure":    {countedAuto + "B,2020,,4,1\n", "C6"},
		"repeated row":      {countedAuto + "A,2020,100,4,1\n", "B6"},
		"no year":           {countedAuto + "B,,100,4,1\n", "B6"},
		"target per 100":    {"Target BI to PD ratio,30\n" + countedAuto, "B2"},
		"no injuries":       {"\nClaim experience\nTerritory,PD frequency\nA,4%\n", "no row gives"},
	}.Refused(t, autocostdrivers.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"thin":         {countedAuto + "B,2020,100,4,1\n", "fewer than 100 BI claims (B)"},
		"per 100":      {publishedAuto + "B,4%,29.3\n", "above 2 (B)"},
		"no total":     {publishedAuto, "no relativities"},
		"changing mix": {countedAuto + "B,2021,100,4,1\n", "changing mix"},
		"stale":        {countedAuto + "B,2021,100,4,1\n", "latest year"},
		"short base":   {"Base territory,A\n" + countedAuto + "B,2021,100,4,1\n", "The base lacks"},
	}.Warned(t, autocostdrivers.Method)
}

func TestRunUnaskedOnCountsAlone(t *testing.T) {
	a := methodtest.Run(t, autocostdrivers.Method,
		"Territory,Year,Exposure,PD claims,BI claims,BI losses\nA,2020,100,4,1,50\nB,2020,300,0,0,\n")
	methodtest.Near(t, "loss cost relativity",
		methodtest.Figure(t, a, "experience", "A|2020", "bi_loss_cost_relativity"), 4, 1e-12)
	for _, header := range []string{
		"Territory,Year,Exposure,Claims,Losses", "Claim ID,Year,Exposure,PD claims,BI claims",
		"Territory,Year,Exposure,PD frequency,BI frequency",
	} {
		if _, err := methodtest.Try(t, autocostdrivers.Method, header+"\nA,2020,9,2,1\nB,2020,9,3,1\n"); err == nil {
			t.Errorf("it ran on %s", header)
		}
	}
}

func TestAgreeFromCountsAndFrequencies(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		const head = "Target BI to PD ratio,30%\n\nClaim experience\nTerritory,Exposure,"
		counts := head + "PD claims,BI claims,BI losses\n"
		frequencies := head + "PD frequency (%),BI frequency,BI severity\n"
		for i, pd := range rapid.SliceOfNDistinct(rapid.IntRange(200, 900), 3, 7, rapid.ID).Draw(t, "PD claims") {
			bi := rapid.IntRange(10, 400).Draw(t, "BI claims")
			counts += fmt.Sprintf("T%d,10000,%d,%d,%d\n", i, pd, bi, bi*(900+70*i))
			frequencies += fmt.Sprintf("T%d,10000,%v,%v,%d\n", i, float64(pd)/100, float64(bi)/1e4, 900+70*i)
		}
		a := methodtest.Ask(t, autocostdrivers.Method, counts)
		b := methodtest.Ask(t, autocostdrivers.Method, frequencies)
		total := 0.0
		for _, driver := range []string{"pd_frequency", "bi_to_pd", "bi_severity"} {
			share := methodtest.Figure(t, a, "drivers", driver, "variance_share")
			methodtest.Near(t, driver, methodtest.Figure(t, b, "drivers", driver, "variance_share"), share, 1e-9)
			total += share
		}
		methodtest.Near(t, "sum of shares", total, 1, 1e-9)
		methodtest.Near(t, "reform", b.Item("reform_cost_change").Float(), a.Item("reform_cost_change").Float(), 1e-9)
	})
}

func BenchmarkCostDriversFor40000PostalCodes(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("\nClaim experience\nTerritory,Year,Exposure,PD claims,BI claims,BI losses\n")
	for i := range 400_000 {
		fmt.Fprintf(&sheet, "Z%d,%d,5000,%d,%d,%d\n", i/10, 2010+i%10, 150+i%97, 30+i%53, 400_000+i)
	}
	for b.Loop() {
		methodtest.Ask(b, autocostdrivers.Method, sheet.String())
	}
}

func ExampleExperience_Measures() {
	m := autocostdrivers.Experience{Exposure: 10_000, PDClaims: 400, BIClaims: 120, BILosses: 1_800_000}.Measures()
	fmt.Printf("%.2f injury claims for each accident, loss cost %.0f\n", m.BIToPD, m.BILossCost)
	// Output: 0.30 injury claims for each accident, loss cost 180
}

func TestSeverityIsADriverOnlyIfEveryTerritoryHasIt(t *testing.T) {
	const three = "\nClaim experience\n" +
		"Territory,Exposure,PD claims,BI claims,BI losses\nA,100,10,2,20\nB,100,10,3,900\nC,100,10,4,80\n"
	if a := methodtest.Ask(t, autocostdrivers.Method, three); a.Item("main_driver").Text() != "bi_severity" {
		t.Errorf("the main driver is %s", a.Item("main_driver").Text())
	}
	a := methodtest.Ask(t, autocostdrivers.Method, three+"D,100,10,0,0\n")
	methodtest.Near(t, "share of claiming", methodtest.Figure(t, a, "drivers", "bi_to_pd", "variance_share"), 1, 1e-12)
	methodtest.Warns(t, a, "Severity is left out")
}
