package harwayne_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/harwayne"
	"github.com/exhibit/exhibit/compute/credibility/internal/testsheet"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, harwayne.Method) }

// harwayneSheet has one further parameter in row 4, and further experience from row 9.
func harwayneSheet(param, experience, classes string) string {
	return "State standard,1000\nNational standard,50\n" + param +
		"\n\nClass experience\nState,Class,Exposure,Losses,Claims\nVT,A,100,200,\n" +
		experience + "\nClasses\nClass,Underlying pure premium\nA,2\n" + classes
}

func TestRefusals(t *testing.T) {
	const title = "Title,Test"
	methodtest.Outcomes{
		"unknown home":    {harwayneSheet("Home state,NY", "", ""), "B4"},
		"cap above 1":     {harwayneSheet("National cap,150%", "", ""), "B4"},
		"negative losses": {harwayneSheet(title, "NY,A,1,-1,1\n", ""), "D9"},
		"no exposure":     {harwayneSheet(title, "NY,A,0,5,1\n", ""), "C9"},
		"no claim count":  {harwayneSheet(title, "NY,A,1,5,\n", ""), "E9"},
		"repeated class":  {harwayneSheet(title, "", "A,3\n"), "A13"},
		"underlying of 0": {harwayneSheet(title, "", "B,0\n"), "B13"},
		"no standard":     {harwayneSheet(title, "", "")[len("State standard,1000\n"):], "State standard"},
	}.Refused(t, harwayne.Method)
}

func TestWarnings(t *testing.T) {
	const title = "Title,Test"
	methodtest.Outcomes{
		"two-way":              {harwayneSheet(title, "", ""), "two-way"},
		"left out":             {harwayneSheet(title, "NY,B,1,5,1\nNH,A,1,0,0\n", "B,1\n"), "left out"},
		"outside 0.5 to 2":     {harwayneSheet(title, "NY,A,1,50,1\n", ""), "outside 0.5 to 2"},
		"missing from Classes": {harwayneSheet(title, "VT,B,1,5,1\n", ""), "missing from Classes"},
	}.Warned(t, harwayne.Method)
}

func TestHarwayneIgnoresAnotherStatesCostLevel(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		losses := rapid.IntRange(1, 900).Draw(t, "losses")
		formula := func(level int) float64 {
			rows := fmt.Sprintf("VT,B,50,300,\nNY,A,400,%d,9\nNY,B,70,%d,4\nNY,C,10,%d,2\n", losses*level, 500*level,
				30*level)
			a := methodtest.Ask(t, harwayne.Method, harwayneSheet("Title,Test", rows, "B,5\nC,3\nD,1\n"))
			return methodtest.Figure(t, a, "classes", "A", "formula") +
				methodtest.Figure(t, a, "classes", "C", "formula")
		}
		methodtest.Near(t, "formula", formula(rapid.IntRange(2, 9).Draw(t, "level")), formula(1), 1e-12)
	})
}

func TestHarwayneTakesItsExponentAsAFraction(t *testing.T) {
	const sheet = "State standard,640\nNational standard,10\n\n" +
		"Class experience\nState,Class,Exposure,Losses\nCA,A,10,100\n\nClasses\nClass,Underlying pure premium\nA,8\n"
	for typed, want := range map[string]float64{"": 0.25, "Exponent,2/3\n": 0.25, "Exponent,1/3\n": 0.5} {
		a := methodtest.Ask(t, harwayne.Method, typed+sheet)
		methodtest.Near(t, typed, methodtest.Figure(t, a, "pure_premiums", "A|All", "state_credibility"), want, 1e-12)
	}
}

func TestHarwayneJoinsStatesByCaseAndKeepsClassesApartByPunctuation(t *testing.T) {
	a := methodtest.Ask(t, harwayne.Method,
		"State standard,640\nNational standard,10\n\n"+
			"Class experience\nState,Class,Exposure,Losses\nCA,1.1,10,100\nCa,1.1,30,100\n"+
			"\nClasses\nClass,Underlying pure premium\n1.1,8\n11,7\n")
	methodtest.Near(t, "both rows are at home", methodtest.Figure(t, a, "classes", "1.1", "exposure"), 40, 0)
	methodtest.Near(t, "a class with no experience", methodtest.Figure(t, a, "classes", "11", "formula"), 7, 0)
}

func TestHarwayneFindsAPartWhateverItsPunctuation(t *testing.T) {
	a := methodtest.Ask(t, harwayne.Method,
		"State standard,640\nNational standard,10\n\n"+
			"Class experience\nState,Class,Part,Exposure,Losses\nCA,A,Non-serious,10,100\n"+
			"\nClasses\nClass,Part,Underlying pure premium\nA,Non serious,8\n")
	methodtest.Near(t, "formula", methodtest.Figure(t, a, "classes", "A", "formula"), 0.25*10+0.75*8, 1e-12)
}

func BenchmarkHarwayneOn700ClassesIn40States(b *testing.B) {
	testsheet.Benchmark(b, harwayne.Method,
		"State standard,1000000\nNational standard,500\n\nClasses\nClass,Part,Underlying pure premium\n"+
			testsheet.Rows(2100, func(i int) string { return fmt.Sprintf("C%d,P%d,9", i/3, i%3) })+
			"\nClass experience\nState,Class,Part,Year,Exposure,Losses,Claims\n"+
			testsheet.Rows(420_000, func(i int) string {
				return fmt.Sprintf("S%d,C%d,P%d,%d,%d,%d,3", i/10_500, i/15%700, i/5%3, 2020+i%5, 1000+i/15%9000,
					i*7919%90_000)
			}))
}
