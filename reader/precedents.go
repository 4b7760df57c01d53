package reader

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/reader/internal/formula"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Area is a rectangle of cells on one sheet, from its top left to its bottom right.
type Area struct{ From, To Address }

// Contains reports whether a cell lies in the area.
func (r Area) Contains(a Address) bool { return r.Overlaps(Area{From: a, To: a}) }

// Overlaps reports whether two areas have a cell in common.
func (r Area) Overlaps(o Area) bool {
	return r.From.Sheet != nil && r.From.Sheet == o.From.Sheet &&
		r.From.Row <= o.To.Row && o.From.Row <= r.To.Row &&
		r.From.Col <= o.To.Col && o.From.Col <= r.To.Col
}

func (s *Sheet) area(r stored.Range) Area {
	return Area{
		From: Address{Sheet: s, Row: int32(r.Top), Col: int32(r.Left)},
		To:   Address{Sheet: s, Row: int32(r.Bottom), Col: int32(r.Right)},
	}
}

func (t *Table) area() Area { return Area{From: t.from, To: t.to} }

// Calculated reports whether the cell has a formula that refers to cells.
// Typed arithmetic, such as =120+35, is not calculated.
func (a Address) Calculated() bool { return a.references() != nil }

// Precedents gives the areas that the cell's formula refers to. One with no
// Sheet is a place that was not read, such as a hidden sheet or another workbook.
func (a Address) Precedents() []Area {
	var areas []Area
	for _, ref := range a.references() {
		var area Area
		if s := a.Sheet.formulas.sheetOf(ref); s != nil {
			area = s.area(ref.At(int(a.Row), int(a.Col)))
		}
		areas = append(areas, area)
	}
	return areas
}

func (a Address) references() []formula.Reference {
	if a.Sheet == nil {
		return nil
	}
	f := &a.Sheet.formulas
	k, found := slices.BinarySearchFunc(f.cells, calculatedCell{row: a.Row, col: a.Col}, calculatedCell.compare)
	if !found {
		return nil
	}
	return f.forms[f.cells[k].form]
}

// formulas says which cells of a sheet are calculated, and from where. A
// formula that is filled across or down is kept once, so a cell costs 12 bytes.
type formulas struct {
	cells []calculatedCell // in reading order
	forms [][]formula.Reference
	tabs  []*Sheet // the sheets of its file, in their order there; nil for those not read
}

type calculatedCell struct{ row, col, form int32 }

func (c calculatedCell) compare(d calculatedCell) int {
	return cmp.Or(cmp.Compare(c.row, d.row), cmp.Compare(c.col, d.col))
}

func (f *formulas) sheetOf(ref formula.Reference) *Sheet {
	if ref.Sheet == formula.Elsewhere {
		return nil
	}
	return f.tabs[ref.Sheet]
}

// formulaRecorder takes a sheet's formulas in reading order.
type formulaRecorder struct {
	formulas
	index *formula.Index
	tab   int

	shared  map[*stored.Formula]int32 // the forms of those that several cells have
	above   map[int]int32             // the latest form in each column
	scratch []formula.Reference
	kept    int // references in all forms
}

// noForm is the form of a formula that refers to nothing.
const noForm = -1

func newFormulaRecorder(index *formula.Index, tab int, tabs []*Sheet) *formulaRecorder {
	return &formulaRecorder{
		formulas: formulas{tabs: tabs},
		index:    index,
		tab:      tab,
		shared:   map[*stored.Formula]int32{},
		above:    map[int]int32{},
	}
}

func (r *formulaRecorder) add(c *stored.Cell) {
	form, known := r.shared[c.Formula]
	if !known {
		form = r.formOf(c)
		if c.Formula.Shared || c.Formula.Array.Size() > 1 {
			r.shared[c.Formula] = form
		}
	}
	if form != noForm {
		r.cells = append(r.cells, calculatedCell{row: int32(c.Row), col: int32(c.Col), form: form})
		r.above[c.Col] = form
	}
}

// formOf finds a formula's references, and reuses those of the cell above or to the left if they are alike.
func (r *formulaRecorder) formOf(c *stored.Cell) int32 {
	r.scratch = r.index.References(r.scratch[:0], r.tab, c.Formula)
	if len(r.scratch) == 0 {
		return noForm
	}
	for _, col := range [...]int{c.Col, c.Col - 1} {
		if form, ok := r.above[col]; ok && slices.Equal(r.forms[form], r.scratch) {
			return form
		}
	}
	r.forms, r.kept = append(r.forms, slices.Clone(r.scratch)), r.kept+len(r.scratch)
	return int32(len(r.forms) - 1)
}
