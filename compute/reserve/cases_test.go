package reserve_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var methods = []*compute.Method{reserve.ReviewMethod, reserve.ChainLadderMethod, reserve.BornhuetterFergusonMethod, reserve.MackMethod, reserve.BootstrapMethod}

func TestCases(t *testing.T) {
	others := []*compute.Method{reserve.EmergenceMethod, reserve.RiskMarginMethod, reserve.EmpiricalCorrelationMethod, reserve.PremiumAssetMethod, reserve.ResponsivenessMethod}
	for _, m := range append(others, methods...) {
		t.Run(m.ID, func(t *testing.T) { methodtest.Cases(t, m) })
	}
}

func TestPublicData(t *testing.T) {
	methodtest.Folder(t, methods, methodtest.Peers(t, "cases"))
	methodtest.Folder(t, methods, methodtest.Peers(t, "files", "chain-ladder"))
}

// small is a 4 by 4 triangle whose volume factors are 2, 1.5 and 1.1. Its caption is line 1.
const small = `Cumulative paid losses
Origin,12,24,36,48
2022,100,190,300,330
2023,100,210,300
2024,200,400
2025,150
`

const smallIncurred = `Cumulative incurred losses
Origin,12,24,36,48
2022,200,290,340,345
2023,190,300,330
2024,380,560
2025,300
`

const smallPremium = `Premium
Origin,Premium
2022,500
2023,500
2024,900
2025,800
`

// sheet joins parameters and tables, with a Method row for m unless it is nil.
func sheet(m *compute.Method, params string, tables ...string) string {
	if m != nil {
		params = "Method," + m.ID + "\n" + params
	}
	return strings.TrimPrefix(strings.TrimSuffix(params, "\n")+"\n\n", "\n\n") + strings.Join(tables, "\n")
}

// trial is a sheet with a text that its refusal, or one of its warnings, must hold.
type trial struct{ params, tables, text string }

func refusals(t *testing.T, m *compute.Method, trials ...trial) {
	t.Helper()
	for _, c := range trials {
		t.Run(c.text, func(t *testing.T) { methodtest.Refuses(t, m, sheet(m, c.params, c.tables), c.text) })
	}
}

func warnings(t *testing.T, m *compute.Method, trials ...trial) {
	t.Helper()
	for _, c := range trials {
		t.Run(c.text, func(t *testing.T) { methodtest.Warns(t, methodtest.Run(t, m, sheet(m, c.params, c.tables)), c.text) })
	}
}

func is(t methodtest.T, a *compute.Analysis, table, row, column string, want float64) {
	t.Helper()
	methodtest.Near(t, table+"["+row+"]."+column, methodtest.Figure(t, a, table, row, column), want, 1e-9)
}

// drawRows draws a cumulative triangle that mostly grows.
func drawRows(t *rapid.T) [][]float64 {
	n := rapid.IntRange(4, 8).Draw(t, "origins")
	rows := make([][]float64, n)
	for i := range rows {
		sum := float64(rapid.IntRange(500, 1500).Draw(t, "first"))
		for k := range n - i {
			rows[i] = append(rows[i], sum)
			sum += float64(rapid.IntRange(-20, 900/(k+1)).Draw(t, "increment"))
		}
	}
	return rows
}

func develop(t methodtest.T, rows [][]float64, s triangle.Selection) *triangle.Development {
	t.Helper()
	tri, err := triangle.Annual(2010, rows)
	if err != nil {
		t.Fatalf("%v", err)
	}
	d, err := tri.Develop(s)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return d
}
