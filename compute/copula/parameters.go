package copula

import (
	"math"

	"github.com/exhibit/exhibit/compute/solve"
)

// LinearFromSpearman returns 2·sin(πρ/6), the normal copula's parameter.
func LinearFromSpearman(rho float64) float64 {
	if math.Abs(rho) == 1 {
		return rho // the formula rounds to just under 1
	}
	return 2 * math.Sin(math.Pi*rho/6)
}

// LinearFromKendall returns sin(πτ/2), the normal or t copula's parameter.
func LinearFromKendall(tau float64) float64 { return math.Sin(math.Pi * tau / 2) }

// KendallFromLinear returns (2/π)·asin r, the τ of a normal or t copula.
func KendallFromLinear(r float64) float64 { return 2 * math.Asin(r) / math.Pi }

// ClaytonFromKendall returns θ = 2τ/(1 - τ), or NaN unless 0 < τ < 1.
func ClaytonFromKendall(tau float64) float64 { return 2 * tau * GumbelFromKendall(tau) }

// GumbelFromKendall returns θ = 1/(1 - τ), or NaN unless 0 < τ < 1.
func GumbelFromKendall(tau float64) float64 {
	if tau <= 0 || tau >= 1 {
		return math.NaN()
	}
	return 1 / (1 - tau)
}

// MorgensternFromKendall returns θ = 4.5τ, or NaN unless |τ| ≤ 2/9.
func MorgensternFromKendall(tau float64) float64 {
	if math.Abs(tau) > 2.0/9+1e-12 {
		return math.NaN()
	}
	return min(max(4.5*tau, -1), 1)
}

// FrankFromKendall returns the θ of the Frank copula with this τ, or NaN
// unless |τ| < 1.
func FrankFromKendall(tau float64) float64 {
	size := math.Abs(tau)
	if !(size < 1) {
		return math.NaN()
	}
	// τ exceeds 1 - 4/θ, which bounds the root.
	theta, err := solve.Root(func(theta float64) float64 { return frankKendall(theta) - size }, 0, 5/(1-size), 0)
	if err != nil {
		return math.NaN()
	}
	return math.Copysign(theta, tau)
}

// frankKendall returns τ = 1 - 4/θ + (4/θ²)∫x/(e^x - 1)dx, from 0 to θ ≥ 0.
func frankKendall(theta float64) float64 {
	if square := theta * theta; theta < 0.2 {
		return theta * (1.0/9 - square*(1.0/900-square*(1.0/52920-square/2721600)))
	}
	// The integrand is spent by x = 50.
	debye, err := solve.Integrate(func(x float64) float64 { return x / math.Expm1(x) }, 0, min(theta, 50), 1e-13)
	if err != nil {
		return math.NaN()
	}
	return 1 - 4/theta + 4*debye/(theta*theta)
}
