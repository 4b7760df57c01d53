package formula

import (
	"cmp"
	"context"
	"slices"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Calculator works out the formulas that were saved without their values. It
// knows only forms whose results a test holds equal to LibreOffice's, and refuses
// any other: a formula that it might get wrong is never given a value.
type Calculator struct {
	index  *Index
	stop   func() error
	sheets []*sheet // loaded when first referred to
	room   int64    // for more cells
	err    error

	steps    int64
	depth    int
	deferred *entry // a cell that must be calculated first, to keep the stack shallow

	parsed  map[*stored.Formula]*node   // shared formulas
	arrays  map[*stored.Formula]operand // the results of array formulas
	blocks  map[area]*array             // ranges that were read whole
	indexes map[area]*lookupIndex
	cached  int // values in blocks and indexes
}

// Bounds on the work for one workbook.
const (
	maxSteps  = 1 << 30 // values looked at
	maxDepth  = 500     // cells that wait on each other on the stack
	maxArray  = 1 << 21 // values in one array
	maxCached = 1 << 22
)

// NewCalculator makes a calculator that holds so many cells at most.
func NewCalculator(ctx context.Context, index *Index, maxCells int) *Calculator {
	return &Calculator{
		index:   index,
		stop:    ctx.Err,
		sheets:  make([]*sheet, len(index.book.Sheets)),
		room:    int64(maxCells),
		parsed:  map[*stored.Formula]*node{},
		arrays:  map[*stored.Formula]operand{},
		blocks:  map[area]*array{},
		indexes: map[area]*lookupIndex{},
	}
}

// sheet holds a worksheet's filled cells by column, so empty ones cost nothing.
type sheet struct {
	columns []*column // from A; nil where empty
	lastRow int
	unsaved []*entry
}

type column struct {
	entries []entry // from the top
	tallies map[[2]int]tally
}

type entry struct {
	value   Value
	row     int32
	pending *pending // nil if the value was saved
}

// pending is a formula with no saved value.
type pending struct {
	formula    *stored.Formula
	sheet, col int
	format     stored.Format
	state      state
}

type state uint8

const (
	waiting state = iota
	running
	done
)

// Unsaved calculates a sheet's formulas that have no value, and hands them to visit in reading order.
// Numbers come with the 15 digits that a spreadsheet shows.
func (c *Calculator) Unsaved(n int, visit func(*stored.Cell) error) error {
	var cell stored.Cell
	for _, e := range c.sheet(n).unsaved {
		c.settle(e)
		if c.err != nil {
			break
		}
		cell = stored.Cell{
			Row:    int(e.row),
			Col:    e.pending.col,
			Kind:   e.value.Kind,
			Format: e.pending.format,
			Number: significant(e.value.Number),
			Text:   e.value.Text,
		}
		if err := visit(&cell); err != nil {
			return err
		}
	}
	return c.err
}

// settle calculates a cell. A long chain of cells is taken in stretches, from its far end.
func (c *Calculator) settle(target *entry) {
	for stack := []*entry{target}; len(stack) > 0 && target.pending.state != done; {
		top := stack[len(stack)-1]
		c.deferred = nil
		c.calculate(top)
		if c.deferred == nil {
			stack = stack[:len(stack)-1]
		} else {
			top.pending.state, stack = running, append(stack, c.deferred)
		}
	}
}

func (c *Calculator) calculate(target *entry) {
	p := target.pending
	p.state = running
	c.depth++
	e := evaluation{Calculator: c, sheetIndex: p.sheet, row: int(target.row), col: p.col}
	value := e.result(p.formula)
	c.depth--
	switch {
	case c.deferred != nil:
		p.state = waiting
		return
	case e.refusal != "":
		value = Value{Kind: stored.Unsaved, Text: e.refusal}
	case value.Kind == stored.Blank:
		value = number(0)
	}
	target.value, p.state = value, done
}

func (c *Calculator) sheet(n int) *sheet {
	if c.sheets[n] == nil {
		c.sheets[n] = &sheet{}
		c.err = cmp.Or(c.err, c.load(n))
	}
	return c.sheets[n]
}

func (c *Calculator) load(n int) error {
	s, limit := c.sheets[n], c.room
	var arrays []*stored.Formula // those with no value, whose other cells the file may lack
	isUnsaved := map[*stored.Formula]bool{}
	add := func(cell *stored.Cell) error {
		c.room--
		if c.room < 0 {
			return stored.TooLarge(limit, "cells")
		}
		s.add(n, cell)
		return nil
	}
	_, err := c.index.book.Cells(n, func(cell *stored.Cell) error {
		if f := cell.Formula; f != nil && f.IsArray() {
			if cell.Kind == stored.Unsaved && cell.Row == f.Row && cell.Col == f.Col {
				arrays, isUnsaved[f] = append(arrays, f), true
			}
			if isUnsaved[f] {
				cell.Kind = stored.Unsaved
			}
		}
		return add(cell)
	})
	for _, f := range arrays {
		if err == nil && f.Array.Size() > c.room {
			err = stored.TooLarge(limit, "cells")
		}
		for row := f.Array.Top; row <= f.Array.Bottom && err == nil; row++ {
			for col := f.Array.Left; col <= f.Array.Right && err == nil; col++ {
				err = add(&stored.Cell{Row: row, Col: col, Kind: stored.Unsaved, Formula: f})
			}
		}
	}
	s.arrange()
	return err
}

func (s *sheet) add(n int, c *stored.Cell) {
	for len(s.columns) < c.Col {
		s.columns = append(s.columns, nil)
	}
	if s.columns[c.Col-1] == nil {
		s.columns[c.Col-1] = &column{}
	}
	e := entry{row: int32(c.Row), value: Value{Kind: c.Kind, Number: c.Number, Text: c.Text}}
	if c.Kind == stored.Unsaved {
		e.pending = &pending{formula: c.Formula, sheet: n, col: c.Col, format: c.Format}
	}
	column := s.columns[c.Col-1]
	column.entries, s.lastRow = append(column.entries, e), max(s.lastRow, c.Row)
}

// arrange puts the cells of arrays in their places, after any that the file has, and lists the unsaved.
func (s *sheet) arrange() {
	for _, column := range s.columns {
		if column == nil {
			continue
		}
		slices.SortStableFunc(column.entries, func(a, b entry) int { return cmp.Compare(a.row, b.row) })
		column.entries = slices.CompactFunc(column.entries, func(a, b entry) bool { return a.row == b.row })
		for i := range column.entries {
			if column.entries[i].pending != nil {
				s.unsaved = append(s.unsaved, &column.entries[i])
			}
		}
	}
	slices.SortStableFunc(s.unsaved, func(a, b *entry) int { return cmp.Compare(a.row, b.row) })
}

// between gives the bounds of the column's entries from one row to another.
func (c *column) between(top, bottom int) (from, to int) {
	byRow := func(e entry, row int) int { return cmp.Compare(int(e.row), row) }
	from, _ = slices.BinarySearchFunc(c.entries, top, byRow)
	to, _ = slices.BinarySearchFunc(c.entries, bottom+1, byRow)
	return from, to
}
