package expense_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/ratemaking/expense"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, expense.Method) }

func TestPublishedExamples(t *testing.T) {
	methodtest.Folder(t, []*compute.Method{expense.Method}, methodtest.Peers(t, "further", expense.Method.ID))
}

const (
	history = "\nExpense history\nYear,Written premium,Commissions\n" // its first row is 5
	// items is followed by its rows, from row 9.
	items = history + "2024,2000,200\n\nExpense items\nItem,Divided by,Fixed share,Selected,Segment\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{history + "2024,100,10\n2024,100,10\n", "A6", "repeated"},
		{history + "2024,100,10\n2025,,10\n", "B6", "must be above 0"},
		{history + "2024,100,10\n\nULAE history\nYear,Paid losses,Paid ULAE\n2024,0,5\n", "B9", "Paid losses"},
		{"\nExpense history\nYear,Commissions\n2024,10\n", "B4", "no premium to divide by"},
		{items + "Commissions\ncommissions\n", "A10", "item commissions is repeated"},
		{items + "Commissions,Net premium\n", "B9", "not a premium column"},
		{items + "Fees,,50%\n", "A9", "neither history nor"},
		{items + "Commissions,,120%\n", "C9", "out of range"},
		{items + "Commissions,,,18\n", "D9", "18%"},
		{items + "Commissions,,,median\n", "D9", "not an average"},
		{"Expense average,simple 0\n" + items + "Commissions\n", "B2", "count of latest years"},
		{"Expense method,exposure\n" + items + "Commissions\n", "B2", "not known"},
		{"Fixed expense factor,0\n" + items + "Commissions\n", "B2", "Fixed expense factor"},
		{"Profit provision,100%\n" + items + "Commissions\n", "B2", "Profit provision"},
		{"Profit provision,90%\n" + items + "Commissions\n", "100.00%", "nothing for losses"},
		{"Profit provision,5%\n", "B1", "has no expenses"},
	}.Refused(t, expense.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"no profit":     {history + "2024,100,10\n", "no profit provision"},
		"erratic":       {history + "2023,100,10\n2024,100,10\n2025,100,16\n", "Commissions in 2025"},
		"counted twice": {"ULAE ratio,8%\n" + items + "Claim adjustment,,,4%\n", "counted twice"},
		"ratios":        {history + "2024,5000,0.12\n", "look like ratios"},
		"misspelled":    {items + "Commissionz,,,9%\n", "beside Commissions"},
		"other expenses": {
			"Risk-free rate,4%\nUnearned premium ratio,50%\n" + history + "2024,100,10\n\nExpenses\n" +
				"Item,Provision,Basis,Timing\nAgents,20%,premium,premium\n\nPayout pattern\nYear,Share\n1,100%\n",
			"20.00% against 10.00%",
		},
	}.Warned(t, expense.Method)
}

func TestASegmentsOwnRowReplacesTheSharedOneWhole(t *testing.T) {
	a := methodtest.Ask(t, expense.Method, items+"Commissions,,50%\nCommissions,,,15%,Fire\nFees,,,1%,Hail\n"+
		"\nSegment settings\nSegment,Profit provision\nFire,5%\n")
	for _, want := range []struct {
		segment, id string
		figure      float64
	}{
		{"Fire", "fixed_expense_ratio", 0},
		{"Fire", "permissible_loss_ratio", 0.8},
		{"Hail", "fixed_expense_ratio", 0.05},
		{"Hail", "permissible_loss_ratio", 0.89},
	} {
		methodtest.Near(t, want.id, methodtest.Figure(t, a, "segments", want.segment, want.id), want.figure, 1e-12)
	}
}

func TestTheFixedShareMovesNothingOutOfThePremium(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		amounts := rapid.SliceOfN(rapid.IntRange(-50, 300), 2, 2).Draw(t, "amounts")
		profit := rapid.IntRange(-10, 20).Draw(t, "profit")
		a := methodtest.Ask(t, expense.Method, fmt.Sprintf(
			"Profit provision,%d%%\n%s2024,1000,%d\n2025,1500,%d\n\nExpense items\n"+
				"Item,Fixed share\nCommissions,%d%%\n",
			profit, history, amounts[0], amounts[1], rapid.IntRange(0, 100).Draw(t, "fixed")))
		want := 1 - float64(amounts[0]+amounts[1])/2500 - float64(profit)/100
		methodtest.Near(t, "permissible", a.Item("permissible_loss_ratio").Float(), want, 1e-12)
	})
}
