package recognition

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Triangle is one measure of a table that is taken for data.
type Triangle struct {
	reader.Figures
	Measure   Measure
	Component Component

	Form        Form   // as the rest of the workbook shows it
	FormShownBy string // what shows it, as "the link ratios in sheet Paid, row 18 show"
	// VersionOf is an earlier triangle with many of the same figures, or a multiple of them. The two are never added.
	VersionOf *Triangle
	// IsProjection says that it is a square of which a copy has only the past half.
	IsProjection bool
	Selections   []Selection

	reasons    []string
	aside      string // why it is no data
	calculated bool   // from a list, or as the sum of two others
	faults     reader.Faults
	views      []*grid
}

func (t *Triangle) because(format string, args ...any) {
	t.reasons = append(t.reasons, fmt.Sprintf(format, args...))
}

// Decision is a reason that concerns one table.
type Decision struct {
	Table    *reader.Table
	Why      string
	SetAside bool // none of the table is data
}

// Sifted is the data among some triangle tables.
type Sifted struct {
	Triangles []*Triangle // in the file's order
	Decisions []Decision
	Warnings  []string
	Faults    reader.Faults // of the tables that are data
}

type sifter struct {
	Sifted
	tables []*reader.Table
	sheets []*reader.Sheet
	all    []*Triangle
}

func (s *sifter) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// Sift tells the data from the workings among the triangle tables that one method is
// given: step 5 of the order. Link ratios and selections are looked for on the sheets.
// originOf gives a list's column of origins, or -1 for its usual one.
func Sift(tables []*reader.Table, sheets []*reader.Sheet, originOf func(*reader.Table) int) Sifted {
	s := &sifter{tables: tables, sheets: sheets}
	for _, t := range tables {
		s.unfold(t, originOf(t))
	}
	nameMeasures(s.all)
	s.dropCalculated()
	s.dropCopies()
	s.dropRatios()
	s.conclude()
	s.readLinkRatios()
	return s.Sifted
}

func (s *sifter) unfold(t *reader.Table, origin int) {
	figures, err := t.FiguresBy(origin)
	if faults, ok := errors.AsType[reader.Faults](err); ok {
		faulty := reader.Figures{Table: t, Label: t.Caption}
		s.all = append(s.all, &Triangle{Figures: faulty, faults: faults, views: []*grid{gridOfFaulty(t)}})
	}
	for _, f := range figures {
		if len(f.Entries) > 0 {
			s.all = append(s.all, &Triangle{Figures: f})
		}
	}
}

func isFigure(c *reader.Cell) bool { return c.Kind == reader.Number && c.Number != 0 }

// isSound reports whether neither the reader nor a glance at the cells finds a fault.
func (t *Triangle) isSound() bool {
	return t.faults == nil && t.Table.Faults() == nil && !slices.ContainsFunc(t.Entries, func(e reader.Entry) bool {
		return e.Cell.Kind == reader.Error || e.Cell.Kind == reader.Text
	})
}

// pastCells gives the figures whose formulas tell whether the triangle is data. In a square, those of the future do not.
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
			madeAnyway := t.Measure == Incurred && (a.Measure == Case || b.Measure == Case) && t.Table.Sheet != source.Sheet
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
			case other == t || other.aside != "" || other.Measure >= Premium || other.Measure == Counts || other.PerPremium:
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

// conclude gathers the data and the reasons. Premium goes with the rest of its table.
func (s *sifter) conclude() {
	for _, table := range s.tables {
		own := slices.DeleteFunc(slices.Clone(s.all), func(t *Triangle) bool { return t.Table != table })
		first := slices.IndexFunc(own, func(t *Triangle) bool { return t.aside != "" })
		hasData := slices.ContainsFunc(own, func(t *Triangle) bool { return t.aside == "" && t.Measure != Premium })
		if first >= 0 && !hasData {
			s.Decisions = append(s.Decisions, Decision{Table: table, Why: own[first].aside, SetAside: true})
			continue
		}
		for _, t := range own {
			reasons := t.reasons
			switch {
			case t.aside != "":
				reasons = []string{fmt.Sprintf("%q is not read. %s", t.Label, t.aside)}
			case t.faults != nil:
				s.Faults = append(s.Faults, t.faults...)
			default:
				s.Triangles = append(s.Triangles, t)
			}
			for _, why := range reasons {
				s.Decisions = append(s.Decisions, Decision{Table: table, Why: why})
			}
		}
	}
}
