// Package claimbuildup prices a tort threshold in no-fault auto insurance, allowing for claimants
// who build their medical bills up to it, after Conners and Feldblum (1998).
//
// A claimant whose bills pass the threshold may sue, for general damages of
//
//	(multiple - 1)·(medical bills + wage loss)
//
// A higher threshold shuts some out. Of those who can reach it, a share build up to it, which takes
// back part of the saving and adds medical cost. Providers are screened by how many standard errors
// their share of bills over the threshold lies above that of all patients.
package claimbuildup

import "math"

// SettlementTerms say how an injury claim is settled.
type SettlementTerms struct {
	Multiple    float64 // the award over economic damages
	AttorneyFee float64 // as a share of the award
}

// Settle gives the award, the attorney's fee, and what the claimant has left after the damages and the fee.
func (t SettlementTerms) Settle(damages float64, attorney bool) (award, fee, gain float64) {
	award = t.Multiple * damages
	if attorney {
		fee = t.AttorneyFee * award
	}
	return award, fee, award - damages - fee
}

// BreakEvenBuildUp is the factor on damages at which a claimant gains as much
// with an attorney as without one. It is NaN if none does.
func (t SettlementTerms) BreakEvenBuildUp() float64 {
	kept := t.Multiple*(1-t.AttorneyFee) - 1
	if kept < 1e-12 { // a multiple of 1.5 with a fee of a third leaves only rounding
		return math.NaN()
	}
	return (t.Multiple - 1) / kept
}

// InjuryClaim is a no-fault claimant, or a group of like ones.
type InjuryClaim struct {
	Medical, WageLoss float64 // for each claimant
	Count             float64
	Serious           bool // the injury allows a suit whatever the bills
}

func (c InjuryClaim) passes(threshold float64) bool { return c.Serious || c.Medical > threshold }

// TortSystem is a no-fault system in which medical bills above a threshold allow a suit.
type TortSystem struct {
	Multiple         float64 // the award over economic damages
	CurrentThreshold float64
	LiabilityShare   float64 // of claimants, those with another driver at fault
	BuildUpShare     float64 // of those newly shut out and within reach, those who build up
	BuildUpReach     float64 // the most that a bill can be multiplied
}

// ThresholdEffect is the liability claims under a threshold: those that pass
// it as their bills stand, and those that are built up to it.
type ThresholdEffect struct {
	StaticClaims, StaticGeneralDamages   float64
	BuiltUpClaims, BuiltUpGeneralDamages float64
	AddedMedical                         float64
}

// At gives the effect of moving the threshold. At the current one nothing is built up.
func (s TortSystem) At(claims []InjuryClaim, threshold float64) ThresholdEffect {
	var e ThresholdEffect
	for _, c := range claims {
		n := s.LiabilityShare * c.Count
		switch {
		case c.passes(threshold):
			e.StaticClaims += n
			e.StaticGeneralDamages += n * (s.Multiple - 1) * (c.Medical + c.WageLoss)
		// The allowance for rounding lets 2.3 times 100 reach 230.
		case c.passes(s.CurrentThreshold) && c.Medical*s.BuildUpReach >= threshold*(1-1e-14):
			n *= s.BuildUpShare
			e.BuiltUpClaims += n
			e.BuiltUpGeneralDamages += n * (s.Multiple - 1) * (threshold + c.WageLoss)
			e.AddedMedical += n * (threshold - c.Medical)
		}
	}
	return e
}
