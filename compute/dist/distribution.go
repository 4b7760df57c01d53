// Package dist holds the probability distributions of losses and claim counts:
// their text form, survival functions, quantiles, limited moments and draws.
//
// Each family is a small value with exported parameters. [Parse] checks the
// parameters; a literal such as Pareto{Shape: 2, Scale: 50} is trusted.
//
// The families follow Wang, "Aggregation of Correlated Risk Portfolios", PCAS
// 1998, section 3 and appendix A.
package dist

import (
	"math"
	"math/rand/v2"
)

// Distribution is the law of a random amount X. It is safe for concurrent use.
type Distribution interface {
	// Survival returns S(x) = P(X > x), with all its digits in the far tail.
	Survival(x float64) float64
	// Quantile returns the least x with P(X ≤ x) ≥ p.
	Quantile(p float64) float64
	// Isf returns the least x with S(x) ≤ q: the quantile at 1 - q.
	Isf(q float64) float64
	// Moment returns E[X^k] for k from 1 to 3, or +Inf if it diverges.
	Moment(k int) float64
	// LimitedMoment returns E[min(X, u)^k] for k from 1 to 3. u may be +Inf.
	LimitedMoment(k int, u float64) float64
	// Rand draws one value.
	Rand(r *rand.Rand) float64
	// Support returns the least and greatest possible values.
	Support() (lo, hi float64)
	// String returns the text form.
	String() string
}

var inf = math.Inf(1)

// Mean returns E[X], or +Inf if it diverges.
func Mean(d Distribution) float64 { return d.Moment(1) }

// Variance returns the variance of X, or +Inf if it diverges.
func Variance(d Distribution) float64 {
	// A family with a small CV has its own form: the difference would cancel.
	if v, ok := d.(interface{ variance() float64 }); ok {
		return v.variance()
	}
	mean, second := d.Moment(1), d.Moment(2)
	if math.IsInf(second, 1) {
		return inf
	}
	return max(second-mean*mean, 0)
}

// SD returns the standard deviation of X, or +Inf if it diverges.
func SD(d Distribution) float64 { return math.Sqrt(Variance(d)) }

// TVaR returns v + E[max(X - v, 0)]/(1 - p), where v is the p quantile: the
// mean of the worst 1 - p of outcomes, also where the distribution has jumps.
func TVaR(d Distribution, p float64) float64 {
	if p <= 0 {
		return Mean(d)
	}
	v := d.Quantile(p)
	if p >= 1 || math.IsInf(v, 1) {
		return v
	}
	return v + LayerMean(d, v, inf)/(1-p)
}

// LogSurvival returns ln S(x). It stays finite where S(x) underflows for the
// families whose tails are heavy enough for that to matter, and their mixtures.
func LogSurvival(d Distribution, x float64) float64 {
	if l, ok := d.(interface{ logSurvival(float64) float64 }); ok {
		return l.logSurvival(x)
	}
	return math.Log(d.Survival(x))
}

// TailIndex returns α where S(x) falls as x^-α, so that just the moments below
// α exist. It is +Inf for a lighter tail.
func TailIndex(d Distribution) float64 {
	switch d := d.(type) {
	case Pareto:
		return d.Shape
	case SinglePareto:
		return d.Shape
	case InverseGamma:
		return d.Shape
	case Burr:
		return d.Shape * d.Power
	case Mixture:
		least := inf
		for _, part := range d {
			least = min(least, TailIndex(part.Distribution))
		}
		return least
	}
	return inf
}

// limited returns E[min(X, u)^k], given below = E[X^k; X ≤ u]. It calls below
// only when u is inside the support.
func limited(d Distribution, k int, u float64, below func() float64) float64 {
	switch lo, hi := d.Support(); {
	case u <= lo:
		return power(u, k)
	case u >= hi:
		return d.Moment(k)
	}
	if s := d.Survival(u); s > 0 {
		return below() + power(u, k)*s
	}
	return below()
}
