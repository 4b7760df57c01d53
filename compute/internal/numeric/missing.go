package numeric

import "math"

// Quotient is NaN, not infinite, where the divisor is 0.
func Quotient(x, divisor float64) float64 {
	if divisor == 0 {
		return math.NaN()
	}
	return x / divisor
}

// FirstKnown gives the first figure that is not NaN, if there is one.
func FirstKnown(xs ...float64) float64 {
	for _, x := range xs {
		if !math.IsNaN(x) {
			return x
		}
	}
	return math.NaN()
}
