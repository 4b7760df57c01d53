package increasedlimits_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/increasedlimits"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, increasedlimits.Method) }

// ilfSheet has its one further parameter in row 3 and its first limit in row 7.
func ilfSheet(param, tables string) string {
	return "Severity,\"pareto(shape=1.1, scale=5000)\"\n" + param + "\n\nLimits\n" + tables
}

func TestRefusals(t *testing.T) {
	const plain, two = "Title,Test", "Limit,Expected claims\n1000,1\n5000,1\n"
	methodtest.Outcomes{
		"limit of 0":             {ilfSheet(plain, "Limit\n0\n"), "A7"},
		"repeated limit":         {ilfSheet(plain, "Limit\n10\n10\n"), "A8"},
		"negative count":         {ilfSheet(plain, "Limit,Expected claims\n10,-1\n"), "B7"},
		"a of a third":           {ilfSheet("Severity uncertainty,0.34", two), "B3"},
		"d below -1":             {ilfSheet("Count dispersion,-2", two), "B3"},
		"two ways to the load":   {ilfSheet("Risk load multiplier,0.1\nTotal risk load,5", two), "B4"},
		"target with no claims":  {ilfSheet("Total risk load,5", "Limit\n10\n"), "B3"},
		"retention at the limit": {ilfSheet(plain, two+"\nReinsurance\nPolicy limit,Retention\n100,100\n"), "B12"},
		"unknown line":           {ilfSheet(plain, "Limit,Line\n10,Motor\n"), "B7"},
		"unlimited heavy tail":   {ilfSheet(plain, two+"\nLayers\nAttachment,Limit\n100,Unlimited\n"), "B12"},
		"negative severity":      {"Severity,\"normal(mean=1, sd=1)\"\n\nLimits\n" + two, "B2"},
		"no severity":            {"\nLimits\n" + two, "Severity"},
	}.Refused(t, increasedlimits.Method)
}

func TestWarnings(t *testing.T) {
	claims := "\nLimits\nLimit\n10\n500\n\nClaims\nLoss\n5\n-3\n40\n"
	methodtest.Outcomes{
		"No risk load":        {ilfSheet("Title,Test", "Limit\n10\n"), "No risk load"},
		"Parameter risk is 0": {ilfSheet("Frequency uncertainty,0.1", "Limit\n10\n"), "Parameter risk is 0"},
		"The current factors fail": {
			ilfSheet("Title,Test", "Limit,Current ILF\n10,1\n20,1.1\n30,1.5\n"), "The current factors fail",
		},
		"largest listed claim, 40": {claims, "largest listed claim, 40"},
		"policy limits capped":     {claims, "policy limits capped"},
		"1 negative loss":          {claims, "1 negative loss"},
	}.Warned(t, increasedlimits.Method)
}

func TestIncreasedLimitsIgnoreCurrencyAndRowOrder(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		shape := rapid.Float64Range(0.8, 3).Draw(t, "shape")
		scale := rapid.Float64Range(0.5, 50).Draw(t, "scale")
		factor := func(unit float64, order []int) float64 {
			sheet := fmt.Sprintf("Severity,\"pareto(shape=%f, scale=%f)\"\nAverage risk load,8%%\n"+
				"Severity uncertainty,0.01\nFrequency uncertainty,0.02\n\nLimits\nLimit,Expected claims\n", shape,
				1e4*unit)
			for _, i := range order {
				sheet += fmt.Sprintf("%f,%d\n", float64(i)*1e5*unit, i)
			}
			a := methodtest.Ask(t, increasedlimits.Method, sheet)
			methodtest.Near(t, "average load", a.Item("average_risk_load").Float(), 0.08, 1e-12)
			return a.Find("factors").At(3, "ilf").Float()
		}
		order := []int{1, 2, 3, 4}
		methodtest.Near(t, "top factor", factor(scale, rapid.Permutation(order).Draw(t, "order")), factor(1, order),
			1e-8)
	})
}

func BenchmarkIncreasedLimitsFromAMillionClaims(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("Average risk load,5%\n\nLines\nLine,Severity uncertainty\n")
	for i := range 200 {
		fmt.Fprintf(&sheet, "Line %d,0.001\n", i)
	}
	sheet.WriteString("\nLimits\nLimit,Expected claims\n")
	for i := range 40 {
		fmt.Fprintf(&sheet, "%d,10\n", (i+1)*25000)
	}
	sheet.WriteString("\nClaims\nLoss\n")
	for i := range 1_000_000 {
		fmt.Fprintln(&sheet, 1+i*7919%2_000_000)
	}
	for b.Loop() {
		methodtest.Ask(b, increasedlimits.Method, sheet.String())
	}
}

func ExampleBook_Price() {
	severity, _, err := dist.Parse("pareto(shape=1.1, scale=5000)", nil)
	if err != nil {
		panic(err)
	}
	book := increasedlimits.NewBook(increasedlimits.Line{Risk: increasedlimits.Risk{Severity: severity}})
	basic := book.Price(increasedlimits.Cover{Limit: 25_000}, 0)
	million := book.Price(increasedlimits.Cover{Limit: 1_000_000}, 0)
	fmt.Printf("basic severity %.0f, factor %.2f\n", basic.Severity, million.Cost()/basic.Cost())
	// Output: basic severity 8202, factor 2.51
}

func TestFiguresUnderAnUnknownHeaderAreWarnedOf(t *testing.T) {
	report, err := methodtest.Try(t, increasedlimits.Method,
		"Method,increased-limits\n"+ilfSheet("Title,Test", "Limit,Volume\n10,5\n20,7\n"))
	if err != nil || len(report.Warnings) != 1 ||
		!strings.Contains(report.Warnings[0], "If it is Expected claims or Current ILF") {
		t.Errorf("got %v, %v", report, err)
	}
}
