package development

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Exhibits is an analysis of one set. Its tables gain a segment column and a
// roll-up where the study has segments.
type Exhibits struct {
	*compute.Analysis
	Set *Set
	// Amount is the type of its amounts: whole, unless the triangles are of small figures.
	Amount compute.Type
}

// NewExhibits starts the analysis of a set.
func NewExhibits(run *compute.Run, set *Set) Exhibits {
	a := run.Analysis()
	a.Subject, a.Valuation = set.Subject(), set.Date(set.Valuation())
	if set.Measure == Counts {
		a.Units = "Claim counts"
	}
	size, origins := 0.0, 0
	for _, s := range set.Series {
		for i := range s.Triangle.Origins {
			size, origins = size+math.Abs(s.Triangle.Latest(i).Amount), origins+1
		}
	}
	if size >= 200*float64(origins) {
		return Exhibits{a, set, compute.Amount.Digits(0)}
	}
	return Exhibits{a, set, compute.Amount}
}

func (x Exhibits) fit(t compute.Type) compute.Type {
	if t == compute.Amount {
		return x.Amount
	}
	return t
}

// OriginKey is the key column of a table by origin.
func OriginKey() compute.Column {
	return compute.Column{ID: "origin", Label: "Origin", Type: compute.Year, Key: true}
}

// AgeKey is the key column of a table by age.
func AgeKey() compute.Column {
	return compute.Column{ID: "age", Label: "Age", Type: compute.Year, Key: true}
}

// OriginValue is an origin as results key it.
func OriginValue(o triangle.Origin) compute.Value {
	if o.Months == 12 {
		return compute.Int(o.Start / 12)
	}
	return compute.Str(o.String())
}

// AgeValue is an age in months as the triangle writes it.
func (s *Series) AgeValue(months int) compute.Value { return compute.Num(s.Scale.Written(months)) }

// Table is an exhibit by segment. Add each segment's rows together.
type Table struct {
	*compute.Table
	lead  int // 1 with a segment column, else 0
	spans map[*Segment]*span
	open  *span
	store []compute.Value
}

type span struct {
	segment  *Segment
	from, to int
}

// Table adds an exhibit.
func (x Exhibits) Table(id, title string, columns ...compute.Column) *Table {
	t := &Table{spans: make(map[*Segment]*span, len(x.Set.Series))}
	if x.Set.Study.Segmented() {
		columns, t.lead = append([]compute.Column{{ID: "segment", Label: "Segment", Group: true}}, columns...), 1
	}
	t.Table = x.Analysis.Table(id, title, columns...)
	for c := range t.Columns {
		t.Columns[c].Type = x.fit(t.Columns[c].Type)
	}
	return t
}

// Add appends a row of a segment, or of the roll-up if seg is nil. Missing values are null.
func (t *Table) Add(seg *Segment, values ...compute.Value) {
	if t.open == nil || t.open.segment != seg {
		t.open = &span{seg, len(t.Rows), len(t.Rows)}
		t.spans[seg] = t.open
	}
	// Rows are cut from blocks, since a large book has some hundred thousand.
	n := len(t.Columns)
	if len(t.store) < n {
		t.store = make([]compute.Value, n*min(1024, 16+len(t.Rows)))
	}
	row := t.store[:n:n]
	if t.store = t.store[n:]; t.lead > 0 {
		if row[0] = compute.Total(); seg != nil {
			row[0] = compute.Str(seg.Name)
		}
	}
	copy(row[t.lead:t.lead+len(values)], values)
	if len(t.Rows) == cap(t.Rows) {
		t.Rows = slices.Grow(t.Rows, len(t.Rows))
	}
	t.Rows = append(t.Rows, row)
	t.open.to++
}

// AddTotal appends a segment's total row, in a table with one key besides the segment.
func (t *Table) AddTotal(seg *Segment) {
	var rows [][]compute.Value
	if s := t.spans[seg]; s != nil {
		rows = t.Rows[s.from:s.to]
	}
	t.addSum(seg, compute.Total(), rows)
}

