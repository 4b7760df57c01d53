package development

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// AtLeast tests the size of a triangle.
func AtLeast(origins, ages int) func(*Series) bool {
	return func(s *Series) bool { return len(s.Triangle.Origins) >= origins && len(s.Triangle.Ages) >= ages }
}

// OfLosses narrows a test to triangles of amounts.
func OfLosses(test func(*Series) bool) func(*Series) bool {
	return func(s *Series) bool { return s.Measure != Counts && test(s) }
}

// SetsFor gives the sets in which some triangle passes the test, or all if the method was asked for.
func (b *Book) SetsFor(in *compute.Inputs, test func(*Series) bool) []*Set {
	return slices.DeleteFunc(slices.Clone(b.Sets), func(s *Set) bool {
		return !in.Asked() && !slices.ContainsFunc(s.Series, test)
	})
}
