package credibility_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/credibility"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// markovSheet has its first row of moves in row 10.
func markovSheet(moves string) string {
	return "\nRisk types\nType,Mean\nA,1\nB,3\n\nTransitions\nFrom,A,B\n" + moves
}

func TestMarkovRefusals(t *testing.T) {
	refusals(t, credibility.MarkovMethod, map[string][2]string{
		"negative chance": {markovSheet("A,-0.1,1\nB,0.5,0.5\n"), "B10"},
		"short row":       {markovSheet("A,0.5,0.5\nB,0.5,0.4\n"), "A11"},
		"unknown label":   {markovSheet("A,0.5,0.5\nC,0.5,0.5\n"), "A11"},
		"no moves":        {markovSheet("A,1,0\nB,0,1\n"), "buhlmann-credibility"},
		"h above 1":       {"Heterogeneity,2\n" + markovSheet("A,0.5,0.5\nB,0.5,0.5\n"), "B2"},
		"one mean":        {"\nRisk types\nType,Mean\nA,1\nB,1\n\nTransitions\nFrom,A,B\nA,0.5,0.5\nB,0.5,0.5\n", "one mean"},
	})
}

func TestMarkovWarnings(t *testing.T) {
	const moves = "A,0.9,0.1\nB,0.5,0.5\n"
	warnings(t, credibility.MarkovMethod, map[string]string{
		"periodic":           markovSheet("A,0,1\nB,1,0\n"),
		"with one mean":      markovSheet("A,0.5,0.5\nB,,1\n"),
		"Heterogeneity is 0": markovSheet(moves) + "\nSubunit transitions\nFrom,A,B\n" + moves,
	})
}

// With two types, one rate is exact.
func TestMarkovAgreesWithCredibilityByYear(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		up, down := rapid.IntRange(1, 49).Draw(t, "up"), rapid.IntRange(1, 49).Draw(t, "down")
		a := run(t, credibility.MarkovMethod, "Heterogeneity,0.4\nShock variance,0.1\nLag,2\n"+markovSheet(fmt.Sprintf("A,%d%%,%d%%\nB,%d%%,%d%%\n", 100-up, up, down, 100-down)))
		methodtest.Near(t, "rho", a.Item("rho").Float(), math.Abs(1-float64(up+down)/100), 1e-12)
		b := run(t, credibility.ByYearMethod, fmt.Sprintf("Rho,%v\nI,%v\nJ,%v\nK,%v\nLag,2\n", a.Item("rho").Float(), a.Item("i").Float(), a.Item("j").Float(), a.Item("k").Float()))
		methodtest.Near(t, "credibility", methodtest.Figure(t, a, "credibilities", "1|3", "credibility"), b.Item("credibility").Float(), 1e-10)
	})
}
