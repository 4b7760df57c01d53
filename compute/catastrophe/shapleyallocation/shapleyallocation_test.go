package shapleyallocation_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe/shapleyallocation"
	"github.com/exhibit/exhibit/compute/shapley"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, shapleyallocation.Method) }

const (
	twoMembers = "Members\nMember,Amount\nA,10\nB,20\n\n"
	coalitions = "Coalitions\nCoalition,Value\nA,5\nB,6"
	tiers      = "Tiers\nFrom,Rate\n0,5%\n25,7%"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"missing coalition":           {"\n\n" + twoMembers + coalitions, "no value for A + B"},
		"coalition twice":             {"\n\n" + twoMembers + coalitions + "\nA + B,9\nb+a,9", "A14"},
		"member twice in a coalition": {"\n\n" + twoMembers + coalitions + "\nA + A,9", "stands twice"},
		"coalitions and tiers": {
			"\n\n" + twoMembers + coalitions + "\nA + B,9\n\n" + tiers, "both Coalitions and Tiers",
		},
		"no values":             {"\n\n" + twoMembers, "nothing gives"},
		"first tier above zero": {"\n\n" + twoMembers + "Tiers\nFrom,Rate\n5,5%", "A11"},
		"tiers not rising":      {"\n\n" + twoMembers + tiers + "\n25,8%", "A13"},
		"amount of zero":        {"\n\nMembers\nMember,Amount\nA,10\nB,0\n\n" + tiers, "B7"},
		"member twice":          {"\n\nMembers\nMember,Amount\nA,10\nA,5\n\n" + tiers, "A7"},
		"one member":            {"\n\nMembers\nMember,Amount\nA,10\n\n" + tiers, "from 2 to 20"},
	}.Refused(t, shapleyallocation.Method)
}

func TestWarnsOutsideTheCore(t *testing.T) {
	methodtest.Outcomes{
		"outside the core": {
			"\n\nMembers\nMember\nA\nB\nC\n\n" +
				"Coalitions\nCoalition,Value\nA,6\nB,6\nC,6\nA+B,6\nA+C,12\nB+C,12\nA+B+C,14",
			"A + B would be better off",
		},
	}.Warned(t, shapleyallocation.Method)
}

func TestSurvivesSpoiledCells(t *testing.T) {
	methodtest.Spoil(t, shapleyallocation.Method, "Term,2\n\n"+twoMembers+tiers)
	methodtest.Spoil(t, shapleyallocation.Method, "\n\n"+twoMembers+coalitions+"\nA+B,9")
}

// A cost that is concave in the total amount has its Shapley value in the core.
func TestConcaveCostsSplitStably(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		game := shapley.Additive(rapid.SliceOfN(rapid.Float64Range(1, 1000), 2, 9).Draw(t, "amounts"))
		for set, amount := range game {
			game[set] = math.Sqrt(amount)
		}
		split := shapleyallocation.Allocate(game, false)
		methodtest.Near(t, "sum", split.Allocated.Total(), game.Total(), 1e-12)
		if !split.InCore {
			t.Errorf("the least slack is %v", split.SmallestSlack)
		}
	})
}

func BenchmarkAllocateTwentyMembers(b *testing.B) {
	amounts := make([]float64, shapley.MostMembers)
	for i := range amounts {
		amounts[i] = float64(i + 1)
	}
	for b.Loop() {
		shapleyallocation.Allocate(
			shapleyallocation.TieredGame(amounts, []shapleyallocation.Tier{{Rate: 0.05}, {From: 100, Rate: 0.07}}, 1),
			true)
	}
}
