package dist

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestParseAcceptsOrdinarySpellings(t *testing.T) {
	for text, want := range map[string]string{
		" Single Pareto ( MIN = 1e3 ; Shape=1.5 )":       "single_pareto(shape=1.5, min=1000)",
		"normal(mean=−5%, sd=1.2E+01)":                   "normal(mean=-0.05, sd=12)",
		"250":                                            "constant(value=250)",
		"negative_binomial(mean=6, variance=15)":         "negative_binomial(mean=6, contagion=0.25)",
		"1*table(Sizes (2024))":                          "table(Sizes (2024))",
		"25% × poisson(mean=1e+1)+.75*geometric(mean=2)": "0.25*poisson(mean=10) + 0.75*negative_binomial(mean=2, contagion=1)",
	} {
		if got := must(t, text).String(); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestParseRefusesWithTheFix(t *testing.T) {
	for text, want := range map[string]string{
		"":                                        "is missing",
		"pareto":                                  "write pareto(shape=…, scale=…)",
		"lognormle(mu=1, sigma=1)":                "the nearest is lognormal",
		"pareto(shap=1, scale=2)":                 "the nearest is shape",
		"pareto(2, 50)":                           "has no name",
		"pareto(shape=2)":                         "lacks its scale",
		"pareto(shape=2, scale=5,000)":            "comma inside a number",
		"pareto(shape=2, shape=3)":                "given twice",
		"pareto(shape=0, scale=1)":                "make it above 0",
		"pareto(shape=NaN, scale=1)":              "not a usable number",
		"pareto(shape=2, scale=1":                 "not closed",
		"pareto(shape=2, scale=1) x":              "follows the closing bracket",
		"lognormal(mu=1, cv=2)":                   "do not go together",
		"lognormal(mu=5000, sigma=2)":             "mean of the logarithm",
		"uniform(min=2, max=2)":                   "not below its max",
		"binomial(n=2.5, p=0.1)":                  "whole number",
		"negative_binomial(mean=5, variance=5)":   "not above the mean",
		"0.5*poisson(mean=1)+0.4*poisson(mean=2)": "add to 0.9",
		"1.5*poisson(mean=1)-0.5*poisson(mean=2)": "is negative",
		"poisson(mean=1) + poisson(mean=2)":       "has no weight",
		"table(Sizes)":                            "no table captioned",
	} {
		if _, _, err := Parse(text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestParseRescalesASmallGap(t *testing.T) {
	d, note, err := Parse("0.333*constant(value=3) + 0.666*constant(value=6)", nil)
	if err != nil || !near(Mean(d), 5, 1e-14) || !strings.Contains(note, "add to 0.999 and were rescaled") {
		t.Errorf("got %v, %q, %v", d, note, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range append(continuous(), counts...) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, _, err := Parse(text, sizes)
		if err != nil {
			return
		}
		if s := d.Survival(1); !(s >= 0 && s <= 1) || math.IsNaN(Mean(d)) || d.String() == "" {
			t.Errorf("%q: S(1) = %v, mean %v", text, s, Mean(d))
		}
	})
}

func ExampleLayer() {
	severity, _, _ := Parse("pareto(shape=2, scale=50000)", nil)
	mean, _ := Layer(severity, 100_000, 400_000)
	fmt.Printf("%.2f\n", mean)
	// Output: 12121.21
}
