package reserve_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestMackRefusals(t *testing.T) {
	refusals(t, reserve.MackMethod,
		trial{"Tail standard error,-1", small, "B2: Tail standard error"},
		trial{"Segment correlation,-10%", small, "B2: Segment correlation"},
		trial{"Last sigma,zero", small, "B2: Last sigma"},
		trial{"", small + "\nPercentiles\nLevel\n100%\n", "A12"},
	)
}

func TestMackWarnings(t *testing.T) {
	warnings(t, reserve.MackMethod,
		trial{"", strings.Replace(small, "2023,100", "2023,0", 1), "left out of Mack's sigma: from age 12"},
		trial{"Average,volume 1", small, "No sigma could be measured"},
		trial{"Tail,1.05", small, "tail is extrapolated"},
		trial{"", "Cumulative paid\nOrigin,12,24,36\n2023,100,190,190\n2024,100,20\n2025,100\n", "larger than the reserve"},
		trial{"", strings.Replace(small, "12,24,36,48", "6,18,30,42", 1), "not yet over: 2025"},
		trial{"Last diagonal months,3", small, "at the last full one, December 31, 2024"},
	)
	m := reserve.MackMethod
	if a := methodtest.Run(t, m, sheet(m, "", smallIncurred)); !strings.Contains(a.Opening, "exclude case reserves") {
		t.Errorf("the opening on incurred losses is %q", a.Opening)
	}
}

// The recursion must give Mack's closed formula of 1993, and one year cannot hold more risk than all of them.
func TestMackRecursionIsTheClosedFormula(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		rows := drawRows(t)
		d := develop(t, rows, triangle.Selection{})
		m, err := reserve.Mack(d, reserve.MackOptions{})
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
