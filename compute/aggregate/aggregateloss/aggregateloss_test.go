package aggregateloss

import (
	"context"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, Method) }

const compoundPoisson = `Method,aggregate-loss
Frequency,poisson(mean=500)
Severity,"lognormal(mean=20000, cv=4)"
Limit,1000000
Span,250
Points,262144
Discretization,rounding
`

// R's actuar and Python's aggregate 0.30.1 both give this figure.
func TestCompoundPoissonAgreesWithPeers(t *testing.T) {
	if got := methodtest.Run(t, Method, compoundPoisson).Item("var").Float(); got != 13_214_750 {
		t.Errorf("the 99%% point is %v", got)
	}
}

func TestALongTailRaisesTheSpanBeforeThePoints(t *testing.T) {
	// The mean and ten deviations need a span of 0.5. One of 2 still leaves 1.5e-5 off the grid.
	a := methodtest.Ask(t, Method, "Frequency,poisson(mean=3)\nSeverity,\"pareto(shape=2.5, scale=1000)\"\n")
	if span, points := a.Item("span").Float(), a.Item("points").Float(); span != 5 || points != 1<<16 {
		t.Errorf("the span is %v and the points %v, want 5 and 65,536", span, points)
	}
}

func TestANormalMultiplierMustStayAboveZero(t *testing.T) {
	const sheet = "Severity,constant(value=100)\nSeverity multiplier,\"normal(mean=1, sd=%v)\"\n"
	a := methodtest.Ask(t, Method, fmt.Sprintf(sheet, 0.05))
	methodtest.Near(t, "TVaR", a.Item("tvar").Float(), dist.TVaR(dist.Normal{Mean: 100, SD: 5}, 0.99), 1e-3)
	methodtest.Outcomes{"too wide": {fmt.Sprintf(sheet, 0.2), "B3"}}.Refused(t, Method)
}

func TestClaimsWithNoLineServeTheOnlyLineWithNoSeverity(t *testing.T) {
	const sheet = "\nLines\nLine,Frequency,Severity\nA,poisson(mean=1),%s\nB,poisson(mean=1),\n\nClaims\nLoss\n10\n30\n"
	a := methodtest.Ask(t, Method, fmt.Sprintf(sheet, "exponential(mean=5)"))
	methodtest.Near(t, "severity", methodtest.Figure(t, a, "lines", "B", "severity"), 20, 1e-12)
	methodtest.Outcomes{"two with none": {fmt.Sprintf(sheet, ""), "no column Line"}}.Refused(t, Method)
}

// The recursion in R's actuar gives the same 99% point.
func ExampleBook_Distribute() {
	book := Book{
		Lines: []Line{{Frequency: dist.Poisson{Mean: 3}, Claim: lattice.Whole(dist.Empirical([]float64{1, 1, 2, 4}))}},
	}
	losses, err := book.Distribute(context.Background(), Options{Level: 0.99})
	if err != nil {
		fmt.Println(err)
		return
	}
	total := losses.Model(Independent).Total
	fmt.Println(total.Mean, total.Quantile(0.99))
	// Output: 6 18
}

// The moments come from formulas and the grid from transforms, so each checks the other.
func TestEveryModelsGridHasItsExactMoments(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		book := Book{
			CovarianceCoefficient: 0.02,
			InverseGaussianMixing: rapid.Bool().Draw(t, "mixing"),
			IndependentWeight:     rapid.Float64Range(0, 1).Draw(t, "weight"),
		}
		models := []Model{SingleNB, MultivariateNB, CommonMixture, SharedComponent, Peeling, ComonotonicMixture}
		if rapid.Bool().Draw(t, "multiplier") {
			book.Multiplier = dist.Empirical([]float64{0.9, 1.2})
		}
		shocked := rapid.Bool().Draw(t, "shocked")
		for range rapid.IntRange(2, 4).Draw(t, "lines") {
			mean := rapid.Float64Range(1, 20).Draw(t, "mean")
			l := Line{
				Group: rapid.SampledFrom([]string{"", "a"}).Draw(t, "group"),
				Frequency: dist.NegativeBinomial{
					Mean:      mean,
					Contagion: rapid.Float64Range(0.05, 0.4).Draw(t, "contagion"),
				},
			}
			l.Claim = lattice.Payment{
				Severity: dist.Exponential{Mean: 100},
				Layers: []lattice.Layer{
					{Attachment: rapid.Float64Range(0, 50).Draw(t, "attachment"), Limit: 200, Share: 0.8},
				},
			}
			if shocked {
				l.Frequency = dist.Poisson{Mean: mean}
				book.Shocks = []Shock{{Rate: 0.9, Lines: []int{1, 0}}}
				models = []Model{CommonShock, CommonMixture}
			}
			book.Lines = append(book.Lines, l)
		}
		losses, err := book.Distribute(t.Context(), Options{
			Models: models,
			Level:  0.99,
			Grid:   lattice.Grid{Span: 8, Points: 1 << 13},
		})
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range losses.Models {
			mean, sd := m.Total.GridMoments()
			methodtest.Near(t, string(m.Model)+" mean", mean, m.Moments.Mean, 1e-7)
			methodtest.Near(t, string(m.Model)+" SD", sd, m.Moments.SD(), 2e-3)
		}
	})
}

