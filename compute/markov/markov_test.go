package markov_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/markov"
)

func chain(t *testing.T, rows ...[]float64) markov.Chain {
	t.Helper()
	c, err := markov.New(rows)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSteadyState(t *testing.T) {
	for name, c := range map[string]struct {
		rows [][]float64
		want []float64
	}{
		"dice":       {[][]float64{{.8, .2, 0}, {.1, .75, .15}, {0, .3, .7}}, []float64{.25, .5, .25}},
		"periodic":   {[][]float64{{0, 1}, {1, 0}}, []float64{.5, .5}},
		"transient":  {[][]float64{{.5, .5, 0}, {0, .5, .5}, {0, 1, 0}}, []float64{0, 2. / 3, 1. / 3}},
		"rare moves": {[][]float64{{1, 1e-20}, {3e-20, 1}}, []float64{.75, .25}},
	} {
		p := chain(t, c.rows...)
		got, err := p.SteadyState()
		if err != nil || !floats.EqualApprox(got, c.want, 1e-14) || !floats.EqualApprox(p.Step(got), got, 1e-14) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
	if _, err := chain(t, []float64{1, 0}, []float64{0, 1}).SteadyState(); !errors.Is(err, markov.ErrNoUniqueSteadyState) {
		t.Errorf("two closed states: %v", err)
	}
}

func TestModesExpandThePowers(t *testing.T) {
	u, v := []float64{1, 2, 3}, []float64{2, -1, 5}
	for _, p := range []markov.Chain{
		chain(t, []float64{.8, .2, 0}, []float64{.1, .75, .15}, []float64{0, .3, .7}),
		chain(t, []float64{.8, .1, .1}, []float64{.1, .8, .1}, []float64{.1, .1, .8}),
	} {
		modes, err := p.Modes(u, v)
		if err != nil {
			t.Fatal(err)
		}
		sum := 0.0
		for _, m := range modes {
			sum += m.Weight * math.Pow(real(m.Eigenvalue), 4)
		}
		if want := floats.Dot(u, p.Power(4).Expect(v)); !(math.Abs(sum-want) < 1e-12) {
			t.Errorf("got %v, want %v", sum, want)
		}
	}
	cycle, err := chain(t, []float64{0, 1, 0}, []float64{0, 0, 1}, []float64{1, 0, 0}).Modes(u, v)
	if err != nil || cycle[0].Eigenvalue != 1 || cycle[1].Modulus() != 1 || !math.IsNaN(cycle[1].Weight) {
		t.Errorf("a cycle: %v, %v", cycle, err)
	}
}

func TestNewRefusesWhatIsNoChain(t *testing.T) {
	for _, rows := range [][][]float64{nil, {{1, 0}}, {{.5, .4}, {0, 1}}, {{-1, 2}, {0, 1}}, {{math.NaN()}}} {
		if _, err := markov.New(rows); err == nil {
			t.Errorf("%v was accepted", rows)
		}
	}
}
