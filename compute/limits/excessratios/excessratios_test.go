package excessratios_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/excessratios"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, excessratios.Method) }

// excessSummary has its group in row 7 and its first ratio in row 11.
func excessSummary(truncation, curve, group, ratios string) string {
	return "Truncation point," + truncation + "\nCurve,\"" + curve + "\"\n\nGroups\nGroup,Mean excess\n" + group +
		"\n\nObserved excess ratios\nLimit,A\n" + ratios
}

func TestRefusals(t *testing.T) {
	const curve, ratios = "exponential(mean=1)", "10,0.5\n20,0.4\n"
	methodtest.Outcomes{
		"text for a loss": {"\nClaims\nLoss\n5\n1..2\n7\n", "A6"},
		"unmatched claim": {
			"\nClaims\nYear,Loss\n2020,5\n2021,6\n\nAdjustment factors\nYear,Factor\n2020,1.1\n", "A6",
		},
		"factor of 0": {"\nClaims\nYear,Loss\n2020,5\n\nAdjustment factors\nYear,Factor\n2020,0\n", "B9"},
		"claim not split": {
			"\nClaims\nYear,Loss\n2020,5\n\nAdjustment factors\nYear,Indemnity,Medical\n2020,1.1,1.2\n", "B5",
		},
		"ratio above 1":    {excessSummary("20", curve, "A,5", "10,1.2\n20,0.4\n"), "B11"},
		"T past the last":  {excessSummary("30", curve, "A,5", ratios), "B2"},
		"no mean excess":   {excessSummary("20", curve, "A,0", ratios), "B7"},
		"group not listed": {excessSummary("20", curve, "B,5", ratios), "B10"},
		"no finite mean":   {excessSummary("20", "pareto(shape=1, scale=1)", "A,5", ratios), "B3"},
		"no data":          {"Truncation point,5\n", "Observed excess ratios"},
	}.Refused(t, excessratios.Method)
}

func TestAGroupOfMedicalOnlyClaimsHasNoAccidents(t *testing.T) {
	a := methodtest.Ask(t, excessratios.Method, "\nClaims\nGroup,Loss,Medical only\nA,5,\nA,9,\nB,7,yes\n")
	methodtest.Near(t, "accidents", methodtest.Figure(t, a, "groups", "B", "accidents"), 0, 0)
}

// evenClaims lists a distribution's evenly spaced quantiles, times a scale.
func evenClaims(d dist.Distribution, n int, scale float64) (rows []string) {
	for i := range n {
		rows = append(rows, fmt.Sprintf("%f\n", scale*d.Quantile((float64(i)+0.5)/float64(n))))
	}
	return rows
}

func TestWarnings(t *testing.T) {
	list := func(d dist.Distribution) string { return "\nClaims\nLoss\n" + strings.Join(evenClaims(d, 150, 1), "") }
	methodtest.Outcomes{
		"no curve":     {"\nClaims\nLoss\n5\n7\n", "No curve"},
		"untrended":    {"\nClaims\nLoss\n5\n7\n", "trended"},
		"capped":       {"\nClaims\nLoss\n5\n9\n9\n9\n", "look capped"},
		"twice":        {"Accident factor,1.1\n\nClaims\nAccident,Loss\nX,5\nX,7\n", "twice"},
		"thin group":   {"Truncation point,6\nCurve,exponential(mean=1)\n\nClaims\nLoss\n5\n7\n", "Fewer than 30"},
		"on its bound": {list(dist.Uniform{Max: 1000}), "bound"},
		"poor fit":     {list(dist.Pareto{Shape: 0.8, Scale: 1000}), "fits the large accidents poorly"},
	}.Warned(t, excessratios.Method)
}

func TestExcessRatiosIgnoreCurrencyAndRowOrder(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		d := dist.LognormalFromMean(1000, rapid.Float64Range(1, 4).Draw(t, "cv"))
		ratio := func(scale float64, rows []string) float64 {
			a := methodtest.Ask(t, excessratios.Method,
				fmt.Sprintf("\nLimits\nLimit\n%f\n\nClaims\nLoss\n%s", 5000*scale, strings.Join(rows, "")))
			return a.Find("ratios").At(0, "excess_ratio").Float()
		}
		methodtest.Near(t, "excess ratio", ratio(100, rapid.Permutation(evenClaims(d, 120, 100)).Draw(t, "order")),
			ratio(1, evenClaims(d, 120, 1)), 1e-5)
	})
}

func BenchmarkExcessRatiosFrom2MillionClaims(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("\nClaims\nGroup,Accident,Loss\n")
	r, d := rand.New(rand.NewPCG(1, 1)), dist.LognormalFromMean(20000, 4)
	for i := range 2_000_000 {
		fmt.Fprintf(&sheet, "G%d,A%d,%.0f\n", i%9, i/10, 1+d.Rand(r))
	}
	for b.Loop() {
		methodtest.Ask(b, excessratios.Method, sheet.String())
	}
}
