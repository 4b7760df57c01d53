package reader

import (
	"regexp"
	"slices"
	"strconv"
)

var (
	spreadAmounts = vocabularyOf("reserve reserves premium premiums")
	calendarYear  = regexp.MustCompile(`\b(?:19|20)\d\d\b`)
)

// spreadsAmounts reports whether a table that looks like a triangle only spreads a column of
// reserves or premium over the calendar years from its last origin on. Such figures are a forecast.
func (t *Table) spreadsAmounts() bool {
	from := slices.IndexFunc(t.Columns, func(c Column) bool { return spreadAmounts.in(c.Name) }) + 1
	if from < 2 || from > len(t.Columns)-2 {
		return false
	}
	for row := range t.Len() {
		s := sums{rows: len(t.Columns) - from, total: []float64{0}, extent: []float64{0}}
		for col := from; col < len(t.Columns); col++ {
			year, err := strconv.Atoi(calendarYear.FindString(t.Columns[col].Header.String()))
			if err != nil || float64(year) < t.Cell(row, 0).Number {
				return false
			}
			s.total[0] += t.Cell(row, col).Number
		}
		if !s.agrees(t.Cell(row, from-1), 0) {
			return false
		}
	}
	return t.Len() > 1
}
