package lattice

import "math"

// Curve is a distribution on a grid, with a distribution function that steps at
// the points. Past the grid's end it is taken to stay level.
type Curve interface {
	// CDF returns the chance of a total at or below x.
	CDF(x float64) float64
	// StopLoss returns the mean of max(total - x, 0).
	StopLoss(x float64) float64
}

// LevelSlack is how far short of a level the distribution function may fall, by
// rounding, and still reach it.
const LevelSlack = 1e-10

// Total is the distribution of a sum of claims on a grid.
type Total struct {
	Grid
	// Masses are the probabilities at the points.
	Masses []float64
	// Mean is exact: it covers what lies past the grid too.
	Mean float64
	// cumulative[j] is F at point j; limited[j] is E[min(total, point j)].
	cumulative, limited []float64
}

// NewTotal returns the distribution with these masses, span apart, and this mean.
func NewTotal(span float64, masses []float64, mean float64) *Total {
	n := len(masses)
	t := &Total{Grid{span, n}, masses, mean, make([]float64, n), make([]float64, n)}
	var cumulative, limited compensated
	for j, mass := range masses {
		t.limited[j] = span * limited.sum
		cumulative.add(mass)
		t.cumulative[j] = cumulative.sum
		limited.add(1 - cumulative.sum)
	}
	return t
}

// compensated is Kahan's sum: a million small terms lose no more than one does.
type compensated struct{ sum, lost float64 }

func (c *compensated) add(x float64) {
	x -= c.lost
	next := c.sum + x
	c.sum, c.lost = next, (next-c.sum)-x
}

// CDF implements [Curve].
func (t *Total) CDF(x float64) float64 {
	j := min(t.Index(x), t.Points-1)
	if j < 0 {
		return 0
	}
	return min(max(t.cumulative[j], 0), 1)
}

// AtLeast returns the chance of a total at or above x.
func (t *Total) AtLeast(x float64) float64 {
	return 1 - t.CDF((math.Ceil(x/t.Span-1e-9)-1)*t.Span)
}

// OffGrid returns the chance of a total past the last point.
func (t *Total) OffGrid() float64 { return 1 - t.CDF(t.End()) }

// StopLoss implements [Curve], as the mean less the integral of 1 - F up to x.
func (t *Total) StopLoss(x float64) float64 {
	j := min(t.Index(x), t.Points-1)
	if j < 0 {
		return t.Mean - x
	}
	return max(t.Mean-t.limited[j]-(x-float64(j)*t.Span)*(1-t.cumulative[j]), 0)
}

// Quantile returns the first point at which F reaches p, or NaN if none does.
func (t *Total) Quantile(p float64) float64 {
	for j, f := range t.cumulative {
		if f >= p-LevelSlack {
			return t.Amount(j)
		}
	}
	return math.NaN()
}

// TVaR returns v + StopLoss(v)/(1 - p) at the p quantile v, or NaN with no v.
func (t *Total) TVaR(p float64) float64 {
	v := t.Quantile(p)
	if math.IsNaN(v) {
		return v
	}
	return v + t.StopLoss(v)/(1-p)
}

// GridMoments returns the mean and standard deviation of the total held to at
// most the grid's end, as a check against the exact ones.
func (t *Total) GridMoments() (mean, sd float64) {
	last := t.Points - 1
	mean = t.limited[last] + t.Span*(1-t.cumulative[last])
	variance := (1 - t.cumulative[last]) * (t.End() - mean) * (t.End() - mean)
	for j, mass := range t.Masses {
		gap := float64(j)*t.Span - mean
		variance += mass * gap * gap
	}
	return mean, math.Sqrt(max(variance, 0))
}
