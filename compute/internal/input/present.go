package input

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// AnyGiven reports whether any of the parameters is typed. It does not count as reading them.
func AnyGiven(in *compute.Inputs, params ...*compute.Field) bool {
	return slices.ContainsFunc(params, in.Given)
}

// HasColumn reports whether a table is there with something in any of the columns. It does not count as reading it.
func HasColumn(in *compute.Inputs, spec *compute.TableSpec, columns ...*compute.Field) bool {
	for _, t := range in.Peek(spec) {
		for _, f := range columns {
			if isFilled(t, ColumnOf(t, f)) {
				return true
			}
		}
	}
	return false
}

func isFilled(t *reader.Table, col int) bool {
	for row := 0; col >= 0 && row < t.Len(); row++ {
		if t.Cell(row, col).Kind != reader.Empty {
			return true
		}
	}
	return false
}
