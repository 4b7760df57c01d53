package reader

import (
	"slices"
	"strings"
)

// labels gives a column's cells by row, or nil for column -1. In an outline,
// as pivot tables and merged cells leave it, a label stands for the blanks below it.
func (t *Table) labels(col int) func(row int) Cell {
	if col < 0 {
		return nil
	}
	if !t.isOutline(col) {
		return func(row int) Cell { return t.Cell(row, col) }
	}
	from := make([]int32, t.Len())
	for row := 1; row < t.Len(); row++ {
		from[row] = int32(row)
		if t.Cell(row, col).Kind == Empty {
			from[row] = from[row-1]
		}
	}
	return func(row int) Cell { return t.Cell(int(from[row]), col) }
}

// isOutline reports whether a column has many blanks and never repeats the label above.
func (t *Table) isOutline(col int) bool {
	l := t.layout
	if col == l.age || col == l.valuation || col == l.origin && l.form != long || t.Cell(0, col).Kind == Empty {
		return false
	}
	last, blanks := t.Cell(0, col), 0
	for row := 1; row < t.Len(); row++ {
		switch c := t.Cell(row, col); {
		case c.Kind == Empty:
			blanks++
		case sameValue(c, last):
			return false
		default:
			last = c
		}
	}
	return 3*blanks >= t.Len()
}

func sameValue(a, b Cell) bool { return a.Kind == b.Kind && a.Number == b.Number && a.text == b.text }

// grouping numbers a table's rows by their values in some columns, in order of first appearance.
type grouping struct {
	of      []int      // by row
	values  [][]string // by group, as first spelled
	respelt []Remark   // names that differ from another only in how they are typed
}

func (t *Table) group(cols []int) grouping {
	g := grouping{of: make([]int, t.Len())}
	if len(cols) == 0 {
		g.values = [][]string{{}}
		return g
	}
	labels := make([]func(int) Cell, len(cols))
	for k, col := range cols {
		labels[k] = t.labels(col)
	}
	index, spelling := map[string]int{}, make([]spellings, len(cols))
	last, texts := make([]Cell, len(cols)), make([]string, len(cols))
	for row := range g.of {
		same := row > 0
		for k, label := range labels {
			if c := label(row); !sameValue(c, last[k]) {
				same, last[k] = false, c
				texts[k] = spelling[k].first(c, &g.respelt)
			}
		}
		if same {
			g.of[row] = g.of[row-1]
			continue
		}
		key := strings.Join(texts, "\x00")
		n, ok := index[key]
		if !ok {
			n = len(g.values)
			g.values = append(g.values, slices.Clone(texts))
			index[key] = n
		}
		g.of[row] = n
	}
	if len(cols) == 1 {
		g.warnOfStrays(labels[0])
	}
	return g
}

// moments reads n ages or valuations, or both. Either function may be nil.
func (u *unfolding) moments(n int, age, valuation func(int) Cell, partCol int) moments {
	var m moments
	if valuation != nil {
		m.valuations = make([]int, n)
		for i, p := range u.periods(n, valuation, partCol, "a valuation") {
			m.valuations[i] = u.asHeaded(p, u.l.valuation, valuation(i)).last()
		}
	}
	if age == nil {
		return m
	}
	m.ages = make([]float64, n)
	known := map[string]float64{}
	for i := range n {
		c := age(i)
		a, ok := known[c.text]
		if !ok {
			a, ok = ParseAge(c)
			if ok && isText(c) {
				known[c.text] = a
				if unit := ageUnit(c.text); m.unit == 0 {
					m.unit = unit
				} else if unit != 0 && unit != m.unit {
					u.fault(c.At, "%q is not in the unit of the ages before it; give all ages in one unit", c)
				}
			}
		}
		m.ages[i] = a
		if !ok {
			u.unreadable(c, "an age", "12 or 15 months")
		}
	}
	return m
}

func (u *unfolding) unreadable(c Cell, what, example string) {
	switch {
	case c.Kind == Empty:
		u.fault(c.At, "%s is missing; fill it in, as in %s", what, example)
	case looksDated(c) && !isDated(c):
		u.fault(c.At, "%q could have the day or the month first; write it as in 2025-12-31", c)
	default:
		u.fault(c.At, "%q is not %s; write it as in %s", c, what, example)
	}
}

// periods reads n periods as a whole, since 2011-12 is a year among years and a
// month among months. A column of quarters or months may narrow years.
func (u *unfolding) periods(n int, label func(int) Cell, partCol int, what string) []Period {
	periods := make([]Period, n)
	known := map[string]Period{}
	fiscal, months := map[string]Period{}, false
	for i := range n {
		c := label(i)
		p, ok := Period{}, false
		if isText(c) {
			p, ok = known[c.text]
		}
		if !ok {
			p, ok = ParsePeriod(c)
			if ok && isText(c) {
				known[c.text] = p
				if year, is := fiscalYear(c); is {
					fiscal[c.text] = year
				} else {
					months = months || p.Months == 1
				}
			}
		}
		periods[i] = p
		if !ok {
			u.unreadable(c, what, "2019, 2019Q3, 2019-07 or 2019-12-31")
		}
	}
	for i := 0; i < n && len(fiscal) > 0; i++ {
		text := label(i).text
		if year, ok := fiscal[text]; ok && !months && len(known) > 1 {
			periods[i] = year
		} else if ok && months {
			periods[i], _ = part(year.Start/12, atoi(text[len(text)-2:]), 1)
		}
	}
	if partCol >= 0 {
		u.narrow(periods, partCol)
	}
	return periods
}

