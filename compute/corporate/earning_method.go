package corporate

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var neededPremiums = needed(premiumsTable)

// PremiumEarningMethod declares premium-earning.
var PremiumEarningMethod = &compute.Method{
	ID:       "premium-earning",
	Title:    "Written, earned and collected premium",
	Question: "How does each policy year's premium, with later audit or retrospective adjustments, flow through the calendar-year accounts?",
	Source:   source,
	Params:   []*compute.Field{rateCredit},
	Tables:   []*compute.TableSpec{neededPremiums, earningTable, collectionTable},
	Unasked:  "on the tables Premiums and Earning pattern",
	Applies:  func(in *compute.Inputs) bool { return hasColumns(in, neededPremiums) && in.Has(earningTable) },
	Prepare:  prepareEarning,
}

type earningStudy struct {
	first, last         int
	lines               []earningLine
	earning, collection byLine
}

type earningLine struct {
	name string
	Earning
	initial map[int]compute.Value // by policy year
}

func prepareEarning(in *compute.Inputs) (compute.Calculation, error) {
	table, earning, collection, reserved := in.Table(neededPremiums), in.Table(earningTable), in.Table(collectionTable), in.Get(rateCredit).Yes()
	if err := in.Err(); err != nil {
		return nil, err
	}
	names := linesOf(table, earning, collection)
	premiums := splitByLine(in, table, names, true)
	premiums.warnOfUnnamed(in, names)
	latest := int(slices.Max(table.Numbers(policyYear)))
	for row := range table.Len() {
		near(in, table.Get(row, policyYear), latest)
	}
	s := &earningStudy{first: int(slices.Min(table.Numbers(policyYear))), earning: splitByLine(in, earning, names, true), collection: splitByLine(in, collection, names, true)}
	for _, name := range names.List {
		l := earningLine{name, readEarning(in, name, s.earning, s.collection, reserved), map[int]compute.Value{}}
		for _, row := range premiums.of(name) {
			year := premiums.Get(row, policyYear).Int()
			l.initial[year], s.last = premiums.Get(row, premium).Value(), max(s.last, year+len(l.Schedule())-1)
		}
		s.lines = append(s.lines, l)
	}
	return s.run, nil
}

type earningTables struct{ calendar, policyYears, premiums, pattern *compute.Table }

