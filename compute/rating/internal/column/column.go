// Package column finds the columns by which the rating methods know their tables, and reads those that name a row.
package column

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Headed gives the table's columns that are headed by any spelling of the fields.
func Headed(t *reader.Table, fields ...*compute.Field) (cols []int) {
	for _, f := range fields {
		for _, name := range append([]string{f.Label}, f.Also...) {
			if col := t.Column(name); col >= 0 && !slices.Contains(cols, col) {
				cols = append(cols, col)
			}
		}
	}
	return cols
}

// Any reports whether the table has a column with one of the headers.
func Any(t *reader.Table, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return t.Column(name) >= 0 })
}

// ListsClaims reports whether the table has a claim column.
func ListsClaims(t *reader.Table) bool {
	return Any(t, "Claim", "Claim ID", "Claim number", "Claimant")
}

// NameOrAll gives a row's name in a column that may be left out, but not left partly empty.
func NameOrAll(in *compute.Inputs, table *compute.Rows, row int, f *compute.Field) string {
	e := table.Get(row, f)
	if e.Given != table.Get(0, f).Given {
		if e.Given {
			e = table.Get(0, f)
		}
		in.Refuse(e.Faultf("%s is empty here but filled in other rows; fill it in every row", f.Label))
	}
	if !e.Given {
		return "All"
	}
	return e.Text()
}
