package reader

import (
	"strings"
	"testing"
)

const (
	rows2    = "2021,1,2|2022,3|"
	byAge    = "2021@12=1 2021@24=2 2022@12=3"
	byDate   = "2021@2021-12=1 2021@2022-12=2 2022@2022-12=3"
	twoLines = "Paid: A2021@12=1 A2021@24=2 A2022@12=3 B2021@12=5 B2021@24=6 B2022@12=7"
	byIndex  = "1@1=1 1@2=5 1@3=9 2@1=7 2@2=8 3@1=4"
)

var triangleCases = []struct{ name, text, want string }{
	{"tidy", "Paid|AY,12,24|" + rows2, "Paid: " + byAge},
	{"newest first", "Paid|AY,12 Months,24 Months|AY 2022,3|AY 2021,1,2", "Paid: " + byAge},
	{"measure in the corner", "Acme|Paid,12,24|" + rows2, "Paid: " + byAge},
	{"no measure", "Premier County Mutual|AY,12,24|" + rows2, "Losses: " + byAge},
	{"title above a date", "Paid losses|As of,2022-12-31||AY,12,24|" + rows2, "Paid losses: " + byAge},
	{"banner", "Paid|,Months of development|AY,12,24|" + rows2, "Paid: " + byAge},
	{"two-row header", "Paid|Accident year,Months|,12,24|" + rows2, "Paid: " + byAge},
	{"spacer column", "Paid|AY,,12,24|2021,,1,2|2022,,3", "Paid: " + byAge},
	{"steps from zero", "Paid|AY,0-12,12-24|" + rows2, "Paid: " + byAge},
	{"ages down", "Paid|Age,2021,2022|12,1,3|24,2", "Paid: " + byAge},
	{"valuations across", "Paid|AY,2021,2022|Prior,8,9|2021,1,2|2022,XXX,3", "Paid: " + byDate},
	{"valuations down", "Paid|Valuation,2021,2022|2021-12-31,1|2022-12-31,2,3", "Paid: " + byDate},
	{"summaries", "Paid|AY,12,24,Latest|2021,1,2,2|2022,3,,3|Total,4,2|All years,1.5|My pick,1.4", "Paid: " + byAge},
	{
		"ratios below", "Paid|AY,12,24,36|2021,1,2|2022,3||2021,1.5,1.05|2022,1.4||Link ratios|AY,12,24|2021,2,1",
		"Paid: " + byAge,
	},
	{"shared header", "AY,12,24|Paid|" + rows2 + "Incurred|" + rows2, "Paid: " + byAge + "; Incurred: " + byAge},
	{
		"shared origins", ",Paid,,Incurred|AY,12,24,12,24|2021,1,2,1,2|2022,3,,3",
		"Paid: " + byAge + "; Incurred: " + byAge,
	},
	{
		"premium beside", "Paid|AY,Premium,12,24|2021,8,1,2|2022,9,3",
		"Paid: " + byAge + "; Premium: 2021@12=8 2022@12=9",
	},
	{
		"pivot table",
		"Paid|Line,AY,12,24|A,2021,1,2|,2022,3|A Total,,4,2|B,2021,5,6|,2022,7|B Total,,12,6|Grand Total,,16,8",
		"Paid: A2021@12=1 A2021@24=2 A2022@12=3 B2021@12=5 B2021@24=6 B2022@12=7",
	},
	{"bare", "Paid||1,5,9|7,8|4", "Paid: " + byIndex},
	{"bare, newest first", "Paid|4|7,8|1,5,9", "Paid: " + byIndex},
	{"bare, padded", "Paid|1,5,9|7,8,0|4,0,0", "Paid: 1@1=1 1@2=5 1@3=9 2@1=7 2@2=8 2@3=0 3@1=4 3@2=0 3@3=0"},
	{"no origins", "Paid|1,2,3|1,5,9|7,8|4", "Paid: " + byIndex},
	{"no ages", "Paid|1,1,5,9|2,7,8|3,4", "Paid: " + byIndex},
	{"named origins", "Paid|Policy year,1,2,3|Old,1,5,9|Middle,7,8|New,4", "Paid: " + byIndex},
	{"two-digit years", "Paid|AY,12,24|99,1,2|00,3", "Paid: 1999@12=1 1999@24=2 2000@12=3"},
	{"from pandas", "Paid|dev,12,24|origin|" + rows2, "Paid: " + byAge},
	{"heading beside the origins", "Paid|,,12,24|Accident year,2021,1,2|,2022,3", "Paid: " + byAge},
	{"wide gap", "Paid|AY,12,24|2021,1,2||||||2022,3", "Paid: " + byAge},
	{"fiscal years", "Paid|AY,12,24|2010-11,1,2|2011-12,3", "Paid: 2010@12=1 2010@24=2 2011@12=3"},
	{"months like fiscal years", "Paid|Origin,1,2|2011/11,1,2|2011/12,3", "Paid: 2011-11@1=1 2011-11@2=2 2011-12@1=3"},

	{"N plus", "Paid|N,N + 1,N + 2|1,5,9|7,8|4", "Paid: 1@0=1 1@1=5 1@2=9 2@0=7 2@1=8 3@0=4"},
	{"any words that count up", "Paid|Origin,V1,V2,V3|1,1,5,9|2,7,8|3,4", "Paid: " + byIndex},
	{"years later", "Paid|Accident year,2021,2022,2023|At end of accident year,1,7,4|One year later,5,8|" +
		"Two years later,9|Current estimate,9,8,4", "Paid: 2021@0=1 2021@1=5 2021@2=9 2022@0=7 2022@1=8 2023@0=4"},
	{"in French", "Règlements|Survenance,12,24|" + rows2, "Règlements: " + byAge},
	{"factors that touch", "Paid|AY,12,24|2021,100,200|2022,300|,2,1", "Paid: 2021@12=100 2021@24=200 2022@12=300"},
	{"loss ratios", "Paid loss ratios|AY,Premium,12,24|2021,10,10%,20%|2022,20,15%",
		"Paid loss ratios: " + byAge + "; Premium: 2021@12=10 2022@12=20"},
	{"compact pivot", "Paid|Row Labels,12,24|A,4,2|2021,1,2|2022,3|B,12,6|2021,5,6|2022,7|Grand Total,16,8", twoLines},
	{"compact pivot, no subtotals", "Paid|Row Labels,12,24|A|2021,1,2|2022,3|B|2021,5,6|2022,7", twoLines},
	{"compact pivot, years outside", "Paid|Row Labels,12,24|2021,6,8|A,1,2|B,5,6|2022,10|A,3|B,7", twoLines},
	{"compact pivot, ages inside", "Row Labels,Paid|2021,3|12,1|24,2|2022,3|12,3", "Paid: " + byAge},

	{"long, by its values", "x,y,z|2021,1,1|2021,2,5|2021,3,9|2022,1,7|2022,2,8|2023,1,4",
		"Losses: 2021@1=1 2021@2=5 2021@3=9 2022@1=7 2022@2=8 2023@1=4"},
	{"long, day numbers", "AY,Valuation date,Paid|2021,44561,1|2021,44926,2|2022,44926,3", "Paid: " + byDate},
	{
		"long, one name spelled twice", "Line,AY,Age,Paid|A b,2021,12,1|a  B,2021,24,2",
		"Paid: A b2021@12=1 A b2021@24=2",
	},
	{"long", "AY,Age,Paid,Paid severity|2022,12,3,9|2021,24,2,9|2021,12,1,9", "Paid: " + byAge},
	{
		"long, measure in the caption", "Paid|origin,development,values|2021,2021,1|2021,2022,2|2022,2022,3",
		"Paid: " + byDate,
	},
	{
		"long, first days",
		"Origin,Valuation,Paid|2021-01-01,2021-12-31,1|2021-01-01,2022-12-31,2|2022-01-01,2022-12-31,3",
		"Paid: " + byDate,
	},
	{
		"long, last days", "Origin,Valuation,Paid|2021-12-31,2021,1|2021-12-31,2022,2|2022-12-31,2022,3",
		"Paid: " + byDate,
	},
	{
		"loss run",
		"Claim no,Date of loss,As " +
			"of,Paid,Status|A,2021-03-04,2021-12-31,1,Open|A,2021-03-04,2022-12-31,2,Closed|" +
			"B,2022-08-14,2022-12-31,3,Open", "Paid: " + byDate,
	},
	{
		"measures in rows", "AY,Age,Type,Value|2021,12,Paid,1|2021,24,Paid,2|2021,12,Incurred,3",
		"Paid: 2021@12=1 2021@24=2; Incurred: 2021@12=3",
	},
	{
		"gross and net in rows", "AY,Age,Basis,Paid|2021,12,Gross,1|2021,24,Gross,2|2021,12,Net,3",
		"Gross Paid: 2021@12=1 2021@24=2; Net Paid: 2021@12=3",
	},
	{
		"segments", "GRCODE,AY,Lag,Paid,LOB|7,2021,1,1,a|7,2021,2,2,a|8,2021,1,3,a|8,2021,1,3,Total",
		"Paid: 7/a2021@1=1 7/a2021@2=2 8/a2021@1=3",
	},
	{
		"quarter beside year", "Accident year,Accident quarter,Lag,Paid|2021,1,1,5|2021,1,2,6|2021,2,1,7",
		"Paid: 2021-01+3@1=5 2021-01+3@2=6 2021-04+3@1=7",
	},
}

