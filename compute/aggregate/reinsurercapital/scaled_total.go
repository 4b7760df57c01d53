package reinsurercapital

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/lattice"
)

// scaledTotal is a total times the severity multiplier.
type scaledTotal struct {
	lattice.Curve
	grid             lattice.Grid
	factors, weights []float64
}

func (t *transforms) multiply(curve lattice.Curve) scaledTotal {
	if t.SeverityUncertainty == 0 {
		return scaledTotal{Curve: curve, grid: t.grid, factors: []float64{1}, weights: []float64{1}}
	}
	factors := slices.Clone(t.nodes)
	floats.Scale(math.Sqrt(t.SeverityUncertainty), factors)
	floats.AddConst(1, factors)
	return scaledTotal{Curve: curve, grid: t.grid, factors: factors, weights: t.weights}
}

func (m scaledTotal) cdf(x float64) (sum float64) {
	for k, factor := range m.factors {
		sum += m.weights[k] * m.CDF(x/factor)
	}
	return sum
}

// tail finds the quantile by bisection, to a share of the span, and then moves
// it onto the step. Both figures are NaN if the grid ends before the quantile.
func (m scaledTotal) tail(p, precision float64) (valueAtRisk, tail float64) {
	below, above := 0.0, m.grid.Amount(m.grid.Points-1)
	if m.cdf(above) < p-lattice.LevelSlack {
		return math.NaN(), math.NaN()
	}
	for above-below > precision*m.grid.Span {
		if middle := (below + above) / 2; m.cdf(middle) >= p-lattice.LevelSlack {
			above = middle
		} else {
			below = middle
		}
	}
	for _, factor := range m.factors {
		valueAtRisk = max(valueAtRisk, factor*m.grid.Amount(m.grid.Index(above/factor)))
	}
	for k, factor := range m.factors {
		tail += m.weights[k] * factor * m.StopLoss(valueAtRisk/factor)
	}
	return valueAtRisk, valueAtRisk + tail/(1-p)
}
