// Package shapley splits the value of a cooperative game among its members.
package shapley

import "math/bits"

// MostMembers bounds a game, which has a value for every subset.
const MostMembers = 20

// Game holds the value of each subset of n members, at the index whose bit j is
// set if member j belongs. Its length is 2^n, and its first value is 0.
type Game []float64

// Members returns n.
func (g Game) Members() int { return bits.Len(uint(len(g))) - 1 }

// Total returns the value of all the members together.
func (g Game) Total() float64 { return g[len(g)-1] }

// Standalone returns a member's value on its own.
func (g Game) Standalone(member int) float64 { return g[1<<member] }

// LastIn returns what a member adds to all the others.
func (g Game) LastIn(member int) float64 { return g.Total() - g[(len(g)-1)&^(1<<member)] }

// Values returns each member's Shapley value: what it adds, averaged over all orders
// of entry. That is Σ |S|!(n - |S| - 1)!/n!·(v(S + j) - v(S)) over the subsets S without j.
func (g Game) Values() []float64 {
	n := g.Members()
	values := make([]float64, n)
	for j := range values {
		bySize := make([]float64, n)
		for set := range g {
			if set>>j&1 == 0 {
				bySize[bits.OnesCount(uint(set))] += g[set|1<<j] - g[set]
			}
		}
		subsets := 1.0 // of that size
		for size, sum := range bySize {
			values[j] += sum / (subsets * float64(n))
			subsets = subsets * float64(n-1-size) / float64(size+1)
		}
	}
	return values
}

// Additive returns the game in which a subset is worth the sum of its members' amounts.
func Additive(amounts []float64) Game {
	g := make(Game, 1<<len(amounts))
	for set := 1; set < len(g); set++ {
		g[set] = g[set&(set-1)] + amounts[bits.TrailingZeros(uint(set))]
	}
	return g
}
