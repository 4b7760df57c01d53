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
	_, err := s.Pages(run, x, l)
	return err
}

// Pages is Attach for a method that sets the pages out on its tabs.
func (s Source) Pages(run *compute.Run, x development.Exhibits, l Ladder) (*Pages, error) {
	if s.Linked() {
		given, err := s.supply.Get(run, l.Set.Key())
		if err != nil {
			return nil, err
		}
		x.Link(l.Set.Measure.String(), given.pages.x.Analysis)
		return given.pages, nil
	}
	own := len(x.Tables)
	pages := l.AddPages(x, s.Cells(l.Set).prefix)
	for _, t := range x.Tables[own:] {
		if !s.Prints(run) {
			t.Show = compute.NotInPDF
		} else if pages.anyOffered() { // the tabs' sections print them
			t.Detail = compute.FullDetail
		}
	}
	return pages, nil
}

// Print adds the pages to an analysis whose formulas do not need them, if no other analysis prints them.
func (s Source) Print(run *compute.Run, x development.Exhibits, l Ladder) {
	if s.Prints(run) {
		l.AddPages(x, s.Cells(l.Set).prefix)
	}
}
