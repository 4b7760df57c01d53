package development

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Data is the exhibit of a set's triangles, whose cells lead back to the input.
type Data struct {
	*Table
	latest map[*Series][]compute.Value // of the origins whose latest is off the cycle
}

// Data adds the table prefix + "triangle", and with it the warnings and notes on
// the data. Where a cell is not simply an input cell, a further table, which the
// PDF leaves out, holds the cells that it is the sum of.
func (x Exhibits) Data(set *Set, prefix string) Data {
	title := "Cumulative " + strings.ToLower(set.Measure.Label())
	d := Data{x.Table(prefix+"triangle", title, OriginKey(), AgeKey(), compute.Column{ID: "cumulative", Label: title, Type: compute.Amount}), map[*Series][]compute.Value{}}
	d.Layout = compute.Grid
	var parts *Table
	added := false
	for _, s := range set.Series {
		inputs := s.inputs()
		formula := ""
		if added = added || inputs == nil; inputs != nil && (len(s.terms) > 1 || s.terms[0].source().incremental) {
			if parts == nil {
				parts = x.partsTable(prefix, s)
			}
			if len(parts.Columns) == parts.lead+2+len(s.terms) {
				formula = s.addParts(parts, inputs)
			}
			inputs = nil
		}
		d.add(s, inputs, formula)
	}
	if added {
		d.Note("Cells that add up several input rows are values, not formulas.")
	}
	if len(d.latest) > 0 {
		d.Note("The off-cycle diagonal makes no column. It is the latest in the table of ultimates.")
	}
	set.Findings.Warn(x.Analysis)
	for _, note := range set.Notes {
		x.Note("%s", note)
	}
	return d
}

func (d Data) add(s *Series, inputs []cellIndex, formula string) {
	t := s.Triangle
	value := func(o triangle.Origin, age int, amount float64) compute.Value {
		switch {
		case formula != "":
			return compute.Num(amount).Is(formula)
		case inputs != nil:
			if c := inputs[0].find(o, age); c != nil {
				return compute.Num(amount).From(*c)
			}
		}
		return compute.Num(amount)
	}
	for i, o := range t.Origins {
		origin := OriginValue(o)
		for k, amount := range t.Cells[i] {
			if !math.IsNaN(amount) {
				d.Add(s.Segment, origin, s.AgeValue(t.Ages[k]), value(o, t.Ages[k], amount))
			}
		}
		if t.OffCycle != nil && len(t.OffCycle[i]) > 0 {
			if d.latest[s] == nil {
				d.latest[s] = make([]compute.Value, len(t.Origins))
			}
			if d.latest[s][i] = value(o, t.Latest(i).Age, t.Latest(i).Amount); formula == "" {
				d.latest[s][i] = d.latest[s][i].Fixed()
			}
		}
	}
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
	all := make([]cellIndex, len(s.terms))
	for i, t := range s.terms {
		cells, empty := t.members[0].cells, func(c cell) bool { return !c.filled() }
		if slices.ContainsFunc(cells, empty) || !slices.IsSortedFunc(cells, cellOrder) {
			cells = slices.DeleteFunc(slices.Clone(cells), empty)
			slices.SortFunc(cells, cellOrder)
		}
		if len(t.members) > 1 || len(cells) == 0 || cells[0].origin.Months != s.Triangle.Origins[0].Months {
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

func (x Exhibits) partsTable(prefix string, s *Series) *Table {
	columns := []compute.Column{OriginKey(), AgeKey()}
	for i, t := range s.terms {
		columns = append(columns, compute.Column{ID: fmt.Sprint("part_", i+1), Label: t.source().Label, Type: compute.Amount})
	}
	parts := x.Table(prefix+"triangle_parts", "The cells behind the cumulative "+strings.ToLower(s.Measure.Label()), columns...)
	parts.Layout, parts.Show = compute.Grid, compute.NotInPDF
	return parts
}

// addParts lists a series' input cells, and gives the formula that sums them.
func (s *Series) addParts(parts *Table, inputs []cellIndex) string {
	places := slices.Concat(inputs...)
	slices.SortFunc(places, cellOrder)
	row := make([]compute.Value, 2+len(inputs))
	for _, at := range slices.CompactFunc(places, func(a, b cell) bool { return cellOrder(a, b) == 0 }) {
		row[0], row[1] = OriginValue(at.origin), s.AgeValue(at.age)
		for i, cells := range inputs {
			row[2+i] = compute.Int(0)
			if c := cells.find(at.origin, at.age); c != nil {
				row[2+i] = compute.Input(*c)
			}
		}
		parts.Add(s.Segment, row...)
	}
	formula := ""
	for i, t := range s.terms {
		part := fmt.Sprintf("%s.part_%d", parts.ID, i+1)
		if t.source().incremental {
			part = fmt.Sprintf("sum(%s[age <= age].part_%d)", parts.ID, i+1)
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

// Factor gives the selected factor of column k, linked to its cell and marked
// if it was typed. It is false for a factor that was computed.
func (s *Selected) Factor(k int) (v compute.Value, typed bool) {
	d := s.Development
	v = compute.Num(d.Factors[k])
	switch tail := k == len(d.Steps); {
	case tail && !d.TailTyped:
		if s.tail.Given && s.tail.Word == "" {
			return v.From(s.tail.Cell).Fixed().Marked(compute.Selected), true
		}
		return v, false
	case !tail && !d.Steps[k].Typed:
		return v, false
	}
	for _, c := range s.choices {
		if c.Age == s.Triangle.Ages[k] || k == len(d.Steps) && c.Age > s.Triangle.Ages[k] {
			v = v.From(c.cell)
		}
	}
	return v.Fixed().Marked(compute.Selected), true
}

// ExclusionNotes says in sentences which link ratios were left out, and why.
func (s *Selected) ExclusionNotes() []string { return s.exclusions }

// FactorNotes says in sentences which factors were selected apart from the average, and why.
func (s *Selected) FactorNotes() []string {
	var notes []string
	if s.tail.Given && s.choosesTail() {
		notes = append(notes, "The tail is that of Selected factors, which replaces the parameter.")
	}
	for _, c := range s.choices {
		what, age := compute.Factor.Prose(c.Factor), "from age "+s.Scale.Text(c.Age)
		if c.Factor == 0 {
			what = "the average " + c.Average.String()
		}
		if c.Age == triangle.TailAge {
			age = "for the tail"
		}
		if c.Factor == 0 || c.row.Get(NoteColumn).Given || c.Age > s.Triangle.Ages[len(s.Triangle.Ages)-1] && c.Age != triangle.TailAge {
			notes = append(notes, WithNote("The selection "+age+" is "+what, c.row))
		}
	}
	return notes
}

// SegmentNotes adds each segment's sentences below a table. One that holds in
// every segment is given once, and the others name theirs.
func (t *Table) SegmentNotes(series []*Series, notes func(i int) []string) {
	var texts []string
	segments := map[string][]string{}
	for i, s := range series {
		for _, text := range notes(i) {
			if segments[text] == nil {
				texts = append(texts, text)
			}
			segments[text] = append(segments[text], s.Segment.Name)
		}
	}
	for _, text := range texts {
		if len(segments[text]) < len(series) {
			text = compute.Some(segments[text]) + ": " + strings.ToLower(text[:1]) + text[1:]
		}
		t.Note("%s", text)
	}
}
