package premiumasset

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/reserve/responsiveness"
)

// RetroPlan is the terms of a book of retrospectively rated policies. Here and in
// the types beside it, NaN marks what is not given, and any figure that lacks an input.
type RetroPlan struct {
	BasicPremiumFactor                  float64 // over standard premium, before tax
	LossConversionFactor, TaxMultiplier float64
	ExpectedLossRatio                   float64 // to standard premium

	Adjustments []Adjustment // the first, the second and so on; the plans close after the last
	// Losses and Premiums are cumulative, by period (oldest first) and then adjustment.
	Losses, Premiums [][]float64
	PeriodsAveraged  int     // the latest periods that enter the empirical ratios; 0 takes all
	FormulaFirst     bool    // the formula's ratio comes before the empirical one
	Tail             float64 // loss development after the last adjustment, where the pattern comes from Losses
}

// Adjustment is what the actuary says of one retrospective adjustment.
type Adjustment struct {
	LossEmerged  float64 // the share of ultimate loss that emerges in its period
	CappingRatio float64 // the share of that loss that is rateable
	// InsuranceCharge and EliminationRatio, both cumulative, stand in for CappingRatio.
	InsuranceCharge, EliminationRatio float64
	SelectedPDLD, SelectedSlope       float64
	FitzgibbonWeight                  float64
}

// AdjustmentRatios are the ratios of premium development to loss development (PDLD) at one adjustment.
type AdjustmentRatios struct {
	Emerged, CumulativeEmerged float64
	Capping                    float64
	Formula, Empirical, Simple float64
	PDLD, Slope                float64 // the selected ratio, with and without basic premium
	Defaulted                  bool    // nothing gave a ratio, so it is 0
	Developed                  float64 // Σ PDLD × Emerged so far: premium per unit of ultimate loss
	CPDLD, CumulativeSlope     float64 // premium still to come per unit of loss still to emerge
}

// RetroRatios is a plan with its ratios worked out, after Feldblum (1998).
type RetroRatios struct {
	RetroPlan
	Ratios []AdjustmentRatios // beside Adjustments
}

// Intercept is the basic premium with tax, over standard premium.
func (p RetroPlan) Intercept() float64 { return p.BasicPremiumFactor * p.TaxMultiplier }

// BasicLoad is the basic premium per unit of expected loss.
func (p RetroPlan) BasicLoad() float64 { return retro.Quotient(p.Intercept(), p.ExpectedLossRatio) }

// firstKnown gives the first figure that is not NaN.
func firstKnown(figures ...float64) float64 {
	return figures[max(0, slices.IndexFunc(figures, func(x float64) bool { return !math.IsNaN(x) }))]
}

// cellOf gives a period's amount at an adjustment numbered from 1. At 0 it is 0.
func cellOf(rows [][]float64, period, adjustment int) float64 {
	switch {
	case adjustment == 0:
		return 0
	case period < 0 || period >= len(rows) || adjustment > len(rows[period]):
		return math.NaN()
	}
	return rows[period][adjustment-1]
}

// volumeFactor develops rows from an adjustment to the next. With no data it is 1.
func volumeFactor(rows [][]float64, adjustment int) float64 {
	var from, to float64
	for period := range rows {
		if x, y := cellOf(rows, period, adjustment), cellOf(rows, period, adjustment+1); !math.IsNaN(x + y) {
			from, to = from+x, to+y
		}
	}
	return terse.Pick(from != 0, to/from, 1)
}

// Changes gives a period's movements into an adjustment, numbered from 1. It is false unless both are known.
func (p RetroPlan) Changes(period, adjustment int) (loss, premium float64, known bool) {
	loss = cellOf(p.Losses, period, adjustment) - cellOf(p.Losses, period, adjustment-1)
	premium = cellOf(p.Premiums, period, adjustment) - cellOf(p.Premiums, period, adjustment-1)
	return loss, premium, !math.IsNaN(loss + premium)
}

