// Package expected is the estimates that lean on premium, which bornhuetter-ferguson sets out and
// reserve-review weights: their mathematics, their inputs and the table of their working.
package expected

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/triangle"
)

// Exposure is what is known of an origin apart from its losses.
type Exposure struct {
	Premium float64 // or exposure; an origin whose premium is not above 0 takes the chain ladder
	OnLevel float64 // brings the premium to the latest rate level; 0 means 1

	LossRatio    float64 // expected, on the premium as it stands
	HasLossRatio bool    // without one, the Cape Cod's is used
}

// Options steer the methods that lean on premium. The zero value has
// no trend, one pooled Cape Cod ratio, and two Benktander steps.
type Options struct {
	Trend      float64 // annual
	Decay      float64 // weight kept per year of distance between origins; 0 means 1
	Iterations int     // Benktander steps; 0 means 2
	FullPeriod bool    // premium and ultimate are for the whole of a period that is not over
}

// Estimate is one origin's five ultimates and their working.
type Estimate struct {
	triangle.Projection
	Earned    float64 // the share e of the origin period that the ultimates cover
	Developed float64 // G = 1 / (CDF × e)

	// These are NaN where there is no premium.
	UsedPremium, TrendedLoss float64
	CapeCodCurrent           float64 // at the latest origin's level
	CapeCodRatio             float64 // back at the origin's own level
	LossRatio                float64 // the expected one

	ChainLadder, ExpectedLoss, BF, Benktander, CapeCod float64
}

// OnPremium reports whether an origin has premium, so that its estimates are more than the chain ladder.
func OnPremium(e *Estimate) bool { return !math.IsNaN(e.UsedPremium) }

// Estimates takes the part of each origin that has not yet emerged from its premium P. With L the
// latest, E the expected loss ratio and K the Cape Cod's, BF = L + (1 - G)·E·P and Cape Cod = L + (1 - G)·K·P.
// Benktander repeats U ← L + (1 - G)·U from U = E·P. There is one exposure for each origin.
func Estimates(projections []triangle.Projection, exposures []Exposure, opt Options) ([]Estimate, error) {
	switch {
	case len(exposures) != len(projections):
		return nil, errors.New("there must be one exposure for each origin")
	case !(opt.Trend > -1) || !(opt.Decay >= 0 && opt.Decay <= 1) || opt.Iterations < 0:
		return nil, errors.New("the trend must be above -100%, the decay at most 1, and the iterations at least 1")
	case len(projections) == 0:
		return nil, nil
	}
	all := make([]Estimate, len(exposures))
	for i, p := range projections {
		earned := 1.0
		if !opt.FullPeriod {
			earned = p.Origin.Earned(p.Age)
		}
		all[i] = Estimate{
			Projection:  p,
			Earned:      earned,
			Developed:   1 / (p.CDF * earned),
			ChainLadder: p.Ultimate * earned,
		}
	}
	capeCod(all, exposures, opt)
	for i, x := range exposures {
		e := &all[i]
		if !(x.Premium > 0) {
			e.ExpectedLoss = e.ChainLadder
			e.BF = e.ChainLadder
			e.Benktander = e.ChainLadder
			e.CapeCod = e.ChainLadder
			continue
		}
		e.LossRatio = e.CapeCodRatio
		if x.HasLossRatio {
			e.LossRatio = x.LossRatio
		}
		step := func(u float64) float64 { return e.Latest + (1-e.Developed)*u }
		e.ExpectedLoss = e.LossRatio * x.Premium
		e.BF = step(e.ExpectedLoss)
		e.CapeCod = step(e.CapeCodRatio * x.Premium)
		e.Benktander = e.ExpectedLoss
		for range cmp.Or(opt.Iterations, 2) {
			e.Benktander = step(e.Benktander)
		}
	}
	return all, nil
}

// AtRatiosOf gives the exposures with the expected loss ratios that some estimates used, for a second measure.
func AtRatiosOf(estimates []Estimate, exposures []Exposure) []Exposure {
	exposures = slices.Clone(exposures)
	for i, e := range estimates {
		exposures[i].LossRatio = e.LossRatio
		exposures[i].HasLossRatio = true
	}
	return exposures
}

// capeCod works out Gluck's generalized Cape Cod ratio for each origin with premium.
func capeCod(all []Estimate, exposures []Exposure, opt Options) {
	last := all[len(all)-1].Origin
	trend := func(i int) float64 { return math.Pow(1+opt.Trend, float64(last.Start-all[i].Origin.Start)/12) }
	losses, premiums := make([]float64, len(all)), make([]float64, len(all))
	for i, x := range exposures {
		if x.Premium > 0 {
			losses[i] = all[i].Latest * trend(i)
			premiums[i] = x.Premium * cmp.Or(x.OnLevel, 1) * all[i].Developed
		}
	}
	decay := math.Pow(cmp.Or(opt.Decay, 1), float64(last.Months)/12)
	nearLosses, nearPremiums := decayed(losses, decay), decayed(premiums, decay)
	for i, x := range exposures {
		e, none := &all[i], math.NaN()
		if !(x.Premium > 0) {
			e.UsedPremium = none
			e.TrendedLoss = none
			e.CapeCodCurrent = none
			e.CapeCodRatio = none
			e.LossRatio = none
			continue
		}
		e.UsedPremium = premiums[i]
		e.TrendedLoss = losses[i]
		e.CapeCodCurrent = nearLosses[i] / nearPremiums[i]
		e.CapeCodRatio = e.CapeCodCurrent * cmp.Or(x.OnLevel, 1) / trend(i)
	}
}

// decayed gives Σ decay^|i-j| · x[j] for each i, in one pass each way.
func decayed(x []float64, decay float64) []float64 {
	sums := make([]float64, len(x))
	running := 0.0
	for i, v := range x {
		running = running*decay + v
		sums[i] = running
	}
	running = 0
	for i, v := range slices.Backward(x) {
		sums[i] += running * decay
		running = running*decay + v
	}
	return sums
}
