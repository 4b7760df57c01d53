package layout

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// Panel is a rectangle of cells under one header: a table, or one grid of it.
type Panel struct {
	Title  string // of the group, or of the grid's column
	Across string // spans the columns after the stub
	Heads  []Head
	Stub   int // how many leading columns name a row
	Lines  []Line

	table *compute.Table
	words []string
}

// Head is a column's heading.
type Head struct {
	Number string // "(3)"
	Cell   Cell   // words, or a key that runs across
	Left   bool   // the column holds words
	Narrow bool   // it holds line numbers
}

// Line is one row of a panel.
type Line struct {
	Band  string // names the group that starts here
	Cells []Cell
	Total bool
}

// Cell is a table's cell, some words, or, if zero, nothing.
type Cell struct {
	row  int32 // from 1; negative for words
	col  uint16
	Type compute.Type // with its decimals fixed
}

// Ref gives the table's cell, if it is one.
func (p *Panel) Ref(c Cell) (compute.Ref, bool) {
	return compute.Ref{Table: p.table, Row: int(c.row) - 1, Col: int(c.col)}, c.row > 0
}

// Value gives what a cell holds.
func (p *Panel) Value(c Cell) compute.Value {
	switch {
	case c.row > 0:
		return p.table.Rows[c.row-1][c.col]
	case c.row < 0:
		return compute.Str(p.words[-c.row-1])
	}
	return compute.Str("")
}

// Print spells a cell.
func (p *Panel) Print(c Cell) string { return p.Value(c).As(c.Type).Print(c.Type) }

func (p *Panel) word(s string) Cell {
	if s == "" {
		return Cell{}
	}
	p.words = append(p.words, s)
	return Cell{row: -int32(len(p.words))}
}

// part is the rows of one group, with the columns' types fitted to them.
type part struct {
	rows        []int
	types       []compute.Type
	inThousands bool // so are most of the amounts that have a type of their own, as in a summary
}

// key is what two values share if they name the same thing.
type key struct {
	number float64
	text   string
	total  bool
}

func keyOf(v compute.Value) key {
	if v.IsNumber() {
		return key{number: v.Float()}
	}
	return key{text: "'" + v.Text(), total: v.IsTotal()}
}

// split gathers the rows that agree in some columns, in the order of first appearance.
func (s *Sheet) split(rows, cols []int) [][]int {
	type step struct {
		from int
		key  key
	}
	if len(cols) == 0 {
		return [][]int{rows}
	}
	var sets [][]int
	nodes, setOf, set := map[step]int{}, map[int]int{}, 0
	for i, r := range rows {
		if i == 0 || slices.ContainsFunc(cols, func(c int) bool { return keyOf(s.Rows[r][c]) != keyOf(s.Rows[rows[i-1]][c]) }) {
			node := 0
			for _, c := range cols {
				next := step{node, keyOf(s.Rows[r][c])}
				if node = nodes[next]; node == 0 {
					node = len(nodes) + 1
					nodes[next] = node
				}
			}
			var known bool
			if set, known = setOf[node]; !known {
				set, setOf[node] = len(sets), len(sets)
				sets = append(sets, nil)
			}
		}
		sets[set] = append(sets[set], r)
	}
	return sets
}

func (s *Sheet) parts(sets [][]int) []part {
	parts := make([]part, len(sets))
	for i, rows := range sets {
		parts[i] = part{rows: rows, types: make([]compute.Type, len(s.Columns)), inThousands: s.layout == compute.Lines && s.isInThousands(rows)}
		for c := range s.Columns {
			parts[i].types[c] = s.Fit(c, rows)
		}
		s.evenAmounts(parts[i])
	}
	return parts
}

func (s *Sheet) isInThousands(rows []int) bool {
	amounts, large := 0, 0
	for _, r := range rows {
		if v := s.Rows[r][s.values[0]]; v.IsNumber() && v.Type(compute.Text) == compute.Amount {
			amounts, large = amounts+1, large+oneIf(math.Abs(v.Float()) >= 1000)
		}
	}
	return large >= 3 && 3*large >= 2*amounts
}

// evenAmounts drops the cents of sizable amounts that stand beside whole ones, as they are often added together.
func (s *Sheet) evenAmounts(p part) {
	whole := compute.Amount.Digits(0)
	reaches := func(col int, size float64) bool {
		return s.Columns[col].Type == compute.Amount && slices.ContainsFunc(p.rows, func(r int) bool { return math.Abs(s.Rows[r][col].Float()) >= size })
	}
	if slices.ContainsFunc(s.values, func(c int) bool { return p.types[c] == whole && reaches(c, 1000) }) {
		for _, c := range s.values {
			if p.types[c] != whole && reaches(c, 100) {
				p.types[c] = whole
			}
		}
	}
}

func (s *Sheet) cell(p part, row, col int) Cell {
	v := s.Rows[row][col]
	return Cell{int32(row + 1), uint16(col), p.fit(v, col)}
}

