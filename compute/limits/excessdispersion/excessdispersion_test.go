package excessdispersion_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/excessdispersion"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, excessdispersion.Method) }

const oneLimit = "\nLimits\nLimit\n100\n"

// dispersed has its further parameters from row 3.
func dispersed(params string) string {
	return "Severity,exponential(mean=100)\n" + params + "\n" + oneLimit
}

func TestRefusals(t *testing.T) {
	const ogive = "Gamma shape,5\n\nSize of loss\nSize,Cumulative probability\n"
	methodtest.Outcomes{
		"sizes fall":         {ogive + "10,0.5\n5,1\n" + oneLimit, "A7"},
		"last is not 1":      {ogive + "10,0.5\n20,0.9\n" + oneLimit, "B7"},
		"no finite mean":     {"Severity,\"pareto(shape=1, scale=1)\"\nGamma shape,5\n" + oneLimit, "B2"},
		"not described":      {dispersed("Title,Test"), "exactly one"},
		"described twice":    {dispersed("Gamma shape,5\nDivisor CV,0.2"), "B4"},
		"can be negative":    {dispersed("Factor,\"normal(mean=1, sd=0.1)\""), "B3"},
		"shape of 1":         {dispersed("Gamma shape,1"), "B3"},
		"infinite mean":      {dispersed("Divisor,\"uniform(min=0, max=2)\""), "B3"},
		"mean beside factor": {dispersed("Factor,1.1\nMean development,1.1"), "B4"},
	}.Refused(t, excessdispersion.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"average development": {dispersed("Gamma shape,5\nMean development,1.2"), "include average development"},
		"infinite variance":   {dispersed("Gamma shape,1.8"), "infinite variance"},
	}.Warned(t, excessdispersion.Method)
}

func disperse(
	t methodtest.T,
	severity dist.Distribution,
	d excessdispersion.Development,
	limit float64,
) excessdispersion.Developed {
	t.Helper()
	got, err := excessdispersion.Disperse(severity, d, []float64{limit})
	if err != nil {
		t.Fatalf("%v under %v: %v", severity, d, err)
	}
	return got[0]
}

func TestDispersionAgainstClosedForms(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		limit := rapid.Float64Range(10, 2000).Draw(t, "limit")
		sigma := rapid.Float64Range(0.05, 1).Draw(t, "sigma")
		s := rapid.Float64Range(1.2, 40).Draw(t, "s")
		same := func(what string, got excessdispersion.Developed, want dist.Distribution) {
			methodtest.Near(t, what, got.ExcessRatio, 1-want.LimitedMoment(1, limit)/dist.Mean(want), 1e-7)
			methodtest.Near(t, what+" survival", got.Survival, want.Survival(limit), 1e-7)
		}
		spread := dist.Lognormal{Mu: 0.1, Sigma: sigma}
		same("lognormal divisor",
			disperse(t, dist.Lognormal{Mu: 4, Sigma: 1}, excessdispersion.Development{Distribution: spread}, limit),
			dist.Lognormal{Mu: 3.9, Sigma: math.Hypot(1, sigma)})
		same("lognormal factor",
			disperse(t, dist.Constant{Value: 100}, excessdispersion.Development{Distribution: spread, OfFactor: true},
				limit), dist.Lognormal{Mu: math.Log(100) + 0.1, Sigma: sigma})
		same("one claim",
			disperse(t, dist.Constant{Value: 100}, excessdispersion.Development{Distribution: spread}, limit),
			dist.Lognormal{Mu: math.Log(100) - 0.1, Sigma: sigma})
		same("gamma divisor", disperse(t, dist.Exponential{Mean: 100}, excessdispersion.GammaDevelopment(s, 1), limit),
			dist.Pareto{Shape: s, Scale: 100 * (s - 1)})
	})
}

// A long list is condensed, and must give what its claims give one by one.
func TestDispersionOfALongList(t *testing.T) {
	r, claims := rand.New(rand.NewPCG(1, 1)), make([]float64, 25_000)
	for i := range claims {
		claims[i] = dist.LognormalFromMean(100, 2).Rand(r)
	}
	for _, d := range []excessdispersion.Development{
		excessdispersion.GammaDevelopment(12, 1), {Distribution: dist.Lognormal{Sigma: 0.3}},
	} {
		var dollars, total, survival float64
		for from := 0; from < len(claims); from += 5000 {
			part := dist.Empirical(claims[from : from+5000])
			got := disperse(t, part, d, 300)
			dollars += got.ExcessRatio * dist.Mean(part)
			total += dist.Mean(part)
			survival += got.Survival / 5
		}
		got := disperse(t, dist.Empirical(claims), d, 300)
		methodtest.Near(t, "excess ratio", got.ExcessRatio, dollars/total, 1e-7)
		methodtest.Near(t, "survival", got.Survival, survival, 1e-7)
	}
}

func BenchmarkDispersionOf200Intervals(b *testing.B) {
	sheet := "\nSize of loss\nSize,Cumulative probability\n"
	for i := 1; i <= 200; i++ {
		sheet += fmt.Sprintf("%d,%f\n", i*i, float64(i)/200)
	}
	sheet += "\nScenarios\nScenario,Gamma shape,Divisor\n"
	for i := range 5 {
		sheet += fmt.Sprintf("Gamma %d,%d,\nLognormal %[1]d,,\"lognormal(mean=1, cv=0.%[2]d)\"\n", i, i+4)
	}
	sheet += "\nLimits\nLimit\n"
	for i := 1; i <= 50; i++ {
		sheet += fmt.Sprintln(i * 1000)
	}
	for b.Loop() {
		methodtest.Ask(b, excessdispersion.Method, sheet)
	}
}
