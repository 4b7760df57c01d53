package strategy_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/profit/internal/profittest"
	"github.com/exhibit/exhibit/compute/profit/strategy"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const oneLine = "Expected loss,500\nSurplus,300\n"

func TestCases(t *testing.T) { methodtest.Cases(t, strategy.Method) }

func TestInvestmentStrategyRefusals(t *testing.T) {
	methodtest.Outcomes{
		"negative implicit tax": {"Implicit tax rate,-1%\n" + profittest.RiskFree + oneLine, "B2"},
		"rate of 0":             {"Risk-free rate,0\n" + oneLine, "B2"},
		"tax of 100%":           {"Tax rate,100%\n" + profittest.RiskFree + oneLine, "B2"},
		"limit above 100%":      {"Stock limit,120%\n" + profittest.RiskFree + oneLine, "B2"},
		"no years":              {"Years,0\n" + profittest.RiskFree + oneLine, "B2"},
		"no surplus":            {profittest.RiskFree + "Expected loss,500\n", "Surplus"},
		"repeated line": {
			profittest.RiskFree + "\nLines\nLine,Expected loss,Surplus\nAuto,1,1\nAuto,2,2\n", "A7",
		},
	}.Refused(t, strategy.Method)
}

func TestInvestmentStrategyWarnings(t *testing.T) {
	methodtest.Outcomes{
		"limit":   {"Stock limit,10%\n" + profittest.RiskFree + oneLine, "binds"},
		"credits": {profittest.RiskFree + oneLine, "tax credits"},
	}.Warned(t, strategy.Method)
}

// At the size of 50 lines, shareholders earn what they require and no theory charges more than the traditional one.
func TestFairPremiumsEarnTheRequiredReturn(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		sheet := fmt.Sprintf("Stock limit,%d%%\nTax rate,%d%%\n", rapid.IntRange(0, 100).Draw(t, "limit"),
			rapid.IntRange(0, 50).Draw(t, "tax")) + profittest.RiskFree + "\nLines\nLine,Expected loss,Surplus,Years\n"
		for i := range rapid.IntRange(1, 50).Draw(t, "lines") {
			sheet += fmt.Sprintf("Line %d,%d,%d,%d\n", i, rapid.IntRange(100, 9000).Draw(t, "loss"),
				rapid.IntRange(100, 9000).Draw(t, "surplus"), rapid.IntRange(1, 9).Draw(t, "years"))
		}
		s := methodtest.Ask(t, strategy.Method, sheet).Find("strategies")
		for r := range s.Rows {
			methodtest.Near(t, "return", s.At(r, "expected_return").Float(), s.At(r, "required_return").Float(), 1e-10)
			if load, most := s.At(r, "premium_load").Float(), s.At(r/4*4+3, "premium_load").Float(); load < -1e-12 ||
				load > most+1e-12 {
				t.Errorf("a load of %v is outside 0 to %v", load, most)
			}
		}
	})
}
