package reader

import (
	"iter"
	"strconv"
)

// Book is one input file as read. Nothing changes it after Read returns, so
// any number of goroutines may use it.
type Book struct {
	Name   string // the file's base name
	SHA256 string // of its bytes, in hex
	Sheets []*Sheet

	Unread   []Remark // hidden sheets, notes and other blocks that are no data
	Notes    []Remark // what was decided, such as the decimal mark
	Warnings []Remark // such as a total that disagrees with its column
	Faults   Faults   // cells and blocks that could mean two things
}

// Sheet is a worksheet, or the whole of a text file.
type Sheet struct {
	File   string // the book's name
	Name   string // for a text file, its name without the extension
	Params []Param
	Tables []*Table

	grid grid
}

// Cells yields the sheet's filled cells, row by row.
func (s *Sheet) Cells() iter.Seq[Cell] { return s.grid.cells(s) }

// Size is the number of filled cells.
func (s *Sheet) Size() int { return s.grid.size() }

// Param is a label with a value to its right.
type Param struct {
	Label Cell
	Value Cell // may be empty, as in a blank template
}

// Remark is something that the report should say about a place in the input.
type Remark struct {
	At   Address
	Text string
}

// Address is a place in the input. Row and Col count from 1; both are 0 where
// the whole sheet is meant, and Sheet is nil where there is no place at all.
type Address struct {
	Sheet    *Sheet
	Row, Col int32
}

// Ref gives the address in A1 form, or "" if it names no cell.
func (a Address) Ref() string {
	if a.Row == 0 {
		return ""
	}
	letters := ""
	for c := a.Col; c > 0; c = (c - 1) / 26 {
		letters = string('A'+(c-1)%26) + letters
	}
	return letters + strconv.Itoa(int(a.Row))
}

// String gives the address without the file, as in "sheet Paid, D7".
func (a Address) String() string {
	switch {
	case a.Sheet == nil:
		return ""
	case a.Row == 0:
		return "sheet " + a.Sheet.Name
	}
	return "sheet " + a.Sheet.Name + ", " + a.Ref()
}
