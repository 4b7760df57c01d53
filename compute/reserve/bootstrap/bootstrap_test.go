package bootstrap_test

import (
	"context"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/reserve/bootstrap"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, bootstrap.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"simulations": {reservetest.Sheet("Simulations,99", reservetest.Paid), "B2: Simulations"},
		"residuals":   {reservetest.Sheet("Residuals,pearson", reservetest.Paid), "B2: Residuals"},
		"level":       {reservetest.Sheet("", reservetest.Paid+"\nPercentiles\nLevel\n0\n"), "A12"},
	}.Refused(t, bootstrap.Method)
}

func TestWarnings(t *testing.T) {
	const (
		head = "Cumulative paid\nOrigin,12,24,36,48\n"
		thin = head + "2022,1,90,100,101\n2023,9,20,90\n2024,1,60\n2025,8\n"
	)
	methodtest.Outcomes{
		"perfect fit": {
			reservetest.Sheet("", head+"2022,10,20,30,33\n2023,20,40,60\n2024,30,60\n2025,40\n"),
			"no spread to measure",
		},
		"negative increments": {
			reservetest.Sheet("", strings.Replace(reservetest.Paid, "330", "290", 1)), "are negative",
		},
		"fallbacks": {reservetest.Sheet("", thin), "fell back on the original factor"},
		"mean":      {reservetest.Sheet("", thin), "more than 10% from the chain ladder"},
		"tail":      {reservetest.Sheet("Tail,1.05", reservetest.Paid), "holds the tail fixed"},
		"open period": {
			reservetest.Sheet("", strings.Replace(reservetest.Paid, "12,24,36,48", "6,18,30,42", 1)),
			"not yet over: 2025",
		},
	}.Warned(t, bootstrap.Method)
}

func simulate(t methodtest.T, d *triangle.Development, hat bool, draws int) (*bootstrap.Model, bootstrap.Runs) {
	t.Helper()
	model, err := bootstrap.Fit(d, hat)
	if err != nil {
		t.Fatalf("%v", err)
	}
	runs, err := model.Simulate(context.Background(), random.Simulation{
		Streams:   random.New(1, "test"),
		Draws:     draws,
		ChunkSize: 250,
	})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return model, runs
}

// Selections move every run by the same amount, and leave the spread alone.
func TestSelectionsOnlyShiftTheBootstrap(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		rows, hat := reservetest.DrawRows(t), rapid.Bool().Draw(t, "hat")
		plain, before := simulate(t, reservetest.Develop(t, rows, triangle.Selection{}), hat, 100)
		chosen, after := simulate(t,
			reservetest.Develop(t, rows, triangle.Selection{Choices: []triangle.Choice{{Age: 12, Factor: 4}}}), hat,
			100)
		last := len(rows) - 1
		for run := range before.Totals {
			methodtest.Near(t, "the move", after.Totals[run]-before.Totals[run],
				chosen.Reserves[last]-plain.Reserves[last], 1e-9)
		}
	})
}

func TestBootstrapDoesNotDependOnTheCores(t *testing.T) {
	d := reservetest.Develop(t, reservetest.SquareRows(10), triangle.Selection{})
	_, several := simulate(t, d, false, 2000)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if _, one := simulate(t, d, false, 2000); !slices.Equal(one.Totals, several.Totals) {
		t.Error("the runs differ on one core")
	}
}
