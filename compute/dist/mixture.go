package dist

import (
	"math"
	"math/rand/v2"
	"strings"
)

// Part is one distribution of a mixture, with the chance that it applies.
type Part struct {
	Weight       float64
	Distribution Distribution
}

// Mixture draws from one of its parts. Their weights are positive and add to 1.
type Mixture []Part

// Parts returns the parts of a mixture, or else d alone with weight 1.
func Parts(d Distribution) []Part {
	if m, ok := d.(Mixture); ok {
		return m
	}
	return []Part{{1, d}}
}

func (m Mixture) average(f func(Distribution) float64) float64 {
	sum := 0.0
	for _, part := range m {
		sum += part.Weight * f(part.Distribution)
	}
	return sum
}

func (m Mixture) variance() float64 {
	mean := m.Moment(1)
	if math.IsInf(mean, 1) {
		return inf
	}
	return m.average(func(d Distribution) float64 { return Variance(d) + power(Mean(d)-mean, 2) })
}

func (m Mixture) logSurvival(x float64) float64 {
	sum := -inf
	for _, part := range m {
		sum = logAdd(sum, math.Log(part.Weight)+LogSurvival(part.Distribution, x))
	}
	return min(sum, 0)
}

// Survival implements [Distribution].
func (m Mixture) Survival(x float64) float64 {
	return min(m.average(func(d Distribution) float64 { return d.Survival(x) }), 1)
}

// Quantile implements [Distribution].
func (m Mixture) Quantile(p float64) float64 { return m.Isf(complement(p)) }

// Isf implements [Distribution], by bisection between the parts' quantiles.
// It halves the list of floats, not the range, and so lands exactly on a jump.
func (m Mixture) Isf(q float64) float64 {
	lo, hi := inf, -inf
	for _, part := range m {
		x := part.Distribution.Isf(q)
		lo, hi = min(lo, x), max(hi, x)
	}
	most := q * (1 + roundingSlack)
	if q <= 0 {
		return hi
	}
	if m.Survival(lo) <= most {
		return lo
	}
	below, above := floatOrder(lo), floatOrder(hi)
	for above-below > 1 {
		if middle := below + (above-below)/2; m.Survival(orderedFloat(middle)) <= most {
			above = middle
		} else {
			below = middle
		}
	}
	return orderedFloat(above) + 0 // never -0
}

// floatOrder numbers the floats in rising order, and orderedFloat undoes it.
func floatOrder(x float64) uint64 {
	if math.Signbit(x) {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | 1<<63
}

func orderedFloat(n uint64) float64 {
	if n < 1<<63 {
		return math.Float64frombits(^n)
	}
	return math.Float64frombits(n &^ (1 << 63))
}

// Rand implements [Distribution].
func (m Mixture) Rand(r *rand.Rand) float64 {
	u := r.Float64()
	for _, part := range m[:len(m)-1] {
		if u -= part.Weight; u < 0 {
			return part.Distribution.Rand(r)
		}
	}
	return m[len(m)-1].Distribution.Rand(r)
}

// Moment implements [Distribution].
func (m Mixture) Moment(k int) float64 {
	return m.average(func(d Distribution) float64 { return d.Moment(k) })
}

// LimitedMoment implements [Distribution].
func (m Mixture) LimitedMoment(k int, u float64) float64 {
	return m.average(func(d Distribution) float64 { return d.LimitedMoment(k, u) })
}

// Support implements [Distribution].
func (m Mixture) Support() (lo, hi float64) {
	lo, hi = inf, -inf
	for _, part := range m {
		a, b := part.Distribution.Support()
		lo, hi = min(lo, a), max(hi, b)
	}
	return lo, hi
}

func (m Mixture) String() string {
	terms := make([]string, len(m))
	for i, part := range m {
		terms[i] = number(part.Weight) + "*" + part.Distribution.String()
	}
	return strings.Join(terms, " + ")
}

func (m Mixture) atoms() (values, probabilities []float64, ok bool) {
	if !Discrete(m) {
		return nil, nil, false
	}
	for _, part := range m {
		v, p, _ := Atoms(part.Distribution)
		for i := range p {
			p[i] *= part.Weight
		}
		values, probabilities = append(values, v...), append(probabilities, p...)
	}
	merged, err := NewTable(values, probabilities)
	if err != nil {
		return nil, nil, false
	}
	return Atoms(merged)
}
