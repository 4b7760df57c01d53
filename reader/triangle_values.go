package reader

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// This file tests a list's columns by their values: the words only propose their roles.

// valueSample is how many rows are tested, so that a list of a million is judged as quickly as a short one.
const valueSample = 20_000

// ageAt gives a row's origin, and its age in months or as written. It is false if either is unreadable.
func (t *Table) ageAt(l *layout, row int) (origin int, age float64, ok bool) {
	p, ok := ParsePeriod(t.Cell(row, l.origin))
	if l.valuation < 0 {
		age, isAge := ParseAge(t.Cell(row, l.age))
		return p.Start, age, ok && isAge
	}
	v, isValuation := ParsePeriod(t.Cell(row, l.valuation))
	return p.Start, float64(v.Start - p.Start), ok && isValuation
}

// agesByOrigin gives the ages at which each origin is seen, oldest origin first.
func (t *Table) agesByOrigin(l *layout) [][]float64 {
	seen := map[int]map[float64]bool{}
	for row := 0; row < t.Len(); row += 1 + t.Len()/valueSample {
		origin, age, ok := t.ageAt(l, row)
		if !ok {
			continue
		}
		if seen[origin] == nil {
			seen[origin] = map[float64]bool{}
		}
		seen[origin][age] = true

	}
	var ages [][]float64
	for _, origin := range slices.Sorted(maps.Keys(seen)) {
		ages = append(ages, slices.Sorted(maps.Keys(seen[origin])))
	}
	return ages
}

// formsStaircase reports whether later origins reach younger and younger ages, and have most of the ages before.
func (t *Table) formsStaircase(l *layout) bool {
	ages := t.agesByOrigin(l)
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(ages...))))
	if len(ages) < 3 || all[0] < 0 {
		return false
	}
	steps, cells, due, before := 0, 0, 0, len(all)
	for _, own := range ages {
		reach := slices.Index(all, own[len(own)-1]) + 1
		if reach > before {
			return false
		}
		if reach < before {
			steps++
		}
		before = reach
		cells += len(own)
		due += reach
	}
	return steps >= 2 && 10*steps >= 6*min(len(ages)-1, len(all)-1) && 10*cells >= 7*due
}

// agesArePeople reports whether a column headed Age runs as far for the newest
// origin as for the oldest, and starts late or is scattered, as claimants' ages are.
func (t *Table) agesArePeople(l *layout) bool {
	if l.valuation >= 0 || Key(t.Columns[l.age].Name) != "age" || t.Columns[l.age].means == meansHeader {
		return false
	}
	if claim := t.Role(RoleClaim); claim >= 0 && !t.repeats(claim) {
		return true
	}
	ages := t.agesByOrigin(l)
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(ages...))))
	if len(ages) < 2 || len(all) < 6 || commonStep(all) != 1 {
		return false
	}
	oldest, newest := ages[0], ages[len(ages)-1]
	scattered := float64(len(newest)) < 0.8*(newest[len(newest)-1]-newest[0]+1)
	return newest[len(newest)-1] > max(17, oldest[len(oldest)-1]/2) && (scattered || all[0] > 12)
}

// equalsAge reports whether a column only counts the periods since the origin, whatever it is called.
func (t *Table) equalsAge(l *layout, col int) bool {
	byAge := map[float64]float64{}
	rows := min(t.Len(), sampleSize)
	for row := range rows {
		_, age, ok := t.ageAt(l, row)
		c := t.Cell(row, col)
		if before, seen := byAge[age]; !ok || !c.whole() || seen && before != c.Number {
			return false
		}
		byAge[age] = c.Number
	}
	ages := slices.Sorted(maps.Keys(byAge))
	if len(ages) < 3 || len(ages) == rows || byAge[ages[0]] > 12 {
		return false
	}
	slope := (byAge[ages[1]] - byAge[ages[0]]) / (ages[1] - ages[0])
	return slope > 0 && !slices.ContainsFunc(ages, func(age float64) bool {
		return math.Abs(byAge[ages[0]]+slope*(age-ages[0])-byAge[age]) > 1e-6
	})
}

