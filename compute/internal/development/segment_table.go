package development

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// Table is an exhibit by segment, whose rows are made from values of one type.
type Table[T any] struct {
	*Segmented
	rows exhibit.Table[T]
}

// Segmented is a Table apart from the type of its rows. In its methods a nil
// segment means the whole: the roll-up, or the only segment.
type Segmented struct {
	*compute.Table
	lead  int // 1 with a segment column, else 0
	spans map[*Segment]*span
	open  *span // that of the rows being added
}

// span is a segment's rows.
type span struct {
	segment  *Segment
	from, to int
}

func (s *span) key() compute.Value {
	if s.segment == nil {
		return compute.Total()
	}
	return compute.Str(s.segment.Name)
}

// NewTable adds an exhibit with no rows yet. Where there are segments, their column is put first.
func NewTable[T any](x Exhibits, id, title string, columns ...exhibit.Column[T]) Table[T] {
	t := &Segmented{spans: make(map[*Segment]*span, len(x.Set.Series))}
	if x.Set.Study.Segmented() {
		segment := exhibit.Text("segment", "Segment", func(T) compute.Value { return t.open.key() }).Group()
		columns = append([]exhibit.Column[T]{segment}, columns...)
		t.lead = 1
	}
	rows := exhibit.Rows(x.Analysis, id, title, nil, columns...)
	t.Table = rows.Table
	for c := range t.Columns {
		t.Columns[c].Type = x.fit(t.Columns[c].Type)
	}
	return Table[T]{Segmented: t, rows: rows}
}

// Add appends rows of a segment, or of the roll-up if seg is nil. Add each segment's rows together.
func (t Table[T]) Add(seg *Segment, rows ...T) {
	if len(rows) > 0 {
		t.extend(seg, len(rows))
		t.rows.Add(rows...)
	}
}

// extend gives a segment the next n rows.
func (t *Segmented) extend(seg *Segment, n int) {
	if t.open == nil || t.open.segment != seg {
		t.open = &span{segment: seg, from: len(t.Rows)}
		t.spans[seg] = t.open
	}
	t.open.to = len(t.Rows) + n
}

// AddTotal appends a segment's total row, in a table with one key besides the segment.
func (t *Segmented) AddTotal(seg *Segment) {
	var rows [][]compute.Value
	if s := t.spans[seg]; s != nil {
		rows = t.Rows[s.from:s.to]
	}
	t.addSum(seg, compute.Total(), rows)
}

func (t *Segmented) addSum(seg *Segment, key compute.Value, rows [][]compute.Value) {
	t.extend(seg, 1)
	total := make([]compute.Value, len(t.Columns))
	total[0] = t.open.key()
	total[t.lead] = key
	for c := t.lead + 1; c < len(total); c++ {
		switch t.Columns[c].Total {
		case compute.Again:
			total[c] = compute.Derived()
		case compute.Sum:
			total[c] = sumOf(rows, c)
		}
	}
	t.Rows = append(t.Rows, total)
}

// sumOf adds up a column's figures. It is null if there are rows, and none has one.
func sumOf(rows [][]compute.Value, col int) compute.Value {
	sum, known := 0.0, len(rows) == 0
	for _, row := range rows {
		if row[col].IsNumber() {
			sum += row[col].Float()
			known = true
		}
	}
	if !known {
		return compute.Null()
	}
	return compute.Num(sum)
}

// RollUp adds the segment Total, if there are segments: amounts add by key,
// ratios are taken again from the sums, and the rest is null.
func (t *Segmented) RollUp() {
	if t.lead == 0 {
		return
	}
	type key struct {
		number float64
		text   string
	}
	groups := map[key][][]compute.Value{}
	for _, row := range t.Rows {
		if row[1].IsTotal() {
			continue
		}
		k := key{text: row[1].Text()}
		if row[1].IsNumber() {
			k.number = row[1].Float()
		}
		groups[k] = append(groups[k], row)
	}
	rising := func(a, b key) int { return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text)) }
	for _, k := range slices.SortedFunc(maps.Keys(groups), rising) {
		t.addSum(nil, groups[k][0][1], groups[k])
	}
	t.AddTotal(nil)
}

func (t *Segmented) spanOf(seg *Segment) *span {
	if t.lead == 0 && t.open != nil {
		return t.open
	}
	return cmp.Or(t.spans[seg], &span{})
}

// Of selects a segment's rows but for its total.
func (t *Segmented) Of(seg *Segment) compute.Selection {
	body, rows := compute.Selection{Table: t.Table}, t.spanOf(seg)
	for r := rows.from; r < rows.to; r++ {
		if !t.IsTotal(r) {
			body.Rows = append(body.Rows, r)
		}
	}
	return body
}

// Cells gives a column's cells in a segment's rows, but for its total.
func (t *Segmented) Cells(seg *Segment, column string) []compute.Ref {
	var cells []compute.Ref
	for _, row := range t.Of(seg).Rows {
		cells = append(cells, compute.Ref{Table: t.Table, Row: row, Col: t.Col(column)})
	}
	return cells
}

// TotalCell gives a column's cell in a segment's total row.
func (t *Segmented) TotalCell(seg *Segment, column string) compute.Ref {
	return compute.Ref{Table: t.Table, Row: t.spanOf(seg).to - 1, Col: t.Col(column)}
}

// Total gives a figure of a segment's total row.
func (t *Segmented) Total(seg *Segment, column string) float64 {
	return t.At(t.spanOf(seg).to-1, column).Float()
}

// SetTotal replaces a figure of a segment's total row.
func (t *Segmented) SetTotal(seg *Segment, column string, v compute.Value) {
	t.Rows[t.spanOf(seg).to-1][t.Col(column)] = v
}

// SegmentNotes adds each segment's sentences below the table. One that holds in
// every segment is given once, and the others name theirs.
func (t *Segmented) SegmentNotes(series []*Series, notes func(i int) []string) {
	var texts []string
	segments := map[string][]string{}
	for i, s := range series {
		for _, text := range notes(i) {
			if segments[text] == nil {
				texts = append(texts, text)
			}
			segments[text] = append(segments[text], s.Segment.Name)
		}
	}
	for _, text := range texts {
		if len(segments[text]) < len(series) {
			text = compute.Some(segments[text]) + ": " + strings.ToLower(text[:1]) + text[1:]
		}
		t.Note("%s", text)
	}
}
