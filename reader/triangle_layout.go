package reader

import (
	"slices"
	"strings"
)

// form is the way a triangle is laid out.
type form uint8

const (
	long   form = iota // a row for each origin and age
	across             // origins down, ages or valuations across
	down               // origins across, ages or valuations down
)

// layout says what each column of a triangle is for. A column that it lacks is -1.
type layout struct {
	form           form
	origin         int  // the labels of the rows, which are ages or valuations in the form down
	named          bool // the origins are names, not periods
	age, valuation int  // in long form
	originPart     int  // a quarter or month, in a column beside the year
	valuationPart  int
	axis           []int // the columns under ages or periods
	amounts        []int // in long form; beside a wide triangle, premium by origin
	keys           []int // name the segment
	splits         []int // name the measure: Paid, Incurred; Gross, Net
}

// findLayout gives the table's layout, or nil if it cannot be a triangle.
func (t *Table) findLayout() *layout {
	if t.Len() == 0 {
		return nil
	}
	if l := t.longLayout(); l.origin >= 0 && (l.age >= 0 || l.valuation >= 0) && len(l.amounts) > 0 {
		return l
	}
	return t.wideLayout()
}

func newLayout(f form) *layout {
	return &layout{form: f, origin: -1, age: -1, valuation: -1, originPart: -1, valuationPart: -1}
}

// pick gives the column with the earliest of some keys whose cells mostly pass a test.
func (t *Table) pick(keys []string, test func(Cell) bool, taken ...int) int {
	for k := range keys {
		if col := t.find(keys[k : k+1]); col >= 0 && !slices.Contains(taken, col) && t.mostly(col, test) {
			return col
		}
	}
	return -1
}

var anyPeriod = []string{"year", "period", "quarter", "month", "date"}

// looksDated also passes a date that could not be read, so that it is refused by address.
func looksDated(c Cell) bool {
	_, ok := parseDate(c.text, monthFirst)
	return ok || isDated(c)
}

func (t *Table) longLayout() *layout {
	l := newLayout(long)
	origins := slices.Concat(roleKeys[RoleOrigin], anyPeriod)
	test := looksDated
	if l.origin = t.pick(origins, test); l.origin < 0 {
		test = isPeriod
		l.origin = t.pick(origins, test)
	}
	l.age = t.pick(roleKeys[RoleAge], isAge, l.origin)
	l.valuation = t.pick(slices.Concat(roleKeys[RoleValuation], roleKeys[RoleAge]), test, l.origin, l.age)
	if l.age < 0 && l.valuation < 0 && l.origin >= 0 && t.has(l.origin, RoleOrigin) {
		l.valuation = t.pick(anyPeriod, looksDated, l.origin)
	}
	if l.origin < 0 || l.age < 0 && l.valuation < 0 {
		return l
	}
	l.originPart, l.valuationPart = t.partOf(l.origin), t.partOf(l.valuation)
	if l.valuationPart == l.age {
		l.age = -1
	}
	for col, c := range t.Columns {
		switch {
		case slices.Contains([]int{l.origin, l.age, l.valuation, l.originPart, l.valuationPart}, col):
		case headsAmounts(c) && !t.has(col, RoleClaim) && t.holdsAmounts(col):
			l.amounts = append(l.amounts, col)
		default:
			t.sortLabel(l, col)
		}
	}
	return l
}

// partOf finds the quarter or month, counted from 1, that goes with a column
// of years: Accident quarter beside Accident year.
func (t *Table) partOf(year int) int {
	if year < 0 || !t.mostly(year, isDated) {
		return -1
	}
	stem, ok := strings.CutSuffix(Key(t.Columns[year].Name), "year")
	if !ok || strings.HasPrefix(stem, "dev") {
		return -1
	}
	return t.pick([]string{stem + "month", stem + "quarter", stem + "qtr"}, func(c Cell) bool { _, ok := ParseAge(c); return ok && c.Number <= 12 })
}

