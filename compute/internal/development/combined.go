package development

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Quantity is one of the triangles that some methods set side by side.
type Quantity uint8

// The quantities. Plain losses stand as incurred.
const (
	PaidLosses Quantity = iota
	IncurredLosses
	ReportedCounts
	ClosedCounts
	OpenCounts
	quantities
)

// String is the word that starts the ids of the quantity's tables.
func (q Quantity) String() string {
	return [...]string{"paid", "incurred", "reported", "closed", "open"}[q]
}

// Combined is one business's losses and claim counts, cell by cell, as of the last full diagonal. It ignores Measure.
type Combined struct {
	Set   *Set    // its Series are the Lines'
	Lines []*Line // one for each segment
	// Sets has each quantity's triangles, or nil.
	Sets     [quantities]*Set
	OffCycle bool // a later diagonal is left out
}

// Line is one segment of a Combined. Its own triangle has the origins and ages of all its quantities.
type Line struct {
	*Series
	Index int // among the Lines
	// Parts has each quantity over its own origins and ages, or nil. Any two counts give the third.
	Parts [quantities]*Series
	// Cells has each quantity over the line's origins and ages, with NaN for what is unknown.
	Cells [quantities][][]float64
	// Selected has the Parts developed, but for open counts, after Selections.Combine.
	Selected [quantities]*Selected

	given [quantities]*Series // whose settings and exclusions a part takes
}

// Has reports whether the line has all the quantities.
func (l *Line) Has(all ...Quantity) bool {
	return !slices.ContainsFunc(all, func(q Quantity) bool { return l.Parts[q] == nil })
}

// Has reports whether some line has all the quantities.
func (c *Combined) Has(all ...Quantity) bool {
	return slices.ContainsFunc(c.Lines, func(l *Line) bool { return l.Has(all...) })
}

// Combine gives each study of losses with its counts, if they are wanted. With no losses it gives the counts alone.
func (b *Book) Combine(in *compute.Inputs, withCounts bool) ([]*Combined, error) {
	var counts countIndex
	if withCounts {
		counts = b.indexCounts(in)
	}
	studies := slices.DeleteFunc(slices.Clone(b.Studies), func(s *Study) bool {
		return !slices.ContainsFunc(b.all, func(set *Set) bool { return set.Study == s && set.Measure != Counts })
	})
	if len(studies) == 0 {
		studies = []*Study{b.all[0].Study}
	}
	var all []*Combined
	for _, study := range studies {
		c, err := b.combine(in, study, counts)
		if err != nil {
			return nil, err
		}
		if c.Lines != nil {
			all = append(all, c)
		}
	}
	return all, in.Err()
}

// lossesOf gives a study's paid and incurred losses; either may be nil.
func (b *Book) lossesOf(study *Study) (sets [quantities]*Set) {
	for _, set := range b.all {
		switch {
		case set.Study != study:
		case set.Measure == Paid:
			sets[PaidLosses] = set
		case set.Measure != Counts && sets[IncurredLosses] == nil:
			sets[IncurredLosses] = set
		}
	}
	return sets
}

func (b *Book) combine(in *compute.Inputs, study *Study, counts countIndex) (*Combined, error) {
	c := &Combined{Set: &Set{Study: study, Measure: Losses}}
	sources := b.lossesOf(study)
	lines := map[*Segment]*Line{}
	for _, seg := range study.Segments {
		lines[seg] = &Line{}
	}
	for q, set := range sources {
		for i := 0; set != nil && i < len(set.Series); i++ {
			lines[set.Series[i].Segment].given[q] = set.Series[i]
		}
	}
	for _, seg := range study.Segments {
		l := lines[seg]
		paid, incurred := l.given[PaidLosses], l.given[IncurredLosses]
		if paid != nil && incurred != nil && !paid.linesUpWith(incurred) {
			return nil, fmt.Errorf("%v: paid and incurred losses differ in their grain or valuation; give both alike",
				incurred.Table.At)
		}
		counts.attach(in, l, seg, &sources)
		for q, s := range l.given {
			if s != nil && len(s.Triangle.FullDiagonals().Origins) > 0 {
				part := *s
				part.Segment, part.Triangle = seg, s.Triangle.FullDiagonals()
				l.Parts[q] = &part
				c.OffCycle = c.OffCycle || part.Triangle.Valuation < s.Triangle.Valuation
			}
		}
		if l.Parts != [quantities]*Series{} {
			l.completeCounts()
			l.align()
			c.add(l, sources)
		}
	}
	return c, nil
}

func (s *Series) linesUpWith(other *Series) bool {
	a, b := s.Triangle, other.Triangle
	x, y := a.Origins[0], b.Origins[0]
	sameStep := s.Step == other.Step || min(len(a.Ages), len(b.Ages)) == 1
	return sameStep && x.Months == y.Months && (x.Start-y.Start)%x.Months == 0 && a.Valuation == b.Valuation
}

