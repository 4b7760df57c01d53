package reader

import "slices"

// A triangle ends where its origins stop or start again. Totals and factors that touch it lie outside.

// labelsOf gives the cells of row i that lie left of the ages.
func (b *body) labelsOf(i int) []Cell { return b.sheet.between(nil, i, b.left, b.axisLeft-1) }

// keyedByPeriod reports whether the latest rows are labeled by periods.
func (b *body) keyedByPeriod() bool {
	if b.t.Len() > 0 && RoleOrigin.spells(b.t.Columns[0].Name) {
		return true
	}
	return slices.ContainsFunc(b.t.rows[max(0, b.t.Len()-4):], func(i int32) bool {
		return isPeriod(b.sheet.cell(int(i), b.left)) || slices.ContainsFunc(b.labelsOf(int(i)), isDated)
	})
}

// datedAbove reports whether the last row has a period of the calendar in a cell's column.
func (b *body) datedAbove(c Cell) bool {
	return b.t.Len() > 0 && isDated(b.sheet.cell(int(b.t.rows[b.t.Len()-1]), int(c.At.Col)))
}

// startsAgain reports whether row j and the next have the labels of the triangle's first two rows.
func (b *body) startsAgain(j int) bool {
	rows := b.t.rows
	if len(rows) < 3 || b.axisLeft == b.left {
		return false
	}
	repeats := func(j int, first int32) bool {
		for col := b.axisLeft - 1; col >= b.left; col-- {
			if !sameValue(b.sheet.cell(j, col), b.sheet.cell(int(first), col)) {
				return false
			}
		}
		return true
	}
	return repeats(j, rows[0]) && repeats(j+1, rows[1]) && slices.ContainsFunc(b.labelsOf(j), isPeriod)
}

// liesOutside reports whether a row with no label is no origin that lacks one: it
// is calculated, holds factors, or is as long as the row above in a shrinking triangle.
func (b *body) liesOutside(cells []Cell) bool {
	rows := b.t.rows
	if left(cells) < b.axisLeft || len(rows) < 2 || b.axisLeft == b.left || !b.keyedByPeriod() {
		return false
	}
	figures := func(i int32) []Cell {
		return slices.DeleteFunc(b.sheet.between(nil, int(i), b.axisLeft, b.right), func(c Cell) bool {
			return !isNumber(c) || c.Number == 0
		})
	}
	first, last := figures(rows[0]), figures(rows[len(rows)-1])
	small := func(c Cell) bool { return !isNumber(c) || c.Number < 20 && c.Number > -20 }
	switch {
	case cells[0].At.Calculated() && (len(last) == 0 || !last[0].At.Calculated()):
		return true
	case all(cells, small) && !all(first, small), left(cells) > right(axisOf(b.head)):
		return true
	}
	return len(first) >= len(last) && len(cells) >= len(last)
}

// endsAges reports whether a row of words and figures follows the shortest row of a triangle
// that has its ages down the side, as the current estimate does in an annual report.
func (b *body) endsAges(cells []Cell) bool {
	if b.t.Len() < 3 || !isWord(cells[0]) || isAge(cells[0]) || !isDated(axisOf(b.head)[0]) {
		return false
	}
	last := b.sheet.between(nil, int(b.t.rows[b.t.Len()-1]), b.left, b.right)
	return isAge(last[0]) && len(cells) > len(last)
}

// standsBeside reports whether the figures in a column with no header reach down to
// a triangle's shortest row, as ultimates do and the cells of one more age cannot.
func (t *Table) standsBeside(c Cell) bool {
	l := t.layout
	if l == nil || l.form == long || t.Len() < 3 {
		return false
	}
	filled := func(i int32) bool { return t.Sheet.cell(int(i), int(c.At.Col)).Kind != Empty }
	return filled(t.rows[t.Len()-1]) && filled(t.rows[t.Len()-2]) && filled(t.rows[1]) || c.At.Calculated()
}
