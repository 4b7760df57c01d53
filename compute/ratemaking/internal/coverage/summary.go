package coverage

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/feed"
)

// MostCharted is how many segments get charts of their own.
const MostCharted = 6

// Names lists an analysis's segments.
type Names []string

// Lone reports whether there is only one segment.
func (n Names) Lone() bool { return len(n) == 1 }

// Line names a line of a segment's summary in a formula, in whichever table prints it.
func (n Names) Line(id string) string {
	if n.Lone() {
		return "summary." + id
	}
	return "segments." + id
}

// Of gives the words that tie a sentence or a title to a segment, where there are several.
func (n Names) Of(name string) string {
	if n.Lone() {
		return ""
	}
	return " for " + name
}

// Summarize adds the table segments, with a row of items for each. Every segment has the same items, in one order.
// A lone segment's are the summary too. It gives the table that is printed.
func (n Names) Summarize(a *compute.Analysis, title string, items [][]compute.Item) Summary {
	columns := []exhibit.Column[int]{exhibit.Text("segment", "Segment", exhibit.At(n)).Key()}
	for c, first := range items[0] {
		formula := ""
		if i := slices.IndexFunc(items, func(row []compute.Item) bool { return row[c].Formula != "" }); i >= 0 {
			formula = items[i][c].Formula
		}
		cell := func(i int) compute.Value {
			switch it := items[i][c]; it.Formula {
			case formula:
				return it.Value
			case "":
				return it.Value.Fixed()
			default:
				return it.Value.Is(it.Formula)
			}
		}
		exists := slices.ContainsFunc(items, func(row []compute.Item) bool { return !row[c].Value.IsNull() })
		columns = append(columns, exhibit.Typed(first.ID, first.Label, first.Type, cell).Is(formula).PrintedIf(exists))
	}
	t := exhibit.Rows(a, "segments", title, exhibit.Indexes(len(n)), columns...).Table
	if n.Lone() {
		t.Show = compute.OnlyInJSON
		a.Summarize(items[0]...)
		a.Summary.PrintRow = func(row int) bool { return !a.Summary.At(row, "value").IsNull() }
		return Summary{table: a.Summary}
	}
	if len(n) <= MostCharted {
		t.Layout = compute.Statement
		a.Overview = t
	}
	a.Summarize(exhibit.Item("segments", "Segments", compute.Count, len(n)).Lead())
	return Summary{table: t}
}

// Summary is the table that holds each segment's single figures.
type Summary struct{ table *compute.Table }

// Cell gives the cell of a segment's item.
func (s Summary) Cell(segment int, id string) compute.Ref {
	if col := s.table.Col(id); col >= 0 {
		return compute.Ref{Table: s.table, Row: segment, Col: col}
	}
	return feed.Item(s.table.Analysis(), id)
}

// Table gives the table, for a chart to follow.
func (s Summary) Table() *compute.Table { return s.table }

// Worked is an item with the formula that gives its figure.
func Worked(id, label string, t compute.Type, figure float64, formula string) compute.Item {
	return compute.Item{ID: id, Label: label, Type: t, Value: compute.Num(figure), Formula: formula}
}

// Selected shows a typed figure that stands in place of a computed one.
func Selected(e compute.Entry) compute.Value { return e.Value().Fixed().Marked(compute.Selected) }

// LastCell gives a cell of the row that was added last.
func LastCell(t *compute.Table, id string) compute.Ref {
	return compute.Ref{Table: t, Row: len(t.Rows) - 1, Col: t.Col(id)}
}

// HideIfEmpty keeps a table with no rows out of the workbook and the PDF.
func HideIfEmpty(t *compute.Table) {
	if len(t.Rows) == 0 {
		t.Show = compute.OnlyInJSON
	}
}
