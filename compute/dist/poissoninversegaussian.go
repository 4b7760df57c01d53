package dist

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"sync"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// PoissonInverseGaussian is a Poisson count whose mean is inverse Gaussian.
// Its tail is longer than that of a negative binomial with the same variance.
type PoissonInverseGaussian struct {
	mean, contagion float64
	// terms is built on first use: compounding needs only the generating function.
	terms func() countTerms
}

// countTerms holds ln P(N = n) and S(n) for n from 0.
type countTerms struct{ logs, survival []float64 }

// mostTerms bounds the recursion. Past it the count is so large that the
// mixing distribution, given the count's own variance, stands in for it.
const mostTerms = 1 << 22

// NewPoissonInverseGaussian returns the count with variance mean + contagion·mean².
func NewPoissonInverseGaussian(mean, contagion float64) *PoissonInverseGaussian {
	d := &PoissonInverseGaussian{mean: mean, contagion: contagion}
	d.terms = sync.OnceValue(d.recurse)
	return d
}

// recurse runs p_n = (2β(1 - 3/2n)·p_(n-1) + m²·p_(n-2)/(n(n - 1)))/(1 + 2β)
// on the ratios p_n/p_(n-1), which do not underflow.
func (d *PoissonInverseGaussian) recurse() countTerms {
	m, beta := d.mean, d.contagion*d.mean
	logs := []float64{real(d.LogPGF1p(-1))}
	ratio := m / math.Sqrt(1+2*beta)
	// The sum is compensated, since it starts as low as -mean.
	sum, lost := logs[0], 0.0
	for n := 2.0; len(logs) < mostTerms && (n < m+3 || sum > -750); n++ {
		step := math.Log(ratio) - lost
		next := sum + step
		sum, lost = next, (next-sum)-step
		logs = append(logs, sum)
		ratio = (2*beta*(1-1.5/n) + m*m/(n*(n-1)*ratio)) / (1 + 2*beta)
	}
	last := len(logs) - 1
	survival := make([]float64, len(logs))
	if len(logs) == mostTerms {
		survival[last] = d.smooth().Survival(float64(last) + 0.5)
	}
	for n := last; n > 0; n-- {
		survival[n-1] = min(survival[n]+math.Exp(logs[n]), 1)
	}
	return countTerms{logs, survival}
}

func (d *PoissonInverseGaussian) smooth() InverseGaussian {
	return InverseGaussian{d.mean, math.Sqrt(d.contagion + 1/d.mean)}
}

func (d *PoissonInverseGaussian) mixing() InverseGaussian {
	return InverseGaussian{d.mean, math.Sqrt(d.contagion)}
}
func (d *PoissonInverseGaussian) variance() float64 { return d.mean * (1 + d.contagion*d.mean) }

// Survival implements [Distribution].
func (d *PoissonInverseGaussian) Survival(x float64) float64 {
	switch s := d.terms().survival; {
	case x < 0:
		return 1
	case x < float64(len(s)):
		return s[int(x)]
	case len(s) < mostTerms:
		return 0
	}
	return d.smooth().Survival(math.Floor(x) + 0.5)
}

// Quantile implements [Distribution].
func (d *PoissonInverseGaussian) Quantile(p float64) float64 { return countIsf(d, complement(p)) }

// Isf implements [Distribution].
func (d *PoissonInverseGaussian) Isf(q float64) float64 { return countIsf(d, q) }

// Rand implements [Distribution].
func (d *PoissonInverseGaussian) Rand(r *rand.Rand) float64 {
	return Poisson{d.mixing().Rand(r)}.Rand(r)
}

// Moment implements [Distribution].
func (d *PoissonInverseGaussian) Moment(k int) float64 { return fromFactorial(k, d.mixing().Moment) }

// LimitedMoment implements [Distribution].
func (d *PoissonInverseGaussian) LimitedMoment(k int, u float64) float64 {
	if u >= mostTerms && numeric.Finite(u) && len(d.terms().logs) == mostTerms {
		return d.Moment(k) - (d.smooth().Moment(k) - d.smooth().LimitedMoment(k, u))
	}
	return limited(d, k, u, func() float64 {
		sum := 0.0
		for n, l := range d.terms().logs {
			if float64(n) > u {
				break
			}
			sum += power(float64(n), k) * math.Exp(l)
		}
		return sum
	})
}

// Support implements [Distribution].
func (*PoissonInverseGaussian) Support() (lo, hi float64) { return 0, inf }

// Probability implements [Count].
func (d *PoissonInverseGaussian) Probability(n int) float64 { return math.Exp(d.LogProbability(n)) }

// LogProbability implements [Count].
func (d *PoissonInverseGaussian) LogProbability(n int) float64 {
	logs := d.terms().logs
	switch {
	case n < 0:
		return -inf
	case n < len(logs):
		return logs[n]
	case len(logs) == mostTerms:
		return math.Log(d.smooth().density(float64(n)))
	}
	// Below e^-750, carry on at the last ratio.
	last := len(logs) - 1
	return logs[last] + float64(n-last)*(logs[last]-logs[last-1])
}

// LogPGF1p implements [Count]: (m/β)(1 - √(1 - 2βu)), without the subtraction.
func (d *PoissonInverseGaussian) LogPGF1p(u complex128) complex128 {
	return times(2*d.mean, u) / (1 + cmplx.Sqrt(1-times(2*d.contagion*d.mean, u)))
}

func (d *PoissonInverseGaussian) String() string {
	return text("poisson_inverse_gaussian(mean=%s, contagion=%s)", d.mean, d.contagion)
}
