package reserveglm

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const paid = "\n" + reservetest.Paid

func with(old, changed string) string { return strings.Replace(paid, old, changed, 1) }

func TestCases(t *testing.T) { reservetest.Cases(t, Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"errors":     {"Error distribution,normal\n" + paid, "B2"},
		"power":      {"Tweedie power,3\nError distribution,tweedie\n" + paid, "B2"},
		"scale":      {"Scale,0\n" + paid, "B2"},
		"future":     {"Future calendar trend,-100%\n" + paid, "B2"},
		"late trend": {"Calendar trend from,2025\n" + paid, "no later diagonal"},
		"premium":    {"Origin levels,premium\n" + paid, "no premium above 0"},
		"no fit":     {"Valuation,2023\n" + paid, "no more increments"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"fall":         {with("300,330", "300,290"), "ignores a fall: age 48"},
		"empty origin": {with("2025,150", "2025,0"), "gives them none: 2025"},
		"weak trend":   {"Calendar trend from,2024\n" + paid, "under two standard errors"},
		"residual":     {"Scale,0.001\n" + paid, "beyond 3"},
		"wide":         {"Scale,9000\n" + paid, "larger than the reserve"},
	}.Warned(t, Method)
}

func TestTheDefaultIsTheChainLadder(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		a := methodtest.Ask(t, Method, "\n"+reservetest.DrawBook(t))
		cells, rows := a.Find("triangle"), [][]float64{}
		for r := range cells.Rows {
			if cells.At(r, "age").Float() == 12 {
				rows = append(rows, nil)
			}
			rows[len(rows)-1] = append(rows[len(rows)-1], cells.At(r, "cumulative").Float())
		}
		for _, p := range reservetest.Develop(t, rows, triangle.Selection{}).Project() {
			reservetest.Is(t, a, "reserves", p.Origin.String(), "ultimate", p.Ultimate)
		}
	})
}
