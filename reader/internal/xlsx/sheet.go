package xlsx

import (
	"bytes"
	"strconv"

	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xmltags"
)

// sheetScan is the state of reading one worksheet.
type sheetScan struct {
	*file
	visit  func(*stored.Cell) error
	merged []stored.Range
	shared map[string]*stored.Formula // by the attribute si
	inData bool

	row, col int
	cell     stored.Cell
	kind     []byte // the attribute t
	value    richText
	hasValue bool
}

func (s *sheetScan) tag(t *xmltags.Tag) error {
	switch string(t.Name) {
	case "c":
		if !t.Closing {
			s.openCell(t)
		} else if s.inData {
			return s.closeCell()
		}
	case "v":
		s.hasValue = true
		if t.Opens() && string(s.kind) != "inlineStr" {
			s.value.raw = append(s.value.raw, t.Text...)
		}
	case "f":
		if !t.Closing && s.inData {
			s.cell.Formula = s.formula(t)
		}
	case "row":
		if !t.Closing {
			s.row, s.col = s.row+1, 0
			if n := atoi(t.Attr("r")); n > 0 {
				s.row = n
			}
		}
	case "sheetData":
		s.inData = t.Opens()
	case "mergeCell":
		if r := parseRange(t.Attr("ref")); r.Valid() {
			s.merged = append(s.merged, r)
		}
	default:
		s.value.add(t)
	}
	return nil
}

func (s *sheetScan) openCell(t *xmltags.Tag) {
	s.col++
	s.cell, s.kind, s.value.raw, s.hasValue = stored.Cell{}, s.kind[:0], s.value.raw[:0], false
	style := 0
	for name, value := t.NextAttr(); name != nil; name, value = t.NextAttr() {
		switch string(name) {
		case "r":
			s.row, s.col = parseCell(value)
		case "s":
			style = atoi(value)
		case "t":
			s.kind = append(s.kind, value...)
		}
	}
	if style >= 0 && style < len(s.formats) {
		s.cell.Format = s.formats[style]
	}
}

func (s *sheetScan) formula(t *xmltags.Tag) *stored.Formula {
	var kind, ref, id []byte
	for name, value := t.NextAttr(); name != nil; name, value = t.NextAttr() {
		switch string(name) {
		case "t":
			kind = value
		case "ref":
			ref = value
		case "si":
			id = value
		}
	}
	hasText := t.Opens() && len(t.Text) > 0
	if first := s.shared[string(id)]; string(kind) == "shared" && !hasText && first != nil {
		return first
	}
	f := &stored.Formula{Row: s.row, Col: s.col}
	if hasText {
		f.Text = cellText(t.Text)
	}
	switch string(kind) {
	case "shared":
		f.Shared, s.shared[string(id)] = true, f
	case "array", "dataTable":
		f.Array = parseRange(ref)
		if !f.Array.Valid() || !f.Array.Contains(s.row, s.col) {
			f.Array = stored.Range{Top: s.row, Left: s.col, Bottom: s.row, Right: s.col}
		}
		if !hasText { // a what-if table, which does not say where its figures come from
			f.Text = stored.Opaque("#REF!")
		}
	}
	return f
}

func (s *sheetScan) closeCell() error {
	s.cell.Row, s.cell.Col = s.row, s.col
	if err := s.readValue(); err != nil {
		return err
	}
	if s.cell.Kind == stored.Blank && s.cell.Formula == nil {
		return nil
	}
	return s.visit(&s.cell)
}

func (s *sheetScan) readValue() error {
	c, raw := &s.cell, s.value.raw
	switch {
	case c.Formula != nil && s.isUnsaved():
		c.Kind = stored.Unsaved
		return nil
	case len(raw) == 0 && c.Formula == nil:
		return nil
	}
	c.Kind = stored.Text
	switch string(s.kind) {
	case "s":
		n := atoi(bytes.TrimSpace(raw))
		if n < 0 || n >= len(s.strings) {
			return stored.ErrDamaged
		}
		c.Text = s.strings[n]
		return nil
	case "b":
		c.Kind = stored.Bool
		if !isFalse(string(raw)) {
			c.Number = 1
		}
		return nil
	case "e":
		c.Kind = stored.Error
	case "d":
		if day, ok := stored.ParseISODate(string(raw)); ok {
			if s.index.Props.Date1904 {
				day -= stored.Day1904
			}
			c.Kind, c.Number, c.Format = stored.Number, day, stored.Date
			return nil
		}
	case "", "n":
		if n := atoi(raw); n >= 0 {
			c.Kind, c.Number = stored.Number, float64(n)
			return nil
		}
		if v, err := strconv.ParseFloat(string(bytes.TrimSpace(raw)), 64); err == nil {
			c.Kind, c.Number = stored.Number, v
			return nil
		}
	}
	c.Text = cellText(raw)
	return nil
}

// isUnsaved reports whether a formula lacks its value. A formula may give the
// empty text; and XlsxWriter saves 0 and asks for a calculation on opening.
func (s *sheetScan) isUnsaved() bool {
	if len(s.value.raw) == 0 {
		return !s.hasValue || string(s.kind) != "str"
	}
	return s.index.Calc.OnLoad && string(s.value.raw) == "0" && string(s.kind) != "s"
}
