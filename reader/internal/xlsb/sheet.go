package xlsb

import (
	"github.com/exhibit/exhibit/reader/internal/biff"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// sheetScan is the state of reading one worksheet.
type sheetScan struct {
	*file
	visit         func(*stored.Cell) error
	merged        []stored.Range
	inData, ended bool

	row, col int
	// A cell is held until the next record, which may be its shared or array formula.
	held   stored.Cell
	groups map[[2]int]*stored.Formula // such formulas, by the row and column of their first cell
}

func (f *file) decode(n int, visit func(*stored.Cell) error) ([]stored.Range, error) {
	if f.parts[n] == "" {
		return nil, nil
	}
	s := sheetScan{file: f, visit: visit, groups: map[[2]int]*stored.Formula{}}
	if err := f.records(f.parts[n], s.record); err != nil {
		return nil, err
	}
	if !s.ended || s.inData {
		return nil, stored.ErrDamaged
	}
	return s.merged, nil
}

func (s *sheetScan) record(r *record) error {
	switch {
	case r.id == beginData || r.id == endData:
		s.inData = r.id == beginData
		return s.release()
	case r.id == endSheet:
		s.ended = true
	case r.id == mergeCell:
		s.merged = append(s.merged, r.area())
	case !s.inData:
	case r.id == rowHdr:
		s.row, s.col = r.signed()+1, 0
	case r.id == shrFmla || r.id == arrFmla:
		s.addGroup(r)
	case r.id <= shortIsst || r.id == cellRString:
		if err := s.release(); err != nil {
			return err
		}
		return s.readCell(r)
	}
	return nil
}

// release hands on the cell that is held.
func (s *sheetScan) release() error {
	if s.held.Kind == stored.Blank {
		return nil
	}
	err := s.visit(&s.held)
	s.held = stored.Cell{}
	return err
}

func (s *sheetScan) readCell(r *record) error {
	id := r.id
	if id >= shortBlank && id <= shortIsst {
		id, s.col = id-shortBlank+cellBlank, s.col+1
	} else {
		s.col = r.signed() + 1
	}
	c := &s.held
	*c = stored.Cell{Row: s.row, Col: s.col}
	if style := r.Uint(4) & 0xFFFFFF; style < len(s.formats) {
		c.Format = s.formats[style]
	}
	switch id {
	case cellRk:
		c.Kind, c.Number = stored.Number, r.Packed()
	case cellReal, fmlaNum:
		c.Kind, c.Number = stored.Number, r.Float()
	case cellBool, fmlaBool:
		c.Kind, c.Number = stored.Bool, float64(min(r.Uint(1), 1))
	case cellError, fmlaError:
		c.Kind, c.Text = stored.Error, biff.ErrorText(r.Uint(1))
	case cellSt, fmlaString:
		c.Kind, c.Text = stored.Text, r.text()
	case cellRString:
		r.Bytes(1)
		c.Kind, c.Text = stored.Text, r.text()
	case cellIsst:
		n := r.signed()
		if n < 0 || n >= len(s.strings) {
			return stored.ErrDamaged
		}
		c.Kind, c.Text = stored.Text, s.strings[n]
	}
	if id >= fmlaString && id <= fmlaError {
		r.Bytes(2)
		c.Formula = s.formula(r)
	}
	return nil
}

func (s *sheetScan) formula(r *record) *stored.Formula {
	tokens := r.tokens()
	if len(tokens) == 5 && tokens[0] == biff.SharedToken && len(r.Rest) >= 8 {
		row := (&biff.Fields{Rest: tokens[1:]}).Uint(4)
		r.Bytes(4) // the size of the extra data, which is the column
		if group := s.groups[[2]int{row + 1, r.signed() + 1}]; group != nil {
			return group
		}
	}
	return &stored.Formula{Text: s.formulas.Spell(tokens, s.row, s.col, false), Row: s.row, Col: s.col}
}

// addGroup reads the shared or array formula that follows its first cell.
func (s *sheetScan) addGroup(r *record) {
	cells := r.area()
	f := &stored.Formula{Row: s.row, Col: s.col, Shared: r.id == shrFmla}
	if !f.Shared {
		f.Array = cells
		r.Bytes(1)
	}
	f.Text = s.formulas.Spell(r.tokens(), f.Row, f.Col, f.Shared)
	s.groups[[2]int{s.row, s.col}], s.held.Formula = f, f
}
