package buhlmann_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/buhlmann"
	"github.com/exhibit/exhibit/compute/credibility/internal/testsheet"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, buhlmann.Method) }

func TestRefusals(t *testing.T) {
	const counts, moments = "\nRisk types\nType,Frequency\nA,1\n", "\nRisk types\nType,Mean,Variance\nA,1,1\nB,2,1\n"
	methodtest.Outcomes{
		"one type":           {counts, "two types"},
		"one mean":           {counts + "B,1\n", "one mean"},
		"negative frequency": {counts + "B,-1\n", "B6"},
		"no count":           {counts + "B,exponential(mean=2)\n", "B6"},
		"some severities":    {"\nRisk types\nType,Frequency,Severity\nA,1,5\nB,2,\n", "C6"},
		"some shares":        {"\nRisk types\nType,Frequency,Share\nA,1,5\nB,2,\n", "C6"},
		"both forms":         {"\nRisk types\nType,Frequency,Mean\nA,1,5\nB,2,\n", "C5"},
		"idle limit":         {"Limit,5\n" + counts + "B,2\n", "B2"},
		"moments simulated":  {moments + "\nPortfolios\nRisks\n10\n", "cannot be simulated"},
		"two risks":          {counts + "B,2\n\nPortfolios\nRisks\n2\n", "A10"},
		"endless":            {counts + "B,2\n\nPortfolios\nRisks\n90000000\n", "draws"},
	}.Refused(t, buhlmann.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"all equal": {"\nRisk types\nType,Frequency\nA,0\nB,0.2\n\nPortfolios\nRisks\n4\n", "all equal"},
	}.Warned(t, buhlmann.Method)
}

func TestBuhlmannCredibilityHasTheLeastError(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		a := methodtest.Ask(t, buhlmann.Method,
			fmt.Sprintf("\nRisk types\nType,Share,Mean,Variance\nA,3,0,%d\nB,1,%d,4\n",
				rapid.IntRange(0, 99).Draw(t, "variance"), rapid.IntRange(1, 20).Draw(t, "mean")))
		least := methodtest.Figure(t, a, "credibilities", "3", "squared_error")
		for j := range 21 {
			got := methodtest.Figure(t, a, "error_by_weight", fmt.Sprint("3|", float64(j)/20), "squared_error")
			if got < least-1e-12 {
				t.Errorf("weight %d/20 gives %v, under %v", j, got, least)
			}
		}
	})
}

func BenchmarkSimulating125MillionClaims(b *testing.B) {
	testsheet.Benchmark(b, buhlmann.Method,
		"Severity,\"pareto(shape=3, scale=20000)\"\n\n"+
			"Risk types\nType,Frequency\nA,5\nB,20\n\nPortfolios\nRisks\n25000\n")
}
