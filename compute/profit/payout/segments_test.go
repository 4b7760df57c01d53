package payout_test

import (
	"math"
	"testing"

	"github.com/exhibit/exhibit/compute/profit/payout"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestASegmentDiscountsItsPayoutAtItsOwnRate(t *testing.T) {
	a := methodtest.Ask(t, payout.Method, `Discount rate,2%

Cumulative losses
Line,Origin,Age,Paid
A,2024,12,50
A,2024,24,100
A,2025,12,60
B,2024,12,5
B,2024,24,10
B,2025,12,7

Segment settings
Segment,Discount rate
B,10%
`)
	for segment, rate := range map[string]float64{"A": 0.02, "B": 0.1} {
		want := (math.Pow(1+rate, -0.5) + math.Pow(1+rate, -1.5)) / 2
		methodtest.Near(t, segment, methodtest.Figure(t, a, "segments", segment, "discount_factor"), want, 1e-12)
	}
}
