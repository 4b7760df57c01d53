package models_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/profit/internal/profittest"
	"github.com/exhibit/exhibit/compute/profit/models"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	book    = "Equity,500\n" + profittest.Amounts + profittest.Payout // its last row is 11
	factors = "\nFactors\nFactor,Premium\nInflation,3%\n"
)

func TestCases(t *testing.T) { methodtest.Cases(t, models.Method) }

func TestModelsRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no equity":   {profittest.Amounts + profittest.Payout, "Equity"},
		"equity of 0": {"Equity,0\n" + profittest.Amounts + profittest.Payout, "B2"},
		"negative buildup": {
			profittest.Amounts + profittest.Payout + "\nEquity build-up\nItem,Amount\nSurplus,-5\n", "makes Equity -5",
		},
		"market SD of 0": {"Market SD,0\n" + book, "B2"},
		"correlation":    {"Investment-claims correlation,1.2\n" + book, "B2"},
		"unknown payout": {"Payout,Fast\n" + book, "B2"},
		"faulty pattern": {book + "4,50%\n", "not 1"},
		"unknown model":  {book + "\nModel weights\nModel,Weight\nAstrology,1\n", "A15"},
		"no weight":      {book + "\nModel weights\nModel,Weight\nDCF,0\n", "every Weight"},
		"range of 100%":  {book + "\nRanges\nInput,Low,High\nTax rate,10%,100%\n", "C15"},
		"ratio as input": {book + "\nScenarios\nScenario,Input,Value\nA,Premium to equity,2\n", "B15"},
		"no beta":        {book + factors, "A15"},
		"short history": {
			book + factors + "\nFactor history\n" +
				"Year,Underwriting margin,Risk-free rate,Funds coefficient,Inflation\n1,2%,3%,1,2%\n", "more years",
		},
	}.Refused(t, models.Method)
}

func TestModelsWarnings(t *testing.T) {
	methodtest.Outcomes{
		"wide span":      {"Investment return,20%\n" + book, "more than 10 points"},
		"rate above":     {"Risk-adjusted ratio,120%\n" + book, "above the risk-free rate"},
		"typed assets":   {"Invested assets,1500\n" + book, "stay fixed"},
		"no option beta": {"Investment-claims correlation,0.3\n" + book, "investment beta other than 0"},
		"policy year": {
			"Equity,500\n" + profittest.Amounts + strings.Replace(profittest.Paid, "Accident year", "Policy year", 1),
			"triangle by policy year",
		},
	}.Warned(t, models.Method)
}

// Every formula must hold as well, which Ask checks.
func TestMarginsIgnoreTheCurrency(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		params := fmt.Sprintf("Investment return,7%%\nInvestment-claims correlation,%.2f\nTax rate,%d%%\n",
			rapid.Float64Range(-0.5, 0.5).Draw(t, "correlation"), rapid.IntRange(0, 45).Draw(t, "tax"))
		pattern := rapid.SampledFrom([]string{
			profittest.Payout, "\nPayout pattern\nYear,Share\n1,1\n",
			"\nPayout pattern\nYear,Share\n4,0.6\n2,0.4\n9,0\n",
		}).Draw(t, "pattern")
		margins := func(unit int) []compute.Value {
			sheet := fmt.Sprintf("Equity,%d\nExpected loss,%d\nExpenses,%d\n", 500*unit, 700*unit, 250*unit) + params +
				profittest.RiskFree + pattern
			return methodtest.Ask(t, models.Method, sheet).Find("models").Body().Values("margin")[:models.ArbitragePricing]
		}
		small := margins(1)
		for m, margin := range margins(rapid.IntRange(2, 1e6).Draw(t, "unit")) {
			if !(math.Abs(margin.Float()-small[m].Float()) < 1e-9) {
				t.Errorf("model %d gives %v and %v", m+1, margin.Float(), small[m].Float())
			}
		}
	})
}

// A variable that reaches a model only through a default must still enter its combinations.
func TestCombinationsFollowTheDefaults(t *testing.T) {
	for _, ends := range []string{
		"Equity beta,0.5,1.5", "Historical loss ratio,50%,90%", "Risk-adjusted ratio,0%,90%", "Expected loss,600,900",
		"Risk-free rate,2%,6%", "Market risk premium,4%,9%", "Investment return,6%,9%",
	} {
		a := methodtest.Ask(t, models.Method,
			"Investment return,7%\nInvestment-claims correlation,0.2\n"+book+"\nRanges\nInput,Low,High\n"+ends+"\n")
		single, all := a.Find("sensitivity"), a.Find("combined")
		for r := range models.ArbitragePricing - 1 {
			methodtest.Near(t, ends, all.At(int(r), "high").Float()-all.At(int(r), "low").Float(),
				single.At(int(r), "swing").Float(), 1e-12)
		}
	}
}

func BenchmarkModelsOfSixtyYearsWithManyRanges(b *testing.B) {
	sheet := "Equity,500\n" + profittest.Amounts +
		"\nRanges\nInput,Low,High\nEquity,400,600\nExpected loss,600,800\nExpenses,200,300\n" +
		"Risk-free rate,3%,6%\nEquity beta,0.8,1.2\n" +
		"Market risk premium,6%,9%\nInvestment return,7%,9%\nInvestment SD,10%,30%\nLoss SD,100,200\n" +
		"Market SD,15%,25%\nTax rate,15%,30%\nInvestment tax ratio,60%,100%\n" +
		"Tax discount rate,3%,6%\nInvestment-claims correlation,-0.2,0.2\n\nPayout pattern\nYear,Share\n"
	for y := range 60 {
		sheet += fmt.Sprintf("%d,%f\n", y+1, 0.15*math.Pow(0.85, float64(y)))
	}
	for b.Loop() {
		methodtest.Ask(b, models.Method, sheet)
	}
}

func TestABookInRatiosToPremiumRuns(t *testing.T) {
	margin := func(amounts string) float64 {
		a := methodtest.Ask(t, models.Method, amounts+profittest.RiskFree+profittest.Payout)
		return a.Find("models").At(1, "margin").Float()
	}
	methodtest.Near(t, "margin", margin("Equity,50%\nExpected loss,70%\nExpenses,25%\n"),
		margin("Equity,500\nExpected loss,700\nExpenses,250\n"), 1e-9)
}
