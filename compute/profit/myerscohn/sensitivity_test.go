package myerscohn_test

import (
	"fmt"
	"testing"

	"github.com/exhibit/exhibit/compute/profit/myerscohn"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestAnExpenseNamedLikeAParameterIsTheOneThatChanges(t *testing.T) {
	const sheet = "Risk-free rate,5%%\n\n" +
		"Payout pattern\nYear,Share\n1,0.4\n5,0.6\n\nExpenses\nItem,Provision,Basis,Timing\n" +
		"Premium discount,%s,premium,1\n\nSensitivity\nInput,Value\nPremium discount,20%%\n"
	changed := methodtest.Ask(t, myerscohn.Method, fmt.Sprintf(sheet, "10%"))
	typed := methodtest.Ask(t, myerscohn.Method, fmt.Sprintf(sheet, "20%"))
	methodtest.Near(t, "provision",
		methodtest.Figure(t, changed, "sensitivity", "premium_discount|0.2", "profit_provision"),
		methodtest.Figure(t, typed, "summary", "profit_provision", "value"), 1e-10)
}
