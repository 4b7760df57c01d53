package dependence

import (
	"math"

	"github.com/exhibit/exhibit/compute/regress"
)

// Significance gives the t ratio of a correlation on n pairs, and its two-sided p-value.
func Significance(r float64, n int) (t, p float64) {
	if 1-math.Abs(r) < 1e-13 {
		return math.NaN(), 0
	}
	t = r * math.Sqrt(float64(n-2)/(1-r*r))
	return t, regress.TwoSided(t, float64(n-2))
}
