package byyear_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/byyear"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, byyear.Method) }

const typedCovariances = "Years,2\n\nCovariances\nYear,1,2,3\n1,4,1,0.5\n2,,4,1\n3,,,4\n"

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"singular":       {"Years,3\n", "K or J"},
		"both spellings": {"K,1\nProcess variance,2\n", "B3"},
		"negative J":     {"J,-1\n", "B2"},
		"lag of 0":       {"Lag,0\n", "B2"},
		"repeated year":  {"K,1\n\nExperience years\nYear,Volume\n1,1\n1,2\n", "A7"},
		"lacks a year":   {"Lag,2\n" + typedCovariances, "lacks the year 4"},
		"not symmetric":  {"K,1\nYears,2\n\nEstimation error: trend\nYear,1,2\n1,3,1\n2,2,3\n", "mirror"},
		"unknown errors": {"K,1\n\nScenarios\nScenario,Errors\nA,trend\n", "B6"},
		"unknown year":   {"K,1\n\nTrial weights\nTrial,1,7\nA,0.5,0.5\n", "C5"},
	}.Refused(t, byyear.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"negative":              {"Years,2\n\nCovariances\nYear,1,2,3\n1,4,3,0\n2,,4,2\n3,,,4\n", "negative"},
		"not positive definite": {"Years,1\n\nCovariances\nYear,1,2\n1,2,5\n2,5,2\n", "not positive definite"},
		"taken as 0":            {"Years,2\n\nCovariances\nYear,1,2,3\n1,4,1,\n2,,4,1\n3,,,4\n", "taken as 0"},
		"change nothing":        {typedCovariances + "\nScenarios\nScenario,K\nA,5\n", "change nothing"},
		"no value":              {"K,1\n\nExperience years\nYear,Volume,Value\n1,1,5\n2,1,\n", "no value"},
		"no Overall mean":       {"K,1\n\nExperience years\nYear,Volume,Value\n1,1,5\n2,1,6\n", "no Overall mean"},
		"no volume":             {"K,1\n\nExperience years\nYear,Volume,Value\n1,9,5\n2,,6\n", "no volume"},
		"some scenarios (Tiny)": {
			"K,1\nI,5\nVolume,9\n\nScenarios\nScenario,Volume\nTiny,1\n", "some scenarios (Tiny)",
		},
	}.Warned(t, byyear.Method)
}

func TestByYearTypedCovariancesAndSpellings(t *testing.T) {
	methodtest.Near(t, "latest year",
		methodtest.Figure(t, methodtest.Ask(t, byyear.Method, typedCovariances), "weights", "2", "credibility"), 3.5/15,
		1e-14)
	a := methodtest.Ask(t, byyear.Method,
		"Half life,2\nK,1\nYears,1\nLag,0.5\n\nScenarios\nScenario,Rho,Process variance,Scale\nA,1,6,2\n")
	methodtest.Near(t, "half a year on", a.Item("credibility").Float(), 0.8408964152537145/2, 1e-14)
	methodtest.Near(t, "scenario", methodtest.Figure(t, a, "scenarios", "A", "credibility"), 0.25, 1e-14)
}

func TestByYearWeightsBeatAnyTrial(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		share := func(name string) float64 { return float64(rapid.IntRange(0, 100).Draw(t, name)) / 100 }
		first := share("weight")
		a := methodtest.Ask(t, byyear.Method,
			fmt.Sprintf("Rho,%v\nGamma,%v\nI,%v\nK,50\nComplement,%s\nOverall mean,2\n\n"+
				"Experience years\nYear,Volume,Value\n5,80,1\n1,30,3\n\nTrial weights\nTrial,1,5\nA,%v,%v\n",
				share("rho"), share("gamma"), 40*share("i"),
				rapid.SampledFrom([]string{"mean", "none"}).Draw(t, "complement"), first, 1-first))
		got, least := methodtest.Figure(t, a, "trials", "A", "squared_error"), a.Item("squared_error").Float()
		if !(got >= least-1e-12) {
			t.Errorf("the trial gives %v, under %v", got, least)
		}
	})
}

func TestByYearTakesYearsCountedBackAndFiscalYears(t *testing.T) {
	for latest, years := range map[string][2]string{"-1": {"-2", "-1"}, "2020": {"2019/20", "2020/21"}} {
		a := methodtest.Ask(t, byyear.Method,
			"K,1\n\nExperience years\nYear,Volume\n"+years[0]+",1\n"+years[1]+",2\n\nTrial weights\nTrial,"+years[1]+
				"\nNow,0.4\n")
		methodtest.Near(t, "volume over all the volume plus K",
			methodtest.Figure(t, a, "weights", latest, "credibility"), 0.5, 1e-12)
		methodtest.Near(t, "trial", methodtest.Figure(t, a, "trials", "Now", "credibility"), 0.4, 1e-12)
	}
}
