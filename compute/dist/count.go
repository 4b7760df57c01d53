package dist

import (
	"math"
	"math/cmplx"
	"slices"
)

// Count is the law of a number of claims N, on 0, 1, 2 and so on.
type Count interface {
	Distribution
	// Probability returns P(N = n).
	Probability(n int) float64
	// LogProbability returns ln P(N = n), which is finite where that underflows.
	LogProbability(n int) float64
	// LogPGF1p returns ln E[t^N] at t = 1 + u. Taking u, as log1p does, keeps
	// the digits that a large mean would magnify.
	LogPGF1p(u complex128) complex128
}

// AsCount returns d as a count, if it takes only the values 0, 1, 2 and so on.
// A constant, a table or a mixture may be one.
func AsCount(d Distribution) (Count, bool) {
	fractional := func(x float64) bool { return x < 0 || x != math.Floor(x) || x > 1<<53 }
	switch d := d.(type) {
	case Count:
		return d, true
	case Constant:
		if !fractional(d.Value) {
			return constantCount{d}, true
		}
	case *Table:
		if !slices.ContainsFunc(d.values, fractional) {
			return tableCount{d}, true
		}
	case Mixture:
		counts := make([]Count, len(d))
		for i, part := range d {
			var ok bool
			if counts[i], ok = AsCount(part.Distribution); !ok {
				return nil, false
			}
		}
		return mixtureCount{d, counts}, true
	}
	return nil, false
}

// Log1p returns the principal value of ln(1 + z), accurate for small z.
func Log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	if math.Abs(x) > 0.5 || math.Abs(y) > 0.5 {
		return cmplx.Log(1 + z)
	}
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

// times returns a·z, with 0·∞ taken as 0: the logarithm of 0^0.
func times(a float64, z complex128) complex128 {
	if a == 0 {
		return 0
	}
	return complex(a*real(z), a*imag(z))
}

type constantCount struct{ Constant }

func (c constantCount) Probability(n int) float64 { return math.Exp(c.LogProbability(n)) }

func (c constantCount) LogProbability(n int) float64 {
	if float64(n) == c.Value {
		return 0
	}
	return -inf
}

func (c constantCount) LogPGF1p(u complex128) complex128 { return times(c.Value, Log1p(u)) }

type tableCount struct{ *Table }

func (c tableCount) Probability(n int) float64 {
	if i, found := slices.BinarySearch(c.values, float64(n)); found {
		return c.weights[i] / c.tail[0]
	}
	return 0
}

func (c tableCount) LogProbability(n int) float64 { return math.Log(c.Probability(n)) }

// LogPGF1p uses Horner's rule, from the largest count down.
func (c tableCount) LogPGF1p(u complex128) complex128 {
	logT := Log1p(u)
	last := len(c.values) - 1
	sum := complex(c.weights[last], 0)
	for i := last - 1; i >= 0; i-- {
		step := 1 + u
		if gap := c.values[i+1] - c.values[i]; gap > 1 {
			step = cmplx.Exp(times(gap, logT))
		}
		sum = sum*step + complex(c.weights[i], 0)
	}
	return cmplx.Log(times(1/c.tail[0], sum)) + times(c.values[0], logT)
}

type mixtureCount struct {
	Mixture
	counts []Count
}

func (c mixtureCount) Probability(n int) float64 { return math.Exp(c.LogProbability(n)) }

func (c mixtureCount) LogProbability(n int) float64 {
	sum := -inf
	for i, count := range c.counts {
		sum = logAdd(sum, math.Log(c.Mixture[i].Weight)+count.LogProbability(n))
	}
	return sum
}

// LogPGF1p factors out the largest part, since each alone may underflow.
func (c mixtureCount) LogPGF1p(u complex128) complex128 {
	largest, sum := complex(-inf, 0), complex(0, 0)
	for i, count := range c.counts {
		weight := complex(c.Mixture[i].Weight, 0)
		switch l := count.LogPGF1p(u); {
		case math.IsInf(real(l), -1):
		case sum == 0:
			largest, sum = l, weight
		case real(l) > real(largest):
			largest, sum = l, sum*cmplx.Exp(largest-l)+weight
		default:
			sum += weight * cmplx.Exp(l-largest)
		}
	}
	return largest + cmplx.Log(sum)
}

// countIsf returns the least whole n with S(n) ≤ q.
func countIsf(d Distribution, q float64) float64 {
	_, top := d.Support()
	if q <= 0 {
		return top
	}
	most := q * (1 + roundingSlack)
	below, above := -1.0, math.Ceil(Mean(d))
	for step := math.Ceil(SD(d)) + 1; above < top && d.Survival(above) > most; step *= 2 {
		below, above = above, min(above+step, top)
	}
	for {
		middle := math.Floor((below + above) / 2)
		if middle <= below || middle >= above {
			return above
		}
		if d.Survival(middle) <= most {
			above = middle
		} else {
			below = middle
		}
	}
}

// fromFactorial returns E[N^k] from the factorial moments
// f(r) = E[N(N - 1)…(N - r + 1)], over all of N's range or a part of it.
func fromFactorial(k int, f func(r int) float64) float64 {
	switch k {
	case 1:
		return f(1)
	case 2:
		return f(1) + f(2)
	case 3:
		return f(1) + 3*f(2) + f(3)
	}
	return math.NaN()
}
