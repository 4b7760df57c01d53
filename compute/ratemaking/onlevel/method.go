package onlevel

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
)

// Method declares on-level-premium.
var Method = &compute.Method{
	ID:       "on-level-premium",
	Title:    "Premium at current rate level",
	Question: "What would each past period's premium have been at today's rates, and its losses at today's benefits?",
	Source:   coverage.Source + ", chapters 5 and 6.",
	Params: []*compute.Field{
		coverage.PolicyTerm, coverage.PeriodBasis, coverage.YearEndMonth, coverage.EffectiveDate,
	},
	Tables: []*compute.TableSpec{
		rateHistory.spec, benefitHistory.spec, coverage.ExperienceTable, coverage.SettingsTable,
	},
	Gives:   []compute.AnyProduct{piece.OnLevel},
	Unasked: "on a table Rate history or Benefit history",
	Applies: func(in *compute.Inputs) bool { return in.Has(rateHistory.spec) || in.Has(benefitHistory.spec) },
	Prepare: prepare,
}

var (
	dateColumn = &compute.Field{
		Label: "Effective date",
		Also:  []string{"Date"},
		Help:  "When the change took effect, as 2024-07-01.",
	}
	rateHistory = newHistoryTable("Rate history", "written", []string{"Rate change", "Change"},
		"Past changes in the average rate, in any order.")
	benefitHistory = newHistoryTable("Benefit history", "in force", []string{"Change", "Benefit change", "Rate change"},
		"Past changes in the cost of losses, such as by law, in any order.")
)

// historyTable declares a table of changes.
type historyTable struct {
	spec              *compute.TableSpec
	change, appliesTo *compute.Field
}

func newHistoryTable(caption, usualKind string, headers []string, help string) historyTable {
	change := &compute.Field{
		Label: headers[0],
		Also:  headers[1:],
		Type:  compute.Percent,
		Range: compute.Above(-1),
		Help:  "The new level over the old, less 1.",
	}
	appliesTo := &compute.Field{
		Label:   "Applies to",
		Choices: compute.Choices("written", "in force"),
		Default: usualKind,
		Help:    "Written: policies written from that date. In force: all that is earned from it, whenever written.",
	}
	return historyTable{change: change, appliesTo: appliesTo, spec: &compute.TableSpec{
		Caption:  caption,
		Required: []*compute.Field{dateColumn, change},
		Optional: []*compute.Field{appliesTo, coverage.SegmentColumn, coverage.NoteColumn},
		Help:     help + " A segment's own row replaces one with no segment of the same date and kind.",
	}}
}

// change is a row of a history.
type change struct {
	date             calendar.Months
	size, kind, note compute.Entry
}

func (c change) inForce() bool { return c.kind.Word == "in force" }

// history is one segment's changes, by date and then by row.
type history struct {
	parallelogram
	changes []change
}

type segment struct {
	name            string
	timing          coverage.Timing
	periods         []coverage.Period
	rates, benefits history
}

type study struct {
	names    coverage.Names
	segments []*segment
	settings coverage.Settings
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	rateRows := in.Table(rateHistory.spec)
	benefitRows := in.Table(benefitHistory.spec)
	if rateRows == nil && benefitRows == nil {
		in.Missing("on-level-premium needs a table Rate history; add one with the columns Effective date and " +
			"Rate change")
	}
	book := coverage.Open(in, rateRows, benefitRows)
	if err := in.Err(); err != nil {
		return nil, err
	}
	rates := rateHistory.read(in, rateRows)
	benefits := benefitHistory.read(in, benefitRows)
	if err := in.Err(); err != nil {
		return nil, err
	}
	s := &study{names: book.Segments}
	var unchanged []string
	for i, name := range book.Segments {
		seg := &segment{name: name, timing: book.Timing(i)}
		seg.rates = newHistory(ofSegment(in, book, rateRows, rates, i), seg.timing)
		seg.benefits = newHistory(ofSegment(in, book, benefitRows, benefits, i), seg.timing)
		seg.periods = book.Periods(i, seg.timing)
		if proposed := book.Get(i, coverage.EffectiveDate); proposed.Given {
			seg.warnOfLateChanges(in, calendar.ReadDate(in, proposed))
		}
		if err := in.Err(); err != nil {
			return nil, err
		}
		if !book.HasExperience() {
			seg.periods = yearsAround(slices.Concat(rates, benefits), seg.timing)
		}
		if len(seg.rates.changes) == 0 && (rateRows != nil || len(seg.benefits.changes) == 0) {
			unchanged = append(unchanged, name)
		}
		s.segments = append(s.segments, seg)
	}
	if unchanged != nil {
		in.Warn("There are no rate changes for %s, so the computed on-level factors there are 1.",
			compute.Some(unchanged))
	}
	s.settings = book.Used
	return s.run, nil
}