// keepsToOneOrigin reports whether a column has many values, each seen in hardly more than one
// year of origin. It then names claims, claimants or rows: a segment has a triangle of its own.
func (t *Table) keepsToOneOrigin(l *layout, col int) bool {
	const many, tried = 15, 60
	years := map[string]map[int]bool{}
	for row := 0; row < t.Len() && len(years) < tried; row += 1 + t.Len()/2000 {
		years[t.Cell(row, col).text] = map[int]bool{}
	}
	if len(years) < many {
		return t.Len() >= 6 && len(years) == t.Len()
	}
	all, pairs := map[int]bool{}, 0
	for row := range t.Len() {
		own := years[t.Cell(row, col).text]
		if own == nil {
			continue
		}
		if p, _ := ParsePeriod(t.Cell(row, l.origin)); !own[p.Start/12] {
			own[p.Start/12], all[p.Start/12] = true, true
			pairs++
		}
	}
	return len(all) >= 3 && float64(pairs) < min(2.5, float64(len(all))/2)*float64(len(years))
}

// countsRows reports whether a column numbers the rows, as R and pandas write one.
func (t *Table) countsRows(col int) bool {
	for row := 1; row < min(t.Len(), sampleSize); row++ {
		if c := t.Cell(row, col); !c.whole() || c.Number != t.Cell(row-1, col).Number+1 {
			return false
		}
	}
	return t.Len() > 2
}

// layoutByValues finds the origins and ages of a list whose headers do not name them: the one pair of
// columns that forms a staircase. known has what the headers do name. It gives nil unless there is one reading.
func (t *Table) layoutByValues(known *layout) *layout {
	const mostColumns = 12
	if t.bare || t.Len() < 6 || len(t.Columns) < 3 || len(t.Columns) > mostColumns {
		return nil
	}
	var found *layout
	for origin := range t.Columns {
		if known.origin >= 0 && t.has(known.origin, RoleOrigin) {
			if origin != known.origin {
				continue
			}
		} else if !t.mostly(origin, isDated) {
			continue
		}
		l := t.staircaseFrom(origin)
		switch {
		case l == nil:
		case found == nil:
			found = l
		case len(t.agesByOrigin(l)) != len(t.agesByOrigin(found)) || l.valuation != found.valuation ||
			l.age != found.age:
			return nil // else they are an origin's first and last day
		}
	}
	if found == nil {
		return nil
	}
	t.sortColumns(found)
	if len(found.amounts) == 0 {
		found.amounts = t.loneAmounts(found)
	}
	if len(found.amounts) == 0 {
		return nil
	}
	return found
}

// staircaseFrom finds the valuations, or else the ages, that form a staircase with some origins.
func (t *Table) staircaseFrom(origin int) *layout {
	var found *layout
	for col := range t.Columns {
		l := newLayout(long)
		l.origin, l.byValues = origin, true
		switch {
		case col == origin:
			continue
		case t.mostly(col, isDated):
			l.valuation = col
		case t.mostly(col, isAge):
			l.age = col
		default:
			continue
		}
		if (found == nil || found.valuation < 0 && l.valuation >= 0) && t.formsStaircase(l) {
			found = l
		}
	}
	return found
}

// loneAmounts gives the only column of figures that has no other part to play, or nil.
func (t *Table) loneAmounts(l *layout) []int {
	var cols []int
	for col, c := range t.Columns {
		switch {
		case slices.Contains(l.used(), col), !t.holdsAmounts(col), t.countsRows(col), t.equalsAge(l, col):
		case ratioWords.in(c.Name), averageWords.in(c.Name), c.Unit == "%":
		case t.has(col, RoleValuation), t.has(col, RoleYear), t.has(col, RoleOrigin), t.has(col, RoleAge):
		default:
			cols = append(cols, col)
		}
	}
	if len(cols) != 1 {
		return nil
	}
	return cols
}

// The day numbers of 1970 and 2064, between which a whole number under the header of a date is one.
const firstSerial, lastSerial = 25569, 60000

// readSerials types Excel's day numbers as dates, in the columns whose headers say that they are.
func (t *Table) readSerials() {
	isSerial := func(c Cell) bool { return c.whole() && c.Number >= firstSerial && c.Number <= lastSerial }
	for col, c := range t.Columns {
		key := Key(InEnglish(c.Name))
		saysDate := strings.Contains(key, "date") || strings.HasSuffix(key, "asof") || strings.HasSuffix(key, "asat")
		timed := t.has(col, RoleValuation) || t.has(col, RoleOrigin)
		if !timed || !saysDate && t.has(col, RoleAge) || !t.mostly(col, isSerial) {
			continue
		}
		g := &t.Sheet.grid
		for row, i := range t.rows {
			if isSerial(t.Cell(row, col)) {
				k, _ := g.seek(int(i), c.col)
				g.slots[k].kind = Date
			}
		}
	}
}
