package dist

import (
	"math"
	"math/rand/v2"
)

// Normal is the normal distribution.
type Normal struct{ Mean, SD float64 }

func (d Normal) variance() float64             { return d.SD * d.SD }
func (d Normal) logSurvival(x float64) float64 { return logNormalCDF((d.Mean - x) / d.SD) }

// Survival implements [Distribution].
func (d Normal) Survival(x float64) float64 { return NormalCDF((d.Mean - x) / d.SD) }

// Quantile implements [Distribution].
func (d Normal) Quantile(p float64) float64 { return d.Mean + d.SD*NormalQuantile(p) }

// Isf implements [Distribution].
func (d Normal) Isf(q float64) float64 { return d.Mean - d.SD*NormalQuantile(q) }

// Rand implements [Distribution].
func (d Normal) Rand(r *rand.Rand) float64 { return d.Mean + d.SD*r.NormFloat64() }

// Moment implements [Distribution].
func (d Normal) Moment(k int) float64 { return d.below(k, 0, 1, 0) }

// LimitedMoment implements [Distribution].
func (d Normal) LimitedMoment(k int, u float64) float64 {
	z := (u - d.Mean) / d.SD
	return limited(d, k, u, func() float64 { return d.below(k, u, NormalCDF(z), NormalDensity(z)/d.SD) })
}

// below returns E[X^k; X ≤ u], given the distribution function and density at u.
func (d Normal) below(k int, u, cdf, density float64) float64 {
	previous, current := 0.0, cdf
	for i := range k {
		previous, current = current, d.Mean*current+d.variance()*(float64(i)*previous-density)
		density *= u
	}
	return current
}

// Support implements [Distribution].
func (Normal) Support() (lo, hi float64) { return -inf, inf }

func (d Normal) String() string { return text("normal(mean=%s, sd=%s)", d.Mean, d.SD) }

// Lognormal is the law of an amount whose logarithm has mean Mu and standard
// deviation Sigma.
type Lognormal struct{ Mu, Sigma float64 }

// LognormalFromMean returns the lognormal with the given mean and coefficient
// of variation.
func LognormalFromMean(mean, cv float64) Lognormal {
	v := math.Log1p(cv * cv)
	return Lognormal{math.Log(mean) - v/2, math.Sqrt(v)}
}

func (d Lognormal) score(x float64) float64       { return (math.Log(max(x, 0)) - d.Mu) / d.Sigma }
func (d Lognormal) logMoment(k float64) float64   { return k * (d.Mu + k*d.Sigma*d.Sigma/2) }
func (d Lognormal) variance() float64             { return power(d.Moment(1), 2) * math.Expm1(d.Sigma*d.Sigma) }
func (d Lognormal) logSurvival(x float64) float64 { return logNormalCDF(-d.score(x)) }

// Survival implements [Distribution].
func (d Lognormal) Survival(x float64) float64 { return NormalCDF(-d.score(x)) }

// Quantile implements [Distribution].
func (d Lognormal) Quantile(p float64) float64 { return math.Exp(d.Mu + d.Sigma*NormalQuantile(p)) }

// Isf implements [Distribution].
func (d Lognormal) Isf(q float64) float64 { return math.Exp(d.Mu - d.Sigma*NormalQuantile(q)) }

// Rand implements [Distribution].
func (d Lognormal) Rand(r *rand.Rand) float64 { return math.Exp(d.Mu + d.Sigma*r.NormFloat64()) }

// Moment implements [Distribution].
func (d Lognormal) Moment(k int) float64 { return math.Exp(d.logMoment(float64(k))) }

// LimitedMoment implements [Distribution].
func (d Lognormal) LimitedMoment(k int, u float64) float64 {
	return limited(d, k, u, func() float64 {
		z := d.score(u) - float64(k)*d.Sigma
		if z < -20 {
			return math.Exp(d.logMoment(float64(k)) + logNormalCDF(z))
		}
		return d.Moment(k) * NormalCDF(z)
	})
}

// Support implements [Distribution].
func (Lognormal) Support() (lo, hi float64) { return 0, inf }

func (d Lognormal) String() string { return text("lognormal(mu=%s, sigma=%s)", d.Mu, d.Sigma) }

// Uniform is spread evenly from Min to Max.
type Uniform struct{ Min, Max float64 }

func (d Uniform) variance() float64 { return power(d.Max-d.Min, 2) / 12 }

// Survival implements [Distribution].
func (d Uniform) Survival(x float64) float64 { return unit((d.Max - x) / (d.Max - d.Min)) }

// Quantile implements [Distribution].
func (d Uniform) Quantile(p float64) float64 { return d.Min + unit(p)*(d.Max-d.Min) }

// Isf implements [Distribution].
func (d Uniform) Isf(q float64) float64 { return d.Max - unit(q)*(d.Max-d.Min) }

// Rand implements [Distribution].
func (d Uniform) Rand(r *rand.Rand) float64 { return d.Quantile(r.Float64()) }

// Moment implements [Distribution], as Σ Min^i·Max^(k-i)/(k + 1), which does not cancel.
func (d Uniform) Moment(k int) float64 {
	sum := 0.0
	for i := range k + 1 {
		sum += power(d.Min, i) * power(d.Max, k-i)
	}
	return sum / float64(k+1)
}

// LimitedMoment implements [Distribution].
func (d Uniform) LimitedMoment(k int, u float64) float64 {
	return limited(d, k, u, func() float64 { return Uniform{d.Min, u}.Moment(k) * (u - d.Min) / (d.Max - d.Min) })
}

// Support implements [Distribution].
func (d Uniform) Support() (lo, hi float64) { return d.Min, d.Max }

func (d Uniform) String() string { return text("uniform(min=%s, max=%s)", d.Min, d.Max) }
