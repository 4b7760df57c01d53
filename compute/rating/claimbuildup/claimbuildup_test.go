package claimbuildup_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/rating/claimbuildup"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, claimbuildup.Method) }

const (
	oneInjury    = "\nInjury claims\nMedical,Count,Provider\n100,2,A\n"
	oneThreshold = "\nThresholds\nThreshold\n300\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"multiple below 1": {"Settlement multiple,0.5\n" + oneInjury, "B2"},
		"fee over 1":       {"Attorney fee,120%\n" + oneInjury, "B2"},
		"negative share":   {"Build-up share,-5%\n" + oneInjury + oneThreshold, "B2"},
		"reach below 1":    {"Build-up reach,0.9\n" + oneInjury + oneThreshold, "B2"},
		"negative bill":    {oneInjury + "-5,1,A\n", "A6"},
		"negative count":   {oneInjury + "5,-1,A\n", "B6"},
		"none passes":      {"Current threshold,100\n" + oneInjury, "B2"},
		"no table":         {"Title,Empty\n", "neither"},
		"no claims": {
			"\nSettlements\nCase,Economic damages,Attorney\nA,5,no\n" + oneThreshold, "no claims to price",
		},
	}.Refused(t, claimbuildup.Method)
}

func TestSaysWhatItCannotKnow(t *testing.T) {
	a := methodtest.Ask(t, claimbuildup.Method, "Settlement multiple,1.5\n"+oneInjury+oneThreshold)
	methodtest.Warns(t, a, "judgment")
	if !strings.Contains(a.Opening, "not a finding of fraud") {
		t.Errorf("the opening is %q", a.Opening)
	}
	for _, x := range []float64{
		a.Item("break_even_build_up").Float(), methodtest.Figure(t, a, "providers", "A", "threshold_z"),
		methodtest.Figure(t, a, "providers", "A", "liability_ratio"),
	} {
		if !math.IsNaN(x) {
			t.Errorf("got %v for a figure that does not exist", x)
		}
	}
}

func TestOnlyTakesBackPartOfTheDropInClaims(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		sheet := "Current threshold,500\n\nInjury claims\nMedical,Wage loss,Count,Serious\n300,10,1,yes\n"
		for i, hundreds := range rapid.SliceOfN(rapid.IntRange(0, 60), 1, 12).Draw(t, "bills") {
			sheet += fmt.Sprintf("%d,%d,%d,no\n", 100*hundreds, 30*i, i+1)
		}
		a := methodtest.Ask(t, claimbuildup.Method, sheet+"\nThresholds\nThreshold\n500\n2400\n")
		at := func(column string) float64 { return methodtest.Figure(t, a, "thresholds", "2400", column) }
		methodtest.Near(t, "change at today's threshold", methodtest.Figure(t, a, "thresholds", "500", "cost_change"),
			0, 1e-12)
		if !(at("static_frequency_change") <= at("frequency_change") && at("frequency_change") <= 0 &&
			at("static_cost_change") <= at("cost_change")) {
			t.Errorf("frequency changes by %v and %v, cost by %v and %v", at("static_frequency_change"),
				at("frequency_change"), at("static_cost_change"), at("cost_change"))
		}
	})
}

func BenchmarkBuildUpFromAMillionClaims(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("Current threshold,2000\n" + oneThreshold + "5000\n\nInjury claims\nProvider,Medical\n")
	for i := range 1_000_000 {
		fmt.Fprintf(&sheet, "P%d,%d\n", i%10_000, i*7919%6007)
	}
	for b.Loop() {
		methodtest.Ask(b, claimbuildup.Method, sheet.String())
	}
}

func ExampleSettlementTerms_Settle() {
	terms := claimbuildup.SettlementTerms{Multiple: 3, AttorneyFee: 1.0 / 3}
	_, _, gain := terms.Settle(1000, true)
	fmt.Printf("gain %.0f, break-even build-up %.1f\n", gain, terms.BreakEvenBuildUp())
	// Output: gain 1000, break-even build-up 2.0
}
