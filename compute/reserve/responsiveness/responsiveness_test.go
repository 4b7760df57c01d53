package responsiveness_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/responsiveness"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	titled    = "Title,Plans"
	sensitive = "Cumulative incurred losses\nPolicy year,24,36,48\n2020,100,120,130\n2021,100,140\n\n" +
		"Cumulative earned premium\nPolicy year,24,36,48\n2020,150,160,162\n2021,150,175\n"
)

func TestCases(t *testing.T) { methodtest.Cases(t, responsiveness.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"unlike periods": {
			reservetest.Sheet(titled, strings.Replace(sensitive, "2021,150", "2019,150", 1)),
			"A12: the period 2019 is not in",
		},
		"unlike ages": {
			reservetest.Sheet(titled, strings.Replace(sensitive, "24,36,48\n2020,150", "36,48,60\n2020,150", 1)),
			"D10: the age of 60 months is not in",
		},
		"lag":        {reservetest.Sheet("Premium lag,9", sensitive), "B2: a lag of 9 months"},
		"from age":   {reservetest.Sheet("From age,48", sensitive), "B2: no step of development"},
		"no premium": {reservetest.Sheet(titled, reservetest.Incurred), "needs triangles captioned"},
	}.Refused(t, responsiveness.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"adverse development": {reservetest.Sheet("Adverse development,10", sensitive), "upper estimate"},
		"negative slope": {
			reservetest.Sheet("", strings.Replace(sensitive, "150,175", "150,120", 1)), "wrong lag",
		},
	}.Warned(t, responsiveness.Method)
}

func TestNamedPeriodsJoinByName(t *testing.T) {
	a := methodtest.Ask(t, responsiveness.Method, reservetest.Sheet("",
		"Cumulative incurred losses\nPolicy year,24,36\nBlock A,100,120\nBlock B,100,140\n\n"+
			"Cumulative earned premium\nPolicy year,24,36\nBlock B,150,160\nBlock A,150,170\n"))
	reservetest.Is(t, a, "changes", "incurred|0|Block A|36", "responsiveness", 1)
}

func TestPremiumInProportionRespondsByThatShare(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		share := rapid.Float64Range(-1, 2).Draw(t, "share")
		var losses, premiums []float64
		for _, loss := range rapid.SliceOfNDistinct(rapid.IntRange(1, 1000), 2, 20, rapid.ID).Draw(t, "losses") {
			losses, premiums = append(losses, float64(loss)), append(premiums, share*float64(loss))
		}
		r := responsiveness.PoolChanges(losses, premiums)
		for _, got := range []float64{r.Simple, r.Weighted, r.Slope} {
			methodtest.Near(t, "the responsiveness", got, share, 1e-9)
		}
	})
}
