package compute

import "github.com/exhibit/exhibit/reader"

// inPoints reports whether a column's bare numbers are percentage points. Print puts the sign on the
// first row only. Fractions may stand there too, so most must exceed 2, or one what the field allows.
func (f *Field) inPoints(t *reader.Table, col int) bool {
	if !f.Type.IsPercent() || t.Len() < 2 || !t.Cell(0, col).Percent {
		return false
	}
	_, most := f.Range.Bounds()
	bare, large, beyond := 0, 0, false
	for row := 1; row < t.Len(); row++ {
		switch c := t.Cell(row, col); {
		case c.Percent:
			return false // the sign is not on the first row only
		case c.Kind == reader.Number && c.Number != 0:
			bare++
			if c.Number > 2 || c.Number < -2 {
				large++
			}
			beyond = beyond || c.Number > most
		}
	}
	return beyond || 2*large > bare
}
