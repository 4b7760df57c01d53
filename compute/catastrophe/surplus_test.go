package catastrophe_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var surplus = catastrophe.MarginalSurplusMethod

func TestSurplusCases(t *testing.T) { methodtest.Cases(t, surplus) }

const (
	layers  = "Layers|Layer,Limit,Probability,Expected loss,SD,Premium,Rate on line,Event number,Correlation,First event rate on line|"
	company = "Surplus,300|Portfolio SD,100"
)

func TestSurplusRefusals(t *testing.T) {
	refusals(t, surplus,
		trial{"", layers + "A,10,120%", "C6"},
		trial{"", layers + "A,10", "describes no loss"},
		trial{"", layers + "A,10,1%,1,2", "two ways"},
		trial{"", layers + "A,,1%", "needs a Limit"},
		trial{"", layers + "A,,,1,2,,5%", "G6"},
		trial{"", layers + "A,10,1%,,,1,5%", "both a premium"},
		trial{"", layers + "A,10,1%,,,,,1.5", "H6"},
		trial{"", layers + "A,10,1%,,,,,,2", "I6"},
		trial{"", layers + "A,10,1%,,,,,2,,100%", "J6"},
		trial{"", layers + "A,,,1,0", "E6"},
		trial{"", layers + "A,0,1%", "B6"},
		trial{"Surplus,0", layers + "A,10,1%", "B2"},
		trial{"Required return,0", layers + "A,10,1%", "B2"},
	)
}

func TestSurplusWarnings(t *testing.T) {
	warnings(t, surplus,
		trial{"", layers + "A,10,10%,,,0.5", "below the expected loss"},
		trial{"", layers + "A,10,10%,,,,,,-0.5", "hedges the book"},
		trial{company, layers + "A,,,5,30", "quarter of the book's"},
		trial{company + "|Survival margin,1.5", layers + "A,10,10%", "under 2"},
		trial{"Surplus,300", layers + "A,10,10%", "need both"},
	)
}

func TestSurplusSurvivesSpoiledCells(t *testing.T) {
	spoil(t, surplus, company+"|Expected profit,30|Risk factor beta,-0.5|Market risk premium,7%|Risk-free rate,3%",
		layers+"A,10,10%,,,,18%,2,0.5,20%|B,,,5,100,9,,,-1")
}

func TestLoadsAreMarginalAndTheBestShareMeetsTheQuote(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := seeded(t)
		sd, correlation, share := 1+20*r.Float64(), r.Float64(), r.Float64()
		rise := math.Sqrt(100*100+2*correlation*100*sd+sd*sd) - 100
		methodtest.Near(t, "load", sd*catastrophe.Reluctance(0.3, correlation, sd, 100), 0.3*rise, 1e-10)
		f := catastrophe.Franchise{Surplus: 300, RequiredReturn: 0.1, SD: 100, Correlation: 0.9, Margin: 3, FactorPremium: -0.03}
		methodtest.Near(t, "share", f.BestShare(sd, correlation, f.Load(sd, correlation, share).Total()), share, 1e-7)
	})
}

func BenchmarkTenThousandLayers(b *testing.B) {
	var rows strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&rows, "L%d,%d,%d%%,,,,%d%%|", i, 5+i%20, 1+i%9, 2+i%11)
	}
	for b.Loop() {
		methodtest.Run(b, surplus, sheet(surplus, company, layers+rows.String()))
	}
}

func TestMarginalSurplusTakesAnExpectedLossOfZero(t *testing.T) {
	m := catastrophe.MarginalSurplusMethod
	a := methodtest.Run(t, m, sheet(m, "", "Layers|Layer,Expected loss,SD|Swap,0,30"))
	methodtest.Near(t, "a third of the SD", methodtest.Figure(t, a, "layers", "Swap", "minimum_premium"), 10, 1e-12)
}
