package correlation_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/reserve/correlation"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const quick = "Simulations,2000\n"

const movements = "Movements\nYear,Region,Class,Movement\n" +
	"1,North,A,5\n1,North,B,3\n2,North,A,7\n2,South,B,1\n3,South,A,2\n3,South,B,9\n"

func TestCases(t *testing.T) { methodtest.Cases(t, correlation.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"one class": {
			reservetest.Sheet(quick, "Movements\nYear,Class,Movement\n1,A,5\n2,A,6\n"), "B6: A is the only class",
		},
		"text cell": {reservetest.Sheet(quick, movements+"4,South,B,some\n"), "D12"},
		"unknown column": {
			reservetest.Sheet(quick, "Criteria\nCriterion,Group by\nMine,Broker\n\n"+movements),
			`B6: "Broker" is not a descriptive column`,
		},
		"missing weight": {
			reservetest.Sheet(quick,
				"Criteria\nCriterion,Group by,Split by\nMine,Year,Region\n\nWeights\nSegment,Weight\nNorth,1\n\n"+
					movements), "only some of its segments; add South",
		},
		"no data": {
			reservetest.Sheet(quick, "Classes\nClass,Central estimate,CV\nMotor,500,10%\nHome,300,30%\n"),
			"needs a table captioned Observations",
		},
	}.Refused(t, correlation.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"few observations": {reservetest.Sheet(quick, movements), "Under 20 observations"},
		"growth":           {reservetest.Sheet(quick, movements), "growth in volume"},
		"independence":     {reservetest.Sheet(quick, movements), "not independence"},
		"no spread": {
			reservetest.Sheet(quick, "Observations\nCase,A,B\n1,1,5\n2,2,5\n3,3,5\n"),
			"No correlation can be measured for A with B",
		},
		"repair": {
			reservetest.Sheet(quick,
				"Observations\nCase,A,B,C\n1,1,1,\n2,2,2,\n3,3,3,\n4,,1,1\n5,,2,2\n6,,3,3\n7,1,,3\n8,2,,2\n9,3,,1\n"),
			"cannot all hold at once",
		},
		"close copulas": {
			reservetest.Sheet(quick,
				"Observations\nCase,A,B\n1,1,4\n2,2,1\n3,3,7\n4,4,2\n5,5,9\n6,6,3\n7,7,10\n8,8,5\n9,9,6\n10,10,8\n"),
			"cannot tell the closest copula",
		},
	}.Warned(t, correlation.Method)
}

func TestTheEmpiricalCopulaCountsWhatLiesBelow(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(10, 260).Draw(t, "observations")
		column := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, 30), func(i int) float64 { return float64(i) }), n, n)
		columns := [][]float64{column.Draw(t, "x"), column.Draw(t, "y"), column.Draw(t, "z")}
		empirical, distances, err := correlation.CompareCopulas(context.Background(), columns,
			correlation.CopulaOptions{Correlations: copula.Equicorrelated(3, 0), Simulations: 10_000})
		if err != nil {
			t.Fatal(err)
		}
		for i := range n {
			below := 0.0
			for j := range n {
				if !slices.ContainsFunc(columns, func(c []float64) bool { return c[j] > c[i] }) {
					below++
				}
			}
			methodtest.Near(t, "the empirical copula", empirical[i], below/float64(n), 1e-12)
		}
		if math.Abs(distances[0].RMS-distances[1].RMS) > 0.015 { // three standard errors of a share of 10,000 draws
			t.Errorf("a normal copula with no correlation is not the independent one: %+v", distances)
		}
	})
}