func (c *Combined) add(l *Line, sources [quantities]*Set) {
	l.Index = len(c.Lines)
	c.Lines = append(c.Lines, l)
	c.Set.Series = append(c.Set.Series, l.Series)
	for q, part := range l.Parts {
		if part == nil {
			continue
		}
		if c.Sets[q] == nil {
			set := &Set{Study: c.Set.Study, Measure: part.Measure}
			if source := sources[q]; source != nil {
				set.Findings, set.Notes = source.Findings, source.Notes
			}
			if part.Measure == Counts {
				set.noun = Quantity(q).String() + " claim counts"
			}
			c.Sets[q] = set
		}
		c.Sets[q].Series = append(c.Sets[q].Series, part)
	}
}

// align lays the parts out over all their origins and ages.
func (l *Line) align() {
	lead := IncurredLosses
	if !l.Has(lead) {
		lead = Quantity(slices.IndexFunc(l.Parts[:], func(s *Series) bool { return s != nil }))
	}
	series := *l.Parts[lead]
	frame := frameOf(l.Parts[:]...)
	for q, part := range l.Parts {
		l.Cells[q] = frame.Cells
		if part != nil {
			l.Cells[q] = Reshape(part.Triangle, frame).Cells
		}
	}
	frame.Cells = l.Cells[lead]
	series.Triangle = frame
	l.Series = &series
}

// frameOf gives an empty triangle with the origins and ages of all the series that are not nil.
func frameOf(all ...*Series) *triangle.Triangle {
	frame := &triangle.Triangle{}
	for _, s := range all {
		if s != nil {
			frame.Origins = append(frame.Origins, s.Triangle.Origins...)
			frame.Ages = append(frame.Ages, s.Triangle.Ages...)
			frame.Valuation = max(frame.Valuation, s.Triangle.Valuation)
		}
	}
	slices.SortFunc(frame.Origins, func(a, b triangle.Origin) int { return a.Start - b.Start })
	slices.Sort(frame.Ages)
	frame.Origins = slices.CompactFunc(frame.Origins, func(a, b triangle.Origin) bool { return a.Start == b.Start })
	frame.Ages = slices.Compact(frame.Ages)
	return Empty(frame)
}

// Empty gives a triangle with the origins, ages and valuation of another, whose cells are all unknown.
func Empty(like *triangle.Triangle) *triangle.Triangle {
	n := len(like.Ages)
	cells := slices.Repeat([]float64{math.NaN()}, len(like.Origins)*n)
	empty := &triangle.Triangle{Origins: like.Origins, Ages: like.Ages, Valuation: like.Valuation}
	for i := range like.Origins {
		empty.Cells = append(empty.Cells, cells[i*n:(i+1)*n:(i+1)*n])
	}
	return empty
}

// Reshape gives a triangle's cells over the origins and ages of another.
func Reshape(t, like *triangle.Triangle) *triangle.Triangle {
	shaped := Empty(like)
	for k, age := range like.Ages {
		column := t.Column(age)
		for i, o := range like.Origins {
			if row := t.Row(o); row >= 0 && column >= 0 {
				shaped.Cells[i][k] = t.Cells[row][column]
			}
		}
	}
	return shaped
}

var sharedEveryMeasure = &compute.Shared[*Selections]{Read: func(in *compute.Inputs) (*Selections, error) {
	b, err := Read(in)
	if err != nil || len(b.Sets) == len(b.all) {
		return Select(in)
	}
	whole := *b
	whole.Sets = b.all
	return whole.selectAll(in)
}}

// SelectCombined is Combine with each line's triangles developed by the selections.
func SelectCombined(in *compute.Inputs, withCounts bool) (*Book, []*Combined, error) {
	book, err := sharedEveryMeasure.Get(in)
	if err != nil {
		return nil, nil, err
	}
	all, err := book.Combine(in, withCounts)
	for _, c := range all {
		for _, l := range c.Lines {
			for q, part := range l.Parts[:OpenCounts] {
				if part == nil || err != nil {
					continue
				}
				l.Selected[q], err = book.selected[l.given[q]].on(part)
			}
		}
	}
	return book.Book, all, err
}

// on gives the same selections on other cells, with no entry cells.
func (s *Selected) on(series *Series) (*Selected, error) {
	moved := *s
	moved.Series, moved.Offered = series, false
	if series.Triangle == s.Triangle {
		return &moved, nil
	}
	return &moved, moved.develop(s.Development.Selection)
}

// OnFullDiagonal gives the triangle developed as of its last full diagonal.
func (s *Selected) OnFullDiagonal() (*Selected, error) {
	series := *s.Series
	if full := s.Triangle.FullDiagonals(); len(full.Origins) > 0 {
		series.Triangle = full
	}
	return s.on(&series)
}

// Principal is the study that stands for the whole book: of those of losses proper, the gross one, else the first.
func (b *Book) Principal() *Study {
	var first *Study
	for _, s := range b.Studies {
		if s.component != recognition.Loss || b.lossesOf(s) == [quantities]*Set{} {
			continue
		}
		if sameBasis(s.basis, "gross") {
			return s
		}
		first = cmp.Or(first, s)
	}
	return first
}

// Losses gives a study's paid and incurred losses, whatever Measure says. Either may be nil.
func (b *Book) Losses(study *Study) (paid, incurred *Set) {
	sets := b.lossesOf(study)
	return sets[PaidLosses], sets[IncurredLosses]
}
