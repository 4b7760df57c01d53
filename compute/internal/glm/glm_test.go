package glm_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exhibit/exhibit/compute/internal/glm"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// The trial of Dobson, "An Introduction to Generalized Linear Models", 1990, with the figures that R's glm gives.
func TestPoisson(t *testing.T) {
	m := glm.Model{X: glm.NewDesign(5), Y: []float64{18, 17, 15, 20, 10, 20, 25, 13, 12}, Power: 1}
	for i := range m.Y {
		terms := []glm.Term{glm.Indicator(0)}
		if treatment := i / 3; treatment > 0 {
			terms = append(terms, glm.Indicator(2+treatment))
		}
		if outcome := i % 3; outcome > 0 {
			terms = append(terms, glm.Indicator(outcome))
		}
		m.X.Add(terms...)
	}
	fit, err := m.FitFrom(t.Context(), make([]float64, 5))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the intercept", fit.Coefficients[0], math.Log(21), 1e-9)
	near(t, "the second outcome", fit.Coefficients[1], math.Log(40.0/63), 1e-9)
	near(t, "its error", math.Sqrt(fit.Unscaled.At(1, 1)), 0.2022, 5e-5)
	near(t, "the deviance", fit.Deviance(fit.Means), 5.1291, 5e-5)
}

func TestAnExactCurveIsFoundAtEveryPower(t *testing.T) {
	for _, power := range []float64{1, 1.5, 2} {
		m := glm.Model{X: glm.NewDesign(2), Power: power}
		for i := range 6 {
			x, offset := float64(i), math.Sin(float64(i))
			m.X.Add(glm.Indicator(0), glm.Term{Column: 1, Value: x})
			m.Y = append(m.Y, math.Exp(2+0.3*x+offset))
			m.Offsets = append(m.Offsets, offset)
			m.Weights = append(m.Weights, 1+x)
		}
		fit, err := m.FitFromMeans(t.Context(), []float64{9, 9, 9, 9, 9, 9})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the slope", fit.Coefficients[1], 0.3, 1e-9)
		near(t, "the deviance", fit.Deviance(fit.Means), 0, 1e-9)
		near(t, "the dispersion", fit.Dispersion(), 0, 1e-9)
	}
}

func TestNoFit(t *testing.T) {
	twins := glm.Model{X: glm.NewDesign(2), Y: []float64{1, 2, 3}, Power: 1}
	zeros := glm.Model{X: glm.NewDesign(1), Y: []float64{0, 0, 0}, Power: 1}
	for range 3 {
		twins.X.Add(glm.Indicator(0), glm.Indicator(1))
		zeros.X.Add(glm.Indicator(0))
	}
	if _, err := twins.FitFrom(t.Context(), []float64{0, 0}); !errors.Is(err, glm.ErrSingular) {
		t.Errorf("two like columns gave %v", err)
	}
	if _, err := zeros.FitFrom(t.Context(), []float64{0}); !errors.Is(err, glm.ErrNoConvergence) {
		t.Errorf("a class of zeros gave %v", err)
	}
}

// BenchmarkMillionRows fits ten variables of ten classes each.
func BenchmarkMillionRows(b *testing.B) {
	const variables, classes = 10, 10
	draw := rand.New(rand.NewPCG(1, 1))
	m := glm.Model{X: glm.NewDesign(1 + variables*(classes-1)), Power: 1.5}
	for range 1_000_000 {
		terms, mean := []glm.Term{glm.Indicator(0)}, 1.0
		for v := range variables {
			if class := draw.IntN(classes); class > 0 {
				terms = append(terms, glm.Indicator(v*(classes-1)+class))
				mean *= 1 + 0.02*float64(class)
			}
		}
		m.X.Add(terms...)
		m.Y = append(m.Y, mean*draw.ExpFloat64())
	}
	for b.Loop() {
		if _, err := m.FitFrom(b.Context(), make([]float64, m.X.Columns())); err != nil {
			b.Fatal(err)
		}
	}
}
