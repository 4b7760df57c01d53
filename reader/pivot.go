package reader

import (
	"slices"
	"strings"
)

// A pivot table in compact form has two fields in its first column: each value of the outer one heads
// the rows of the inner one, with their subtotal or with nothing beside it.

// isPivot reports whether the first header is the one that Excel gives a compact pivot table.
func (t *Table) isPivot() bool {
	return strings.HasSuffix(Key(InEnglish(t.Columns[0].Name)), "rowlabels")
}

// labelSort is what a label in the first column could be.
type labelSort uint8

const (
	otherLabel labelSort = iota
	nameLabel
	periodLabel
	ageLabel
)

func sortOfLabel(c Cell) labelSort {
	switch {
	case isDated(c):
		return periodLabel
	case isAge(c):
		return ageLabel
	case isWord(c) && !totalWords.in(c.text) && !isPrior(c):
		return nameLabel
	}
	return otherLabel
}

// unstackPivot gives the outer field of a compact pivot table a column of its own, and drops its rows.
func (f *finder) unstackPivot(t *Table) {
	if t.bare || t.Len() < 4 || len(t.Columns) < 2 {
		return
	}
	outer, inner := sortOfLabel(t.Cell(0, 0)), sortOfLabel(t.Cell(1, 0))
	wide := len(axisOf(t.headers())) > 0
	headers, ok := pivotHeaders(outer, inner, wide)
	if !ok {
		return
	}
	var heads []int
	var rows []int32
	for row, i := range t.rows {
		switch c := t.Cell(row, 0); {
		case sortOfLabel(c) == outer:
			heads = append(heads, row)
		case sortOfLabel(c) == inner:
			rows = append(rows, i)
		case !totalWords.in(c.text):
			return
		}
	}
	if len(heads) < 2 && !t.isPivot() || !t.headsSubtotal(heads, inner) {
		return
	}
	column := t.Columns[0]
	column.outer = true
	t.masthead = slices.Insert(t.masthead, 0, column.Name) // "Sum of Paid" may stand over it
	for _, row := range heads {
		t.heads = append(t.heads, t.Cell(row, 0).At.Row)
	}
	t.Columns = slices.Insert(t.Columns, 0, column)
	for k, name := range headers {
		t.Columns[k].Name, t.Columns[k].keys = name, [3]string{Key(name), Key(name)}
	}
	t.rows = rows
	f.book.Notes = append(f.book.Notes, remarkf(t.from,
		"The first column of %s was read as two fields of a pivot table. Its subtotals are not data.", t.Range()))
}

// pivotHeaders names the two fields, if labels of these sorts can make a triangle.
func pivotHeaders(outer, inner labelSort, wide bool) (headers [2]string, ok bool) {
	switch {
	case wide && outer == nameLabel && inner == periodLabel:
		return [2]string{"Segment", "Origin"}, true
	case wide && outer == periodLabel && inner == nameLabel:
		return [2]string{"Origin", "Segment"}, true
	case !wide && outer == periodLabel && inner == ageLabel:
		return [2]string{"Origin", "Age"}, true
	}
	return headers, false
}

// headsSubtotal reports whether each head has rows below it, and beside it nothing or their sum.
func (t *Table) headsSubtotal(heads []int, inner labelSort) bool {
	for _, head := range heads {
		below := newSums(t)
		for row := head + 1; row < t.Len() && sortOfLabel(t.Cell(row, 0)) == inner; row++ {
			below.add(t, row)
		}
		for col := 1; col < len(t.Columns); col++ {
			if c := t.Cell(head, col); below.rows == 0 || isNumber(c) && !below.agrees(c, col) {
				return false
			}
		}
	}
	return true
}

// headOf gives the label that heads a row in the outer field of a pivot table.
func (t *Table) headOf(i int32, c *Column) Cell {
	g := &t.Sheet.grid
	k, _ := slices.BinarySearch(t.heads, g.rows[i].number)
	return t.Sheet.cell(g.rowAt(t.heads[k-1]), c.col)
}
