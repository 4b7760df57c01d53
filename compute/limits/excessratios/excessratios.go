// Package excessratios gives the share of losses above each accident limit, trusting the data where they
// are thick and a curve where they thin out, after Mahler (1998).
//
// Up to a truncation point T the excess ratio R is the data's own. Above it
//
//	R(L) = R(T)·C((L - T) / e)
//
// where e is the group's mean amount above T, and C the excess ratio of a curve with mean 1. The curve
// is typed, or is a mixture of a Pareto and an exponential fitted to all the groups together.
package excessratios

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/internal/excess"
	"github.com/exhibit/exhibit/compute/sample"
	"github.com/exhibit/exhibit/compute/solve"
)

// TailCurve is a distribution of entry ratios: amounts above the truncation point, over their mean.
type TailCurve struct {
	dist.Distribution // on any scale
	mean              float64
}

// NewTailCurve rescales a distribution with a finite mean to mean 1.
func NewTailCurve(d dist.Distribution) TailCurve {
	return TailCurve{Distribution: d, mean: dist.Mean(d)}
}

// ExcessRatio gives C(z) = 1 - E[min(Z, z)].
func (c TailCurve) ExcessRatio(z float64) float64 { return excess.Ratio(c.Distribution, z*c.mean) }

// Above gives P(Z > z).
func (c TailCurve) Above(z float64) float64 { return c.Survival(z * c.mean) }

// rescaledMoment gives a moment of the curve, or of one of its parts, with the curve at mean 1.
func (c TailCurve) rescaledMoment(d dist.Distribution, k int) float64 {
	return d.Moment(k) / math.Pow(c.mean, float64(k))
}

// TailFit is a mixture of a Pareto and an exponential, fitted to entry ratios.
type TailFit struct {
	ParetoWeight, ParetoShape, ParetoScale, ExponentialMean float64
	LogLikelihood                                           float64
}

// The bounds of the fit. They keep the Pareto as the long tail.
const (
	leastShape, greatestShape = 1.1, 50
	fewestForMixture          = 200
)

// Distribution gives the mixture, without a part of weight 0.
func (f TailFit) Distribution() dist.Distribution {
	pareto := dist.Pareto{Shape: f.ParetoShape, Scale: f.ParetoScale}
	exponential := dist.Exponential{Mean: f.ExponentialMean}
	switch f.ParetoWeight {
	case 0:
		return exponential
	case 1:
		return pareto
	}
	return dist.Mixture{
		{Weight: f.ParetoWeight, Distribution: pareto},
		{Weight: 1 - f.ParetoWeight, Distribution: exponential},
	}
}

// tailFitAt reads the search's variables: the weight, and the logarithms of the other three.
func tailFitAt(x []float64) TailFit {
	return TailFit{
		ParetoWeight:    x[0],
		ParetoShape:     math.Exp(x[1]),
		ParetoScale:     math.Exp(x[2]),
		ExponentialMean: math.Exp(x[3]),
	}
}

func (f TailFit) meanLogDensity(points []excess.Atom) (sum float64) {
	pareto := f.ParetoWeight * f.ParetoShape / f.ParetoScale
	exponential := (1 - f.ParetoWeight) / f.ExponentialMean
	for _, z := range points {
		sum += z.Probability * math.Log(pareto*math.Exp(-(f.ParetoShape+1)*math.Log(1+z.Size/f.ParetoScale))+
			exponential*math.Exp(-z.Size/f.ExponentialMean))
	}
	return sum
}

// FitTail fits by maximum likelihood, from nine starts. With under 200 entry
// ratios it fits the Pareto alone. The ratios must be in rising order.
func FitTail(entryRatios []float64) (TailFit, error) {
	bounds := []solve.Bounds{
		{Min: 0, Max: 1},
		{Min: math.Log(leastShape), Max: math.Log(greatestShape)},
		{Min: math.Log(0.05), Max: math.Log(1000)},
		{Min: math.Log(0.05), Max: 0},
	}
	if len(entryRatios) < fewestForMixture {
		bounds[0].Min, bounds[3].Min = 1, 0
	}
	search := func(points []excess.Atom, start []float64) ([]float64, float64, error) {
		for i, b := range bounds {
			start[i] = min(max(start[i], b.Min), b.Max)
		}
		return solve.Minimize(func(x []float64) float64 { return -tailFitAt(x).meanLogDensity(points) }, start, bounds)
	}
	// The starts are compared on evenly spaced order statistics, and the best finished on all the points.
	thinned := make([]excess.Atom, min(len(entryRatios), 2000))
	for i := range thinned {
		thinned[i] = excess.Atom{
			Size:        entryRatios[(2*i+1)*len(entryRatios)/(2*len(thinned))],
			Probability: 1 / float64(len(thinned)),
		}
	}
	var best []float64
	least, failure := math.Inf(1), solve.ErrNoConvergence
	for _, start := range [][3]float64{{0.05, 5, 0.8}, {0.3, 2, 0.6}, {0.8, 1.2, 0.3}} {
		for _, shape := range []float64{2, 4, 10} {
			x, value, err := search(thinned, []float64{
				start[0], math.Log(shape), math.Log(start[1] * (shape - 1)), math.Log(start[2]),
			})
			if err == nil && value < least {
				best, least, failure = x, value, nil
			}
		}
	}
	if failure == nil && len(thinned) < len(entryRatios) {
		best, least, failure = search(excess.Condense(dist.Empirical(entryRatios)), best)
	}
	if failure != nil {
		return TailFit{}, failure
	}
	if nearest := math.Round(best[0]); math.Abs(best[0]-nearest) < 1e-7 {
		best[0] = nearest
	}
	fit := tailFitAt(best)
	fit.LogLikelihood = -least * float64(len(entryRatios))
	return fit, nil
}

// Model gives a group's excess ratios: from data up to a truncation point, and from a curve beyond it.
type Model struct {
	Observed   func(limit float64) float64 // the data's excess ratio
	Truncation float64                     // +Inf to use the data throughout
	MeanExcess float64                     // of the accidents above the truncation point; NaN if there are none
	Curve      TailCurve
}

// EntryRatio gives (limit - T) / e.
func (m Model) EntryRatio(limit float64) float64 { return (limit - m.Truncation) / m.MeanExcess }

// ExcessRatio gives the share of losses above a limit.
func (m Model) ExcessRatio(limit float64) float64 {
	switch {
	case limit <= m.Truncation:
		return m.Observed(limit)
	case math.IsNaN(m.MeanExcess):
		return 0
	}
	return m.Observed(m.Truncation) * m.Curve.ExcessRatio(m.EntryRatio(limit))
}

// roundNumbers gives 1, 2.5 and 5 times the powers of ten, within a range.
func roundNumbers(from, to float64) []float64 {
	var numbers []float64
	for e := int(math.Floor(math.Log10(from))); math.Pow10(e) <= to; e++ {
		for _, m := range []float64{1, 2.5, 5} {
			if x := m * math.Pow10(e); x >= from && x <= to {
				numbers = append(numbers, x)
			}
		}
	}
	return numbers
}

// usualTruncation gives the largest round number that leaves enough accidents above it to fit to; NaN if none does.
func usualTruncation(accidents *sample.Sample) float64 {
	n, sorted := float64(accidents.Len()), accidents.Sorted()
	enough := max(30, n/20, min(200, n/4))
	for _, t := range slices.Backward(roundNumbers(sorted[0]/3, sorted[len(sorted)-1])) {
		if float64(accidents.Above(t)) >= enough {
			return t
		}
	}
	return math.NaN()
}
