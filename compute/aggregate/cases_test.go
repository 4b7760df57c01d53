package aggregate

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) {
	for _, m := range []*compute.Method{LossMethod, RankCorrelationMethod, CopulaAggregationMethod, CapacityChargeMethod, ReinsurerCapitalMethod, CovarianceGeneratorsMethod} {
		methodtest.Cases(t, m)
	}
}

// refusal is a sheet, without its Method row, and two texts that its refusal must hold.
type refusal struct{ sheet, cell, text string }

func sheetOf(m *compute.Method, rest string) string { return "Method," + m.ID + "\n" + rest + "\n" }

func testRefusals(t *testing.T, m *compute.Method, refusals []refusal) {
	for _, r := range refusals {
		t.Run(r.text, func(t *testing.T) { methodtest.Refuses(t, m, sheetOf(m, r.sheet), r.cell, r.text) })
	}
}

// testWarnings takes the sheets by a text that a warning must hold.
func testWarnings(t *testing.T, m *compute.Method, sheets map[string]string) {
	for text, sheet := range sheets {
		t.Run(text, func(t *testing.T) { methodtest.Warns(t, methodtest.Run(t, m, sheetOf(m, sheet)), text) })
	}
}
