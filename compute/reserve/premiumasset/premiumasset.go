// Package premiumasset gives the premium still to come on retrospectively rated policies. At each adjustment, premium
// develops by a ratio (PDLD) to the loss that emerges, taken from the plan's terms or from past periods. Weighted by
// the loss still to emerge, those ratios give a cumulative one (CPDLD), and
//
//	asset = premium at the last adjustment + CPDLD × future loss - booked premium
//
// Fitzgibbon's regression line and Berry's blend are set beside it.
package premiumasset

import (
	"errors"
	"math"

	"github.com/exhibit/exhibit/compute/internal/numeric"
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
func (p RetroPlan) BasicLoad() float64 { return numeric.Quotient(p.Intercept(), p.ExpectedLossRatio) }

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
			from += x
			to += y
		}
	}
	if from == 0 {
		return 1
	}
	return to / from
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
		return nil, errors.New(
			"the plan needs adjustments, and either the loss that emerges at each or a triangle of losses")
	}
	r := &RetroRatios{RetroPlan: p, Ratios: make([]AdjustmentRatios, len(p.Adjustments))}
	r.emerge()
	r.selectRatios()
	r.cumulate()
	return r, nil
}

// selectRatios takes, at each adjustment, the first ratio that there is: typed, then by the basis, then the other.
func (r *RetroRatios) selectRatios() {
	capped, developed := 0.0, 0.0
	for j, a := range r.Adjustments {
		at := &r.Ratios[j]
		basic := 0.0 // the part of the ratio that is basic premium
		if j == 0 && !math.IsNaN(r.BasicLoad()) {
			basic = numeric.Quotient(r.BasicLoad(), at.Emerged)
		}
		at.Capping = a.CappingRatio
		if math.IsNaN(at.Capping) && !math.IsNaN(numeric.FirstKnown(a.InsuranceCharge, a.EliminationRatio)) {
			rateable := 1 - numeric.FirstKnown(a.InsuranceCharge, 0) - numeric.FirstKnown(a.EliminationRatio, 0)
			at.Capping = numeric.Quotient(rateable*at.CumulativeEmerged-capped, at.Emerged)
		}
		if at.Emerged != 0 {
			capped += at.Capping * at.Emerged
		}
		at.Formula = basic + at.Capping*r.LossConversionFactor*r.TaxMultiplier
		pooled := responsiveness.PoolChanges(r.latestChanges(j + 1))
		at.Empirical = pooled.Weighted
		at.Simple = pooled.Simple
		indicated := numeric.FirstKnown(at.Empirical, at.Formula)
		if r.FormulaFirst {
			indicated = numeric.FirstKnown(at.Formula, at.Empirical)
		}
		at.PDLD = numeric.FirstKnown(a.SelectedPDLD, a.SelectedSlope+basic, indicated)
		if math.IsNaN(at.PDLD) {
			at.PDLD = 0
			at.Defaulted = true
		}
		developed += at.PDLD * at.Emerged
		at.Developed = developed
		at.Slope = at.PDLD - basic
	}
	if math.IsNaN(r.BasicLoad()) {
		r.Ratios[0].Slope = math.NaN()
	}
}

// cumulate gives the premium still to come per unit of loss still to emerge, before each adjustment.
func (r *RetroRatios) cumulate() {
	ultimate := r.Ratios[len(r.Ratios)-1].Developed
	var before AdjustmentRatios
	for j := range r.Ratios {
		at := &r.Ratios[j]
		if left := 1 - before.CumulativeEmerged; !(math.Abs(left) < 1e-12) {
			at.CPDLD = (ultimate - before.Developed) / left
		}
		at.CumulativeSlope = at.CPDLD
		before = *at
	}
	r.Ratios[0].CumulativeSlope -= r.BasicLoad()
}

func (r *RetroRatios) emerge() {
	if !math.IsNaN(r.Adjustments[0].LossEmerged) {
		sum := 0.0
		for j, a := range r.Adjustments {
			r.Ratios[j].Emerged = numeric.FirstKnown(a.LossEmerged, 0)
			sum += r.Ratios[j].Emerged
			r.Ratios[j].CumulativeEmerged = sum
		}
		return
	}
	share := 1.0
	if r.Tail > 0 {
		share = 1 / r.Tail
	}
	for j := len(r.Ratios) - 1; j >= 0; j-- {
		before := 0.0
		if j > 0 {
			before = numeric.Quotient(share, volumeFactor(r.Losses, j))
		}
		r.Ratios[j].CumulativeEmerged = share
		r.Ratios[j].Emerged = share - before
		share = before
	}
}

func (p RetroPlan) latestChanges(adjustment int) (losses, premiums []float64) {
	for period := range p.Losses {
		if loss, premium, known := p.Changes(period, adjustment); known {
			losses = append(losses, loss)
			premiums = append(premiums, premium)
		}
	}
	skip := 0
	if p.PeriodsAveraged > 0 {
		skip = max(0, len(losses)-p.PeriodsAveraged)
	}
	return losses[skip:], premiums[skip:]
}
