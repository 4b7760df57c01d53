package phtransform_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/phtransform"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, phtransform.Method) }

const (
	heavy = "Severity,\"pareto(shape=1.2, scale=2000)\"\n"
	// The first loading is in row 6.
	loadingsHead = heavy + "\nLoadings\nLoading,Principle,Parameter,Weight,Target load,Target layer\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"probability of 0":  {heavy + "Claim probability,0\n", "B3"},
		"index and target":  {heavy + "Index,0.9\nTarget load,5%\n", "B3"},
		"PH above 1":        {loadingsHead + "A,PH,1.1,,,\n", "C6"},
		"scale below 1":     {loadingsHead + "A,Scale,0.9,,,\n", "C6"},
		"weights":           {loadingsHead + "A,PH,0.9,50%,,\nA,PH,0.8,40%,,\n", "D7"},
		"neither":           {loadingsHead + "A,PH,,,,\n", "C6"},
		"both":              {loadingsHead + "A,PH,0.9,,5%,\n", "C6"},
		"unknown principle": {loadingsHead + "A,Wang,0.9,,,\n", "B6"},
		"unknown layer":     {loadingsHead + "A,PH,,,5%,Top\n", "F6"},
		"infinite variance": {loadingsHead + "A,Variance,,,5%,\n", "E6"},
		"beyond the limit":  {"Severity,constant(value=10)\nTarget load,5%\n", "B3"},
		"negative severity": {"Severity,\"normal(mean=1, sd=1)\"\n", "B2"},
	}.Refused(t, phtransform.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"default":      {heavy, "default"},
		"infinite":     {heavy + "Index,0.8\n", "infinite"},
		"low index":    {heavy + "Index,0.4\n", "below 0.5"},
		"buyback":      {heavy + "Index,0.9\n\nLayers\nType,Attachment\nBuyback,1000\n", "negative"},
		"above claims": {"\nLimits\nLimit\n100\n\nClaims\nLoss\n5\n50\n", "largest listed claim"},
	}.Warned(t, phtransform.Method)
}

func TestTransformsAgainstClosedForms(t *testing.T) {
	whole := phtransform.Layer{Limit: math.Inf(1)}
	for _, c := range []struct {
		severity  dist.Distribution
		principle phtransform.Principle
		x, want   float64
	}{
		{dist.Pareto{Shape: 1.2, Scale: 2000}, phtransform.PH, 0.84, 2000 / (1.2*0.84 - 1)},
		{dist.Exponential{Mean: 5}, phtransform.PH, 0.01, 500},
		{dist.Weibull{Shape: 0.5, Scale: 3}, phtransform.PH, 0.1, 600},
		{dist.Lognormal{Mu: 10, Sigma: 2}, phtransform.LogEsscher, 0.3, math.Exp(10 + 0.3*4 + 2)},
		{dist.Gamma{Shape: 0.3, Scale: 1e6}, phtransform.LogEsscher, 0.001, 0.301e6},
		{dist.Gamma{Shape: 400, Scale: 1}, phtransform.LogEsscher, 5, 405},
		{dist.SinglePareto{Shape: 1.5, Min: 100}, phtransform.LogEsscher, 0.49, 100 * 1.01 / 0.01},
		{dist.Uniform{Max: 1}, phtransform.LogEsscher, 1, 2.0 / 3},
	} {
		got, err := phtransform.Exposure{Severity: c.severity, ClaimProbability: 1}.Premiums(c.principle, c.x, whole)
		if err != nil {
			t.Errorf("%v: %v", c.severity, err)
		}
		methodtest.Near(t, c.severity.String(), got[0], c.want, 1e-7)
	}
}

func TestLayerPremiumsAddUp(t *testing.T) {
	severities := []dist.Distribution{
		dist.Pareto{Shape: 3, Scale: 100},
		dist.LognormalFromMean(80, 2),
		dist.Empirical([]float64{0, 5, 70, 70, 400}),
		dist.Mixture{
			{Weight: 0.4, Distribution: dist.Constant{Value: 50}},
			{Weight: 0.6, Distribution: dist.Exponential{Mean: 90}},
		},
	}
	methodtest.Property(t, func(t *rapid.T) {
		e := phtransform.Exposure{
			Severity:         rapid.SampledFrom(severities).Draw(t, "severity"),
			ClaimProbability: rapid.Float64Range(0.01, 1).Draw(t, "p"),
		}
		cut, inf := rapid.Float64Range(1, 500).Draw(t, "cut"), math.Inf(1)
		for principle, x := range []float64{
			phtransform.PH:         0.7,
			phtransform.LogEsscher: 0.4,
			phtransform.Scale:      1.3,
			phtransform.Covariance: 0.001,
		} {
			p, err := e.Premiums(phtransform.Principle(principle), x, phtransform.Layer{Limit: inf},
				phtransform.Layer{Limit: cut}, phtransform.Layer{Attachment: cut, Limit: inf},
				phtransform.Layer{Attachment: cut, Limit: inf, Type: phtransform.Franchise}, phtransform.Layer{
					Attachment: cut,
					Type:       phtransform.Buyback,
				})
			if err != nil {
				t.Fatal(err)
			}
			methodtest.Near(t, "two layers", p[1]+p[2], p[0], 1e-7)
			methodtest.Near(t, "franchise and buyback", p[3]+p[4], p[0], 1e-7)
		}
	})
}

func BenchmarkPHTransformOf1000Risks(b *testing.B) {
	var sheet strings.Builder
	sheet.WriteString("\nLoadings\nLoading,Principle,Parameter\nA,PH,0.9\nB,PH,0.8\n" +
		"C,Log Esscher,0.1\nD,Scale,1.1\nE,Covariance,0.000001\n\nLayers\nAttachment,Limit\n")
	for i := range 50 {
		fmt.Fprintf(&sheet, "%d,10000\n", i*10000)
	}
	sheet.WriteString("\nRisks\nRisk,Severity\n")
	for i := range 1000 {
		fmt.Fprintf(&sheet, "R%d,\"pareto(shape=2.5, scale=%d)\"\n", i, 1000+i)
	}
	for b.Loop() {
		methodtest.Ask(b, phtransform.Method, sheet.String())
	}
}
