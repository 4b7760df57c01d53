package input

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// Rising gives a column's figures in rising order and each once, linked to their cells.
func Rising(rows *compute.Rows, f *compute.Field) []compute.Value {
	var values []compute.Value
	for row := rows.Len() - 1; row >= 0; row-- { // of equal figures, the last row's is kept
		values = append(values, rows.Get(row, f).Value())
	}
	slices.SortStableFunc(values, func(a, b compute.Value) int { return cmp.Compare(a.Float(), b.Float()) })
	return slices.CompactFunc(values, func(a, b compute.Value) bool { return a.Float() == b.Float() })
}