func (s *earningStudy) run(run *compute.Run) error {
	a := run.Analysis()
	policyKey := compute.Column{ID: "policy_year", Label: "Policy year", Type: compute.Year, Key: true}
	const ofYear = "premiums.written * pattern[year = year - policy_year + 1]."
	t := earningTables{
		calendar: a.Table("calendar", "Premium by calendar year", lineColumn, yearColumn,
			compute.Column{ID: "written", Label: "Written", Type: compute.Amount, Total: compute.Sum, Formula: "collected", Note: "An adjustment is written when it is collected."},
			amount("earned", "Earned", "sum(policy_years.earned)"),
			amount("collected", "Collected", "sum(policy_years.collected)"),
			compute.Column{ID: "unearned", Label: "Unearned", Type: compute.Amount, Total: compute.Sum, Formula: "sum(calendar[year <= year], written - earned)", InWords: "written less earned, to date"},
			compute.Column{ID: "rate_credit_reserve", Label: "Rate credit reserve", Type: compute.Amount, Total: compute.Sum, Note: "Adjustments that are earned before they are collected."},
			amount("statement_unearned", "Unearned on the balance sheet", "unearned + rate_credit_reserve"),
			amount("uncollected", "Uncollected", "rate_credit_reserve"),
		),
		premiums: a.Table("premiums", "Initial premium", lineColumn, policyKey, amount("written", "Written premium", "")),
		pattern: a.Table("pattern", "Shares of the initial premium", lineColumn, yearColumn,
			compute.Column{ID: "earned", Label: "Earned", Type: compute.Percent, Total: compute.Sum},
			compute.Column{ID: "collected", Label: "Collected", Type: compute.Percent, Total: compute.Sum}),
		policyYears: a.Table("policy_years", "Premium by policy year", lineColumn, policyKey, yearColumn,
			compute.Column{ID: "earned", Label: "Earned", Type: compute.Amount, Formula: ofYear + "earned", InWords: "the initial premium times the share earned in that year"},
			compute.Column{ID: "collected", Label: "Collected", Type: compute.Amount, Formula: ofYear + "collected", InWords: "the initial premium times the share collected in that year"}),
	}
	t.policyYears.Layout = compute.Grid
	var initial, ultimate float64
	for _, l := range s.lines {
		written := s.addLine(t, l)
		initial, ultimate = initial+written, ultimate+written*floats.Sum(l.Earned)
	}
	for year := s.first; len(s.lines) > 1 && year <= s.last; year++ {
		t.calendar.AddTotal(compute.Total(), compute.Int(year))
	}
	a.Summarize(
		compute.Item{ID: "initial_written", Label: "Initial written premium", Type: compute.Amount, Value: compute.Num(initial), Formula: "sum(premiums.written)", Headline: true},
		compute.Item{ID: "ultimate_earned", Label: "Earned in the end", Type: compute.Amount, Value: compute.Num(ultimate), Formula: "sum(calendar.earned)", Headline: true},
	)
	a.Opening = fmt.Sprintf("This follows each policy year's premium through the calendar-year accounts. Initial premium of %s becomes %s of earned premium by %d. "+
		"The last years show only the run-off of the policy years listed, with no new business.", compute.Amount.Prose(initial), compute.Amount.Prose(ultimate), s.last)
	rows := lastGroup(t.calendar)
	unearned := rows.Series("Unearned on the balance sheet", "year", "statement_unearned")
	unearned.Stroke = compute.Solid
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Written and earned premium by calendar year", After: t.calendar,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Premium", Type: compute.Amount},
		Series: []compute.Series{rows.Series("Written", "year", "written"), rows.Series("Earned", "year", "earned"), unearned}})
	return nil
}

// addLine fills the tables for a line, and gives its initial premium.
func (s *earningStudy) addLine(t earningTables, l earningLine) float64 {
	line, schedule := compute.Str(l.name), l.Schedule()
	linked := func(share float64, pattern byLine, year int) compute.Value {
		if pattern.of(l.name) == nil {
			return compute.Num(share)
		}
		return compute.Num(share).From(pattern.cell(l.name, year, input.PatternShare).Cell)
	}
	for k, unit := range schedule {
		t.pattern.Add(line, compute.Int(k+1), linked(unit.Earned, s.earning, k+1), linked(unit.Collected, s.collection, k+1))
	}
	t.pattern.AddTotal(line, compute.Total())
	initial := make([]float64, s.last-s.first+1)
	for _, policy := range slices.Sorted(maps.Keys(l.initial)) {
		w := l.initial[policy].Float()
		initial[policy-s.first] = w
		t.premiums.Add(line, compute.Int(policy), l.initial[policy])
		for year := policy; year <= s.last; year++ {
			earned, collected := compute.Num(0).Fixed(), compute.Num(0).Fixed()
			if k := year - policy; k < len(schedule) {
				earned, collected = compute.Num(w*schedule[k].Earned), compute.Num(w*schedule[k].Collected)
			}
			t.policyYears.Add(line, compute.Int(policy), compute.Int(year), earned, collected)
		}
	}
	t.premiums.AddTotal(line, compute.Total())
	for i := range initial {
		y := CalendarYear(schedule, initial[:i+1])
		t.calendar.Add(append([]compute.Value{line, compute.Int(s.first + i)},
			compute.Nums(y.Written, y.Earned, y.Collected, y.Unearned, y.RateCreditReserve, y.StatementUnearned(), y.RateCreditReserve)...)...)
	}
	return floats.Sum(initial)
}
