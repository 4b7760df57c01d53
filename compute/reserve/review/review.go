package review

import (
	"cmp"
	"errors"
	"math"
	"slices"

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
	Exposures      []expected.Exposure // one for each origin; nil leaves only the chain ladders
	Options        expected.Options
	PaidOptions    *expected.Options // beside an incurred triangle, where they differ from Options

	// MaturityThreshold is the share developed below which the default weight
	// goes to Bornhuetter-Ferguson.
	MaturityThreshold float64
	Weights           map[triangle.Origin]Indications // scaled to add to 1
	Selected          map[triangle.Origin]float64     // typed ultimates, which beat the weights
}

// Reviewed is one origin's selected ultimate and how it arose.
type Reviewed struct {
	Origin         triangle.Origin
	Paid, Incurred *expected.Estimate // nil for a missing measure
	Indications    Indications        // NaN where the data cannot give one
	Weights        Indications
	Weighted       float64
	Ultimate       float64
	Earned         float64 // the share of the origin period that the ultimate covers
}

// Unpaid is the ultimate less paid, or NaN with no paid triangle.
func (r Reviewed) Unpaid() float64 { return r.Ultimate - r.Paid.Known() }

// IBNR is the ultimate less incurred, or NaN with no incurred triangle.
func (r Reviewed) IBNR() float64 { return r.Ultimate - r.Incurred.Known() }

// CaseReserve is incurred less paid, or NaN without both.
func (r Reviewed) CaseReserve() float64 { return r.Incurred.Known() - r.Paid.Known() }

// Select works out each origin's indications and weights them. One expected
// loss ratio serves both measures: the given one, else the Cape Cod's on
// incurred, or on paid if that is all there is.
func (r Segment) Select() ([]Reviewed, error) {
	lead := cmp.Or(r.Incurred, r.Paid)
	if lead == nil {
		return nil, errors.New("a review needs a paid or an incurred triangle")
	}
	origins := lead.Triangle.Origins
	if r.Paid != nil && !slices.Equal(r.Paid.Triangle.Origins, origins) {
		return nil, errors.New("the paid and incurred triangles differ in their origins")
	}
	exposures := slices.Clone(r.Exposures)
	if exposures == nil {
		exposures = make([]expected.Exposure, len(origins))
	}
	estimates, err := expected.BornhuetterFerguson(lead, exposures, r.Options)
	if err != nil {
		return nil, err
	}
	paid := estimates
	if r.Paid != nil && r.Incurred != nil {
		for i, e := range estimates {
			exposures[i].LossRatio, exposures[i].HasLossRatio = e.LossRatio, true
		}
		if paid, err = expected.BornhuetterFerguson(r.Paid, exposures, *cmp.Or(r.PaidOptions, &r.Options)); err != nil {
			return nil, err
		}
	}
	all := make([]Reviewed, len(origins))
	for i, o := range origins {
		row := Reviewed{Origin: o, Earned: estimates[i].Earned}
		if r.Paid != nil {
			row.Paid = &paid[i]
		}
		if r.Incurred != nil {
			row.Incurred = &estimates[i]
		}
		row.indicate(r.Exposures != nil)
		if err := r.weigh(&row, exposures[i].Premium > 0); err != nil {
			return nil, err
		}
		all[i] = row
	}
	return all, nil
}

// measures yields the estimates that exist, each with its first Indication.
func (r *Reviewed) measures(yield func(Indication, *expected.Estimate) bool) {
	if r.Paid != nil && !yield(PaidChainLadder, r.Paid) {
		return
	}
	if r.Incurred != nil {
		yield(IncurredChainLadder, r.Incurred)
	}
}

func (r *Reviewed) indicate(withPremium bool) {
	for j := range r.Indications {
		r.Indications[j] = math.NaN()
	}
	for first, e := range r.measures {
		r.Indications[first] = e.ChainLadder
		if withPremium {
			copy(r.Indications[first+1:], []float64{e.BF, e.Benktander, e.CapeCod})
			r.Indications[ExpectedLoss] = e.ExpectedLoss
		}
	}
}

func (r Segment) weigh(row *Reviewed, hasPremium bool) error {
	weights, given := r.Weights[row.Origin]
	if !given {
		for first, e := range row.measures {
			if hasPremium && e.Developed < r.MaturityThreshold {
				first += PaidBF - PaidChainLadder
			}
			weights[first] = 1
		}
	}
	sum := 0.0
	for j, w := range weights {
		if !(w >= 0) || w > 0 && math.IsNaN(row.Indications[j]) {
			return errors.New("a weight is negative, or is on an indication that the data cannot give")
		}
		sum += w
	}
	if sum == 0 {
		return errors.New("the weights of an origin are all 0")
	}
	for j, w := range weights {
		if w > 0 {
			row.Weights[j] = w / sum
			row.Weighted += row.Weights[j] * row.Indications[j]
		}
	}
	if row.Ultimate, given = r.Selected[row.Origin]; !given {
		row.Ultimate = row.Weighted
	}
	return nil
}
