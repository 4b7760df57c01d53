package development

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Source is one measure of one table, with its ages turned into months.
type Source struct {
	Label   string
	Measure Measure
	Table   *reader.Table
	Scale   Scale

	context      []string
	wide, valued bool
	keys         []string
	originNames  []string // of index numbers 1, 2 and so on
	parts        []part

	incremental bool
	step        int   // months between a wide table's columns; 0 where valuations rule
	headers     []int // the ages of those columns
	firstAge    int
	cycle       triangle.Cycle
	diagonals   []int // the valuations of filled cells, ascending
	warnings    []string
}

// part is the cells of one segment, as the table names it.
type part struct {
	names []string // under the source's keys
	cells []cell
}

type cell struct {
	origin triangle.Origin
	age    int
	*reader.Cell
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

// Scale turns ages as the triangle writes them into months, and back.
type Scale struct {
	unit, offset float64 // months = (written + offset) × unit
}

// Months gives a written age in months. It is false if they are not whole.
func (s Scale) Months(written float64) (int, bool) {
	months := (written + s.offset) * s.unit
	return int(math.Round(months)), math.Abs(months-math.Round(months)) < 0.02 && math.Abs(months) <= oldestAge
}

// Written gives an age in months as the triangle writes it.
func (s Scale) Written(months int) float64 { return float64(months)/s.unit - s.offset }

// Text spells a written age.
func (s Scale) Text(months int) string { return compute.Year.Print(s.Written(months)) }

// oldestAge bounds ages and the span of origins, in months, so that a mistyped
// year cannot ask for millions of empty cells.
const oldestAge = 12 * 300

// readSources unfolds every triangle table.
func readSources(in *compute.Inputs) []*Source {
	var sources []*Source
	for _, rows := range in.Tables(TriangleTable) {
		figures, err := rows.Table.Figures()
		if err != nil {
			refuseAll(in, rows.Table.At, err)
			continue
		}
		for i := range figures {
			if s := newSource(in, &figures[i]); s != nil {
				sources = append(sources, s.splitByMeasure()...)
			}
		}
	}
	return sources
}

func newSource(in *compute.Inputs, f *reader.Figures) *Source {
	s := &Source{Label: f.Label, Measure: measureOf(f.Label), Table: f.Table, context: f.Context, wide: f.Wide, valued: f.Valued, keys: f.Keys, originNames: f.Origins}
	if s.Measure == unmeasured {
		in.Note("%q (%s) is no amount that adds up over time, so it was not developed.", f.Label, f.Table.At)
		return nil
	}
	if len(f.Entries) == 0 {
		return nil
	}
	if f.Origins != nil {
		in.Note("The origins of %q are numbered from 1, in this order: %s.", f.Label, compute.Enumerate(f.Origins, "and"))
	}
	s.Scale, s.step = scaleOf(in, f)
	s.parts = make([]part, len(f.Segments))
	sizes := make([]int, len(f.Segments))
	for i := range f.Entries {
		sizes[f.Entries[i].Segment]++
	}
	store := make([]cell, len(f.Entries))
	for i, size := range sizes {
		s.parts[i], store = part{f.Segments[i], store[:0:size]}, store[size:]
	}
	first := triangle.Origin(f.Entries[0].Origin)
	for i := range f.Entries {
		e := &f.Entries[i]
		c, whole := cell{triangle.Origin(e.Origin), e.Valuation + 1 - e.Origin.Start, &e.Cell}, true
		if !f.Valued {
			c.age, whole = s.Scale.Months(e.Age)
		}
		switch apart := c.origin.Start - first.Start; {
		case !whole || c.age > oldestAge:
			in.Refuse(reader.Faultf(c.At, "this cell's age is not a whole number of months up to 300 years; correct it, or set Age unit"))
		case c.origin.Months != first.Months || apart%first.Months != 0 || max(apart, -apart) > oldestAge:
			in.Refuse(reader.Faultf(c.At, "this cell's origin, %v, does not fit with %v; give every origin as a period of the same length", c.origin, first))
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

// scaleOf decides what the ages count. For a wide table it also gives the months between columns.
func scaleOf(in *compute.Inputs, f *reader.Figures) (scale Scale, step int) {
	if f.Valued {
		return Scale{unit: 1}, 0
	}
	var ages []float64
	for i := range f.Entries {
		if k, found := slices.BinarySearch(ages, f.Entries[i].Age); !found {
			ages = slices.Insert(ages, k, f.Entries[i].Age)
		}
	}
	gap := max(ages[0], 1)
	for k := 1; k < len(ages); k++ {
		if k == 1 || ages[k]-ages[k-1] < gap {
			gap = ages[k] - ages[k-1]
		}
	}
	period, unit := f.Entries[0].Origin.Months, 1
	// Ages under 1 apart are fractions of a period. Months that happen to lie 1
	// apart, as 11, 12, 23, 24 do off the cycle, do not start at 0 or 1.
	if gap < 1 || gap == 1 && (f.Wide || ages[0] <= 1 && !slices.Equal(ages[:min(3, len(ages))], []float64{1, 12, 13}) || ages[len(ages)-1]-ages[0] < 2*float64(len(ages))) {
		unit = period
	}
	scale.unit = float64(cmp.Or(monthsIn(in.Get(ageUnitParam)), f.AgeUnit, unit))
	if ages[0] == 0 {
		scale.offset = gap
	}
	if f.Wide {
		step = max(1, int(math.Round(gap*scale.unit)))
	}
	return scale, step
}

// splitByMeasure takes a column such as Type, whose values are Paid and
// Incurred, for the measure of its rows rather than for a segment.
func (s *Source) splitByMeasure() []*Source {
	if s.Measure != Losses {
		return []*Source{s}
	}
	for key := range s.keys {
		if slices.ContainsFunc(s.parts, func(p part) bool {
			return measureOf(p.names[key]) == Losses || distinguishing(p.names[key]) != basisOf(p.names[key])
		}) {
			continue
		}
		split := s.splitBy(key)
		for _, each := range split {
			each.Measure = measureOf(each.Label)
		}
		return slices.DeleteFunc(split, func(each *Source) bool { return each.Measure == unmeasured })
	}
	return []*Source{s}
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
		split[i].parts = append(split[i].parts, part{slices.Delete(slices.Clone(p.names), key, key+1), p.cells})
	}
	return split
}

func refuseAll(in *compute.Inputs, at reader.Address, err error) {
	faults, ok := errors.AsType[reader.Faults](err)
	if fault, one := errors.AsType[*reader.Fault](err); one {
		faults = reader.Faults{fault}
	} else if !ok {
		faults = reader.Faults{reader.Faultf(at, "%v", err)}
	}
	for _, f := range faults {
		in.Refuse(f)
	}
}
