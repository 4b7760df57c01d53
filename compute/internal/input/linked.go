package input

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Nearly reports whether a figure is an input but for rounding.
func Nearly(figure, typed float64) bool { return math.Abs(figure-typed) <= 1e-11*math.Abs(typed) }

// Linked gives the entry's own cell where a figure is Nearly that entry.
func Linked(figure float64, e compute.Entry) compute.Value {
	if Nearly(figure, e.Number) {
		return e.Value()
	}
	return compute.Num(figure)
}

// ColumnOf finds a field's column in a table that is not yet read, or gives -1.
func ColumnOf(t *reader.Table, f *compute.Field) int {
	return t.Column(append([]string{f.Label}, f.Also...)...)
}
