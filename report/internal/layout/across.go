package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// maxAcross is the most values that a key may have and still run across.
const maxAcross = 1000

// across is the last key's values, as they run across a grid or a statement.
type across struct {
	col   int
	first []int // for each value, a row that has it
	place map[key]int
}

// newAcross gives nil where the rows do not fit a grid: too many values, far more
// cells than rows, or two rows for one cell.
func (s *Sheet) newAcross(parts []part) *across {
	a := &across{col: s.keys[len(s.keys)-1], place: map[key]int{}}
	down := s.keys[:len(s.keys)-1]
	lastLine, n := map[key]int{}, 0
	var downOrder []key
	for _, part := range parts {
		for _, line := range s.split(part.rows, down) {
			n++
			if len(down) == 1 && len(downOrder) <= maxAcross {
				downOrder = append(downOrder, keyOf(s.Rows[line[0]][down[0]]))
			}
			for i, r := range line {
				k := keyOf(s.Rows[r][a.col])
				if lastLine[k] == n || len(a.first) > maxAcross {
					return nil
				}
				if lastLine[k] == 0 {
					a.insert(s, line, i)
				}
				lastLine[k] = n
			}
		}
	}
	if cells := n * len(a.first); cells > maxTableCells && cells > 10*len(s.rows) {
		return nil
	}
	a.sort(s, downOrder)
	for i, r := range a.first {
		a.place[keyOf(s.Rows[r][a.col])] = i
	}
	return a
}

// insert puts a new value before the next one of its line that is known, or else last.
func (a *across) insert(s *Sheet, line []int, i int) {
	at := len(a.first)
	for j := i + 1; j < len(line) && at == len(a.first) && at > i; j++ {
		k := keyOf(s.Rows[line[j]][a.col])
		if found := slices.IndexFunc(a.first, func(r int) bool { return keyOf(s.Rows[r][a.col]) == k }); found >= 0 {
			at = found
		}
	}
	a.first = slices.Insert(a.first, at, line[i])
}

// sort puts a matrix's columns in the order of its rows, and figures in their own.
func (a *across) sort(s *Sheet, down []key) {
	value := func(r int) compute.Value { return s.Rows[r][a.col] }
	all := func(test func(compute.Value) bool) bool {
		return !slices.ContainsFunc(a.first, func(r int) bool { return !value(r).IsTotal() && !test(value(r)) })
	}
	rank := func(compute.Value) float64 { return 0 }
	switch {
	case all(func(v compute.Value) bool { return slices.Contains(down, keyOf(v)) }):
		rank = func(v compute.Value) float64 { return float64(slices.Index(down, keyOf(v))) }
	case all(compute.Value.IsNumber):
		rank = compute.Value.Float
	}
	slices.SortStableFunc(a.first, func(p, q int) int {
		return cmp.Or(cmp.Compare(oneIf(value(p).IsTotal()), oneIf(value(q).IsTotal())), cmp.Compare(rank(value(p)), rank(value(q))))
	})
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (a *across) heads(s *Sheet, p *Panel) {
	p.Stub, p.Across = len(p.Heads), s.Columns[a.col].Label
	whole := s.parts([][]int{a.first})[0]
	for _, r := range a.first {
		p.Heads = append(p.Heads, Head{Cell: s.cell(whole, r, a.col)})
	}
}

// fill gives a line with one column's figures from the rows, after the stub.
func (a *across) fill(s *Sheet, part part, rows []int, col int, stub []Cell, dashes bool) Line {
	cells := make([]Cell, len(stub)+len(a.first))
	copy(cells, stub)
	own := map[compute.Type][]float64{} // cells with a type of their own share decimals along the line
	for _, r := range rows {
		if v := s.Rows[r][col]; v.Type(part.types[col]) != part.types[col] {
			own[v.Type(0)] = append(own[v.Type(0)], v.Float())
		}
	}
	fitted := map[compute.Type]compute.Type{part.types[col]: part.types[col]}
	for t, xs := range own {
		fitted[t] = t.Fit(xs...)
	}
	for _, r := range rows {
		if v := s.Rows[r][col]; dashes || s.shows(v) {
			cells[len(stub)+a.place[keyOf(s.Rows[r][a.col])]] = Cell{int32(r + 1), uint16(col), fitted[v.Type(part.types[col])]}
		}
	}
	return Line{Cells: cells}
}

func (s *Sheet) cells(part part, row int, cols []int) []Cell {
	cells := make([]Cell, len(cols))
	for i, c := range cols {
		if s.shows(s.Rows[row][c]) {
			cells[i] = s.cell(part, row, c)
		}
	}
	return cells
}

func (s *Sheet) countFilled(rows []int, col int) int {
	n := 0
	for _, r := range rows {
		n += oneIf(s.shows(s.Rows[r][col]))
	}
	return n
}

func (s *Sheet) grids(parts []part, groups, values []int, a *across) []*Panel {
	down := s.keys[:len(s.keys)-1]
	stub := slices.Concat(groups, down)
	var panels []*Panel
	for _, c := range values {
		p := &Panel{table: s.Table}
		if len(values) > 1 {
			p.Title = strings.TrimSpace(bracket(s.numbers[c]) + " " + s.Columns[c].Label)
		}
		s.heads(p, stub)
		a.heads(s, p)
		for _, part := range parts {
			filled := s.countFilled(part.rows, c)
			if filled == 0 {
				continue
			}
			dashes := 4*filled > 3*len(part.rows) // many of them would hide the triangle's shape
			for _, rows := range s.split(part.rows, down) {
				line := a.fill(s, part, rows, c, s.cells(part, rows[0], stub), dashes)
				line.Total = slices.ContainsFunc(down, func(c int) bool { return s.Rows[rows[0]][c].IsTotal() })
				p.Lines = append(p.Lines, line)
			}
		}
		if len(p.Lines) > 0 {
			panels = append(panels, p)
		}
	}
	return panels
}

func (s *Sheet) statement(parts []part, groups, values []int, a *across) *Panel {
	p := &Panel{table: s.Table}
	s.heads(p, groups)
	p.Heads = append(p.Heads, Head{Cell: p.word("Line"), Left: true, Narrow: true}, Head{Cell: p.word("Item"), Left: true})
	a.heads(s, p)
	for _, part := range parts {
		for _, c := range values {
			if s.countFilled(part.rows, c) > 0 {
				stub := append(s.cells(part, part.rows[0], groups), p.word(bracket(s.numbers[c])), p.word(s.Columns[c].Label))
				p.Lines = append(p.Lines, a.fill(s, part, part.rows, c, stub, true))
			}
		}
	}
	return p
}
