package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Poisson is the count whose variance equals its mean.
type Poisson struct{ Mean float64 }

func (d Poisson) variance() float64 { return d.Mean }

// Survival implements [Distribution].
func (d Poisson) Survival(x float64) float64 {
	switch {
	case x < 0:
		return 1
	case x > 1e300:
		return 0
	}
	return lowerGamma(math.Floor(x)+1, d.Mean)
}

// Quantile implements [Distribution].
func (d Poisson) Quantile(p float64) float64 { return countIsf(d, complement(p)) }

// Isf implements [Distribution].
func (d Poisson) Isf(q float64) float64 { return countIsf(d, q) }

// Rand implements [Distribution].
func (d Poisson) Rand(r *rand.Rand) float64 {
	if d.Mean == 0 {
		return 0
	}
	return distuv.Poisson{Lambda: d.Mean, Src: r}.Rand()
}

// Moment implements [Distribution].
func (d Poisson) Moment(k int) float64 {
	return fromFactorial(k, func(r int) float64 { return power(d.Mean, r) })
}

// LimitedMoment implements [Distribution].
func (d Poisson) LimitedMoment(k int, u float64) float64 {
	return limited(d, k, u, func() float64 {
		return fromFactorial(k, func(r int) float64 {
			if u < float64(r) {
				return 0
			}
			return power(d.Mean, r) * upperGamma(math.Floor(u)-float64(r)+1, d.Mean)
		})
	})
}

// Support implements [Distribution].
func (d Poisson) Support() (lo, hi float64) {
	if d.Mean == 0 {
		return 0, 0
	}
	return 0, inf
}

// Probability implements [Count].
func (d Poisson) Probability(n int) float64 { return math.Exp(d.LogProbability(n)) }

// LogProbability implements [Count].
func (d Poisson) LogProbability(n int) float64 {
	if n < 0 {
		return -inf
	}
	return timesLog(float64(n), math.Log(d.Mean)) - d.Mean - logGamma(float64(n)+1)
}

// LogPGF1p implements [Count].
func (d Poisson) LogPGF1p(u complex128) complex128 { return times(d.Mean, u) }

func (d Poisson) String() string { return text("poisson(mean=%s)", d.Mean) }

// timesLog returns n·logX, with 0·∞ taken as 0.
func timesLog(n, logX float64) float64 { return real(times(n, complex(logX, 0))) }

// NegativeBinomial is the count with variance Mean + Contagion·Mean². With a
// contagion of 1 it is the geometric.
type NegativeBinomial struct{ Mean, Contagion float64 }

// shapeScale returns α and β of the gamma that mixes the Poisson mean.
func (d NegativeBinomial) shapeScale() (alpha, beta float64) {
	return 1 / d.Contagion, d.Contagion * d.Mean
}
func (d NegativeBinomial) variance() float64 { return d.Mean * (1 + d.Contagion*d.Mean) }

// factorial returns E[N(N - 1)…(N - r + 1)].
func (d NegativeBinomial) factorial(r int) float64 {
	alpha, beta := d.shapeScale()
	return rising(alpha, r) * power(beta, r)
}

// Survival implements [Distribution].
func (d NegativeBinomial) Survival(x float64) float64 {
	switch {
	case x < 0:
		return 1
	case x > 1e300:
		return 0
	}
	alpha, beta := d.shapeScale()
	return incompleteBeta(math.Floor(x)+1, alpha, beta/(1+beta))
}

// Quantile implements [Distribution].
func (d NegativeBinomial) Quantile(p float64) float64 { return countIsf(d, complement(p)) }

// Isf implements [Distribution].
func (d NegativeBinomial) Isf(q float64) float64 { return countIsf(d, q) }

// Rand implements [Distribution].
func (d NegativeBinomial) Rand(r *rand.Rand) float64 {
	alpha, beta := d.shapeScale()
	return Poisson{Gamma{alpha, beta}.Rand(r)}.Rand(r)
}

// Moment implements [Distribution].
func (d NegativeBinomial) Moment(k int) float64 { return fromFactorial(k, d.factorial) }

