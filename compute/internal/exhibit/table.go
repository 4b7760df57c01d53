// Package exhibit builds an analysis's tables. A column's id, label, type, value and formula stand together:
//
//	exhibit.Rows(a, "ultimates", "Ultimates", projections,
//		exhibit.Text("origin", "Origin", Projection.Name).Key(),
//		exhibit.Amount("latest", "Latest", func(p Projection) float64 { return p.Latest }).Summed(),
//		exhibit.Amount("ultimate", "Ultimate", Projection.Ultimate).Summed(),
//		exhibit.Amount("reserve", "Reserve", Projection.Reserve).Is("ultimate - latest").Summed(),
//	).AddTotal()
//
// Each row is a Go value. Where the figures lie in slices, the rows are their Indexes and a column reads At one.
package exhibit

import "github.com/exhibit/exhibit/compute"

// Table is an exhibit whose rows are made from values of one type.
type Table[T any] struct {
	*compute.Table
	columns []Column[T]
}

// Rows adds a table to an analysis, with a row for each value. There may be none yet.
func Rows[T any](a *compute.Analysis, id, title string, rows []T, columns ...Column[T]) Table[T] {
	var t Table[T]
	var heads []compute.Column
	for _, c := range columns {
		if !c.absent {
			t.columns = append(t.columns, c)
			heads = append(heads, c.head)
		}
	}
	t.Table = a.Table(id, title, heads...)
	t.Add(rows...)
	return t
}

// Add appends a row for each value.
func (t Table[T]) Add(rows ...T) {
	width := len(t.columns)
	cells := make([]compute.Value, len(rows)*width)
	for r, row := range rows {
		values := cells[r*width : (r+1)*width : (r+1)*width]
		for c := range t.columns {
			values[c] = t.columns[c].value(row)
		}
		t.Rows = append(t.Rows, values)
	}
}

// AddTotal appends a total row under the given keys; with none, the first key is Total.
// It has a figure in each column that is Summed, Retaken or has one InTotal.
func (t Table[T]) AddTotal(keys ...compute.Value) {
	t.Table.AddTotal(keys...)
	total := t.Rows[len(t.Rows)-1]
	for c, column := range t.columns {
		if column.inTotal != nil {
			total[c] = *column.inTotal
		}
	}
}

// AddTotalOf is AddTotal with the method's own figures, which the columns read from a value as they do for any row.
func (t Table[T]) AddTotalOf(total T, keys ...compute.Value) {
	if len(keys) == 0 {
		keys = []compute.Value{compute.Total()}
	}
	values := make([]compute.Value, len(t.columns))
	for c := copy(values, keys); c < len(values); c++ {
		values[c] = t.columns[c].value(total)
	}
	t.Rows = append(t.Rows, values)
}

// SetLast replaces one cell of the row added last, as where each group's total has a figure of its own.
func (t Table[T]) SetLast(id string, v compute.Value) { t.Rows[len(t.Rows)-1][t.Col(id)] = v }
