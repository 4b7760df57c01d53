package reader

import (
	"slices"
	"strings"
)

// nameColumns makes a column of each sheet column under the header.
func (f *finder) nameColumns(t *Table, h *header) {
	parts := make([][]Cell, h.right-h.left+1)
	for _, row := range h.rows {
		for _, c := range row {
			parts[int(c.At.Col)-h.left] = append(parts[int(c.At.Col)-h.left], c)
		}
	}
	seen := map[string]int{}
	for _, c := range h.bottom() {
		seen[Key(c.text)]++
	}
	hasAxis := len(axisOf(h.bottom())) > 0
	var group []Cell // the heading over the last column, which may span this one
	for k, p := range parts {
		column := Column{Header: f.sheet.cell(h.last, h.left+k), col: h.left + k}
		if h.units != nil {
			column.Unit = strings.Trim(f.sheet.cell(f.sheet.grid.rowAt(h.units[0].At.Row), column.col).text, "()[]")
		}
		n := len(p)
		if n > 1 && isUnit(p[n-1]) {
			column.Unit, p, n = strings.Trim(p[n-1].text, "()[]"), p[:n-1], n-1
		}
		if n == 0 {
			t.Columns = append(t.Columns, column)
			continue
		}
		column.Header = p[n-1]
		switch {
		case hasAxis && (isDated(p[n-1]) || isAge(p[n-1])):
			column.over, p = spell(p[:n-1]), p[n-1:]
		case n > 1:
			group = p[:n-1]
		case seen[Key(p[0].text)] > 1:
			p = append(slices.Clone(group), p[0])
		}
		f.name(&column, spell(p))
		t.Columns = append(t.Columns, column)
	}
}

// name gives a column its Name, its Unit and the keys that it answers to.
func (f *finder) name(c *Column, heading string) {
	name, unit := splitUnit(heading)
	if !isText(c.Header) {
		name = heading
	}
	c.Name = name
	if unit != "" {
		c.Unit = unit
	}
	if f.stateColumn(c, heading) {
		return
	}
	for _, key := range [...]string{Key(heading), Key(name)} {
		if to, ok := f.renames[key]; ok && key != "" {
			f.book.Notes = append(f.book.Notes,
				remarkf(c.Header.At, "The column %s was read as %s, as the configuration says.", heading, to))
			c.Name, c.keys = to, [3]string{Key(to), Key(to)}
			return
		}
	}
	short, _ := splitUnit(c.Header.String())
	c.keys = [3]string{Key(heading), Key(name), Key(bracketed.ReplaceAllString(short, ""))}
	if english := InEnglish(name); english != name && hasRole(english) {
		c.keys[2] = Key(english)
	}
}

// checkHeaders makes sure that no name finds one of two columns by chance.
// Beside "Paid", "Paid (%)" answers to no name.
func (f *finder) checkHeaders(t *Table) {
	names, shorts, seen := map[string]int{}, map[string]int{}, map[string]Column{}
	for _, c := range t.Columns {
		shorts[c.keys[2]]++
		if c.Unit != "%" {
			names[c.keys[1]]++
		}
	}
	for k, c := range t.Columns {
		if shorts[c.keys[2]] > 1 {
			t.Columns[k].keys[2] = ""
		}
		first, twice := seen[c.keys[1]]
		switch {
		case c.Unit == "%" && names[c.keys[1]] > 0:
			t.Columns[k].keys = [3]string{}
		case c.keys[1] == "" || !isWord(c.Header) || isAge(c.Header) || RoleNote.spells(c.Name) ||
			t.layout != nil && t.layout.form != long:
		case !twice:
			seen[c.keys[1]] = c
		case t.declared || t.Kind != Plain && (hasRole(c.Name) || namesAmounts(c.Name)):
			f.faultIn(t, c.Header.At, "the header %s is also in %s; rename or remove one of the columns", c.Name,
				first.Header.At.Ref())
		}
	}
}