func TestTriangleLayouts(t *testing.T) {
	for _, c := range triangleCases {
		t.Run(c.name, func(t *testing.T) {
			b := mustRead(t, c.text, hints)
			got, err := unfolded(b)
			must(t, err)
			must(t, b.Faults.Err())
			same(t, got, c.want)
		})
	}
}

func TestTriangleFaults(t *testing.T) {
	for text, want := range map[string]string{
		"AY,12,24|2020,1,2|2021,1,2|2O22,3":         `A4: "2O22" is not an origin`,
		"AY,12,2x,36|2021,1,2,3":                    `C1: "2x" is not an age`,
		"AY,,24,36|2021,5,7,9|2022,5,7":             "B1: an age is missing",
		"AY,#REF!,24,36|2021,5,7,9|2022,5,7":        `B1: "#REF!" is not an age`,
		"AY,12,24,3b|2021,5,7,9|2022,5,7":           `D1: "3b" is not an age`,
		"AY,12,24,24|2021,1,2,3":                    "D1: 24 is also in C1",
		"AY,12,24|2021,1,2|2021,3":                  "A3: 2021 is also in A2",
		"AY,12,24|2021,1,2|2022Q1,3":                "A3: the origin 2022Q1 is not of the same kind",
		"AY,2021,2022|2021,1,2|2022,5,3":            "B3: 5 is valued before its origin",
		"AY,Valuation,Paid|2021,2021,1|2021,2020,2": "B3: the valuation 2020 is before",
		"AY,Age,Paid|2021,12,1|2021,24,2|,12,3":     "A4: an origin is missing",
		"AY,Valuation,Paid|2021,03/04/2021,1|2021,03/04/2022,2": "B2: \"03/04/2021\" could have the day or the " +
			"month first",
	} {
		_, err := unfolded(mustRead(t, text, hints))
		holds(t, err, want)
	}
}

