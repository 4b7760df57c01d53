package reader

import (
	"regexp"
	"slices"
)

// Table is a header row and the data rows below it. Total rows, spacer rows
// and notes are not among its rows.
type Table struct {
	Sheet   *Sheet
	Caption string   // the line just above the header; "" if there is none
	Titles  []string // any further lines above it, nearest first
	At      Address  // the caption's cell, else the first header's
	Columns []Column
	Kind    Kind // what its shape and headers make it, whatever a method calls it

	rows     []int32  // indexes into the grid's rows
	from, to Address  // its corners, from the header down
	bare     bool     // it has no header row
	banner   string   // a line such as "Months of development" over its ages
	masthead []string // titles at the top of the sheet, above parameters
	keys     []string // of its names, kept once its sheet is read
	declared bool     // its caption or a title is one that a method declares
	layout   *layout  // how it unfolds, if it fits Triangle
	faults   Faults
	heads    []int32  // in a compact pivot table, the numbers of the rows that hold the outer field
	held     [][]Cell // by column, in a restated table, whose rows are not the grid's
	titled   []Cell   // the first cell of each line that was taken for its caption or a title

	stated  statement // by its row of Sources
	ignored int       // how many of its columns Columns took out
}

// Column is one column of a table.
type Column struct {
	Header Cell
	Name   string // the header without units or footnote marks, or what Options.Columns makes it
	Unit   string // such as "$000" or "%"

	col  int       // on the sheet
	over string    // the heading above a run of ages
	keys [3]string // what it answers to, best first: its whole header, Name, and a shorter or English form

	outer   bool // it is the outer field of a compact pivot table
	counted bool // its header is some words around a number that counts up
	age     int  // that number

	means meaning // by its row of Columns
}

// Len is the number of data rows.
func (t *Table) Len() int { return len(t.rows) }

// Cell gives the cell in a data row and a column, both counted from 0. Column
// -1, which stands for a column that the table lacks, gives an empty cell.
func (t *Table) Cell(row, col int) Cell {
	switch {
	case t.held != nil && col < 0:
		return Cell{At: t.held[0][row].At}
	case t.held != nil:
		return t.held[col][row]
	case col < 0:
		return Cell{At: t.Sheet.cell(int(t.rows[row]), t.Columns[0].col).At}
	}
	c := &t.Columns[col]
	if c.outer {
		return t.headOf(t.rows[row], c)
	}
	return t.Sheet.cell(int(t.rows[row]), c.col)
}

// Column finds the column headed by the earliest of the names, or gives -1.
func (t *Table) Column(names ...string) int {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = Key(name)
	}
	return t.find(keys)
}

func (t *Table) find(keys []string) int {
	for _, forms := range [...][2]int{{0, 2}, {2, 3}} {
		for _, key := range keys {
			for form := forms[0]; form < forms[1] && key != ""; form++ {
				for i := range t.Columns {
					if t.Columns[i].keys[form] == key {
						return i
					}
				}
			}
		}
	}
	return -1
}

// Named reports whether the table goes by one of the names: by its caption or
// a title line, or, with no caption, by its corner cell, sheet or file. A plain
// table alone on its sheet goes by the sheet's name under any undeclared title.
func (t *Table) Named(names ...string) bool {
	keys := t.keys
	if keys == nil {
		keys = t.nameKeys()
	}
	return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(keys, Key(name)) })
}

func (t *Table) nameKeys() (keys []string) {
	own := t.headings()
	switch {
	case t.Caption == "":
		own = []string{t.Columns[0].Name, t.Sheet.Name, stem(t.Sheet.FirstFile)}
	case !t.declared && t.Kind == Plain && len(t.Sheet.Tables) == 1:
		own = append(own, t.Sheet.Name)
	}
	for _, heading := range own {
		for _, form := range captionForms(heading) {
			if key := Key(form); key != "" {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// headings gives the caption and the titles, nearest first.
func (t *Table) headings() []string {
	if t.Caption == "" {
		return nil
	}
	return append([]string{t.Caption}, t.Titles...)
}

var captionNumber = regexp.MustCompile(`(?i)^(?:(?:table|exhibit|section|part)\s+[\w.]+?\s*[-–—:.]|\d{1,2}[.)])\s+`)

// captionForms gives a heading as typed, and without its number and unit:
// "Table 2: Limits ($000)" is also "Limits".
func captionForms(heading string) [2]string {
	short, _ := splitUnit(captionNumber.ReplaceAllString(heading, ""))
	return [2]string{heading, short}
}

// Range gives the table's extent, as in "A4:K15".
func (t *Table) Range() string { return extent(t.from, t.to) }

// sampleSize is how many rows are looked at to tell what a column holds.
const sampleSize = 200

// mostly reports whether more than half of a column's filled cells pass a
// test, in a sample spread over the table. Marks for nothing do not count.
func (t *Table) mostly(col int, test func(Cell) bool) bool {
	pass, filled := t.count(col, max(1, t.Len()/sampleSize), test)
	if filled == 0 && t.Len() > sampleSize { // a sparse column
		pass, filled = t.count(col, 1, test)
	}
	return 2*pass > filled
}

func (t *Table) count(col, step int, test func(Cell) bool) (pass, filled int) {
	for row := 0; row < t.Len(); row += step {
		if c := t.Cell(row, col); !isVoid(c) {
			filled++
			if test(c) {
				pass++
			}
		}
	}
	return pass, filled
}

func isVoid(c Cell) bool   { return c.Kind == Empty || c.Kind == Dash || c.Kind == Missing }
func isNumber(c Cell) bool { return c.Kind == Number }
func isText(c Cell) bool   { return c.Kind == Text }

func isPeriod(c Cell) bool {
	_, ok := ParsePeriod(c)
	return ok
}

// isDated reports whether a cell is a period of the calendar, not an index number.
func isDated(c Cell) bool {
	p, ok := ParsePeriod(c)
	return ok && !p.Index
}

func isAge(c Cell) bool {
	age, ok := ParseAge(c)
	return ok && age < 1800
}

// isWord reports whether a cell is text that names no period.
func isWord(c Cell) bool { return c.Kind == Text && !isPeriod(c) }
