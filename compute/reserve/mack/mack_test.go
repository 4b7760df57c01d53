package mack_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, mack.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"tail error":  {reservetest.Sheet("Tail standard error,-1", reservetest.Paid), "B2: Tail standard error"},
		"correlation": {reservetest.Sheet("Segment correlation,-10%", reservetest.Paid), "B2: Segment correlation"},
		"last sigma":  {reservetest.Sheet("Last sigma,zero", reservetest.Paid), "B2: Last sigma"},
		"level":       {reservetest.Sheet("", reservetest.Paid+"\nPercentiles\nLevel\n100%\n"), "A12"},
	}.Refused(t, mack.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"zero cell": {
			reservetest.Sheet("", strings.Replace(reservetest.Paid, "2023,100", "2023,0", 1)),
			"left out of Mack's sigma: from age 12",
		},
		"no sigma": {reservetest.Sheet("Average,volume 1", reservetest.Paid), "No sigma could be measured"},
		"tail":     {reservetest.Sheet("Tail,1.05", reservetest.Paid), "tail is extrapolated"},
		"large error": {
			reservetest.Sheet("", "Cumulative paid\nOrigin,12,24,36\n2023,100,190,190\n2024,100,20\n2025,100\n"),
			"larger than the reserve",
		},
		"open period": {
			reservetest.Sheet("", strings.Replace(reservetest.Paid, "12,24,36,48", "6,18,30,42", 1)),
			"not yet over: 2025",
		},
		"off cycle": {
			reservetest.Sheet("Last diagonal months,3", reservetest.Paid), "at the last full one, December 31, 2024",
		},
	}.Warned(t, mack.Method)
	m := mack.Method
	if a := methodtest.Ask(t, m, reservetest.Sheet("", reservetest.Incurred)); !strings.Contains(a.Opening,
		"exclude case reserves") {
		t.Errorf("the opening on incurred losses is %q", a.Opening)
	}
}

// The recursion must give Mack's closed formula of 1993, and one year cannot hold more risk than all of them.
func TestMackRecursionIsTheClosedFormula(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		rows := reservetest.DrawRows(t)
		d := reservetest.Develop(t, rows, triangle.Selection{})
		m, err := mack.Fit(d, mack.Options{})
		if err != nil {
			t.Fatal(err)
		}
		total, n := 0.0, len(rows)
		for i, o := range m.Origins {
			variance, later := 0.0, 0.0
			for _, other := range m.Origins[i+1:] {
				later += other.Ultimate
			}
			for k := n - 1 - i; k < n-1; k++ {
				r := m.Factors[k].Sigma * m.Factors[k].Sigma / (d.Factors[k] * d.Factors[k])
				variance += o.Ultimate * o.Ultimate * r * (d.Pattern.CDF[k]/o.Ultimate + 1/m.Factors[k].Volume)
				total += 2 * o.Ultimate * later * r / m.Factors[k].Volume
			}
			total += variance
			methodtest.Near(t, "an origin's error", o.StandardError(), math.Sqrt(variance), 1e-9)
		}
		methodtest.Near(t, "the total's error", m.Total.StandardError(), math.Sqrt(total), 1e-9)
		if m.Total.OneYearSE > m.Total.StandardError()*(1+1e-9) {
			t.Errorf("one year has %g, all years %g", m.Total.OneYearSE, m.Total.StandardError())
		}
	})
}
