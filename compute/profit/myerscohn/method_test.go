package myerscohn_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/profit/internal/profittest"
	"github.com/exhibit/exhibit/compute/profit/myerscohn"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	filing = profittest.RiskFree + profittest.Expenses + profittest.Payout // its last row is 12
	yields = "\nTreasury yields\nMonth,1 year,5 years\nJan 2025,4%,5%\n"
)

func TestCases(t *testing.T) { methodtest.Cases(t, myerscohn.Method) }

func TestMyersCohnRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no rate":          {profittest.Expenses + profittest.Payout, "Risk-free rate"},
		"no pattern":       {profittest.RiskFree + profittest.Expenses, "no payout pattern"},
		"rate of 6.6":      {"Risk-free rate,6.6\n" + profittest.Expenses + profittest.Payout, "B2"},
		"no surplus ratio": {"Premium to surplus,0\n" + filing, "B2"},
		"unknown basis": {
			profittest.RiskFree + profittest.Expenses + "Tax,2%,payroll,1\n" + profittest.Payout, "C7",
		},
		"fractional timing": {
			profittest.RiskFree + profittest.Expenses + "Tax,2%,premium,1.5\n" + profittest.Payout, "D7",
		},
		"no room for losses": {
			profittest.RiskFree + profittest.Expenses + "Rent,85%,fixed,1\n" + profittest.Payout, "nothing for losses",
		},
		"repeated year":        {filing + "3,0\n", "A13"},
		"fractional year":      {filing + "3.5,0\n", "A13"},
		"cumulative shares":    {filing + "4,50%\n", "not 1"},
		"unknown component":    {filing + "\nLoss mix\nComponent,Weight\nMedical,1\n", "A16"},
		"tax payout, no rate":  {filing + "\nTax payout\nYear,Share\n1,1\n", "no rate to discount"},
		"gap in the factors":   {filing + "\nReserve discount factors\nYear,Factor\n2,0.9\n", "year 1"},
		"unknown input":        {filing + "\nSensitivity\nInput,Value\nWeather,1\n", "A16"},
		"value out of range":   {filing + "\nSensitivity\nInput,Value\nRisk-free rate,6.6\n", "B16"},
		"value with no answer": {filing + "\nSensitivity\nInput,Value\nPremium to surplus,0.001\n", "B16"},
		"beta of a typed rate": {
			"Risk-adjusted rate,4%\n" + filing + "\nSensitivity\nInput,Value\nLiability beta,1\n", "A17",
		},
		"tax above premium": {"Premium to surplus,0.001\n" + filing, "worth more than the premium"},
		"no weight for losses": {
			"Premium to surplus,0.05\n" + profittest.RiskFree + profittest.Expenses + "Fees,70%,premium,12\n" +
				profittest.Payout, "no premium is fair",
		},
		"no later outflow": {
			profittest.Expenses + "\nPayout pattern\nYear,Share\n1,1\n" + yields, "type Risk-free rate",
		},
		"part of the ratio": {"Written premium,100\n" + filing, "B2"},
	}.Refused(t, myerscohn.Method)
}

func TestMyersCohnWarnings(t *testing.T) {
	methodtest.Outcomes{
		"no reward":      {filing, "no reward for risk"},
		"not discounted": {filing, "not discounted for tax"},
		"few rates":      {filing + "\nFederal rates\nMonth,Rate\nJan 2025,4%\n", "1 federal rate, not 60"},
		"policy year": {
			profittest.RiskFree + profittest.Expenses +
				strings.Replace(profittest.Paid, "Accident year", "Policy year", 1), "triangle by policy year",
		},
		"no stated basis": {
			profittest.RiskFree + profittest.Expenses + strings.Replace(profittest.Paid, "Accident year", "Origin", 1),
			"does not say whether",
		},
	}.Warned(t, myerscohn.Method)
}

func TestMyersCohnTakesTimesAndQuartersAlike(t *testing.T) {
	provision := func(pattern string) float64 {
		return methodtest.Ask(t, myerscohn.Method,
			"Tax discount rate,4%\nLoss delay,-2\n"+profittest.RiskFree+profittest.Expenses+
				"LAE,9%,losses,ulae\n\nPayout pattern\n"+pattern).Item("profit_provision").Float()
	}
	methodtest.Near(t, "provision", provision("Time,Share\n0,0.2\n0.2,0.3\n1.3,0.5\n"),
		provision("Quarter,Share\n1,0.5\n6,0.5\n"), 1e-12)
}

// With no tax and no expenses, the fair premium is the losses discounted to when it is collected.
// Tax on the income from surplus can only raise it.
func TestMyersCohnDiscountsLosses(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		rate := rapid.Float64Range(0.001, 0.12).Draw(t, "rate")
		quarter := rapid.IntRange(1, 20).Draw(t, "quarter")
		m := myerscohn.Model{
			RiskFreeRate:     rate,
			RiskAdjustedRate: rate,
			PremiumToSurplus: 2,
			Premium:          myerscohn.Quarterly{1: 1},
			Losses:           myerscohn.Quarterly{quarter: 1},
		}
		free, err := m.Solve()
		m.InvestmentTaxRate = 0.21
		taxed, taxedErr := m.Solve()
		if err != nil || taxedErr != nil || taxed.Profit() <= free.Profit() {
			t.Fatalf("%v and %v: %v, %v", free.Profit(), taxed.Profit(), err, taxedErr)
		}
		methodtest.Near(t, "premium", free.PremiumToOutgo, math.Pow(1+rate, -float64(quarter-1)/4), 1e-12)
	})
}

func BenchmarkMyersCohnOfFourHundredQuarters(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("Liability beta,-0.2\nMarket risk premium,7%\nTax discount rate,4%\n" + profittest.RiskFree +
		profittest.Expenses)
	for i := range 19 {
		fmt.Fprintf(&sheet, "Item %d,1%%,fixed,ulae\n", i)
	}
	sheet.WriteString("\nSensitivity\nInput,Value\n")
	for i := range 50 {
		fmt.Fprintf(&sheet, "Loss delay,%d\n", i-5)
	}
	sheet.WriteString("\nPayout pattern\nQuarter,Share\n")
	for q := range 400 {
		fmt.Fprintf(&sheet, "%d,%f\n", q+1, 0.05*math.Pow(0.95, float64(q))+1e-6)
	}
	for b.Loop() {
		methodtest.Ask(b, myerscohn.Method, sheet.String())
	}
}
