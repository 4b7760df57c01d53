package lattice

import (
	"errors"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/random"
)

func TestFFTAgreesWithGonum(t *testing.T) {
	r := random.New(1, "fft").Stream(0)
	for n := 4; n <= 1<<13; n *= 2 {
		for _, live := range []int{0, 1, 3, n/8 + 1, n / 2, n} {
			x := make([]float64, n)
			for j := range live {
				x[j] = r.NormFloat64()
			}
			f := NewFFT(n)
			f.Forward(nil, []float64{1, 2, 3, 4}) // leaves the scratch space dirty
			got := f.Forward(nil, x[:live])
			if !cmplxs.EqualApprox(got, fourier.NewFFT(n).Coefficients(nil, x), 1e-11) || !floats.EqualApprox(f.Inverse(nil, got), x, 1e-13) {
				t.Fatalf("%d values of %d are transformed wrongly", live, n)
			}
		}
	}
}

func payments() []Payment {
	return []Payment{
		Whole(dist.Pareto{Shape: 1.3, Scale: 40}),
		Whole(dist.GammaFromMean(900, 0.01)),
		Whole(dist.Empirical([]float64{3, 17.5, 17.5, 410, 2047.99})),
		Whole(dist.Mixture{{Weight: 0.5, Distribution: dist.Exponential{Mean: 900}}, {Weight: 0.5, Distribution: dist.Constant{Value: 1024.02}}}),
		{dist.LognormalFromMean(200, 3), []Layer{{100, 400.3, 0.5}, {1000, 2000, 0.8}}},
	}
}

func TestDiscretizationFollowsItsDefinition(t *testing.T) {
	g := Grid{0.5, 1 << 13}
	for i, p := range payments() {
		matched, rounded := p.MatchMean(g), p.Round(g)
		for j := range matched {
			x := float64(j) * g.Span
			if math.Abs(matched[j]-p.LayerMean(x, g.Span)/g.Span) > 1e-10 || math.Abs(rounded[j]-p.Survival(x+g.Span/2)) > 1e-10 {
				t.Fatalf("payment %d is wrong at %v", i, x)
			}
		}
		mean, _ := p.Moments()
		if got := g.Span*floats.Sum(matched) + p.LayerMean(g.End(), math.Inf(1)); math.Abs(got/mean-1) > 1e-11 {
			t.Errorf("payment %d has mean %v on the grid, want %v", i, got, mean)
		}
	}
}

func TestFFTAgreesWithPanjer(t *testing.T) {
	r := random.New(1, "panjer").Stream(0)
	for i, p := range payments() {
		mean := 0.1 + 20*r.Float64()
		for _, count := range []dist.Count{dist.Poisson{Mean: mean}, dist.NegativeBinomial{Mean: mean, Contagion: r.Float64()}, dist.Binomial{N: 70, P: mean / 70}} {
			g := Grid{5, 1000 + r.IntN(2)*24}
			claim := p.MatchMean(g)
			want, err := Panjer(t.Context(), count, claim, g.Points)
			got := NewTransform(g.Points).Compound(count, claim, g.Points)
			// Wrap-round is damped by e^-20.
			if err != nil || floats.Distance(got, want, 1) > 3e-9 {
				t.Errorf("payment %d, %v: the masses differ by %v (%v)", i, count, floats.Distance(got, want, 1), err)
			}
		}
	}
	if _, err := Panjer(t.Context(), dist.Poisson{Mean: 5000}, Survivals{1}, 10); !errors.Is(err, ErrUnderflow) {
		t.Errorf("got %v", err)
	}
}

func TestTotalOfAKnownLaw(t *testing.T) {
	total := NewTotal(10, []float64{0.5, 0.3, 0.15}, 9)
	got := []float64{total.CDF(19), total.AtLeast(10), total.Quantile(0.8), total.TVaR(0.8), total.StopLoss(15), total.OffGrid()}
	if want := []float64{0.8, 0.5, 10, 30, 3, 0.05}; !floats.EqualApprox(got, want, 1e-12) || !math.IsNaN(total.Quantile(0.96)) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := []float64{RoundStep(0.11), RoundStep(200), RoundStep(501), NextStep(2)}; !floats.Equal(got, []float64{0.2, 200, 1000, 5}) {
		t.Errorf("round steps: %v", got)
	}
}

func TestNarrowBandAgreesWithFullInversion(t *testing.T) {
	g, count := Grid{10, 1 << 14}, dist.Poisson{Mean: 500}
	claim, transform := Whole(dist.Exponential{Mean: 200}).MatchMean(g), NewTransform(g.Points)
	spectrum := transform.Claim(nil, claim)
	var frequencies []int
	var values []complex128
	for k, u := range spectrum {
		if spectrum[k] = Exp(count.LogPGF1p(u)); cmplx.Abs(spectrum[k]) > 0 {
			frequencies, values = append(frequencies, k), append(values, spectrum[k])
		}
	}
	band := transform.Band(g, frequencies)
	got, want := band.Curve(values, 1e5), NewTotal(g.Span, transform.Invert(spectrum, g.Points), 1e5)
	if _, sparse := got.(*sparseCurve); !sparse {
		t.Fatalf("%d frequencies were inverted in full", len(frequencies))
	}
	for x := -5.0; x < 2e5; x += 7003 {
		if math.Abs(got.CDF(x)-want.CDF(x)) > 1e-12 || math.Abs(got.StopLoss(x)-want.StopLoss(x)) > 1e-7 {
			t.Errorf("at %v: got %v and %v, want %v and %v", x, got.CDF(x), got.StopLoss(x), want.CDF(x), want.StopLoss(x))
		}
	}
}

// BenchmarkFFT runs one padded transform of 2^20 points.
func BenchmarkFFT(b *testing.B) {
	x := make([]float64, 1<<21)
	floats.Span(x[:1<<20], 1, 0)
	b.Run("lattice", func(b *testing.B) {
		f, dst := NewFFT(len(x)), make([]complex128, 1<<20+1)
		for b.Loop() {
			f.Forward(dst, x[:1<<20])
		}
	})
	b.Run("gonum", func(b *testing.B) {
		f, dst := fourier.NewFFT(len(x)), make([]complex128, 1<<20+1)
		for b.Loop() {
			f.Coefficients(dst, x)
		}
	})
}