// read gives a change for each row.
func (h historyTable) read(in *compute.Inputs, rows *compute.Rows) []change {
	changes := make([]change, rows.Len())
	for row := range changes {
		c := change{
			date: calendar.ReadDate(in, rows.Get(row, dateColumn)),
			size: rows.Get(row, h.change),
			kind: rows.Get(row, h.appliesTo),
			note: rows.Get(row, coverage.NoteColumn),
		}
		// A percent sign on another row does not vouch for this one: only the header's does.
		inPercent := c.size.Cell.Percent || rows.Table.Columns[input.ColumnOf(rows.Table, h.change)].Unit == "%"
		if !inPercent && math.Abs(c.size.Cell.Number) >= 1 {
			in.Refuse(c.size.Faultf("%s would be %s; if %[1]s%% is meant, type %[1]s%%",
				c.size.Text(), compute.Percent.Digits(0).Prose(c.size.Cell.Number)))
		}
		changes[row] = c
	}
	return changes
}

func ofSegment(in *compute.Inputs, book *coverage.Book, rows *compute.Rows, all []change, segment int) []change {
	type dated struct {
		date    calendar.Months
		inForce bool
	}
	key := func(row int) dated { return dated{date: all[row].date, inForce: all[row].inForce()} }
	repeated := func(row, first int) {
		in.Refuse(rows.Get(row, dateColumn).Faultf(
			"row %d has a change of the same date and kind; combine them as (1 + one) × (1 + other) - 1",
			rows.Get(first, dateColumn).Cell.At.Row))
	}
	var changes []change
	for _, row := range coverage.Merged(book, rows, segment, key, repeated) {
		changes = append(changes, all[row])
	}
	slices.SortStableFunc(changes, byDate)
	return changes
}

func byDate(a, b change) int { return cmp.Compare(a.date, b.date) }

func newHistory(changes []change, timing coverage.Timing) history {
	h := history{changes: changes}
	h.term = calendar.Months(timing.Term.Number)
	h.byPolicy = timing.ByPolicy
	for _, c := range changes {
		if c.inForce() {
			h.inForce.add(c.date, c.size.Number)
		} else {
			h.written.add(c.date, c.size.Number)
		}
	}
	return h
}

// yearsAround gives the years from that of the first change to the one after the last.
func yearsAround(changes []change, timing coverage.Timing) (periods []coverage.Period) {
	reading := calendar.Reading{YearEnd: timing.YearEnd}
	last := reading.YearOf(slices.MaxFunc(changes, byDate).date) + 1
	none := compute.Entry{Number: math.NaN()}
	for year := reading.YearOf(slices.MinFunc(changes, byDate).date); year <= last; year++ {
		periods = append(periods,
			coverage.Period{Span: reading.Year(year), Premium: none, Exposure: none, OnLevel: none, Benefit: none})
	}
	return periods
}

func (seg *segment) warnOfLateChanges(in *compute.Inputs, proposed calendar.Months) {
	for _, c := range seg.rates.changes {
		if c.date >= proposed {
			in.Warn("The rate change of %s is not before the effective date, %s, yet it counts in the current rate "+
				"level. If it is the proposed change, it does not belong in the history.", c.date, proposed)
		}
	}
	for _, c := range seg.benefits.changes {
		if c.date >= proposed {
			in.Warn("The benefit change of %s is not before the effective date, %s, yet it counts in full in the "+
				"current benefit level.", c.date, proposed)
		}
	}
}
