package credibility_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestClassicalRefusals(t *testing.T) {
	const whole = "Experience,1\nCurrent,1\nClaims,5\n"
	const years = "Current,1\nClaims,5\n\nExperience years\nYear,Experience,Weight\n"
	refusals(t, credibility.ClassicalMethod, map[string][2]string{
		"certainty":       {"Probability,100%\n" + whole, "B2"},
		"no tolerance":    {"Tolerance,0\n" + whole, "B2"},
		"total loss":      {"Trend,-100%\n" + whole, "B2"},
		"no current":      {"\nSegments\nSegment,Experience,Claims,Current\nA,1,5,\n", "D5"},
		"no experience":   {"\nSegments\nSegment,Experience,Claims,Current\nA,,5,1\n", "B5"},
		"no claims":       {"\nSegments\nSegment,Experience,Claims,Current\nA,1,,1\n", "C5"},
		"nothing filed":   {"Complement,filed\n" + whole, "Filed change"},
		"no competitor":   {"Complement,market\n" + whole, "Competitor"},
		"some weights":    {years + "1,1,1\n2,1,\n", "C8"},
		"weights of 0":    {years + "1,1,0\n2,1,0\n", "all 0"},
		"unknown segment": {whole + "\nSegments\nSegment\nA\n\nExperience years\nYear,Experience,Segment\n1,1,B\n", "C12"},
	})
}

func TestClassicalWarnings(t *testing.T) {
	const whole = "Experience,1\nCurrent,1\nClaims,5\n"
	warnings(t, credibility.ClassicalMethod, map[string]string{
		"less was approved": whole + "Filed change,10%\nApproved change,4%\n",
		"judgment":          whole + "Complement,market\nCompetitor,2\n",
		"twentyfold":        "Experience,65\nCurrent,62%\nClaims,5\n",
		"no claim count":    "Current,1\n\nExperience years\nYear,Experience,Claims\n1,1,5\n2,1,\n",
		"is not used":       whole + "\nExperience years\nYear,Experience\n1,1\n2,1\n",
	})
}

func TestClassicalIndicationLiesBetweenItsParts(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		experience, claims := rapid.IntRange(0, 300).Draw(t, "experience"), rapid.IntRange(0, 3000).Draw(t, "claims")
		a := run(t, credibility.ClassicalMethod, fmt.Sprintf("Experience,%d\nClaims,%d\nCurrent,100\nTrend,10%%\nSeverity CV,0.5\n", experience, claims))
		if got := methodtest.Figure(t, a, "segments", "All", "indicated"); (got-110)*(got-float64(experience)) > 1e-9 {
			t.Errorf("%v is not between %d and 110", got, experience)
		}
		methodtest.Near(t, "probability", a.Item("probability").Float(), 0.9, 1e-12)
	})
}