func TestChosenGridSuitsAnyScale(t *testing.T) {
	for _, d := range []dist.Distribution{
		dist.Pareto{Shape: 1.5, Scale: 1e6},
		dist.GammaFromMean(0.001, 0.2),
		dist.Constant{Value: 7},
	} {
		a := methodtest.Ask(t, Method, fmt.Sprintf("Severity,%q", d))
		methodtest.Near(t, d.String()+" median",
			methodtest.Figure(t, a, "percentiles", "independent|0.5", "var")/d.Quantile(0.5), 1, 3e-3)
		methodtest.Near(t, d.String()+" TVaR", a.Item("tvar").Float()/dist.TVaR(d, 0.99), 1, 1e-4)
	}
}

func TestSmallLineBesideALargeOneKeepsItsOwnTail(t *testing.T) {
	a := methodtest.Run(t, Method,
		"Line,Frequency,Severity\nLarge,poisson(mean=1000),exponential(mean=1000000)\nSmall,,exponential(mean=10)\n")
	methodtest.Near(t, "value at risk", methodtest.Figure(t, a, "lines", "Small", "var"), 10*math.Log(100), 1e-3)
}

const (
	oneLine  = "Frequency,poisson(mean=5)\nSeverity,exponential(mean=100)\n"
	twoLines = "\n\nLines\nLine,Frequency,Severity\n" +
		"A,poisson(mean=5),exponential(mean=100)\nB,geometric(mean=5),exponential(mean=100)\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{"Frequency,exponential(mean=5)\nSeverity,100", "B2", "not a number of claims"},
		{`Severity,"normal(mean=5, sd=1)"`, "B2", "can be negative"},
		{`Severity,"pareto(shape=1, scale=5)"`, "B2", "no finite mean"},
		{"Frequency,poisson(mean=5)", "B1", "there is no Severity"},
		{"Dependence,single NB" + twoLines, "B2", "needs a Count correlations table"},
		{"Dependence,common shock" + twoLines, "B2", "needs a Common shocks table"},
		{"Covariance coefficient,-0.9" + twoLines, "B2", "at least its mean"},
		{"Dependence,common mixture" + twoLines, "B2", "above 0"},
		{"Dependence,multivariate NB\nCovariance coefficient,0" + twoLines, "B3", "other than 0"},
		{"Dependence,multivariate NB\nCovariance coefficient,-0.5" + twoLines, "B3", "negative probabilities"},
		{"Dependence,peeling" + twoLines, "B6", "needs negative binomial"},
		{
			"Dependence,shared component\nCommon shape,2\nFrequency,geometric(mean=5)\nSeverity,1", "B3",
			"common shape is above",
		},
		{"Dependence,comonotonic mixture\nFrequency,\"binomial(n=5, p=0.5)\"\nSeverity,1", "B3", "is neither"},
		{"Title,x" + twoLines + "\nCommon shocks\nShock,Rate,Lines\nFire,1,A; C", "C11", "not a line"},
		{"Title,x" + twoLines + "\nCommon shocks\nShock,Rate,Lines\nFire,1,A; B", "C11", "not Poisson"},
		{"Title,x" + twoLines + "\nCommon shocks\nShock,Rate,Lines\nFire,6,A", "B11", "more than its 5"},
		{"Title,x" + twoLines + "\nCount correlations\nLine,A,B\nA,0.9,0.2\nB,0.2,1", "B11", "with itself"},
		{oneLine + "Span,1\nPoints,512", "B4", "type a Span of"},
		{oneLine + "Span,10\nPoints,512\n\nAmounts\nAmount\n9000", "B4", "short of the amount 9,000"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"chance of a total beyond":    {oneLine + "Span,5\nPoints,512", "chance of a total beyond"},
		"to the variance":             {oneLine + "Span,200", "to the variance"},
		"moves the mean":              {oneLine + "Span,200\nDiscretization,rounding", "moves the mean"},
		"not a multiple of the span":  {oneLine + "Span,10\nLimit,255", "not a multiple of the span"},
		"none reaches the attachment": {"Severity,5\nAttachment,9", "none reaches the attachment"},
		"exactly 5 claims":            {"Frequency,5\nSeverity,exponential(mean=100)", "exactly 5 claims"},
		"above the contagion of A": {
			"Dependence,multivariate NB\nCovariance coefficient,0.1" + twoLines, "above the contagion of A",
		},
		"coefficient is negative": {
			"Dependence,multivariate NB\nCovariance coefficient,-0.000001" + twoLines, "coefficient is negative",
		},
		"drops the variance": {
			"Dependence,common mixture\nCovariance coefficient,0.1" + twoLines, "drops the variance",
		},
		"No correlation is given": {
			"Title,x" + twoLines + "\nCount correlations\nLine,A,B\nA,1,\nB,,1", "No correlation is given",
		},
	}.Warned(t, Method)
}

func BenchmarkCompoundPoisson(b *testing.B) {
	for b.Loop() {
		methodtest.Run(b, Method, compoundPoisson)
	}
}

func BenchmarkHundredLines(b *testing.B) {
	var book Book
	for i := range 100 {
		x := float64(i)
		book.Lines = append(book.Lines, Line{
			Frequency: dist.NegativeBinomial{Mean: 5000 + 100*x, Contagion: 0.01 + x/5000},
			Claim:     lattice.Whole(dist.LognormalFromMean(10000+300*x, 2+x/50)),
		})
	}
	for b.Loop() {
		if _, err := book.Distribute(b.Context(), Options{Level: 0.99, Grid: lattice.Grid{Points: 1 << 20}}); err !=
			nil {
			b.Fatal(err)
		}
	}
}
