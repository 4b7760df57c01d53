package clark

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const paid = "\n" + reservetest.Paid

func with(old, changed string) string { return strings.Replace(paid, old, changed, 1) }

func TestCases(t *testing.T) { reservetest.Cases(t, Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"curve":  {"Growth curve,gompertz\n" + paid, "B2"},
		"basis":  {"Growth basis,bf\n" + paid, "B2"},
		"no fit": {"Valuation,2023\n" + paid, "no more increments than parameters"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"falling":       {with("300,330", "300,299"), "can only rise: age 48"},
		"long":          {"Truncation age,none\n" + paid, "not truncated"},
		"past the data": {"Truncation age,none\n" + paid, "Over a quarter"},
		"empty origin":  {with("2025,150", "2025,0"), "no reserve: 2025"},
	}.Warned(t, Method)
}

func TestAnExactCurveIsRecovered(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		c := curve{weibull: rapid.Bool().Draw(t, "weibull"), months: 12}
		c.omega = rapid.Float64Range(0.7, 2).Draw(t, "omega")
		c.theta = rapid.Float64Range(15, 60).Draw(t, "theta")
		rows := make([][]float64, 7)
		for i := range rows {
			for k := range len(rows) - i {
				rows[i] = append(rows[i], float64(1000+90*i)*c.at(float64(12*k+12)).g)
			}
		}
		m := newModel(reservetest.Develop(t, rows, triangle.Selection{}).Triangle, c.weibull, nil)
		if err := m.fit(84); err != nil {
			t.Fatal(err)
		}
		methodtest.Near(t, "omega", m.omega, c.omega, 1e-6)
		methodtest.Near(t, "theta", m.theta, c.theta, 1e-6)
	})
}
