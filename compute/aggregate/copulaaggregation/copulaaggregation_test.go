package copulaaggregation

import (
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, Method) }

func twoNormals(tau float64) Portfolio {
	return Portfolio{
		Risks:   []Risk{{Distribution: dist.Normal{Mean: 10, SD: 3}}, {Distribution: dist.Normal{Mean: 20, SD: 4}}},
		Kendall: copula.Equicorrelated(2, tau),
	}
}

func TestTrialsHaveTheirTauAndContributionsAddUp(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		tau := rapid.Float64Range(0.05, 0.9).Draw(t, "tau")
		p := twoNormals(tau)
		p.Risks[1].Reverse = rapid.Bool().Draw(t, "reverse")
		if p.Risks[1].Reverse {
			tau = -tau
		}
		family := rapid.SampledFrom([]Family{NormalCopula, ClaytonCopula, GumbelCopula, FrankCopula}).Draw(t, "family")
		s, err := p.Simulate(t.Context(), Options{Copulas: []Family{family}, Level: 0.9513, Trials: 5000})
		if err != nil {
			t.Fatal(err)
		}
		methodtest.Near(t, "tau", rank.Measure(s.Draws[0], s.Draws[1]).Kendall, tau, 0.04)
		for _, c := range s.Copulas {
			methodtest.Near(t, "contributions", c.Contributions[0].Value+c.Contributions[1].Value, c.TVaR(0.9513).Value,
				1e-10)
		}
	})
}

// Independent normals have a contribution in closed form: mean + σ²/SD · φ(z)/(1 - p).
func TestContributionsAndTheirStandardErrors(t *testing.T) {
	var values, errors []float64
	for seed := range int64(120) {
		s, err := twoNormals(0).Simulate(t.Context(), Options{Level: 0.95, Trials: 2000, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		part := s.Copulas[0].Contributions[0]
		values = append(values, part.Value)
		errors = append(errors, part.StandardError)
	}
	methodtest.Near(t, "contribution", stat.Mean(values, nil), 10+9.0/5*dist.TVaR(dist.Normal{SD: 1}, 0.95), 0.005)
	methodtest.Near(t, "stated over true error", stat.Mean(errors, nil)/stat.StdDev(values, nil), 1, 0.2)
}

const twoRisks = "\n\nRisks\nRisk,Distribution\nA,exponential(mean=5)\nB,exponential(mean=9)\n"

func TestSeedGivesTheSameFiguresOnAnyCores(t *testing.T) {
	on := func(cores int) float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		a := methodtest.Ask(t, Method, "Correlation,0.3\nSimulations,20000"+twoRisks)
		return methodtest.Figure(t, a, "contributions", "normal|A", "tvar")
	}
	if one, many := on(1), on(5); one != many {
		t.Errorf("got %v and %v", one, many)
	}
}

// Mixing independence with comonotonicity at weight q gives a Spearman's ρ of q.
func TestMixing(t *testing.T) {
	a := methodtest.Ask(t, Method, "Correlation,0\nMix weight,40%\nMix with,perfect"+twoRisks)
	methodtest.Near(t, "Spearman", methodtest.Figure(t, a, "pairs", "A|B", "spearman"), 0.4, 0.015)
}

func TestObservationsSupplyTauAndMargins(t *testing.T) {
	a := methodtest.Ask(t, Method,
		"Simulations,1000\n\nRisks\nRisk,Distribution\nA,\nB,exponential(mean=9)\n\n"+
			"Observations\nYear,B,A\n2020,1,10\n2021,2,30\n2022,3,20\n2023,4,60")
	methodtest.Near(t, "tau", methodtest.Figure(t, a, "pairs", "A|B", "kendall"), 2.0/3, 1e-12)
	methodtest.Near(t, "linear", methodtest.Figure(t, a, "pairs", "A|B", "linear"), math.Sqrt(3)/2, 1e-12)
	methodtest.Near(t, "mean", a.Item("mean").Float(), 39, 1e-12)
}

func TestRefusals(t *testing.T) {
	const third = "C,exponential(mean=1)\n"
	methodtest.Faults{
		{"Title,x" + twoRisks + `C,"pareto(shape=0.9, scale=1)"`, "B8", "no finite mean"},
		{"Title,x" + twoRisks + "C,", "B8", "has no Distribution"},
		{"Copula,Clayton\nCorrelation,-0.2" + twoRisks, "B2", "above 0 and below 1"},
		{"Copula,Morgenstern\nCorrelation,0.9" + twoRisks, "B2", "-2/9 to 2/9"},
		{"Copula,Morgenstern\nCorrelation,0.1" + twoRisks + third, "B2", "only two risks, and there are 3"},
		{"Copula,Frank\nCorrelation,-0.1" + twoRisks + third, "B2", "when tau is negative"},
		{"Title,x" + twoRisks + "\nCorrelations\nRisk,A,B\nA,1,1.2\nB,,1", "C11", "out of range"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	const few = "Simulations,1000"
	const unequal = "C,exponential(mean=1)\n\nCorrelations\nRisk,A,B,C\nA,1,0.9,0.9\nB,,1,-0.5\nC,,,1"
	methodtest.Outcomes{
		"Fewer than 100 trials":   {few + twoRisks, "Fewer than 100 trials"},
		"taken as independent":    {few + twoRisks, "taken as independent"},
		"is infinite":             {few + twoRisks + `C,"pareto(shape=1.9, scale=1)"`, "is infinite"},
		"gets their average":      {few + "\nCopula,Gumbel" + twoRisks + unequal, "gets their average"},
		"cannot all hold at once": {few + twoRisks + unequal, "cannot all hold at once"},
	}.Warned(t, Method)
}

// BenchmarkCopula draws a million trials of 200 risks with unequal correlations.
func BenchmarkCopula(b *testing.B) {
	const k = 200
	taus := copula.Equicorrelated(k, 0)
	p := Portfolio{Kendall: taus}
	for i := range k {
		mean := 1e6 + 1e4*float64(i)
		families := []dist.Distribution{
			dist.LognormalFromMean(mean, 0.5), dist.GammaFromMean(mean, 0.4), dist.Pareto{Shape: 4, Scale: mean},
			dist.InverseGaussian{Mean: mean, CV: 1},
		}
		p.Risks = append(p.Risks, Risk{Distribution: families[i%4]})
		for j := range i {
			taus.SetSym(i, j, 0.1+0.2/float64(i-j))
		}
	}
	for _, family := range []Family{NormalCopula, GumbelCopula} {
		b.Run(string(family), func(b *testing.B) {
			for b.Loop() {
				if _, err := p.Simulate(b.Context(), Options{
					Copulas: []Family{family},
					Level:   0.99,
					Trials:  1e6,
				}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
