package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// Pareto has S(x) = (Scale/(x + Scale))^Shape.
type Pareto struct{ Shape, Scale float64 }

func (d Pareto) logSurvival(x float64) float64 { return -d.Shape * math.Log1p(max(x, 0)/d.Scale) }

// Survival implements [Distribution].
func (d Pareto) Survival(x float64) float64 { return math.Exp(d.logSurvival(x)) }

// Quantile implements [Distribution].
func (d Pareto) Quantile(p float64) float64 { return d.at(-math.Log1p(-unit(p))) }

// Isf implements [Distribution].
func (d Pareto) Isf(q float64) float64 { return d.at(-math.Log(unit(q))) }

// Rand implements [Distribution].
func (d Pareto) Rand(r *rand.Rand) float64 { return d.at(r.ExpFloat64()) }

// at returns the x at which -ln S(x) is the hazard.
func (d Pareto) at(hazard float64) float64 { return d.Scale * math.Expm1(math.Abs(hazard)/d.Shape) }

// Moment implements [Distribution].
func (d Pareto) Moment(k int) float64 {
	if d.Shape <= float64(k) {
		return inf
	}
	return power(d.Scale, k) * rising(1, k) / rising(d.Shape-float64(k), k)
}

// LimitedMoment implements [Distribution], for every shape.
func (d Pareto) LimitedMoment(k int, u float64) float64 {
	y := u / d.Scale
	switch {
	case u <= 0:
		return power(u, k)
	case math.IsInf(u, 1):
		return d.Moment(k)
	case k > 1 && y*max(d.Shape, 1) < 0.1:
		// The sum below cancels here: use k·u^k Σ C(-α, n)·y^n/(n + k).
		sum, term := 0.0, 1.0
		for n := range 20 {
			sum += term / float64(n+k)
			term *= -(d.Shape + float64(n)) * y / float64(n+1)
		}
		return float64(k) * power(u, k) * sum
	case k > 1 && d.Shape > 20:
		return Burr{d.Shape, d.Scale, 1}.LimitedMoment(k, u)
	}
	sum, coefficient := 0.0, power(-1, k-1)
	for i := range k {
		sum += coefficient * powerIntegral(float64(i+1)-d.Shape, math.Log1p(y))
		coefficient *= -float64(k-1-i) / float64(i+1)
	}
	return float64(k) * power(d.Scale, k) * sum
}

// Support implements [Distribution].
func (Pareto) Support() (lo, hi float64) { return 0, inf }

func (d Pareto) String() string { return text("pareto(shape=%s, scale=%s)", d.Shape, d.Scale) }

// powerIntegral returns the integral of x^(p-1) from 1 to y, given ln y.
func powerIntegral(p, logY float64) float64 {
	if p == 0 {
		return logY
	}
	return math.Expm1(p*logY) / p
}

// SinglePareto has S(x) = (Min/x)^Shape above Min.
type SinglePareto struct{ Shape, Min float64 }

// excess is the law of X - Min.
func (d SinglePareto) excess() Pareto { return Pareto{d.Shape, d.Min} }

func (d SinglePareto) logSurvival(x float64) float64 { return d.excess().logSurvival(x - d.Min) }
func (d SinglePareto) variance() float64             { return Variance(d.excess()) }

// Survival implements [Distribution].
func (d SinglePareto) Survival(x float64) float64 { return math.Exp(d.logSurvival(x)) }

// Quantile implements [Distribution].
func (d SinglePareto) Quantile(p float64) float64 { return d.Min + d.excess().Quantile(p) }

// Isf implements [Distribution].
func (d SinglePareto) Isf(q float64) float64 { return d.Min + d.excess().Isf(q) }

// Rand implements [Distribution].
func (d SinglePareto) Rand(r *rand.Rand) float64 { return d.Min + d.excess().Rand(r) }

// Moment implements [Distribution].
func (d SinglePareto) Moment(k int) float64 { return d.LimitedMoment(k, inf) }

// LimitedMoment implements [Distribution].
func (d SinglePareto) LimitedMoment(k int, u float64) float64 {
	if u <= d.Min {
		return power(u, k)
	}
	return power(d.Min, k) * (1 + float64(k)*powerIntegral(float64(k)-d.Shape, math.Log(u/d.Min)))
}

// Support implements [Distribution].
func (d SinglePareto) Support() (lo, hi float64) { return d.Min, inf }

func (d SinglePareto) String() string { return text("single_pareto(shape=%s, min=%s)", d.Shape, d.Min) }

// Burr has S(x) = (1 + (x/Scale)^Power)^-Shape.
type Burr struct{ Shape, Scale, Power float64 }

func (d Burr) logSurvival(x float64) float64 {
	return -d.Shape * logAdd(0, d.Power*math.Log(max(x, 0)/d.Scale))
}

// at returns the x at which -ln S(x) is the hazard.
func (d Burr) at(hazard float64) float64 {
	h := math.Abs(hazard) / d.Shape
	return d.Scale * math.Exp((h+math.Log(-math.Expm1(-h)))/d.Power)
}

// Survival implements [Distribution].
func (d Burr) Survival(x float64) float64 { return math.Exp(d.logSurvival(x)) }

// Quantile implements [Distribution].
func (d Burr) Quantile(p float64) float64 { return d.at(-math.Log1p(-unit(p))) }

// Isf implements [Distribution].
func (d Burr) Isf(q float64) float64 { return d.at(-math.Log(unit(q))) }

// Rand implements [Distribution].
func (d Burr) Rand(r *rand.Rand) float64 { return d.at(r.ExpFloat64()) }

// Moment implements [Distribution].
func (d Burr) Moment(k int) float64 {
	a, b := d.beta(k)
	if b <= 0 || d.Shape*d.Power <= float64(k) {
		return inf
	}
	return power(d.Scale, k) * d.Shape * math.Exp(mathext.Lbeta(a, b))
}

// beta returns the arguments of the beta function in the k-th moment.
func (d Burr) beta(k int) (a, b float64) { return 1 + float64(k)/d.Power, d.Shape - float64(k)/d.Power }

// LimitedMoment implements [Distribution].
func (d Burr) LimitedMoment(k int, u float64) float64 {
	a, b := d.beta(k)
	if b < 1e-3 {
		return integrateLimited(d, k, u)
	}
	return limited(d, k, u, func() float64 {
		y := math.Pow(u/d.Scale, d.Power)
		if y > 1e3 && y*b > a {
			// y/(1 + y) would round away the distance from 1.
			return d.Moment(k) * (1 - incompleteBeta(b, a, 1/(1+y)))
		}
		return d.Moment(k) * incompleteBeta(a, b, y/(1+y))
	})
}

// Support implements [Distribution].
func (Burr) Support() (lo, hi float64) { return 0, inf }

func (d Burr) String() string {
	return text("burr(shape=%s, scale=%s, power=%s)", d.Shape, d.Scale, d.Power)
}
