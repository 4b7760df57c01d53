package reader

import "strings"

// typeCells decides how the file spells numbers and dates, then types every
// text cell by that one spelling. The separator is 0 for a workbook.
func (b *Book) typeCells(separator byte) {
	var ev evidence
	for _, s := range b.Sheets {
		ev.gather(s)
	}
	sp := spelling{b.decimalMark(&ev, separator), b.dayOrder(&ev)}
	for _, s := range b.Sheets {
		for k := range s.grid.slots {
			if sl := &s.grid.slots[k]; sl.kind == Text {
				c := sp.cell(s.grid.textOf(k))
				sl.kind, sl.number, sl.percent = c.Kind, c.Number, c.Percent
			}
		}
	}
}

// tally counts the cells of one sort and remembers the first.
type tally struct {
	n     int
	first Cell
}

func (t *tally) add(c Cell) {
	t.n++
	if t.n == 1 {
		t.first = c
	}
}

// evidence is what a file's text cells show of its spelling.
type evidence struct {
	point, comma             tally // numbers that read only with this decimal mark
	eitherPoint, eitherComma tally // 1.234 and 1,234
	hundreds, ungrouped      bool  // whole numbers such as 950 and 12345

	monthFirst, dayFirst, eitherFirst tally
	undotted                          bool // some date that reads both ways is not written 01.02.2024
}

// gather looks at a sheet's text cells. It types plain digits and ISO dates on the way, since
// they are most cells and read the same under any spelling.
func (ev *evidence) gather(s *Sheet) {
	k := 0
	for i, row := range s.grid.rows {
		for ; k < int(row.end); k++ {
			sl := &s.grid.slots[k]
			if sl.kind != Text {
				continue
			}
			text := s.grid.textOf(k)
			if v, ok := plainNumber(text, noMark); ok {
				sl.kind, sl.number = Number, v
				ev.hundreds = ev.hundreds || v >= 100 && v < 1000
				ev.ungrouped = ev.ungrouped || v >= 1000 && text[0] != '0' && !isYear(int(v))
			} else if day, ok := isoDay(text); ok {
				sl.kind, sl.number = Date, day
			} else {
				ev.see(s.slotCell(i, k))
			}
		}
	}
}

// noMark is a decimal mark that no number has.
const noMark = '0'

func (ev *evidence) see(c Cell) {
	s := c.text
	if _, ok := plainNumber(s, '.'); ok && len(s) > 1 && (len(s) < 5 || s[len(s)-4] != '.') {
		if strings.Contains(s, ".") {
			ev.point.add(c)
		}
		return
	}
	if !mayBeNumber(s) {
		return
	}
	x, _, point := parseNumber(s, '.')
	y, _, comma := parseNumber(s, ',')
	switch {
	case point && comma && x == y:
	case point && comma && strings.Contains(s, "."):
		ev.eitherPoint.add(c)
	case point && comma:
		ev.eitherComma.add(c)
	case strings.HasSuffix(s, ".") || strings.HasSuffix(s, ","): // the number of a list item
	case point:
		ev.point.add(c)
	case comma:
		ev.comma.add(c)
	default:
		ev.seeDate(c)
	}
}

func (ev *evidence) seeDate(c Cell) {
	x, month := parseDate(c.text, monthFirst)
	y, day := parseDate(c.text, dayFirst)
	switch {
	case month && day && x != y:
		ev.eitherFirst.add(c)
		ev.undotted = ev.undotted || !strings.Contains(c.text[:3], ".")
	case month && !day:
		ev.monthFirst.add(c)
	case day && !month:
		ev.dayFirst.add(c)
	}
}

