package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// Difference is what changed between two reports.
type Difference struct {
	Assumptions []Change
	Figures     []Change // the largest change first
	Added       []string // analyses, tables, columns and rows that only the new report has
	Removed     []string
	Compared    int // figures that both have
}

// Change is one assumption or figure, before and after. Each value carries its type.
type Change struct {
	Analysis string
	What     string
	Old, New compute.Value

	// Of a figure only.
	Exhibit  int  // its analysis's number in the new report
	Headline bool // it stands on the first page
	// Share is the change over the largest figure of its kind in its column, before
	// or after, so that ratios and amounts can be ranked together. It is 0 where a side is no figure.
	Share float64
}

// Size is the absolute change; 0 where either side is no figure.
func (c Change) Size() float64 {
	if c.Old.IsNumber() && c.New.IsNumber() {
		return math.Abs(c.New.Float() - c.Old.Float())
	}
	return 0
}

// Compare matches analyses by method and subject, and rows by their keys.
// Figures that agree to nine digits count as the same, since processors differ in the last ones.
func Compare(before, after *compute.Report) Difference {
	var d Difference
	subject := func(a *compute.Analysis) string { return a.Method.ID + "\x00" + a.Subject }
	pair(before.Analyses, after.Analyses, subject, func(a, b *compute.Analysis, inOld, inNew bool) {
		switch {
		case !inOld:
			d.Added = append(d.Added, b.Heading())
		case !inNew:
			d.Removed = append(d.Removed, a.Heading())
		default:
			first := len(d.Figures)
			d.analysis(a, b)
			for i := first; i < len(d.Figures); i++ {
				d.Figures[i].Exhibit = slices.Index(after.Analyses, b) + 1
			}
		}
	})
	slices.SortStableFunc(d.Figures, func(a, b Change) int { return cmp.Compare(b.Size(), a.Size()) })
	return d
}

// pair visits the items of two lists, matched by key and, among those with the same key, by order.
func pair[T any](before, after []T, key func(T) string, visit func(a, b T, inOld, inNew bool)) {
	waiting := map[string][]int{}
	for i, a := range before {
		k := key(a)
		waiting[k] = append(waiting[k], i)
	}
	matched := make([]bool, len(before))
	var none T
	for _, b := range after {
		if k := key(b); len(waiting[k]) > 0 {
			i := waiting[k][0]
			waiting[k], matched[i] = waiting[k][1:], true
			visit(before[i], b, true, true)
		} else {
			visit(none, b, false, true)
		}
	}
	for i, a := range before {
		if !matched[i] {
			visit(a, none, true, false)
		}
	}
}

func (d *Difference) analysis(before, after *compute.Analysis) {
	heading := after.Heading()
	id := func(a compute.Assumption) string { return a.ID }
	pair(before.Assumptions, after.Assumptions, id, func(a, b compute.Assumption, _, _ bool) {
		if !same(a.Value, b.Value, 0) {
			change := Change{Analysis: heading, What: cmp.Or(b.Label, a.Label), Old: a.Value, New: b.Value}
			d.Assumptions = append(d.Assumptions, change)
		}
	})
	tableID := func(t *compute.Table) string { return t.ID }
	pair(before.AllTables(), after.AllTables(), tableID, func(a, b *compute.Table, inOld, inNew bool) {
		switch {
		case !inOld:
			d.Added = append(d.Added, heading+": "+b.Title)
		case !inNew:
			d.Removed = append(d.Removed, heading+": "+a.Title)
		default:
			d.table(heading, a, b)
		}
	})
}

func (d *Difference) table(heading string, before, after *compute.Table) {
	keys := after.Keys()
	for _, c := range before.Columns {
		if after.Col(c.ID) < 0 {
			d.Removed = append(d.Removed, heading+": "+after.Title+", column "+c.Label)
		}
	}
	from, scale := make([]int, len(after.Columns)), make([]float64, len(after.Columns))
	for c, column := range after.Columns {
		from[c] = before.Col(column.ID)
		if from[c] < 0 {
			d.Added = append(d.Added, heading+": "+after.Title+", column "+column.Label)
		}
		for _, row := range after.Rows {
			if row[c].IsNumber() && after.ID != "summary" {
				scale[c] = max(scale[c], math.Abs(row[c].Float()))
			}
		}
	}
	var added, removed []string
	pair(rowsOf(before), rowsOf(after), keyedRow.key, func(a, b keyedRow, inOld, inNew bool) {
		switch {
		case !inOld:
			added = append(added, b.name())
		case !inNew:
			removed = append(removed, a.name())
		default:
			for c := range after.Columns {
				if from[c] < 0 || slices.Contains(keys, c) {
					continue
				}
				d.Compared++
				if was, is := a.values[from[c]], b.values[c]; !same(was, is, scale[c]) {
					d.Figures = append(d.Figures, b.change(heading, c, was, scale[c]))
				}
			}
		}
	})
	if added != nil {
		d.Added = append(d.Added, heading+": "+after.Title+", for "+compute.Some(added))
	}
	if removed != nil {
		d.Removed = append(d.Removed, heading+": "+after.Title+", for "+compute.Some(removed))
	}
}

type keyedRow struct {
	table  *compute.Table
	index  int
	keys   []int
	values []compute.Value
}

// change describes a cell of the row that had another value. Largest is that of its column.
func (r keyedRow) change(heading string, col int, was compute.Value, largest float64) Change {
	column, is := r.table.Columns[col], r.values[col]
	t := is.Type(column.Type)
	c := Change{Analysis: heading, What: r.table.Title + ", " + r.name(), Old: was.As(t), New: is.As(t)}
	if r.table.ID == "summary" {
		c.Headline = slices.Contains(r.table.Analysis().Headlines, r.index)
	} else {
		c.What += ", " + column.Label
	}
	// A table of lines has ratios and amounts in one column. Stored, it is known by the column's type.
	if r.table.Layout == compute.Lines || column.Type.Base() == compute.Number && math.Abs(is.Float()) < 1e-3*largest {
		largest = min(largest, max(1, math.Abs(is.Float())))
	}
	if was.IsNumber() && is.IsNumber() {
		c.Share = c.Size() / max(largest, math.Abs(was.Float()), math.Abs(is.Float()))
	}
	return c
}

func rowsOf(t *compute.Table) []keyedRow {
	rows, keys := make([]keyedRow, len(t.Rows)), t.Keys()
	for r, values := range t.Rows {
		rows[r] = keyedRow{table: t, index: r, keys: keys, values: values}
	}
	return rows
}

func (r keyedRow) key() string {
	var key []byte
	for _, c := range r.keys {
		key = append(strconv.AppendFloat(append(key, r.values[c].Text()...), r.values[c].Float(), 'g', 10, 64), 0)
	}
	return string(key)
}

func (r keyedRow) name() string {
	parts := make([]string, len(r.keys))
	for i, c := range r.keys {
		parts[i] = r.values[c].Print(r.table.Columns[c].Type)
	}
	return strings.Join(parts, " / ")
}

// same allows for rounding, both in the figure and against the largest in its column.
func same(a, b compute.Value, scale float64) bool {
	if a.IsNumber() && b.IsNumber() {
		return math.Abs(a.Float()-b.Float()) <= 1e-9*math.Abs(b.Float())+1e-13*scale
	}
	return a.IsNumber() == b.IsNumber() && a.Text() == b.Text()
}
