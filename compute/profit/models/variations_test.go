package models_test

import (
	"testing"

	"github.com/exhibit/exhibit/compute/profit/models"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestAnInputMayBeInTwoVariables(t *testing.T) {
	a := methodtest.Ask(t, models.Method, `Expected loss,70
Expenses,30
Risk-free rate,5%
Equity,100
Invested assets,200
Required return,10%

Payout pattern
Year,Share
1,1

Ranges
Input,Low,High,Variable
Risk-free rate,3%,7%,Rates
Investment return,4%,8%,Rates
Investment return,2%,9%,
`)
	for variable, investmentReturn := range map[string]float64{"Rates": 0.04, "Investment return": 0.02} {
		methodtest.Near(t, variable, methodtest.Figure(t, a, "sensitivity", variable+"|target_total_return", "at_low"),
			0.1-2*investmentReturn, 1e-12)
	}
	methodtest.Warns(t, a, "more than one variable")
}
