package ladder

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

// Source says where an analysis that builds on the chain ladder finds its
// cells: in that method's own analysis if it runs, else in pages of its own.
type Source struct {
	supply *compute.Supply[Ladder]
}

// Find settles the source. Call it last in Prepare, when the method is sure to run.
func Find(in *compute.Inputs) Source { return Source{supply: Product.Beside(in)} }

// Linked reports whether the chain ladder runs beside the method.
func (s Source) Linked() bool { return s.supply != nil }

// Prints reports whether it falls to this method to print the pages.
func (s Source) Prints(run *compute.Run) bool { return !s.Linked() && Product.FirstTaker(run) }

// Cells names a set's cells, for formulas that Attach then makes good.
func (s Source) Cells(set *development.Set) Cells {
	if s.Linked() {
		return Cells{prefix: set.Measure.String() + ":"}
	}
	return Cells{prefix: set.Measure.String() + "_"}
}

// Attach links an analysis to the ladder's pages, or adds them. Call it after the analysis's own tables are added.
func (s Source) Attach(run *compute.Run, x development.Exhibits, l Ladder) error {
	if s.Linked() {
		given, err := s.supply.Get(run, l.Set.Key())
		x.Link(l.Set.Measure.String(), given.pages)
		return err
	}
	own := len(x.Tables)
	l.AddPages(x, s.Cells(l.Set).prefix)
	if !s.Prints(run) {
		for _, t := range x.Tables[own:] {
			t.Show = compute.NotInPDF
		}
	}
	return nil
}

// Print adds the pages to an analysis whose formulas do not need them, if no other analysis prints them.
func (s Source) Print(run *compute.Run, x development.Exhibits, l Ladder) {
	if s.Prints(run) {
		l.AddPages(x, s.Cells(l.Set).prefix)
	}
}
