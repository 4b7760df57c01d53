package dist

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/exhibit/exhibit/compute/solve"
)

// NormalCDF returns Φ(z), the standard normal distribution function. For the
// upper tail use Φ(-z).
func NormalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// NormalQuantile returns Φ⁻¹(p). It is infinite from 0 down and from 1 up.
func NormalQuantile(p float64) float64 {
	if math.IsNaN(p) {
		return p
	}
	return mathext.NormalQuantile(unit(p))
}

// NormalDensity returns φ(z), the standard normal density.
func NormalDensity(z float64) float64 { return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi) }

// logNormalCDF returns ln Φ(z), by the asymptotic series where Φ underflows.
func logNormalCDF(z float64) float64 {
	if z > -35 {
		return math.Log(NormalCDF(z))
	}
	w := 1 / (z * z)
	series := w * (-1 + 3*w*(1-5*w*(1-7*w*(1-9*w))))
	return -z*z/2 - math.Log(-z*math.Sqrt2*math.SqrtPi) + math.Log1p(series)
}

// unit holds a probability within 0 and 1.
func unit(p float64) float64 { return min(max(p, 0), 1) }

func power(x float64, k int) float64 {
	product := 1.0
	for range k {
		product *= x
	}
	return product
}

// rising returns a(a + 1)…(a + k - 1).
func rising(a float64, k int) float64 {
	product := 1.0
	for i := range k {
		product *= a + float64(i)
	}
	return product
}

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// logAdd returns ln(e^a + e^b).
func logAdd(a, b float64) float64 {
	hi, lo := max(a, b), min(a, b)
	if math.IsInf(lo, -1) {
		return hi
	}
	return hi + math.Log1p(math.Exp(lo-hi))
}

// lowerGamma and upperGamma are the regularized incomplete gamma functions,
// extended to the arguments on which Gonum panics.
func lowerGamma(a, x float64) float64 {
	switch {
	case !(x > 0):
		return 0
	case x > 1e300 || !(a > 0):
		return 1
	}
	return mathext.GammaIncReg(a, x)
}

func upperGamma(a, x float64) float64 {
	switch {
	case !(x > 0):
		return 1
	case x > 1e300 || !(a > 0):
		return 0
	}
	return mathext.GammaIncRegComp(a, x)
}

// incompleteBeta is the regularized incomplete beta function I_x(a, b).
func incompleteBeta(a, b, x float64) float64 {
	switch {
	case !(x > 0) || !(b > 0):
		return 0
	case x >= 1 || !(a > 0):
		return 1
	}
	return mathext.RegIncBeta(a, b, x)
}

// invert returns the x > 0 at which cdf is p and survival is q = 1 - p. It
// solves in logarithms and in the nearer tail, starting from guess.
func invert(cdf, survival func(float64) float64, p, q, guess float64) float64 {
	switch {
	case p <= 0:
		return 0
	case q <= 0:
		return inf
	}
	gap := func(t float64) float64 {
		x := guess * math.Exp(t)
		if p < q {
			return math.Log(cdf(x) / p)
		}
		return math.Log(q / survival(x))
	}
	t, err := solve.RootFrom(gap, 0, math.Copysign(0.25, -gap(0)), 1e-15)
	if err != nil {
		return math.NaN()
	}
	return guess * math.Exp(t)
}

// integrateLimited returns E[min(X, u)^k] of a positive, continuous X as the
// integral of k·x^(k-1)·S(x), or NaN if that fails.
func integrateLimited(d Distribution, k int, u float64) float64 {
	if u <= 0 {
		return power(u, k)
	}
	if math.IsInf(u, 1) {
		return d.Moment(k)
	}
	f := func(x float64) float64 { return float64(k) * power(x, k-1) * d.Survival(x) }
	value, err := solve.IntegrateTail(f, 0, u, 1e-12)
	if err != nil {
		return math.NaN()
	}
	return value
}