// decimalMark follows the numbers that read only one way. The few that
// disagree stay text, and are refused by address if a method needs them.
func (b *Book) decimalMark(ev *evidence, separator byte) byte {
	most, fewest, mark := ev.point, ev.comma, byte('.')
	if ev.comma.n > ev.point.n {
		most, fewest, mark = ev.comma, ev.point, ','
	}
	doubtful := ev.eitherPoint
	if doubtful.n == 0 {
		doubtful = ev.eitherComma
	}
	switch {
	case most.n == 0 && doubtful.n > 0:
		return b.likelyMark(ev, doubtful.first, separator)
	case doubtful.n > 0 && fewest.n > 0 && 4*fewest.n >= most.n:
		b.Faults = append(b.Faults,
			Faultf(doubtful.first.At,
				"%q could be thousands or decimals, since the file has both %q (%s) and %q (%s); use one decimal "+
					"mark throughout",
				doubtful.first, most.first, most.first.At, fewest.first, fewest.first.At))
	case mark == '.' && separator == ';' && ev.hundreds && ev.eitherPoint.n > 4*most.n && most.n > 0:
		b.Faults = append(b.Faults,
			Faultf(doubtful.first.At,
				"%q looks like thousands, but %q (%s) has a decimal point; use one decimal mark throughout, or save "+
					"the figures as numbers in .xlsx",
				doubtful.first, most.first, most.first.At))
	case mark == ',' && most.n == 1 && doubtful.n > 1 && separator != ';':
		// One slip, such as 3,90 for 3,900, must not turn every thousand into a unit.
		b.Faults = append(b.Faults,
			Faultf(most.first.At,
				"%q is the only number with a decimal comma, and would change how %q (%s) is read; retype it",
				most.first, doubtful.first, doubtful.first.At))
	case mark == ',':
		b.Notes = append(b.Notes, remarkf(most.first.At, "The decimal mark is the comma, as in %s.", most.first))
	}
	return mark
}

// likelyMark decides where every marked number reads both ways. Spreadsheets
// write semicolons where the decimal mark is the comma, and a file that groups
// thousands has no 12345.
func (b *Book) likelyMark(ev *evidence, doubtful Cell, separator byte) byte {
	points, commas := ev.eitherPoint.n > 0, ev.eitherComma.n > 0
	switch {
	case separator == ';' && (points && commas || points != ev.ungrouped):
		v, _, _ := parseNumber(doubtful.text, ',')
		b.Warnings = append(b.Warnings,
			remarkf(doubtful.At,
				"The file has semicolons, so its decimal mark was taken to be the comma, and %s is %s.", doubtful, Cell{
					Kind:   Number,
					Number: v,
				}))
		return ','
	case separator == ';', separator != ',' && ev.eitherPoint.n > 2 && ev.hundreds && !ev.ungrouped:
		b.Faults = append(b.Faults,
			Faultf(doubtful.At,
				"%q could be thousands or decimals, and no other number in the file settles it; write one number "+
					"with two decimals, or save the figures as numbers in .xlsx", doubtful))
	case separator != ',':
		v, _, _ := parseNumber(doubtful.text, '.')
		b.Notes = append(b.Notes,
			remarkf(doubtful.At, "The decimal mark was taken to be the point, so %s is %s.", doubtful, Cell{
				Kind:   Number,
				Number: v,
			}))
	}
	return '.'
}

// dayOrder follows the dates that read only one way. If nothing settles it,
// those that read both ways stay text.
func (b *Book) dayOrder(ev *evidence) dayOrder {
	either := ev.eitherFirst
	if either.n == 0 {
		return eitherFirst
	}
	silent := ev.monthFirst.n == 0 && ev.dayFirst.n == 0
	switch {
	case ev.monthFirst.n > 0 && ev.dayFirst.n == 0:
		b.Notes = append(b.Notes,
			remarkf(ev.monthFirst.first.At, "Dates have the month first, as in %s.", ev.monthFirst.first))
		return monthFirst
	case ev.dayFirst.n > 0 && ev.monthFirst.n == 0:
		b.Notes = append(b.Notes,
			remarkf(ev.dayFirst.first.At, "Dates have the day first, as in %s.", ev.dayFirst.first))
		return dayFirst
	case silent && !ev.undotted:
		b.Notes = append(b.Notes,
			remarkf(either.first.At, "Dates with points, such as %s, were read with the day first.", either.first))
		return dayFirst
	}
	b.Warnings = append(b.Warnings,
		remarkf(either.first.At,
			"%s could have the day or the month first, so it was not read as a date. Write dates as 2025-12-31.",
			either.first))
	return eitherFirst
}
