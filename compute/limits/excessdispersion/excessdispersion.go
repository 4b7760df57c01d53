// Package excessdispersion measures how excess ratios rise when claims will not all develop by the
// average factor, after Mahler (1998).
//
// Each claim at the latest report is divided by a random r that is independent of its size. If R is
// the undeveloped excess ratio, the developed one at a limit L is
//
//	E[R(rL) / r] / E[1 / r]
//
// It is exact for a gamma divisor on a list of claims or an ogive, and is otherwise integrated.
package excessdispersion

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/internal/excess"
	"github.com/exhibit/exhibit/compute/solve"
)

// Development is how claims develop from the latest report: each is divided by
// a random positive r that is independent of its size.
type Development struct {
	dist.Distribution
	OfFactor bool // the distribution is that of 1/r
}

// GammaDevelopment has a gamma divisor with shape s above 1, and mean development m. Its rate is m(s - 1).
func GammaDevelopment(s, m float64) Development {
	return Development{Distribution: dist.Gamma{Shape: s, Scale: 1 / (m * (s - 1))}}
}

// Gamma gives the divisor's shape and rate, if it is a single gamma.
func (d Development) Gamma() (shape, rate float64, ok bool) {
	if g, is := d.Distribution.(dist.Gamma); is && !d.OfFactor {
		return g.Shape, 1 / g.Scale, true
	}
	if g, is := d.Distribution.(dist.InverseGamma); is && d.OfFactor {
		return g.Shape, g.Scale, true
	}
	return math.NaN(), math.NaN(), false
}

// FactorMoment gives E[(1/r)^k] for k from -3 to 3; +Inf where it diverges. The first is the mean development.
func (d Development) FactorMoment(k int) (float64, error) {
	if !d.OfFactor {
		k = -k
	}
	if k > 0 {
		return d.Moment(k), nil
	}
	sum := 0.0
	for _, part := range dist.Parts(d.Distribution) {
		m, err := inverseMoment(part.Distribution, float64(-k))
		if err != nil {
			return 0, err
		}
		sum += part.Weight * m
	}
	return sum, nil
}

// inverseMoment gives E[X^-k], which exists while P(X ≤ x) falls faster than x^k toward 0.
func inverseMoment(d dist.Distribution, k float64) (float64, error) {
	// closed is scale^-k·Γ(top)/Γ(bottom), the form that these families share.
	closed := func(scale, top, bottom float64) (float64, error) {
		if top <= 0 {
			return math.Inf(1), nil
		}
		return math.Pow(scale, -k) * gammaRatio(top, bottom), nil
	}
	switch d := d.(type) {
	case dist.Gamma:
		return closed(d.Scale, d.Shape-k, d.Shape)
	case dist.Weibull:
		return closed(d.Scale, 1-k/d.Shape, 1)
	case dist.Burr:
		m, err := closed(d.Scale, 1-k/d.Power, 1)
		return m * gammaRatio(d.Shape+k/d.Power, d.Shape), err
	case dist.Lognormal, dist.InverseGamma, dist.InverseGaussian:
	default:
		if lowest, _ := d.Support(); lowest <= 0 {
			return math.Inf(1), nil
		}
	}
	return expect(d, func(x float64) float64 { return math.Pow(x, -k) }, nil)
}

func gammaRatio(top, bottom float64) float64 {
	a, _ := math.Lgamma(top)
	b, _ := math.Lgamma(bottom)
	return math.Exp(a - b)
}

// expect gives E[f(X)]: a sum over a discrete X, and otherwise an integral over
// X's normal score, split where f bends.
func expect(d dist.Distribution, f func(float64) float64, bends []float64) (sum float64, err error) {
	if values, probabilities, ok := dist.Atoms(d); ok {
		for i, v := range values {
			sum += probabilities[i] * f(v)
		}
		return sum, nil
	}
	breaks := []float64{-20, -12, -8, -4, 0, 4, 8, 12, 20}
	for _, x := range bends {
		breaks = append(breaks, -dist.NormalQuantile(d.Survival(x)))
	}
	return solve.Integrate(func(z float64) float64 {
		x := d.Isf(dist.NormalCDF(-z))
		if z < 0 {
			x = d.Quantile(dist.NormalCDF(z))
		}
		return f(min(max(x, 1e-100), 1e100)) * dist.NormalDensity(z)
	}, -30, 30, 1e-8, breaks...)
}

// Developed is a severity's developed losses above a limit L.
type Developed struct {
	ExcessRatio float64 // E[R(rL)/r] / E[1/r]
	Survival    float64 // P(X/r > L)
}

