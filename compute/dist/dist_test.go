package dist

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/exhibit/exhibit/compute/solve"
)

func sizes(string) (values, probabilities []float64, err error) {
	return []float64{30, 0, 2, 30, 7}, []float64{0.1, 0.1, 0.2, 0.3, 0.3}, nil
}

func must(t testing.TB, text string) Distribution {
	t.Helper()
	d, _, err := Parse(text, sizes)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return d
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)
}

// reference holds S(100) and the limited moments at 100, from numerical
// integration and, where it has them, R's actuar 3.3.2.
var reference = map[string][4]float64{
	"pareto(shape=2, scale=50)":                        {0.1111111, 33.333333, 2159.7281, 176040.78},
	"single_pareto(shape=1.5, min=20)":                 {0.08944272, 42.111456, 2377.7088, 170885.44},
	"lognormal(mu=3, sigma=1.5)":                       {0.1422841, 34.869932, 2396.4761, 203345.88},
	"gamma(shape=0.5, scale=80)":                       {0.1138463, 32.372986, 2211.2866, 183833.12},
	"exponential(mean=40)":                             {0.082085, 36.7166, 2280.648, 175175.76},
	"weibull(shape=0.7, scale=30)":                     {0.09799707, 31.012883, 2017.2094, 163928.87},
	"inverse_gaussian(mean=40, cv=2)":                  {0.0963849, 28.083634, 1753.393, 144131.91},
	"normal(mean=80, sd=30)":                           {0.2524925, 75.466411, 6256.7106, 545591.84},
	"uniform(min=10, max=250)":                         {0.625, 83.125, 7637.5, 729156.25},
	"burr(shape=2.5, scale=60, power=1.4)":             {0.06183127, 34.63852, 1960.5985, 142049.49},
	"exponential_inverse_gaussian(beta=0.05, mu=0.04)": {0.1567192, 38.358059, 2708.8595, 230395.83},
	"inverse_gamma(shape=3.5, scale=120)":              {0.06556292, 44.54705, 2551.1862, 177385.49},
}

func continuous() []string {
	texts := []string{
		"pareto(shape=1, scale=50)", "pareto(shape=0.6, scale=50)", "pareto(shape=300, scale=5000)",
		"single_pareto(shape=2, min=20)", "burr(shape=0.5, scale=60, power=2)", "burr(shape=0.3, scale=60, power=8)",
		"inverse_gamma(shape=1, scale=120)", "gamma(mean=40, cv=5)", "gamma(mean=40, cv=0.05)",
		"inverse_gaussian(mean=40, cv=0.03)", "inverse_gaussian(mean=40, cv=10)", "lognormal(mean=40, cv=0.1)",
		"0.3*exponential(mean=10) + 0.7*pareto(shape=2.5, scale=50)",
	}
	for text := range reference {
		texts = append(texts, text)
	}
	return texts
}

var counts = []string{
	"poisson(mean=3)", "poisson(mean=2000)", "poisson(mean=0)", "binomial(n=12, p=30%)", "binomial(n=1, p=0.2)", "binomial(n=4, p=1)",
	"geometric(mean=2)", "negative_binomial(mean=6, variance=15)", "negative_binomial(mean=900, contagion=0.02)",
	"poisson_inverse_gaussian(mean=3, variance=7.5)", "poisson_inverse_gaussian(mean=2000, contagion=0.001)",
	"constant(value=3)", "table(Sizes)", "0.4*poisson(mean=1) + 0.6*table(Sizes)",
}

func TestReferenceFigures(t *testing.T) {
	for text, want := range reference {
		d := must(t, text)
		got := [4]float64{d.Survival(100), d.LimitedMoment(1, 100), d.LimitedMoment(2, 100), d.LimitedMoment(3, 100)}
		for i := range got {
			if !near(got[i], want[i], 5e-7) {
				t.Errorf("%s: got %v, want %v", text, got, want)
			}
		}
	}
	c, _ := AsCount(must(t, "poisson_inverse_gaussian(mean=3, variance=7.5)"))
	for n, want := range []float64{0.1353353, 0.2030029, 0.1903152, 0.1474943, 0.1048221} {
		if got := c.Probability(n); !near(got, want, 5e-7) {
			t.Errorf("P(N = %d) = %v, want %v", n, got, want)
		}
	}
}

