// Package byline declares and reads the tables by line of business that the corporate model shares with the
// run-off of reserves and the earning of premium.
package byline

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Table is a table's rows by line. Those with no line are under "".
type Table struct {
	*compute.Rows
	rows map[string][]int
}

// RowsOf gives a line's own rows, or else those with no line.
func (b Table) RowsOf(line string) []int {
	if own := b.rows[line]; own != nil {
		return own
	}
	return b.rows[""]
}

// Names takes the lines from the main table. If that has rows with no line,
// those that only the other tables name are lines too. With none there is one, All.
func Names(main *compute.Rows, others ...*compute.Rows) *compute.Names {
	names, shared := &compute.Names{}, false
	for i, table := range append([]*compute.Rows{main}, others...) {
		for row := 0; row < table.Len() && (i == 0 || shared); row++ {
			if name := table.Get(row, LineName); !name.Given {
				shared = shared || i == 0
			} else if i == 0 || names.Index(name.Text()) < 0 {
				input.AddName(names, name.Text())
			}
		}
	}
	if names.List == nil && main != nil {
		names.Add("All")
	}
	return names
}

// Split refuses a line that is not among the names or, if lenient, warns of it.
func Split(in *compute.Inputs, table *compute.Rows, lines *compute.Names, lenient bool) Table {
	b := Table{Rows: table, rows: map[string][]int{}}
	for row := range table.Len() {
		name, line := table.Get(row, LineName), ""
		switch i := lines.Index(name.Text()); {
		case !name.Given:
		case i >= 0:
			line = lines.List[i]
		case lenient:
			in.Warn("The table %s has rows for %s, which has no amounts. They are passed over; check the spelling.",
				table.Table.Caption, name.Text())
			continue
		default:
			lines.Find(in, name.Cell, "one of the company's lines")
			continue
		}
		b.rows[line] = append(b.rows[line], row)
	}
	return b
}

// WarnOfUnnamed is for a table of amounts, where rows with no line are lost or counted twice unless one line
// takes them.
func (b Table) WarnOfUnnamed(in *compute.Inputs, lines *compute.Names) {
	if b.rows[""] == nil {
		return
	}
	takers := slices.DeleteFunc(slices.Clone(lines.List), func(line string) bool { return b.rows[line] != nil })
	first := b.Get(b.rows[""][0], LineName).Cell.At.Row
	if len(takers) == 0 {
		in.Warn("Some rows of %s name no line, the first being row %d. They are left out, since every line has rows "+
			"of its own. Fill in Line on every row.", b.Table.Caption, first)
	} else if len(takers) > 1 {
		in.Warn("Some rows of %s name no line, the first being row %d. Each of %s takes them in full.", b.Table.Caption,
			first, compute.Some(takers))
	}
}

// shares gives a line's pattern as typed, or nil.
func (b Table) shares(line string) []float64 {
	if rows := b.RowsOf(line); rows != nil {
		return input.Shares(b.Rows, rows)
	}
	return nil
}

// fractions gives the shares of a pattern that is not rescaled, or nil.
func (b Table) fractions(line string) []float64 {
	shares := b.shares(line)
	for _, row := range b.RowsOf(line) {
		if b.inPoints(row, input.PatternShare) {
			shares[b.Get(row, input.PatternYear).Int()-1] /= 100
		}
	}
	return shares
}

// inPoints reports whether a cell is a bare number under a header that gives the unit %.
func (b Table) inPoints(row int, f *compute.Field) bool {
	e := b.Get(row, f)
	return e.Given && !e.Cell.Percent && b.Table.Columns[b.Table.Column(f.Label)].Unit == "%"
}

// Cell gives the entry in a line's row for a year, or else in its first row.
func (b Table) Cell(line string, year int, f *compute.Field) compute.Entry {
	rows := b.RowsOf(line)
	return b.Get(
		rows[max(0, slices.IndexFunc(rows, func(row int) bool { return b.Get(row, input.PatternYear).Int() == year }))],
		f)
}

// OfLine names a line for a message, as " of Auto"; the only line needs no name.
func OfLine(line string) string {
	if line == "All" {
		return ""
	}
	return " of " + line
}
