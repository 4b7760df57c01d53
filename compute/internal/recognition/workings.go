package recognition

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// pastCells gives the figures whose formulas tell whether the triangle is data. In a square, those of the
// future do not.
func (t *Triangle) pastCells() []reader.Cell {
	if t.faults != nil {
		return figuresOf(t.Table)
	}
	var cells []reader.Cell
	var g *grid
	var ages []float64
	if t.Wide && t.whole().isSquare() {
		g = t.whole()
		ages = g.ages()
	}
	for i := 0; i < len(t.Entries); i += 1 + len(t.Entries)/2000 {
		e := &t.Entries[i]
		if g != nil && !t.Valued {
			origin := slices.IndexFunc(g.rows, func(r row) bool { return r.start == e.Origin.Start })
			if age, _ := slices.BinarySearch(ages, e.Age); origin+age >= len(g.rows) {
				continue
			}
		}
		if isFigure(&e.Cell) || e.Cell.Kind == reader.Error || e.Cell.At.Calculated() {
			cells = append(cells, e.Cell)
		}
	}
	return cells
}

// dropCalculated follows the formulas. What is calculated from a triangle is
// workings. A triangle that is summed from a list is data, and then the list is not.
func (s *sifter) dropCalculated() {
	if len(s.tables) < 2 {
		return
	}
	trace := newTracer(s.tables)
	sources := map[*Triangle]*reader.Table{}
	for _, t := range s.all {
		if source := trace.sourceOf(t.Table, t.pastCells()); source != nil && !t.Table.Stated() {
			sources[t] = source
		}
	}
	isTyped := func(table *reader.Table) bool {
		return slices.ContainsFunc(s.all, func(t *Triangle) bool { return t.Table == table && sources[t] == nil })
	}
	if !slices.ContainsFunc(s.tables, isTyped) {
		return // they refer to one another in a circle
	}
	summed := map[*reader.Table]*reader.Table{}
	for _, t := range s.all {
		switch source := sources[t]; {
		case source == nil:
		case source.IsList() && t.Wide && isTyped(source) && !source.Stated() && t.Measure != Unmeasured:
			t.calculated = true
			t.because("It is summed from the list in %s.", place(source))
			if summed[source] == nil && t.Measure < Premium {
				summed[source] = t.Table
			}
		default:
			t.aside = calculatedFrom(source)
		}
	}
	for _, t := range s.all {
		if by := summed[t.Table]; by != nil {
			t.aside = fmt.Sprintf("The triangle in %s is summed from it, so it is not counted again.", place(by))
		}
	}
	data := slices.DeleteFunc(slices.Clone(s.all), func(t *Triangle) bool { return t.aside != "" })
	for _, t := range s.all {
		if sources[t] != nil && t.aside != "" {
			reviewCalculated(t, sources[t], data)
		}
	}
}

// reviewCalculated lets a calculated triangle lend its heading to the one that it restates. It
// is data after all if it is another measure or basis that two others make exactly, as net is gross less ceded.
func reviewCalculated(t *Triangle, source *reader.Table, data []*Triangle) {
	for _, original := range data {
		if original.Table != source || !mayBeSame(original, t) {
			continue
		}
		if l := compare(original, t); l.share() >= copyShare {
			original.borrowFrom(t, l)
			return
		}
	}
	if t.Measure >= Counts || t.faults != nil || t.whole().isSquare() ||
		slices.ContainsFunc(data, func(other *Triangle) bool {
			return other.Table.Sheet == source.Sheet && mayBeSame(other, t) && other.Measure == t.Measure
		}) {
		return
	}
	for _, a := range data {
		for _, b := range data {
			// Incurred is made from paid and case anyway, on the sheet of their own line.
			madeAnyway := t.Measure == Incurred && (a.Measure == Case || b.Measure == Case) &&
				t.Table.Sheet != source.Sheet
			if a.Table == source && b != a && !madeAnyway && isSumOrDifference(t, a, b) {
				t.aside, t.calculated = "", true
				t.because("It is calculated from %s and %s, and is read since it is neither.", a.Label, b.Label)
				return
			}
		}
	}
}

