package reader

import (
	"fmt"
	"strconv"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Book is one input file as read. Nothing changes it after Read returns, so
// any number of goroutines may use it.
type Book struct {
	Name   string // the file's base name
	SHA256 string // of its bytes, in hex
	Sheets []*Sheet

	Sources []Source // the other files that were read with it

	Unread   []Remark // hidden sheets, notes and other blocks that are no data
	Notes    []Remark // what was decided, such as the decimal mark
	Warnings []Remark // such as a total that disagrees with its column
	Faults   Faults   // cells and blocks that could mean two things

	HoldsResults bool         // it is a workbook of results, with a record of how it was written
	Entries      []TypedEntry // of such a workbook
}

// Sheet is a worksheet, or the whole of a text file.
type Sheet struct {
	File   string // the book's name, or the path of the source that it came from
	Name   string // for a text file, its name without the extension
	Params []Param
	Tables []*Table

	// FirstFile is the name of the file that the sheet first came in, which may
	// serve as a caption. It differs from File only in a copy: see FileNameMark.
	FirstFile string

	grid         grid
	formulas     formulas
	uncalculated []Remark // the first formulas that have no value, each with the reason
	isText       bool     // in a text file, a stray separator shifts a row

	instructions []stored.Range // of its Sources and Columns tables
	listings     []listing      // nil unless the book has Sources
	pieces       []piece        // if it is the rows of several files
}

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

func remarkf(at Address, format string, args ...any) Remark {
	return Remark{at, fmt.Sprintf(format, args...)}
}

// Address is a place in the input. Row and Col count from 1; both are 0 where
// the whole sheet is meant, and Sheet is nil where there is no place at all.
type Address struct {
	Sheet    *Sheet
	Row, Col int32
}

// Ref gives the address in A1 form, or "" if it names no cell. Where the rows
// of several files were read as one list, it is as in "D7 of 2021.csv".
func (a Address) Ref() string {
	if from := a.original(); from != a {
		return from.cellName() + " of " + from.Sheet.File
	}
	return a.cellName()
}

func (a Address) cellName() string {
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
	switch a = a.original(); {
	case a.Sheet == nil:
		return ""
	case a.Row == 0:
		return "sheet " + a.Sheet.Name
	}
	return "sheet " + a.Sheet.Name + ", " + a.Ref()
}

// extent gives the range between two corners, as in "A4:K15", or the one cell.
func extent(from, to Address) string {
	if from == to {
		return from.cellName()
	}
	return from.cellName() + ":" + to.cellName()
}
