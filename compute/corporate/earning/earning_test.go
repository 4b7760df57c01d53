package earning_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/corporate/earning"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestPremiumEarningCases(t *testing.T) { methodtest.Cases(t, earning.Method) }

// patterns has the first collection share in row 9.
func patterns(collection, earning string) string {
	return "\nPremiums\nPolicy year,Written premium\n2025,100\n\nCollection pattern\nYear,Share\n" + collection +
		"\nEarning pattern\nYear,Share\n" + earning
}

func TestPremiumEarningRefusals(t *testing.T) {
	methodtest.Outcomes{
		"totals differ":  {patterns("1,100%\n", "1,50%\n2,60%\n"), "B9"},
		"installments":   {patterns("1,60%\n3,40%\n", "1,100%\n"), "B9"},
		"year 2":         {patterns("1,100%\n2,10%\n", "1,110%\n"), "B10"},
		"two-digit year": {"\nPremiums\nPolicy year,Written premium\n24,100\n2025,50\n", "A5"},
		"repeated years": {"\nPremiums\nPolicy year,Written premium\n2025,100\n2025,50\n", "A6"},
	}.Refused(t, earning.Method)
}

func TestPremiumEarningWarnings(t *testing.T) {
	methodtest.Outcomes{"cumulative": {patterns("1,100%\n3,50%\n", "1,50%\n2,100%\n"), "not cumulative"}}.Warned(t,
		earning.Method)
}

func TestSharesUnderAPercentHeader(t *testing.T) {
	a := methodtest.Ask(t, earning.Method,
		"\nPremiums\nPolicy year,Written premium\n2025,200\n\nEarning pattern\nYear,Share (%)\n1,60\n2,40\n")
	methodtest.Near(t, "earned", methodtest.Figure(t, a, "calendar", "All|2025", "earned"), 120, 1e-12)
}

func TestAllPremiumIsEarnedAndCollected(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		audit := rapid.IntRange(-20, 20).Draw(t, "audit")
		first := rapid.IntRange(0, 900).Draw(t, "first")
		second := rapid.IntRange(1, 900).Draw(t, "second")
		a := methodtest.Ask(t, earning.Method,
			fmt.Sprintf("Rate credit reserve,%t\n\nPremiums\nLine,Policy year,Written premium\nA,2025,%d\nB,2023,%d\n"+
				"\nEarning pattern\nYear,Share\n1,50%%\n2,%d%%\n\nCollection pattern\nYear,Share\n1,100%%\n4,%d%%\n",
				rapid.Bool().Draw(t, "reserve"), first, second, 50+audit, audit))
		want := float64(first+second) * (1 + float64(audit)/100)
		calendar := a.Find("calendar")
		collected := 0.0
		for row := range calendar.Rows {
			if calendar.At(row, "line").IsTotal() {
				collected += calendar.At(row, "collected").Float()
			}
		}
		methodtest.Near(t, "earned", a.Item("ultimate_earned").Float(), want, 1e-12)
		methodtest.Near(t, "collected", collected, want, 1e-12)
		methodtest.Near(t, "left unearned", calendar.At(len(calendar.Rows)-1, "statement_unearned").Float(), 0, 1e-12)
	})
}