func isSumOrDifference(t, a, b *Triangle) bool {
	for _, total := range t.whole().latestTotals() {
		for _, x := range a.whole().latestTotals() {
			for _, y := range b.whole().latestTotals() {
				off := min(math.Abs(total-x-y), math.Abs(total-math.Abs(x-y)))
				if y != 0 && off <= 1e-9*math.Abs(total) {
					return true
				}
			}
		}
	}
	return false
}

// dropRatios sets aside triangles of small fractions beside one of amounts, and
// loss ratios beside the amounts that they were worked out from.
func (s *sifter) dropRatios() {
	for _, t := range s.all {
		if !t.Wide || t.aside != "" || t.Table.Stated() || !t.PerPremium && (t.typicalSize() > 10 || t.isWhole()) {
			continue
		}
		farLarger := 1000.0
		if t.Measure == Losses {
			farLarger = 30
		}
		i := slices.IndexFunc(s.all, func(other *Triangle) bool {
			switch {
			case other == t || other.aside != "" || other.Measure >= Premium || other.Measure == Counts ||
				other.PerPremium:
				return false
			case t.PerPremium:
				return mayBeSame(t, other) && math.Abs(t.whole().largest()/other.whole().largest()-1) < 0.02
			}
			return other.typicalSize() > farLarger*t.typicalSize()
		})
		if i >= 0 {
			t.aside = fmt.Sprintf("Beside the amounts in %s, its figures are ratios.", place(s.all[i].Table))
		}
	}
}

// dropFitted sets aside a model's fitted values, pasted beside the triangle whose total to date they keep.
func (s *sifter) dropFitted() {
	for _, t := range s.all {
		if !t.Wide || t.aside != "" || t.Table.Stated() || !t.whole().hasOnePattern() {
			continue
		}
		own := t.whole().past().latestTotals()
		i := slices.IndexFunc(s.all, func(other *Triangle) bool {
			if other.aside != "" || other.Itemized || !mayBeSame(t, other) || other.whole().hasOnePattern() {
				return false
			}
			totals := other.whole().past().latestTotals()
			return slices.ContainsFunc(totals[:], func(total float64) bool {
				return min(math.Abs(own[0]/total-1), math.Abs(own[1]/total-1)) < 1e-4
			})
		})
		if i >= 0 {
			t.aside = fmt.Sprintf("Its figures are fitted to the triangle in %s.", place(s.all[i].Table))
		}
	}
}

// dropStrays sets aside what is faulty or half negative, if nothing says what it measures and it stands
// among the workings of a triangle that does say. It could be no part of that one's total.
func (s *sifter) dropStrays() {
	for _, t := range s.all {
		table := t.Table
		headings := slices.Concat([]string{table.Caption, table.Sheet.Name, table.Columns[0].Name}, table.Titles)
		if t.aside != "" || t.Measure != Losses || table.Stated() || table.IsList() ||
			measureNamed(strings.Join(headings, " ")) != Losses || t.isSound() && !t.isHalfNegative() {
			continue
		}
		if slices.ContainsFunc(s.all, func(other *Triangle) bool {
			near := other.Table.Sheet == table.Sheet || NamesStage(table.Sheet.Name)
			return near && other.aside == "" && other.Measure < Counts && other.faults == nil
		}) {
			t.aside = "Nothing says what it measures, and its cells are not those of a sound triangle."
			s.warn("The triangle in %s is not read. %s", place(table), t.aside)
		}
	}
}

func (t *Triangle) isHalfNegative() bool {
	negative := 0
	for _, r := range t.whole().rows {
		for _, v := range r.values {
			if v < 0 {
				negative++
			}
		}
	}
	return 3*negative > t.whole().cells()
}
