package reader

import (
	"regexp"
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
	alternatives   []int // name a scenario, a version or a currency
	byValues       bool  // the values named the roles, since the headers did not
	itemized       bool  // a column names single claims or claimants, whatever its header
	perPremium     bool  // the figures are loss ratios, of the premium beside them
}

// used gives the columns that have a part to play.
func (l *layout) used() []int {
	times := []int{l.origin, l.age, l.valuation, l.originPart, l.valuationPart}
	return slices.Concat(times, l.axis, l.amounts, l.keys, l.splits, l.alternatives)
}

// findLayout gives the table's layout, or nil if it cannot be a triangle.
func (t *Table) findLayout() *layout {
	if t.Len() == 0 {
		return nil
	}
	if l := t.longLayout(); l.isTimed() && len(l.amounts) > 0 {
		return l
	}
	return t.wideLayout()
}

// unwordedLayout finds a triangle by its values, in a table that its words make nothing; or gives nil.
func (t *Table) unwordedLayout() *layout {
	if t.Len() == 0 || t.bare {
		return nil
	}
	if t.layout == nil || t.layout.form != long && len(t.layout.axis) < 3 {
		if l := t.layoutByValues(t.longLayout()); l != nil {
			return l
		}
		if l := t.countedLayout(); l != nil {
			t.layout = l
			if t.triangleObjection() == "" {
				return l
			}
		}
	}
	return nil
}

func (l *layout) isTimed() bool { return l.origin >= 0 && (l.age >= 0 || l.valuation >= 0) }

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
	if t.hasAny(RoleClaim) { // a claim's accident comes before its policy and its report, be it by year or by date
		origins = slices.Concat(accidentKeys, origins)
	}
	test := looksDated
	l.origin = t.pick(origins, test)
	if l.origin < 0 {
		test = isPeriod
		l.origin = t.pick(origins, test)
	}
	l.age = t.pick(roleKeys[RoleAge], isAge, l.origin)
	l.valuation = t.pick(slices.Concat(roleKeys[RoleValuation], roleKeys[RoleAge]), test, l.origin, l.age)
	if l.age < 0 && l.valuation < 0 && l.origin >= 0 && t.has(l.origin, RoleOrigin) {
		l.valuation = t.pick(anyPeriod, looksDated, l.origin)
	}
	if !l.isTimed() {
		return l
	}
	l.originPart, l.valuationPart = t.partOf(l.origin), t.partOf(l.valuation)
	if l.valuationPart == l.age {
		l.age = -1
	}
	t.sortColumns(l)
	return l
}

var accidentKeys = slices.DeleteFunc(slices.Clone(roleKeys[RoleOrigin]), func(key string) bool {
	return !holdsStem(key, "origin acc loss occurrence injury") || strings.Contains(key, "account")
})

// sortColumns finds a list's amounts and labels, once its origins and ages are known.
func (t *Table) sortColumns(l *layout) {
	times := l.used()
	hasIncurred := slices.ContainsFunc(t.Columns, func(c Column) bool { return holdsStem(c.Name, "incur") })
	for col, c := range t.Columns {
		proposed := headsAmounts(c) || hasIncurred && bareCounts.is(c.Name)
		switch {
		case slices.Contains(times, col):
		case proposed && !t.has(col, RoleClaim) && c.means < meansSegment && t.holdsAmounts(col):
			l.amounts = append(l.amounts, col)
		default:
			t.sortLabel(l, col)
		}
	}
	if len(l.amounts) > 1 || len(l.amounts) == 1 && !headsMeasure(t.Columns[l.amounts[0]].Name) {
		l.amounts = slices.DeleteFunc(l.amounts, func(col int) bool {
			return t.Columns[col].means != meansHeader && t.equalsAge(l, col)
		})
	}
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
	return t.pick([]string{stem + "month", stem + "quarter", stem + "qtr"}, func(c Cell) bool {
		_, ok := ParseAge(c)
		return ok && c.Number <= 12
	})
}

// holdsAmounts passes figures that are mistyped too, so that they are refused
// by address and not taken for the names of segments.
func (t *Table) holdsAmounts(col int) bool {
	return t.mostly(col, func(c Cell) bool {
		return isNumber(c) && !c.Percent || c.Kind == Error ||
			isText(c) && mayBeNumber(c.text) && !isDated(c) && isDigit(c.text[len(c.text)-1]) &&
				namesMeasure(t.Columns[col].Name)
	})
}

// sortLabel decides whether a column names the segment, the measure or an alternative.
func (t *Table) sortLabel(l *layout, col int) {
	c := t.Columns[col]
	key := Key(InEnglish(c.Name))
	w := words(c.Name)
	coded := len(w) > 0 && (w[len(w)-1] == "id" && key != "paid" || strings.HasSuffix(key, "code"))
	switch {
	case c.means == meansSegment:
		l.keys = append(l.keys, col)
	case c.means == meansApart:
		l.alternatives = append(l.alternatives, col)
	case t.namesItems(col), t.has(col, RoleNote):
	case c.Name == "" && hasRole(t.Cell(0, col).text): // a heading set beside the origins
	case strings.HasSuffix(key, "status") && t.hasAny(RoleClaim): // a claim would change segments as it closes
	case headsAlternatives(c.Name) && t.varies(col):
		l.alternatives = append(l.alternatives, col)
	case t.mostly(col, func(c Cell) bool { return isWord(c) && !looksDated(c) }):
		switch {
		case t.namesMeasures(col):
			l.splits = append(l.splits, col)
		case l.form == long && t.keepsToOneOrigin(l, col):
			l.itemized = l.itemized || t.repeats(col) || t.hasAny(RoleClaim)
		default:
			l.keys = append(l.keys, col)
		}
	case (coded || segmentHeaders.is(key) && t.varies(col)) && t.mostly(col, isNumber):
		l.keys = append(l.keys, col)
	}
}

var itemHeader = regexp.MustCompile(
	`^(claimant.*|id|rowid|(trans|transaction|txn|payment|voucher|check|cheque)(id|no|num|number|ref))$`)

// namesItems reports whether a column tells claims, policies or transactions apart.
func (t *Table) namesItems(col int) bool {
	key := Key(t.Columns[col].Name)
	isPolicy := t.has(col, RolePolicy) && strings.HasPrefix(key, "pol")
	return t.has(col, RoleClaim) || isPolicy || itemHeader.MatchString(key)
}

// namesMeasures reports whether a column's values say what each row measures, or on which basis.
func (t *Table) namesMeasures(col int) bool {
	names := func(c Cell) bool { return marksMeasure(c.text) || basisWords.is(InEnglish(c.text)) }
	pass, filled := t.count(col, max(1, t.Len()/sampleSize), names)
	return pass == filled || 2*pass > filled && splitHeaders.in(t.Columns[col].Name)
}

func (t *Table) varies(col int) bool {
	for row := range t.Len() {
		if c := t.Cell(row, col); c.Kind != Empty && !sameValue(c, t.Cell(0, col)) {
			return true
		}
	}
	return false
}

// Unused gives the columns of a triangle that Figures makes no use of, such as
// severities, ratios and totals, for the report to list as unread.
func (t *Table) Unused() []int {
	l := t.layout
	if l == nil {
		return nil
	}
	used := l.used()
	var cols []int
	for col := range t.Columns {
		if !slices.Contains(used, col) {
			cols = append(cols, col)
		}
	}
	return cols
}
