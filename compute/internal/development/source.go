package development

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Source is one measure of one table, with its ages turned into months.
type Source struct {
	Label   string
	Measure Measure
	Table   *reader.Table
	Scale   Scale

	// As the table was recognized.
	component    recognition.Component
	alternative  string // its scenario, version or currency
	segment      string // stated for the whole table
	context      []string
	wide, valued bool
	itemized     bool // its rows are claims, policies or transactions
	transactions bool
	keys         []string
	unknownKeys  []string
	originNames  []string // of index numbers 1, 2 and so on
	claims       []string
	shown        form // by the rest of the workbook
	shownBy      string
	versionOf    *Source
	projected    bool
	parts        []part

	// As its cells are understood.
	incremental bool
	ledger      bool
	summed      bool  // some cells are worked out, and are not the input's own
	gathered    int   // months between a ledger's valuations
	step        int   // months between a wide table's columns; 0 where valuations rule
	headers     []int // the ages of those columns
	firstAge    int
	cycle       triangle.Cycle
	diagonals   []int // the valuations of filled cells, ascending
	warnings    []string
}

// part is the cells of one segment, as the table names it.
type part struct {
	names    []string // under the source's keys
	cells    []cell
	selected *recognition.Selection // by a row of the user's own workings
}

type cell struct {
	origin triangle.Origin
	age    int
	claim  int32 // index into the source's claims
	*reader.Cell
}

// withAmount gives a cell of the same claim, origin and age that is no input cell.
func (c cell) withAmount(amount float64) cell {
	c.Cell = &reader.Cell{At: reader.Address{Sheet: c.At.Sheet}, Kind: reader.Number, Number: amount}
	return c
}

func (c cell) valuation() int { return c.origin.Start + c.age }

// filled reports whether the cell holds an amount, if it lies in the past half.
func (c cell) filled() bool { return c.Kind == reader.Number || c.Kind == reader.Dash }

func (s *Source) cells(yield func(*cell) bool) {
	for _, p := range s.parts {
		for i := range p.cells {
			if !yield(&p.cells[i]) {
				return
			}
		}
	}
}

func (s *Source) measureInWords() string {
	if s.component == recognition.Loss {
		return strings.ToLower(s.Measure.Label())
	}
	if s.component == recognition.Salvage {
		return s.Measure.String() + " salvage"
	}
	return s.Measure.String() + " " + strings.ToUpper(s.component.String())
}

// readSources unfolds the triangle tables that are data. Counts of open claims are kept aside, unchecked.
func (b *Book) readSources(in *compute.Inputs) []*Source {
	var tables []*reader.Table
	for _, rows := range in.Tables(TriangleTable) {
		tables = append(tables, rows.Table)
	}
	sifted := recognition.Sift(tables, in.Sheets(), originChooser(in))
	for _, d := range sifted.Decisions {
		if d.SetAside {
			in.SetAside(d.Table, "%s", d.Why)
		} else {
			in.Explain(d.Table, "%s", d.Why)
		}
	}
	for _, warning := range sifted.Warnings {
		in.Warn("%s", warning)
	}
	for _, fault := range sifted.Faults {
		in.Refuse(fault)
	}
	var sources []*Source
	made := map[*recognition.Triangle]*Source{}
	for _, t := range sifted.Triangles {
		if countsOpenClaims(t) {
			b.open = append(b.open, t)
			in.Explain(t.Table, "%q counts open claims, which are levels and are not developed.", t.Label)
			continue
		}
		if s := newSource(in, t); s != nil {
			made[t] = s
			s.versionOf = made[t.VersionOf]
			sources = append(sources, s)
		}
	}
	return sources
}

func newSource(in *compute.Inputs, t *recognition.Triangle) *Source {
	f := &t.Figures
	if t.Measure == unmeasured {
		in.Note("%q (%s) is no amount that adds up over time, so it was not developed.", f.Label, f.Table.At)
		return nil
	}
	s := &Source{
		Label:        f.Label,
		Measure:      t.Measure,
		Table:        f.Table,
		component:    t.Component,
		alternative:  f.Alternative,
		segment:      statedLine(f),
		context:      f.Context,
		wide:         f.Wide,
		valued:       f.Valued,
		itemized:     f.Itemized,
		transactions: f.Transactions,
		keys:         f.Keys,
		unknownKeys:  f.UnknownKeys,
		originNames:  f.Origins,
		claims:       f.Claims,
		shown:        t.Form,
		shownBy:      t.FormShownBy,
		projected:    t.IsProjection,
		summed:       f.PerPremium,
	}
	for _, w := range f.Warnings {
		s.warn("In %s, %s", w.At, w.Text)
	}
	if f.PerPremium {
		s.warn("The triangle in %s holds loss ratios. They are multiplied by the premium beside them.", f.Table.At)
	}
	if f.Origins != nil {
		in.Note("The origins of %q are numbered from 1, in this order: %s.", f.Label,
			compute.Enumerate(f.Origins, "and"))
	}
	s.Scale, s.step = scaleOf(in, f)
	s.parts = make([]part, len(f.Segments))
	sizes := make([]int, len(f.Segments))
	for i := range f.Entries {
		sizes[f.Entries[i].Segment]++
	}
	store := make([]cell, len(f.Entries))
	for i, size := range sizes {
		s.parts[i] = part{names: f.Segments[i], cells: store[:0:size]}
		store = store[size:]
	}
	for i, selection := range t.Selections {
		s.parts[selection.Part].selected = &t.Selections[i]
	}
	first := triangle.Origin(f.Entries[0].Origin)
	for i := range f.Entries {
		e := &f.Entries[i]
		c := cell{
			origin: triangle.Origin(e.Origin),
			age:    e.Valuation + 1 - e.Origin.Start,
			claim:  int32(e.Claim),
			Cell:   &e.Cell,
		}
		whole := true
		if !f.Valued {
			c.age, whole = s.Scale.Months(e.Age)
		}
		switch apart := c.origin.Start - first.Start; {
		case !whole || c.age > oldestAge:
			in.Refuse(reader.Faultf(c.At,
				"this cell's age is not a whole number of months up to 300 years; correct it, or set Age unit"))
		case c.origin.Months != first.Months || apart%first.Months != 0 || max(apart, -apart) > oldestAge:
			in.Refuse(reader.Faultf(c.At,
				"this cell's origin, %v, does not fit with %v; give every origin as a period of the same length",
				c.origin, first))
		default:
			s.parts[e.Segment].cells = append(s.parts[e.Segment].cells, c)
			if k, found := slices.BinarySearch(s.headers, c.age); s.step > 0 && !found {
				s.headers = slices.Insert(s.headers, k, c.age)
			}
			continue
		}
		return nil
	}
	return s
}

// splitBy gives a source for each value of a key, which leaves the keys and joins the label.
func (s *Source) splitBy(key int) []*Source {
	var values compute.Names
	var split []*Source
	for _, p := range s.parts {
		i := values.Add(p.names[key])
		if i == len(split) {
			each := *s
			each.Label, each.parts = p.names[key]+" "+s.Label, nil
			each.keys = slices.Delete(slices.Clone(s.keys), key, key+1)
			split = append(split, &each)
		}
		split[i].parts = append(split[i].parts,
			part{names: slices.Delete(slices.Clone(p.names), key, key+1), cells: p.cells, selected: p.selected})
	}
	return split
}
