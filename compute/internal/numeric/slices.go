package numeric

// AtOrLast gives the i-th figure, or past the end the last one.
func AtOrLast(xs []float64, i int) float64 { return xs[min(i, len(xs)-1)] }

// AtOrZero gives the i-th figure, or 0 if there is none.
func AtOrZero(xs []float64, i int) float64 {
	if i < 0 || i >= len(xs) {
		return 0
	}
	return xs[i]
}