func (t *Table) addSum(seg *Segment, key compute.Value, rows [][]compute.Value) {
	t.Add(seg, key)
	total := t.Rows[len(t.Rows)-1]
	for c := t.lead + 1; c < len(total); c++ {
		switch t.Columns[c].Total {
		case compute.Again:
			total[c] = compute.Derived()
		case compute.Sum:
			sum, known := 0.0, len(rows) == 0
			for _, row := range rows {
				if row[c].IsNumber() {
					sum, known = sum+row[c].Float(), true
				}
			}
			if known {
				total[c] = compute.Num(sum)
			}
		}
	}
}

// RollUp adds the segment Total, if there are segments: amounts add by key,
// ratios are taken again from the sums, and the rest is null.
func (t *Table) RollUp() {
	if t.lead == 0 {
		return
	}
	type key struct {
		number float64
		text   string
	}
	groups := map[key][][]compute.Value{}
	var keys []key
	for _, row := range t.Rows {
		if row[1].IsTotal() {
			continue
		}
		k := key{text: row[1].Text()}
		if row[1].IsNumber() {
			k.number = row[1].Float()
		}
		if groups[k] == nil {
			keys = append(keys, k)
		}
		groups[k] = append(groups[k], row)
	}
	slices.SortFunc(keys, func(a, b key) int { return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text)) })
	for _, k := range keys {
		t.addSum(nil, groups[k][0][1], groups[k])
	}
	t.AddTotal(nil)
}

// whole turns the roll-up into the only segment, where there is just one.
func (t *Table) whole(seg *Segment) *span {
	if t.lead == 0 && t.open != nil {
		return t.open
	}
	return cmp.Or(t.spans[seg], &span{})
}

// Of selects a segment's rows but for its total. A nil segment means the whole:
// the roll-up, or the only segment.
func (t *Table) Of(seg *Segment) compute.Selection {
	s := compute.Selection{Table: t.Table}
	for r, end := t.whole(seg).from, t.whole(seg).to; r < end; r++ {
		if !t.IsTotal(r) {
			s.Rows = append(s.Rows, r)
		}
	}
	return s
}

// Total gives a figure of a segment's total row; of the whole, if seg is nil.
func (t *Table) Total(seg *Segment, column string) float64 {
	return t.At(t.whole(seg).to-1, column).Float()
}

// SetTotal replaces a figure of a segment's total row; of the whole, if seg is nil.
func (t *Table) SetTotal(seg *Segment, column string, v compute.Value) {
	t.Rows[t.whole(seg).to-1][t.Col(column)] = v
}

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

	from   *Table // holds the value in its total rows, which spares working the formula out
	column string
}

// TotalOf makes an item of a column's figure in a table's total row.
func TotalOf(t *Table, column string) Item {
	c := t.Columns[t.Col(column)]
	return Item{ID: c.ID, Label: c.Label, Type: c.Type, from: t, column: column, Formula: fmt.Sprintf("%s[%s = Total].%s", t.ID, t.Columns[t.lead].ID, c.ID)}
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
	if it.from != nil && i >= 0 {
		if total := it.from.Total(x.Set.Series[i].Segment, it.column); !math.IsNaN(total) {
			return compute.Num(total)
		}
	}
	switch {
	case i < 0 && it.RollUp != nil:
		return it.RollUp()
	case it.Of == nil:
		return compute.Derived()
	case i < 0:
		return compute.Null()
	}
	return it.Of(i)
}

