package pricing

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// FindInput gives the field that an Input cell names, and refuses one that names none.
func FindInput(in *compute.Inputs, name compute.Entry, known []*compute.Field) *compute.Field {
	var labels []string
	for _, f := range known {
		if reader.Key(f.Label) == reader.Key(name.Text()) {
			return f
		}
		labels = append(labels, f.Label)
	}
	const unknown = "%q is not an input that can be changed here; "
	if near := reader.Nearest(name.Text(), labels); near != "" {
		in.Refuse(name.Faultf(unknown+"did you mean %s?", name.Text(), near))
	} else if name.Given {
		in.Refuse(name.Faultf(unknown+"type one of %s", name.Text(), compute.Enumerate(labels, "or")))
	}
	return nil
}

// OtherColumn finds one of a table's undeclared columns by its header, or gives -1.
func OtherColumn(rows *compute.Rows, name string) int {
	for _, col := range rows.Others() {
		if reader.Key(rows.Table.Columns[col].Name) == reader.Key(name) {
			return col
		}
	}
	return -1
}

// PassOver lists a table's undeclared columns as unread. Those bound afterward are read after all.
func PassOver(rows *compute.Rows) {
	for _, col := range rows.Others() {
		rows.Unread(col)
	}
}

// NeedWeight refuses a column of relative amounts that are all 0.
func NeedWeight(in *compute.Inputs, rows *compute.Rows, f *compute.Field) {
	if rows != nil && in.Err() == nil && slices.Max(rows.Numbers(f)) == 0 {
		in.Refuse(rows.Faultf("every %s in this table is 0; type at least one above 0", f.Label))
	}
}
