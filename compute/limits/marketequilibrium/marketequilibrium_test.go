package marketequilibrium_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/marketequilibrium"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, marketequilibrium.Method) }

// The first line is in row 6.
const marketHead = "Maximum SD,1000\n\nLines\nLine,Group,Mean severity,Severity SD,Frequency uncertainty,Risk load\n"

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"repeated line":     {marketHead + "A,,10,30,0.01,1\nA,,10,30,0.01,1\n", "A7"},
		"mean of 0":         {marketHead + "A,,0,30,0.01,1\n", "C6"},
		"negative SD":       {marketHead + "A,,10,-1,0.01,1\n", "D6"},
		"c differs":         {marketHead + "A,G,10,30,0.01,1\nB,G,10,30,0.02,1\n", "E7"},
		"c differs by case": {marketHead + "A,G,10,30,0.01,1\nB,g,10,30,0.02,1\n", "E7"},
		"gap in the loads":  {marketHead + "A,,10,30,0.01,1\nB,,10,30,0.01,\n", "F7"},
		"nothing asked":     {marketHead + "A,,10,30,0.01,\n", "nothing to work out"},
		"no positive load":  {marketHead + "A,,10,30,0.01,0\n", "F6"},
		"unknown line": {
			marketHead + "A,,10,30,0.01,1\n\nInsurers\nInsurer,Maximum SD,Lines written\nX,100,Z\n", "C10",
		},
		"infinite variance": {
			"Maximum SD,1000\n\nLines\nLine,Severity,Risk load\nA,\"pareto(shape=1.5, scale=10)\",1\n", "B6",
		},
		"no level": {
			"\nLines\nLine,Mean severity,Severity SD,Expected claims\nA,10,30,5\n", "nothing sets the level",
		},
		"no tolerance": {"\nLines\nLine,Mean severity,Severity SD,Risk load\nA,10,30,5\n", "Maximum SD"},
	}.Refused(t, marketequilibrium.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"unwritten":         {marketHead + "A,,10,30,0.01,1\nB,,10,30,0.01,0.001\n", "Nobody writes B"},
		"identical":         {marketHead + "A,G,10,30,0.01,1\nB,G,10,30,0.01,1\n", "B with A"},
		"no parameter risk": {marketHead + "A,,10,30,0,1\n", "absorb any capacity"},
	}.Warned(t, marketequilibrium.Method)
}

// The problem is convex, so the Kuhn-Tucker conditions prove that a mix is the best.
func TestBestMixMeetsTheOptimalityConditions(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		var market marketequilibrium.Market
		var loads []float64
		for group := range rapid.IntRange(1, 3).Draw(t, "groups") {
			risk := marketequilibrium.Risk{
				Severity:             dist.Pareto{Shape: 1.2, Scale: 5000},
				SeverityUncertainty:  rapid.SampledFrom([]float64{0, 0.001, 0.05}).Draw(t, "a"),
				FrequencyUncertainty: rapid.SampledFrom([]float64{0, 0.02}).Draw(t, "c"),
			}
			for range rapid.IntRange(1, 12).Draw(t, "limits") {
				line := marketequilibrium.NewLine(risk, marketequilibrium.Cover{
					Attachment: 1e4 * float64(rapid.IntRange(0, 3).Draw(t, "attachment")),
					Limit:      1e4 * float64(rapid.IntRange(1, 100).Draw(t, "limit")),
				}, group)
				market = append(market, line)
				loads = append(loads, line.Severity*rapid.Float64Range(0.02, 0.06).Draw(t, "load"))
			}
		}
		sd := rapid.SampledFrom([]float64{1e5, 1e7, 1e9}).Draw(t, "sd")
		claims, multiplier, err := market.BestMix(loads, sd)
		if err != nil {
			t.Fatal(err)
		}
		process, parameter := market.Variance(claims)
		methodtest.Near(t, "variance", process+parameter, sd*sd, 1e-9)
		for i, v := range market.Covariances(claims) {
			gap := multiplier*(market[i].ProcessVariance+2*v)/loads[i] - 1
			if claims[i] < 0 || gap < -1e-7 || claims[i] > 0 && gap > 1e-7 {
				t.Errorf("line %d has %v claims and a gap of %v", i, claims[i], gap)
			}
		}
	})
}

func BenchmarkMarketOf1000LinesAnd100Insurers(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString(
		"Severity uncertainty,0.001\nFrequency uncertainty,0.02\n\nLines\nLine,Group,Severity,Limit,Risk load\n")
	for i := range 1000 {
		fmt.Fprintf(&sheet, "L%d,G%d,\"pareto(shape=1.2, scale=5000)\",%d,%d\n", i, i/40, (i%40+1)*25000,
			300+i%40*9+i%7)
	}
	sheet.WriteString("\nInsurers\nInsurer,Maximum SD\n")
	for i := range 100 {
		fmt.Fprintf(&sheet, "I%d,%d\n", i, (i+1)*500000)
	}
	for b.Loop() {
		methodtest.Ask(b, marketequilibrium.Method, sheet.String())
	}
}
