package runoff

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/corporate/internal/byline"
)

var (
	valuation = &compute.Field{
		Label:     "Valuation",
		Type:      compute.Year,
		Range:     byline.CalendarYears,
		Otherwise: "the latest accident year",
		Help:      "The year at whose end the reserves stand.",
	}
	discountRate = &compute.Field{
		Label:   "Discount rate",
		Type:    compute.Percent,
		Range:   compute.Above(-1).Below(1),
		Default: "0",
		Help:    "For the discounted reserve, with payments at mid-year.",
	}

	expectedInflation = &compute.Field{
		Label: "Expected",
		Type:  compute.Percent,
		Range: compute.Above(-1),
		Help:  "The inflation built into the reserves.",
	}
	actualInflation = &compute.Field{
		Label: "Actual",
		Type:  compute.Percent,
		Range: compute.Above(-1),
		Help:  "The inflation that comes.",
	}
	inflationTable = &compute.TableSpec{
		Caption: "Inflation",
		Help: "Before its first row there is no surprise. After that, a year left out repeats the latest row " +
			"before it.",
		Required: []*compute.Field{byline.CalendarYear, expectedInflation, actualInflation},
		Optional: []*compute.Field{byline.LineName},
		Key:      []*compute.Field{byline.LineName, byline.CalendarYear},
	}

	neededReserves, neededPayout = byline.Needed(byline.ReservesTable), byline.Needed(byline.PayoutTable)
)

// Method declares reserve-runoff.
var Method = &compute.Method{
	ID:    "reserve-runoff",
	Title: "Run-off of reserves",
	Question: "When will today's reserves be paid, and how do a deficiency, a faster payout or unexpected inflation " +
		"reach cash and income?",
	Source:  byline.Source,
	Params:  []*compute.Field{valuation, discountRate},
	Tables:  []*compute.TableSpec{neededReserves, neededPayout, byline.RecognitionTable, inflationTable},
	Unasked: "on the tables Reserves and Payout pattern",
	Applies: func(in *compute.Inputs) bool {
		return byline.HasColumns(in, neededReserves) && byline.HasColumns(in, neededPayout)
	},
	Prepare: prepare,
}

type study struct {
	valuation, years int
	rate             float64
	lines            []line
	payout           byline.Table
}

type line struct {
	name string
	Runoff
	reserves []byline.OpeningReserve
	index    []float64
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	tables := []*compute.Rows{
		in.Table(neededReserves), in.Table(neededPayout), in.Table(byline.RecognitionTable), in.Table(inflationTable),
	}
	typed := in.Get(valuation)
	s := &study{valuation: typed.Int(), rate: in.Get(discountRate).Number}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if !typed.Given {
		s.valuation = int(slices.Max(tables[0].Numbers(byline.AccidentYear)))
		in.Assume(valuation, compute.Int(s.valuation))
	}
	names := byline.Names(tables[0], tables[1:]...)
	split := func(i int) byline.Table { return byline.Split(in, tables[i], names, true) }
	reserves, recognition, inflation := split(0), split(2), split(3)
	s.payout = split(1)
	reserves.WarnOfUnnamed(in, names)
	for row := range inflation.Len() {
		byline.Near(in, inflation.Get(row, byline.CalendarYear), s.valuation)
	}
	for _, name := range names.List {
		l := line{
			name: name,
			Runoff: Runoff{
				Payout:      byline.ReadPayout(in, name, s.payout),
				Recognition: byline.ReadRecognition(in, name, recognition),
			},
		}
		if l.Payout == nil {
			in.Refuse(reserves.Get(reserves.RowsOf(name)[0], byline.LineName).
				Faultf("the line %s has no payout pattern; add rows for it, or rows with no line", name))
			continue
		}
		l.reserves = byline.ReadReserves(in, name, reserves, s.valuation, l.Payout)
		for _, r := range l.reserves {
			s.years = max(s.years, l.lastPayment(r.Age))
		}
		s.lines = append(s.lines, l)
	}
	for i := range s.lines {
		s.lines[i].index = s.inflationIndex(inflation, s.lines[i].name)
	}
	return s.run, nil
}

func (s *study) inflationIndex(table byline.Table, line string) []float64 {
	index := []float64{1}
	for t := 1; t <= s.years; t++ {
		surprise, latest := 1.0, -1
		for _, row := range table.RowsOf(line) {
			if year := table.Get(row, byline.CalendarYear).Int(); year <= s.valuation+t && year > latest {
				surprise = (1 + table.Get(row, actualInflation).Number) / (1 + table.Get(row, expectedInflation).Number)
				latest = year
			}
		}
		index = append(index, index[t-1]*surprise)
	}
	return index
}
