package compute

import (
	"fmt"
	"slices"
	"sync"
)

// Table is one exhibit: typed columns, rows and notes. Its key columns lead and identify a row.
type Table struct {
	ID      string
	Title   string
	Columns []Column
	Rows    [][]Value
	Notes   []string // printed below the columns' own notes

	Layout Layout
	Show   Show
	// RankBy is the column whose largest values the PDF keeps when there are too
	// many rows to print. Without it the first rows are kept.
	RankBy string
	// PrintRow, if set, picks the rows for the PDF. The workbook has them all.
	PrintRow func(row int) bool
	// Detail is the least at which the PDF prints the table.
	Detail Detail
	// StartsPage, on a Tab, has the PDF keep this table and those up to the next such on a page of their own.
	StartsPage bool
	// Shaded has the workbook shade each column of a Grid by the size of its figures.
	Shaded bool

	analysis *Analysis
	mu       sync.Mutex
	indexes  map[string]rowIndex
	verdicts []verdict // by column
}

// Column describes one column of a Table.
type Column struct {
	ID    string
	Label string
	Type  Type
	Key   bool
	// Group marks a key, such as the segment or line, whose values are shown one
	// at a time and bound what sum, prev and the like run over.
	Group bool

	Formula string // by column id: "ultimate - latest"
	InWords string // printed in place of a Formula that would be hard to read
	Note    string // where the figures came from, or what they mean
	Total   Totaling
	Hidden  bool // left out of the PDF; the workbook and results.json have it
}

// Noted gives the column with a Note.
func (c Column) Noted(note string) Column {
	c.Note = note
	return c
}

// Worded gives the column with its formula in words.
func (c Column) Worded(words string) Column {
	c.InWords = words
	return c
}

// Summed gives the column with a total that is the sum of its rows.
func (c Column) Summed() Column {
	c.Total = Sum
	return c
}

// Unprinted gives the column left out of the PDF.
func (c Column) Unprinted() Column {
	c.Hidden = true
	return c
}

// Totaling says how a column's figure in a total row arises.
type Totaling uint8

// The ways of totaling.
const (
	NoTotal Totaling = iota
	Sum              // the sum of the rows
	Again            // the column's Formula, on the totals
)

// Layout says how a table is set out. results.json always has it by rows.
type Layout uint8

// The layouts.
const (
	ByRows Layout = iota
	// Grid puts the last key across and the other keys down, as in a triangle or
	// a matrix, with one grid for each other column.
	Grid
	// Statement puts the last key across and the other columns down, as in a
	// balance sheet by year. Any other keys are shown one at a time.
	Statement
	// Lines numbers the rows rather than the columns and prints each row's own
	// formula, as in a filing's derivation. The summary is such a table.
	Lines
)

// Show says which outputs have a table.
type Show uint8

// The choices of output.
const (
	Everywhere Show = iota
	NotInPDF
	OnlyInJSON
)

// Ref is a cell of a table.
type Ref struct {
	Table    *Table
	Row, Col int
}

// Value gives what the cell holds.
func (r Ref) Value() Value { return r.Table.Rows[r.Row][r.Col] }

// Analysis gives the analysis that the table belongs to.
func (t *Table) Analysis() *Analysis { return t.analysis }

// Add appends a row, its values in the order of the columns. Missing ones are null.
func (t *Table) Add(values ...Value) {
	if len(values) > len(t.Columns) {
		panic(fmt.Sprintf("table %s has %d columns, not %d", t.ID, len(t.Columns), len(values)))
	}
	row := make([]Value, len(t.Columns))
	copy(row, values)
	t.Rows = append(t.Rows, row)
}

// AddTotal appends a row with the given keys, Total among them, and works out
// each column that has a Total. With no keys, the first is Total.
func (t *Table) AddTotal(keys ...Value) {
	if len(keys) == 0 {
		keys = []Value{Total()}
	}
	t.Add(keys...)
	row := t.Rows[len(t.Rows)-1]
	for c := len(keys); c < len(row); c++ {
		if t.Columns[c].Total != NoTotal {
			row[c] = Derived()
		}
	}
}

// Note adds a sentence below the table.
func (t *Table) Note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// Col gives the index of the column with this id, or -1.
func (t *Table) Col(id string) int {
	for c := range t.Columns {
		if t.Columns[c].ID == id {
			return c
		}
	}
	return -1
}

// At gives a row's value in a column; null if there is no such row or column.
func (t *Table) At(row int, id string) Value {
	if c := t.Col(id); c >= 0 && row >= 0 && row < len(t.Rows) {
		return t.Rows[row][c]
	}
	return Value{}
}

// Keys gives the indexes of the key columns.
func (t *Table) Keys() []int {
	var keys []int
	for c := range t.Columns {
		if t.Columns[c].Key || t.Columns[c].Group {
			keys = append(keys, c)
		}
	}
	return keys
}

// IsTotal reports whether a row is a total within its group. The rows of a
// roll-up, whose group is Total, are ordinary ones.
func (t *Table) IsTotal(row int) bool {
	for c := range t.Columns {
		if t.Columns[c].Key && !t.Columns[c].Group && t.Rows[row][c].IsTotal() {
			return true
		}
	}
	return false
}

// Fit gives a column's type with the decimals that suit the given rows.
func (t *Table) Fit(col int, rows []int) Type {
	xs := make([]float64, 0, len(rows))
	for _, r := range rows {
		if v := t.Rows[r][col]; !v.typed {
			xs = append(xs, v.Float())
		}
	}
	return t.Columns[col].Type.Fit(xs...)
}

// Selection is some rows of a table.
type Selection struct {
	Table *Table
	Rows  []int
}

// Body selects all rows but the totals.
func (t *Table) Body() Selection {
	s := Selection{Table: t}
	for r := range t.Rows {
		if !t.IsTotal(r) {
			s.Rows = append(s.Rows, r)
		}
	}
	return s
}

// Where keeps the rows that have the value in a column.
func (s Selection) Where(id string, v Value) Selection {
	s.Rows = slices.DeleteFunc(slices.Clone(s.Rows), func(r int) bool { return s.Table.At(r, id).identity() != v.identity() })
	return s
}

// Values gives a column's values for a chart, each linked to its cell.
func (s Selection) Values(id string) []Value {
	c := s.Table.Col(id)
	if c < 0 {
		panic("table " + s.Table.ID + " has no column " + id)
	}
	vs := make([]Value, len(s.Rows))
	for i, r := range s.Rows {
		vs[i] = s.Table.Rows[r][c].with(func(d *detail) { d.cell = Ref{s.Table, r, c} })
	}
	return vs
}

// Series makes a chart's series of two columns.
func (s Selection) Series(name, x, y string) Series {
	return Series{Name: name, X: s.Values(x), Y: s.Values(y)}
}
