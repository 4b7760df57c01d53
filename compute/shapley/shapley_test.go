package shapley_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/exhibit/exhibit/compute/shapley"
)

func TestValuesAreTheMeanOverAllOrders(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 6; n++ {
		game := make(shapley.Game, 1<<n)
		for set := 1; set < len(game); set++ {
			game[set] = r.NormFloat64()
		}
		orders, want := combin.Permutations(n, n), make([]float64, n)
		for _, order := range orders {
			set := 0
			for _, j := range order {
				want[j] += (game[set|1<<j] - game[set]) / float64(len(orders))
				set |= 1 << j
			}
		}
		for j, got := range game.Values() {
			if math.Abs(got-want[j]) > 1e-12 {
				t.Errorf("member %d of %d: got %v, want %v", j, n, got, want[j])
			}
		}
	}
}
