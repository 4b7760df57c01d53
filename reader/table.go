package reader

// Table is a header row and the data rows below it. Total rows, spacer rows
// and notes are not among its rows.
type Table struct {
	Sheet   *Sheet
	Caption string   // the line just above the header; "" if there is none
	Titles  []string // any further lines above it, nearest first
	At      Address  // the caption's cell, else the first header's
	Columns []Column
	Kind    Kind // what its shape and headers make it, whatever a method calls it

	rows []int32
}

// Column is one column of a table.
type Column struct {
	Header Cell
	Name   string // the header without units or footnote marks
	Unit   string // such as "$000" or "%"
}

// Len is the number of data rows.
func (t *Table) Len() int { return len(t.rows) }

// Cell gives the cell in a data row and a column, both counted from 0.
func (t *Table) Cell(row, col int) Cell { return Cell{} }

// Column finds the column headed by the earliest of the names, or gives -1.
func (t *Table) Column(names ...string) int { return -1 }

// Named reports whether the table goes by one of the names: by its caption or
// a title line, or, with no caption, by its corner cell, sheet or file.
func (t *Table) Named(names ...string) bool { return false }

// Range gives the table's extent, as in "A4:K15".
func (t *Table) Range() string { return "" }

// Kind is a shape of table that several methods share.
type Kind uint8

// The kinds of table.
const (
	Plain Kind = iota
	Matrix
	EventTable
	YearLossTable
	Triangle
	ExposureList
	Panel
	ClaimList
)

// String names the kind in words, as in "event table".
func (k Kind) String() string {
	return [...]string{"table", "matrix", "event table", "year loss table", "triangle", "exposure list", "panel", "claim list"}[k]
}

// Fits reports whether the table has the columns that a kind requires. It asks
// less than Kind does, and serves where the user has named the method: a short
// list with only Loss fits ClaimList, and covariances fit Matrix.
func (t *Table) Fits(k Kind) bool { return t.Kind == k }

// Nearest says what a Plain table came closest to and what it lacks, as in
// "it would be an event table with a Rate or Probability column"; or "".
func (t *Table) Nearest() string { return "" }
