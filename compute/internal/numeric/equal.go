package numeric

import "slices"

// AllEqual reports whether some figures differ by no more than rounding.
func AllEqual(xs ...float64) bool {
	lo, hi := slices.Min(xs), slices.Max(xs)
	return hi-lo <= 1e-13*max(-lo, hi)
}
