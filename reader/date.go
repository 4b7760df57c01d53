package reader

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// dayOrder says how a file means 01/02/2024.
type dayOrder uint8

const (
	eitherFirst dayOrder = iota // unknown: only dates that read one way are dates
	monthFirst
	dayFirst
)

const (
	unixDay = 25569   // Excel's number for 1970-01-01
	lastDay = 2958465 // 9999-12-31
)

func dayTime(day float64) time.Time {
	return time.Unix((int64(math.Floor(day))-unixDay)*86400, 0).UTC()
}

// dayNumber gives Excel's number for a day, if the calendar has that day.
func dayNumber(year, month, day int) (float64, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	ok := year >= 1900 && year <= 9999 && int(t.Month()) == month && t.Day() == day
	return float64(t.Unix()/86400 + unixDay), ok
}

// parseDate reads 2025-12-31, 12/31/2025, 31.12.2025, 31-Dec-25, 31DEC2025 and
// December 31, 2025. A time of day after the date is dropped.
func parseDate(s string, order dayOrder) (float64, bool) {
	if len(s) < 6 || len(s) > 40 {
		return 0, false
	}
	if i := strings.IndexByte(s, ':'); i > 0 {
		s = s[:max(0, strings.LastIndexAny(s[:i], " T"))]
	}
	p, ok := dateParts(s)
	if !ok {
		return 0, false
	}
	a, b, c := atoi(p[0]), atoi(p[1]), atoi(p[2])
	if len(p[0]) == 4 && a > 0 {
		return dayNumber(a, max(b, monthNumber(p[1])), c)
	}
	year, ok := fullYear(p[2])
	switch {
	case !ok:
		return 0, false
	case a < 0:
		return dayNumber(year, monthNumber(p[0]), b)
	case b < 0:
		return dayNumber(year, monthNumber(p[1]), a)
	case strings.Contains(s, " ") || len(p[2]) == 2 && !strings.Contains(s, "/") && len(s) < 8:
		return 0, false // a list or a section number
	case a == b || order == monthFirst || order == eitherFirst && b > 12:
		return dayNumber(year, a, b)
	case order == dayFirst || a > 12:
		return dayNumber(year, b, a)
	}
	return 0, false
}

// isoDay reads exactly the form 2025-12-31.
func isoDay(s string) (float64, bool) {
	if len(s) != len(time.DateOnly) || s[4] != '-' || s[7] != '-' {
		return 0, false
	}
	return dayNumber(atoi(s[:4]), atoi(s[5:7]), atoi(s[8:]))
}

// dateParts splits a text into exactly three runs of digits or letters.
func dateParts(s string) (parts [3]string, ok bool) {
	n := 0
	for i := 0; i < len(s); {
		j := i
		for j < len(s) && isDigit(s[j]) {
			j++
		}
		if j == i {
			for j < len(s) && 'a' <= s[j]|0x20 && s[j]|0x20 <= 'z' {
				j++
			}
		}
		switch {
		case j > i && n < 3:
			parts[n], n, i = s[i:j], n+1, j
		case j == i && n > 0 && n < 3 && (strings.IndexByte("-/. ", s[i]) >= 0 || strings.HasPrefix(s[i:], ", ")):
			i++
		default:
			return parts, false
		}
	}
	return parts, n == 3
}

// atoi reads up to eight digits, or gives -1.
func atoi(s string) int {
	if len(s) > 8 || !allDigits(s) {
		return -1
	}
	n, _ := strconv.Atoi(s)
	return n
}

// fullYear reads a year of four digits, or of two from 1950 to 2049.
func fullYear(s string) (int, bool) {
	y := atoi(s)
	if len(s) == 2 && y >= 0 {
		return 1950 + (y+50)%100, true
	}
	return y, len(s) == 4 && y >= 1900
}

// monthNumber reads an English month's name or its first letters, or gives 0.
func monthNumber(s string) int {
	for m := time.January; m <= time.December; m++ {
		if name := m.String(); len(s) >= 3 && len(s) <= len(name) && strings.EqualFold(s, name[:len(s)]) {
			return int(m)
		}
	}
	return 0
}
