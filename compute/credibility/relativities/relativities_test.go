package relativities_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/internal/testsheet"
	"github.com/exhibit/exhibit/compute/credibility/relativities"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, relativities.Method) }

// twoClasses fills rows 3 to 8 where no parameter comes before it.
const twoClasses = "\nClass experience\nState,Class,Year,Exposure,Losses\nMA,A,1,100,5000\n" +
	"MA,A,2,100,9000\nMA,B,1,300,4000\nMA,B,2,300,7000\n"

func TestRefusals(t *testing.T) {
	const development = "\nDevelopment\nReport,Factor\n1,1.2\n"
	methodtest.Outcomes{
		"no tables":      {"Lag,2\n", "Class experience"},
		"no prior":       {"Complement,prior\n" + twoClasses, "B6"},
		"unknown home":   {"Home state,NY\n" + twoClasses, "B2"},
		"no losses":      {twoClasses + "MA,A,3,100,0\n", "E9"},
		"shrinking":      {twoClasses + "\nDevelopment\nReport,Factor\n1,0.9\n", "B12"},
		"gap in reports": {twoClasses + development + "3,1.1\n", "A13"},
		"correlation of 1": {
			twoClasses + development + "\nReport correlations\nSize,From,To,Correlation\n100,1,2,1\n", "D16",
		},
		"past the last": {
			twoClasses + development + "\nReport correlations\nSize,From,To,Correlation\n100,1,3,0.5\n", "C16",
		},
		"no wage index": {twoClasses + "\nWage index\nYear,Index\n2,100\n", "C5"},
		"c below 0":     {"Maturity slope,-9000\n" + twoClasses + development, "not above 0"},
	}.Refused(t, relativities.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"illustrative":         {twoClasses, "illustrative"},
		"only in other states": {twoClasses + "NY,C,1,10,10\n", "only in other states"},
		"missing from Classes": {twoClasses + "\nClasses\nClass,Group\nA,G\n", "missing from Classes"},
		"have no experience":   {twoClasses + "\nClasses\nClass,Group\nA,G\nB,G\nC,G\n", "have no experience"},
		"not balanced":         {twoClasses + "MA,C,1,10,10\n\nClasses\nClass,Group\nA,G\nB,G\nC,H\n", "not balanced"},
		"off-balance of": {
			"Complement,prior\n" + twoClasses + "\nClasses\nClass,Current relativity\nA,9\nB,4\n", "off-balance of",
		},
		"are negative": {
			"\nScenarios\nScenario,Size,Other size,Years\nHuge,1000000000,1000000000,10\n", "are negative",
		},
	}.Warned(t, relativities.Method)
}

func TestClassRelativitiesBalanceToOne(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		a := methodtest.Ask(t, relativities.Method,
			fmt.Sprintf(
				"Complement,%s\n%sNY,A,3,50,%d\nNY,B,3,70,900\n\nClasses\nClass,Current relativity\nA,2\nB,0.7\n",
				rapid.SampledFrom([]string{"none", "mean", "prior"}).Draw(t, "complement"), twoClasses,
				rapid.IntRange(0, 9000).Draw(t, "losses")))
		methodtest.Near(t, "mean",
			(methodtest.Figure(t, a, "classes", "A", "balanced")+
				3*methodtest.Figure(t, a, "classes", "B", "balanced"))/4, 1, 1e-12)
	})
}

func BenchmarkRelativitiesOf600ClassesIn40States(b *testing.B) {
	testsheet.Benchmark(b, relativities.Method,
		"Complement,prior\n\nDevelopment\nReport,Factor\n1,1.25\n2,1.1\n\nClasses\nClass,Current relativity\n"+
			testsheet.Rows(600, func(i int) string { return fmt.Sprintf("C%d,1.1", i) })+
			"\nClass experience\nState,Class,Year,Exposure,Losses\n"+
			testsheet.Rows(600*40*13, func(i int) string {
				return fmt.Sprintf("S%d,C%d,%d,%d,%d", i/7800, i/13%600, 2010+i%13, 1000+i*31%9000, i*7919%900_000)
			}))
}
