package reader

import (
	"regexp"
	"slices"
	"strings"
)

// Period is an origin period or a valuation.
type Period struct {
	Start  int  // its first month, as 12 × year + month - 1
	Months int  // its length: 12, 6, 3 or 1
	Index  bool // a bare index number, held as if it were a year
}

// last gives the period's last month.
func (p Period) last() int { return p.Start + p.Months - 1 }

func isYear(n int) bool { return n >= 1800 && n <= 2300 }

// periodWords may stand around a period and say nothing about it.
var periodWords = vocabularyOf("ay py uy uwy uw ry cy fy yoa accident policy underwriting report calendar fiscal " +
	"origin year yr period as at of valuation x")

// ParsePeriod reads 2019, AY 2019, 2019Q3, Q3 2019, 2019H1, 2019-07, 201907,
// Jul 2019, 2019/20, 7/1/2019 - 6/30/2020, an index number, or a date, which gives its month.
func ParsePeriod(c Cell) (Period, bool) {
	switch {
	case c.Kind == Date:
		t := c.Time()
		return part(t.Year(), int(t.Month()), 1)
	case c.whole():
		return numberPeriod(int(c.Number))
	case c.Kind == Text && len(c.text) <= 40:
		return textPeriod(c.text)
	}
	return Period{}, false
}

// part gives the k-th period of so many months in a year.
func part(year, k, months int) (Period, bool) {
	if !isYear(year) || k < 1 || k > 12/months {
		return Period{}, false
	}
	return Period{Start: 12*year + (k-1)*months, Months: months}, true
}

func numberPeriod(n int) (Period, bool) {
	switch {
	case n >= 0 && n < 1000:
		return Period{Start: 12 * n, Months: 12, Index: true}, true
	case n < 1e4:
		return part(n, 1, 12)
	case n < 1e6:
		return part(n/100, n%100, 1)
	}
	if _, ok := dayNumber(n/1e4, n/100%100, n%100); !ok {
		return Period{}, false
	}
	return part(n/1e4, n/100%100, 1)
}

func textPeriod(s string) (Period, bool) {
	if !strings.ContainsAny(s, "0123456789") || strings.ContainsAny(s, "<>≤+%") {
		return Period{}, false
	}
	s = lineNumber.ReplaceAllString(footnoteMark.ReplaceAllString(s, ""), "")
	if m := dateRange.FindStringSubmatch(s); m != nil {
		return rangePeriod(m[1], m[2])
	}
	if i := strings.IndexAny(s, "0123456789"); i > 0 &&
		!slices.ContainsFunc(words(s[:i]), func(w string) bool { return !periodWords[w] }) {
		if day, ok := parseDate(s[i:], eitherFirst); ok { // as of 12/31/2025
			return ParsePeriod(Cell{Kind: Date, Number: day})
		}
	}
	all := words(s)
	w := slices.DeleteFunc(slices.Clone(all), func(w string) bool { return periodWords[w] })
	switch len(w) {
	case 1:
		if y, ok := fullYear(w[0]); ok && len(all) > 1 && len(all[0]) == 2 && all[0][1] == 'y' { // AY19
			return part(y, 1, 12)
		}
		if n := atoi(w[0]); n >= 0 && (isYear(n) || len(all) > 1 && all[0] != "x") {
			return numberPeriod(n)
		}
	case 2:
		if y, ok := fullYear(w[0]); ok && len(all) > 2 && len(w[1]) == 2 && atoi(w[1]) == (y+1)%100 { // FY21/22
			return part(y, 1, 12)
		}
		return pairPeriod(w[0], w[1], strings.Contains(s, "/"))
	case 3:
		return letterPeriod(w)
	}
	return Period{}, false
}

// lineNumber is how Schedule P numbers its rows, as in "2. 2019". With no space, 2.2019 is a month.
var lineNumber = regexp.MustCompile(`^\d{1,2}[.)]\s+`)

var dateRange = regexp.MustCompile(`^(\d+/\d+/\d+|\d{4}-\d\d-\d\d)\s*(?:[-–]|to)\s*(\d+/\d+/\d+|\d{4}-\d\d-\d\d)$`)

