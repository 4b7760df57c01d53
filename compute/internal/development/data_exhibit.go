package development

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Data is the exhibit of a set's triangles, whose cells lead back to the input.
type Data struct {
	*Segmented
	latest map[*Series][]compute.Value // of the origins whose latest is off the cycle
}

// position is a place in a triangle, with its age as results key it.
type position struct {
	origin triangle.Origin
	age    compute.Value
}

// dataCell is a row of the table triangle.
type dataCell struct {
	position
	amount compute.Value
}

// partCells is a row of the table triangle_parts: the input cell of each term.
type partCells struct {
	position
	parts []compute.Value
}

// Data adds the table prefix + "triangle", and with it the warnings and notes on
// the data. Where a cell is not simply an input cell, a further table, which the
// PDF leaves out, holds the cells that it is the sum of.
func (x Exhibits) Data(set *Set, prefix string) Data {
	title := "Cumulative " + set.Noun()
	t := NewTable(x, prefix+"triangle", title,
		OriginKey(func(c dataCell) triangle.Origin { return c.origin }),
		AgeKey(func(c dataCell) compute.Value { return c.age }),
		exhibit.Amount("cumulative", title, func(c dataCell) compute.Value { return c.amount }))
	t.Layout = compute.Grid
	d := Data{Segmented: t.Segmented, latest: map[*Series][]compute.Value{}}

	var parts Table[partCells]
	added := false
	for _, s := range set.Series {
		var from derivation
		switch inputs := s.inputs(); {
		case set.Restated != "":
		case inputs == nil:
			added = true
		case len(s.terms) == 1 && !s.terms[0].source().incremental:
			from.input = inputs[0]
		default:
			if parts.Segmented == nil {
				parts = x.partsTable(prefix, s)
			}
			if len(parts.Columns) == parts.lead+2+len(s.terms) {
				parts.Add(s.Segment, s.partRows(inputs)...)
				from.formula = s.sumOfParts(parts.ID)
			}
		}
		t.Add(s.Segment, from.cells(s)...)
		if latest := from.offCycle(s); latest != nil {
			d.latest[s] = latest
		}
	}
	if added {
		d.Note("Cells that add up several input rows are values, not formulas.")
	}
	if len(d.latest) > 0 {
		d.Note("The off-cycle diagonal makes no column. It is the latest in the table of ultimates.")
	}
	x.excess(set, prefix)
	set.Findings.Warn(x.Analysis)
	for _, note := range set.Notes {
		x.Note("%s", note)
	}
	return d
}

// derivation says how a series' cells lead to the input: directly, by a formula, or not at all.
type derivation struct {
	input   cellIndex
	formula string
}

func (d derivation) value(o triangle.Origin, age int, amount float64) compute.Value {
	if d.formula != "" {
		return compute.Num(amount).Is(d.formula)
	}
	if c := d.input.find(o, age); c != nil {
		return compute.Num(amount).From(*c)
	}
	return compute.Num(amount)
}

func (d derivation) cells(s *Series) []dataCell {
	var cells []dataCell
	for i, o := range s.Triangle.Origins {
		for k, amount := range s.Triangle.Cells[i] {
			if age := s.Triangle.Ages[k]; !math.IsNaN(amount) {
				at := position{origin: o, age: s.AgeValue(age)}
				cells = append(cells, dataCell{position: at, amount: d.value(o, age, amount)})
			}
		}
	}
	return cells
}

// offCycle gives the latest of each origin that has cells off the cycle, or nil if none has.
func (d derivation) offCycle(s *Series) []compute.Value {
	t := s.Triangle
	var values []compute.Value
	for i, points := range t.OffCycle {
		if len(points) == 0 {
			continue
		}
		if values == nil {
			values = make([]compute.Value, len(t.Origins))
		}
		values[i] = d.value(t.Origins[i], t.Latest(i).Age, t.Latest(i).Amount)
		if d.formula == "" {
			values[i] = values[i].Fixed()
		}
	}
	return values
}

