package policyretention_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/rating/policyretention"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, policyretention.Method) }

const (
	retentionHead = "\nRetention\nState,Retention,Initial\n"
	twoStates     = retentionHead + "0,1%,90\n1,90%,10\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"missing state":    {retentionHead + "0,1%\n2,90%\n", "A6"},
		"only the market":  {retentionHead + "0,1%\n", "A5"},
		"over 100%":        {retentionHead + "0,1%\n1,101%\n", "B6"},
		"no new business":  {retentionHead + "0,0%\n1,90%\n", "B5"},
		"nobody lapses":    {retentionHead + "0,1%\n1,100%\n", "B6"},
		"no retention":     {retentionHead + "0,1%,5\n1,,5\n", "B6"},
		"negative initial": {retentionHead + "0,1%,5\n1,90%,-1\n", "C6"},
		"market left out":  {retentionHead + "0,1%,\n1,90%,1\n", "C5"},
		"too many renewed": {"\nRetention\nState,Offered,Renewed\n0,100,1\n1,10,11\n", "C6"},
		"different states": {
			"\nRetention\nScenario,State,Retention\nA,0,1%\nA,1,80%\nB,0,1%\nB,1,80%\nB,2,90%\n", "B9",
		},
		"action to 100%":    {twoStates + "\nActions\nScenario,Retention change\nUp,10%\n", "Lapse reduction"},
		"new business gone": {twoStates + "\nActions\nScenario,New business change\nDown,-1%\n", "B10"},
		"endless value":     {"Discount rate,-15%\n" + twoStates, "B2"},
	}.Refused(t, policyretention.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"nearly 1":    {retentionHead + "0,1%,90%\n1,90%,9%\n", "add to 99.00%"},
		"slow":        {twoStates, "Settling takes longer"},
		"price alone": {twoStates + "\nActions\nScenario,Rate change\nUp,5%\n", "no change in retention (Up)"},
		"baseline":    {twoStates + "\nActions\nScenario,Lapse reduction\nbase,5%\n", "baseline itself"},
	}.Warned(t, policyretention.Method)
}

func TestStacksCountedScenariosUnasked(t *testing.T) {
	a := methodtest.Run(t, policyretention.Method, "Retention\nScenario,State,Offered,Renewed,Initial,Differential\n"+
		"Now,0,100,10,1000,\nNow,1,10,6,0,5%\nThen,1,10,9,,\nThen,0,100,10,,\n")
	methodtest.Near(t, "share now", a.Item("market_share").Float(), 0.2, 1e-12)
	methodtest.Near(t, "share then", methodtest.Figure(t, a, "scenarios", "Then", "market_share"), 0.5, 1e-12)
	methodtest.Near(t, "inherited differential", methodtest.Figure(t, a, "scenarios", "Then", "average_differential"),
		0.05, 1e-12)
	methodtest.Near(t, "first policies", methodtest.Figure(t, a, "projection", "Then|1", "policies"), 100, 1e-12)
	if _, err := methodtest.Try(t, policyretention.Method, "Retention\nState,Retention\nOhio,80%\nIowa,85%\n"); err ==
		nil {
		t.Error("it ran on the states of a map")
	}
}

// Ask also checks the chain's steady state and steps against the exhibit's closed formulas.
func TestRestsInItsSteadyStateAndFewerLapsesGainShare(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		sheet := rapid.SampledFrom([]string{"", "Win-back rate,3%\n"}).Draw(t, "win-back") +
			"\nRetention\nState,Retention,Differential\n"
		for k, points := range rapid.SliceOfN(rapid.IntRange(1, 99), 2, 8).Draw(t, "retention") {
			sheet += fmt.Sprintf("%d,%d%%,%d%%\n", k, points, 10-k)
		}
		a := methodtest.Ask(t, policyretention.Method, sheet+"\nActions\nScenario,Lapse reduction\nBetter,10%\n")
		methodtest.Near(t, "share in period 10", methodtest.Figure(t, a, "projection", "Base|10", "market_share"),
			a.Item("market_share").Float(), 1e-12)
		methodtest.Near(t, "periods to settle", methodtest.Figure(t, a, "scenarios", "Base", "periods_to_settle"), 0, 0)
		if gain := methodtest.Figure(t, a, "scenarios", "Better", "share_change"); !(gain > 0) {
			t.Errorf("fewer lapses change the share by %v", gain)
		}
	})
}

func BenchmarkRetentionFor36Scenarios(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("Periods,100\n\nRetention\nState,Retention\n0,1%\n")
	for k := 1; k < 50; k++ {
		fmt.Fprintf(&sheet, "%d,90%%\n", k)
	}
	sheet.WriteString("\nActions\nScenario,Lapse reduction\n")
	for i := 1; i < 36; i++ {
		fmt.Fprintf(&sheet, "S%d,%[1]d%%\n", i)
	}
	for b.Loop() {
		methodtest.Ask(b, policyretention.Method, sheet.String())
	}
}

func ExampleRenewals_After() {
	renewals := policyretention.Renewals{Retention: []float64{0.01, 0.95}}.After(
		policyretention.Action{LapseReduction: 0.4})
	fmt.Printf("retention %.2f, expected terms %.1f\n", renewals.Retention[1],
		renewals.LifetimeValue([]float64{0, 1}, 0)[1])
	// Output: retention 0.97, expected terms 33.3
}

func TestTheBaseRatioBeatsTheAverage(t *testing.T) {
	a := methodtest.Ask(t, policyretention.Method, "Base combined ratio,90%\nAverage combined ratio,95%\n"+twoStates)
	methodtest.Near(t, "combined ratio", methodtest.Figure(t, a, "summary", "combined_ratio", "value"), 0.9, 1e-12)
	methodtest.Warns(t, a, "is not used")
}

func TestCustomerValueAtANegativeRate(t *testing.T) {
	a := methodtest.Ask(t, policyretention.Method, "Base combined ratio,90%\nDiscount rate,-1%\n"+twoStates)
	methodtest.Near(t, "customer value", methodtest.Figure(t, a, "states", "Base|1", "customer_value"),
		0.1/(1-0.9/0.99), 1e-12)
}
