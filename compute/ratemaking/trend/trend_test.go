package trend_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/ratemaking/trend"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, trend.Method) }

func TestPublishedExamples(t *testing.T) {
	methodtest.Folder(t, []*compute.Method{trend.Method}, methodtest.Peers(t, "further", trend.Method.ID))
}

const (
	data       = "\nLoss trend data\nPeriod,Exposure,Losses\n" // its first row is 5
	rising     = data + "2022,10,100\n2023,10,105\n2024,10,111\n"
	experience = "\nRate experience\nYear,Earned premium\n2024,100\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{rising + "2025,0,100\n", "B8", "not above 0"},
		{rising + "2024,10,100\n", "A8", "repeated"},
		{data + "2023,10,100\n2024,10,105\n", "A3", "has 2 points in use"},
		{"\nLoss trend data\nYear,Losses\n2024,5\n", "A3", "gives no series"},
		{"Severity trend,linear\n" + rising, "B2", "no severity to fit"},
		{"Loss trend,linear 4\n" + rising, "B2", "asks for 4 points"},
		{"Loss trend,linear 2\n" + rising, "B2", "a fit needs 3"},
		{"Loss trend,linear\n" + data + "2022,1,100\n2023,1,10\n2024,1,1\n", "B2", "falls to 0"},
		{"Loss trend,-100%\n" + rising, "B2", "above -100%"},
		{"Loss trend,5\n" + rising, "B2", "type 5%"},
		{"Loss trend,latest\n" + rising, "B2", "neither a rate nor a fit"},
		{"Premium trend,latest\n" + rising, "B2", "needs an average premium"},
		{
			"Premium trend,latest\n" + experience + "\nPremium trend data\nYear,Average premium\n2024,5\n",
			"B2", "needs Earned premium and Exposure",
		},
		{"Effective date,July\n" + rising, "B2", "not a date"},
		{"Months in effect,0\nEffective date,2026-01-01\n" + rising, "B2", "Months in effect"},
	}.Refused(t, trend.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"default":     {rising, "should select"},
		"whole":       {"Loss trend,4%\nSeverity trend,3%\n" + rising, "beats the frequency and severity"},
		"steep":       {"Loss trend,26%\n" + rising, "beyond 25%"},
		"loose":       {rising + "2025,10,99\n", "under half"},
		"early":       {"Effective date,2024-10-01\n" + rising + experience, "before the end of the period 2024"},
		"seasons":     {data + "2024Q1,1,5\n2024Q2,1,6\n2024Q3,1,7\n", "not to whole years"},
		"dates":       {data + "2024-03-31,1,5\n2024-06-30,1,6\n2024-09-30,1,7\n", "twelve months that end"},
		"one part":    {"Severity trend,5%\n" + rising, "nor data for the frequency trend"},
		"empty cell":  {rising + "2025,10\n", "leave out 2025"},
		"not in time": {rising + experience, "no effective date"},
	}.Warned(t, trend.Method)
}

// However the periods lie, data that grow at one rate must give that rate, and its power as the factor.
func TestSteadyGrowthIsRecovered(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		growth := 1 + float64(rapid.IntRange(-20, 20).Draw(t, "percent"))/100
		term := rapid.IntRange(1, 24).Draw(t, "term")
		sheet := fmt.Sprintf("Effective date,2026-01-01\nPolicy term,%d\nLoss trend date,%d-03-01\n%s%s",
			term, rapid.IntRange(2015, 2030).Draw(t, "meeting"), experience, data)
		for _, q := range rapid.SliceOfNDistinct(rapid.IntRange(0, 23), 3, 12, rapid.ID).Draw(t, "quarters") {
			sheet += fmt.Sprintf("%dQ%d,1,%.12f\n", 2019+q/4, q%4+1, 500*math.Pow(growth, float64(q)/4))
		}
		a := methodtest.Ask(t, trend.Method, sheet)
		methodtest.Near(t, "growth", 1+a.Item("loss_trend").Float(), growth, 1e-9)
		methodtest.Near(t, "factor", methodtest.Figure(t, a, "factors", "All|2024", "loss_trend_factor"),
			math.Pow(growth, 2+float64(term)/24), 1e-9)
	})
}
