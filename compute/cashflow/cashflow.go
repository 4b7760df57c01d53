// Package cashflow values payments over time: patterns, present values, reserve
// discount factors and rates of return. Rates are annual and effective.
package cashflow

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/solve"
)

// PresentValue discounts amounts that fall at the times first, first + step and so on, in years.
func PresentValue(amounts []float64, rate, first, step float64) float64 {
	v, sum := math.Pow(1+rate, -step), 0.0
	for _, x := range slices.Backward(amounts) {
		sum = sum*v + x
	}
	return sum * math.Pow(1+rate, -first)
}

// InternalRate gives the rate between low and high at which yearly amounts, the
// first of them now, have no present value. The error is solve.ErrNoBracket if none does.
func InternalRate(amounts []float64, low, high float64) (float64, error) {
	if !slices.ContainsFunc(amounts, func(x float64) bool { return x != 0 }) {
		return 0, solve.ErrNoBracket
	}
	return solve.Root(func(rate float64) float64 { return PresentValue(amounts, rate, 0, 1) }, low, high, 1e-13)
}

// Unpaid gives the share that is still to pay after 0, 1, … all periods of a pattern. It reuses dst.
func Unpaid(dst, shares []float64) []float64 {
	dst = slices.Grow(dst[:0], len(shares)+1)[:len(shares)+1]
	dst[len(shares)] = 0
	for k, s := range slices.Backward(shares) {
		dst[k] = dst[k+1] + s
	}
	return dst
}

// ReserveFactors gives, for the end of years 0, 1, … of a yearly pattern, the
// present value of a unit of what remains, paid at mid-year:
// d(y) = Σ_{j>y} s(j)·v^(j-y-½) / Σ_{j>y} s(j), and v^½ where nothing remains,
// as at the last entry. It reuses dst.
func ReserveFactors(dst, shares []float64, rate float64) []float64 {
	v := 1 / (1 + rate)
	half := math.Sqrt(v)
	dst = slices.Grow(dst[:0], len(shares)+1)[:len(shares)+1]
	dst[len(shares)] = half
	var value, unpaid float64
	for y, s := range slices.Backward(shares) {
		value, unpaid = value*v+s*half, unpaid+s
		if dst[y] = half; unpaid != 0 {
			dst[y] = value / unpaid
		}
	}
	return dst
}

// AverageTime gives the mean time of a yearly pattern's payments, made at mid-year: Σ s(j)·(j - ½).
func AverageTime(shares []float64) float64 {
	time := 0.0
	for k, s := range shares {
		time += s * (float64(k) + 0.5)
	}
	return time
}
