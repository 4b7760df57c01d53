package development

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Side is the rows of a side table, sorted by the segments that they apply to.
// The table may stand on several sheets.
type Side struct {
	Tables []*compute.Rows
	Rows   []*Row

	book    *Book
	general []*Row
	named   map[string][]*Row
	scopes  map[*compute.Rows]scopeColumns
}

// Row is one row of a side table.
type Row struct {
	Rows  *compute.Rows
	Index int
	Named bool // by its Segment cell, or by standing on the sheet of some segments

	basis, component string // "" for every one
}

// Get gives the row's entry in a column. A nil Row has none.
func (r *Row) Get(f *compute.Field) compute.Entry {
	if r == nil {
		return compute.Entry{}
	}
	return r.Rows.Get(r.Index, f)
}

// Side reads a side table that declares SegmentColumn, and refuses a segment that is not in the data.
func (b *Book) Side(in *compute.Inputs, spec *compute.TableSpec) *Side {
	s := &Side{Tables: in.Tables(spec), book: b, named: map[string][]*Row{}, scopes: map[*compute.Rows]scopeColumns{}}
	for _, rows := range s.Tables {
		s.scopes[rows] = bindScope(rows)
		own := b.segmentOfTable(in, rows.Table)
		for i := range rows.Len() {
			row := &Row{Rows: rows, Index: i}
			s.Rows = append(s.Rows, row)
			b.readScope(in, row, s.scopes[rows])
			e := row.Get(SegmentColumn)
			if spec == rateExperience && b.isSegmented() {
				e = e.Or(row.Get(coverageColumn))
			}
			if !e.Given && own >= 0 {
				row.Named = true
				s.named[b.names.List[own]] = append(s.named[b.names.List[own]], row)
			} else if !e.Given || reader.Key(e.Text()) == "all" && b.names.Index(e.Text()) < 0 {
				row.Named = len(b.sheets) > 1 && slices.Contains(b.sheets, rows.Table.Sheet)
				s.general = append(s.general, row)
			} else if at := b.findSegment(in, e); at >= 0 {
				row.Named = true
				s.named[b.names.List[at]] = append(s.named[b.names.List[at]], row)
			}
		}
	}
	return s
}

func rank(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (b *Book) findSegment(in *compute.Inputs, e compute.Entry) int {
	if len(b.names.List) == 1 && b.names.List[0] == "" {
		in.Refuse(
			e.Faultf("the triangles have no segments, so there is no %q; empty the cell, or remove the row", e.Text()))
		return -1
	}
	return b.names.Find(in, e.Cell, "a segment of the triangles")
}

// For gives the rows that apply to a segment, weakest first: those for every
// segment, those on its own sheet, and those that name it. A table on the sheet
// of another segment's triangle is that segment's alone.
func (s *Side) For(seg *Segment) []*Row {
	if len(s.Rows) == 0 {
		return nil
	}
	rows := slices.DeleteFunc(slices.Clone(s.general), func(r *Row) bool {
		return r.Named && !slices.Contains(seg.sheets, r.Rows.Table.Sheet)
	})
	if seg.Study.Name != seg.Name {
		rows = append(rows, s.named[seg.Study.Name]...)
	}
	rows = slices.DeleteFunc(append(rows, s.named[seg.Name]...), func(r *Row) bool { return !r.reaches(seg.Study) })
	slices.SortStableFunc(rows, func(x, y *Row) int { return x.Rank() - y.Rank() })
	return rows
}

// Rank orders rows by how closely they name a segment, then a basis, then a component.
// Two rows of one rank must not say the same thing twice.
func (r *Row) Rank() int {
	segment := rank(r.Named) + rank(r.Get(SegmentColumn).Given)
	return 4*segment + 2*rank(r.basis != "") + rank(r.component != "")
}

// besideAnother reports whether a row stands on the sheet of another of the segment's triangles.
func (r *Row) besideAnother(series *Series) bool {
	sheet := r.Rows.Table.Sheet
	return sheet != series.Table.Sheet && slices.Contains(series.Segment.sheets, sheet)
}

// FindOrigin gives the row of the origin that a cell names, or -1. A date names the origin that holds it.
func FindOrigin(t *triangle.Triangle, c reader.Cell) int {
	p, ok := reader.ParsePeriod(c)
	if !ok {
		return -1
	}
	named := triangle.Origin(p)
	if i := t.Row(named); i >= 0 {
		return i
	}
	return slices.IndexFunc(t.Origins, func(o triangle.Origin) bool {
		if c.Kind == reader.Date {
			return named.Start >= o.Start && named.Start < o.Start+o.Months
		}
		return o.Months == named.Months && o.Start/12 == named.Start/12 && o.Months == 12
	})
}

// Matches records which cells of a side table were found in some triangle, so that the rest can be refused.
type Matches struct {
	found map[reader.Address]bool
	tried []tried
}

type tried struct {
	entry compute.Entry
	text  string
}

// Try records whether an entry was found in one triangle, and passes that on.
// The text is the refusal if it is found in none; its %q becomes the entry.
func (m *Matches) Try(e compute.Entry, found bool, text string) bool {
	if m.found == nil {
		m.found = map[reader.Address]bool{}
	}
	before, seen := m.found[e.Cell.At]
	m.found[e.Cell.At] = before || found
	if !seen {
		m.tried = append(m.tried, tried{e, text})
	}
	return found
}

// Origin is FindOrigin for a row's Origin, recorded.
func (m *Matches) Origin(t *triangle.Triangle, row *Row) int {
	e := row.Get(OriginColumn)
	i := FindOrigin(t, e.Cell)
	m.Try(e, i >= 0, "%q is not an origin of the triangle; correct it, or remove the row")
	return i
}

// Refuse refuses the entries that were found nowhere.
func (m *Matches) Refuse(in *compute.Inputs) {
	for _, t := range m.tried {
		if !m.found[t.entry.Cell.At] {
			in.Refuse(t.entry.Faultf(t.text, t.entry.Text()))
		}
	}
}
