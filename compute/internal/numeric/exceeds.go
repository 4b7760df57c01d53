package numeric

import "math"

// Exceeds reports whether x is above y ≥ 0 by more than rounding.
func Exceeds(x, y float64) bool { return x > y*(1+1e-12) }

// ClearlyAbove is Exceeds for figures of either sign that have come through integrals or long sums.
func ClearlyAbove(x, y float64) bool { return x > y+1e-9*math.Abs(y) }
