package copula

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/random"
)

// Each Archimedean draw is a function of E/R, with E a unit exponential for
// each variable and R a frailty that they share. Under strong dependence R
// leaves the range of float64, so it is kept as a logarithm.

// hazardScores tabulates -Φ⁻¹(exp(-h)) against ln h, which saves two
// exponentials and a quantile on every draw.
var hazardScores = sync.OnceValue(func() *curve {
	c := newCurve(-13, func(logHazard float64) float64 {
		h := math.Exp(logHazard)
		if h < math.Ln2 {
			return score(-math.Expm1(-h))
		}
		return -score(math.Exp(-h))
	})
	return &c
})

// Clayton is the Clayton, or Cook-Johnson, copula, with Theta above 0. Its tail
// dependence is among the small values.
type Clayton struct{ Theta float64 }

// Draw implements [Copula]: U = (1 + E/R)^(-1/θ), with R gamma of shape 1/θ.
func (c Clayton) Draw(r *rand.Rand, scores []float64) {
	logR := math.Log(dist.Gamma{Shape: 1 + 1/c.Theta, Scale: 1}.Rand(r)) - c.Theta*r.ExpFloat64()
	inverse, table := math.Exp(-logR), hazardScores()
	for j := range scores {
		if e := r.ExpFloat64(); logR > -600 {
			scores[j] = -table.at(math.Log(math.Log1p(e*inverse) / c.Theta))
		} else {
			scores[j] = -table.at(math.Log(max(math.Log(e)-logR, 0) / c.Theta))
		}
	}
}

// Gumbel is the Gumbel copula, with Theta above 1. Its tail dependence is among
// the large values.
type Gumbel struct{ Theta float64 }

// Draw implements [Copula]: U = exp(-(E/R)^a), with a = 1/θ and R positive stable.
func (c Gumbel) Draw(r *rand.Rand, scores []float64) {
	a, angle, w := 1/c.Theta, math.Pi*random.Uniform(r), -math.Log(random.Uniform(r))
	// R^a, by Kanter's formula.
	frailty := math.Pow(math.Sin(a*angle), a) * math.Pow(math.Sin((1-a)*angle)/w, 1-a) / math.Sin(angle)
	logFrailty, table := math.Log(frailty), hazardScores()
	for j := range scores {
		scores[j] = -table.at(a*math.Log(r.ExpFloat64()) - logFrailty)
	}
}

// Frank is the Frank copula, which has no tail dependence. Theta may be
// negative for two variables only.
type Frank struct{ Theta float64 }

// Draw implements [Copula]: U = -ln(1 - (1 - e^-θ)·exp(-E/R))/θ, with R logarithmic.
func (c Frank) Draw(r *rand.Rand, scores []float64) {
	theta := math.Abs(c.Theta)
	if theta == 0 {
		Independent{}.Draw(r, scores)
		return
	}
	hazard, depth := -math.Log(random.Uniform(r)), theta*random.Uniform(r)
	frailty := math.Floor(1 - hazard/math.Log1p(-math.Exp(-depth)))
	floor, drop := math.Exp(-theta), math.Expm1(-theta)
	for j := range scores {
		var sum float64 // θU
		switch e := r.ExpFloat64(); {
		case depth > 600:
			// ln R = depth + ln hazard, and E/R is tiny.
			a := depth + math.Log(hazard/e)
			sum = min(a, theta) - math.Log1p(math.Exp(-math.Abs(a-theta)))
		case theta < 1 || e > frailty:
			sum = -math.Log1p(drop * math.Exp(-e/frailty))
		default:
			sum = -math.Log(floor + drop*math.Expm1(-e/frailty))
		}
		scores[j] = score(sum / theta)
	}
	if c.Theta < 0 && len(scores) > 1 {
		scores[1] = -scores[1]
	}
}

// Morgenstern is the Farlie-Gumbel-Morgenstern copula of two variables, with
// Theta from -1 to 1.
type Morgenstern struct{ Theta float64 }

// Draw implements [Copula], by inverting the second variable's conditional law.
func (c Morgenstern) Draw(r *rand.Rand, scores []float64) {
	u, v := random.Uniform(r), random.Uniform(r)
	a := c.Theta * (2*u - 1)
	copy(scores, []float64{score(u), score(2 * v / (math.Sqrt((1-a)*(1-a)+4*a*v) + 1 - a))})
}
