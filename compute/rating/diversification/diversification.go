// Package diversification gives each policy a relativity for how far its buildings, lines and perils
// are spread out, after Call's model of policy-size and diversification discounts.
//
// Two exposures are the less correlated the further apart they are. A policy whose exposures have
// weights w and correlations ρ has the CV ratio c = √(Σ wi·wj·ρij) / Σ w, and the relativity
//
//	(1 + z·v·c·b) / (1 + z·v·c̄·b)
//
// where v is the CV of one exposure, z the standard deviations held as margin, c̄ the book's average
// CV ratio, and b its own CV ratio over that average. Over a whole book the relativities balance.
package diversification

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute/geo"
)

// Spread measures how far sets of exposures diversify.
type Spread struct {
	geo.Field
	// Up to ExactUpTo exposures, every pair is summed. Past it the sum is approximated to within Tolerance.
	ExactUpTo int
	Tolerance float64
}

// CVRatio returns the CV of some exposures together over the CV of one, √(Σ wi·wj·ρij)/Σw, and the most
// by which it can be out, as a share of itself. With no exposures it is 1. Progress may be nil.
func (s Spread) CVRatio(
	ctx context.Context,
	sites []geo.Site,
	progress func(share float64),
) (ratio, bound float64, err error) {
	if len(sites) < 2 {
		return 1, 0, nil
	}
	var sum geo.Sum
	if len(sites) <= s.ExactUpTo {
		sum, err = s.Exact(ctx, sites)
	} else {
		sum, err = s.Approximate(ctx, sites, s.Tolerance, progress)
	}
	weight := 0.0
	for _, site := range sites {
		weight += site.Weight
	}
	return min(math.Sqrt(sum.Q)/weight, 1), sum.Bound(), err
}

// EstimatedBookRatio estimates the book diversification ratio of like policies with so many like items
// each, from the correlation of two items within a policy and between policies.
func EstimatedBookRatio(policies, items, within, between float64) float64 {
	own := 1 + (items-1)*within
	return math.Sqrt((own + items*(policies-1)*between) / (policies * own))
}

// Margins is how a company's risk margin is spread over its policies.
type Margins struct {
	// BaseCV is that of a single exposure.
	BaseCV float64
	// AverageCVRatio is the premium-weighted mean of the policies' CV ratios.
	AverageCVRatio float64
	// BookRatio is the book's CV ratio over that average.
	BookRatio float64
}

// RiskFactor is 1 plus the margin for a unit of premium at a CV ratio, with z standard deviations held.
func (m Margins) RiskFactor(cvRatio, z float64) float64 { return 1 + z*m.BaseCV*cvRatio*m.BookRatio }

// Relativity is a policy's risk factor over the company's.
func (m Margins) Relativity(cvRatio, z float64) float64 {
	return m.RiskFactor(cvRatio, z) / m.RiskFactor(m.AverageCVRatio, z)
}

// CriticalValue returns the z at which a CV ratio has a target relativity. There is
// none unless the target lies between 1 and the CV ratio over the average.
func (m Margins) CriticalValue(cvRatio, target float64) (z float64, ok bool) {
	if target == 1 {
		return 0, true
	}
	z = (target - 1) / (m.BaseCV * m.BookRatio * (cvRatio - target*m.AverageCVRatio))
	return z, z > 0 && !math.IsInf(z, 1)
}
