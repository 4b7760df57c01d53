package riskmargin_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/compute/reserve/riskmargin"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	quick      = "Simulations,2000\n"
	twoClasses = "Classes\nClass,Central estimate,CV\nMotor,500,10%\nHome,300,30%\n"
)

func matrixOf(first, second, entry string) string {
	return fmt.Sprintf("\nCorrelations\nClass,%[1]s,%[2]s\n%[1]s,1\n%[2]s,%[3]s,1\n", first, second, entry)
}

func TestCases(t *testing.T) { methodtest.Cases(t, riskmargin.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"undefined word": {reservetest.Sheet(quick, twoClasses+matrixOf("Motor", "Home", "High")), `B12: "High"`},
		"misspelled class": {
			reservetest.Sheet(quick, twoClasses+matrixOf("Motor", "Hone", "0.5")), `did you mean "Home"?`,
		},
		"no distribution": {reservetest.Sheet(quick, twoClasses+"Marine,100\n"), "A8: Marine has no distribution"},
		"negative CV":     {reservetest.Sheet(quick, twoClasses+"Marine,100,-5%\n"), "C8"},
		"negative mean":   {reservetest.Sheet(quick, twoClasses+"Marine,-100,5%\n"), "B8: a lognormal needs"},
		"infinite variance": {
			reservetest.Sheet(quick, "Classes\nClass,Distribution\nA,\"pareto(shape=1.5, scale=10)\"\n"),
			"B6: A has no finite variance",
		},
		"adequacy":  {reservetest.Sheet("Probability of adequacy,100%", twoClasses), "B2"},
		"no groups": {reservetest.Sheet("Dependence,two-stage", twoClasses), "B2: two stages need groups"},
		"no classes": {
			reservetest.Sheet(quick, matrixOf("Motor", "Home", "0.5")), "needs a table captioned Classes",
		},
	}.Refused(t, riskmargin.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"no correlation": {reservetest.Sheet(quick, twoClasses), "No correlation is given for Motor with Home"},
		"few draws":      {reservetest.Sheet(quick, twoClasses), "Fewer than 100 draws"},
		"negative share": {
			reservetest.Sheet(quick+"Correlation,-0.9", twoClasses), "Motor is allocated a negative margin",
		},
		"certain class": {
			reservetest.Sheet(quick+"Allocation,co-tvar", twoClasses+"Fixed,100,0\n"), "Fixed has no variability",
		},
		"repair": {
			reservetest.Sheet(quick+"Correlation,-0.9", twoClasses+"Marine,100,20%\n"), "cannot all hold at once",
		},
		"two stages": {
			reservetest.Sheet(quick+"Correlation,0.7",
				"Classes\nClass,Central estimate,CV,Group\nA,100,10%\nB,100,10%,G\nC,100,10%,G\n\n"+
					"Group correlations\nGroup,A,G\nA,1\nG,0.5,1\n"), "Correlation is lost in two stages",
		},
	}.Warned(t, riskmargin.Method)
}

func TestSimulatedOutcomesAreAClass(t *testing.T) {
	a := methodtest.Ask(t, riskmargin.Method,
		reservetest.Sheet(quick, twoClasses+"Marine\n", "Simulated outcomes\nRun,Marine\n1,40\n2,10\n3,30\n4,20\n"))
	reservetest.Is(t, a, "classes", "Marine", "var", 30)
	reservetest.Is(t, a, "classes", "Marine", "sd", math.Sqrt(125))
}

// twoLines is paid and incurred losses of the segments Motor and Home.
func twoLines() string {
	var text strings.Builder
	text.WriteString("Cumulative losses\nLine,Origin,Age,Paid,Incurred\n")
	for i, line := range []string{"Motor", "Home"} {
		for w, row := range reservetest.SquareRows(5 + i) {
			for d, amount := range row {
				fmt.Fprintf(&text, "%s,%d,%d,%.0f,%.0f\n", line, 2020-i+w, 12*d+12, amount, amount/2+1e5)
			}
		}
	}
	return text.String()
}

