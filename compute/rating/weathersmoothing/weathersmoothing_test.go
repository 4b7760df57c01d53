package weathersmoothing_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/rating/weathersmoothing"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, weathersmoothing.Method) }

const (
	weatherHead  = "\nWeather history\nYear,Earned premium,Wind losses,Other losses\n"
	weatherYears = weatherHead + "2001,100,5,50\n2002,100,10,50\n2003,200,90,100\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"percentile over 1": {"Upper percentile,120%\n" + weatherYears, "B2"},
		"crossed range":     {weatherYears + "\nRanges\nLower percentile,Upper percentile\n60%,40%\n", "A11"},
		"negative width":    {weatherYears + "\nWidths\nWidth\n-5%\n", "A11"},
		"no premium":        {weatherYears + "2004,0,1,1\n", "B8"},
		"repeated year":     {weatherYears + "2003,10,1,1\n", "A8"},
		"empty weather":     {weatherYears + "2004,10,,1\n", "C8"},
		"two years":         {weatherHead + "2001,100,5,1\n2002,100,10,1\n", "3 years or more"},
		"no weather column": {"\nWeather history\nYear,Earned premium\n2001,5\n", "no column Weather loss ratio"},
		"two perils":        {"\nWeather history\nYear,Earned premium,Wind losses,Hail losses\n2001,5,1,1\n", "D4"},
	}.Refused(t, weathersmoothing.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"short":         {weatherYears, "fewer than 15 years"},
		"one storm":     {weatherYears, "upper bound (2003)"},
		"gap":           {weatherYears + "2006,10,1,1\n", "gaps"},
		"negative":      {weatherYears + "2004,10,-1,1\n", "negative"},
		"units":         {weatherYears + "2004,10,1000,1\n", "Check the units"},
		"other missing": {weatherYears + "2004,10,1,\n", "no total"},
	}.Warned(t, weathersmoothing.Method)
}

func TestSmoothsEachSegmentUnasked(t *testing.T) {
	a := methodtest.Run(t, weathersmoothing.Method, "Load basis,simple\nLower percentile,0%\nUpper percentile,50%\n\n"+
		"State,Year,Earned premium,Hail "+
		"losses\nKS,2003,200,80\nKS,2001,100,0\nKS,2002,100,10\nNE,2001,10,1\nNE,2002,10,1\nNE,2003,10,1\n")
	methodtest.Near(t, "load in KS", methodtest.Figure(t, a, "segments", "KS", "load"), 0.1, 1e-12)
	methodtest.Near(t, "load in NE", methodtest.Figure(t, a, "segments", "NE", "load"), 0, 1e-12)
	if !math.IsNaN(methodtest.Figure(t, a, "segments", "KS", "adjusted_combined")) {
		t.Error("there is a combined loss ratio without other losses")
	}
}

func TestLeavesOtherTablesAlone(t *testing.T) {
	for _, header := range []string{
		"Year,Earned premium,Losses,Expenses,Count", "Year,Earned premium,Wind losses,Claim ID,Loss",
		"Year,Earned premium,Wind losses,Risk,Losses",
	} {
		if _, err := methodtest.Try(t, weathersmoothing.Method,
			header+"\n2001,9,1,1,2\n2002,9,2,1,3\n2003,9,3,1,4\n"); err == nil {
			t.Errorf("it ran on %s", header)
		}
	}
}

func TestSmoothingKeepsEveryLossAndNoRangeBeatsTheBestFit(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		ratios := rapid.SliceOfN(rapid.Float64Range(0, 2), 3, 30).Draw(t, "ratios")
		premiums := rapid.SliceOfN(rapid.Float64Range(1, 100), len(ratios), len(ratios)).Draw(t, "premiums")
		width := rapid.Float64Range(0.01, 1).Draw(t, "width")
		h, err := weathersmoothing.NewHistory(ratios, premiums, weathersmoothing.PremiumWeighted)
		if err != nil {
			t.Fatal(err)
		}
		best, lost := h.BestFit(width), 0.0
		for i, x := range ratios {
			lost += premiums[i] * (x - best.Adjusted(x))
		}
		methodtest.Near(t, "losses lost", lost, 0, 1e-9)
		for lower := h.Percentile(0); lower+width <= h.Percentile(1); lower += 0.003 {
			if other := h.Smooth(lower, lower+width); other.SquaredError < best.SquaredError-1e-9 {
				t.Fatalf("%+v beats %+v", other, best)
			}
		}
	})
}

func BenchmarkWeatherFor3000Segments(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("\nWeather history\nSegment,Year,Earned premium,Weather losses\n")
	for i := range 3000 * 60 {
		fmt.Fprintf(&sheet, "S%d,%d,1000,%d\n", i/60, 1960+i%60, i*7919%401)
	}
	for b.Loop() {
		methodtest.Ask(b, weathersmoothing.Method, sheet.String())
	}
}

func ExampleHistory_Smooth() {
	history, err := weathersmoothing.NewHistory([]float64{0.02, 0.10, 0.06, 0.40, 0.12}, []float64{
		100, 100, 100, 100, 100,
	}, weathersmoothing.PremiumWeighted)
	if err != nil {
		panic(err)
	}
	s := history.Smooth(history.Percentile(0.25), history.Percentile(0.75))
	fmt.Printf("range %.2f to %.2f, load %.3f\n", s.Lower, s.Upper, s.Load)
	// Output: range 0.06 to 0.12, load 0.048
}
