package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Shape says in a sentence what makes the table its Kind, or gives "" for a Plain one.
func (t *Table) Shape() string {
	switch t.Kind {
	case Plain:
		return ""
	case Matrix:
		return "It has the same labels across and down, and ones on the diagonal."
	case Triangle:
		return t.triangleShape()
	}
	var headers []string
	for _, n := range t.Kind.needs() {
		if k := slices.IndexFunc(n.roles, func(r Role) bool { return t.Role(r) >= 0 }); k >= 0 {
			headers = append(headers, t.Columns[t.Role(n.roles[k])].Name)
		}
	}
	return fmt.Sprintf("It has the columns of %s: %s.", withArticle(t.Kind.String()), strings.Join(headers, ", "))
}

func (t *Table) triangleShape() string {
	l := t.layout
	switch {
	case l.form == down:
		return "It has origins across, and ages or valuations down the side."
	case l.form == across && l.origin < 0:
		return "Its figures form a staircase. It has no origins, so they are numbered from 1."
	case l.form == across:
		return "It has origins down the side, and ages or valuations across."
	}
	heading := func(col int) string { return cmp.Or(t.Columns[col].Name, "the column with no header") }
	when := ""
	if l.valuation >= 0 {
		when = "valuations in " + heading(l.valuation)
	} else {
		when = "ages in " + heading(l.age)
	}
	if l.byValues {
		when += ", since those columns form a staircase"
	}
	return fmt.Sprintf("It is a list with origins in %s and %s.", heading(l.origin), when)
}

// IsList reports whether a triangle is in long form, with a row for each origin and age.
func (t *Table) IsList() bool { return t.layout != nil && t.layout.form == long }

// Body gives the area of the table's rows. For a triangle that is no list, it leaves out the labels.
func (t *Table) Body() Area {
	body := t.area()
	if t.Len() > 0 {
		body.From.Row = t.Cell(0, 0).At.Row
	}
	if l := t.layout; l != nil && l.form != long {
		body.From.Col = int32(t.Columns[l.axis[0]].col)
		body.To.Col = int32(t.Columns[l.axis[len(l.axis)-1]].col)
	}
	return body
}

// Stated reports whether the user has said what the table holds. It is then data, whatever else speaks against it.
func (t *Table) Stated() bool { return t.stated.holds != "" }

// Faults gives those of the book's faults that concern this table alone.
func (t *Table) Faults() Faults { return t.faults }

// faultIn records a fault that matters only if the table is read.
func (f *finder) faultIn(t *Table, at Address, format string, args ...any) {
	// The faults of workings must not use up the book's allowance.
	if len(t.faults) <= MaxFaults {
		t.faults = append(t.faults, Faultf(at, format, args...))
		f.book.Faults = append(f.book.Faults, t.faults[len(t.faults)-1])
	}
}
