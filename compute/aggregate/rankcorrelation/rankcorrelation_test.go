package rankcorrelation

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, Method) }

func TestRankMeasuresIgnoreARisingTransform(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		sheet := "Observations\nCase,X,Cube,Y\nlow,-9,-729,-9\nhigh,9,729,9\n"
		for i := range rapid.IntRange(1, 20).Draw(t, "rows") {
			x := rapid.IntRange(-5, 5).Draw(t, "x")
			sheet += fmt.Sprintf("case %d,%d,%d,%d\n", i, x, x*x*x, rapid.IntRange(-5, 5).Draw(t, "y"))
		}
		a := methodtest.Run(t, Method, sheet)
		for _, measure := range []string{"kendall", "kendall_b", "spearman"} {
			methodtest.Near(t, measure, methodtest.Figure(t, a, "pairs", "Cube|Y", measure),
				methodtest.Figure(t, a, "pairs", "X|Y", measure), 1e-12)
		}
		methodtest.Near(t, "tau of a variable with its cube", methodtest.Figure(t, a, "pairs", "X|Cube", "kendall_b"),
			1, 0)
	})
}

func TestClaimListWithALAERunsUnasked(t *testing.T) {
	a := methodtest.Run(t, Method, "Claims\nLoss,ALAE\n50,5\n65,4\n28,0\n75,6.5\n38,4.5\n")
	methodtest.Near(t, "rank", methodtest.Figure(t, a, "ranks", "ALAE|4", "rank"), 5, 0)
	methodtest.Near(t, "tau", methodtest.Figure(t, a, "pairs", "Loss|ALAE", "kendall"), 0.6, 1e-12)
}

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{"\nObservations\nCase,X,Y\na,1,2\nb,two,3\nc,3,5", "B6", "not a number"},
		{"\nObservations\nCase,X,X\na,17,4\nb,2,3\nc,3,5", "C4", "second column"},
		{"\nObservations\nCase,X\na,1\nb,2\nc,3", "A3", "at least two columns"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	const head = "\nObservations\nCase,X,Y,Z\n"
	methodtest.Outcomes{
		"no correlation for X with Z": {head + "a,1,2,7\nb,2,3,7\nc,3,5,7", "no correlation for X with Z"},
		"estimates are rough":         {head + "a,1,2,7\nb,2,3,8\nc,3,5,6", "estimates are rough"},
		"Missing values can do that": {
			head + "a,1,1,\nb,2,2,\nc,3,3,\nd,1,,1\ne,2,,2\nf,3,,3\ng,,1,3\nh,,2,2\ni,,3,1",
			"Missing values can do that",
		},
	}.Warned(t, Method)
}
