package phtreaty

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
)

const (
	mostCounts    = 1 << 22
	logNegligible = -42 // about 1e-18
)

// ErrUnboundedFrequency says that a transformed claim count has no finite mean, or is too large to tabulate.
var ErrUnboundedFrequency = errors.New("the loaded claim count is infinite, or too large to work with")

// counts is a claim count's probabilities from First up, with both negligible ends trimmed.
type counts struct {
	first         int
	probabilities []float64
}

// transformCount gives N* with P(N* > k) = P(N > k)^r and then the weights exp(h·k). One of the two is neutral.
func transformCount(n dist.Count, r, h float64) (counts, error) {
	if mgf := n.LogPGF1p(complex(math.Expm1(h), 0)); !dist.Discrete(n) || cmplx.IsNaN(mgf) ||
		math.Abs(imag(mgf)) > 1e-9 {
		return counts{}, ErrUnboundedFrequency
	}
	// Going twice as far as the tail that is kept leaves its own sum complete.
	_, highest := n.Support()
	past := n.Isf(1e-12)
	var logs []float64
	for k, peak := 0, math.Inf(-1); float64(k) <= highest; k++ {
		if k > mostCounts || past > mostCounts {
			return counts{}, ErrUnboundedFrequency
		}
		logs = append(logs, n.LogProbability(k)+h*float64(k))
		peak = max(peak, logs[k])
		if float64(k) > past && r*(logs[k]-peak) < 2*logNegligible && !math.IsInf(logs[k], -1) {
			break
		}
	}
	total := floats.LogSumExp(logs)
	weights := make([]float64, len(logs))
	tail, above := math.Inf(-1), 0.0 // ln P(N ≥ k), and P(N* > k)
	for k, l := range slices.Backward(logs) {
		weights[k] = math.Exp(l - total)
		if r < 1 {
			tail = floats.LogSumExp([]float64{tail, l - total})
			from := math.Exp(r * min(tail, 0))
			weights[k] = max(from-above, 0)
			above = from
		}
	}
	return trimCounts(weights, 1e-20), nil
}

func trimCounts(weights []float64, floor float64) counts {
	first, last := 0, len(weights)-1
	for first < last && weights[first] < floor {
		first++
	}
	for last > first && weights[last] < floor {
		last--
	}
	kept := weights[first : last+1]
	floats.Scale(1/floats.Sum(kept), kept)
	return counts{first: first, probabilities: kept}
}

func (c counts) moments() (mean, variance float64) {
	for k, p := range c.probabilities {
		mean += p * float64(c.first+k)
	}
	for k, p := range c.probabilities {
		variance += p * (float64(c.first+k) - mean) * (float64(c.first+k) - mean)
	}
	return mean, variance
}

// generate evaluates the generating function, leaving out the powers of t that are negligible.
func (c counts) generate(t complex128) complex128 {
	terms := len(c.probabilities)
	if fall := -math.Log(cmplx.Abs(t)); fall > 0 {
		terms = int(min(float64(terms), -logNegligible/fall+1-float64(c.first)))
	}
	var sum complex128
	for k := terms - 1; k >= 0; k-- {
		sum = sum*t + complex(c.probabilities[k], 0)
	}
	if c.first == 0 || sum == 0 {
		return sum
	}
	return sum * cmplx.Pow(t, complex(float64(c.first), 0))
}

// compound gives the masses of the sum of claims with the given masses. The points must hold the whole tail.
func (c counts) compound(claim []float64, points int) []float64 {
	fft := lattice.NewFFT(points)
	spectrum := fft.Forward(nil, claim)
	for k, t := range spectrum {
		spectrum[k] = c.generate(t)
	}
	return fft.Inverse(nil, spectrum)
}

// thin gives the count of the claims that reach a layer, each with chance q.
// Compounding those alone is far quicker where most claims cost the layer nothing.
func (c counts) thin(q float64) counts {
	most := float64(c.first+len(c.probabilities)) * q
	weights := c.compound([]float64{1 - q, q}, int(most+12*math.Sqrt(most))+40)
	for k := range weights {
		weights[k] = max(weights[k], 0)
	}
	return trimCounts(weights, 1e-16)
}
