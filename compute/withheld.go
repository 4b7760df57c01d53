package compute

import "sync"

// verdict is a column's rows whose formula does not give their figure, found when first asked for.
type verdict struct {
	once sync.Once
	rows []int
}

// Withheld gives the rows in which a column's formula does not give the figure, as may happen when extreme
// inputs cost digits. The figure stands; the workbook gets no formula there, and no footnote claims one.
// Call it only on a finished analysis. The result is shared.
func (t *Table) Withheld(col int) []int {
	t.mu.Lock()
	if t.verdicts == nil {
		t.verdicts = make([]verdict, len(t.Columns))
	}
	v := &t.verdicts[col]
	t.mu.Unlock()
	v.once.Do(func() {
		for row := range t.Rows {
			if t.checkFormula(row, col) != nil {
				v.rows = append(v.rows, row)
			}
		}
	})
	return v.rows
}
