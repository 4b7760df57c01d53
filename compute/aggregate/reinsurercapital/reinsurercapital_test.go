package reinsurercapital

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/lattice"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, Method) }

// Taking a piece out of the transform must give what building the book without it gives.
func TestMarginalCapitalAgreesWithARebuild(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		book := Reinsurer{SeverityUncertainty: rapid.Float64Range(0, 0.01).Draw(t, "b"), MixingPoints: 5}
		for _, group := range []string{"a", "a", ""} {
			book.Lines = append(book.Lines, ReinsuredLine{
				Group:     group,
				Severity:  dist.Exponential{Mean: 100},
				Contagion: rapid.Float64Range(0, 0.02).Draw(t, "c"),
				Generator: rapid.Float64Range(0, 0.02).Draw(t, "g"),
			})
		}
		for i := range 4 {
			book.Treaties = append(book.Treaties, Treaty{
				Line:           i % 3,
				ExpectedClaims: rapid.Float64Range(0.5, 150).Draw(t, "claims"),
				Layers:         []lattice.Layer{{Attachment: 50, Limit: 200, Share: 1}},
			})
		}
		model := rapid.SampledFrom([]events.Model{events.Poisson, events.Exclusive}).Draw(t, "model")
		book.Catastrophes = []CatastropheTable{
			{
				Set:       events.Set{Model: model, Weights: []float64{0.02, 0.1}},
				Contracts: []CatastropheContract{{Losses: events.Sparse([]float64{3000, 505})}},
			},
		}
		solve := func(r Reinsurer) *Capital {
			c, err := r.Capital(t.Context(), Options{Level: 0.99, Grid: lattice.Grid{Span: 25, Points: 1 << 13}})
			if err != nil {
				t.Fatal(err)
			}
			return c
		}
		whole, quoted, noCatastrophes := solve(book).Years[0], book, book
		quoted.Treaties = slices.Clone(book.Treaties)
		noCatastrophes.Catastrophes = nil
		quoted.Treaties[0].Quote = true
		without := solve(quoted)
		methodtest.Near(t, "taken out", whole.Pieces[0].Marginal, whole.Capital-without.Years[0].Capital, 1e-4)
		methodtest.Near(t, "put in", without.Contracts[0].Marginal[0], whole.Pieces[0].Marginal, 1e-4)
		methodtest.Near(t, "catastrophe", whole.Pieces[4].Marginal,
			whole.Capital-solve(noCatastrophes).Years[0].Capital, 1e-4)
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
	a := methodtest.Run(t, Method,
		contracts+"Old,Fire,800,0,500,1,\nNew,Fire,1000,0,500,,quote\n"+runOff+"Fire,1,80%\nFire,2,20%\n")
	for year, want := range map[string]float64{"0": 800, "1": 200, "2": 0} {
		methodtest.Near(t, "mean in year "+year, methodtest.Figure(t, a, "years", year, "mean"), want, 1e-12)
	}
	// Alone in year 2, the quote is what the old contract was in year 1.
	methodtest.Near(t, "quote", methodtest.Figure(t, a, "capital_flows", "New|2", "marginal_capital"),
		methodtest.Figure(t, a, "years", "1", "capital"), 1e-6)
	methodtest.Warns(t, a, "so 1 is used")
}

func TestEventProbabilitiesBecomeRates(t *testing.T) {
	a := methodtest.Run(t, Method, treaty+"Wind,,,100,300,,\n\nEvents\nEvent,Probability,Wind\n1,10%,1000\n2,20%,50\n")
	methodtest.Near(t, "expected loss", methodtest.Figure(t, a, "charges", "Wind", "expected_loss"), -300*math.Log(0.9),
		1e-12)
}

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{contracts + "A,Wind,1000,0,500,,", "B9", "not a line"},
		{treaty + "Hail,,,0,500,,\n" + catYears, "A10", "not a catastrophe contract"},
		{contracts + "A,Fire,,0,500,,", "C9", "neither"},
		{treaty + "A,,,400,500,,", "D10", "starts inside"},
		{treaty + "A,Fire,900,500,500,,", "C10", "adds only a layer"},
		{contracts + "A,Fire,1000,1000000,500,,", "D9", "no claim"},
		{
			"\nLines\nLine,Severity\nFire,\"pareto(shape=1, scale=9)\"\n\nContracts\n" +
				"Contract,Line,Expected loss,Limit\nA,Fire,1,", "D9", "no finite mean",
		},
		{"Severity uncertainty,0.08\n" + treaty, "B2", "too large for 7 mixing points"},
		{"Severity uncertainty,-0.08\n" + treaty, "B2", "out of range"},
		{treaty + runOff + "Fire,2,50%", "B13", "no gaps"},
		{treaty + runOff + "Fire,1,150%", "C13", "out of range"},
		{contracts + "A,Fire,1000,0,500,1,", "F9", "nothing of Fire is unpaid"},
		{treaty + "B,Fire,1000,0,500,1,quote", "F10", "is a quote"},
		{"Years,2\n" + treaty + catYears, "B2", "add to 1.5"},
		{contracts + "A,Fire,1000,0,500,,quote", "G9", "no contract is in force"},
		{"Span,1\nPoints,1024\n" + treaty, "B2", "type a Span of"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"no Run-off table":           {treaty, "no Run-off table"},
		"rises with age":             {treaty + runOff + "Fire,1,20%\nFire,2,60%", "rises with age"},
		"ten catastrophe years":      {treaty + catYears, "ten catastrophe years"},
		"Years is taken as the 3":    {treaty + catYears, "Years is taken as the 3"},
		"fifth of the narrowest":     {"Span,200\nPoints,128\n" + treaty, "fifth of the narrowest"},
		"over a tenth of the book's": {treaty, "over a tenth of the book's"},
	}.Warned(t, Method)
}

// BenchmarkReinsurer finds the marginal capital of 500 treaties at 10 ages.
func BenchmarkReinsurer(b *testing.B) {
	r := random.New(1, "").Stream(0)
	book := Reinsurer{SeverityUncertainty: 0.001, Steady: true, MixingPoints: 7}
	for i := range 10 {
		line := ReinsuredLine{
			Group:     fmt.Sprint(i % 3),
			Severity:  dist.Pareto{Shape: 1.3 + float64(i)/20, Scale: 50000},
			Contagion: 0.02,
			Generator: 0.002,
		}
		for age := 1.0; age < 10; age++ {
			line.RunOff = append(line.RunOff, RunOff{Unpaid: 1 - age/10})
		}
		book.Lines = append(book.Lines, line)
	}
	for i := range 500 {
		book.Treaties = append(book.Treaties, Treaty{
			Line:         i % 10,
			ExpectedLoss: 5e5 + 4e6*r.Float64(),
			Layers:       []lattice.Layer{{Attachment: 5e5, Limit: 1e6, Share: 0.3 + 0.7*r.Float64()}},
		})
	}
	for b.Loop() {
		if _, err := book.Capital(b.Context(), Options{Level: 0.99}); err != nil {
			b.Fatal(err)
		}
	}
}
