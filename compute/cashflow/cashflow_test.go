package cashflow_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/cashflow"
)

func TestValues(t *testing.T) {
	shares := []float64{0.5, 0.3, 0.2, 0}
	bond, err := cashflow.InternalRate([]float64{-100, 5, 105}, -0.9, 2)
	for name, c := range map[string][2][]float64{
		"present value": {{cashflow.PresentValue([]float64{1, 1}, 0.21, 0.5, 0.5)}, {1/1.1 + 1/1.21}},
		"internal rate": {{bond}, {0.05}},
		"unpaid":        {cashflow.Unpaid(nil, shares), {1, 0.5, 0.2, 0, 0}},
		"factors":       {cashflow.ReserveFactors(nil, shares, 0.21)[1:], {0.6/1.1 + 0.4/1.331, 1 / 1.1, 1 / 1.1, 1 / 1.1}},
	} {
		if err != nil || !floats.EqualApprox(c[0], c[1], 1e-12) {
			t.Errorf("%s: got %v (%v), want %v", name, c[0], err, c[1])
		}
	}
	if _, err := cashflow.InternalRate([]float64{1, 1}, -0.9, 2); err == nil {
		t.Error("income alone has no rate of return")
	}
}

func TestAverageTime(t *testing.T) {
	if got := cashflow.AverageTime([]float64{0.5, 0.25, 0.25}); got != 1.25 {
		t.Errorf("got %v years, want 1.25", got)
	}
}