// holdsAmounts passes figures that are mistyped too, so that they are refused
// by address and not taken for the names of segments.
func (t *Table) holdsAmounts(col int) bool {
	return t.mostly(col, func(c Cell) bool {
		return isNumber(c) && !c.Percent || c.Kind == Error || isText(c) && mayBeNumber(c.text) && !isDated(c) && isDigit(c.text[len(c.text)-1]) && namesMeasure(t.Columns[col].Name)
	})
}

// sortLabel decides whether a column names the segment or the measure.
func (t *Table) sortLabel(l *layout, col int) {
	name := t.Columns[col].Name
	key := Key(name)
	w := words(name)
	coded := len(w) > 0 && (w[len(w)-1] == "id" && key != "paid" || strings.HasSuffix(key, "code"))
	switch {
	case t.has(col, RoleClaim), t.has(col, RoleNote), strings.HasPrefix(key, "claimant"),
		t.has(col, RolePolicy) && strings.HasPrefix(key, "pol"), key == "id", key == "rowid":
	case strings.HasSuffix(key, "status") && t.hasAny(RoleClaim): // a claim would change segments as it closes
	case t.mostly(col, func(c Cell) bool { return isWord(c) && !looksDated(c) }):
		names := func(c Cell) bool { return namesMeasure(c.text) || basisWords.is(c.text) }
		if pass, filled := t.count(col, max(1, t.Len()/sampleSize), names); pass == filled || 2*pass > filled && splitHeaders.is(name) {
			l.splits = append(l.splits, col)
		} else {
			l.keys = append(l.keys, col)
		}
	case coded && t.mostly(col, isNumber):
		l.keys = append(l.keys, col)
	}
}

var splitHeaders = vocabularyOf("measure metric variable type basis triangle")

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
	if l.axis = t.axisColumns(); len(l.axis) == 0 {
		return nil
	}
	for col := l.axis[0] - 1; col >= 0; col-- {
		named := t.has(col, RoleOrigin) || t.has(col, RoleAge) || t.has(col, RoleValuation)
		if t.mostly(col, looksDated) && (l.origin < 0 || named || !t.mostly(l.origin, looksDated)) ||
			t.mostly(col, isAge) && (l.origin < 0 && !headsAmounts(t.Columns[col]) || named && (l.origin < 0 || !t.mostly(l.origin, looksDated))) ||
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
	for col, c := range t.Columns {
		switch {
		case col == l.origin || slices.Contains(l.axis, col):
		case l.form == across && headsAmounts(c) && t.holdsAmounts(col) && (strings.Contains(Key(c.Name), "prem") || strings.Contains(Key(c.Name), "exposure")):
			l.amounts = append(l.amounts, col)
		case col < l.axis[0]:
			t.sortLabel(l, col)
		}
	}
	return l
}

// axisColumns gives the columns from the first age or period to the last. One
// between them that is neither, nor a total, is kept, to be refused by address.
func (t *Table) axisColumns() []int {
	label := func(c Column) bool { return isDated(c.Header) || isAge(t.ageHeader(c)) }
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

// ageHeader gives a column's header, but 24 for 12-24 if the steps start from
// 0, as those of incremental amounts do and those of link ratios do not.
func (t *Table) ageHeader(c Column) Cell {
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
		return !RoleOrigin.spells(corner)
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
			if side, ok := ParsePeriod(t.Cell(row, l.origin)); ok && top.Start/12 < side.Start/12 || ok && top.Months == side.Months && top.Start < side.Start {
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

// Unused gives the columns of a triangle that Figures makes no use of, such as
// severities, ratios and totals, for the report to list as unread.
func (t *Table) Unused() []int {
	l := t.layout
	if l == nil {
		return nil
	}
	used := slices.Concat([]int{l.origin, l.age, l.valuation, l.originPart, l.valuationPart}, l.axis, l.amounts, l.keys, l.splits)
	var cols []int
	for col := range t.Columns {
		if !slices.Contains(used, col) {
			cols = append(cols, col)
		}
	}
	return cols
}
