// Package responsiveness measures how far premium on loss-sensitive contracts follows their losses. Each step of
// development gives a change in losses and a change in premium, taken at once or a billing lag later, and
//
//	responsiveness = Σ premium changes / Σ loss changes
//
// The mean of the steps' ratios and the slope of a least-squares line are set beside it.
package responsiveness

import (
	"math"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
)

// Pooled is how premium has followed losses over some steps of development.
type Pooled struct {
	Pairs            int
	Simple           float64 // the mean of the ratios that exist
	Weighted         float64 // Σ premium changes / Σ loss changes
	Slope, Intercept float64 // of the least-squares line of premium change on loss change
}

// PoolChanges measures responsiveness from paired changes in losses and premium.
func PoolChanges(losses, premiums []float64) Pooled {
	var loss, size, premium, ratios, moved float64
	for i, x := range losses {
		loss += x
		size += math.Abs(x)
		premium += premiums[i]
		if x != 0 {
			ratios += premiums[i] / x
			moved++
		}
	}
	none := math.NaN()
	p := Pooled{
		Pairs:     len(losses),
		Simple:    numeric.Quotient(ratios, moved),
		Weighted:  none,
		Slope:     none,
		Intercept: none,
	}
	if math.Abs(loss) > 1e-12*size { // else the changes cancel but for rounding
		p.Weighted = premium / loss
	}
	if line, err := regress.Line(losses, premiums, nil); err == nil {
		p.Intercept, p.Slope = line.Coefficients[0], line.Coefficients[1]
	}
	return p
}
