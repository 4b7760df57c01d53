package reader

import (
	"context"
	"iter"
	"slices"

	"github.com/exhibit/exhibit/reader/internal/formula"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// uncalculatedText is the error that stands for a formula with no saved value that cannot be calculated.
const uncalculatedText = "#UNCALCULATED!"

const saveValues = "open the file in Excel and save it"

// calculate gives a sheet the values of the formulas that were saved without them.
func (w *workbook) calculate(ctx context.Context, s *Sheet, n int) error {
	if w.calculator == nil {
		w.calculator = formula.NewCalculator(ctx, w.index, w.limits.Cells)
	}
	next, stop := iter.Pull(s.Cells())
	defer stop()
	var out gridBuilder
	saved, more := next()
	// copyBefore copies the saved cells up to a place, and passes over the one there: an array's placeholder.
	copyBefore := func(row, col int32) {
		for ; more && (saved.At.Row < row || saved.At.Row == row && saved.At.Col <= col); saved, more = next() {
			if saved.At.Row != row || saved.At.Col != col {
				out.add(saved.At.Row, int(saved.At.Col), saved)
			}
		}
	}
	err := w.calculator.Unsaved(n, func(c *stored.Cell) error {
		copyBefore(int32(c.Row), int32(c.Col))
		cell := w.cellOf(c)
		if c.Kind == stored.Unsaved {
			cell = Cell{Kind: Error, text: uncalculatedText}
			if len(s.uncalculated) < maxListed {
				at := Address{Sheet: s, Row: int32(c.Row), Col: int32(c.Col)}
				s.uncalculated = append(s.uncalculated, Remark{At: at, Text: c.Text})
			}
		}
		if cell.Kind != Empty {
			out.add(int32(c.Row), c.Col, cell)
		}
		w.text += len(cell.text)
		if int64(w.text) > w.limits.Bytes {
			return stored.TooLarge(w.limits.Bytes, "bytes unpacked")
		}
		return nil
	})
	copyBefore(1<<31-1, 0)
	s.grid = out.grid()
	return err
}

// isUncalculated reports whether the cell at an address is a formula that has no value.
func (a Address) isUncalculated() bool {
	if a.Sheet == nil || a.Sheet.uncalculated == nil {
		return false
	}
	c := a.Sheet.cell(a.Sheet.grid.rowAt(a.Row), int(a.Col))
	return c.At == a && c.text == uncalculatedText
}

// whyUncalculated says what is wrong with such a cell.
func (a Address) whyUncalculated() string {
	why := "cannot be calculated"
	if k := slices.IndexFunc(a.Sheet.uncalculated, func(r Remark) bool { return r.At == a }); k >= 0 {
		why += ", since it " + a.Sheet.uncalculated[k].Text
	}
	return "the formula was saved without its value and " + why + "; " + saveValues
}

// checkUncalculated refuses a formula with no value where nothing else would: among the labels
// of a table that is known. A method refuses one among its figures, and any other is a warning.
func (b *Book) checkUncalculated(s *Sheet) {
	if s.uncalculated == nil {
		return
	}
	var first Address
	n := 0
	for c := range s.Cells() {
		if c.text != uncalculatedText {
			continue
		}
		n++
		if n == 1 {
			first = c.At
		}
		isLabel := func(t *Table) bool { return (t.Kind != Plain || t.declared) && t.hasLabelAt(c.At) }
		if len(b.Faults) <= MaxFaults && slices.ContainsFunc(s.Tables, isLabel) {
			b.Faults = append(b.Faults, Faultf(c.At, "%s", c.At.whyUncalculated()))
		}
	}
	if n > 0 {
		b.Warnings = append(b.Warnings,
			remarkf(first, "%s. Such formulas on this sheet: %d.",
				first.whyUncalculated(), n))
	}
}

// checkLostTriangles refuses a table that has a triangle's header, and formulas with no value for
// figures. It would leave a line out of the total, unless it is worked from another such table.
func (b *Book) checkLostTriangles() {
	var grids []*Table
	for _, s := range b.Sheets {
		for _, t := range s.Tables {
			if t.Kind == Triangle || len(axisOf(t.headers())) > 0 {
				grids = append(grids, t)
			}
		}
	}
	for _, t := range grids {
		if t.Sheet.uncalculated == nil || t.Len() == 0 || ratioWords.in(t.Caption) {
			continue
		}
		cells := t.Sheet.between(nil, int(t.rows[0]), int(t.from.Col), int(t.to.Col))
		lacking := slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool { return c.text != uncalculatedText })
		isFromAnother := func(from Area) bool {
			return slices.ContainsFunc(grids, func(other *Table) bool { return other != t && other.area().Overlaps(from) })
		}
		if 2*len(lacking) > len(cells) && !slices.ContainsFunc(lacking[0].At.Precedents(), isFromAnother) {
			b.Faults = append(b.Faults, Faultf(lacking[0].At, "%s", lacking[0].At.whyUncalculated()))
		}
	}
}

// hasLabelAt reports whether a cell is one of the table's headers, or in a column of it that holds no figures.
func (t *Table) hasLabelAt(at Address) bool {
	col := slices.IndexFunc(t.Columns, func(c Column) bool { return c.col == int(at.Col) })
	if col < 0 || !t.area().Contains(at) {
		return false
	}
	return t.Columns[col].Header.At == at || t.mostly(col, isText) && !t.has(col, RoleNote)
}
