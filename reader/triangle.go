package reader

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"
)

// Figures is one measure of a triangle table, freed from its layout: a wide
// table gives one, and a long one gives one for each column of amounts. A
// premium column beside a wide triangle gives one more, at the first age; and
// rows marked Paid and Incurred, or Gross and Net, give one for each mark.
type Figures struct {
	Table    *Table
	Label    string     // the words that name the measure: header, else caption, corner, sheet or file
	Context  []string   // every other heading around it, nearest first, where Cumulative or Incremental may be said
	Wide     bool       // blank cells inside the grid are entries too
	Valued   bool       // entries have valuations, which rule over ages
	AgeUnit  int        // months to a unit of age if the headers say so, as "15 Months" does; else 0
	Keys     []string   // headers of the columns that name the segment
	Segments [][]string // each segment's values under Keys, in order of first appearance; one, if no Keys
	Origins  []string   // where origins are names such as "Block A": the name of index number 1, 2 and so on
	Entries  []Entry    // in the file's order; repeated keys are not yet added
}

// Entry is one cell of a triangle. Its Cell may be of any kind: only the
// valuation tells whether a dash or a text lies in the future half.
type Entry struct {
	Segment   int     // index into Segments
	Origin    Period  // dates are widened to the periods that they stand for
	Age       float64 // as written; NaN where only a valuation is given
	Valuation int     // the month that ends at it, as 12 × year + month - 1; if Valued
	Cell      Cell
}

// Figures unfolds a table that fits Triangle. The error is Faults, for origins
// or ages that cannot be read. The columns in Unused are left out.
func (t *Table) Figures() ([]Figures, error) {
	if t.layout == nil {
		return nil, Faults{Faultf(t.At, "the table is no triangle; give it origins down the side and ages across the top")}
	}
	u := unfolding{t: t, l: t.layout}
	u.segment, u.segments = t.group(u.l.keys)
	u.split, u.splits = t.group(u.l.splits)
	var figures []Figures
	if u.l.form == long {
		figures = u.long()
	} else {
		figures = u.wide()
	}
	if len(u.faults) > 0 {
		slices.SortStableFunc(u.faults, func(a, b *Fault) int { return cmp.Compare(a.At.Row, b.At.Row) })
		return nil, u.faults
	}
	return figures, nil
}

// unfolding is the state of one call of Figures.
type unfolding struct {
	t                *Table
	l                *layout
	segment, split   []int // of each row
	segments, splits [][]string
	faults           Faults
}

func (u *unfolding) fault(at Address, format string, args ...any) {
	if len(u.faults) <= MaxFaults {
		u.faults = append(u.faults, Faultf(at, format, args...))
	}
}

// start makes the Figures of one split under a heading, which may be "".
func (u *unfolding) start(split int, heading string, when moments) Figures {
	f := Figures{Table: u.t, Segments: u.segments, Valued: when.valuations != nil, AgeUnit: when.unit}
	for _, col := range u.l.keys {
		f.Keys = append(f.Keys, cmp.Or(u.t.Columns[col].Name, "Segment"))
	}
	for row := 0; u.l.named && row < u.t.Len(); row++ {
		f.Origins = append(f.Origins, u.t.Cell(row, u.l.origin).String())
	}
	if u.l.named && u.t.newestFirst() {
		slices.Reverse(f.Origins)
	}
	mark := strings.Join(u.splits[split], " ")
	f.Label, f.Context = u.t.describe(heading)
	switch {
	case namesMeasure(mark) && !namesMeasure(heading):
		f.Label, f.Context = mark, append([]string{f.Label}, f.Context...)
	case mark != "":
		f.Label = mark + " " + f.Label
	}
	return f
}

