package relativities_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute/credibility/relativities"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// twoGroups has the classes A and B in the group G, and C and D in H. Each pair's exposures are as 1 to 3.
// A also has experience in another state.
func twoGroups(complement, classes string) string {
	return "Complement," + complement + "\n" + twoClasses +
		"MA,C,1,50,900\nMA,C,2,100,2000\nMA,D,1,300,4000\nMA,D,2,300,5000\nNY,A,2,70,900\nNY,B,2,90,400\n" +
		"\nClasses\nClass,Group,Current relativity\n" + classes
}

func TestABaseClassGivesWhatRelativitiesToTheMeanGive(t *testing.T) {
	const groupH = "C,H,1.3\nD,H,0.9\n"
	for _, complement := range []string{"none", "mean", "prior"} {
		want := methodtest.Ask(t, relativities.Method, twoGroups(complement, "A,G,1.6\nB,G,0.8\n"+groupH))
		for base, classes := range map[string]string{
			"A": "A,G,1\nB,G,0.5\n",
			"B": "A,G,2\nB,G,1\n",
			"E": "A,G,6\nB,G,3\nE,G,1\n", // which has no experience
		} {
			got := methodtest.Ask(t, relativities.Method, twoGroups(complement, classes+groupH))
			methodtest.Warns(t, got, base+" is taken as the base class")
			for _, class := range []string{"A", "B", "C", "D"} {
				for _, id := range []string{"current", "size", "balanced", "change"} {
					methodtest.Near(t, complement+" "+base+" "+class+" "+id,
						methodtest.Figure(t, got, "classes", class, id),
						methodtest.Figure(t, want, "classes", class, id), 1e-10)
				}
			}
		}
	}
}

func TestTheMeanLeavesOutClassesWithNoCurrentRelativity(t *testing.T) {
	a := methodtest.Ask(t, relativities.Method, twoGroups("none", "A,G,1\nB,G,2\nC,G,\nD,H,\n"))
	methodtest.Near(t, "A", methodtest.Figure(t, a, "classes", "A", "current"), 1/1.75, 1e-12)
}

func TestWithNoBaseClassRelativitiesStayAsTyped(t *testing.T) {
	for typed, warned := range map[float64]bool{0.94: true, 0.95: false, 1: false, 1.05: false, 1.06: true} {
		a := methodtest.Ask(t, relativities.Method,
			twoGroups("prior", fmt.Sprintf("A,G,%[1]v\nB,G,%[1]v\nC,H,1.3\nD,H,0.9\n", typed)))
		methodtest.Near(t, "current", methodtest.Figure(t, a, "classes", "A", "current"), typed, 0)
		if got := strings.Contains(strings.Join(a.Warnings, " "), "current relativities average"); got != warned {
			t.Errorf("with a mean of %v, the warnings are %q", typed, a.Warnings)
		}
	}
}
