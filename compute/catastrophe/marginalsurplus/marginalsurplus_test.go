package marginalsurplus_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe/marginalsurplus"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, marginalsurplus.Method) }

const (
	layers = "Layers\nLayer,Limit,Probability,Expected loss,SD,Premium,Rate on line,Event number,Correlation,First " +
		"event rate on line\n"
	company = "Surplus,300\nPortfolio SD,100"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"probability above one":        {"\n\n" + layers + "A,10,120%", "C6"},
		"no loss":                      {"\n\n" + layers + "A,10", "describes no loss"},
		"two ways":                     {"\n\n" + layers + "A,10,1%,1,2", "two ways"},
		"no limit":                     {"\n\n" + layers + "A,,1%", "needs a Limit"},
		"rate on line without a limit": {"\n\n" + layers + "A,,,1,2,,5%", "G6"},
		"two quotes":                   {"\n\n" + layers + "A,10,1%,,,1,5%", "both a premium"},
		"fractional event number":      {"\n\n" + layers + "A,10,1%,,,,,1.5", "H6"},
		"correlation above one":        {"\n\n" + layers + "A,10,1%,,,,,,2", "I6"},
		"certain first event":          {"\n\n" + layers + "A,10,1%,,,,,2,,100%", "J6"},
		"SD of zero":                   {"\n\n" + layers + "A,,,1,0", "E6"},
		"limit of zero":                {"\n\n" + layers + "A,0,1%", "B6"},
		"no surplus":                   {"Surplus,0\n\n" + layers + "A,10,1%", "B2"},
		"no return":                    {"Required return,0\n\n" + layers + "A,10,1%", "B2"},
	}.Refused(t, marginalsurplus.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"cheap quote":   {"\n\n" + layers + "A,10,10%,,,0.5", "below the expected loss"},
		"hedge":         {"\n\n" + layers + "A,10,10%,,,,,,-0.5", "hedges the book"},
		"large layer":   {company + "\n\n" + layers + "A,,,5,30", "quarter of the book's"},
		"thin margin":   {company + "\nSurvival margin,1.5\n\n" + layers + "A,10,10%", "under 2"},
		"surplus alone": {"Surplus,300\n\n" + layers + "A,10,10%", "need both"},
	}.Warned(t, marginalsurplus.Method)
}

func TestSurvivesSpoiledCells(t *testing.T) {
	methodtest.Spoil(t, marginalsurplus.Method,
		company+"\nExpected profit,30\nRisk factor beta,-0.5\nMarket risk premium,7%\nRisk-free rate,3%\n\n"+layers+
			"A,10,10%,,,,18%,2,0.5,20%\nB,,,5,100,9,,,-1")
}

func TestLoadsAreMarginalAndTheBestShareMeetsTheQuote(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := methodtest.Rand(t)
		sd := 1 + 20*r.Float64()
		correlation := r.Float64()
		share := r.Float64()
		rise := math.Sqrt(100*100+2*correlation*100*sd+sd*sd) - 100
		methodtest.Near(t, "load", sd*marginalsurplus.Reluctance(0.3, correlation, sd, 100), 0.3*rise, 1e-10)
		f := marginalsurplus.Franchise{
			Surplus:        300,
			RequiredReturn: 0.1,
			SD:             100,
			Correlation:    0.9,
			Margin:         3,
			FactorPremium:  -0.03,
		}
		methodtest.Near(t, "share", f.BestShare(sd, correlation, f.Load(sd, correlation, share).Total()), share, 1e-7)
	})
}

func BenchmarkTenThousandLayers(b *testing.B) {
	var rows strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&rows, "L%d,%d,%d%%,,,,%d%%\n", i, 5+i%20, 1+i%9, 2+i%11)
	}
	for b.Loop() {
		methodtest.Ask(b, marginalsurplus.Method, company+"\n\n"+layers+rows.String())
	}
}

func TestTakesAnExpectedLossOfZero(t *testing.T) {
	a := methodtest.Ask(t, marginalsurplus.Method, "\n\nLayers\nLayer,Expected loss,SD\nSwap,0,30")
	methodtest.Near(t, "a third of the SD", methodtest.Figure(t, a, "layers", "Swap", "minimum_premium"), 10, 1e-12)
}