func (u *unfolding) long() []Figures {
	t, l := u.t, u.l
	when := u.moments(t.Len(), t.labels(l.age), t.labels(l.valuation), l.valuationPart)
	if l.age >= 0 {
		when.setUnit(t.Columns[l.age].Name + " " + t.Columns[l.age].Unit)
	}
	origins := u.origins(t.Len(), t.labels(l.origin), l.originPart, when)
	for row, origin := range origins {
		if when.valuations != nil && when.valuations[row] < origin.Start && len(u.faults) == 0 && slices.ContainsFunc(l.amounts, func(col int) bool { return t.Cell(row, col).Number != 0 }) {
			u.fault(t.Cell(row, l.valuation).At, "the valuation %s is before its origin %s; correct one of them", t.Cell(row, l.valuation), t.Cell(row, l.origin))
		}
	}
	var all []Figures
	for _, col := range l.amounts {
		for split := range u.splits {
			name := t.Columns[col].Name
			f := u.start(split, name, when)
			if len(u.splits[split]) == 0 && f.Label != name && (len(l.amounts) > 1 || headsMeasure(name)) {
				f.Label, f.Context = name, append([]string{f.Label}, slices.DeleteFunc(f.Context, func(s string) bool { return s == name })...)
			}
			all = append(all, f)
		}
	}
	var wg sync.WaitGroup
	for k, col := range l.amounts {
		wg.Go(func() {
			entries := make([][]Entry, len(u.splits))
			entries[0] = make([]Entry, 0, t.Len()/len(u.splits))
			for row, origin := range origins {
				entries[u.split[row]] = append(entries[u.split[row]], when.entry(row, u.segment[row], origin, t.Cell(row, col)))
			}
			for split := range entries {
				all[k*len(u.splits)+split].Entries = entries[split]
			}
		})
	}
	wg.Wait()
	return all
}

// maxEntries bounds the blanks that a sparse, very wide table would unfold into.
const maxEntries = 20_000_000

func (u *unfolding) wide() []Figures {
	if n := u.t.Len() * len(u.l.axis); n > maxEntries && n > 4*u.t.Sheet.Size() {
		u.fault(u.t.At, "the triangle is nearly all empty cells; give it in long form, one row for each origin and age")
		return nil
	}
	var all []Figures
	groups := u.t.axisGroups()
	for g, cols := range groups {
		var over []string
		for _, col := range cols {
			if o := u.t.Columns[col].over; o != "" && !slices.Contains(over, o) {
				over = append(over, o)
			}
		}
		heading := strings.Join(over, " ")
		if len(groups) > 1 && heading == "" && g > 0 {
			c := u.t.Columns[cols[0]].Header
			u.fault(c.At, "%s is a header twice; correct it, or put a caption over each set of columns", c)
		}
		all = append(all, u.grid(cols, heading, g == 0)...)
	}
	return all
}

// axisGroups cuts the axis where its first label comes again: paid and
// incurred may stand side by side against one column of origins.
func (t *Table) axisGroups() [][]int {
	var groups [][]int
	first := t.Columns[t.layout.axis[0]].Name
	for k, col := range t.layout.axis {
		if k == 0 || first != "" && t.Columns[col].Name == first {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], col)
	}
	return groups
}

// grid unfolds the cells under one set of ages or periods, and any premium beside them.
func (u *unfolding) grid(cols []int, heading string, withPremium bool) []Figures {
	t, l := u.t, u.l
	origins, when := u.edges(cols, heading)
	if len(u.faults) > 0 {
		return nil
	}
	all := make([]Figures, len(u.splits))
	for split := range all {
		all[split] = u.start(split, heading, when)
		all[split].Wide, all[split].Entries = true, make([]Entry, 0, t.Len()*len(cols)/len(all))
	}
	for row := range t.Len() {
		f := &all[u.split[row]]
		for k, col := range cols {
			origin, moment := row, k
			if l.form == down {
				origin, moment = k, row
			}
			e := when.entry(moment, u.segment[row], origins[origin], t.Cell(row, col))
			switch {
			case !f.Valued || e.Valuation >= e.Origin.Start:
				f.Entries = append(f.Entries, e)
			case !isVoid(e.Cell) && (!isNumber(e.Cell) || e.Cell.Number != 0):
				u.fault(e.Cell.At, "%s is valued before its origin began; move it, or correct the headers", e.Cell)
			}
		}
	}
	for _, col := range l.amounts {
		if withPremium {
			all = append(all, u.premium(col, all[0]))
		}
	}
	return all
}

