package onlevel_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/ratemaking/onlevel"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, onlevel.Method) }

func TestPublishedExamples(t *testing.T) {
	methodtest.Folder(t, []*compute.Method{onlevel.Method}, methodtest.Peers(t, "further", onlevel.Method.ID))
}

const (
	history = "\nRate history\nEffective date,Rate change,Applies to,Segment\n" // its first row is 5
	// oneChange is followed by rows of experience, from row 9.
	oneChange = history + "2024-07-01,10%\n\nRate experience\nYear,Earned premium,Exposure,On-level factor,Segment\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{history + "soon,5%\n", "A5", "not a date"},
		{history + "2024-01-01,-100%\n", "B5", "out of range"},
		{history + "2024-01-01,1\n", "B5", "would be 100%"},
		{history + "2024-01-01,5%\n2024-01-01,2%\n", "A6", "same date and kind"},
		{history + "2024-01-01,5%,renewals\n", "C5", "not known"},
		{history + "2024-01-01,5%,,Hail\n\nRate experience\nSegment,Year\nFire,2024\n", "D5", "not a segment"},
		{oneChange + "2024,100\n2024,100\n", "A10", "repeated"},
		{oneChange + "2024,100\n2024Q3,100\n", "A10", "overlaps"},
		{oneChange + "24,100\n", "A9", "not a period"},
		{oneChange + "2024,0\n", "B9", "above 0"},
		{oneChange + "2024,100,,0\n", "D9", "a factor above 0"},
		{"Policy term,0\n" + oneChange + "2024,100\n", "B2", "Policy term"},
		{"Year end month,13\n" + oneChange + "2024,100\n", "B2", "Year end month"},
		{"Policy term,6\n", "B1", "needs a table Rate history"},
	}.Refused(t, onlevel.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"proposed change": {"Effective date,2024-07-01\n" + oneChange + "2024,100\n", "proposed change"},
		"no changes": {
			history + "2024-01-01,5%,,Fire\n\nRate experience\nSegment,Year\nFire,2024\nHail,2024\n",
			"no rate changes for Hail",
		},
		"policy year":  {history + "2024-01-01,5%\n\nRate experience\nPolicy year,Premium\n2024,9\n", "Policy year"},
		"growth":       {oneChange + "2024,100,10\n2025,100,13\n", "over 20% in a year in 2025"},
		"typed factor": {oneChange + "2024,100,,1.2\n", "1.2000 against 1.0864"},
		"no premium":   {oneChange + "2024,100\n2025,,5\n", "leave out 2025"},
		"stray setting": {
			oneChange + "2024,100,,,Fire\n\nSegment settings\nSegment,Policy term\nFyre,6\n", "Fyre are not used",
		},
	}.Warned(t, onlevel.Method)
}

func TestADateNamesTheYearThatEndsWithIt(t *testing.T) {
	dated := methodtest.Ask(t, onlevel.Method, oneChange+"2024-09-30,100\n")
	fiscal := methodtest.Ask(t, onlevel.Method, "Year end month,9\n"+oneChange+"2024,100\n")
	want := 1.1 / (1 + 0.1/32) // three months of writing earn (1/4)² / 2 of the year
	for _, a := range []*compute.Analysis{dated, fiscal} {
		methodtest.Near(t, "factor", methodtest.Figure(t, a, "factors", "All|2024", "on_level_factor"), want, 1e-12)
	}
}

// The exact areas must agree with following policies one by one, on a fine grid.
func TestAverageLevelMatchesSinglePolicies(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		term := rapid.IntRange(1, 24).Draw(t, "term")
		basis := rapid.SampledFrom([]string{"calendar", "policy"}).Draw(t, "basis")
		months := rapid.SliceOfNDistinct(rapid.IntRange(0, 59), 1, 5, rapid.ID).Draw(t, "months")
		sizes := rapid.SliceOfN(rapid.IntRange(-20, 30), 5, 5).Draw(t, "sizes")
		kinds := rapid.SliceOfN(rapid.SampledFrom([]string{"written", "in force"}), 5, 5).Draw(t, "kinds")
		var sheet strings.Builder
		fmt.Fprintf(&sheet, "Policy term,%d\nPeriod basis,%s\n%s", term, basis, history)
		for i, m := range months {
			fmt.Fprintf(&sheet, "%d-%02d-01,%d%%,%s\n", 2022+m/12, m%12+1, sizes[i], kinds[i])
		}
		a := methodtest.Ask(t, onlevel.Method, sheet.String()+"\nRate experience\nYear,Premium\n2024,100\n")

		const steps = 240
		var sum float64
		for i := range steps * steps {
			inPeriod := 24 + 12*(float64(i/steps)+0.5)/steps
			elapsed := float64(term) * (float64(i%steps) + 0.37) / steps
			written, earned := inPeriod-elapsed, inPeriod
			if basis == "policy" {
				written, earned = inPeriod, inPeriod+elapsed
			}
			level := 1.0
			for k, m := range months {
				if float64(m) <= written || kinds[k] == "in force" && float64(m) <= earned {
					level *= 1 + float64(sizes[k])/100
				}
			}
			sum += level
		}
		got := methodtest.Figure(t, a, "factors", "All|2024", "average_rate_level")
		methodtest.Near(t, "average level", got, sum/steps/steps, 0.002)
	})
}
