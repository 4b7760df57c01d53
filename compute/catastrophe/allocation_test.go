package catastrophe_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe"
	"github.com/exhibit/exhibit/compute/shapley"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var allocation = catastrophe.ShapleyAllocationMethod

func TestAllocationCases(t *testing.T) { methodtest.Cases(t, allocation) }

const (
	twoMembers = "Members|Member,Amount|A,10|B,20||"
	coalitions = "Coalitions|Coalition,Value|A,5|B,6"
	tiers      = "Tiers|From,Rate|0,5%|25,7%"
)

func TestAllocationRefusals(t *testing.T) {
	refusals(t, allocation,
		trial{"", twoMembers + coalitions, "no value for A + B"},
		trial{"", twoMembers + coalitions + "|A + B,9|b+a,9", "A14"},
		trial{"", twoMembers + coalitions + "|A + A,9", "stands twice"},
		trial{"", twoMembers + coalitions + "|A + B,9||" + tiers, "both Coalitions and Tiers"},
		trial{"", twoMembers, "nothing gives"},
		trial{"", twoMembers + "Tiers|From,Rate|5,5%", "A11"},
		trial{"", twoMembers + tiers + "|25,8%", "A13"},
		trial{"", "Members|Member,Amount|A,10|B,0||" + tiers, "B7"},
		trial{"", "Members|Member,Amount|A,10|A,5||" + tiers, "A7"},
		trial{"", "Members|Member,Amount|A,10||" + tiers, "from 2 to 20"},
	)
}

func TestAllocationWarnsOutsideTheCore(t *testing.T) {
	warnings(t, allocation, trial{"", "Members|Member|A|B|C||Coalitions|Coalition,Value|A,6|B,6|C,6|A+B,6|A+C,12|B+C,12|A+B+C,14", "A + B would be better off"})
}

func TestAllocationSurvivesSpoiledCells(t *testing.T) {
	spoil(t, allocation, "Term,2", twoMembers+tiers)
	spoil(t, allocation, "", twoMembers+coalitions+"|A+B,9")
}

// A cost that is concave in the total amount has its Shapley value in the core.
func TestConcaveCostsSplitStably(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		game := shapley.Additive(rapid.SliceOfN(rapid.Float64Range(1, 1000), 2, 9).Draw(t, "amounts"))
		for set, amount := range game {
			game[set] = math.Sqrt(amount)
		}
		split := catastrophe.Allocate(game, false)
		if methodtest.Near(t, "sum", split.Allocated.Total(), game.Total(), 1e-12); !split.InCore {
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
		catastrophe.Allocate(catastrophe.TieredGame(amounts, []catastrophe.Tier{{Rate: 0.05}, {From: 100, Rate: 0.07}}, 1), true)
	}
}
