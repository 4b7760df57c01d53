package dist

import (
	"math"
	"math/rand/v2"
)

// InverseGaussian has the given mean and coefficient of variation.
type InverseGaussian struct{ Mean, CV float64 }

func (d InverseGaussian) lambda() float64   { return d.Mean / (d.CV * d.CV) }
func (d InverseGaussian) variance() float64 { return power(d.Mean*d.CV, 2) }

// terms returns z and b in F(x) = Φ(z) + b.
func (d InverseGaussian) terms(x float64) (z, b float64) {
	switch {
	case x <= 0:
		return -inf, 0
	case math.IsInf(x, 1):
		return inf, 0
	}
	r := math.Sqrt(d.lambda() / x)
	return r * (x/d.Mean - 1), math.Exp(2/(d.CV*d.CV) + logNormalCDF(-r*(x/d.Mean+1)))
}

func (d InverseGaussian) cdf(x float64) float64 {
	z, b := d.terms(x)
	return NormalCDF(z) + b
}

func (d InverseGaussian) density(x float64) float64 {
	r := math.Sqrt(d.lambda() / x)
	return r / x * NormalDensity(r*(x/d.Mean-1))
}

// Survival implements [Distribution].
func (d InverseGaussian) Survival(x float64) float64 {
	z, b := d.terms(x)
	return max(NormalCDF(-z)-b, 0)
}

// Quantile implements [Distribution].
func (d InverseGaussian) Quantile(p float64) float64 {
	return invert(d.cdf, d.Survival, p, 1-p, d.Mean)
}

// Isf implements [Distribution].
func (d InverseGaussian) Isf(q float64) float64 { return invert(d.cdf, d.Survival, 1-q, q, d.Mean) }

// Rand implements [Distribution], by the method of Michael, Schucany and Haas.
func (d InverseGaussian) Rand(r *rand.Rand) float64 {
	w := power(r.NormFloat64()*d.CV, 2) / 2
	larger := 1 + w + math.Sqrt(w*(w+2))
	if r.Float64()*(1+larger) < 1 {
		return d.Mean * larger
	}
	return d.Mean / larger
}

// Moment implements [Distribution].
func (d InverseGaussian) Moment(k int) float64 { return d.below(k, 0, 1, d.Mean, 0) }

// LimitedMoment implements [Distribution].
func (d InverseGaussian) LimitedMoment(k int, u float64) float64 {
	if k > 1 && u < d.Mean*max(d.CV*d.CV, 1)/20 {
		return integrateLimited(d, k, u) // the recursion cancels here
	}
	return limited(d, k, u, func() float64 {
		z, b := d.terms(u)
		a := NormalCDF(z)
		return d.below(k, u, a+b, d.Mean*(a-b), d.density(u))
	})
}

// below returns E[X^k; X ≤ u] by recursion from the same for k = 0 and 1.
func (d InverseGaussian) below(k int, u, previous, current, density float64) float64 {
	for i := 1; i < k; i++ {
		step := (float64(2*i-1)*current - 2*density*power(u, i+1)) / d.lambda()
		previous, current = current, d.Mean*d.Mean*(step+previous)
	}
	return current
}

// Support implements [Distribution].
func (InverseGaussian) Support() (lo, hi float64) { return 0, inf }

func (d InverseGaussian) String() string {
	return text("inverse_gaussian(mean=%s, cv=%s)", d.Mean, d.CV)
}

// ExponentialInverseGaussian is an exponential whose rate is inverse Gaussian:
// S(x) = exp((Mu/Beta)(1 - √(1 + 2·Beta·x))).
type ExponentialInverseGaussian struct{ Beta, Mu float64 }

func (d ExponentialInverseGaussian) logSurvival(x float64) float64 {
	if math.IsInf(x, 1) {
		return -inf
	}
	x = max(x, 0)
	return -2 * d.Mu * x / (1 + math.Sqrt(1+2*d.Beta*x))
}

// at returns the x at which -ln S(x) is the hazard.
func (d ExponentialInverseGaussian) at(hazard float64) float64 {
	return math.Abs(hazard) / d.Mu * (1 + hazard*d.Beta/(2*d.Mu))
}

// Survival implements [Distribution].
func (d ExponentialInverseGaussian) Survival(x float64) float64 { return math.Exp(d.logSurvival(x)) }

// Quantile implements [Distribution].
func (d ExponentialInverseGaussian) Quantile(p float64) float64 { return d.at(-math.Log1p(-unit(p))) }

// Isf implements [Distribution].
func (d ExponentialInverseGaussian) Isf(q float64) float64 { return d.at(-math.Log(unit(q))) }

// Rand implements [Distribution].
func (d ExponentialInverseGaussian) Rand(r *rand.Rand) float64 { return d.at(r.ExpFloat64()) }

// Moment implements [Distribution].
func (d ExponentialInverseGaussian) Moment(k int) float64 { return d.LimitedMoment(k, inf) }

// LimitedMoment implements [Distribution].
func (d ExponentialInverseGaussian) LimitedMoment(k int, u float64) float64 {
	if u <= 0 {
		return power(u, k)
	}
	// g(n) integrates y^n·exp(-cy) in y = √(1 + 2·Beta·x) - 1.
	c := d.Mu / d.Beta
	g := func(n int) float64 {
		return rising(1, n) * lowerGamma(float64(n+1), -d.logSurvival(u)) / power(c, n+1)
	}
	switch k {
	case 1:
		return (g(0) + g(1)) / d.Beta
	case 2:
		return (2*g(1) + 3*g(2) + g(3)) / power(d.Beta, 2)
	case 3:
		return 0.75 * (4*g(2) + 8*g(3) + 5*g(4) + g(5)) / power(d.Beta, 3)
	}
	return math.NaN()
}

// Support implements [Distribution].
func (ExponentialInverseGaussian) Support() (lo, hi float64) { return 0, inf }

func (d ExponentialInverseGaussian) String() string {
	return text("exponential_inverse_gaussian(beta=%s, mu=%s)", d.Beta, d.Mu)
}
