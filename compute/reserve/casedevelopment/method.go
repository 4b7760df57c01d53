package casedevelopment

import (
	"cmp"
	"errors"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/triangle"
)

var (
	averageSetting = development.BySegment(&compute.Field{
		Label:     "Case average",
		Otherwise: "Average",
		Help:      "How the two ratios are averaged, written as for Average.",
	})
	tailSetting = development.BySegment(&compute.Field{
		Label:   "Case tail",
		Type:    compute.Factor,
		Range:   compute.AtLeast(0),
		Default: "1",
		Help:    "What is finally paid for each unit of case reserve left at the last age.",
	})

	ageColumn       = &compute.Field{Label: "Age", Help: "The age at which the step starts."}
	paidColumn      = &compute.Field{Label: "Paid on case", Type: compute.Factor, Help: "A blank keeps the average."}
	remainingColumn = &compute.Field{
		Label: "Case remaining",
		Type:  compute.Factor,
		Range: compute.AtLeast(0),
		Help:  "A blank keeps the average.",
	}
	selectionsTable = &compute.TableSpec{
		Caption:  "Case selections",
		Many:     true,
		Required: []*compute.Field{ageColumn},
		Optional: []*compute.Field{paidColumn, remainingColumn, development.SegmentColumn, development.NoteColumn},
		Help:     "Ratios to the case reserve at a step's start, which replace the averages.",
	}

	reserveColumn  = &compute.Field{Label: "Case reserve", Type: compute.Amount, Help: "At the valuation."}
	paidCDF        = cdfColumn("Paid CDF")
	incurredCDF    = cdfColumn("Incurred CDF")
	benchmarkTable = &compute.TableSpec{
		Caption:  "Case benchmarks",
		Required: []*compute.Field{development.OriginColumn, reserveColumn, paidCDF, incurredCDF},
		Key:      []*compute.Field{development.OriginColumn},
		Help:     "For a book with no history: factors to ultimate from elsewhere. With it no triangle is needed.",
	}
)

func cdfColumn(label string) *compute.Field {
	return &compute.Field{
		Label: label,
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "The factor to ultimate at the origin's age.",
	}
}

// Method projects the payments from the case reserves.
var Method = &compute.Method{
	ID:       "case-development",
	Title:    "Case outstanding development",
	Question: "If case reserves turn into payments as they have before, how much is still to be paid?",
	Source:   `Jacqueline Friedland, "Estimating Unpaid Claims Using Basic Techniques", 2010, chapter 12.`,
	Params:   append(development.Fields(averageSetting, tailSetting), development.SelectionParams()...),
	Tables:   append(development.SelectionTables(), selectionsTable, benchmarkTable),
	Gives:    []compute.AnyProduct{indication.Product},
	Supports: development.ReviewID,
	Unasked:  "on the table Case benchmarks, and then leaves any triangles alone",
	Applies:  func(in *compute.Inputs) bool { return in.Has(benchmarkTable) },
	Prepare:  prepare,
}

// study is one business.
type study struct {
	combined *development.Combined
	lines    []*line // beside combined.Lines
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	benchmarks := in.Table(benchmarkTable)
	var studies []*study
	if in.Asked() && in.Has(development.TriangleTable) {
		var err error
		if studies, err = readStudies(in); err != nil {
			return nil, err
		}
	}
	if studies == nil && benchmarks == nil {
		return nil, errors.New(
			"it needs triangles of both paid and incurred losses, or a table Case benchmarks; add them")
	}
	return func(run *compute.Run) error {
		var first *compute.Analysis
		for _, s := range studies {
			x := &exhibits{Exhibits: joint.New(run, s.combined), lines: s.lines}
			x.Give(run, "case_development", x.write(), "ultimate")
			first = cmp.Or(first, x.Analysis)
		}
		if first == nil {
			first = run.Analysis()
		}
		if benchmarks != nil {
			addBenchmarks(first, benchmarks)
		}
		return nil
	}, in.Err()
}

func readStudies(in *compute.Inputs) (studies []*study, err error) {
	book, all, err := development.SelectCombined(in, false)
	if err != nil {
		return nil, err
	}
	settings, side := book.Settings(in), book.Side(in, selectionsTable)
	var matches development.Matches
	for _, c := range all {
		if !c.Has(joint.Paid, joint.Incurred) {
			continue
		}
		s := &study{combined: c}
		for _, data := range c.Lines {
			l := &line{Line: data, tail: settings.Get(tailSetting, data.Series)}
			l.average = settings.Average(development.PlainAverage, data.Series, triangle.Average{})
			l.average = settings.Average(averageSetting, data.Series, l.average)
			l.takeSelections(in, side.Keyed(in, data.Segment, ageColumn, func(row *development.Row) int {
				return min(matches.Age(data.Series, row.Get(ageColumn), true), len(data.Triangle.Ages)-1)
			}))
			s.lines = append(s.lines, l)
		}
		studies = append(studies, s)
	}
	matches.Refuse(in)
	return studies, nil
}

func (l *line) takeSelections(in *compute.Inputs, rows map[int]*development.Row) {
	l.steps = make([]step, len(l.Triangle.Ages))
	l.notes = []string{"The average is " + l.average.String() + "."}
	for k := range l.steps {
		row := rows[k]
		l.steps[k].paid.typed = row.Get(paidColumn)
		if e := row.Get(remainingColumn); k < len(l.steps)-1 {
			l.steps[k].remaining.typed = e
		} else if e.Number > 0 {
			in.Warn("Case remaining in %s is not used, since no case reserve outlasts the last age.", e.Cell.At)
		}
		if row.Get(development.NoteColumn).Given {
			l.notes = append(l.notes, development.WithNote("From "+joint.Spot{Line: l.Line, K: k}.AgeText(), row))
		}
	}
}
