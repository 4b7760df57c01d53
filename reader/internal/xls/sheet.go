package xls

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/reader/internal/biff"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// position is a cell's row and column, counted from 0.
type position struct{ row, col uint16 }

// entry says where in the stream a cell is stored.
type entry struct {
	position
	nth   uint16 // among the cells of a MulRk record
	start uint32 // of its record
}

// sheet indexes one worksheet. Cells are listed before they are read, since
// scripts write rows in any order, and a formula's parts follow its cell.
type sheet struct {
	*file
	entries []entry
	merged  []stored.Range

	lastFormula position
	groups      map[position]*stored.Formula // shared and array formulas, by their first cell
	results     map[position]int             // where the text that a formula gives is stored
}

func (f *file) decode(n int, visit func(*stored.Cell) error) ([]stored.Range, error) {
	if f.starts[n] < 0 {
		return nil, nil
	}
	s := sheet{file: f, groups: map[position]*stored.Formula{}, results: map[position]int{}}
	if _, err := substream(f.stream, f.starts[n], s.list); err != nil {
		return nil, err
	}
	slices.SortStableFunc(s.entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col))
	})
	var cell stored.Cell
	for i, e := range s.entries {
		if i+1 < len(s.entries) && s.entries[i+1].position == e.position {
			continue // written over, as Excel would
		}
		if err := s.read(e, &cell); err != nil {
			return nil, err
		}
		if err := visit(&cell); err != nil {
			return nil, err
		}
	}
	return s.merged, nil
}

func readPosition(f *biff.Fields) position {
	return position{row: uint16(f.Uint(2)), col: uint16(f.Uint(2))}
}

func (s *sheet) list(r *record) error {
	switch r.id {
	case formulaRecord:
		s.lastFormula = readPosition(&r.Fields)
		s.entries = append(s.entries, entry{position: s.lastFormula, start: uint32(r.start)})
	case numberRecord, rkRecord, labelSstRecord, labelRecord, rStringRecord, boolErrRecord:
		s.entries = append(s.entries, entry{position: readPosition(&r.Fields), start: uint32(r.start)})
	case mulRkRecord:
		first := readPosition(&r.Fields)
		for k := range uint16(len(r.Rest) / 6) {
			at := position{row: first.row, col: first.col + k}
			s.entries = append(s.entries, entry{position: at, nth: k, start: uint32(r.start)})
		}
	case stringRecord:
		s.results[s.lastFormula] = r.start
	case shrFmlaRecord, arrayRecord:
		s.addGroup(r)
	case mergeCellsRecord:
		for n := r.Uint(2); n > 0 && len(r.Rest) >= 8; n-- {
			s.merged = append(s.merged, readRange(&r.Fields, 2))
		}
	}
	if len(s.entries) > s.limits.Cells {
		return stored.TooLarge(int64(s.limits.Cells), "cells")
	}
	return nil
}

func readRange(f *biff.Fields, columnSize int) stored.Range {
	return stored.Range{
		Top:    f.Uint(2) + 1,
		Bottom: f.Uint(2) + 1,
		Left:   f.Uint(columnSize) + 1,
		Right:  f.Uint(columnSize) + 1,
	}
}

// addGroup reads the shared or array formula that follows its first cell.
func (s *sheet) addGroup(r *record) {
	cells := readRange(&r.Fields, 1)
	f := &stored.Formula{Row: int(s.lastFormula.row) + 1, Col: int(s.lastFormula.col) + 1}
	if r.id == shrFmlaRecord {
		f.Shared = true
		r.Bytes(2)
	} else {
		f.Array = cells
		r.Bytes(6)
	}
	f.Text = s.formulas.Spell(readTokens(r), f.Row, f.Col, f.Shared)
	s.groups[s.lastFormula] = f
}

// readTokens takes what the record holds of a formula. Only its references are wanted, so a part will do.
func readTokens(r *record) []byte {
	size := r.Uint(2)
	return r.Bytes(min(size, len(r.Rest)))
}

func (s *sheet) read(e entry, c *stored.Cell) error {
	r, err := recordAt(s.stream, int(e.start))
	if err != nil {
		return err
	}
	*c = stored.Cell{Row: int(e.row) + 1, Col: int(e.col) + 1, Kind: stored.Number}
	r.Bytes(4 + 6*int(e.nth))
	if style := r.Uint(2); style < len(s.styles) {
		c.Format = s.codes.Of(s.styles[style])
	}
	switch r.id {
	case numberRecord:
		c.Number = r.Float()
	case rkRecord, mulRkRecord:
		c.Number = r.Packed()
	case labelSstRecord:
		n := r.Uint(4)
		if n < 0 || n >= len(s.strings) {
			return stored.ErrDamaged
		}
		c.Kind, c.Text = stored.Text, s.strings[n]
	case labelRecord, rStringRecord:
		c.Kind, c.Text = stored.Text, r.text(r.Uint(2))
	case boolErrRecord:
		value := r.Uint(1)
		setFlag(c, value, r.Uint(1) != 0)
	case formulaRecord:
		if err := s.readResult(r.Bytes(8), e.position, c); err != nil {
			return err
		}
		r.Bytes(6)
		c.Formula = s.formula(readTokens(&r), c)
	}
	return r.Err()
}

// setFlag gives a cell a truth value, or an error by its code.
func setFlag(c *stored.Cell, value int, isError bool) {
	if isError {
		c.Kind, c.Text = stored.Error, biff.ErrorText(value)
	} else {
		c.Kind, c.Number = stored.Bool, float64(min(value, 1))
	}
}

// readResult reads a FormulaValue: a number, unless it ends in FFFF and its first byte says what else.
func (s *sheet) readResult(result []byte, at position, c *stored.Cell) error {
	const isText, isBool, isError = 0, 1, 2
	switch {
	case result == nil:
		return stored.ErrDamaged
	case !s.hasEngine && !s.hasResult:
		c.Kind = stored.Unsaved
	case string(result[6:]) != "\xff\xff":
		c.Number = (&biff.Fields{Rest: result}).Float()
	case result[0] == isBool || result[0] == isError:
		setFlag(c, int(result[2]), result[0] == isError)
	case result[0] != isText:
		c.Kind = stored.Text
	case s.results[at] == 0:
		c.Kind = stored.Unsaved
	default:
		r, err := recordAt(s.stream, s.results[at])
		c.Kind, c.Text = stored.Text, r.text(r.Uint(2))
		return cmp.Or(err, r.Err())
	}
	return nil
}

func (s *sheet) formula(tokens []byte, c *stored.Cell) *stored.Formula {
	if len(tokens) >= 5 && tokens[0] == biff.SharedToken {
		if group := s.groups[readPosition(&biff.Fields{Rest: tokens[1:]})]; group != nil {
			return group
		}
	}
	return &stored.Formula{Text: s.formulas.Spell(tokens, c.Row, c.Col, false), Row: c.Row, Col: c.Col}
}
