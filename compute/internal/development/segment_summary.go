package development

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// Item is a figure of the summary, and with segments a column of the table segments.
type Item struct {
	ID, Label string
	Type      compute.Type
	Formula   string // as seen from a row of segments, or from the summary
	Headline  bool
	// Of gives the value for the i-th of Set.Series. Without it the Formula does.
	Of func(i int) compute.Value
	// RollUp gives the value for all segments. Without it the Formula does, or,
	// where there is an Of, the summary goes without the item.
	RollUp func() compute.Value
	Hidden bool // left out of the PDF's table of segments

	from   *Segmented // holds the value in its total rows, which spares working the formula out
	column string
}

// allSegments stands for the roll-up, in place of an index of Set.Series.
const allSegments = -1

// Item makes an item of a column's figure in the total rows.
func (t *Segmented) Item(column string) Item {
	c := t.Columns[t.Col(column)]
	return Item{
		ID:      c.ID,
		Label:   c.Label,
		Type:    c.Type,
		Formula: fmt.Sprintf("%s[%s = Total].%s", t.ID, t.Columns[t.lead].ID, c.ID),
		from:    t,
		column:  column,
	}
}

// Each makes an item that has a value in each segment, read from lines that stand beside Set.Series.
func Each[T any, C exhibit.Cell](id, label string, t compute.Type, lines []T, read func(T) C) Item {
	of := func(i int) compute.Value { return exhibit.Item(id, label, t, read(lines[i])).Value }
	return Item{ID: id, Label: label, Type: t, Of: of}
}

// Is states the item's formula.
func (it Item) Is(formula string) Item {
	it.Formula = formula
	return it
}

// Named gives the item another id and label.
func (it Item) Named(id, label string) Item {
	it.ID, it.Label = id, label
	return it
}

// Lead makes the item a headline.
func (it Item) Lead() Item {
	it.Headline = true
	return it
}

// Hide leaves the item out of the PDF's table of segments.
func (it Item) Hide() Item {
	it.Hidden = true
	return it
}

func (x Exhibits) value(it Item, i int) compute.Value {
	if it.from != nil && i != allSegments {
		if total := it.from.Total(x.Set.Series[i].Segment, it.column); !math.IsNaN(total) {
			return compute.Num(total)
		}
	}
	switch {
	case i == allSegments && it.RollUp != nil:
		return it.RollUp()
	case it.Of == nil:
		return compute.Derived()
	case i == allSegments:
		return compute.Null()
	}
	return it.Of(i)
}

// Summarize writes the summary and, with segments, the table segments, which
// leads the exhibits. The PDF keeps the segments that are largest in rankBy.
func (x Exhibits) Summarize(rankBy string, items ...Item) {
	add := func(it Item, v compute.Value, formula string) {
		item := exhibit.Item(it.ID, it.Label, x.fit(it.Type), v)
		item.Formula = formula
		item.Headline = it.Headline
		x.Analysis.Summarize(item)
	}
	if !x.Set.Study.Segmented() {
		for _, it := range items {
			add(it, x.value(it, 0), it.Formula)
		}
		return
	}
	x.bySegment(rankBy, items).AddTotalOf(allSegments)
	for _, it := range items {
		switch v := x.value(it, allSegments); {
		case it.Of != nil && it.RollUp == nil:
		case v.IsNull():
			add(it, v, "")
		default:
			add(it, v, "segments[segment = Total]."+it.ID)
		}
	}
}

// SummarizeApart is Summarize for results that do not add up over segments. The
// table segments then has no total, and the summary holds only their number.
func (x Exhibits) SummarizeApart(rankBy string, items ...Item) {
	if !x.Set.Study.Segmented() {
		x.Summarize(rankBy, items...)
		return
	}
	x.bySegment(rankBy, items)
	x.Analysis.Summarize(exhibit.Item("segments", "Segments", compute.Count, len(x.Set.Series)).Lead())
}

// bySegment adds the table segments, without its total.
func (x Exhibits) bySegment(rankBy string, items []Item) exhibit.Table[int] {
	columns := []exhibit.Column[int]{
		exhibit.Text("segment", "Segment", func(i int) string { return x.Set.Series[i].Segment.Name }).Key(),
	}
	for _, it := range items {
		column := exhibit.Typed(it.ID, it.Label, x.fit(it.Type), func(i int) compute.Value { return x.value(it, i) })
		columns = append(columns, column.Is(it.Formula).Retaken().PrintedIf(!it.Hidden))
	}
	others := x.Tables
	t := exhibit.Rows(x.Analysis, "segments", "Summary by segment", exhibit.Indexes(len(x.Set.Series)), columns...)
	t.RankBy = rankBy
	t.Detail = compute.BriefDetail
	x.Tables = append([]*compute.Table{t.Table}, others...)
	return t
}
