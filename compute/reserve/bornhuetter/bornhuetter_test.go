package bornhuetter_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, bornhuetter.Method) }

func TestRefusals(t *testing.T) {
	data := reservetest.Paid + "\n" + reservetest.Premium
	methodtest.Outcomes{
		"large ratio":    {reservetest.Sheet("Expected loss ratio,6", data), "B2: Expected loss ratio"},
		"negative ratio": {reservetest.Sheet("Expected loss ratio,-5%", data), "B2: Expected loss ratio"},
		"decay":          {reservetest.Sheet("Decay,0", data), "B2: Decay"},
		"trend":          {reservetest.Sheet("Trend,-100%", data), "B2: Trend"},
		"iterations":     {reservetest.Sheet("Iterations,1.5", data), "B2: Iterations"},
		"on-level factor": {
			reservetest.Sheet("", reservetest.Paid+"\nPremium\nOrigin,Premium,On-level factor\n2022,500,0\n"), "C12",
		},
		"ratio of an origin": {
			reservetest.Sheet("", reservetest.Paid+"\nPremium\nOrigin,Premium,Expected loss ratio\n2022,500,68\n"),
			"C12",
		},
		"repeated origin": {reservetest.Sheet("", data+"2025,1\n"), "A16: the origin 2025 already has premium"},
		"no premium":      {reservetest.Sheet("", reservetest.Paid), "add a table captioned Premium"},
	}.Refused(t, bornhuetter.Method)
}

func TestWarnings(t *testing.T) {
	data := reservetest.Paid + "\n" + reservetest.Premium
	methodtest.Outcomes{
		"missing premium": {
			reservetest.Sheet("", reservetest.Paid+"\nPremium\nOrigin,Premium\n2022,500\n2023,0\n2024,900\n"),
			"counts their losses: 2023 and 2025",
		},
		"stray origin": {reservetest.Sheet("", data+"2026,1\n"), "origins that the triangles lack: 2026"},
		"no ratio":     {reservetest.Sheet("", data), "No expected loss ratio was given"},
		"low ratio": {
			reservetest.Sheet("Expected loss ratio,62%", data), "expected loss is below the paid losses to date: 2022",
		},
		"units": {
			reservetest.Sheet("", reservetest.Paid+"\nPremium\nOrigin,Premium\n2022,500000\n"), "same units",
		},
	}.Warned(t, bornhuetter.Method)
}

func TestLossCostOnExposure(t *testing.T) {
	m := bornhuetter.Method
	a := methodtest.Ask(t, m,
		reservetest.Sheet("Expected loss ratio,250", reservetest.Paid,
			"Exposure\nOrigin,Exposure\n2022,1\n2023,1\n2024,3\n2025,2\n"))
	reservetest.Is(t, a, "reserves", "2025", "bf", 500*(1-1/3.3))
}

func TestFullPeriodDropsTheEarnedShare(t *testing.T) {
	const june = "Cumulative paid\nOrigin,6,18\n2024,100,400\n2025,120\n\nPremium\nOrigin,Premium\n2024,600\n2025,300\n"
	m := bornhuetter.Method
	reservetest.Is(t, methodtest.Ask(t, m, reservetest.Sheet("Expected loss ratio,80%", june)), "ultimates", "2025",
		"bf", 120+0.5*240)
	reservetest.Is(t, methodtest.Ask(t, m, reservetest.Sheet("Expected loss ratio,80%\nPartial period,full", june)),
		"ultimates", "2025", "bf", 120+0.75*240)
}

// The pooled Cape Cod's ultimates add up to its ratio times the premium, and Benktander tends to the chain ladder.
func TestCapeCodBalancesAndBenktanderConverges(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		rows := reservetest.DrawRows(t)
		exposures := make([]bornhuetter.Exposure, len(rows))
		for i := range exposures {
			exposures[i].Premium = rapid.Float64Range(1000, 9000).Draw(t, "premium")
		}
		all, err := bornhuetter.Estimates(reservetest.Develop(t, rows, triangle.Selection{Tail: 1.05}).Project(),
			exposures, bornhuetter.Options{Iterations: 1000})
		if err != nil {
			t.Fatal(err)
		}
		var ultimate, expected float64
		for _, e := range all {
			ultimate, expected = ultimate+e.CapeCod, expected+e.ExpectedLoss
			methodtest.Near(t, "Benktander", e.Benktander, e.ChainLadder, 1e-9)
		}
		methodtest.Near(t, "Cape Cod", ultimate, expected, 1e-9)
	})
}

func TestCountsAloneTakeAnExpectedFrequency(t *testing.T) {
	a := methodtest.Ask(t, bornhuetter.Method,
		"Expected loss ratio,0.05\n\n"+
			"Cumulative claim "+
			"counts\nOrigin,12,24\n2024,30,40\n2025,33\n\nExposure\nOrigin,Exposure\n2024,900\n2025,1000\n")
	methodtest.Near(t, "claims to come", methodtest.Figure(t, a, "summary", "bf_reserve", "value"), 0.25*0.05*1000,
		1e-12)
}