func TestLayersAndLimitedMomentsAgreeWithQuadrature(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, text := range slices.Sorted(slices.Values(continuous())) {
		d := must(t, text)
		integral := func(k int, a, limit float64) float64 {
			f := func(y float64) float64 { return float64(k) * power(y, k-1) * d.Survival(a+y) }
			breaks := Kinks(d)
			for i := range breaks {
				breaks[i] -= a
			}
			v, err := solve.IntegrateTail(f, 0, limit, 1e-10, breaks...)
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			return v
		}
		for range 12 {
			u := math.Exp(r.Float64()*22 - 8)
			for k := 1; k <= 3 && d.Survival(0) == 1; k++ {
				if got, want := d.LimitedMoment(k, u), integral(k, 0, u); !near(got, want, 1e-9) {
					t.Errorf("%s: L%d(%v) = %v, want %v", text, k, u, got, want)
				}
			}
			a := d.Isf(math.Exp(-r.Float64() * 14))
			if TailIndex(d) > 2.3 && r.IntN(2) == 0 {
				u = inf
			}
			mean, second := Layer(d, a, u)
			if !near(mean, integral(1, a, u), 1e-8) || !near(second, integral(2, a, u), 1e-8) {
				t.Errorf("%s: %v xs %v has moments %v, %v; want %v, %v", text, u, a, mean, second, integral(1, a, u), integral(2, a, u))
			}
		}
	}
}

func TestLayerFarInTheTail(t *testing.T) {
	// A gamma with shape 1 has the exponential's closed form, but not its code.
	mean, second := Layer(Gamma{1, 10}, 3000, inf)
	if s := math.Exp(-300); !near(mean, 10*s, 1e-9) || !near(second, 200*s, 1e-9) {
		t.Errorf("got %v, %v", mean, second)
	}
	if mean, second := Layer(Pareto{1.5, 10}, 1e9, inf); math.IsInf(mean, 0) || !math.IsInf(second, 1) {
		t.Errorf("a shape of 1.5 has a mean and no variance: got %v, %v", mean, second)
	}
}

func TestQuantilesInvertSurvival(t *testing.T) {
	for _, text := range continuous() {
		d := must(t, text)
		for _, q := range []float64{0.999, 0.7, 0.2, 1e-3, 1e-6} {
			if got := d.Survival(d.Isf(q)); !near(got, q, 1e-9) {
				t.Errorf("%s: S(Isf(%v)) = %v", text, q, got)
			}
			if got, want := d.Quantile(1-q), d.Isf(q); !near(got, want, 1e-8) {
				t.Errorf("%s: Quantile(1 - %v) = %v, want %v", text, q, got, want)
			}
		}
		lo, hi := d.Support()
		if got := d.Survival(d.Isf(1e-40)); math.IsInf(hi, 1) && !near(got, 1e-40, 1e-8) {
			t.Errorf("%s: S(Isf(1e-40)) = %v", text, got)
		}
		if d.Quantile(0) != lo || d.Quantile(1) != hi || d.Survival(-inf) != 1 || d.Survival(inf) != 0 {
			t.Errorf("%s: the ends are %v and %v", text, d.Quantile(0), d.Quantile(1))
		}
	}
}

