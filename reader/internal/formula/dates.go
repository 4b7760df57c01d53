package formula

import (
	"math"
	"time"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Before March 1900, Excel counts a leap day that never was, and other programs do not.
const (
	firstSafeDay = 61
	lastSafeDay  = 2958465 // 9999-12-31
)

var dayZero = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)

// epoch is what the workbook's day numbers lack of those in the 1900 system.
func (e *evaluation) epoch() float64 {
	if e.index.book.Date1904 {
		return stored.Day1904
	}
	return 0
}

func (e *evaluation) checkDay(day float64) {
	if day < max(firstSafeDay, e.epoch()) || day > lastSafeDay {
		e.refuse("works on an empty or impossible date")
	}
}

func (e *evaluation) timeOf(serial float64) time.Time {
	day := math.Floor(serial) + e.epoch()
	e.checkDay(day)
	return dayZero.AddDate(0, 0, whole(day))
}

func (e *evaluation) serialOf(year, month, day int) Value {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	serial := float64((t.Unix() - dayZero.Unix()) / 86400)
	e.checkDay(serial)
	return number(serial - e.epoch())
}

func date(e *evaluation, x []float64) Value {
	if x[0] < 1900 || x[1] != math.Trunc(x[1]) && x[1] < 0 || x[2] != math.Trunc(x[2]) && x[2] < 0 {
		return e.refuse("makes a date on which spreadsheet programs differ")
	}
	return e.serialOf(whole(x[0]), whole(x[1]), whole(x[2]))
}

func yearOf(t time.Time) int  { return t.Year() }
func monthOf(t time.Time) int { return int(t.Month()) }
func dayOf(t time.Time) int   { return t.Day() }

func ofDate(part func(time.Time) int) call {
	return ofNumbers(func(e *evaluation, x []float64) Value { return number(float64(part(e.timeOf(x[0])))) })
}

// monthsLater makes EDATE, and EOMONTH, which goes on to the month's end.
func monthsLater(toEnd bool) call {
	return ofNumbers(func(e *evaluation, x []float64) Value {
		start := e.timeOf(x[0])
		month := int(start.Month()) + whole(x[1])
		end := e.serialOf(start.Year(), month+1, 0)
		if toEnd {
			return end
		}
		return number(min(end.Number, e.serialOf(start.Year(), month, start.Day()).Number))
	})
}