// Select works out the pattern and each adjustment's ratios.
func (p RetroPlan) Select() (*RetroRatios, error) {
	if len(p.Adjustments) == 0 || math.IsNaN(p.Adjustments[0].LossEmerged) && len(p.Losses) == 0 {
		return nil, errors.New("the plan needs adjustments, and either the loss that emerges at each or a triangle of losses")
	}
	r := &RetroRatios{RetroPlan: p, Ratios: make([]AdjustmentRatios, len(p.Adjustments))}
	r.emerge()
	capped, developed, basic := 0.0, 0.0, terse.Pick(math.IsNaN(p.BasicLoad()), 0, retro.Quotient(p.BasicLoad(), r.Ratios[0].Emerged))
	for j, a := range p.Adjustments {
		at, z := &r.Ratios[j], terse.Pick(j == 0, basic, 0)
		if at.Capping = a.CappingRatio; math.IsNaN(at.Capping) && !math.IsNaN(firstKnown(a.InsuranceCharge, a.EliminationRatio)) {
			at.Capping = retro.Quotient((1-firstKnown(a.InsuranceCharge, 0)-firstKnown(a.EliminationRatio, 0))*at.CumulativeEmerged-capped, at.Emerged)
		}
		capped += terse.Pick(at.Emerged == 0, 0, at.Capping*at.Emerged)
		at.Formula = z + at.Capping*p.LossConversionFactor*p.TaxMultiplier
		pooled := responsiveness.PoolChanges(p.latestChanges(j + 1))
		at.Empirical, at.Simple = pooled.Weighted, pooled.Simple
		at.PDLD = firstKnown(a.SelectedPDLD, a.SelectedSlope+z, terse.Pick(p.FormulaFirst, at.Formula, at.Empirical), at.Formula, at.Empirical)
		if at.Defaulted = math.IsNaN(at.PDLD); at.Defaulted {
			at.PDLD = 0
		}
		developed += at.PDLD * at.Emerged
		at.Developed, at.Slope = developed, at.PDLD-z
	}
	var before AdjustmentRatios
	for j := range r.Ratios {
		at, left := &r.Ratios[j], 1-before.CumulativeEmerged
		at.CPDLD = terse.Pick(math.Abs(left) < 1e-12, 0, (developed-before.Developed)/left)
		at.CumulativeSlope, before = at.CPDLD, *at
	}
	if r.Ratios[0].CumulativeSlope -= p.BasicLoad(); math.IsNaN(p.BasicLoad()) {
		r.Ratios[0].Slope = math.NaN()
	}
	return r, nil
}

func (r *RetroRatios) emerge() {
	if !math.IsNaN(r.Adjustments[0].LossEmerged) {
		sum := 0.0
		for j, a := range r.Adjustments {
			r.Ratios[j].Emerged = firstKnown(a.LossEmerged, 0)
			sum += r.Ratios[j].Emerged
			r.Ratios[j].CumulativeEmerged = sum
		}
		return
	}
	share := terse.Pick(r.Tail > 0, 1/r.Tail, 1)
	for j := len(r.Ratios) - 1; j >= 0; j-- {
		before := terse.Pick(j == 0, 0, retro.Quotient(share, volumeFactor(r.Losses, j)))
		r.Ratios[j].CumulativeEmerged, r.Ratios[j].Emerged, share = share, share-before, before
	}
}

func (p RetroPlan) latestChanges(adjustment int) (losses, premiums []float64) {
	for period := range p.Losses {
		if loss, premium, known := p.Changes(period, adjustment); known {
			losses, premiums = append(losses, loss), append(premiums, premium)
		}
	}
	skip := terse.Pick(p.PeriodsAveraged > 0, max(0, len(losses)-p.PeriodsAveraged), 0)
	return losses[skip:], premiums[skip:]
}

// PolicyPeriod is a policy year or quarter as it stands. With no adjustment done, Loss and Premium are 0.
type PolicyPeriod struct {
	StandardPremium, UltimateLoss float64
	AdjustmentsDone               int
	Loss, Premium                 float64 // at the last adjustment
	Booked                        float64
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
func (r *RetroRatios) Project(p PolicyPeriod, line retro.Fitzgibbon) PeriodPremium {
	n, last := max(p.AdjustmentsDone, 0), len(r.Ratios)
	m := max(min(n, last), 1) - 1
	at, none := r.Ratios[m], math.NaN()
	out := PeriodPremium{UltimateLoss: firstKnown(p.UltimateLoss, terse.Pick(n == 0, p.StandardPremium*r.ExpectedLossRatio, retro.Quotient(p.Loss, at.CumulativeEmerged)))}
	if n < last {
		out.CPDLD, out.CumulativeSlope = r.Ratios[n].CPDLD, r.Ratios[n].CumulativeSlope
	}
	out.FutureLoss = out.UltimateLoss - p.Loss
	out.Ultimate = p.Premium + out.CPDLD*out.FutureLoss
	out.Fitzgibbon = line.Intercept*p.StandardPremium + line.Slope*out.UltimateLoss
	if n == 0 {
		out.Enhanced = r.Intercept()*p.StandardPremium + out.CumulativeSlope*out.UltimateLoss
		out.ExpectedRatio, out.Development, out.Weight, out.Blended = none, none, 1, out.Fitzgibbon
		return out
	}
	out.Enhanced = out.Ultimate
	out.ExpectedRatio = r.Intercept() + retro.Quotient(p.Loss, p.StandardPremium)*retro.Quotient(at.Developed-r.BasicLoad(), at.CumulativeEmerged)
	out.Development = p.Premium * r.premiumToUltimate(n, at)
	out.Weight = firstKnown(r.Adjustments[m].FitzgibbonWeight, 1-at.CumulativeEmerged)
	out.Blended = out.Weight*out.Fitzgibbon + (1-out.Weight)*out.Development
	return out
}

func (r *RetroRatios) premiumToUltimate(n int, at AdjustmentRatios) float64 {
	if len(r.Premiums) == 0 {
		return retro.Quotient(r.Ratios[len(r.Ratios)-1].Developed, at.Developed)
	}
	factor, last := 1.0, len(slices.MaxFunc(r.Premiums, func(a, b []float64) int { return len(a) - len(b) }))
	for j := n; j < last; j++ {
		factor *= volumeFactor(r.Premiums, j)
	}
	return factor
}
