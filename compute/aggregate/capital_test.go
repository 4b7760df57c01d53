package aggregate

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/lattice"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// Taking a piece out of the transform must give what building the book without it gives.
func TestMarginalCapitalAgreesWithARebuild(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		book := Reinsurer{SeverityUncertainty: rapid.Float64Range(0, 0.01).Draw(t, "b"), MixingPoints: 5}
		for _, group := range []string{"a", "a", ""} {
			book.Lines = append(book.Lines, ReinsuredLine{Group: group, Severity: dist.Exponential{Mean: 100},
				Contagion: rapid.Float64Range(0, 0.02).Draw(t, "c"), Generator: rapid.Float64Range(0, 0.02).Draw(t, "g")})
		}
		for i := range 4 {
			book.Treaties = append(book.Treaties, Treaty{Line: i % 3, ExpectedClaims: rapid.Float64Range(0.5, 150).Draw(t, "claims"), Layers: []lattice.Layer{{Attachment: 50, Limit: 200, Share: 1}}})
		}
		model := rapid.SampledFrom([]events.Model{events.Poisson, events.Exclusive}).Draw(t, "model")
		book.Catastrophes = []CatastropheTable{{events.Set{Model: model, Weights: []float64{0.02, 0.1}}, []CatastropheContract{{Losses: events.Sparse([]float64{3000, 505})}}}}
		solve := func(r Reinsurer) *Capital {
			c, err := r.Capital(t.Context(), CapitalOptions{Level: 0.99, Grid: lattice.Grid{Span: 25, Points: 1 << 13}})
			if err != nil {
				t.Fatal(err)
			}
			return c
		}
		whole, quoted, noCatastrophes := solve(book).Years[0], book, book
		quoted.Treaties, noCatastrophes.Catastrophes = slices.Clone(book.Treaties), nil
		quoted.Treaties[0].Quote = true
		without := solve(quoted)
		methodtest.Near(t, "taken out", whole.Pieces[0].Marginal, whole.Capital-without.Years[0].Capital, 1e-4)
		methodtest.Near(t, "put in", without.Contracts[0].Marginal[0], whole.Pieces[0].Marginal, 1e-4)
		methodtest.Near(t, "catastrophe", whole.Pieces[4].Marginal, whole.Capital-solve(noCatastrophes).Years[0].Capital, 1e-4)
		if whole.Multiplier() < 1 {
			t.Errorf("the marginals add to more than the capital")
		}
	})
}

const (
	fire      = "\nLines\nLine,Severity,Covariance generator\nFire,exponential(mean=100),0.01\n"
	contracts = fire + "\nContracts\nContract,Line,Expected loss,Attachment,Limit,Age,Status\n"
	treaty    = contracts + "A,Fire,1000,0,500,,\n"
	runOff    = "\nRun-off\nLine,Age,Unpaid\n"
	catYears  = "\nCatastrophe years\nYear,Wind\n1,500\n2,0\n3,900\n"
)

func TestListedYearsRunOffAndEmptyOut(t *testing.T) {
	a := methodtest.Run(t, ReinsurerCapitalMethod, contracts+"Old,Fire,800,0,500,1,\nNew,Fire,1000,0,500,,quote\n"+runOff+"Fire,1,80%\nFire,2,20%\n")
	for year, want := range map[string]float64{"0": 800, "1": 200, "2": 0} {
		methodtest.Near(t, "mean in year "+year, methodtest.Figure(t, a, "years", year, "mean"), want, 1e-12)
	}
	// Alone in year 2, the quote is what the old contract was in year 1.
	methodtest.Near(t, "quote", methodtest.Figure(t, a, "capital_flows", "New|2", "marginal_capital"), methodtest.Figure(t, a, "years", "1", "capital"), 1e-6)
	methodtest.Warns(t, a, "so 1 is used")
}

func TestEventProbabilitiesBecomeRates(t *testing.T) {
	a := methodtest.Run(t, ReinsurerCapitalMethod, treaty+"Wind,,,100,300,,\n\nEvents\nEvent,Probability,Wind\n1,10%,1000\n2,20%,50\n")
	methodtest.Near(t, "expected loss", methodtest.Figure(t, a, "charges", "Wind", "expected_loss"), -300*math.Log(0.9), 1e-12)
}

func TestCapitalRefusals(t *testing.T) {
	testRefusals(t, ReinsurerCapitalMethod, []refusal{
		{contracts + "A,Wind,1000,0,500,,", "B9", "not a line"},
		{treaty + "Hail,,,0,500,,\n" + catYears, "A10", "not a catastrophe contract"},
		{contracts + "A,Fire,,0,500,,", "C9", "neither"},
		{treaty + "A,,,400,500,,", "D10", "starts inside"},
		{treaty + "A,Fire,900,500,500,,", "C10", "adds only a layer"},
		{contracts + "A,Fire,1000,1000000,500,,", "D9", "no claim"},
		{"\nLines\nLine,Severity\nFire,\"pareto(shape=1, scale=9)\"\n\nContracts\nContract,Line,Expected loss,Limit\nA,Fire,1,", "D9", "no finite mean"},
		{"Severity uncertainty,0.08\n" + treaty, "B2", "too large for 7 mixing points"},
		{"Severity uncertainty,-0.08\n" + treaty, "B2", "out of range"},
		{treaty + runOff + "Fire,2,50%", "B13", "no gaps"},
		{treaty + runOff + "Fire,1,150%", "C13", "out of range"},
		{contracts + "A,Fire,1000,0,500,1,", "F9", "nothing of Fire is unpaid"},
		{treaty + "B,Fire,1000,0,500,1,quote", "F10", "is a quote"},
		{"Years,2\n" + treaty + catYears, "B2", "add to 1.5"},
		{contracts + "A,Fire,1000,0,500,,quote", "G9", "no contract is in force"},
		{"Span,1\nPoints,1024\n" + treaty, "B2", "type a Span of"},
	})
}

func TestCapitalWarnings(t *testing.T) {
	testWarnings(t, ReinsurerCapitalMethod, map[string]string{
		"no Run-off table":           treaty,
		"rises with age":             treaty + runOff + "Fire,1,20%\nFire,2,60%",
		"ten catastrophe years":      treaty + catYears,
		"Years is taken as the 3":    treaty + catYears,
		"fifth of the narrowest":     "Span,200\nPoints,128\n" + treaty,
		"over a tenth of the book's": treaty,
	})
}
