package reader

import (
	"cmp"
	"iter"
	"slices"
	"strings"
)

// maxColumns is the width of an Excel sheet.
const maxColumns = 16384

// grid holds a sheet's filled cells in reading order, 16 bytes each and their
// text. It has no pointer to a cell, so the collector has nothing to scan.
type grid struct {
	rows  []gridRow
	slots []slot
	text  string // the texts of all slots, end to end
}

// gridRow is a row that has a filled cell. The finder and the tables refer to
// rows by their index among these, which they call i.
type gridRow struct {
	number int32
	end    uint32 // of its slots
}

type slot struct {
	number  float64
	end     uint32 // of its text, which starts where the slot before ends
	col     uint16
	kind    CellKind
	percent bool
}

// span gives the bounds of the slots of row i.
func (g *grid) span(i int) (from, to int) {
	if i > 0 {
		from = int(g.rows[i-1].end)
	}
	return from, int(g.rows[i].end)
}

// seek gives the first slot of row i at or right of a column, and the row's end.
func (g *grid) seek(i, col int) (k, end int) {
	from, end := g.span(i)
	if k := from + col - int(g.slots[from].col); k >= from && k < end && int(g.slots[k].col) == col {
		return k, end
	}
	n, _ := slices.BinarySearchFunc(g.slots[from:end], col, func(s slot, col int) int { return cmp.Compare(int(s.col), col) })
	return from + n, end
}

func (g *grid) textOf(k int) string {
	if k == 0 {
		return g.text[:g.slots[0].end]
	}
	return g.text[g.slots[k-1].end:g.slots[k].end]
}

// rowAt gives the index of the first row at or below a row number.
func (g *grid) rowAt(number int32) int {
	i, _ := slices.BinarySearchFunc(g.rows, number, func(r gridRow, n int32) int { return cmp.Compare(r.number, n) })
	return i
}

// slotCell makes the Cell of slot k, which lies in row i.
func (s *Sheet) slotCell(i, k int) Cell {
	sl := &s.grid.slots[k]
	return Cell{Address{s, s.grid.rows[i].number, int32(sl.col)}, sl.kind, sl.percent, sl.number, s.grid.textOf(k)}
}

// cell gives the cell of row i in a column counted from 1. Outside the grid it is empty.
func (s *Sheet) cell(i, col int) Cell {
	if i < 0 || i >= len(s.grid.rows) {
		return Cell{}
	}
	if k, end := s.grid.seek(i, col); k < end && int(s.grid.slots[k].col) == col {
		return s.slotCell(i, k)
	}
	return Cell{At: Address{s, s.grid.rows[i].number, int32(col)}}
}

// between appends the filled cells of row i from one column to another.
func (s *Sheet) between(cells []Cell, i, left, right int) []Cell {
	if i < 0 || i >= len(s.grid.rows) {
		return cells
	}
	for k, end := s.grid.seek(i, left); k < end && int(s.grid.slots[k].col) <= right; k++ {
		cells = append(cells, s.slotCell(i, k))
	}
	return cells
}

// Cells yields the sheet's filled cells, row by row.
func (s *Sheet) Cells() iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		k := 0
		for i, row := range s.grid.rows {
			for ; k < int(row.end); k++ {
				if !yield(s.slotCell(i, k)) {
					return
				}
			}
		}
	}
}

// Size is the number of filled cells.
func (s *Sheet) Size() int { return len(s.grid.slots) }

// gridBuilder takes cells in reading order.
type gridBuilder struct {
	rows  []gridRow
	slots []slot
	text  strings.Builder
}

func (b *gridBuilder) add(row int32, col int, c Cell) {
	b.text.WriteString(c.text)
	if len(b.slots) == cap(b.slots) {
		b.slots = slices.Grow(b.slots, len(b.slots)) // doubling copies less than append's quarters
	}
	b.slots = append(b.slots, slot{c.Number, uint32(b.text.Len()), uint16(col), c.Kind, c.Percent})
	if n := len(b.rows); n == 0 || b.rows[n-1].number != row {
		b.rows = append(b.rows, gridRow{number: row})
	}
	b.rows[len(b.rows)-1].end = uint32(len(b.slots))
}

func (b *gridBuilder) grid() grid { return grid{b.rows, b.slots, b.text.String()} }

// filtered gives a grid of the sheet's cells that pass a test.
func (s *Sheet) filtered(keep func(Cell) bool) grid {
	var out gridBuilder
	for c := range s.Cells() {
		if keep(c) {
			out.add(c.At.Row, int(c.At.Col), c)
		}
	}
	return out.grid()
}
