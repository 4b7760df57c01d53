package chainladder_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, chainladder.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"average": {
			reservetest.Sheet("Average,median", reservetest.Paid), `B2: "median" is not an average`,
		},
		"tail":       {reservetest.Sheet("Tail,0", reservetest.Paid), "B2: Tail"},
		"tail curve": {reservetest.Sheet("Paid tail,weibull", reservetest.Paid), "B2: Paid tail"},
		"excluded age": {
			reservetest.Sheet("", reservetest.Paid+"\nExclusions\nOrigin,Age\n2022,18\n"), `B12: "18" is not an age`,
		},
		"excluded valuation": {
			reservetest.Sheet("", reservetest.Paid+"\nExclusions\nValuation,Note\n2030,x\n"),
			`A12: "2030" is not a valuation`,
		},
		"excluded segment": {
			reservetest.Sheet("", reservetest.Paid+"\nExclusions\nOrigin,Segment\n2022,Auto\n"),
			"B12: the triangles have no segments",
		},
		"excluded measure": {
			reservetest.Sheet("", reservetest.Paid+"\nExclusions\nOrigin,Measure\n2022,incurred\n"),
			"B12: no triangle holds",
		},
		"selected age": {
			reservetest.Sheet("", reservetest.Paid+"\nSelected factors\nAge,Factor\n30,1.2\n"),
			`A12: "30" is not an age`,
		},
		"negative factor": {
			reservetest.Sheet("", reservetest.Paid+"\nSelected factors\nAge,Factor\n24,-1\n"),
			"B12: -1 cannot be a development factor",
		},
		"unknown average": {
			reservetest.Sheet("", reservetest.Paid+"\nSelected factors\nAge,Factor\n24,mean\n"),
			"B12: \"mean\" is neither",
		},
		"average for the tail": {
			reservetest.Sheet("", reservetest.Paid+"\nSelected factors\nAge,Factor\nTail,simple\n"),
			"B12: \"simple\" has no link ratios",
		},
		"repeated age": {
			reservetest.Sheet("", reservetest.Paid+"\nSelected factors\nAge,Factor\n24,1.2\n24,1.3\n"),
			"B13: this age already has a factor",
		},
		"absent measure": {
			reservetest.Sheet("", reservetest.Paid+"\nSelected factors\nAge,Incurred\n24,1.2\n"),
			"B12: the factor \"1.2\" is for a measure",
		},
		"grain": {
			reservetest.Sheet("", "Cumulative paid\nOrigin,12,24\n2024Q1,1,2\n2024Q2,1,2\n2024Q3,1,2\n"),
			"set Origin grain",
		},
	}.Refused(t, chainladder.Method)
}

func TestWarnings(t *testing.T) {
	const head = "Cumulative paid losses\nOrigin,12,24,36\n"
	methodtest.Outcomes{
		"no link ratio": {
			reservetest.Sheet("", head+"2023,0,5,5\n2024,0,6\n2025,1\n"),
			"no usable link ratio, so their factor is 1: from age 12",
		},
		"nothing to date":   {reservetest.Sheet("", head+"2023,1,2,2\n2024,1,2\n2025,0\n"), "gives them nothing: 2025"},
		"negative ultimate": {reservetest.Sheet("", head+"2023,1,2,2\n2024,1,2\n2025,-1\n"), "negative ultimate: 2025"},
		"large factor": {
			reservetest.Sheet("", head+"2023,1,20,20\n2024,1,20\n2025,1\n"), "more than 10 to reach ultimate",
		},
		"flat diagonal": {
			reservetest.Sheet("", head+"2023,1,2,3\n2024,1,2,2\n2025,1,1,1\n"), "carry the latest amounts forward",
		},
		"open period": {reservetest.Sheet("Last diagonal months,6", reservetest.Paid), "not yet over: 2025"},
		"no tail":     {reservetest.Sheet("", reservetest.Paid), "yet there is no tail"},
		"inverse power": {
			reservetest.Sheet("Tail,inverse power",
				"Cumulative paid\nOrigin,12,24,36\n2023,10,20,36\n2024,10,20\n2025,10\n"), "slope of -1 or more",
		},
		"large tail": {
			reservetest.Sheet("Tail,exponential",
				"Cumulative paid\nOrigin,12,24,36\n2023,10,20,36\n2024,10,20\n2025,10\n"), "is over 2",
		},
		"no fit": {
			reservetest.Sheet("Tail,exponential", head+"2023,10,11,22\n2024,10,11\n2025,10\n"), "does not fit",
		},
		"idle exclusion": {
			reservetest.Sheet("", reservetest.Paid+"\nExclusions\nOrigin,Age\n2025,12\n"), "matches no link ratio",
		},
	}.Warned(t, chainladder.Method)
}

func TestNamedSegmentRowsBeatBlankOnes(t *testing.T) {
	data := "Cumulative losses\nLine,Origin,Age,Paid\n"
	for _, line := range []string{"Auto", "Fire"} {
		data += strings.ReplaceAll("#,2024,12,100\n#,2024,24,200\n#,2025,12,100\n", "#", line)
	}
	m := chainladder.Method
	a := methodtest.Ask(t, m,
		reservetest.Sheet("", data, "Selected factors\nSegment,Age,Factor\nFire,24,1.5\n,Tail,1.1\n,12-24,3\n"))
	reservetest.Is(t, a, "factors", "Auto|12", "cdf", 3.3)
	reservetest.Is(t, a, "factors", "Fire|12", "cdf", 4.5)
	a = methodtest.Ask(t, m,
		reservetest.Sheet("Tail,1.2\nPaid tail,1.3", data, "Segment settings\nSegment,Tail\nFire,1.4\n"))
	reservetest.Is(t, a, "segments", "Auto", "tail", 1.3)
	reservetest.Is(t, a, "segments", "Fire", "tail", 1.4)
	methodtest.Refuses(t, m, reservetest.Sheet("Method,"+m.ID, data, "Segment settings\nSegment,Paid tial\nFire,1.4\n"),
		"did you mean Paid tail?")
	methodtest.Refuses(t, m, reservetest.Sheet("Method,"+m.ID, data, "Segment settings\nSegment,Tail\nFier,1.4\n"),
		"not a segment")
}

// With volume averages and no tail, the fitted increments have the same column sums as the data.
func TestChainLadderKeepsColumnSums(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		rows := reservetest.DrawRows(t)
		d := reservetest.Develop(t, rows, triangle.Selection{})
		all := d.Project()
		for k := range rows {
			var fitted, actual float64
			for i := range len(rows) - k {
				fitted, actual = fitted+all[i].Ultimate/d.Pattern.CDF[k], actual+rows[i][k]
			}
			methodtest.Near(t, "column sum", fitted, actual, 1e-9)
		}
	})
}