func (p part) fit(v compute.Value, col int) compute.Type {
	t := v.Type(p.types[col])
	if t == compute.Amount && p.inThousands && math.Abs(v.Float()) >= 100 {
		return t.Digits(0)
	}
	return t.Fit(v.Float())
}

// Whole sets out the table for the workbook, its groups as one long table. Of a
// table that goes to a File, it gives the first rows and the totals.
func (s *Sheet) Whole() []*Panel {
	if s.File != "" {
		return []*Panel{s.byRows(s.parts(s.split(s.sample(), s.groups)), s.groups, s.values)}
	}
	return s.panels(s.parts(s.split(s.rows, s.groups)), s.groups, s.values)
}

// SampleRows is how many rows the workbook keeps of a table that goes to a file.
const SampleRows = 200

func (s *Sheet) sample() []int {
	rows := slices.Clone(s.rows[:min(SampleRows, len(s.rows))])
	for _, r := range s.rows[len(rows):] {
		if len(rows) < 2*SampleRows && s.Rows[r][slices.Concat(s.groups, s.keys, s.values)[0]].IsTotal() {
			rows = append(rows, r)
		}
	}
	return rows
}

// panels sets out some parts, with the given group columns in the stub.
func (s *Sheet) panels(parts []part, groups, values []int) []*Panel {
	if s.layout == compute.Lines {
		return []*Panel{s.lines(parts, groups, values)}
	}
	if s.layout != compute.ByRows {
		if across := s.newAcross(parts); across != nil && s.layout == compute.Grid {
			return s.grids(parts, groups, values, across)
		} else if across != nil {
			return []*Panel{s.statement(parts, groups, values, across)}
		}
	}
	return []*Panel{s.byRows(parts, groups, values)}
}

func (s *Sheet) heads(p *Panel, cols []int) {
	for _, c := range cols {
		isKey := s.Columns[c].Key || s.Columns[c].Group
		left := !s.anyRow(c, isFigure) || isKey && (s.Columns[c].Type.Base() == compute.Year || s.Columns[c].Type == compute.Text)
		p.Heads = append(p.Heads, Head{Number: bracket(s.numbers[c]), Cell: p.word(s.Columns[c].Label), Left: left})
	}
}

// isFigure reports whether a cell holds a number, or awaits one.
func isFigure(v compute.Value) bool {
	cell, isEntry := v.EntryCell()
	return v.IsNumber() || isEntry && !cell.Field.Remark
}

func bracket(n int) string {
	if n == 0 {
		return ""
	}
	return "(" + strconv.Itoa(n) + ")"
}

func (s *Sheet) byRows(parts []part, groups, values []int) *Panel {
	cols := slices.Concat(groups, s.keys, values)
	p := &Panel{table: s.Table, Stub: len(groups) + len(s.keys)}
	s.heads(p, cols)
	for _, part := range parts {
		p.Lines = slices.Grow(p.Lines, len(part.rows))
		for _, r := range part.rows {
			line := Line{Cells: make([]Cell, len(cols)), Total: s.isTotal(r)}
			for i, c := range cols {
				// A dash says that a figure does not exist; a total or a word that is absent needs none.
				if s.shows(s.Rows[r][c]) || i >= p.Stub && !line.Total && !p.Heads[i].Left {
					line.Cells[i] = s.cell(part, r, c)
				}
			}
			p.Lines = append(p.Lines, line)
		}
	}
	return p
}

func (s *Sheet) isTotal(row int) bool {
	return slices.ContainsFunc(s.keys, func(c int) bool { return s.Rows[row][c].IsTotal() })
}

// lines numbers the rows and prints each one's formula beside it.
func (s *Sheet) lines(parts []part, groups, values []int) *Panel {
	p := s.byRows(parts, groups, values)
	number := len(groups)
	p.Heads = slices.Insert(p.Heads, number, Head{Cell: p.word("Line"), Left: true, Narrow: true})
	p.Stub++
	var derivations []string
	for _, part := range parts {
		for i, r := range part.rows {
			line := &p.Lines[len(derivations)]
			line.Cells = slices.Insert(line.Cells, number, p.word(bracket(i+1)))
			derivations = append(derivations, s.lineDerivation(r, values))
		}
	}
	if strings.Join(derivations, "") != "" {
		p.Heads = append(p.Heads, Head{Cell: p.word("Derivation"), Left: true})
		for i, d := range derivations {
			p.Lines[i].Cells = append(p.Lines[i].Cells, p.word(d))
		}
	}
	return p
}

// groupTitle names the group of a row, as "Segment: Auto".
func (s *Sheet) groupTitle(row int) string {
	var names []string
	for _, c := range s.groups {
		if v := s.Rows[row][c]; isFilled(v) {
			names = append(names, s.Columns[c].Label+": "+v.Print(s.Columns[c].Type))
		}
	}
	return Join(names...)
}
