package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Gamma has mean Shape·Scale and variance Shape·Scale².
type Gamma struct{ Shape, Scale float64 }

// GammaFromMean returns the gamma with the given mean and coefficient of variation.
func GammaFromMean(mean, cv float64) Gamma { return Gamma{1 / (cv * cv), mean * cv * cv} }

// standardGammaQuantile is the quantile at p = 1 - q of a gamma with scale 1.
func standardGammaQuantile(shape, p, q float64) float64 {
	cdf := func(x float64) float64 { return lowerGamma(shape, x) }
	survival := func(x float64) float64 { return upperGamma(shape, x) }
	return invert(cdf, survival, p, q, shape)
}

func (d Gamma) variance() float64 { return d.Shape * d.Scale * d.Scale }

// Survival implements [Distribution].
func (d Gamma) Survival(x float64) float64 { return upperGamma(d.Shape, x/d.Scale) }

// Quantile implements [Distribution].
func (d Gamma) Quantile(p float64) float64 { return d.Scale * standardGammaQuantile(d.Shape, p, 1-p) }

// Isf implements [Distribution].
func (d Gamma) Isf(q float64) float64 { return d.Scale * standardGammaQuantile(d.Shape, 1-q, q) }

// Rand implements [Distribution].
func (d Gamma) Rand(r *rand.Rand) float64 {
	return d.Scale * distuv.Gamma{Alpha: d.Shape, Beta: 1, Src: r}.Rand()
}

// Moment implements [Distribution].
func (d Gamma) Moment(k int) float64 { return power(d.Scale, k) * rising(d.Shape, k) }

// LimitedMoment implements [Distribution].
func (d Gamma) LimitedMoment(k int, u float64) float64 {
	return limited(d, k, u, func() float64 { return d.Moment(k) * lowerGamma(d.Shape+float64(k), u/d.Scale) })
}

// Support implements [Distribution].
func (Gamma) Support() (lo, hi float64) { return 0, inf }

func (d Gamma) String() string { return text("gamma(shape=%s, scale=%s)", d.Shape, d.Scale) }

// Exponential has S(x) = exp(-x/Mean).
type Exponential struct{ Mean float64 }

func (d Exponential) logSurvival(x float64) float64 { return -max(x, 0) / d.Mean }

// Survival implements [Distribution].
func (d Exponential) Survival(x float64) float64 { return math.Exp(d.logSurvival(x)) }

// Quantile implements [Distribution].
func (d Exponential) Quantile(p float64) float64 { return d.Mean * math.Abs(math.Log1p(-unit(p))) }

// Isf implements [Distribution].
func (d Exponential) Isf(q float64) float64 { return d.Mean * math.Abs(math.Log(unit(q))) }

// Rand implements [Distribution].
func (d Exponential) Rand(r *rand.Rand) float64 { return d.Mean * r.ExpFloat64() }

// Moment implements [Distribution].
func (d Exponential) Moment(k int) float64 { return power(d.Mean, k) * rising(1, k) }

// LimitedMoment implements [Distribution].
func (d Exponential) LimitedMoment(k int, u float64) float64 {
	if k == 1 && u > 0 {
		return -d.Mean * math.Expm1(-u/d.Mean)
	}
	return Gamma{1, d.Mean}.LimitedMoment(k, u)
}

// Support implements [Distribution].
func (Exponential) Support() (lo, hi float64) { return 0, inf }

func (d Exponential) String() string { return text("exponential(mean=%s)", d.Mean) }

// Weibull has S(x) = exp(-(x/Scale)^Shape).
type Weibull struct{ Shape, Scale float64 }

func (d Weibull) logSurvival(x float64) float64 { return -math.Pow(max(x, 0)/d.Scale, d.Shape) }

// at returns the x at which -ln S(x) is the hazard.
func (d Weibull) at(hazard float64) float64 { return d.Scale * math.Pow(math.Abs(hazard), 1/d.Shape) }

// Survival implements [Distribution].
func (d Weibull) Survival(x float64) float64 { return math.Exp(d.logSurvival(x)) }

// Quantile implements [Distribution].
func (d Weibull) Quantile(p float64) float64 { return d.at(-math.Log1p(-unit(p))) }

// Isf implements [Distribution].
func (d Weibull) Isf(q float64) float64 { return d.at(-math.Log(unit(q))) }

// Rand implements [Distribution].
func (d Weibull) Rand(r *rand.Rand) float64 { return d.at(r.ExpFloat64()) }

// Moment implements [Distribution].
func (d Weibull) Moment(k int) float64 { return power(d.Scale, k) * math.Gamma(1+float64(k)/d.Shape) }

// LimitedMoment implements [Distribution].
func (d Weibull) LimitedMoment(k int, u float64) float64 {
	if math.IsInf(d.Moment(k), 1) {
		return integrateLimited(d, k, u)
	}
	return limited(d, k, u, func() float64 { return d.Moment(k) * lowerGamma(1+float64(k)/d.Shape, -d.logSurvival(u)) })
}

// Support implements [Distribution].
func (Weibull) Support() (lo, hi float64) { return 0, inf }

func (d Weibull) String() string { return text("weibull(shape=%s, scale=%s)", d.Shape, d.Scale) }

// InverseGamma is Pearson's type V: Scale/X is a gamma with scale 1.
type InverseGamma struct{ Shape, Scale float64 }

func (d InverseGamma) logSurvival(x float64) float64 {
	if y := d.Scale / x; y > 0 && y < 1e-16 {
		return d.Shape*math.Log(y) - logGamma(d.Shape+1)
	}
	return math.Log(d.Survival(x))
}

// Survival implements [Distribution].
func (d InverseGamma) Survival(x float64) float64 { return lowerGamma(d.Shape, d.Scale/max(x, 0)) }

// Quantile implements [Distribution].
func (d InverseGamma) Quantile(p float64) float64 {
	return d.Scale / standardGammaQuantile(d.Shape, 1-p, p)
}

// Isf implements [Distribution].
func (d InverseGamma) Isf(q float64) float64 { return d.Scale / standardGammaQuantile(d.Shape, q, 1-q) }

// Rand implements [Distribution].
func (d InverseGamma) Rand(r *rand.Rand) float64 { return d.Scale / Gamma{d.Shape, 1}.Rand(r) }

// Moment implements [Distribution].
func (d InverseGamma) Moment(k int) float64 {
	if d.Shape <= float64(k) {
		return inf
	}
	return power(d.Scale, k) / rising(d.Shape-float64(k), k)
}

// LimitedMoment implements [Distribution].
func (d InverseGamma) LimitedMoment(k int, u float64) float64 {
	if d.Shape <= float64(k) {
		return integrateLimited(d, k, u)
	}
	return limited(d, k, u, func() float64 { return d.Moment(k) * upperGamma(d.Shape-float64(k), d.Scale/u) })
}

// Support implements [Distribution].
func (InverseGamma) Support() (lo, hi float64) { return 0, inf }

func (d InverseGamma) String() string {
	return text("inverse_gamma(shape=%s, scale=%s)", d.Shape, d.Scale)
}
