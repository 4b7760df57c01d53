// Package stored describes what a workbook stores, whatever its file format.
// Each format's package opens a Workbook, and the reader takes cells from it.
package stored

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// The size of an Excel sheet.
const (
	MaxRows    = 1 << 20
	MaxColumns = 1 << 14
)

// Workbook is an open file. Its sheets are decoded when they are asked for.
type Workbook struct {
	Sheets   []Sheet
	Names    []Name
	Tables   []Table
	Date1904 bool // days count from 1904
	Stale    bool // calculation was off or unfinished when it was saved

	// Decode hands the cells of the n-th sheet to visit, in reading order. A Cell
	// is valid only during the call. Callers use Cells.
	Decode func(n int, visit func(*Cell) error) (merged []Range, err error)
}

// Sheet is one tab.
type Sheet struct {
	Name   string
	Hidden bool
}

// Global is the scope of a name that belongs to no sheet.
const Global = -1

// Name is a defined name.
type Name struct {
	Name    string
	Sheet   int    // its scope: an index into Sheets, or Global
	Formula string // in Excel's A1 syntax, as seen from A1
}

// Table is an Excel table.
type Table struct {
	Name                  string
	Sheet                 int
	Range                 Range // with its header and totals
	HeaderRows, TotalRows int
	Columns               []string
}

// Range is a rectangle of cells. Rows and columns count from 1.
type Range struct{ Top, Left, Bottom, Right int }

// Contains reports whether a cell lies in the range.
func (r Range) Contains(row, col int) bool {
	return r.Top <= row && row <= r.Bottom && r.Left <= col && col <= r.Right
}

// Valid reports whether the range has cells and fits the width of a sheet.
func (r Range) Valid() bool {
	return 1 <= r.Top && r.Top <= r.Bottom && 1 <= r.Left && r.Left <= r.Right && r.Right <= MaxColumns
}

// Size is the number of cells in the range.
func (r Range) Size() int64 { return int64(r.Bottom-r.Top+1) * int64(r.Right-r.Left+1) }

// Kind is the type of a stored value.
type Kind uint8

// The kinds of value.
const (
	Blank Kind = iota
	Number
	Text
	Bool    // Number is 0 or 1
	Error   // Text is as Excel shows it: #REF!
	Unsaved // a formula whose value was not saved
)

// Cell is a value, a formula, or both.
type Cell struct {
	Row, Col int
	Kind     Kind
	Format   Format
	Number   float64
	Text     string
	Formula  *Formula // nil if the value was typed
}

// Formula is what a cell calculates. The cells of a shared or an array formula point to the same one.
type Formula struct {
	Text     string // in Excel's A1 syntax, without the equals sign
	Row, Col int    // the cell that Text is written for; in any other, its relative references move
	Shared   bool
	Array    Range // the cells that an array formula fills; zero for any other
}

// IsArray reports whether the formula is an array formula.
func (f *Formula) IsArray() bool { return f.Array != Range{} }

// Opaque spells a formula of which only the references are known. It cannot be calculated.
func Opaque(references string) string { return "_(" + references + ")" }

// IsOpaque reports whether only the formula's references are known.
func (f *Formula) IsOpaque() bool { return strings.HasPrefix(f.Text, "_(") }

// Cells visits the n-th sheet's cells in reading order, and gives its merged
// ranges. Files hold an array formula in its first cell; here all its cells have it.
func (w *Workbook) Cells(n int, visit func(*Cell) error) (merged []Range, err error) {
	var arrays []*Formula // the latest, by column
	last := int64(0)
	return w.Decode(n, func(c *Cell) error {
		place := int64(c.Row)<<16 + int64(c.Col)
		if c.Row < 1 || c.Row >= 1<<31 || c.Col < 1 || c.Col > MaxColumns || place <= last {
			return ErrDamaged
		}
		last = place
		switch f := c.Formula; {
		case f != nil && f.IsArray():
			if !f.Array.Valid() || !f.Array.Contains(c.Row, c.Col) {
				return ErrDamaged
			}
			if arrays == nil {
				arrays = make([]*Formula, MaxColumns+1)
			}
			for col := f.Array.Left; col <= f.Array.Right; col++ {
				arrays[col] = f
			}
		case f == nil && arrays != nil && arrays[c.Col] != nil && arrays[c.Col].Array.Contains(c.Row, c.Col):
			c.Formula = arrays[c.Col]
		}
		return visit(c)
	})
}

// Limits bound the size of a workbook.
type Limits struct {
	Bytes  int64 // unpacked
	Cells  int
	Sheets int
}

// SaveAs is the fix for a file that cannot be read as it is.
const SaveAs = "open it in a spreadsheet program and save it as .xlsx"

// ErrDamaged is the error for a file that breaks its format's rules.
var ErrDamaged = errors.New("the workbook is truncated or damaged; copy it again, or " + SaveAs)

// TooLarge is the error for a file that is past a limit.
func TooLarge(limit int64, things string) error {
	return errors.New(message.NewPrinter(language.English).Sprintf(
		"the file is past the limit of %d %s; split it, or raise the limit in the configuration", limit, things))
}

// OtherFormat is the error for a file in a format that is known but not read.
func OtherFormat(what string) error { return fmt.Errorf("this is %s; %s", what, SaveAs) }
