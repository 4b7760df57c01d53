package credibility_test

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) {
	for _, m := range []*compute.Method{
		credibility.ClassicalMethod, credibility.BuhlmannMethod, credibility.BuhlmannStraubMethod, credibility.ByYearMethod, credibility.ParametersMethod,
		credibility.MarkovMethod, credibility.ClassRelativitiesMethod, credibility.HarwayneMethod, credibility.SplitRatingMethod,
	} {
		t.Run(m.ID, func(t *testing.T) { methodtest.Cases(t, m) })
	}
}

// refusals checks that each sheet is refused with a message that holds its text.
func refusals(t *testing.T, m *compute.Method, cases map[string][2]string) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { methodtest.Refuses(t, m, "Method,"+m.ID+"\n"+c[0], c[1]) })
	}
}

// warnings checks that each sheet gives a warning that holds its key.
func warnings(t *testing.T, m *compute.Method, cases map[string]string) {
	t.Helper()
	for want, sheet := range cases {
		t.Run(want, func(t *testing.T) { methodtest.Warns(t, run(t, m, sheet), want) })
	}
}

// run runs a method on a sheet that starts in row 2.
func run(t methodtest.T, m *compute.Method, sheet string) *compute.Analysis {
	t.Helper()
	return methodtest.Run(t, m, "Method,"+m.ID+"\n"+sheet)
}
