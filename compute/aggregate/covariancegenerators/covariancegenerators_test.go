package covariancegenerators

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, Method) }

func TestSumsOverRowsAgreeWithListingThePairs(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		lines := make([]Experience, 2)
		for i := range lines {
			l := &lines[i]
			for cell := range 20 {
				expected := float64(10+cell) * rapid.Float64Range(1, 100).Draw(t, "size")
				l.Companies = append(l.Companies, i+cell/5)
				l.Years = append(l.Years, i+cell%5)
				l.Forecasts = append(l.Forecasts, expected)
				l.Losses = append(l.Losses, expected*rapid.Float64Range(0, 2).Draw(t, "ratio"))
			}
		}
		g, err := Estimate(t.Context(), lines, Options{Resamples: 10})
		if err != nil {
			t.Fatal(err)
		}
		for other, got := range []Comovement{g.Lines[0].Comovement, g.Pairs[0].Comovement} {
			a, b := lines[0], lines[other]
			var sizes, products, weights []float64
			for i := range a.Losses {
				for j := range b.Losses {
					if size := math.Sqrt(a.Forecasts[i] * b.Forecasts[j]); a.Years[i] == b.Years[j] &&
						(other == 1 || i != j) {
						sizes = append(sizes, math.Log10(size))
						weights = append(weights, math.Sqrt(size))
						products = append(products, (a.Losses[i]/a.Forecasts[i]-1)*(b.Losses[j]/b.Forecasts[j]-1))
					}
				}
			}
			_, slope := stat.LinearRegression(sizes, products, weights, false)
			methodtest.Near(t, "generator", got.Generator.Value, stat.Mean(products, weights), 1e-10)
			methodtest.Near(t, "slope", got.SizeSlope.Value, slope, 1e-8)
		}
	})
}

// experience writes a panel whose base column has the given header.
func experience(base string, companies, years int, losses func(company, year int) float64) string {
	sheet := "\nExperience\nCompany,Year," + base + ",Losses\n"
	for c := range companies {
		for y := range years {
			sheet += fmt.Sprintf("C%d,%d,%d,%.2f\n", c, 2010+y, 1000*(c+1), float64(c+1)*losses(c, y))
		}
	}
	return sheet
}

func together(_, year int) float64 { return 900 + 200*float64(year%2) }

func TestForecastsAreUsedAsTheyStand(t *testing.T) {
	a := methodtest.Ask(t, Method, experience("Expected loss", 3, 4, together))
	methodtest.Near(t, "generator", methodtest.Figure(t, a, "lines", "All", "generator"), 0.01, 1e-12)
	methodtest.Near(t, "parameters", methodtest.Figure(t, a, "lines", "All", "parameters"), 0, 0)
}

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{experience("Premium", 2, 6, together), "A5", "needs three"},
		{experience("Premium", 3, 4, together), "A5", "needs 5"},
		{"Window,0.2\n" + experience("Premium", 3, 6, together), "B2", "widen it"},
		{"Year effect,none\n" + experience("Premium", 3, 1, together), "A6", "nothing to measure"},
		{experience("Premium", 3, 6, func(c, _ int) float64 { return 500 - 300*float64(c) }), "A17", "not above 0"},
		{experience("Premium", 3, 6, together) + "C9,2010,0,5", "C23", "no exposure"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"under ten companies": {experience("Premium", 3, 6, together), "under ten companies"},
		"could have been foreseen": {
			"Year effect,none\n" + experience("Premium", 3, 6, together), "could have been foreseen",
		},
		"is negative": {
			experience("Premium", 4, 6, func(c, y int) float64 { return together(c, c+y) }), "is negative",
		},
		"under twice its standard error": {
			experience("Expected loss", 4, 6, func(_, y int) float64 { return 1000 + 300*float64(y/5) }),
			"under twice its standard error",
		},
		"size slope": {
			experience("Expected loss", 12, 8, func(c, y int) float64 { return 1000 + float64(c*20*(2*(y%2)-1)) }),
			"size slope",
		},
	}.Warned(t, Method)
}

// BenchmarkGenerators resamples one line of 1,000 companies by 30 years.
func BenchmarkGenerators(b *testing.B) {
	r, line := random.New(1, "").Stream(0), Experience{}
	for cell := range 30000 {
		premium := math.Exp(13 + r.NormFloat64())
		line.Companies = append(line.Companies, cell/30)
		line.Years = append(line.Years, cell%30)
		line.Premiums = append(line.Premiums, premium)
		line.Losses = append(line.Losses, premium*(0.5+0.4*r.Float64()))
	}
	for b.Loop() {
		if _, err := Estimate(b.Context(), []Experience{line}, Options{
			YearEffect:    Loess,
			Window:        1,
			CompanyEffect: true,
			WeightPower:   0.5,
			Resamples:     1000,
		}); err != nil {
			b.Fatal(err)
		}
	}
}
