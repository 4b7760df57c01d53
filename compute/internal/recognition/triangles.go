package recognition

import (
	"errors"
	"fmt"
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
	// IsProjection says that it is a square of which a copy shares only the past half.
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
	s.dropFitted()
	s.dropStrays()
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
