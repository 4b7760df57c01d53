package reader

import (
	"slices"
	"strings"
	"unicode"
)

// wideLayout finds the ages or periods across a table and the labels down its side, or gives nil.
func (t *Table) wideLayout() *layout {
	l := newLayout(across)
	if t.bare {
		if len(axisOf(t.column(0, 4))) > 2 {
			l.origin = 0
		}
		for col := l.origin + 1; col < len(t.Columns); col++ {
			l.axis = append(l.axis, col)
		}
		if t.Len() < 3 || !t.isStaircase(l) {
			return nil
		}
		return l
	}
	l.axis = t.axisColumns()
	if len(l.axis) == 0 {
		return nil
	}
	for col := l.axis[0] - 1; col >= 0; col-- {
		named := t.has(col, RoleOrigin) || t.has(col, RoleAge) || t.has(col, RoleValuation)
		if t.mostly(col, looksDated) && (l.origin < 0 || named || !t.mostly(l.origin, looksDated)) ||
			t.mostly(col, isAge) && (l.origin < 0 && !headsAmounts(t.Columns[col]) ||
				named && (l.origin < 0 || !t.mostly(l.origin, looksDated))) ||
			l.origin < 0 && named && t.mostly(col, isPeriod) {
			l.origin = col
		}
	}
	if col := t.Role(RoleOrigin); l.origin < 0 && col >= 0 && col < l.axis[0] {
		pass, _ := t.count(col, 1, func(c Cell) bool { return isWord(c) && !yearLike.MatchString(c.text) })
		l.origin, l.named = col, pass == t.Len() && !t.repeats(col)
	}
	if l.origin < 0 && (l.axis[0] > 0 || !t.isStaircase(l)) || !t.orient(l) {
		return nil
	}
	for l.axis[0]-1 > l.origin && t.lostAge(l.axis[0]-1) {
		l.axis = slices.Insert(l.axis, 0, l.axis[0]-1)
	}
	if next := l.axis[len(l.axis)-1] + 1; next < len(t.Columns) && t.lostAge(next) {
		l.axis = append(l.axis, next)
	}
	for col, c := range t.Columns {
		switch {
		case col == l.origin || slices.Contains(l.axis, col):
		case l.form == across && headsAmounts(c) && t.holdsAmounts(col) &&
			(strings.Contains(Key(c.Name), "prem") || strings.Contains(Key(c.Name), "exposure")):
			l.amounts = append(l.amounts, col)
		case col < l.axis[0]:
			t.sortLabel(l, col)
		}
	}
	l.perPremium = t.holdsLossRatios(l)
	return l
}

// axisColumns gives the columns from the first age or period to the last. One
// between them that is neither, nor a total, is kept, to be refused by address.
func (t *Table) axisColumns() []int {
	label := func(c Column) bool {
		return isDated(c.Header) || isAge(t.ageHeader(c)) && !isItemNumber(c.Header)
	}
	first := slices.IndexFunc(t.Columns, label)
	if first < 0 {
		return nil
	}
	var cols, between []int
	for col := first; col < len(t.Columns); col++ {
		switch c := t.Columns[col]; {
		case label(c):
			cols, between = append(append(cols, between...), col), nil
		case !isSummary(c.Name) && !namesAmounts(c.Name) && !strings.HasPrefix(Key(c.Name), "ult"):
			between = append(between, col)
		}
	}
	headers := make([]Cell, len(cols))
	for k, col := range cols {
		headers[k] = t.ageHeader(t.Columns[col])
	}
	if len(axisOf(headers)) == 0 && !t.hasAny(RoleOrigin, RoleAge) && !slices.ContainsFunc(t.headings(), namesAmounts) {
		return nil
	}
	return cols
}

// lostAge reports whether a column at the edge of a triangle has figures under
// a missing or mistyped age. It joins the axis, to be refused by address.
func (t *Table) lostAge(col int) bool {
	c := t.Columns[col]
	broken := !isText(c.Header) || strings.ContainsFunc(c.Name, unicode.IsDigit) || Key(c.Header.text) == "inf"
	return broken && !isSummary(c.Name) && !headsAmounts(c) && !strings.Contains(Key(c.Name), "ult") &&
		t.mostly(col, isNumber)
}

