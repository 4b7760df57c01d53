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
	case name == "" && RoleOrigin.spells(t.Cell(0, col).text): // a heading set beside the origins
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