// premium gives a column of premium by origin, each at its origin's first entry in like.
func (u *unfolding) premium(col int, like Figures) Figures {
	f := like
	f.Label, f.Wide, f.Entries = u.t.Columns[col].Name, false, nil
	last := int32(0)
	for _, e := range like.Entries {
		if row := e.Cell.At.Row; row != last && !isVoid(e.Cell) {
			e.Cell, last = u.t.Sheet.cell(u.t.Sheet.grid.rowAt(row), u.t.Columns[col].col), row
			f.Entries = append(f.Entries, e)
		}
	}
	return f
}

// edges reads the labels of a wide triangle's rows and columns.
func (u *unfolding) edges(cols []int, heading string) ([]Period, moments) {
	t, l := u.t, u.l
	top := func(k int) Cell {
		if t.bare {
			return Cell{Kind: Number, Number: float64(k + 1)}
		}
		return t.ageHeader(t.Columns[cols[k]])
	}
	side := t.labels(l.origin)
	if side == nil || l.named {
		newestFirst := t.newestFirst()
		side = func(row int) Cell {
			if newestFirst {
				row = t.Len() - 1 - row
			}
			return Cell{At: t.Cell(row, 0).At, Kind: Number, Number: float64(row + 1)}
		}
	}
	u.checkRepeats(len(cols), top, func(int) [2]int { return [2]int{} })
	u.checkRepeats(t.Len(), side, func(row int) [2]int { return [2]int{u.segment[row], u.split[row]} })

	corner := t.Columns[max(l.origin, 0)]
	_, unitHeading, _ := strings.Cut(strings.ReplaceAll(corner.Name, `\`, "/"), "/")
	if !namesAmounts(heading) {
		unitHeading += " " + heading
	}
	unitHeading += " " + t.banner + " " + t.Columns[cols[0]].Unit
	nOrigins, origin, nMoments, moment := t.Len(), side, len(cols), top
	if l.form == down {
		nOrigins, origin, nMoments, moment = nMoments, moment, nOrigins, origin
		unitHeading, _, _ = strings.Cut(strings.ReplaceAll(corner.Name+" "+corner.Unit, `\`, "/"), "/")
	}
	var when moments
	if looksDated(moment(0)) || looksDated(moment(nMoments/2)) {
		when = u.moments(nMoments, nil, moment, -1)
	} else {
		when = u.moments(nMoments, moment, nil, -1)
		when.setUnit(unitHeading)
	}
	return u.origins(nOrigins, origin, -1, when), when
}

// checkRepeats refuses a label that comes twice on one edge of a triangle.
func (u *unfolding) checkRepeats(n int, label func(int) Cell, within func(int) [2]int) {
	type key struct {
		label  string
		within [2]int
	}
	seen := map[key]Address{}
	for i := range n {
		c := label(i)
		k := key{c.String(), within(i)}
		if at, twice := seen[k]; twice && c.Kind != Empty {
			u.fault(c.At, "%s is also in %s; correct one, or set a second triangle apart under its own caption", c, at.Ref())
		}
		seen[k] = c.At
	}
}

// moments are the ages or valuations, or both, of some rows or columns.
type moments struct {
	ages       []float64
	valuations []int
	unit       int
}

func (m moments) entry(i, segment int, origin Period, c Cell) Entry {
	e := Entry{Segment: segment, Origin: origin, Age: math.NaN(), Cell: c}
	if m.ages != nil {
		e.Age = m.ages[i]
	}
	if m.valuations != nil {
		e.Valuation = m.valuations[i]
	}
	return e
}

// setUnit takes the unit of age from a heading, unless the ages gave one or
// belie it: under "Development year", 12, 24, 36 are months.
func (m *moments) setUnit(heading string) {
	unit := ageUnit(heading)
	if m.unit == 0 && (unit == 1 || !slices.ContainsFunc(m.ages, func(age float64) bool { return age > 0 && math.Mod(age, 3) == 0 }) ||
		slices.ContainsFunc(m.ages, func(age float64) bool { return math.Mod(age, 3) != 0 }) && commonStep(m.ages) == 1) {
		m.unit = unit
	}
}