// ageHeader gives a column's header, but 24 for 12-24 if the steps start from
// 0, as those of incremental amounts do and those of link ratios do not.
func (t *Table) ageHeader(c Column) Cell {
	if c.counted {
		return Cell{At: c.Header.At, Kind: Number, Number: float64(c.age)}
	}
	if !isAgeStep(c.Header) {
		return c.Header
	}
	first := t.Columns[slices.IndexFunc(t.Columns, func(c Column) bool { return isAgeStep(c.Header) })]
	end := atoi(agePair.FindStringSubmatch(c.Header.text)[2])
	if atoi(agePair.FindStringSubmatch(first.Header.text)[1]) != 0 || end < 0 {
		return c.Header
	}
	return Cell{At: c.Header.At, Kind: Number, Number: float64(end)}
}

// orient decides whether origins run down or across, and reports whether either can be.
func (t *Table) orient(l *layout) bool {
	datedAcross := isDated(t.Columns[l.axis[0]].Header)
	if l.origin < 0 {
		if datedAcross {
			l.form = down
		}
		return !datedAcross
	}
	corner, _, _ := strings.Cut(strings.ReplaceAll(t.Columns[l.origin].Name, `\`, "/"), "/")
	switch datedDown := t.mostly(l.origin, looksDated); {
	case datedAcross && datedDown:
		early, late := t.sidesOfDiagonal(l)
		if early > 0 && late > 0 && !RoleOrigin.spells(corner) {
			return false
		}
		if early > 0 && late == 0 {
			l.form = down
		}
	case datedAcross:
		l.form = down
		// Annual reports head the origins from the side, above ages in words.
		return !RoleOrigin.spells(corner) || t.mostly(l.origin, func(c Cell) bool { return isWord(c) && isAge(c) })
	case !datedDown && RoleAge.spells(corner):
		l.form = down
	}
	return true
}

// sidesOfDiagonal counts the figures whose column is earlier, and later, than their row.
func (t *Table) sidesOfDiagonal(l *layout) (early, late int) {
	for _, col := range l.axis {
		top, ok := ParsePeriod(t.Columns[col].Header)
		for row := 0; ok && row < min(t.Len(), 500); row++ {
			c := t.Cell(row, col)
			if !isNumber(c) || c.Number == 0 {
				continue
			}
			if side, ok := ParsePeriod(t.Cell(row, l.origin)); ok && top.Start/12 < side.Start/12 ||
				ok && top.Months == side.Months && top.Start < side.Start {
				early++
			} else if ok && top.Start > side.last() {
				late++
			}
		}
	}
	return early, late
}

// reach gives the number of axis columns up to a row's last figure. Zeros may be padding.
func (t *Table) reach(l *layout, row int) int {
	cells := t.Sheet.between(nil, int(t.rows[row]), t.Columns[l.axis[0]].col, t.Columns[l.axis[len(l.axis)-1]].col)
	for _, c := range slices.Backward(cells) {
		if !isVoid(c) && (!isNumber(c) || c.Number != 0) {
			return int(c.At.Col) - t.Columns[l.axis[0]].col + 1
		}
	}
	return 0
}

// newestFirst tells the order of origins that are not periods by the length of their rows.
func (t *Table) newestFirst() bool { return t.reach(t.layout, 0) < t.reach(t.layout, t.Len()-1) }

// isStaircase reports whether the rows grow steadily shorter, or longer.
func (t *Table) isStaircase(l *layout) bool {
	if len(l.axis) < 2 {
		return false
	}
	shorter, longer := 0, 0
	for row, last := 1, t.reach(l, 0); row < t.Len(); row++ {
		n := t.reach(l, row)
		if n < last {
			shorter++
		} else if n > last {
			longer++
		}
		last = n
	}
	return max(shorter, longer) >= min(2, t.Len()-1) && max(shorter, longer) > 4*min(shorter, longer)
}
