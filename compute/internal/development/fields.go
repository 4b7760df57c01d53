package development

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

var (
	years    = compute.Choice{ID: "year", Also: []string{"years", "yearly", "annual"}}
	halves   = compute.Choice{ID: "half", Also: []string{"half year", "halves"}}
	quarters = compute.Choice{ID: "quarter", Also: []string{"quarters", "quarterly"}}

	measureChoices = []compute.Choice{
		{ID: "paid"},
		{ID: "incurred", Also: []string{"reported"}},
		{ID: "counts", Also: []string{"count"}},
		{ID: "losses", Also: []string{"loss"}},
	}

	measureParam = &compute.Field{
		Label: "Measure",
		Choices: append(slices.Clip(measureChoices), compute.Choice{
			ID:   "salvage",
			Also: []string{"subrogation", "recoveries"},
		}),
		Otherwise: "every measure",
		Help:      "Analyzes this measure alone.",
	}
	valuationParam = &compute.Field{
		Label:     "Valuation",
		Otherwise: "the latest in the data",
		Help:      "An earlier valuation, such as 2024, 2025Q3 or a date. Later cells are dropped.",
	}
	ageUnitParam = &compute.Field{
		Label:     "Age unit",
		Otherwise: "origin periods if the ages step by 1, else months",
		Choices: []compute.Choice{
			{ID: "months", Also: []string{"month"}},
			{ID: "quarters", Also: []string{"quarter"}},
			{ID: "years", Also: []string{"year"}},
		},
		Help: "What the ages count.",
	}
	originGrainParam = &compute.Field{
		Label:     "Origin grain",
		Choices:   []compute.Choice{years, halves, quarters},
		Otherwise: "that of the data",
		Help:      "Adds origins up within calendar periods of this length.",
	}
	ageGrainParam = &compute.Field{
		Label:     "Age grain",
		Choices:   []compute.Choice{years, halves, quarters},
		Otherwise: "that of the data",
		Help:      "Keeps only the valuations that lie whole steps of this length before the latest.",
	}
	lastDiagonalParam = &compute.Field{
		Label:     "Last diagonal months",
		Type:      compute.Count,
		Range:     compute.AtLeast(1).AtMost(12),
		Otherwise: "a whole step",
		Help:      "Says that the last diagonal is only this many months after the one before.",
	}
	fiscalYearsParam = &compute.Field{
		Label:     "Fiscal years",
		Type:      compute.Flag,
		Otherwise: "calendar years",
		Help:      "Says that the origins are fiscal years, so that the Valuation date need not be their calendar end.",
	}
	originByParam = &compute.Field{
		Label:     "Origin by",
		Choices:   compute.Choices("accident", "report", "policy"),
		Otherwise: "the first that the list has of accident, policy and report",
		Help:      "Which of a list's dates is the origin.",
	}
	countClaimsParam = &compute.Field{
		Label:     "Count claims",
		Type:      compute.Flag,
		Otherwise: "no",
		Help:      "Adds triangles of reported and closed counts, from a list with a claim column.",
	}
	lossCapSetting = BySegment(&compute.Field{
		Label:     "Loss cap",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Choices:   compute.Unlimited(),
		Otherwise: "no cap",
		Help:      "Limits each claim's paid and incurred to date, in a list with a claim column.",
	})
	segmentByParam = &compute.Field{
		Label:     "Segment by",
		Otherwise: "every text column",
		Help:      "The columns that name a segment, with commas, or none. Triangles are added up over the rest.",
	}
)

// monthsIn gives the length of a grain or an age unit, or 0 for none.
func monthsIn(e compute.Entry) int {
	return map[string]int{"year": 12, "years": 12, "half": 6, "quarter": 3, "quarters": 3, "months": 1}[e.Word]
}

// Columns that side tables share.
var (
	OriginColumn = &compute.Field{Label: "Origin", Help: "As the triangle has it.", Also: []string{
		"Accident year", "AY", "Policy year", "Underwriting year", "Report year", "Origin year", "Origin period",
		"Accident quarter", "Accident period", "Accident month", "Policy quarter", "Loss year", "UWY", "PY", "Year",
		"Quarter", "Period",
	}}
	SegmentColumn = &compute.Field{
		Label:     "Segment",
		Also:      []string{"Line", "LOB", "Line of business"},
		Otherwise: "every segment",
		Help:      "A named row beats a blank one.",
	}
	NoteColumn = &compute.Field{
		Label: "Note",
		Also:  []string{"Notes", "Comment", "Reason"},
		Help:  "Printed with the exhibit.",
	}
)

// TriangleTable declares the triangles themselves.
var TriangleTable = &compute.TableSpec{
	Caption: "Cumulative paid losses", Kind: reader.Triangle, AnyCaption: true, Many: true, Needed: true,
	Others: "one column for each age, or in long form for each measure",
	Help: "Origins down and ages across, or long form. The caption says Cumulative or Incremental, and paid, " +
		"incurred, counts or premium.",
	Blank: [][]string{{"Origin", "12", "24", "36", "48", "60"}},
}

// DataParams gives the parameters that say what a triangle's cells mean. A
// method that calls Read declares them, with DataTables.
func DataParams() []*compute.Field {
	return []*compute.Field{
		measureParam, valuationParam, ageUnitParam, originGrainParam, ageGrainParam, lastDiagonalParam, segmentByParam,
		fiscalYearsParam, originByParam, countClaimsParam, lossCapSetting.Plain,
	}
}

// DataTables gives the tables that go with DataParams.
func DataTables() []*compute.TableSpec {
	return []*compute.TableSpec{TriangleTable, segmentSettingsTable}
}

// SelectionParams gives DataParams and the parameters that select the factors.
// A method that calls Select declares them, with SelectionTables.
func SelectionParams() []*compute.Field {
	return slices.Concat(Fields(averageSetting, tailSetting, tailFromSetting, tailPeriodsSetting, zeroSetting),
		[]*compute.Field{carryParam}, DataParams())
}

// SelectionTables gives the tables that go with SelectionParams.
func SelectionTables() []*compute.TableSpec {
	return []*compute.TableSpec{
		TriangleTable, exclusionsTable, selectedFactorsTable, benchmarkFactorsTable, segmentSettingsTable,
	}
}