// Summarize writes the summary and, with segments, the table segments, which
// leads the exhibits. The PDF keeps the segments that are largest in rankBy.
func (x Exhibits) Summarize(rankBy string, items ...Item) {
	if !x.Set.Study.Segmented() {
		for _, it := range items {
			x.Analysis.Summarize(compute.Item{ID: it.ID, Label: it.Label, Type: x.fit(it.Type), Value: x.value(it, 0), Formula: it.Formula, Headline: it.Headline})
		}
		return
	}
	x.bySegment(rankBy, items).Add(x.itemRow(compute.Total(), items, -1)...)
	for _, it := range items {
		if it.Of == nil || it.RollUp != nil {
			item := compute.Item{ID: it.ID, Label: it.Label, Type: x.fit(it.Type), Value: x.value(it, -1), Headline: it.Headline}
			if !item.Value.IsNull() {
				item.Formula = "segments[segment = Total]." + it.ID
			}
			x.Analysis.Summarize(item)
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
	x.Analysis.Summarize(compute.Item{ID: "segments", Label: "Segments", Type: compute.Count, Value: compute.Int(len(x.Set.Series)), Headline: true})
}

// bySegment adds the table segments, without its total.
func (x Exhibits) bySegment(rankBy string, items []Item) *compute.Table {
	columns := []compute.Column{{ID: "segment", Label: "Segment", Key: true}}
	for _, it := range items {
		columns = append(columns, compute.Column{ID: it.ID, Label: it.Label, Type: x.fit(it.Type), Formula: it.Formula, Total: compute.Again, Hidden: it.Hidden})
	}
	t := x.Analysis.Table("segments", "Summary by segment", columns...)
	t.RankBy = rankBy
	x.Tables = append([]*compute.Table{t}, x.Tables[:len(x.Tables)-1]...)
	for i, s := range x.Set.Series {
		t.Add(x.itemRow(compute.Str(s.Segment.Name), items, i)...)
	}
	return t
}

func (x Exhibits) itemRow(key compute.Value, items []Item, i int) []compute.Value {
	row := append(make([]compute.Value, 0, 1+len(items)), key)
	for _, it := range items {
		row = append(row, x.value(it, i))
	}
	return row
}

// Feature ranks the segments by the size of a column's total, for a PDF that
// cannot print them all. It gives the indexes of Set.Series, largest first.
func (x Exhibits) Feature(t *Table, column string) []int {
	order, sizes := make([]int, len(x.Set.Series)), make([]float64, len(x.Set.Series))
	for i, s := range x.Set.Series {
		order[i], sizes[i] = i, math.Abs(t.Total(s.Segment, column))
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	if x.Set.Study.Segmented() {
		x.Featured = x.Featured[:0]
		for _, i := range order {
			x.Featured = append(x.Featured, x.Set.Series[i].Segment.Name)
		}
	}
	return order
}

// Titled adds a segment's name to a chart's title, where there are segments.
func (x Exhibits) Titled(title string, seg *Segment) string {
	switch {
	case !x.Set.Study.Segmented():
		return title
	case seg == nil:
		return title + ": all segments"
	}
	return title + ": " + seg.Name
}

// Across gives " over n segments" for an opening, or "".
func (x Exhibits) Across() string {
	if !x.Set.Study.Segmented() {
		return ""
	}
	return " over " + compute.Counted(len(x.Set.Series), "segment", "segments")
}

// WarnOfOutliers names the segments with a negative ultimate or a reserve over
// 20 times their latest, since one of them can swamp a roll-up. what names the
// reserve, as "paid chain ladder reserve".
func (x Exhibits) WarnOfOutliers(what string, figures func(*Segment) (latest, ultimate float64)) {
	if !x.Set.Study.Segmented() {
		return
	}
	type outlier struct {
		name            string
		latest, reserve float64
	}
	var found []outlier
	total := 0.0
	for _, s := range x.Set.Series {
		latest, ultimate := figures(s.Segment)
		if total += ultimate - latest; ultimate < 0 || math.Abs(ultimate-latest) > 20*math.Abs(latest) {
			found = append(found, outlier{s.Segment.Name, latest, ultimate - latest})
		}
	}
	if found == nil {
		return
	}
	slices.SortStableFunc(found, func(a, b outlier) int { return cmp.Compare(math.Abs(b.reserve), math.Abs(a.reserve)) })
	amount, worst := x.Amount.Prose, found[0]
	text := fmt.Sprintf("%s has a negative ultimate or a reserve over 20 times its latest. On a latest of %s it puts %s into the total %s of %s, which would be %s without it.",
		worst.name, amount(worst.latest), amount(worst.reserve), what, amount(total), amount(total-worst.reserve))
	if len(found) > 1 {
		var others []string
		for _, o := range found[1:] {
			others = append(others, fmt.Sprintf("%s (%s)", o.name, amount(o.reserve)))
		}
		x.Note("Other segments with a negative ultimate or a reserve over 20 times their latest, and their part in the total %s: %s.", what, compute.Enumerate(others, "and"))
		if len(others) > 3 {
			others = append(others[:2], compute.Counted(len(others)-2, "more", "more")+", which the notes name")
		}
		text += " The same holds of " + compute.Enumerate(others, "and") + "."
	}
	x.Warnings = slices.Insert(x.Warnings, 0, text)
}
