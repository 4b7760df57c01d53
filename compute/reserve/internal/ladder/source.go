package ladder

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Source says where an analysis that builds on the chain ladder finds its
// cells: in that method's own analysis if it runs, else in tables of its own.
type Source struct {
	book    *development.Selections
	method  *compute.Method
	linked  bool
	printed bool // by this analysis, since none before it does
}

// Find settles the source. earlier lists the methods that print the
// development pages before this one would.
func Find(in *compute.Inputs, book *development.Selections, method *compute.Method, earlier ...*compute.Method) Source {
	if in.Beside(method) && in.Need(method) {
		return Source{book: book, method: method, linked: true}
	}
	return Source{book: book, printed: !slices.ContainsFunc(earlier, in.Beside)}
}

// Prefix is what formulas put before the id of one of a set's chain ladder tables.
func (s Source) Prefix(set *development.Set) string {
	if s.linked {
		return set.Measure.String() + ":"
	}
	return set.Measure.String() + "_"
}

// Attach makes the prefix good in an analysis. Call it after the analysis's own tables are added.
func (s Source) Attach(run *compute.Run, x development.Exhibits, set *development.Set) error {
	if s.linked {
		analyses, err := run.ResultOf(s.method)
		if err == nil {
			x.Link(set.Measure.String(), analyses[slices.Index(s.book.Sets, set)])
		}
		return err
	}
	first := len(x.Tables)
	AddLadder(x, set, s.book.Of(set), s.Prefix(set))
	for _, t := range x.Tables[first:] {
		if !s.printed {
			t.Show = compute.NotInPDF
		}
	}
	return nil
}

// Print adds the development pages to an analysis whose formulas do not need
// them, if no other analysis prints them.
func (s Source) Print(run *compute.Run, x development.Exhibits, set *development.Set) error {
	if s.printed {
		return s.Attach(run, x, set)
	}
	return nil
}

// ladderWarnings gathers what is doubtful in a projection.
func ladderWarnings(f *development.Findings, set *development.Set, s *development.Selected, all []Projection) {
	d, what := s.Development, set.Prose()
	add := func(before, after, detail string) { f.Add(before+what+after, s.Segment, detail) }
	for k, step := range d.Steps {
		if step.Missing {
			add("Some steps of ", " have no usable link ratio, so their factor is 1: %s.", "from age "+s.Scale.Text(s.Triangle.Ages[k]))
		}
	}
	for _, p := range all {
		switch {
		case p.Latest == 0:
			add("Some origins have no ", " to date, so the chain ladder gives them nothing: %s. Bornhuetter-Ferguson can give them a reserve.", p.Origin.String())
		case p.Ultimate < 0:
			add("The chain ladder on ", " gives a negative ultimate: %s.", p.Origin.String())
		case p.CDF > 10:
			add("Some ", " are multiplied by more than 10 to reach ultimate, which makes them very unsure: %s.", p.Origin.String())
		}
		if p.Origin.Earned(p.Age) < 1 {
			f.Add(NotOver, s.Segment, p.Origin.String())
		}
	}
	curve := d.Selection.TailCurve
	switch n := len(d.Steps); {
	case d.NoFit:
		add("The tail curve does not fit the factors of ", "%s, so the tail is 1. Type a tail.", "")
	case d.Tail() == 1 && n > 0 && d.Factors[n-1] > 1.01:
		add("The last factor of ", " is above 1.01%s, yet there is no tail. Set Tail if development goes on.", "")
	case curve != triangle.NoCurve && !d.TailTyped:
		if d.Tail() > 2 {
			add("The fitted tail of ", " is over 2%s, so most of the ultimate lies beyond the data.", "")
		}
		if fit, _ := d.FitTail(curve); curve == triangle.InversePower && fit.Slope >= -1 {
			add("The inverse power curve of ", " has a slope of -1 or more%s. Its product has no limit, so the tail depends on Tail periods.", "")
		}
	}
}

const NotOver = "An origin period is not yet over: %s. The chain ladder, Mack and the bootstrap project its whole cost, accidents still to happen included."