// Latest gives an origin's latest for a table of the same analysis that has
// the columns origin and age, linked to where it came from.
func (d Data) Latest(s *Series, i int) compute.Value {
	t := s.Triangle
	latest := t.Latest(i)
	if k := t.LastColumn(i); k >= 0 && t.Ages[k] == latest.Age {
		return compute.Num(latest.Amount)
	}
	if v := d.latest[s]; v != nil && !v[i].IsNull() {
		return v[i]
	}
	return compute.Num(latest.Amount).Fixed()
}

// cellIndex is a term's filled cells in order of origin and age.
type cellIndex []cell

func cellOrder(a, b cell) int { return cmp.Or(a.origin.Start-b.origin.Start, a.age-b.age) }

func (cells cellIndex) find(o triangle.Origin, age int) *reader.Cell {
	i, found := slices.BinarySearchFunc(cells, cell{origin: o, age: age}, cellOrder)
	if !found {
		return nil
	}
	return cells[i].Cell
}

// inputs gives the input cells of each term, or nil if some were added up.
func (s *Series) inputs() []cellIndex {
	empty := func(c cell) bool { return !c.filled() }
	all := make([]cellIndex, len(s.terms))
	for i, t := range s.terms {
		cells := t.members[0].cells
		if slices.ContainsFunc(cells, empty) || !slices.IsSortedFunc(cells, cellOrder) {
			cells = slices.DeleteFunc(slices.Clone(cells), empty)
			slices.SortFunc(cells, cellOrder)
		}
		if len(t.members) > 1 || t.source().summed || len(cells) == 0 || cells[0].origin.Months != s.Triangle.Origins[0].Months {
			return nil
		}
		for j := 1; j < len(cells); j++ {
			if cellOrder(cells[j-1], cells[j]) == 0 {
				return nil
			}
		}
		all[i] = cells
	}
	return all
}

func (x Exhibits) partsTable(prefix string, s *Series) Table[partCells] {
	columns := []exhibit.Column[partCells]{
		OriginKey(func(c partCells) triangle.Origin { return c.origin }),
		AgeKey(func(c partCells) compute.Value { return c.age }),
	}
	for i, t := range s.terms {
		part := func(c partCells) compute.Value { return c.parts[i] }
		columns = append(columns, exhibit.Amount(fmt.Sprint("part_", i+1), t.source().Label, part))
	}
	title := "The cells behind the cumulative " + strings.ToLower(s.Measure.Label())
	parts := NewTable(x, prefix+"triangle_parts", title, columns...)
	parts.Layout = compute.Grid
	parts.Show = compute.NotInPDF
	return parts
}

// partRows lists a series' input cells, with 0 for a term that has none at a position.
func (s *Series) partRows(inputs []cellIndex) []partCells {
	places := slices.Concat(inputs...)
	slices.SortFunc(places, cellOrder)
	places = slices.CompactFunc(places, func(a, b cell) bool { return cellOrder(a, b) == 0 })
	rows := make([]partCells, len(places))
	for r, at := range places {
		rows[r].position = position{origin: at.origin, age: s.AgeValue(at.age)}
		rows[r].parts = make([]compute.Value, len(inputs))
		for i, cells := range inputs {
			rows[r].parts[i] = compute.Int(0)
			if c := cells.find(at.origin, at.age); c != nil {
				rows[r].parts[i] = compute.Input(*c)
			}
		}
	}
	return rows
}

// sumOfParts is the formula of a cumulative cell, from the table of its parts.
func (s *Series) sumOfParts(table string) string {
	formula := ""
	for i, t := range s.terms {
		part := fmt.Sprintf("%s.part_%d", table, i+1)
		if t.source().incremental {
			part = fmt.Sprintf("sum(%s[age <= age].part_%d)", table, i+1)
		} else if s.terms[0].source().incremental {
			part = "sum(" + part + ")" // a level has no row where nothing was paid
		}
		switch {
		case i == 0:
			formula = part
		case t.subtract:
			formula += " - " + part
		default:
			formula += " + " + part
		}
	}
	return formula
}
