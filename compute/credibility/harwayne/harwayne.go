// Package harwayne is Harwayne's three-way credibility for class pure premiums. Each other state's losses are
// restated to the home state's cost level, by the ratio of the two states' pure premiums on the home mix of
// classes. The home experience, the other states' and the current rate then get the weights
//
//	state      = min(1, (expected losses / state standard)^exponent)
//	national   = min((claims / national standard)^exponent, cap × (1 − state))
//	underlying = 1 − state − national
package harwayne

import (
	"math"

	"github.com/exhibit/exhibit/compute/credibility/classical"
)

// Experience is one class in one state. With no exposure it is absent from the state.
type Experience struct{ Exposure, Losses, Claims float64 }

// PurePremium is losses over exposure.
func (c Experience) PurePremium() float64 { return c.Losses / c.Exposure }

// StateLevel compares another state's cost level with the home state's.
type StateLevel struct {
	Classes         int     // that both states have
	OwnMix          float64 // the state's pure premium over all its classes
	HomeMix         float64 // over the classes in common, weighted by home exposure
	HomePurePremium float64 // the home state's, on the same weights
	// Factor restates the state's losses to the home level. It is NaN if there is no class in common, or no
	// loss in those classes.
	Factor float64
}

// CompareState compares two states whose classes are listed in the same order.
func CompareState(home, other []Experience) StateLevel {
	var level StateLevel
	var all, common Experience
	for i, c := range other {
		all.Exposure, all.Losses = all.Exposure+c.Exposure, all.Losses+c.Losses
		if c.Exposure > 0 && home[i].Exposure > 0 {
			level.Classes++
			common.Exposure += home[i].Exposure
			common.Losses += home[i].Losses
			level.HomeMix += home[i].Exposure * c.PurePremium()
		}
	}
	level.OwnMix = all.PurePremium()
	level.HomeMix /= common.Exposure
	level.HomePurePremium = common.PurePremium()
	level.Factor = math.NaN()
	if level.HomeMix > 0 {
		level.Factor = level.HomePurePremium / level.HomeMix
	}
	return level
}

// National pools the other states class by class, with their losses restated to the home level.
func National(home []Experience, others [][]Experience) []Experience {
	pooled := make([]Experience, len(home))
	for _, state := range others {
		factor := CompareState(home, state).Factor
		for i := 0; i < len(state) && !math.IsNaN(factor); i++ {
			pooled[i].Exposure += state[i].Exposure
			pooled[i].Losses += factor * state[i].Losses
			pooled[i].Claims += state[i].Claims
		}
	}
	return pooled
}

// Rule is the rule that weighs home experience, other states' and the current rate.
type Rule struct {
	StateStandard    float64 // expected losses
	NationalStandard float64 // claims
	Exponent         float64
	NationalCap      float64 // the most that other states take of what home experience leaves
}

// ThreeWay is one class's weights, and the pure premium that they give.
type ThreeWay struct {
	State, NationalUncapped, National, Underlying float64
	PurePremium                                   float64
}

// Blend weighs a class's home and national experience against the pure premium underlying the current rate.
func (h Rule) Blend(home, national Experience, underlying float64) ThreeWay {
	w := ThreeWay{
		State:            classical.PartialCredibility(home.Exposure*underlying, h.StateStandard, h.Exponent),
		NationalUncapped: classical.PartialCredibility(national.Claims, h.NationalStandard, h.Exponent),
	}
	w.National = min(w.NationalUncapped, h.NationalCap*(1-w.State))
	w.Underlying = 1 - w.State - w.National
	w.PurePremium = w.Underlying * underlying
	if home.Exposure > 0 {
		w.PurePremium += w.State * home.PurePremium()
	}
	if national.Exposure > 0 {
		w.PurePremium += w.National * national.PurePremium()
	}
	return w
}
