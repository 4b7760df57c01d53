package splitrating_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/internal/testsheet"
	"github.com/exhibit/exhibit/compute/credibility/splitrating"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, splitrating.Method) }

const (
	expectedOnly = "\nExperience\nRisk,Year,Expected primary,Expected excess\nA,2020,100,300\n"
	withActuals  = "\nExperience\n" +
		"Risk,Year,Expected primary,Expected excess,Actual primary,Actual excess\nA,2020,100,300,50,0\n"
	claimsHeader = "\nClaims\nRisk,Year,Loss\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no excess":      {"\nCovariance parameters\nSeries,K\nPrimary,5\n", "Excess"},
		"singular":       {"\nCovariance parameters\nSeries,K\nPrimary,0\nExcess,0\n", "singular"},
		"negative":       {withActuals + "B,2020,1,1,-1,0\n", "E6"},
		"empty amount":   {withActuals + "B,2020,1,,1,0\n", "D6"},
		"unknown risk":   {expectedOnly + claimsHeader + "B,2020,5\n", "A9"},
		"unknown year":   {expectedOnly + claimsHeader + "A,2019,5\n", "B9"},
		"both":           {withActuals + claimsHeader + "A,2020,5\n", "both"},
		"neither":        {expectedOnly, "no actual losses"},
		"low limit":      {"Claim limit,100\n" + expectedOnly + claimsHeader + "A,2020,5\n", "B2"},
		"factor above 1": {"\nMaturity\nFrom,To,Excess\n1,2,1.1\n", "C5"},
		"backward":       {"\nMaturity\nFrom,To,Excess\n2,1,0.9\n", "B5"},
	}.Refused(t, splitrating.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"the paper's":           {"Years,3\n", "the paper's"},
		"older than the period": {withActuals + "A,2017,1,1,0,0\n", "older than the period"},
		"no modification: B":    {withActuals + "B,2017,1,1,0,0\n", "no modification: B"},
		"not positive definite": {
			"\nCovariance parameters\nSeries,Scale,K\nPrimary,1,100\nExcess,1,100\nMixed,2,100\n",
			"not positive definite",
		},
	}.Warned(t, splitrating.Method)
}

func TestSplitClaimsAgreeWithActualColumns(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		loss := rapid.IntRange(1, 30_000).Draw(t, "loss")
		listed := methodtest.Ask(t, splitrating.Method,
			fmt.Sprintf("Claim limit,20000\n%sB,2019,900,4000\n%sA,2020,50\nB,2019,%d\n", expectedOnly, claimsHeader,
				loss))
		summed := methodtest.Ask(t, splitrating.Method,
			fmt.Sprintf("%sB,2019,900,4000,%d,%d\n", withActuals, min(loss, 5000), max(0, min(loss, 20_000)-5000)))
		methodtest.Near(t, "average", listed.Item("average_modification").Float(),
			summed.Item("average_modification").Float(), 1e-14)
	})
}

func TestSplitGivesALongPanelTheSameFigures(t *testing.T) {
	short := methodtest.Ask(t, splitrating.Method, withActuals)
	long := methodtest.Ask(t, splitrating.Method,
		withActuals+testsheet.Rows(20_000, func(i int) string { return fmt.Sprintf("R%d,2020,100,300,50,0", i) }))
	methodtest.Near(t, "average", long.Item("average_modification").Float(), short.Item("average_modification").Float(),
		1e-11)
	for _, id := range []string{"expected_primary", "expected_excess", "actual_primary", "excess_deviation", "excess"} {
		methodtest.Near(t, id, methodtest.Figure(t, long, "risk_years", "R7|2020", id),
			methodtest.Figure(t, short, "risk_years", "A|2020", id), 0)
	}
}

func TestSplitTakesAnEmptyActualLossAsNone(t *testing.T) {
	empty := methodtest.Ask(t, splitrating.Method, withActuals+"A,2020,10,30,70,\n")
	typed := methodtest.Ask(t, splitrating.Method, withActuals+"A,2020,10,30,70,0\n")
	methodtest.Near(t, "average", empty.Item("average_modification").Float(),
		typed.Item("average_modification").Float(), 0)
	methodtest.Warns(t, empty, "F6")
}

func BenchmarkModificationsOf500000Risks(b *testing.B) {
	testsheet.Benchmark(b, splitrating.Method, "\nExperience\nRisk,Year,Expected primary,Expected excess\n"+
		testsheet.Rows(1_500_000, func(i int) string {
			return fmt.Sprintf("R%d,%d,%d,%d", i/3, 2020+i%3, 500+i*31%9000, 2000+i*97%30_000)
		})+claimsHeader+
		testsheet.Rows(2_000_000, func(i int) string {
			return fmt.Sprintf("R%d,%d,%d", i*7919%500_000, 2020+i%3, 1+i*613%40_000)
		}))
}
