package expense

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
)

// formula states the average on a table of years that has the column ratio.
func (av average) formula(table string, years []observed, amount, base string) string {
	if kept := av.kept(years); len(kept) < len(years) {
		table += fmt.Sprintf("[year >= %d]", kept[0].year)
	}
	if av.simple {
		return "average(" + table + ", ratio)"
	}
	return fmt.Sprintf("sum(%s, %s) / sum(%[1]s, %[3]s)", table, amount, base)
}

// basis says in words where the selected ratio comes from.
func (it item) basis() string {
	if it.typed.Given {
		return "Selected"
	}
	kind := "Weighted"
	if it.average.simple {
		kind = "Simple"
	}
	return kind + ", " + compute.Counted(len(it.average.kept(it.years)), "year", "years")
}

func (s *study) provisions(a *compute.Analysis) {
	type row struct {
		item
		of *segment
	}
	var hasHistory, hasFactor bool
	for _, seg := range s.segments {
		hasFactor = hasFactor || seg.fixedFactor.Given
		hasHistory = hasHistory || slices.ContainsFunc(seg.items, func(it item) bool { return len(it.years) > 0 })
	}
	fixed := "selected * fixed_share"
	if hasFactor {
		fixed += " * fixed_expense_factor"
	}
	t := exhibit.Rows(a, "provisions", "Provisions by item", nil,
		exhibit.Text("segment", "Segment", func(r row) string { return r.of.name }).Group(),
		exhibit.Text("item", "Item", func(r row) string { return r.name }).Key(),
		exhibit.Typed("volume", "Weighted average", share, func(r row) float64 { return average{}.of(r.years) }).
			Is("sum(ratios, amount) / sum(ratios, premium)").PrintedIf(hasHistory),
		exhibit.Typed("simple", "Simple average", share, func(r row) float64 {
			return average{simple: true}.of(r.years)
		}).Is("average(ratios, ratio)").PrintedIf(hasHistory),
		exhibit.Text("basis", "Basis", row.basis).PrintedIf(hasHistory),
		exhibit.Typed("selected", "Selected ratio", share, func(r row) compute.Value {
			if r.typed.Given {
				return r.typed.Value().Marked(compute.Selected)
			}
			return compute.Num(r.selected()).Is(r.average.formula("ratios", r.years, "amount", "premium"))
		}).Noted("As selected, or else the average of the latest years that the basis names.").Summed(),
		exhibit.Percent("fixed_share", "Fixed share", func(r row) compute.Value { return r.fixedShare }),
		exhibit.Factor("fixed_expense_factor", "Fixed expense factor", func(r row) compute.Entry {
			return r.of.fixedFactor
		}).OnlyIf(hasFactor),
		exhibit.Typed("fixed", "Fixed", share, row.fixed).Is(fixed).Summed(),
		exhibit.Typed("variable", "Variable", share, row.variable).Is("selected * (1 - fixed_share)").Summed(),
	)
	for _, seg := range s.segments {
		for _, it := range seg.items {
			t.Add(row{item: it, of: seg})
			if it.note != "" {
				t.Note("%s%s: %s", it.name, s.names.Of(seg.name), it.note)
			}
		}
		if len(seg.items) > 0 {
			t.AddTotal(compute.Str(seg.name), compute.Total())
		}
	}
	coverage.HideIfEmpty(t.Table)
}

// yearRow is a year of an item, or of ULAE.
type yearRow struct {
	observed
	segment, item string
}

func (s *study) ratios(a *compute.Analysis) *compute.Table {
	t := exhibit.Rows(a, "ratios", "Expenses and premium by year", nil,
		exhibit.Text("segment", "Segment", func(r yearRow) string { return r.segment }).Group(),
		exhibit.Text("item", "Item", func(r yearRow) string { return r.item }).Key(),
		exhibit.Year("year", "Year", func(r yearRow) int { return r.year }).Key(),
		exhibit.Amount("amount", "Expense", func(r yearRow) compute.Entry { return r.amount }),
		exhibit.Amount("premium", "Premium", func(r yearRow) compute.Entry { return r.base }),
		exhibit.Typed("ratio", "Ratio", share, yearRow.ratio).Is("amount / premium"),
	)
	t.Layout = compute.Statement
	var bases compute.Names
	var divided [][]string
	for _, seg := range s.segments {
		for _, it := range seg.items {
			for _, y := range it.years {
				t.Add(yearRow{observed: y, segment: seg.name, item: it.name})
			}
			if len(it.years) == 0 {
				continue
			}
			k := bases.Add(it.base)
			if k == len(divided) {
				divided = append(divided, nil)
			}
			if !slices.Contains(divided[k], it.name) {
				divided[k] = append(divided[k], it.name)
			}
		}
	}
	for k, base := range bases.List {
		t.Note("%s is the base for %s.", base, compute.Enumerate(divided[k], "and"))
	}
	coverage.HideIfEmpty(t.Table)
	return t.Table
}

func (s *study) ulae(a *compute.Analysis) {
	t := exhibit.Rows(a, "ulae", "Unallocated loss adjustment expense", nil,
		exhibit.Text("segment", "Segment", func(r yearRow) string { return r.segment }).Group(),
		exhibit.Year("year", "Year", func(r yearRow) int { return r.year }).Key(),
		exhibit.Amount("losses", "Paid losses", func(r yearRow) compute.Entry { return r.base }).Summed(),
		exhibit.Amount("ulae", "Paid ULAE", func(r yearRow) compute.Entry { return r.amount }).Summed(),
		exhibit.Typed("ratio", "Ratio", share, yearRow.ratio).Is("ulae / losses").Retaken(),
	)
	for _, seg := range s.segments {
		for _, y := range seg.ulaeYears {
			t.Add(yearRow{observed: y, segment: seg.name})
		}
		if len(seg.ulaeYears) > 0 {
			t.AddTotal(compute.Str(seg.name), compute.Total())
		}
	}
	coverage.HideIfEmpty(t.Table)
}
