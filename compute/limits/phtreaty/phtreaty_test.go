package phtreaty_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/phtreaty"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, phtreaty.Method) }

// treaty has its further parameters in rows 4 and 5, and its first layer in row 9.
func treaty(first, second, layers string) string {
	return "Frequency,\"negative_binomial(mean=6, variance=12)\"\nSeverity,\"single_pareto(shape=1.5, min=100)\"\n" +
		first + "\n" + second +
		"\n\nLayers\nAttachment,Limit,Aggregate deductible\n" + layers
}

func TestRefusals(t *testing.T) {
	const title, layer = "Title,Test", "100,400,0\n"
	methodtest.Outcomes{
		"index of 0":            {treaty("Frequency index,0", title, layer), "B4"},
		"index above 1":         {treaty("Severity index,1.5", title, layer), "B4"},
		"index beside a target": {treaty("Severity index,0.9", "Target load,10%", layer), "B4"},
		"unreachable target":    {treaty("Target load,900%", "Frequency share,0", layer), "B4"},
		"Esscher diverges":      {treaty("Frequency transform,Esscher", "Frequency index,0.7", layer), "B5"},
		"Esscher with no index": {treaty("Frequency transform,Esscher", title, layer), "Frequency index"},
		"negative attachment":   {treaty(title, "Seed,1", "-1,400,0\n"), "A9"},
		"unlimited deductible":  {treaty(title, "Seed,1", "100,Unlimited,50\n"), "C9"},
	}.Refused(t, phtreaty.Method)
}

func TestWarnings(t *testing.T) {
	const title = "Title,Test"
	methodtest.Outcomes{
		"defaults":     {treaty(title, "Seed,1", "100,400,0\n"), "default index"},
		"arbitrage":    {treaty(title, "Seed,1", "100,400,0\n500,500,0\n"), "arbitrage"},
		"small claims": {treaty(title, "Seed,1", "50,400,0\n"), "smallest possible claim"},
		"coarse grid":  {treaty(title, "Grid points,2", "100,100000,0\n"), "cells are wider"},
		"infinite":     {treaty(title, "Severity index,0.6", "100,Unlimited,0\n"), "infinite"},
	}.Warned(t, phtreaty.Method)
}

// An aggregate deductible and a cap at the same amount split a layer in two, on the grid; the whole needs no grid.
func TestAggregateTermsSplitALayer(t *testing.T) {
	counts := []dist.Count{
		dist.Poisson{Mean: 0.01},
		dist.Poisson{Mean: 900},
		dist.NegativeBinomial{Mean: 40, Contagion: 0.3},
		dist.Binomial{N: 8, P: 0.4},
	}
	methodtest.Property(t, func(t *rapid.T) {
		treaty := phtreaty.Treaty{
			Frequency:      rapid.SampledFrom(counts).Draw(t, "count"),
			Severity:       dist.LognormalFromMean(100, 2),
			FrequencyIndex: rapid.Float64Range(0.6, 1).Draw(t, "r"),
			SeverityIndex:  0.9,
			AggregateIndex: 1,
			GridPoints:     50,
		}
		whole := phtreaty.Layer{
			Attachment:     rapid.SampledFrom([]float64{0, 1000}).Draw(t, "attachment"),
			Limit:          500,
			AggregateLimit: math.Inf(1),
		}
		lower, upper := whole, whole
		lower.AggregateLimit = rapid.Float64Range(100, 5000).Draw(t, "cut")
		upper.AggregateDeductible = lower.AggregateLimit
		var p [3]phtreaty.Price
		for i, l := range []phtreaty.Layer{whole, lower, upper} {
			var err error
			p[i], err = treaty.Price(l)
			if err != nil {
				t.Fatal(err)
			}
		}
		methodtest.Near(t, "at index 1", p[0].AggregatePremium/p[0].ExpectedLoss, 1, 1e-6)
		methodtest.Near(t, "expected loss", (p[1].ExpectedLoss+p[2].ExpectedLoss)/p[0].ExpectedLoss, 1, 1e-3)
		methodtest.Near(t, "premium", (p[1].Premium+p[2].Premium)/p[0].Premium, 1, 1e-3)
	})
}

func TestEsscherOfAPoisson(t *testing.T) {
	claims, err := phtreaty.Treaty{
		Frequency:        dist.Poisson{Mean: 10000},
		FrequencyEsscher: true,
		FrequencyIndex:   0.2,
	}.LoadedClaims()
	if err != nil {
		t.Fatal(err)
	}
	methodtest.Near(t, "loaded claims", claims, 10000*math.Exp(0.2), 1e-9)
}

func BenchmarkTreatyOf30LayersAnd10000Claims(b *testing.B) {
	sheet := "Frequency,\"negative_binomial(mean=10000, contagion=0.02)\"\n" +
		"Severity,\"lognormal(mean=50000, cv=3)\"\n\nLayers\nAttachment,Limit,Aggregate deductible\n"
	for i := range 30 {
		sheet += fmt.Sprintf("%d,250000,%d\n", i*250000, i%2*250000)
	}
	for b.Loop() {
		methodtest.Ask(b, phtreaty.Method, sheet)
	}
}
