package development

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

var sharedRetrospective = &compute.Shared[*Book]{
	Read: func(in *compute.Inputs) (*Book, error) { return bindBook(in, true) },
}

// ReadRetrospective gives the triangles of retrospectively rated policies, and
// each study's set of incurred losses, or failing that of plain ones. There may be none.
func ReadRetrospective(in *compute.Inputs) (*Book, []*Set, error) {
	if !in.Has(TriangleTable) {
		return &Book{}, nil, nil
	}
	b, err := sharedRetrospective.Get(in)
	if err != nil && !errors.Is(err, errNoLosses) {
		return nil, nil, err
	}
	var sets []*Set
	for _, study := range b.Studies {
		if i := slices.IndexFunc(b.all, func(s *Set) bool {
			return s.Study == study && (s.Measure == Incurred || s.Measure == Losses)
		}); i >= 0 {
			sets = append(sets, b.all[i])
		}
	}
	return b, sets, nil
}

// WithoutLosses gives a book and a set for a method that has side tables but no
// triangle of losses. Their segments are the names given, or else a single one.
func (b *Book) WithoutLosses(table *reader.Table, names []string) (*Book, *Set) {
	study := &Study{}
	bare := &Book{Studies: []*Study{study}, Sources: b.Sources, grain: b.grain, keeps: b.keeps}
	set := &Set{Study: study, Measure: Incurred}
	if len(names) == 0 {
		names = []string{""}
	}
	for _, name := range names {
		if bare.names.Index(name) < 0 {
			bare.names.Add(name)
			study.Segments = append(study.Segments, &Segment{Name: name, Study: study})
			set.Series = append(set.Series,
				&Series{Segment: study.Segments[len(study.Segments)-1], Measure: Incurred, Table: table})
		}
	}
	return bare, set
}

func (s *Source) isRetrospective() bool { return s.Measure == Premium && isRetrospective(s.Label) }

// Companion is a kind of triangle that stands beside the losses of retrospectively rated policies.
type Companion uint8

// The companions.
const (
	BookedPremium Companion = iota
	EarnedPremium
	AccruedPremium
	BulkReserves
)

func (c Companion) is(s *Source) bool {
	accrued := holds(lower(s.Label), "accrued")
	switch c {
	case BookedPremium:
		return s.isRetrospective() && !accrued
	case AccruedPremium:
		return s.isRetrospective() && accrued
	case EarnedPremium:
		return s.Measure == Premium && !s.isRetrospective() && !isExposure(s.Label) &&
			!holds(lower(s.Label), "written", "unearned", "standard")
	}
	return s.Measure == Bulk
}

// Has reports whether the book has a companion for any segment.
func (b *Book) Has(c Companion) bool { return slices.ContainsFunc(b.Sources, c.is) }

// Grid is one segment's triangle as it was typed, found by the names of its origins.
// A nil Grid has no cells.
type Grid struct {
	*triangle.Triangle
	Source *Source
	// Names are the origins as results key them: periods, or the user's own words.
	Names []string

	rows  compute.Names
	cells map[[2]int]*reader.Cell // by origin's start and age
}

func newGrid(t *triangle.Triangle, s *Source, members []member) *Grid {
	if t == nil {
		return nil
	}
	g := &Grid{Triangle: t, Source: s, cells: map[[2]int]*reader.Cell{}}
	for _, o := range t.Origins {
		name := o.String()
		if i := o.Start/12 - 1; o.Index && i >= 0 && i < len(s.originNames) {
			name = s.originNames[i]
		}
		g.Names = append(g.Names, name)
		g.rows.Add(name)
	}
	for _, m := range members {
		for _, c := range m.cells {
			g.cells[[2]int{c.origin.Start, c.age}] = c.Cell
		}
	}
	return g
}

// Reported gives a series of losses, which are without any bulk reserves; nil if it has no triangle.
func (s *Series) Reported() *Grid {
	if s.Triangle == nil {
		return nil
	}
	return newGrid(s.Triangle, s.terms[0].source(), s.terms[0].members)
}

// AsTyped gives a series of losses before bulk reserves are taken off, and whether they are in it.
func (b *Book) AsTyped(s *Series) (g *Grid, withBulk bool) {
	if len(s.terms) < 2 || !s.terms[1].subtract {
		return s.Reported(), false
	}
	h, _ := b.history(s.terms[0].members, map[*Source][]int{})
	return newGrid(b.layOut(h, s.terms[0].source()), s.terms[0].source(), s.terms[0].members), true
}

