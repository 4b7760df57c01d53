// Package review selects each origin's ultimate from the indications of the chain ladder, Bornhuetter-Ferguson and
// their kin, on paid and on incurred losses:
//
//	ultimate = Σ weight × indication, unless one is typed
//
// It splits the unpaid loss into case reserves and IBNR, spreads it over the periods in which it will be paid,
// and sets the ultimates and the losses that emerged against those expected at the prior review.
package review

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Indication is one of the ways in which a review estimates an ultimate.
type Indication int

// The indications.
const (
	PaidChainLadder Indication = iota
	PaidBF
	PaidBenktander
	PaidCapeCod
	IncurredChainLadder
	IncurredBF
	IncurredBenktander
	IncurredCapeCod
	ExpectedLoss
)

// Indications holds a figure for each Indication: its ultimate, or its weight.
type Indications [ExpectedLoss + 1]float64

// Segment is one segment's data and judgments. One of Paid and Incurred may be nil.
type Segment struct {
	Paid, Incurred *triangle.Development
	Exposures      []bornhuetter.Exposure // one for each origin; nil leaves only the chain ladders
	Options        bornhuetter.Options
	PaidOptions    *bornhuetter.Options // beside an incurred triangle, where they differ from Options

	// MaturityThreshold is the share developed below which the default weight
	// goes to Bornhuetter-Ferguson.
	MaturityThreshold float64
	Weights           map[triangle.Origin]Indications // scaled to add to 1
	Selected          map[triangle.Origin]float64     // typed ultimates, which beat the weights
}

// Reviewed is one origin's selected ultimate and how it arose.
type Reviewed struct {
	Origin         triangle.Origin
	Paid, Incurred *bornhuetter.Estimate // nil for a missing measure
	Indications    Indications           // NaN where the data cannot give one
	Weights        Indications
	Weighted       float64
	Ultimate       float64
	Earned         float64 // the share of the origin period that the ultimate covers
}

// Unpaid is the ultimate less paid, or NaN with no paid triangle.
func (r Reviewed) Unpaid() float64 { return r.Ultimate - latest(r.Paid) }

// IBNR is the ultimate less incurred, or NaN with no incurred triangle.
func (r Reviewed) IBNR() float64 { return r.Ultimate - latest(r.Incurred) }

// CaseReserve is incurred less paid, or NaN without both.
func (r Reviewed) CaseReserve() float64 { return latest(r.Incurred) - latest(r.Paid) }

func latest(e *expected.Estimate) float64 {
	if e == nil {
		return math.NaN()
	}
	return e.Latest
}

// Select works out each origin's indications and weights them. One expected
// loss ratio serves both measures: the given one, else the Cape Cod's on
// incurred, or on paid if that is all there is.
func (s Segment) Select() ([]Reviewed, error) {
	paid, incurred, err := s.estimate()
	if err != nil {
		return nil, err
	}
	all := indicate(paid, incurred, s.Exposures != nil)
	for i := range all {
		r := &all[i]
		var given bool
		r.Weights, given = s.Weights[r.Origin]
		if !given {
			r.Weights = r.defaultWeights(s.MaturityThreshold)
		}
		r.Weighted, err = weigh(r.Indications[:], r.Weights[:])
		if err != nil {
			return nil, err
		}
		r.Ultimate, given = s.Selected[r.Origin]
		if !given {
			r.Ultimate = r.Weighted
		}
	}
	return all, nil
}

func (s Segment) estimate() (paid, incurred []expected.Estimate, err error) {
	lead := cmp.Or(s.Incurred, s.Paid)
	if lead == nil {
		return nil, nil, errors.New("a review needs a paid or an incurred triangle")
	}
	if s.Paid != nil && !slices.Equal(s.Paid.Triangle.Origins, lead.Triangle.Origins) {
		return nil, nil, errors.New("the paid and incurred triangles differ in their origins")
	}
	exposures := s.Exposures
	if exposures == nil {
		exposures = make([]expected.Exposure, len(lead.Triangle.Origins))
	}
	estimates, err := expected.Estimates(lead.Project(), exposures, s.Options)
	switch {
	case err != nil || s.Paid == nil:
		return nil, estimates, err
	case s.Incurred == nil:
		return estimates, nil, nil
	}
	options := cmp.Or(s.PaidOptions, &s.Options)
	paid, err = expected.Estimates(s.Paid.Project(), expected.AtRatiosOf(estimates, exposures), *options)
	return paid, estimates, err
}

// indicate sets out each origin's indications, not yet weighted. One of the measures may be nil.
func indicate(paid, incurred []expected.Estimate, withPremium bool) []Reviewed {
	all := make([]Reviewed, max(len(paid), len(incurred)))
	for i := range all {
		r := &all[i]
		if paid != nil {
			r.Paid = &paid[i]
		}
		if incurred != nil {
			r.Incurred = &incurred[i]
		}
		lead := cmp.Or(r.Incurred, r.Paid)
		r.Origin = lead.Origin
		r.Earned = lead.Earned
		for j, c := range standard {
			r.Indications[j] = math.NaN()
			if e := r.estimateOn(c.on); e != nil && (withPremium || !c.needsPremium()) {
				r.Indications[j] = c.kind.Of(e)
			}
		}
	}
	return all
}

// measure is what an indication rests on. Plain losses stand as incurred.
type measure uint8

const (
	onLead measure = iota // incurred, or paid if that is all there is
	onPaid
	onIncurred
)

func (r *Reviewed) estimateOn(m measure) *expected.Estimate {
	switch m {
	case onPaid:
		return r.Paid
	case onIncurred:
		return r.Incurred
	}
	return cmp.Or(r.Incurred, r.Paid)
}

// defaultWeights gives each measure an equal part: on Bornhuetter-Ferguson
// while it is less developed than the threshold, and then on its chain ladder.
func (r *Reviewed) defaultWeights(threshold float64) Indications {
	var weights Indications
	share := func(e *expected.Estimate, mature, young Indication) {
		switch {
		case e == nil:
		case expected.OnPremium(e) && e.Developed < threshold:
			weights[young] = 1
		default:
			weights[mature] = 1
		}
	}
	share(r.Paid, PaidChainLadder, PaidBF)
	share(r.Incurred, IncurredChainLadder, IncurredBF)
	return weights
}

// weigh scales the weights, in place, to add to 1, and gives the weighted ultimate.
func weigh(ultimates, weights []float64) (float64, error) {
	sum := 0.0
	for j, w := range weights {
		if !(w >= 0) || w > 0 && math.IsNaN(ultimates[j]) {
			return 0, errors.New("a weight is negative, or is on an indication that the data cannot give")
		}
		sum += w
	}
	if sum == 0 {
		return 0, errors.New("the weights of an origin are all 0")
	}
	weighted := 0.0
	for j, w := range weights {
		if w > 0 {
			weights[j] = w / sum
			weighted += weights[j] * ultimates[j]
		}
	}
	return weighted, nil
}
