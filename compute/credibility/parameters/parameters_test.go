package parameters_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/testsheet"
	"github.com/exhibit/exhibit/compute/credibility/parameters"
	"github.com/exhibit/exhibit/compute/credibility/straub"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, parameters.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no tables":      {"Lag,1\n", "Experience"},
		"two years":      {testsheet.Panel(5, 2, 0), "2 years"},
		"both":           {testsheet.Panel(5, 3, 0) + "\nBands\nSize,Intercept\n5,0.5\n", "keep one"},
		"overlap":        {"\nSize bands\nFrom,To\n0,50\n40,\n" + testsheet.Panel(9, 3, 0), "A6"},
		"correlation":    {"\nCorrelations\nSize,Separation,Correlation\n5,1,1.2\n", "C5"},
		"no intercept":   {"\nBands\nSize,Slope\n5,0.5\n", "no intercept"},
		"mixed alone":    {"\nBands\nSeries,Size,Intercept\nMixed,5,0.5\n", "both a primary"},
		"mixed unscaled": {"\nBands\nSeries,Size,Intercept\nPrimary,5,0.5\nExcess,5,0.5\nMixed,5,0.5\n", "scales"},
	}.Refused(t, parameters.Method)
}

func TestWarnings(t *testing.T) {
	const band = "\nBands\nSize,Risks,Intercept,Slope\n5,12,0.5,1.1\n"
	methodtest.Outcomes{
		"under 20 risks":    {band, "under 20 risks"},
		"above 1":           {band, "above 1"},
		"bound for Rho":     {band, "bound for Rho"},
		"weakly determined": {band, "weakly determined"},
	}.Warned(t, parameters.Method)
}

func TestParametersAreRecoveredFromExactBands(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		draw := func(name string, lo, hi float64) float64 { return rapid.Float64Range(lo, hi).Draw(t, name) }
		want := covariance.Structure{
			Scale: 0.5,
			Rho:   draw("rho", 0.5, 0.99),
			Gamma: draw("gamma", 0.2, 0.9),
			I:     draw("i", 100, 5000),
			J:     draw("j", 0.05, 2),
			K:     draw("k", 1000, 90_000),
		}
		sheet := "\nBands\nSize,Intercept,Slope,Variance\n"
		for size := 100.0; size < 1e6; size *= 4 {
			year := covariance.Period{Volume: size}
			sheet += fmt.Sprintf("%v,%v,%v,%v\n", size, want.Intercept(size), want.Slope(size),
				want.Covariance(year, year))
		}
		a := methodtest.Ask(t, parameters.Method, sheet)
		for id, x := range map[string]float64{
			"scale": want.Scale,
			"rho":   want.Rho,
			"gamma": want.Gamma,
			"i":     want.I,
			"j":     want.J,
			"k":     want.K,
		} {
			methodtest.Near(t, id, methodtest.Figure(t, a, "parameters", "total", id), x, 1e-5)
		}
	})
}

// Where excess deviations are twice the primary ones at every report, the three series differ only in scale.
func TestParametersOfASplitPanelWithReports(t *testing.T) {
	var sheet strings.Builder
	sheet.WriteString("\nExperience\nRisk,Year,Report,Expected primary,Expected excess,Actual primary,Actual excess\n")
	for i := range 30 * 4 * 2 {
		risk, year := i/8, i/2%4
		actual := 200 + 90*math.Sin(float64(risk)) + 70*math.Sin(float64(risk*risk*(year+2)))
		fmt.Fprintf(&sheet, "R%d,%d,%d,200,400,%v,%v\n", risk, 2020+year, 1+i%2, actual, 2*actual)
	}
	a := methodtest.Ask(t, parameters.Method, sheet.String())
	figure := func(table, row, column string) float64 { return methodtest.Figure(t, a, table, row, column) }
	methodtest.Near(t, "mixed scale", figure("parameters", "mixed", "scale"),
		2*figure("parameters", "primary", "scale"), 1e-6)
	methodtest.Near(t, "mixed K", figure("parameters", "mixed", "k"), figure("parameters", "excess", "k"), 1e-6)
	methodtest.Near(t, "mixed pairs", figure("correlations", "mixed|1|1", "pairs"), 6, 0)
	methodtest.Near(t, "reports", figure("report_correlations", "excess|1|1|2", "correlation"), 1, 1e-12)
}

func TestALagOfZeroLeavesTheFitOutAndLetsStraubRun(t *testing.T) {
	sheet := "Lag,0\nTrend,3%\n" + testsheet.Panel(40, 4, 0)
	methods := []*compute.Method{straub.Method, parameters.Method}
	report, err := methodtest.File(t, methods, "panel.csv", []byte(sheet), compute.Options{})
	if err != nil || len(report.Analyses) != 1 || len(report.LeftOut) != 1 {
		t.Fatalf("got %v, %v", report, err)
	}
	methodtest.Outcomes{"asked": {"Lag,0\n" + testsheet.Panel(40, 4, 0), "B2"}}.Refused(t, parameters.Method)
}

func BenchmarkParametersOn200000RisksBy10Years(b *testing.B) {
	testsheet.Benchmark(b, parameters.Method, testsheet.Panel(200_000, 10, 0))
}