// Beside gives a companion of a series, or nil. Of several it takes the one on
// the same basis, then on the same sheet, then the net or earned one. It refuses a tie.
func (b *Book) Beside(in *compute.Inputs, series *Series, c Companion) *Grid {
	var best *Grid
	var tied *Source
	least, basis := math.MaxInt, ""
	if series.terms != nil {
		basis = series.terms[0].source().basis()
	}
	for _, s := range b.Sources {
		if !c.is(s) {
			continue
		}
		members := b.membersOf(s, series.Segment.Name)
		if members == nil && !series.Segment.Study.Segmented() && len(s.parts) == 1 {
			members = []member{{source: s, cells: s.parts[0].cells}}
		}
		order, fits := premiumFit(s.Label, basis, len(b.Studies) > 1)
		order += 4 * rank(s.Table.Sheet != series.Table.Sheet)
		if members == nil || !fits || order > least {
			continue
		}
		tied = s
		if order < least {
			h, _ := b.history(members, map[*Source][]int{})
			best, least, tied = newGrid(b.layOut(h, s), s, members), order, nil
		}
	}
	if tied != nil && best != nil {
		in.Refuse(reader.Faultf(tied.Table.At,
			"both %q and the triangle in %s could go with the same losses; keep one, or put each on the sheet of "+
				"its own losses", tied.Label, best.Source.Table.At))
	}
	return best
}

// Row finds an origin by name, or gives -1.
func (g *Grid) Row(name string) int {
	if g == nil {
		return -1
	}
	return g.rows.Index(name)
}

// Find gives the name of the origin that a cell names, or "".
func (g *Grid) Find(c reader.Cell) string {
	i := g.Row(c.String())
	if i < 0 && g != nil && g.Source.originNames == nil {
		i = FindOrigin(g.Triangle, c)
	}
	if i < 0 {
		return ""
	}
	return g.Names[i]
}

// At gives an origin's amount at an age in months, linked to its cell; null if it is unknown.
func (g *Grid) At(name string, age int) compute.Value {
	i := g.Row(name)
	if i < 0 {
		return compute.Null()
	}
	v := compute.Num(g.Triangle.At(i, g.Origins[i].Start+age))
	if c := g.cells[[2]int{g.Origins[i].Start, age}]; c != nil {
		return v.From(*c)
	}
	return v
}

// Last gives an origin's last amount, whatever its age; null if it has none.
func (g *Grid) Last(name string) compute.Value {
	if i := g.Row(name); i >= 0 {
		return g.At(name, g.Latest(i).Age)
	}
	return compute.Null()
}

// Numbered reports whether the headers are 1, 2, 3 and so on, and nothing says that they are ages.
func (g *Grid) Numbered(in *compute.Inputs) bool {
	for k, age := range g.Ages {
		if g.Source.Scale.Written(age) != float64(k+1) {
			return false
		}
	}
	return !g.Source.valued && !in.Given(ageUnitParam)
}

// HeaderAt gives the cell to name in a fault about an age.
func (g *Grid) HeaderAt(age int) reader.Address { return g.Source.ageAt(age) }

// RefuseUnlike refuses a companion whose origins or ages are not those of the losses.
func (g *Grid) RefuseUnlike(in *compute.Inputs, losses *Grid) {
	if g == nil {
		return
	}
	for _, pair := range [][2]*Grid{{g, losses}, {losses, g}} {
		own, other := pair[0], pair[1]
		label := strings.TrimSpace(cmp.Or(other.Source.Label, "the other triangle"))
		if i := slices.IndexFunc(own.Names, func(name string) bool { return other.Row(name) < 0 }); i >= 0 {
			in.Refuse(reader.Faultf(own.Source.originAt(own.Origins[i]),
				"the period %s is not in %q; give every triangle the same periods", own.Names[i], label))
			return
		}
		if k := slices.IndexFunc(own.Ages, func(age int) bool {
			return other.Column(age) < 0 && !slices.Contains(other.Source.headers, age)
		}); k >= 0 {
			in.Refuse(reader.Faultf(own.HeaderAt(own.Ages[k]),
				"the age of %d months is not in %q; give every triangle the same headers", own.Ages[k], label))
			return
		}
	}
}

// OriginAt gives the cell to name in a fault about one of the grid's origins.
func (g *Grid) OriginAt(name string) reader.Address { return g.Source.originAt(g.Origins[g.Row(name)]) }

// MentionsAccrued reports whether a table may hold accrued premium, without reading it.
func MentionsAccrued(t *reader.Table) bool {
	headings := append([]string{t.Caption, t.Sheet.Name}, t.Titles...)
	for col, c := range t.Columns {
		headings = append(headings, c.Name, t.Cell(0, col).String(), t.Cell(t.Len()-1, col).String())
	}
	return holds(strings.ToLower(strings.Join(headings, " ")), "accrued")
}
