package reader

import (
	"regexp"
	"slices"
	"strings"
)

var numbered = regexp.MustCompile(`^(\D*?)[\s+_=.-]*(\d{1,3})(\D*)$`)

// countedLabel is a header such as "N + 2" or "Paid_24": some words around a number.
type countedLabel struct {
	stem   string
	number int
}

func countedLabelOf(c Column) (countedLabel, bool) {
	m := numbered.FindStringSubmatch(c.Name)
	if m == nil || !isText(c.Header) {
		return countedLabel{}, false
	}
	return countedLabel{stem: strings.TrimSpace(m[1] + " " + m[3]), number: atoi(m[2])}, true
}

// countAges takes each run of three or more headers that differ only in a number
// that counts up for ages. The same words with no number, just before 1, are age 0.
// It gives the columns so marked.
func (t *Table) countAges() []Column {
	columns := slices.Clone(t.Columns)
	marked := false
	for from := 0; from < len(columns); from++ {
		first, ok := countedLabelOf(columns[from])
		if !ok {
			continue
		}
		ages := []int{first.number}
		for _, c := range columns[from+1:] {
			next, ok := countedLabelOf(c)
			if !ok || next.stem != first.stem || next.number <= ages[len(ages)-1] {
				break
			}
			ages = append(ages, next.number)
		}
		if from > 0 && first.number == 1 && first.stem != "" && Key(columns[from-1].Name) == Key(first.stem) {
			from--
			ages = append([]int{0}, ages...)
		}
		if len(ages) >= 3 && isStep(float64(ages[2]-ages[1])) {
			marked = true
			for k, age := range ages {
				columns[from+k].age, columns[from+k].counted = age, true
				if namesAmounts(first.stem) {
					columns[from+k].over = first.stem
				}
			}
		}
		from += len(ages) - 1
	}
	if !marked {
		return nil
	}
	return columns
}

// countedLayout reads headers that count up as ages, if the figures under them form a staircase.
func (t *Table) countedLayout() *layout {
	typed := t.Columns
	if counted := t.countAges(); counted != nil && t.Len() >= 3 {
		t.Columns = counted
		l := t.wideLayout()
		if l != nil && l.form == across && t.isStaircase(l) && t.olderReachFurther(l) {
			return l
		}
	}
	t.Columns = typed
	return nil
}

func (t *Table) olderReachFurther(l *layout) bool {
	last := t.Len() - 1
	if l.origin < 0 {
		return t.reach(l, 0) > t.reach(l, last)
	}
	top, _ := ParsePeriod(t.Cell(0, l.origin))
	bottom, _ := ParsePeriod(t.Cell(last, l.origin))
	return top.Start < bottom.Start == (t.reach(l, 0) > t.reach(l, last))
}
