package input

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// Given keeps the entries that the user typed, for inputs of which only one may be.
func Given(entries ...compute.Entry) []compute.Entry {
	return slices.DeleteFunc(entries, func(e compute.Entry) bool { return !e.Given })
}

// WholeTable stands for a table where an entry is wanted, so that a fault names its caption.
func WholeTable(rows *compute.Rows) compute.Entry {
	e := compute.Entry{Given: true}
	e.Cell.At = rows.Table.At
	return e
}
