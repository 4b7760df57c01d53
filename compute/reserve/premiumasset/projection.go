package premiumasset

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
)

// PolicyPeriod is a policy year or quarter as it stands. With no adjustment done, Loss and Premium are 0.
type PolicyPeriod struct {
	StandardPremium, UltimateLoss float64
	AdjustmentsDone               int
	Loss, Premium                 float64 // at the last adjustment
	Booked                        float64
}

// Fitzgibbon is the line premium ratio = Intercept + Slope × loss ratio, both to standard premium.
type Fitzgibbon struct{ Intercept, Slope, RSquared float64 }

// FitFitzgibbon fits the line to mature years by least squares.
func FitFitzgibbon(lossRatios, premiumRatios []float64) (Fitzgibbon, error) {
	fit, err := regress.Line(lossRatios, premiumRatios, nil)
	if err != nil {
		return Fitzgibbon{Intercept: math.NaN(), Slope: math.NaN(), RSquared: math.NaN()}, err
	}
	return Fitzgibbon{Intercept: fit.Coefficients[0], Slope: fit.Coefficients[1], RSquared: fit.RSquared}, nil
}

// PeriodPremium is a period's ultimate premium by each method. Its asset is that less the booked premium.
type PeriodPremium struct {
	UltimateLoss, FutureLoss float64
	CPDLD, CumulativeSlope   float64 // of the next adjustment; 0 once the plans have closed
	Ultimate                 float64 // by the PDLD ratios
	Enhanced                 float64 // with the basic premium kept apart from the losses
	ExpectedRatio            float64 // the premium ratio that the loss to date should have brought
	Fitzgibbon, Development  float64
	Weight, Blended          float64 // Berry's blend of those two, and its weight on Fitzgibbon
}

// Project carries a period's premium to ultimate.
func (r *RetroRatios) Project(p PolicyPeriod, line Fitzgibbon) PeriodPremium {
	n, last := max(p.AdjustmentsDone, 0), len(r.Ratios)
	m := max(min(n, last), 1) - 1
	at := r.Ratios[m]
	projected := p.StandardPremium * r.ExpectedLossRatio
	if n > 0 {
		projected = numeric.Quotient(p.Loss, at.CumulativeEmerged)
	}
	out := PeriodPremium{UltimateLoss: numeric.FirstKnown(p.UltimateLoss, projected)}
	if n < last {
		out.CPDLD = r.Ratios[n].CPDLD
		out.CumulativeSlope = r.Ratios[n].CumulativeSlope
	}
	out.FutureLoss = out.UltimateLoss - p.Loss
	out.Ultimate = p.Premium + out.CPDLD*out.FutureLoss
	out.Fitzgibbon = line.Intercept*p.StandardPremium + line.Slope*out.UltimateLoss
	if n == 0 {
		out.Enhanced = r.Intercept()*p.StandardPremium + out.CumulativeSlope*out.UltimateLoss
		out.ExpectedRatio, out.Development = math.NaN(), math.NaN()
		out.Weight = 1
		out.Blended = out.Fitzgibbon
		return out
	}
	out.Enhanced = out.Ultimate
	slope := numeric.Quotient(at.Developed-r.BasicLoad(), at.CumulativeEmerged)
	out.ExpectedRatio = r.Intercept() + numeric.Quotient(p.Loss, p.StandardPremium)*slope
	out.Development = p.Premium * r.premiumToUltimate(n, at)
	out.Weight = numeric.FirstKnown(r.Adjustments[m].FitzgibbonWeight, 1-at.CumulativeEmerged)
	out.Blended = out.Weight*out.Fitzgibbon + (1-out.Weight)*out.Development
	return out
}

func (r *RetroRatios) premiumToUltimate(n int, at AdjustmentRatios) float64 {
	if len(r.Premiums) == 0 {
		return numeric.Quotient(r.Ratios[len(r.Ratios)-1].Developed, at.Developed)
	}
	factor := 1.0
	last := len(slices.MaxFunc(r.Premiums, func(a, b []float64) int { return len(a) - len(b) }))
	for j := n; j < last; j++ {
		factor *= volumeFactor(r.Premiums, j)
	}
	return factor
}
