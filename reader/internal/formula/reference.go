// Package formula reads Excel formulas. It finds the cells that a formula refers
// to, and calculates those that a script saved without their values.
package formula

import (
	"strconv"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Elsewhere is the sheet of a reference that leads out of the workbook, or to a place that cannot be known.
const Elsewhere = -1

// Reference is a range as a formula means it, whichever cell holds the formula.
type Reference struct {
	Sheet    int32 // an index into the workbook's sheets, or Elsewhere
	From, To Corner
}

// Corner is a corner of a range. In a Reference, a row or column that is not
// fixed is the distance from the formula's own.
type Corner struct {
	Row, Col           int32
	FixedRow, FixedCol bool
}

// Fixed makes a reference to a range that is the same from every cell.
func Fixed(sheet int, r stored.Range) Reference {
	return Reference{
		Sheet: int32(sheet),
		From:  Corner{Row: int32(r.Top), Col: int32(r.Left), FixedRow: true, FixedCol: true},
		To:    Corner{Row: int32(r.Bottom), Col: int32(r.Right), FixedRow: true, FixedCol: true},
	}
}

// At gives the range that the reference means in a cell's formula.
func (r Reference) At(row, col int) stored.Range {
	from, to := r.From.at(row, col), r.To.at(row, col)
	return stored.Range{
		Top:    int(min(from.Row, to.Row)),
		Left:   int(min(from.Col, to.Col)),
		Bottom: int(max(from.Row, to.Row)),
		Right:  int(max(from.Col, to.Col)),
	}
}

// Moved gives the reference that means the same range from a cell so many rows down and columns right.
func (r Reference) Moved(rows, cols int) Reference {
	r.From, r.To = r.From.from(rows, cols), r.To.from(rows, cols)
	return r
}

// Spell writes the reference, without its sheet, as it stands in a cell's formula.
func (r Reference) Spell(row, col int) string {
	if r.From == r.To {
		return r.From.at(row, col).String()
	}
	return r.From.at(row, col).String() + ":" + r.To.at(row, col).String()
}

// at turns distances into places. Past the sheet's edge they wrap, as in Excel.
func (c Corner) at(row, col int) Corner {
	if !c.FixedRow {
		c.Row = (c.Row+int32(row)-1)&(stored.MaxRows-1) + 1
	}
	if !c.FixedCol {
		c.Col = (c.Col+int32(col)-1)&(stored.MaxColumns-1) + 1
	}
	return c
}

// from turns places into distances from a cell.
func (c Corner) from(row, col int) Corner {
	if !c.FixedRow {
		c.Row -= int32(row)
	}
	if !c.FixedCol {
		c.Col -= int32(col)
	}
	return c
}

// String writes a corner that is a place, as in $D7.
func (c Corner) String() string {
	letters, digits := "", strconv.Itoa(int(c.Row))
	for n := c.Col; n > 0; n = (n - 1) / 26 {
		letters = string('A'+(n-1)%26) + letters
	}
	if c.FixedCol {
		letters = "$" + letters
	}
	if c.FixedRow {
		digits = "$" + digits
	}
	return letters + digits
}
