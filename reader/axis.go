package reader

import (
	"regexp"
	"slices"
)

// axisOf gives the first stretch of cells, after any words, if it counts off
// ages or periods as the edge of a triangle does: 12, 24, 36 or 2019, 2020.
func axisOf(cells []Cell) []Cell {
	start := slices.IndexFunc(cells, func(c Cell) bool { return isDated(c) || isAge(c) && !isItemNumber(c) })
	if start < 0 || !all(cells[:start], isText) {
		return nil
	}
	cells = cells[start:]
	dated := isDated(cells[0])
	var places []float64
	for _, c := range cells {
		p, ok := place(c, dated)
		if !ok {
			break
		}
		places = append(places, p)
	}
	if len(places) < 2 {
		return nil
	}
	// The first step may be short (3, 12, 24), and later ones may be long.
	first, second := places[1]-places[0], places[1]-places[0]
	if len(places) > 2 && places[2] != places[0] {
		second = places[2] - places[1]
	}
	if !(isStep(first) && first == second || first*second > 0 &&
		(isStep(second) && second != 1 && first <= second || first == 12 && isStep(second/2))) {
		return nil
	}
	return cells[:len(places)]
}

var itemNumber = regexp.MustCompile(`^\d{1,2}\)$`)

// isItemNumber reports whether a cell numbers the steps of a calculation, as "2)" does.
func isItemNumber(c Cell) bool { return c.Kind == Text && itemNumber.MatchString(c.text) }

// place gives a period's first month, or an age.
func place(c Cell, dated bool) (float64, bool) {
	if !dated {
		age, _ := ParseAge(c)
		return age, isAge(c) && age == float64(int(age))
	}
	p, _ := ParsePeriod(c)
	if year, ok := fiscalYear(c); ok {
		p = year
	}
	return float64(p.Start), isDated(c)
}

func isStep(d float64) bool {
	d = max(d, -d)
	return d == 1 || d == 3 || d == 6 || d == 12
}

var yearPair = regexp.MustCompile(`^\D*(\d{4})\s?[-/–]\s?(\d\d)$`)

// fiscalYear reads 2011-12 or 2011/12 as the year that starts in 2011.
func fiscalYear(c Cell) (Period, bool) {
	if c.Kind != Text {
		return Period{}, false
	}
	m := yearPair.FindStringSubmatch(c.text)
	if m == nil || atoi(m[2]) != (atoi(m[1])+1)%100 {
		return Period{}, false
	}
	return part(atoi(m[1]), 1, 12)
}

var agePair = regexp.MustCompile(`(?i)^(\d{1,3})\s*(?:[-–:/]|to)\s*(\d{1,3}|ult\w*)\b`)

// isAgeStep reports whether a header such as 12-24 names a step between ages.
func isAgeStep(c Cell) bool { return c.Kind == Text && agePair.MatchString(c.text) }

// isColumnNumbers reports whether cells are (1), (2), (3) = (1) × (2) and so on.
func isColumnNumbers(cells []Cell) bool {
	if len(cells) < 2 {
		return false
	}
	first, typed := 0, true
	for k, c := range cells {
		n := -int(c.Number)
		if m := columnNumber.FindStringSubmatch(c.text); m != nil {
			n = atoi(m[1])
		} else if typed = false; !c.whole() {
			return false
		}
		if k == 0 {
			first = n
		}
		if n != first+k || first < 1 || first > 2 {
			return false
		}
	}
	return typed || len(cells) > 2 // Excel stores a typed (1) as -1
}

var columnNumber = regexp.MustCompile(`^[(\[](\d{1,3})[)\]]`)
