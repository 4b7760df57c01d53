package numeric

// Exceeds reports whether x is above y ≥ 0 by more than rounding.
func Exceeds(x, y float64) bool { return x > y*(1+1e-12) }
