package compute_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
)

// ledger has two segments of two years, a factor for each year, and one further column with the formula.
func ledger(t *testing.T, formula string) *compute.Table {
	t.Helper()
	a := compute.NewAnalysis(&compute.Method{ID: "test", Title: "Test"}, "Test")
	a.Assumptions = []compute.Assumption{{ID: "rate", Label: "Rate", Value: compute.Num(0.5)}}
	a.Summarize(compute.Item{ID: "base", Label: "Base", Value: compute.Num(100)})
	factors := a.Table("factors", "Factors", compute.Column{ID: "year", Label: "Year", Key: true}, compute.Column{ID: "factor", Label: "Factor"})
	factors.Add(compute.Nums(1, 2)...)
	factors.Add(compute.Nums(2, 3)...)
	table := a.Table("ledger", "Ledger", compute.Column{ID: "segment", Label: "Segment", Group: true}, compute.Column{ID: "year", Label: "Year", Key: true},
		compute.Column{ID: "paid", Label: "Paid", Total: compute.Sum}, compute.Column{ID: "x", Label: "X", Formula: formula, Total: compute.Again})
	for s, segment := range []string{"A", "B"} {
		for year := 1; year <= 2; year++ {
			table.Add(compute.Str(segment), compute.Int(year), compute.Int(10*s+year), compute.Derived())
		}
		table.AddTotal(compute.Str(segment), compute.Total())
	}
	table.AddTotal(compute.Total(), compute.Int(1))
	if err := a.Finish(); err != nil {
		t.Fatal(err)
	}
	return table
}

func TestFormulas(t *testing.T) {
	// The rows are A 1, A 2, A Total, B 1, B 2, B Total and Total 1.
	for formula, want := range map[string]string{
		"paid":                                   "1 2 3 11 12 23 12",
		"-paid ^ 2 + base * rate":                "49 46 41 -71 -94 -479 -94",
		"paid * factors.factor":                  "2 6 – 22 36 – 24",
		"prev(paid)":                             "– 1 2 – 11 12 –",
		"sum(paid)":                              "3 3 3 23 23 23 12",
		"sum(ledger[year <= year], paid)":        "1 3 0 11 23 0 12",
		"sum(ledger[segment = *].paid)":          "26 26 26 26 26 26 26",
		"ledger[year = Total].paid - paid":       "2 1 0 12 11 0 –",
		"product(factors[year >= year].factor)":  "6 3 1 6 3 1 6",
		"factors[year = year + 1].factor":        "3 – – 3 – – 3",
		`if(and(paid > 1, paid < 12), "y", "n")`: "n y y y n n n",
		"paid / (paid - 1)":                      "– 2 1.5 1.1 1.09 1.05 1.09",
	} {
		table := ledger(t, formula)
		var got []string
		for row := range table.Rows {
			v := table.At(row, "x")
			if text := v.Print(compute.Text); !v.IsNumber() {
				got = append(got, text)
			} else {
				got = append(got, strconv.FormatFloat(v.Float(), 'g', 3, 64))
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %v, want %s", formula, got, want)
		}
	}
}

func TestAFormulaThatDisagreesIsWithheld(t *testing.T) {
	table := ledger(t, "2 * paid")
	if _, ok := table.Formula(0, 3); !ok || len(table.Analysis().CheckFormulas()) != 0 {
		t.Fatal("a formula that holds must be given")
	}
	table.Rows[0][3] = compute.Num(2.001)
	if _, ok := table.Formula(0, 3); ok || len(table.Analysis().CheckFormulas()) != 1 {
		t.Error("a formula that gives another figure must be withheld and reported")
	}
}

func TestFaultyFormulas(t *testing.T) {
	for formula, want := range map[string]string{"x + 1": "itself", "nothing": "nothing is called", "1 +": "expected", "sin(x)": "no function"} {
		a := compute.NewAnalysis(&compute.Method{}, "")
		a.Table("t", "T", compute.Column{ID: "x", Formula: formula}).Add(compute.Derived())
		if err := a.Finish(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", formula, err, want)
		}
	}
}

func TestDerivation(t *testing.T) {
	number := func(r compute.Ref) string { return "(" + strconv.Itoa(r.Col) + ")" }
	for formula, want := range map[string]string{
		"paid * (1 + rate)":         "(2) × [1 + Rate]",
		"paid - (year - 1)":         "(2) − [(1) − 1]",
		"paid / sum(paid)":          "(2) / [sum of (2)]",
		"max(0, paid - prev(paid))": "max[0, (2) − previous (2)]",
	} {
		if got := ledger(t, formula).Derivation(3, number); got != want {
			t.Errorf("%s reads %q, want %q", formula, got, want)
		}
	}
}

func TestPrint(t *testing.T) {
	for _, c := range []struct {
		typ  compute.Type
		x    float64
		want string
	}{
		{compute.Amount, 1234567.5, "1,234,568"}, {compute.Amount, -1234, "(1,234)"}, {compute.Amount, 12.345, "12.35"},
		{compute.Amount.Digits(0), -0.2, "0"}, {compute.Factor, 1.05, "1.050"}, {compute.Percent, -0.03612, "(3.6%)"},
		{compute.Percent, 0.9995, "99.95%"}, {compute.Percent, 0.0001234, "0.012%"}, {compute.Number, 2e-7, "0.0000002"},
		{compute.Number, 3.14159, "3.142"}, {compute.Year, 2025, "2025"}, {compute.Count, 1e6, "1,000,000"},
	} {
		if got := c.typ.Print(c.x); got != c.want {
			t.Errorf("%v prints as %q, want %q", c.x, got, c.want)
		}
	}
}
