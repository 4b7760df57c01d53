package reader

import (
	"slices"
	"strings"
)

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
		if len(groups) > 1 && heading == "" {
			heading = u.t.titleOver(cols)
		}
		if g > 0 && heading == "" && min(len(cols), len(groups[g-1])) < 3 {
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
	label := func(col int) string { return t.ageHeader(t.Columns[col]).String() }
	first := label(t.layout.axis[0])
	for k, col := range t.layout.axis {
		if k == 0 || first != "" && label(col) == first {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], col)
	}
	return groups
}

// titleOver gives the nearest title that starts over some columns, or just before them; or "".
func (t *Table) titleOver(cols []int) string {
	for _, c := range t.titled {
		if col := int(c.At.Col); col >= t.Columns[cols[0]].col-1 && col <= t.Columns[cols[len(cols)-1]].col {
			return c.text
		}
	}
	return ""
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
	for split := 0; l.perPremium && split < len(all); split++ {
		u.multiplyByPremium(&all[split])
	}
	for _, col := range l.amounts {
		if withPremium {
			all = append(all, u.premium(col, all[0]))
		}
	}
	return all
}

// multiplyByPremium turns loss ratios into amounts. Ratios that mostly exceed 5 are in percentage points.
func (u *unfolding) multiplyByPremium(f *Figures) {
	t, col := u.t, u.t.Columns[u.l.amounts[0]].col
	scale := 1.0
	if t.mostly(u.l.axis[len(u.l.axis)/2], func(c Cell) bool { return !c.Percent && c.Number > 5 }) {
		scale = 0.01
	}
	f.PerPremium = true
	for i := range f.Entries {
		c := &f.Entries[i].Cell
		premium := t.Sheet.cell(t.Sheet.grid.rowAt(c.At.Row), col)
		switch {
		case !isNumber(*c):
		case isNumber(premium):
			*c = Cell{At: c.At, Kind: Number, Number: c.Number * scale * premium.Number}
		case c.Number != 0:
			u.fault(premium.At, "the loss ratios in this row have no premium; type it")
		}
	}
}

// premium gives a column of premium by origin, each at its origin's first entry in like.
func (u *unfolding) premium(col int, like Figures) Figures {
	f := like
	f.Label, f.Wide, f.Entries, f.PerPremium = u.t.Columns[col].Name, false, nil, false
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
			u.fault(c.At, "%s is also in %s; correct one, or set a second triangle apart under its own caption", c,
				at.Ref())
		}
		seen[k] = c.At
	}
}
