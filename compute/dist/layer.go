package dist

import (
	"math"

	"github.com/exhibit/exhibit/compute/solve"
)

// Layer returns the first two moments of min(max(X - attachment, 0), limit).
// The limit is the layer's width, and may be +Inf; so then may the moments be.
// A layer far in the tail keeps its digits.
func Layer(d Distribution, attachment, limit float64) (mean, secondMoment float64) {
	return layerMoment(d, 1, attachment, limit), layerMoment(d, 2, attachment, limit)
}

// LayerMean returns the mean of [Layer] alone, at less cost.
func LayerMean(d Distribution, attachment, limit float64) float64 {
	return layerMoment(d, 1, attachment, limit)
}

func layerMoment(d Distribution, k int, a, limit float64) float64 {
	lo, hi := d.Support()
	switch {
	case limit <= 0 || a >= hi:
		return 0
	case a+limit <= lo:
		return power(limit, k)
	case a == 0 && lo >= 0:
		return d.LimitedMoment(k, limit)
	}
	if m, ok := d.(Mixture); ok {
		return m.average(func(part Distribution) float64 { return layerMoment(part, k, a, limit) })
	}
	if over, ok := excess(d, a); ok && a >= lo {
		return d.Survival(a) * over.LimitedMoment(k, limit)
	}
	// L_1(b) - L_1(a), or L_2(b) - L_2(a) - 2a times that.
	top := d.LimitedMoment(k, a+limit)
	if math.IsInf(top, 1) {
		return inf
	}
	value := top - d.LimitedMoment(k, a)
	if k == 2 {
		value -= 2 * a * (d.LimitedMoment(1, a+limit) - d.LimitedMoment(1, a))
		top += 2 * math.Abs(a*d.LimitedMoment(1, a))
	}
	if value > 1e-5*math.Abs(top) {
		return value
	}
	// Five digits or more have canceled, so go back to the definition.
	if Discrete(d) {
		return sumLayer(d, k, a, limit)
	}
	f := func(y float64) float64 { return float64(k) * power(y, k-1) * d.Survival(a+y) }
	if direct, err := solve.IntegrateTail(f, 0, min(limit, hi-a), 1e-10, lo-a); err == nil {
		return direct
	}
	return max(value, 0)
}

// excess returns the law of X - a given X > a, where it has a closed form.
func excess(d Distribution, a float64) (Distribution, bool) {
	switch d := d.(type) {
	case Pareto:
		return Pareto{d.Shape, d.Scale + a}, true
	case SinglePareto:
		return Pareto{d.Shape, a}, true
	case Exponential:
		return d, true
	case Uniform:
		return Uniform{0, d.Max - a}, true
	}
	return nil, false
}

// sumLayer adds up a layer's k-th moment over the values inside it.
func sumLayer(d Distribution, k int, a, limit float64) float64 {
	sum := 0.0
	if s := d.Survival(a + limit); s > 0 {
		sum = s * power(limit, k)
	}
	switch d := d.(type) {
	case Constant:
		return power(min(d.Value-a, limit), k)
	case *Table:
		for i, end := d.upTo(a), d.upTo(a+limit); i < end; i++ {
			sum += d.weights[i] / d.tail[0] * power(d.values[i]-a, k)
		}
	case Count:
		last := min(a+limit, d.Isf(max(1e-20*d.Survival(a), 1e-300)))
		for n := max(math.Floor(a)+1, 0); n <= last; n++ {
			sum += d.Probability(int(n)) * power(n-a, k)
		}
	}
	return sum
}
