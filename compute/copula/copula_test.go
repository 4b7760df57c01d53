package copula

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/rank"
)

func draw(c Copula, k int) [][]float64 {
	r, columns, trial := random.New(1, "draws").Stream(0), make([][]float64, k), make([]float64, k)
	for range 20000 {
		c.Draw(r, trial)
		for j, z := range trial {
			columns[j] = append(columns[j], z)
		}
	}
	return columns
}

func TestDrawsHaveTheRankCorrelationAskedFor(t *testing.T) {
	for _, tau := range []float64{-1, -0.6, -0.2, 1e-9, 0.05, 0.2, 0.6, 0.95, 0.999, 1} {
		linear := Equicorrelated(2, LinearFromKendall(tau))
		copulas := map[string]Copula{"normal": NewNormal(linear), "t 3": NewT(linear, 3), "t 0.5": NewT(linear, 0.5)}
		if theta := ClaytonFromKendall(tau); !math.IsNaN(theta) {
			copulas["clayton"], copulas["gumbel"] = Clayton{theta}, Gumbel{GumbelFromKendall(tau)}
		}
		if theta := FrankFromKendall(tau); !math.IsNaN(theta) {
			copulas["frank"] = Frank{theta}
		}
		if theta := MorgensternFromKendall(tau); !math.IsNaN(theta) {
			copulas["morgenstern"] = Morgenstern{theta}
		}
		for name, c := range copulas {
			z := draw(c, 2)
			if got := rank.Measure(z[0], z[1]).Kendall; !(math.Abs(got-tau) <= 0.025*math.Sqrt(1-tau*tau)) {
				t.Errorf("%s: τ = %v, want %v", name, got, tau)
			}
			if mean, sd := stat.MeanStdDev(z[1], nil); !(math.Abs(mean) < 0.03 && math.Abs(sd-1) < 0.025) {
				t.Errorf("%s at τ = %v: the scores have mean %v and SD %v", name, tau, mean, sd)
			}
		}
	}
}

func TestRepairedMatricesAreDrawnAsRepaired(t *testing.T) {
	impossible := mat.NewSymDense(4, []float64{1, 0.9, 0.9, 0, 0, 1, -0.9, 0.2, 0, 0, 1, 0, 0, 0, 0, 1})
	for _, given := range []*mat.SymDense{impossible, Equicorrelated(4, 0.4), Equicorrelated(4, -0.5), Equicorrelated(4, 1)} {
		repaired, err := Repair(given)
		if err != nil {
			t.Fatal(err)
		}
		again, _ := Repair(repaired.Matrix)
		var product mat.Dense
		root := Root(repaired.Matrix)
		product.Mul(root, root.T())
		drawn, _ := rank.PearsonMatrix(t.Context(), draw(NewNormal(repaired.Matrix), 4))
		if again.Altered() || !mat.EqualApprox(&product, repaired.Matrix, 1e-9) || !mat.EqualApprox(drawn, repaired.Matrix, 0.03) {
			t.Errorf("drew\n%v\nfor\n%v", mat.Formatted(drawn), mat.Formatted(repaired.Matrix))
		}
	}
	// Four variables can be no more opposed than -1/3.
	if r, _ := Repair(Equicorrelated(4, -0.5)); !r.Altered() || math.Abs(r.LargestChange-1.0/6) > 1e-12 {
		t.Errorf("got %+v", r)
	}
}

func TestTabulatedQuantilesMatchExactOnes(t *testing.T) {
	for _, text := range []string{
		"lognormal(mu=0, sigma=2)", "gamma(mean=10, cv=3)", "pareto(shape=1.2, scale=5)", "normal(mean=0, sd=1)",
		"poisson(mean=900)", "0.6*constant(value=0) + 0.3*exponential(mean=5) + 0.1*constant(value=4)",
	} {
		d, _, _ := dist.Parse(text, nil)
		q, r := Tabulate(d), random.New(1, text).Stream(0)
		for range 2000 {
			z := 13*r.Float64() - 4
			if got, want := q.At(z), QuantileAt(d, z); math.Abs(got-want) > 2e-5*math.Abs(want)+1e-12 {
				t.Fatalf("%s at %v: got %v, want %v", text, z, got, want)
			}
		}
	}
}
