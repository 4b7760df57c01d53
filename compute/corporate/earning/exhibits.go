package earning

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/corporate/internal/byline"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
)

func (s *study) run(run *compute.Run) error {
	a := run.Analysis()
	calendar := s.calendar(a)
	s.premiums(a)
	s.pattern(a)
	s.policyYears(a)

	var initial, ultimate float64
	for _, l := range s.lines {
		written := floats.Sum(s.initial(l))
		initial += written
		ultimate += written * floats.Sum(l.Earned)
	}
	a.Summarize(
		exhibit.Item("initial_written", "Initial written premium", compute.Amount,
			compute.Num(initial).Is("sum(premiums.written)")).Lead(),
		exhibit.Item("ultimate_earned", "Earned in the end", compute.Amount,
			compute.Num(ultimate).Is("sum(calendar.earned)")).Lead(),
	)
	a.Opening = fmt.Sprintf("This follows each policy year's premium through the calendar-year accounts. "+
		"Initial premium of %s becomes %s of earned premium by %d. "+
		"The last years show only the run-off of the policy years listed, with no new business.",
		compute.Amount.Prose(initial), compute.Amount.Prose(ultimate), s.last)

	rows := byline.Charted(calendar)
	a.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Written and earned premium by calendar year",
		After: calendar,
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: "Premium", Type: compute.Amount},
		Series: []compute.Series{
			rows.Series("Written", "year", "written"),
			rows.Series("Earned", "year", "earned"),
			exhibit.Drawn(rows.Series("Unearned on the balance sheet", "year", "statement_unearned"), compute.Solid),
		},
	})
	return nil
}

// initial gives a line's initial premium for each year from the first to the last.
func (s *study) initial(l line) []float64 {
	amounts := make([]float64, s.last-s.first+1)
	for year, premium := range l.initial {
		amounts[year-s.first] = premium.Float()
	}
	return amounts
}

func (l line) policyYears() []int { return slices.Sorted(maps.Keys(l.initial)) }

func (s *study) calendar(a *compute.Analysis) *compute.Table {
	type row struct {
		Year
		line   string
		number int
	}
	t := exhibit.Rows(a, "calendar", "Premium by calendar year", nil,
		exhibit.Text("line", "Line", func(r row) string { return r.line }).Group(),
		exhibit.Year("year", "Year", func(r row) int { return r.number }).Key(),
		exhibit.Amount("written", "Written", func(r row) float64 { return r.Written }).
			Is("collected").Noted("An adjustment is written when it is collected.").Summed(),
		exhibit.Amount("earned", "Earned", func(r row) float64 { return r.Earned }).
			Is("sum(policy_years.earned)").Summed(),
		exhibit.Amount("collected", "Collected", func(r row) float64 { return r.Collected }).
			Is("sum(policy_years.collected)").Summed(),
		exhibit.Amount("unearned", "Unearned", func(r row) float64 { return r.Unearned }).
			Is("sum(calendar[year <= year], written - earned)").Worded("written less earned, to date").Summed(),
		exhibit.Amount("rate_credit_reserve", "Rate credit reserve", func(r row) float64 {
			return r.RateCreditReserve
		}).
			Noted("Adjustments that are earned before they are collected.").Summed(),
		exhibit.Amount("statement_unearned", "Unearned on the balance sheet", row.StatementUnearned).
			Is("unearned + rate_credit_reserve").Summed(),
		exhibit.Derived[row]("uncollected", "Uncollected", compute.Amount, "rate_credit_reserve").Summed(),
	)
	for _, l := range s.lines {
		schedule, initial := l.Schedule(), s.initial(l)
		for i := range initial {
			t.Add(row{Year: CalendarYear(schedule, initial[:i+1]), line: l.name, number: s.first + i})
		}
	}
	for year := s.first; len(s.lines) > 1 && year <= s.last; year++ {
		t.AddTotal(compute.Total(), compute.Int(year))
	}
	return t.Table
}

func (s *study) premiums(a *compute.Analysis) {
	type row struct {
		line
		policyYear int
	}
	t := exhibit.Rows(a, "premiums", "Initial premium", nil,
		exhibit.Text("line", "Line", func(r row) string { return r.name }).Group(),
		exhibit.Year("policy_year", "Policy year", func(r row) int { return r.policyYear }).Key(),
		exhibit.Amount("written", "Written premium", func(r row) compute.Value { return r.initial[r.policyYear] }).
			Summed(),
	)
	for _, l := range s.lines {
		for _, year := range l.policyYears() {
			t.Add(row{line: l, policyYear: year})
		}
		t.AddTotal(compute.Str(l.name), compute.Total())
	}
}

func (s *study) pattern(a *compute.Analysis) {
	type row struct {
		unit Year
		line string
		year int
	}
	linked := func(r row, share float64, typed byline.Table) compute.Value {
		if typed.RowsOf(r.line) == nil {
			return compute.Num(share)
		}
		return compute.Num(share).From(typed.Cell(r.line, r.year, input.PatternShare).Cell)
	}
	t := exhibit.Rows(a, "pattern", "Shares of the initial premium", nil,
		exhibit.Text("line", "Line", func(r row) string { return r.line }).Group(),
		exhibit.Year("year", "Year", func(r row) int { return r.year }).Key(),
		exhibit.Percent("earned", "Earned", func(r row) compute.Value {
			return linked(r, r.unit.Earned, s.earning)
		}).Summed(),
		exhibit.Percent("collected", "Collected", func(r row) compute.Value {
			return linked(r, r.unit.Collected, s.collection)
		}).Summed(),
	)
	for _, l := range s.lines {
		for k, unit := range l.Schedule() {
			t.Add(row{unit: unit, line: l.name, year: k + 1})
		}
		t.AddTotal(compute.Str(l.name), compute.Total())
	}
}

func (s *study) policyYears(a *compute.Analysis) {
	type row struct {
		line              string
		policyYear, year  int
		earned, collected compute.Value
	}
	const ofYear = "premiums.written * pattern[year = year - policy_year + 1]."
	t := exhibit.Rows(a, "policy_years", "Premium by policy year", nil,
		exhibit.Text("line", "Line", func(r row) string { return r.line }).Group(),
		exhibit.Year("policy_year", "Policy year", func(r row) int { return r.policyYear }).Key(),
		exhibit.Year("year", "Year", func(r row) int { return r.year }).Key(),
		exhibit.Amount("earned", "Earned", func(r row) compute.Value { return r.earned }).
			Is(ofYear+"earned").Worded("the initial premium times the share earned in that year"),
		exhibit.Amount("collected", "Collected", func(r row) compute.Value { return r.collected }).
			Is(ofYear+"collected").Worded("the initial premium times the share collected in that year"),
	)
	t.Layout = compute.Grid
	none := compute.Num(0).Fixed()
	for _, l := range s.lines {
		schedule := l.Schedule()
		for _, policyYear := range l.policyYears() {
			premium := l.initial[policyYear].Float()
			for year := policyYear; year <= s.last; year++ {
				r := row{line: l.name, policyYear: policyYear, year: year, earned: none, collected: none}
				if k := year - policyYear; k < len(schedule) {
					r.earned = compute.Num(premium * schedule[k].Earned)
					r.collected = compute.Num(premium * schedule[k].Collected)
				}
				t.Add(r)
			}
		}
	}
}