func TestSegmentsFeedTheMargin(t *testing.T) {
	run := func(text string) (*compute.Report, error) {
		return methodtest.File(t, []*compute.Method{mack.Method, riskmargin.Method}, "book.csv", []byte(text),
			compute.Options{})
	}
	for _, pin := range []string{"", "Method,risk-margin\n"} {
		report, err := run(
			reservetest.Sheet(pin+quick+"Segment correlation,40%", twoLines()+matrixOf("Home", "Motor", "0.4")))
		if err != nil {
			t.Fatal(err)
		}
		mack, margin := report.Analyses[0], report.Analyses[2]
		methodtest.Near(t, "the central estimate", margin.Item("central_estimate").Float(),
			mack.Item("reserve").Float(), 1e-12)
		methodtest.Near(t, "the standard deviation", margin.Item("covariance_sd").Float(),
			mack.Item("standard_error").Float(), 1e-9)
		if !strings.Contains(margin.Opening, "of paid losses") {
			t.Errorf("the opening names no measure: %s", margin.Opening)
		}
	}
	if report, err := run(reservetest.Sheet(quick, twoLines()+matrixOf("Cats", "Dogs", "0.4"))); err != nil ||
		len(report.LeftOut) != 1 || !strings.Contains(report.LeftOut[0].Reason, "the segments are Motor and Home") {
		t.Errorf("a matrix of other things is not explained: %v %+v", err, report)
	}
	if _, err := run(reservetest.Sheet(quick, twoLines()+matrixOf("Motor", "Hone", "0.4"))); err == nil ||
		!strings.Contains(err.Error(), `did you mean "Home"?`) {
		t.Errorf("a misspelled segment gives %v", err)
	}
	report, err := run(reservetest.Sheet(quick+"Measure,incurred", twoLines()+matrixOf("Motor", "Home", "0.4")))
	if err != nil {
		t.Fatal(err)
	}
	methodtest.Warns(t, report.Analyses[1], "IBNR alone")
	if report, err = run(reservetest.Sheet(quick, twoLines(), twoClasses+matrixOf("Motor", "Home", "0.4"))); err !=
		nil {
		t.Fatal(err)
	}
	methodtest.Near(t, "the central estimate of Classes", report.Analyses[2].Item("central_estimate").Float(), 800,
		1e-12)
}

func TestOneOfSeveralMackSheetsMustBeNamed(t *testing.T) {
	run := func(params string) (*compute.Report, error) {
		return methodtest.Workbook(t, []*compute.Method{mack.Method, riskmargin.Method}, compute.Options{},
			"Gross", reservetest.Sheet("Method,mack", twoLines()),
			"Net", reservetest.Sheet("Method,mack\nTail,1.2", twoLines()),
			"Margin", "Method,risk-margin\nCorrelation,0.3\n"+quick+params)
	}
	const want = "mack on sheet Gross and mack on sheet Net each give one; add the parameter Reserves from"
	if _, err := run(""); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("with none named: %v", err)
	}
	report, err := run("Reserves from,Net\n")
	if err != nil {
		t.Fatal(err)
	}
	net, margin := report.Analyses[2], report.Analyses[4]
	methodtest.Near(t, "the central estimate", margin.Item("central_estimate").Float(), net.Item("reserve").Float(),
		1e-12)
}

func lognormalPortfolio(means []float64, correlation float64) riskmargin.Portfolio {
	p := riskmargin.Portfolio{Correlations: copula.Equicorrelated(len(means), correlation)}
	for _, mean := range means {
		p.Classes = append(p.Classes, riskmargin.Class{
			Distribution: dist.LognormalFromMean(mean, 0.2),
			Limit:        2 * mean,
			Factor:       0.9,
		})
	}
	return p
}

func TestCoTVaRsAddToTheTailAndEveryStructureKeepsTheMean(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		p := lognormalPortfolio(rapid.SliceOfN(rapid.Float64Range(10, 1000), 1, 4).Draw(t, "means"),
			rapid.Float64Range(0, 1).Draw(t, "correlation"))
		structure := rapid.SampledFrom([]riskmargin.Structure{
			{},
			{Kind: riskmargin.TStructure, DegreesOfFreedom: 4},
			{Kind: riskmargin.ImanConoverStructure},
		}).Draw(t, "structure")
		r, err := p.RiskMargin(context.Background(), riskmargin.Options{
			MarginRule:  riskmargin.MarginRule{Adequacy: 0.75},
			Structure:   structure,
			Shift:       0.1,
			Simulations: 1000,
		})
		if err != nil {
			t.Fatal(err)
		}
		methodtest.Near(t, "the sum of the co-TVaRs", floats.Sum(r.CoTVaR), r.Totals.TVaR(0.75), 1e-9)
		for _, s := range r.Structures {
			methodtest.Near(t, "the mean under "+s.Name, s.Mean, p.Mean(), 5*0.2/math.Sqrt(1000))
		}
	})
}

func BenchmarkRiskMargin(b *testing.B) {
	p := lognormalPortfolio(slices.Repeat([]float64{100}, 50), 0.3)
	for b.Loop() {
		if _, err := p.RiskMargin(context.Background(), riskmargin.Options{
			MarginRule:  riskmargin.MarginRule{Adequacy: 0.75},
			Shift:       0.1,
			Simulations: 100_000,
		}); err != nil {
			b.Fatal(err)
		}
	}
}
