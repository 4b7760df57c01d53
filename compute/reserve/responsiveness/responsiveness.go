package responsiveness

import (
	"math"

	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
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
	var loss, size, premium, ratios, n float64
	for i, x := range losses {
		if loss, size, premium = loss+x, size+math.Abs(x), premium+premiums[i]; x != 0 {
			ratios, n = ratios+premiums[i]/x, n+1
		}
	}
	line, _ := retro.FitFitzgibbon(losses, premiums) // NaN without two different changes
	return Pooled{Pairs: len(losses), Simple: retro.Quotient(ratios, n), Weighted: retro.Quotient(premium, terse.Pick(math.Abs(loss) > 1e-12*size, loss, 0)), Slope: line.Slope, Intercept: line.Intercept}
}
