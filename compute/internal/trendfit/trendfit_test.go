package trendfit_test

import (
	"math"
	"testing"

	"github.com/exhibit/exhibit/compute/internal/trendfit"
)

func TestFits(t *testing.T) {
	years := []float64{2022, 2023, 2024, 2025}
	growing := trendfit.Exponential.Fit(years, []float64{100, 0, 121, 133.1})
	flat := trendfit.Exponential.Fit(years, []float64{0.3, math.NaN(), 0.1 * 3, 0.3})
	line := trendfit.Linear.Fit(years, []float64{1, 3, 2, 4})
	lone := trendfit.Exponential.Fit(years, []float64{5, 0, 0, -1})
	for name, c := range map[string][2]float64{
		"points":         {float64(growing.Points), 3},
		"growth":         {growing.Annual(), 0.1},
		"the next year":  {growing.At(2026), 146.41},
		"no growth":      {flat.Annual(), 0},
		"slope":          {line.Slope, 0.8},
		"error":          {line.SlopeSE, math.Sqrt(1.8 / 2 / 5)},
		"r squared":      {line.RSquared, 0.64},
		"line's change":  {line.Annual(), 0.8 / 3.7},
		"pooled by span": {trendfit.Pooled([]trendfit.Trend{growing, flat, lone}), math.Sqrt(1.1) - 1},
	} {
		if !(math.Abs(c[0]-c[1]) < 1e-9) {
			t.Errorf("%s = %v, want %v", name, c[0], c[1])
		}
	}
	if !math.IsNaN(flat.RSquared) || !math.IsNaN(lone.Annual()) {
		t.Errorf("a flat series has the r squared %v, and one point the trend %v", flat.RSquared, lone.Annual())
	}
}