func TestCountsAgreeWithTheirProbabilities(t *testing.T) {
	for _, text := range counts {
		c, ok := AsCount(must(t, text))
		if !ok {
			t.Fatalf("%s is not a count", text)
		}
		u, z := Mean(c)+0.5, complex(-0.001, 0.002)
		var tail, excess float64
		var moments, capped [4]float64
		var pgf complex128
		for n := range 5000 {
			p, x := c.Probability(n), float64(n)
			for k := range moments {
				moments[k] += p * power(x, k)
				capped[k] += p * power(min(x, u), k)
			}
			if x > u {
				tail += p
				excess += p * (x - u)
			}
			pgf += complex(p, 0) * cmplx.Pow(1+z, complex(x, 0))
		}
		for k := 1; k <= 3; k++ {
			if !near(c.Moment(k), moments[k], 1e-9) || !near(c.LimitedMoment(k, u), capped[k], 1e-9) {
				t.Errorf("%s: order %d gives %v, %v; want %v, %v", text, k, c.Moment(k), c.LimitedMoment(k, u), moments[k], capped[k])
			}
		}
		if !near(moments[0], 1, 1e-10) || !near(c.Survival(u), tail, 1e-9) || !near(LayerMean(c, u, inf), excess, 1e-8) {
			t.Errorf("%s: total %v, tail %v (want %v)", text, moments[0], c.Survival(u), tail)
		}
		if !near(Variance(c)+1, moments[2]-moments[1]*moments[1]+1, 1e-7) || cmplx.Abs(cmplx.Exp(c.LogPGF1p(z))-pgf) > 1e-10 {
			t.Errorf("%s: variance %v, generating function %v (want %v)", text, Variance(c), cmplx.Exp(c.LogPGF1p(z)), pgf)
		}
		if n := c.Quantile(0.95); c.Survival(n) > 0.05 || c.Survival(n-1) <= 0.05 || n != math.Floor(n) {
			t.Errorf("%s: the 95%% point is not %v", text, n)
		}
	}
	for _, text := range []string{"exponential(mean=3)", "2.5", "-1", "0.5*poisson(mean=1) + 0.5*normal(mean=0, sd=1)"} {
		if _, ok := AsCount(must(t, text)); ok {
			t.Errorf("%s passed as a count", text)
		}
	}
}

func TestDrawsFollowTheDistribution(t *testing.T) {
	const n = 20000
	for _, text := range append(continuous(), counts...) {
		d, r := must(t, text), rand.New(rand.NewPCG(3, 4))
		draws := make([]float64, n)
		for i := range draws {
			draws[i] = d.Rand(r)
		}
		drawn := Empirical(draws)
		for _, p := range []float64{0.1, 0.5, 0.9} {
			if x := d.Quantile(p); math.Abs(drawn.Survival(x)-d.Survival(x)) > 0.016 {
				t.Errorf("%s: %v of draws exceed %v, want %v", text, drawn.Survival(x), x, d.Survival(x))
			}
		}
	}
}

func TestStepsAreMetExactly(t *testing.T) {
	for _, text := range []string{"table(Sizes)", "0.1*constant(value=0) + 0.2*constant(value=2) + 0.3*constant(value=7) + 0.4*constant(value=30)"} {
		d := must(t, text)
		for p, want := range map[float64]float64{0: 0, 0.1: 0, 0.3: 2, 0.3001: 7, 0.6: 7, 1: 30} {
			if got := d.Quantile(p); got != want {
				t.Errorf("%s: Quantile(%v) = %v, want %v", text, p, got, want)
			}
		}
		if got := TVaR(d, 0.5); !near(got, (0.1*7+0.4*30)/0.5, 1e-12) {
			t.Errorf("%s: TVaR = %v", text, got)
		}
		if values, _, _ := Atoms(d); !slices.Equal(values, []float64{0, 2, 7, 30}) {
			t.Errorf("%s: atoms %v", text, values)
		}
	}
	values := []float64{5, 1, 4, 2, 3, 10, 9, 8, 7, 6}
	if d := Empirical(values); d.Quantile(0.7) != 7 || d.Quantile(0.9) != 9 || values[0] != 5 {
		t.Errorf("empirical quantiles are %v and %v", d.Quantile(0.7), d.Quantile(0.9))
	}
}