// LimitedMoment implements [Distribution].
func (d NegativeBinomial) LimitedMoment(k int, u float64) float64 {
	alpha, beta := d.shapeScale()
	return limited(d, k, u, func() float64 {
		return fromFactorial(k, func(r int) float64 {
			return d.factorial(r) * incompleteBeta(alpha+float64(r), math.Floor(u)-float64(r)+1, 1/(1+beta))
		})
	})
}

// Support implements [Distribution].
func (NegativeBinomial) Support() (lo, hi float64) { return 0, inf }

// Probability implements [Count].
func (d NegativeBinomial) Probability(n int) float64 { return math.Exp(d.LogProbability(n)) }

// LogProbability implements [Count].
func (d NegativeBinomial) LogProbability(n int) float64 {
	if n < 0 {
		return -inf
	}
	alpha, beta := d.shapeScale()
	x := float64(n)
	return logGamma(alpha+x) - logGamma(alpha) - logGamma(x+1) - alpha*math.Log1p(beta) - x*math.Log1p(1/beta)
}

// LogPGF1p implements [Count].
func (d NegativeBinomial) LogPGF1p(u complex128) complex128 {
	alpha, beta := d.shapeScale()
	return times(-alpha, Log1p(times(-beta, u)))
}

func (d NegativeBinomial) String() string {
	return text("negative_binomial(mean=%s, contagion=%s)", d.Mean, d.Contagion)
}

// Binomial counts the successes in N trials, each with probability P.
type Binomial struct{ N, P float64 }

func (d Binomial) variance() float64 { return d.N * d.P * (1 - d.P) }

// factorial returns E[N(N - 1)…(N - r + 1)].
func (d Binomial) factorial(r int) float64 { return rising(d.N-float64(r)+1, r) * power(d.P, r) }

// Survival implements [Distribution].
func (d Binomial) Survival(x float64) float64 {
	if x < 0 {
		return 1
	}
	return incompleteBeta(math.Floor(x)+1, d.N-math.Floor(x), d.P)
}

// Quantile implements [Distribution].
func (d Binomial) Quantile(p float64) float64 { return d.Isf(complement(p)) }

// Isf implements [Distribution].
func (d Binomial) Isf(q float64) float64 {
	lo, _ := d.Support()
	return max(countIsf(d, q), lo)
}

// Rand implements [Distribution].
func (d Binomial) Rand(r *rand.Rand) float64 {
	if lo, hi := d.Support(); lo == hi {
		return lo
	}
	return distuv.Binomial{N: d.N, P: d.P, Src: r}.Rand()
}

// Moment implements [Distribution].
func (d Binomial) Moment(k int) float64 { return fromFactorial(k, d.factorial) }

// LimitedMoment implements [Distribution].
func (d Binomial) LimitedMoment(k int, u float64) float64 {
	return limited(d, k, u, func() float64 {
		n := math.Floor(u)
		return fromFactorial(k, func(r int) float64 {
			return d.factorial(r) * incompleteBeta(d.N-n, n-float64(r)+1, 1-d.P)
		})
	})
}

// Support implements [Distribution].
func (d Binomial) Support() (lo, hi float64) { return d.N * math.Floor(d.P), d.N * math.Ceil(d.P) }

// Probability implements [Count].
func (d Binomial) Probability(n int) float64 { return math.Exp(d.LogProbability(n)) }

// LogProbability implements [Count].
func (d Binomial) LogProbability(n int) float64 {
	x := float64(n)
	if x < 0 || x > d.N {
		return -inf
	}
	ways := logGamma(d.N+1) - logGamma(x+1) - logGamma(d.N-x+1)
	return ways + timesLog(x, math.Log(d.P)) + timesLog(d.N-x, math.Log1p(-d.P))
}

// LogPGF1p implements [Count].
func (d Binomial) LogPGF1p(u complex128) complex128 { return times(d.N, Log1p(times(d.P, u))) }

func (d Binomial) String() string { return text("binomial(n=%s, p=%s)", d.N, d.P) }
