package numeric

// RatioOrZero is a / b, or 0 if b is 0.
func RatioOrZero(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
