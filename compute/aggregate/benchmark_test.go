package aggregate

import (
	"fmt"
	"math"
	"testing"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func BenchmarkCompoundPoisson(b *testing.B) {
	for b.Loop() {
		methodtest.Run(b, LossMethod, compoundPoisson)
	}
}

func BenchmarkHundredLines(b *testing.B) {
	var book Book
	for i := range 100 {
		x := float64(i)
		book.Lines = append(book.Lines, Line{Frequency: dist.NegativeBinomial{Mean: 5000 + 100*x, Contagion: 0.01 + x/5000}, Claim: lattice.Whole(dist.LognormalFromMean(10000+300*x, 2+x/50))})
	}
	for b.Loop() {
		if _, err := book.Distribute(b.Context(), LossOptions{Level: 0.99, Grid: lattice.Grid{Points: 1 << 20}}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkCopula draws a million trials of 200 risks with unequal correlations.
func BenchmarkCopula(b *testing.B) {
	const k = 200
	taus := copula.Equicorrelated(k, 0)
	p := Portfolio{Kendall: taus}
	for i := range k {
		mean := 1e6 + 1e4*float64(i)
		families := []dist.Distribution{dist.LognormalFromMean(mean, 0.5), dist.GammaFromMean(mean, 0.4), dist.Pareto{Shape: 4, Scale: mean}, dist.InverseGaussian{Mean: mean, CV: 1}}
		p.Risks = append(p.Risks, Risk{Distribution: families[i%4]})
		for j := range i {
			taus.SetSym(i, j, 0.1+0.2/float64(i-j))
		}
	}
	for _, family := range []Family{NormalCopula, GumbelCopula} {
		b.Run(string(family), func(b *testing.B) {
			for b.Loop() {
				if _, err := p.Simulate(b.Context(), SimulationOptions{Copulas: []Family{family}, Level: 0.99, Trials: 1e6}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkReinsurer finds the marginal capital of 500 treaties at 10 ages.
func BenchmarkReinsurer(b *testing.B) {
	r, book := random.New(1, "").Stream(0), Reinsurer{SeverityUncertainty: 0.001, Steady: true, MixingPoints: 7}
	for i := range 10 {
		line := ReinsuredLine{Group: fmt.Sprint(i % 3), Severity: dist.Pareto{Shape: 1.3 + float64(i)/20, Scale: 50000}, Contagion: 0.02, Generator: 0.002}
		for age := 1.0; age < 10; age++ {
			line.RunOff = append(line.RunOff, RunOff{Unpaid: 1 - age/10})
		}
		book.Lines = append(book.Lines, line)
	}
	for i := range 500 {
		book.Treaties = append(book.Treaties, Treaty{Line: i % 10, ExpectedLoss: 5e5 + 4e6*r.Float64(), Layers: []lattice.Layer{{Attachment: 5e5, Limit: 1e6, Share: 0.3 + 0.7*r.Float64()}}})
	}
	for b.Loop() {
		if _, err := book.Capital(b.Context(), CapitalOptions{Level: 0.99}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkGenerators resamples one line of 1,000 companies by 30 years.
func BenchmarkGenerators(b *testing.B) {
	r, line := random.New(1, "").Stream(0), Experience{}
	for cell := range 30000 {
		premium := math.Exp(13 + r.NormFloat64())
		line.Companies, line.Years = append(line.Companies, cell/30), append(line.Years, cell%30)
		line.Premiums, line.Losses = append(line.Premiums, premium), append(line.Losses, premium*(0.5+0.4*r.Float64()))
	}
	for b.Loop() {
		if _, err := EstimateGenerators(b.Context(), []Experience{line}, GeneratorOptions{YearEffect: Loess, Window: 1, CompanyEffect: true, WeightPower: 0.5, Resamples: 1000}); err != nil {
			b.Fatal(err)
		}
	}
}