// Disperse gives the developed losses above each limit. The severity has a finite mean, as has the development.
func Disperse(severity dist.Distribution, d Development, limits []float64) ([]Developed, error) {
	m, err := d.FactorMoment(1)
	if err != nil {
		return nil, err
	}
	results := make([]Developed, len(limits))
	for _, x := range dist.Parts(severity) {
		sizes := excess.Condense(x.Distribution)
		for _, part := range dist.Parts(d.Distribution) {
			for i, l := range limits {
				dollars, survival, err := Development{Distribution: part.Distribution, OfFactor: d.OfFactor}.above(
					x.Distribution, sizes, l)
				if err != nil {
					return nil, err
				}
				results[i].ExcessRatio += x.Weight * part.Weight * dollars / (m * dist.Mean(severity))
				results[i].Survival += x.Weight * part.Weight * survival
			}
		}
	}
	return results, nil
}

// above gives E[max(X/r - L, 0)] and P(X/r > L), where neither X nor r is a mixture.
func (d Development) above(x dist.Distribution, sizes []excess.Atom, l float64) (dollars, survival float64, err error) {
	s, rate, isGamma := d.Gamma()
	m, p := rate/(s-1), mathext.GammaIncReg
	if u, isUniform := x.(dist.Uniform); isUniform && isGamma {
		a := u.Min
		b := u.Max
		lo := rate * u.Min / l
		hi := rate * u.Max / l
		first := b*b*p(s-1, hi) - a*a*p(s-1, lo)
		second := b*p(s, hi) - a*p(s, lo)
		third := p(s+1, hi) - p(s+1, lo)
		return max(m*first/2-l*second+l*l*s/(2*rate)*third, 0) / (b - a), max(second-l*s/rate*third, 0) / (b - a), nil
	}
	// divisor gives r for a value of the distribution, and the reverse.
	divisor := func(v float64) float64 {
		if d.OfFactor {
			return 1 / v
		}
		return v
	}
	summed := sizes != nil && !dist.Discrete(d.Distribution)
	for i := 0; summed && i < len(sizes); i++ {
		size, probability := sizes[i].Size, sizes[i].Probability
		switch {
		case isGamma:
			reach := p(s, rate*size/l)
			dollars += probability * (size*m*p(s-1, rate*size/l) - l*reach)
			survival += probability * reach
		case d.OfFactor && size > 0:
			dollars += probability * size * dist.LayerMean(d.Distribution, l/size, math.Inf(1))
			survival += probability * d.Survival(l/size)
		case !d.OfFactor:
			survival += probability * (1 - d.Survival(size/l))
		}
	}
	if summed && (isGamma || d.OfFactor) {
		return dollars, survival, nil
	}
	// Only the largest claims of a list bend its excess ratio enough to matter.
	kinks := dist.Kinks(x)
	var bends []float64
	for _, size := range kinks[max(0, len(kinks)-200):] {
		bends = append(bends, divisor(size/l))
	}
	excess := func(r float64) float64 { return dist.LayerMean(x, r*l, math.Inf(1)) }
	if isGamma { // the weight 1/r turns the gamma into one of shape s - 1
		dollars, err = expect(dist.Gamma{Shape: s - 1, Scale: 1 / rate}, func(r float64) float64 {
			return m * excess(r)
		}, nil)
	} else {
		dollars, err = expect(d.Distribution, func(v float64) float64 { return excess(divisor(v)) / divisor(v) }, bends)
	}
	if !summed {
		var failure error
		survival, failure = expect(d.Distribution, func(v float64) float64 { return x.Survival(divisor(v) * l) }, bends)
		err = cmp.Or(err, failure)
	}
	return dollars, survival, err
}

// ParetoApproximation gives, for a Pareto severity under a gamma divisor with
// shape above its own plus 1, the Pareto that is near the developed losses, and
// the factor that the excess ratios' relativity tends to at high limits.
func ParetoApproximation(severity dist.Distribution, d Development) (near dist.Pareto, tailFactor float64, ok bool) {
	pareto, isPareto := severity.(dist.Pareto)
	s, rate, isGamma := d.Gamma()
	if !isPareto || !isGamma || s <= pareto.Shape+1 {
		return dist.Pareto{Shape: math.NaN(), Scale: math.NaN()}, math.NaN(), false
	}
	alpha := pareto.Shape
	return dist.Pareto{Shape: alpha, Scale: pareto.Scale * rate / (s - alpha/2 - 1)},
		math.Pow(rate, alpha-1) * gammaRatio(s-alpha, s-1), true
}
