// Package shapleyallocation splits a joint cost or gain among the members that produce it.
//
// A member's Shapley value is what it adds on joining, averaged over all orders of entry. With n
// members, and v(S) the value of a subset S that lacks i,
//
//	φ(i) = Σ |S|!·(n - |S| - 1)! / n! · (v(S ∪ {i}) - v(S))
//
// The split is stable, or in the core, if no subset would do better alone.
package shapleyallocation

import (
	"math"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/shapley"
)

// Tier is a rate that applies to the whole of any amount that reaches From.
type Tier struct{ From, Rate float64 }

// TieredGame values each subset of the members at its total amount, times the rate
// of the highest tier that it reaches, times the term. The tiers rise from 0.
func TieredGame(amounts []float64, tiers []Tier, term float64) shapley.Game {
	game := shapley.Additive(amounts)
	for set, amount := range game {
		reached := 0
		for reached+1 < len(tiers) && !numeric.Exceeds(tiers[reached+1].From, amount) {
			reached++
		}
		game[set] = amount * tiers[reached].Rate * term
	}
	return game
}

// Allocation is the Shapley split of a game, and how stable it is.
type Allocation struct {
	// Values has each member's share, and Allocated each subset's.
	Values    []float64
	Allocated shapley.Game
	// Weakest is the proper subset that gains least by staying. Its gain is SmallestSlack.
	Weakest       int
	SmallestSlack float64
	// InCore says that no subset would do better alone.
	InCore bool
}

// Allocate splits a game of two or more members: a gain, of which they want more, or else a cost.
func Allocate(game shapley.Game, gain bool) Allocation {
	a := Allocation{Values: game.Values(), SmallestSlack: math.Inf(1)}
	a.Allocated = shapley.Additive(a.Values)
	for set := 1; set < len(game)-1; set++ {
		slack := game[set] - a.Allocated[set]
		if gain {
			slack = -slack
		}
		if slack < a.SmallestSlack {
			a.Weakest, a.SmallestSlack = set, slack
		}
	}
	a.InCore = a.SmallestSlack >= -1e-9*math.Abs(game.Total())-1e-14*math.Abs(game[a.Weakest])
	return a
}