// rangePeriod reads a policy period such as 7/1/2020 - 6/30/2021. It must start
// on the first of a month, which settles the order of day and month.
func rangePeriod(from, to string) (Period, bool) {
	for _, order := range [...]dayOrder{monthFirst, dayFirst} {
		first, ok := parseDate(from, order)
		last, ok2 := parseDate(to, order)
		start := dayTime(first)
		for _, months := range [...]int{12, 6, 3, 1} {
			end := start.AddDate(0, months, 0)
			if ok && ok2 && start.Day() == 1 && (end.Equal(dayTime(last)) || end.Equal(dayTime(last+1))) {
				return Period{Start: 12*start.Year() + int(start.Month()) - 1, Months: months}, true
			}
		}
	}
	return Period{}, false
}

// pairPeriod reads a year with a month, or with the next year. Alone, 2011/12
// is a year and 2011-12 a month; among other periods its neighbors decide.
func pairPeriod(a, b string, slash bool) (Period, bool) {
	if m := monthNumber(a); m > 0 {
		y, _ := fullYear(b)
		return part(y, m, 1)
	}
	x, y := atoi(a), atoi(b)
	switch {
	case !isYear(x):
		return part(y, x, 1)
	case y == x+1 || len(b) == 2 && y == (x+1)%100 && (slash || y > 12 || y == 0):
		return part(x, 1, 12)
	}
	return part(x, max(y, monthNumber(b)), 1)
}

// letterPeriod reads 2019Q3, Q3 2019, 3Q19, 2019H1 and 2019M07.
func letterPeriod(w []string) (Period, bool) {
	for i, letter := range w[:2] {
		months := 0
		switch letter {
		case "q", "qtr", "quarter":
			months = 3
		case "h", "s", "half":
			months = 6
		case "m", "month":
			months = 1
		default:
			continue
		}
		k, year := w[1-i], w[2]
		if i == 1 && (len(k) == 4 || len(year) == 1) {
			k, year = year, k
		}
		y, _ := fullYear(year)
		return part(y, atoi(k), months)
	}
	return Period{}, false
}

var ageWords = vocabularyOf("dev development devt lag age at dy dp d period of maturity delay report st nd rd th later")

// Annual reports write ages as "At end of accident year", "One year later" and so on.
var (
	firstYearEnd = regexp.MustCompile(`(?i)^(?:at (?:the )?end of (?:the )?(?:\w+ )?|end of (?:the )?\w+ )year\W*$`)
	numberWords  = strings.Fields("zero one two three four five six seven eight nine ten eleven twelve thirteen " +
		"fourteen fifteen sixteen seventeen eighteen nineteen twenty")
)

// ParseAge reads 12, "15 Months", "Dev 1" "Lag 1" or "Two years later".
func ParseAge(c Cell) (float64, bool) {
	if c.Kind == Number {
		return c.Number, c.Number >= 0 && !c.Percent
	}
	if c.Kind != Text || len(c.text) > 40 || strings.ContainsAny(c.text, "+<>%") {
		return 0, false
	}
	if firstYearEnd.MatchString(strings.TrimLeft(c.text, "-–• ")) {
		return 0, true
	}
	age := -1
	all := words(InEnglish(footnoteMark.ReplaceAllString(c.text, "")))
	for k, w := range all {
		n := atoi(w)
		if k == 0 && n < 0 && all[len(all)-1] == "later" {
			n = slices.Index(numberWords, w)
		}
		switch {
		case k == 0 && w == "x": // R writes the header 12 as X12
		case n >= 0 && age < 0:
			age = n
		case !ageWords[w] && unitMonths(w) == 0:
			return 0, false
		}
	}
	if age < 0 || isYear(age) {
		return 0, false
	}
	return float64(age), true
}

// unitMonths gives the months in a unit of age, or 0 if the word is none.
func unitMonths(word string) int {
	switch word {
	case "months", "month", "mos", "mo", "mths", "mth", "m":
		return 1
	case "quarters", "quarter", "qtrs", "qtr", "q":
		return 3
	case "years", "year", "yrs", "yr", "y":
		return 12
	}
	return 0
}

// ageUnit gives the months in the one unit of age that a heading names, or 0.
func ageUnit(heading string) int {
	unit := 0
	for _, w := range words(InEnglish(heading)) {
		if u := unitMonths(w); u != 0 {
			if unit != 0 && u != unit {
				return 0
			}
			unit = u
		}
	}
	return unit
}