func TestAgeUnit(t *testing.T) {
	for text, want := range map[string]int{
		"Accident year,1,2|" + rows2:                    0,
		"AY,15 Months,27 Months|" + rows2:               1,
		",Development year|AY,1,2|" + rows2:             12,
		",Development year|AY,12,24|" + rows2:           0,
		"AY,Development quarter,Paid|2021,1,5|2021,2,6": 3,
		"Age (months),2021,2022|1,5,6|2,7":              1,
	} {
		figures, err := mustRead(t, text, hints).Sheets[0].Tables[0].Figures()
		must(t, err)
		if figures[0].AgeUnit != want {
			t.Errorf("%s: the unit is %d months, want %d", text, figures[0].AgeUnit, want)
		}
	}
}

func TestUnusedColumns(t *testing.T) {
	table := mustRead(t, "AY,Age,Paid,Loss ratio,Claim ID,Single,Note|2021,12,1,0.5,7,1,x|2021,24,2,0.6,7,1,y",
		hints).Sheets[0].Tables[0]
	same(t, table.Unused(), []int{3, 4, 5, 6})
}

func TestNoFormMeansTwoThings(t *testing.T) {
	for _, term := range terms {
		for _, language := range []string{
			term.french, term.german, term.spanish, term.portuguese, term.italian, term.dutch,
		} {
			for form := range strings.SplitSeq(language, ", ") {
				form = strings.TrimPrefix(form, "*")
				if form != "" && InEnglish(form) != term.english {
					t.Errorf("%q is %q, want %q", form, InEnglish(form), term.english)
				}
			}
		}
	}
}
