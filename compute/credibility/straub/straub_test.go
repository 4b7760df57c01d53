package straub_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/internal/testsheet"
	"github.com/exhibit/exhibit/compute/credibility/straub"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, straub.Method) }

// twoRisks has its header in the second row after the parameters.
const twoRisks = "\nExperience\nRisk,Year,Exposure,Losses\nA,1,10,10\nA,2,10,14\nB,1,20,60\nB,2,20,70\n"

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"K of 0":            {"K,0\n" + twoRisks, "B2"},
		"negative exposure": {twoRisks + "C,1,-1,0\n", "C9"},
		"empty exposure":    {twoRisks + "C,1,,5\n", "C9"},
		"text":              {twoRisks + "C,1,1,many\n", "D9"},
		"unknown losses":    {twoRisks + "C,1,1,n/a\n", "D9"},
		"one risk":          {"\nExperience\nRisk,Year,Exposure,Losses\nA,1,1,1\nA,2,1,2\n", "two risks"},
		"one year":          {"\nExperience\nRisk,Year,Exposure,Losses\nA,1,1,1\nB,1,1,2\n", "Process variance"},
		"no losses":         {"\nExperience\nRisk,Year,Exposure\nA,1,1\nB,1,1\n", "Losses, Ratio or Claims"},
	}.Refused(t, straub.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"only 2 risks":     {twoRisks, "only 2 risks"},
		"no more than":     {"Process variance,1000\n" + twoRisks, "no more than"},
		"do not support":   {"Process variance,1000\nK,5\n" + twoRisks, "do not support"},
		"negative losses":  {twoRisks + "C,1,5,-2\n", "negative losses"},
		"empty loss cell":  {twoRisks + "C,1,5,\n", "empty loss cell"},
		"rises every year": {twoRisks + "A,3,10,90\n", "rises every year"},
		"a beside A":       {twoRisks + "a,3,10,9\n", "a beside A"},
		"no exposures":     {"\nExperience\nRisk,Year,Losses\nA,1,1\nA,2,2\nB,1,7\nB,2,9\n", "no exposures"},
		"highest report": {
			"\nExperience\nRisk,Year,Report,Exposure,Losses\nA,1,1,1,1\nA,2,1,1,2\nB,1,1,1,7\n", "highest report",
		},
		"suits claim": {
			"Process variance,poisson\n\nExperience\nRisk,Year,Exposure,Losses,Claims\nA,1,1,10,1\nB,1,1,70,2\n",
			"suits claim",
		},
	}.Warned(t, straub.Method)
}

func TestStraubReadsEveryFormOfAPanel(t *testing.T) {
	want := methodtest.Ask(t, straub.Method, twoRisks).Item("k").Float()
	for name, table := range map[string]string{
		"ratios":     "Class,Year,Premium,Losses,Ratio\nA,1,10,,1\nA,2,10,,1.4\nB,1,20,,3\nB,2,20,,3.5\n",
		"in percent": "Class,Year,Premium,Loss ratio (%)\nA,1,10,100\nA,2,10,140\nB,1,20,300\nB,2,20,350\n",
		"split rows": "Risk,Year,Exposure,Claims\nB,2,5,30\nA,1,10,10\nA,2,10,14\nB,1,20,60\nB,2,15,40\nC,1,0,0\n",
		"reports": "Risk,Year,Report,Exposure,Losses\n" +
			"A,1,2,10,10\nA,1,1,10,3\nA,2,1,10,14\nB,1,2,20,60\nB,2,1,20,70\n",
	} {
		methodtest.Near(t, name, methodtest.Ask(t, straub.Method, "\nExperience\n"+table).Item("k").Float(), want,
			1e-12)
	}
}

func TestStraubSelections(t *testing.T) {
	a := methodtest.Ask(t, straub.Method, "K,20\nComplement,2\nTrend,10%\n"+twoRisks)
	methodtest.Near(t, "estimate", methodtest.Figure(t, a, "risks", "A", "estimate"), 0.5*(10*1.21+14*1.1)/20+0.5*2,
		1e-12)
}

func TestStraubKeepsTheTotalInBalance(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		sheet := testsheet.Panel(rapid.IntRange(2, 30).Draw(t, "risks"), rapid.IntRange(2, 6).Draw(t, "years"),
			rapid.IntRange(0, 999).Draw(t, "seed"))
		estimator := rapid.SampledFrom([]string{"unbiased", "iterative"}).Draw(t, "estimator")
		methodtest.Near(t, "off-balance",
			methodtest.Ask(t, straub.Method, "Trend,3%\nEstimator,"+estimator+"\n"+sheet).Item("off_balance").Float(),
			1, 1e-12)
	})
}

func TestAPanelRunsUnaskedUnlessItIsByCompanyOrReport(t *testing.T) {
	for sheet, want := range map[string]bool{
		twoRisks: true,
		strings.Replace(twoRisks, "Risk,", "Company,", 1):                                false,
		"Risk,Year,Report,Exposure,Losses\nA,1,1,1,1\nA,2,1,1,2\nB,1,1,1,7\nB,2,1,1,9\n": false,
	} {
		if _, err := methodtest.Try(t, straub.Method, sheet); (err == nil) != want {
			t.Errorf("%q: %v", sheet, err)
		}
	}
}

func TestAPanelsYearsMayBeSpelledAsPeriods(t *testing.T) {
	want := methodtest.Ask(t, straub.Method, "Trend,10%\n"+twoRisks).Item("k").Float()
	for _, years := range [][2]string{
		{"2010/11", "2011/12"},
		{"2011-12", "2012-13"},
		{"AY 2019", "AY 2020"},
		{"1999/00", "2000/2001"},
	} {
		a := methodtest.Ask(t, straub.Method,
			"Trend,10%\n"+strings.NewReplacer(",1,", ","+years[0]+",", ",2,", ","+years[1]+",").Replace(twoRisks))
		methodtest.Near(t, years[0], a.Item("k").Float(), want, 1e-12)
	}
	methodtest.Outcomes{
		"a quarter": {twoRisks + "C,2019Q3,1,1\n", "B9"},
		"a month":   {twoRisks + "C,2019-07,1,1\n", "B9"},
	}.Refused(t, straub.Method)
}

func BenchmarkStraubOn200000RisksBy10Years(b *testing.B) {
	testsheet.Benchmark(b, straub.Method, testsheet.Panel(200_000, 10, 0))
}
