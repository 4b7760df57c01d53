// Package copulas is what risk-margin and empirical-correlation share of the
// copulas that they compare: their names, their draws and the bounds on those.
package copulas

import (
	"context"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/random"
)

// Source is the paper that both methods follow.
const Source = `Bartosz Piwcewicz, "Assessment of Diversification Benefit in Insurance Portfolios", ` +
	`Institute of Actuaries of Australia, 2005.`

// Simulations is the parameter of both methods.
var Simulations = compute.Simulations(100_000)

// Degrees is the range of a t copula's degrees of freedom.
var Degrees = compute.AtLeast(1).AtMost(1e6)

// UsualDegrees are those of the t copulas that the paper tries.
func UsualDegrees() []float64 { return []float64{3, 10, 15, 25} }

// TName is a t copula's id in results, as t_10.
func TName(degrees float64) string { return fmt.Sprintf("t_%g", degrees) }

var labels = map[string]string{
	"independent":       "Independent",
	"normal":            "Normal copula",
	"comonotonic":       "Comonotonic",
	"iman_conover":      "Iman-Conover",
	"two_stage":         "Two stages",
	"correlations_up":   "Correlations up",
	"correlations_down": "Correlations down",
}

// Label names a copula or structure in print.
func Label(id string) string {
	if degrees, isT := strings.CutPrefix(id, "t_"); isT {
		return "t copula, " + degrees + " d.f."
	}
	return labels[id]
}

// Word is an id with its Label.
func Word(id string) compute.Value { return compute.Word(id, Label(id)) }

// CheckSize refuses more draws than can be held at once.
func CheckSize(classes, simulations int) error {
	const mostDraws = 100_000_000
	if classes*simulations <= mostDraws {
		return nil
	}
	return fmt.Errorf("the draws of %s would not fit in memory; set Simulations to %s or fewer",
		compute.Counted(classes, "class", "classes"), compute.Count.Prose(float64(mostDraws/classes)))
}

// Draw hands each draw of a t copula, or with 0 degrees of a normal one, to take as normal scores. Several
// goroutines call it. The t copula's χ² has streams of its own, so that it shares the normal one's scores.
func Draw(
	ctx context.Context,
	sim random.Simulation,
	correlations mat.Symmetric,
	degrees float64,
	take func(draw int, scores []float64),
) error {
	normal := copula.NewNormal(correlations)
	var t copula.T
	if degrees > 0 {
		t = copula.NewT(correlations, degrees)
	}
	return sim.Run(ctx, func(c random.Chunk) error {
		scores := make([]float64, correlations.SymmetricDim())
		mixing := sim.Streams.Named("chi-squared").Stream(c.Index)
		for draw := c.From; draw < c.To; draw++ {
			normal.Draw(c.Rand, scores)
			if degrees > 0 {
				t.Fatten(mixing, scores)
			}
			take(draw, scores)
		}
		return nil
	})
}
