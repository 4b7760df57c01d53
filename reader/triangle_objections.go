package reader

import (
	"regexp"
	"slices"
	"strings"
)

// triangleObjection says why a table laid out as a triangle is not taken for one, or gives "".
func (t *Table) triangleObjection() string {
	l := t.layout
	switch {
	case l.form == long && t.agesArePeople(l):
		return "its Age column holds the ages of people, not of origins; head it Claimant age"
	case l.form == long && t.listsClaimSizes(l):
		return "it has one row for each claim, with its loss"
	case l.form == long && !t.developsInLongForm():
		return "no origin is seen at two ages or valuations"
	case l.form == long:
		return ""
	case len(l.axis) < 2:
		return "it has only one age"
	case t.Stated(), l.perPremium:
		return ""
	case t.holdsRatios(l):
		return "it holds ratios or averages, not amounts"
	}
	dated := isDated(t.Columns[l.axis[0]].Header) || l.origin >= 0 && t.mostly(l.origin, looksDated)
	if !dated && !t.hasAny(RoleOrigin) && !slices.ContainsFunc(t.headings(), namesAmounts) && !t.isStaircase(l) {
		return "nothing says that its rows are origins; head them Origin"
	}
	if !slices.ContainsFunc(l.axis, func(col int) bool { return t.holdsAmounts(col) }) {
		return "it holds no amounts"
	}
	return ""
}

// listsClaimSizes reports whether a list only notes, beside each claim's whole loss, the day on which it was booked.
func (t *Table) listsClaimSizes(l *layout) bool {
	if l.valuation < 0 || t.Column(bookingDates...) != l.valuation || t.lossIsIncurred() {
		return false
	}
	claim := t.Role(RoleClaim)
	return claim < 0 || !t.repeats(claim)
}

// developsInLongForm reports whether some origin is seen at two ages or valuations.
func (t *Table) developsInLongForm() bool {
	l := t.layout
	when := l.valuation
	if when < 0 {
		when = l.age
	}
	first := map[string]string{}
	for row := range t.Len() {
		origin := t.Cell(row, l.origin)
		at := t.Cell(row, when).String() + " " + t.Cell(row, l.valuationPart).String()
		key := origin.String()
		if p, ok := ParsePeriod(origin); ok && origin.Kind == Date && l.valuation >= 0 {
			key = Cell{Kind: Number, Number: float64(p.Start / 12)}.String() // claims fall on different days
		}
		if seen, ok := first[key]; ok && seen != at {
			return true
		}
		first[key] = at
	}
	return false
}

func (t *Table) repeats(col int) bool {
	seen := map[string]bool{}
	for row := range t.Len() {
		value := t.Cell(row, col).String()
		if seen[value] {
			return true
		}
		seen[value] = true
	}
	return false
}

// holdsRatios tells link ratios, loss ratios and severities from amounts: by
// their heading, or, below a triangle, by figures that settle at 1.
func (t *Table) holdsRatios(l *layout) bool {
	heading := t.Caption + " " + t.banner + " " + t.Columns[0].Name + " " + t.Columns[l.axis[0]].over
	if t.Caption == "" {
		heading += " " + t.Sheet.Name
	}
	var figures []Cell
	var last Cell // the oldest age's figure
	for row := range min(t.Len(), sampleSize) {
		for _, c := range t.Sheet.between(nil, int(t.rows[row]), t.Columns[l.axis[0]].col,
			t.Columns[l.axis[len(l.axis)-1]].col) {
			if isNumber(c) && c.Number != 0 {
				figures = append(figures, c)
				if c.At.Col > last.At.Col {
					last = c
				}
			}
		}
	}
	most := func(test func(Cell) bool) bool { return 2*count(figures, test) > len(figures) }
	switch {
	case most(func(c Cell) bool { return c.Percent }), averageWords.in(heading):
		return true
	case ratioWords.in(heading) || strings.Contains(Key(heading), "agetoage") || strings.Contains(heading, "%"):
		return most(func(c Cell) bool { return c.Number < 200 })
	}
	return t.followsTriangle() && last.Number > 0.9 && last.Number < 1.15 &&
		most(func(c Cell) bool { return c.Number > 0.9 && c.Number < 2.5 && !c.whole() })
}

// followsTriangle reports whether a triangle comes before the table on its sheet.
func (t *Table) followsTriangle() bool {
	return slices.ContainsFunc(t.Sheet.Tables, func(other *Table) bool { return other.Kind == Triangle })
}

var lossRatioHeading = regexp.MustCompile(`(loss|losses|claims?|paid|incurred)ratios?|of(earned)?premium`)

// holdsLossRatios reports whether a triangle with premium beside it is one of ratios to that premium.
func (t *Table) holdsLossRatios(l *layout) bool {
	headings := append(t.headings(), t.banner, t.Sheet.Name, t.Columns[l.axis[0]].over)
	says := slices.ContainsFunc(headings, func(s string) bool {
		return lossRatioHeading.MatchString(Key(InEnglish(s)))
	})
	return l.amounts != nil && says && !t.Stated() && t.holdsRatios(l)
}

// triangleLack says what a table that is nearly a triangle lacks, or gives "".
func (t *Table) triangleLack() string {
	l := t.longLayout()
	timed := l.age >= 0 || l.valuation >= 0
	amounts := slices.ContainsFunc(t.Columns, headsAmounts)
	switch {
	case len(t.axisColumns()) > 1:
		return "origins such as 2019 or 2019Q3 down its first column"
	case count(t.headers(), isAgeStep) > 1:
		return "amounts under ages such as 12 and 24, not ratios under steps"
	case l.origin >= 0 && timed:
		return "a column of amounts headed Paid, Incurred, Count or Loss"
	case l.origin >= 0 && amounts && t.has(l.origin, RoleOrigin):
		return t.spellNeed(anyOf(RoleAge, RoleValuation))
	case l.origin < 0 && timed && amounts:
		return t.spellNeed(anyOf(RoleOrigin))
	}
	return ""
}
