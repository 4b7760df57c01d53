package classical_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/classical"
	"github.com/exhibit/exhibit/compute/credibility/internal/testsheet"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, classical.Method) }

func TestRefusals(t *testing.T) {
	const whole = "Experience,1\nCurrent,1\nClaims,5\n"
	const years = "Current,1\nClaims,5\n\nExperience years\nYear,Experience,Weight\n"
	methodtest.Outcomes{
		"certainty":     {"Probability,100%\n" + whole, "B2"},
		"no tolerance":  {"Tolerance,0\n" + whole, "B2"},
		"total loss":    {"Trend,-100%\n" + whole, "B2"},
		"no current":    {"\nSegments\nSegment,Experience,Claims,Current\nA,1,5,\n", "D5"},
		"no experience": {"\nSegments\nSegment,Experience,Claims,Current\nA,,5,1\n", "B5"},
		"no claims":     {"\nSegments\nSegment,Experience,Claims,Current\nA,1,,1\n", "C5"},
		"nothing filed": {"Complement,filed\n" + whole, "Filed change"},
		"no competitor": {"Complement,market\n" + whole, "Competitor"},
		"some weights":  {years + "1,1,1\n2,1,\n", "C8"},
		"weights of 0":  {years + "1,1,0\n2,1,0\n", "all 0"},
		"unknown segment": {
			whole + "\nSegments\nSegment\nA\n\nExperience years\nYear,Experience,Segment\n1,1,B\n", "C12",
		},
	}.Refused(t, classical.Method)
}

func TestWarnings(t *testing.T) {
	const whole = "Experience,1\nCurrent,1\nClaims,5\n"
	methodtest.Outcomes{
		"less was approved": {whole + "Filed change,10%\nApproved change,4%\n", "less was approved"},
		"judgment":          {whole + "Complement,market\nCompetitor,2\n", "judgment"},
		"twentyfold":        {"Experience,65\nCurrent,62%\nClaims,5\n", "twentyfold"},
		"no claim count":    {"Current,1\n\nExperience years\nYear,Experience,Claims\n1,1,5\n2,1,\n", "no claim count"},
		"is not used":       {whole + "\nExperience years\nYear,Experience\n1,1\n2,1\n", "is not used"},
	}.Warned(t, classical.Method)
}

func TestClassicalIndicationLiesBetweenItsParts(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		experience := rapid.IntRange(0, 300).Draw(t, "experience")
		claims := rapid.IntRange(0, 3000).Draw(t, "claims")
		a := methodtest.Ask(t, classical.Method,
			fmt.Sprintf("Experience,%d\nClaims,%d\nCurrent,100\nTrend,10%%\nSeverity CV,0.5\n", experience, claims))
		if got := methodtest.Figure(t, a, "segments", "All", "indicated"); (got-110)*(got-float64(experience)) > 1e-9 {
			t.Errorf("%v is not between %d and 110", got, experience)
		}
		methodtest.Near(t, "probability", a.Item("probability").Float(), 0.9, 1e-12)
	})
}

func BenchmarkClassicalOn10000Segments(b *testing.B) {
	testsheet.Benchmark(b, classical.Method, "\nSegments\nSegment,Exposure,Experience,Claims,Current\n"+
		testsheet.Rows(10_000, func(i int) string { return fmt.Sprintf("S%d,100,%d,%d,100", i, 50+i%100, i) }))
}