// asHeaded takes a month for its half-year or quarter, in a column that is headed as one.
func (u *unfolding) asHeaded(p Period, col int, c Cell) Period {
	if col < 0 || p.Months != 1 {
		return p
	}
	months := u.headedMonths[col]
	if months == 0 || months == 3 && c.Kind != Text {
		return p
	}
	return Period{Start: p.Start - p.Start%months, Months: months}
}

// monthsHeaded gives the length of the half-years or quarters that each header names, or 0.
func (t *Table) monthsHeaded() []int {
	months := make([]int, len(t.Columns))
	for col, c := range t.Columns {
		w := words(InEnglish(c.Name))
		if slices.Contains(w, "half") || slices.Contains(w, "halfyear") {
			months[col] = 6
		} else if slices.Contains(w, "quarter") && t.mostly(col, startsOrEndsQuarter) && t.stepOf(col) >= 3 {
			months[col] = 3
		}
	}
	return months
}

func startsOrEndsQuarter(c Cell) bool {
	p, ok := ParsePeriod(c)
	return ok && p.Months == 1 && p.Start%3 != 1
}

// stepOf gives the months between the periods in a column's first rows.
func (t *Table) stepOf(col int) int {
	var starts []int
	for _, c := range t.column(col, sampleSize) {
		p, _ := ParsePeriod(c)
		starts = append(starts, p.Start)
	}
	return commonStep(starts)
}

// narrow turns years into the quarters or months that a column counts.
func (u *unfolding) narrow(years []Period, col int) {
	months, label := ageUnit(u.t.Columns[col].Name), u.t.labels(col)
	for row, year := range years {
		k, _ := ParseAge(label(row))
		p, ok := part(year.Start/12, int(k), max(months, 1))
		years[row] = p
		if !ok && year.Months > 0 {
			u.unreadable(label(row), "a quarter or month of the year", "3")
		}
	}
}

// origins reads n origins, which must be of one length.
func (u *unfolding) origins(n int, label func(int) Cell, partCol int, when moments) []Period {
	origins := u.periods(n, label, partCol, "an origin")
	if len(u.faults) > 0 || n == 0 {
		return origins
	}
	for i := 0; i < n && u.l.form != down; i++ {
		origins[i] = u.asHeaded(origins[i], u.l.origin, label(i))
	}
	for i, p := range origins {
		if p.Months != origins[0].Months || p.Index != origins[0].Index {
			u.fault(label(i).At, "the origin %s is not of the same kind as %s in %s; write all origins alike", label(i),
				label(0), label(0).At.Ref())
			return origins
		}
	}
	if _, ok := dayOf(label(0)); ok && origins[0].Months == 1 {
		u.scattered = widenDates(origins, label, when)
	}
	crossCentury(origins)
	return origins
}

// crossCentury reads the index numbers 98, 99, 00, 01 as the years that they are.
func crossCentury(origins []Period) {
	within := func(low, high int) bool {
		return slices.ContainsFunc(origins, func(p Period) bool { return p.Start >= 12*low && p.Start < 12*high })
	}
	if !origins[0].Index || !within(99, 100) || !within(0, 1) || within(50, 60) || within(100, 1000) {
		return
	}
	for i, p := range origins {
		origins[i] = Period{Start: 12 * (1950 + (p.Start/12+50)%100), Months: 12}
	}
}

// dayOf gives the day of a date, or of a number such as 20191231.
func dayOf(c Cell) (float64, bool) {
	if n := int(c.Number); isNumber(c) && n >= 1e7 {
		return dayNumber(n/1e4, n/100%100, n%100)
	}
	return c.Number, c.Kind == Date
}

// widenDates turns the months of dates into origin periods. Dates that all
// start, or all end, evenly spaced periods stand for those periods. Any others
// fall into calendar periods as long as the step between valuations, and it reports that they are scattered.
func widenDates(origins []Period, label func(int) Cell, when moments) (scattered bool) {
	starts, ends := true, true
	months := make([]int, len(origins))
	for i, p := range origins {
		day, _ := dayOf(label(i))
		starts, ends = starts && dayTime(day).Day() == 1, ends && dayTime(day+1).Day() == 1
		months[i] = p.Start
	}
	length := grain(commonStep(months))
	if !starts && !ends && (length == 1 || when.valuations != nil) {
		length = max(length, grain(commonStep(when.valuations)))
	}
	for i, month := range months {
		switch {
		case ends:
			month -= length - 1
		case !starts:
			month -= month % length
		}
		origins[i] = Period{Start: month, Months: length}
	}
	return !starts && !ends
}

// commonStep gives the greatest common divisor of the gaps between values, or 0 if there are none.
func commonStep[T int | float64](values []T) int {
	step := 0
	for _, v := range values {
		for gap := int(max(v-values[0], values[0]-v)); gap > 0; {
			step, gap = gap, step%gap
		}
	}
	return step
}

// grain gives the longest period of which a step is a whole number.
func grain(step int) int {
	for _, months := range [...]int{12, 6, 3} {
		if step%months == 0 {
			return months
		}
	}
	return 1
}
