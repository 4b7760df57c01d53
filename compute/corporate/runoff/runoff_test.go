package runoff_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/corporate/runoff"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestReserveRunoffCases(t *testing.T) { methodtest.Cases(t, runoff.Method) }

// sheetWith has its first reserve in row 12.
func sheetWith(reserves string) string {
	return "Valuation,2025\n\nPayout pattern\nLine,Year,Share\nA,1,50%\nA,2,25%\nA,3,25%\n\nReserves\n" +
		"Line,Accident year,Held reserve,Deficiency,Needed reserve\n" + reserves
}

func TestReserveRunoffRefusals(t *testing.T) {
	const one = "A,2025,100,,\n"
	methodtest.Outcomes{
		"no pattern":          {sheetWith("B,2025,100,,\n"), "A12"},
		"after the valuation": {sheetWith("A,2026,100,,\n"), "B12"},
		"both":                {sheetWith("A,2025,100,5,105\n"), "E12"},
		"repeated year":       {sheetWith(one + one), "B13"},
		"recognition over 1":  {sheetWith(one + "\nRecognition pattern\nYear,Share\n1,60%\n2,60%\n"), "B17"},
		"two-digit year":      {sheetWith("A,24,100,,\n"), "B12"},
		"inflation from 1":    {sheetWith(one + "\nInflation\nYear,Expected,Actual\n1,3%,5%\n"), "A16"},
		"5 for 5%": {
			"\nPayout pattern\nYear,Share,Adjustment\n1,50%,5\n2,50%,\n\nReserves\n" +
				"Accident year,Held reserve\n2025,1\n", "C5",
		},
		"cumulative pattern": {
			"\nPayout pattern\nYear,Share\n1,50%\n2,100%\n\nReserves\nAccident year,Held reserve\n2025,1\n",
			"cumulative",
		},
	}.Refused(t, runoff.Method)
}

func TestReserveRunoffWarnings(t *testing.T) {
	methodtest.Outcomes{
		"old":      {sheetWith("A,2020,100,,\n"), "older than the payout pattern"},
		"negative": {sheetWith("A,2025,100,-150,\n\nRecognition pattern\nYear,Share\n1,100%\n"), "negative"},
		"left out": {sheetWith("A,2025,100,,\n,2024,100,,\n"), "row 13. They are left out"},
		"twice": {
			"\nPayout pattern\nLine,Year,Share\nA,2,1\nB,2,1\n\nReserves\nAccident year,Held reserve\n2025,1\n",
			"takes them in full",
		},
		"misspelled": {
			sheetWith("A,2025,100,,\n\nRecognition pattern\nLine,Year,Share\nAA,1,100%\n"), "check the spelling",
		},
	}.Warned(t, runoff.Method)
}

func TestAdjustmentsAreOnTheScaleOfTheShares(t *testing.T) {
	for _, pattern := range []string{
		"Share,Adjustment\n1,50%,1%\n2,50%,-1%", "Share,Adjustment\n1,0.5,0.01\n2,0.5,-0.01",
		"Share,Adjustment\n1,50,1\n2,50,-1",
		"Share,Adjustment\n1,50,1%\n2,50,-1%", "Share,Adjustment\n1,500,10\n2,500,-10",
		"Share,Adjustment (%)\n1,50%,1\n2,50%,-1",
	} {
		a := methodtest.Ask(t, runoff.Method,
			"\nPayout pattern\nYear,"+pattern+"\n\nReserves\nAccident year,Held reserve\n2025,1\n")
		methodtest.Near(t, pattern, methodtest.Figure(t, a, "pattern", "All|1", "share"), 0.51, 1e-12)
	}
}

func TestLinesDifferByPunctuationButNotByCase(t *testing.T) {
	a := methodtest.Ask(t, runoff.Method,
		"\nPayout pattern\nYear,Share\n3,1\n\nReserves\n"+
			"Line,Accident year,Held reserve\nA+,2025,1\nA-,2025,2\nB,2025,4\nb,2024,8\n")
	for line, want := range map[string]float64{"A+": 1, "A-": 2, "B": 12} {
		methodtest.Near(t, line, methodtest.Figure(t, a, "calendar", line+"|2025", "held_reserve"), want, 1e-12)
	}
}

func TestYearsMayBeNumberedFromOne(t *testing.T) {
	a := methodtest.Ask(t, runoff.Method,
		"\nPayout pattern\nYear,Share\n1,50%\n2,30%\n3,20%\n\nReserves\nAccident year,Held reserve\n1,20\n2,50\n")
	methodtest.Near(t, "paid in year 3", methodtest.Figure(t, a, "calendar", "All|3", "paid"), 50, 1e-12)
}

func TestRunoffPaysAndChargesEverything(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		var held, short float64
		sheet := fmt.Sprintf("Valuation,2025\n\nPayout pattern\nYear,Share\n1,40%%\n2,30%%\n4,30%%\n\n"+
			"Recognition pattern\nYear,Share\n2,%f\n\nInflation\nYear,Expected,Actual\n2027,3%%,%f\n"+
			"\nReserves\nLine,Accident year,Held reserve,Deficiency\n", rapid.Float64Range(0, 1).Draw(t, "recognition"),
			rapid.Float64Range(0, 0.2).Draw(t, "inflation"))
		for _, i := range rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6, 7}).Draw(t, "order") {
			h := rapid.IntRange(100, 1000).Draw(t, "held")
			d := rapid.IntRange(-50, 300).Draw(t, "deficiency")
			held += float64(h)
			short += float64(d)
			sheet += fmt.Sprintf("L%d,%d,%d,%d\n", i%2, 2025-i/2, h, d)
		}
		a := methodtest.Ask(t, runoff.Method, sheet)
		var paid, charged float64
		for _, year := range []string{"2026", "2027", "2028"} {
			paid += methodtest.Figure(t, a, "calendar", "Total|"+year, "paid")
			charged += methodtest.Figure(t, a, "calendar", "Total|"+year, "income_charge")
		}
		methodtest.Near(t, "paid", paid, held+short+a.Item("inflation").Float(), 1e-12)
		methodtest.Near(t, "charged", charged, paid-held, 1e-10)
		methodtest.Near(t, "left", methodtest.Figure(t, a, "calendar", "Total|2028", "held_reserve"), 0, 1e-10)
	})
}

func BenchmarkRunoffOf100LinesAnd50Years(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("\nPayout pattern\nYear,Share\n")
	for year := range 50 {
		fmt.Fprintf(&sheet, "%d,2%%\n", year+1)
	}
	sheet.WriteString("\nReserves\nLine,Accident year,Held reserve\n")
	for i := range 5000 {
		fmt.Fprintf(&sheet, "L%d,%d,1000\n", i/50, 2025-i%50)
	}
	for b.Loop() {
		methodtest.Ask(b, runoff.Method, sheet.String())
	}
}

func ExampleRunoff_Project() {
	line := runoff.Runoff{Payout: []float64{0.5, 0.3, 0.2}, Recognition: []float64{1}}
	for _, y := range line.Project(runoff.Reserve{Age: 1, Held: 1000, Deficiency: 100}, []float64{1, 1, 1})[1:] {
		fmt.Printf("paid %.0f, charged %.0f, held %.0f\n", y.Paid(), y.IncomeCharge(), y.Held)
	}
	// Output:
	// paid 660, charged 100, held 440
	// paid 440, charged 0, held 0
}
