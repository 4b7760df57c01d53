package migration_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility/byyear"
	"github.com/exhibit/exhibit/compute/credibility/migration"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, migration.Method) }

// markovSheet has its first row of moves in row 10.
func markovSheet(moves string) string {
	return "\nRisk types\nType,Mean\nA,1\nB,3\n\nTransitions\nFrom,A,B\n" + moves
}

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"negative chance": {markovSheet("A,-0.1,1\nB,0.5,0.5\n"), "B10"},
		"short row":       {markovSheet("A,0.5,0.5\nB,0.5,0.4\n"), "A11"},
		"unknown label":   {markovSheet("A,0.5,0.5\nC,0.5,0.5\n"), "A11"},
		"no moves":        {markovSheet("A,1,0\nB,0,1\n"), "buhlmann-credibility"},
		"h above 1":       {"Heterogeneity,2\n" + markovSheet("A,0.5,0.5\nB,0.5,0.5\n"), "B2"},
		"one mean": {
			"\nRisk types\nType,Mean\nA,1\nB,1\n\nTransitions\nFrom,A,B\nA,0.5,0.5\nB,0.5,0.5\n", "one mean",
		},
	}.Refused(t, migration.Method)
}

func TestWarnings(t *testing.T) {
	const moves = "A,0.9,0.1\nB,0.5,0.5\n"
	methodtest.Outcomes{
		"periodic":           {markovSheet("A,0,1\nB,1,0\n"), "periodic"},
		"with one mean":      {markovSheet("A,0.5,0.5\nB,,1\n"), "with one mean"},
		"Heterogeneity is 0": {markovSheet(moves) + "\nSubunit transitions\nFrom,A,B\n" + moves, "Heterogeneity is 0"},
	}.Warned(t, migration.Method)
}

// With two types, one rate is exact.
func TestMarkovAgreesWithCredibilityByYear(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		up, down := rapid.IntRange(1, 49).Draw(t, "up"), rapid.IntRange(1, 49).Draw(t, "down")
		a := methodtest.Ask(t, migration.Method,
			"Heterogeneity,0.4\nShock variance,0.1\nLag,2\n"+
				markovSheet(fmt.Sprintf("A,%d%%,%d%%\nB,%d%%,%d%%\n", 100-up, up, down, 100-down)))
		methodtest.Near(t, "rho", a.Item("rho").Float(), math.Abs(1-float64(up+down)/100), 1e-12)
		b := methodtest.Ask(t, byyear.Method,
			fmt.Sprintf("Rho,%v\nI,%v\nJ,%v\nK,%v\nLag,2\n", a.Item("rho").Float(), a.Item("i").Float(),
				a.Item("j").Float(), a.Item("k").Float()))
		methodtest.Near(t, "credibility", methodtest.Figure(t, a, "credibilities", "1|3", "credibility"),
			b.Item("credibility").Float(), 1e-10)
	})
}
