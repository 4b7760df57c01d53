package profit_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/profit"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	riskFree = "Risk-free rate,5%\n"
	expenses = "\nExpenses\nItem,Provision,Basis,Timing\nCommission,15%,premium,1\n"
	payout   = "\nPayout pattern\nYear,Share\n1,50%\n2,30%\n3,20%\n"
	filing   = riskFree + expenses + payout // its last row is 12
	yields   = "\nTreasury yields\nMonth,1 year,5 years\nJan 2025,4%,5%\n"
)

func TestMyersCohnRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no rate":              {expenses + payout, "Risk-free rate"},
		"no pattern":           {riskFree + expenses, "no payout pattern"},
		"rate of 6.6":          {"Risk-free rate,6.6\n" + expenses + payout, "B2"},
		"no surplus ratio":     {"Premium to surplus,0\n" + filing, "B2"},
		"unknown basis":        {riskFree + expenses + "Tax,2%,payroll,1\n" + payout, "C7"},
		"fractional timing":    {riskFree + expenses + "Tax,2%,premium,1.5\n" + payout, "D7"},
		"no room for losses":   {riskFree + expenses + "Rent,85%,fixed,1\n" + payout, "nothing for losses"},
		"repeated year":        {filing + "3,0\n", "A13"},
		"fractional year":      {filing + "3.5,0\n", "A13"},
		"cumulative shares":    {filing + "4,50%\n", "not 1"},
		"unknown component":    {filing + "\nLoss mix\nComponent,Weight\nMedical,1\n", "A16"},
		"tax payout, no rate":  {filing + "\nTax payout\nYear,Share\n1,1\n", "no rate to discount"},
		"gap in the factors":   {filing + "\nReserve discount factors\nYear,Factor\n2,0.9\n", "year 1"},
		"unknown input":        {filing + "\nSensitivity\nInput,Value\nWeather,1\n", "A16"},
		"value out of range":   {filing + "\nSensitivity\nInput,Value\nRisk-free rate,6.6\n", "B16"},
		"value with no answer": {filing + "\nSensitivity\nInput,Value\nPremium to surplus,0.001\n", "B16"},
		"beta of a typed rate": {"Risk-adjusted rate,4%\n" + filing + "\nSensitivity\nInput,Value\nLiability beta,1\n", "A17"},
		"tax above premium":    {"Premium to surplus,0.001\n" + filing, "worth more than the premium"},
		"no weight for losses": {"Premium to surplus,0.05\n" + riskFree + expenses + "Fees,70%,premium,12\n" + payout, "no premium is fair"},
		"no later outflow":     {expenses + "\nPayout pattern\nYear,Share\n1,1\n" + yields, "type Risk-free rate"},
		"part of the ratio":    {"Written premium,100\n" + filing, "B2"},
	}.Refused(t, profit.MyersCohnMethod)
}

func TestMyersCohnWarnings(t *testing.T) {
	methodtest.Outcomes{
		"no reward":       {filing, "no reward for risk"},
		"not discounted":  {filing, "not discounted for tax"},
		"few rates":       {filing + "\nFederal rates\nMonth,Rate\nJan 2025,4%\n", "1 federal rate, not 60"},
		"policy year":     {riskFree + expenses + strings.Replace(paid, "Accident year", "Policy year", 1), "triangle by policy year"},
		"no stated basis": {riskFree + expenses + strings.Replace(paid, "Accident year", "Origin", 1), "does not say whether"},
	}.Warned(t, profit.MyersCohnMethod)
}

func TestMyersCohnTakesTimesAndQuartersAlike(t *testing.T) {
	provision := func(pattern string) float64 {
		return methodtest.Ask(t, profit.MyersCohnMethod, "Tax discount rate,4%\nLoss delay,-2\n"+riskFree+expenses+"LAE,9%,losses,ulae\n\nPayout pattern\n"+pattern).Item("profit_provision").Float()
	}
	methodtest.Near(t, "provision", provision("Time,Share\n0,0.2\n0.2,0.3\n1.3,0.5\n"), provision("Quarter,Share\n1,0.5\n6,0.5\n"), 1e-12)
}

// With no tax and no expenses, the fair premium is the losses discounted to when it is collected.
// Tax on the income from surplus can only raise it.
func TestMyersCohnDiscountsLosses(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		rate, quarter := rapid.Float64Range(0.001, 0.12).Draw(t, "rate"), rapid.IntRange(1, 20).Draw(t, "quarter")
		m := profit.MyersCohn{RiskFreeRate: rate, RiskAdjustedRate: rate, PremiumToSurplus: 2, Premium: profit.Quarterly{1: 1}, Losses: profit.Quarterly{quarter: 1}}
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
	sheet.WriteString("Liability beta,-0.2\nMarket risk premium,7%\nTax discount rate,4%\n" + riskFree + expenses)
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
		methodtest.Ask(b, profit.MyersCohnMethod, sheet.String())
	}
}
