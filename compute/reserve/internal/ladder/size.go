package ladder

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

// AtLeast tests the size of a triangle.
func AtLeast(origins, ages int) func(*development.Series) bool {
	return func(s *development.Series) bool {
		return len(s.Triangle.Origins) >= origins && len(s.Triangle.Ages) >= ages
	}
}

// OfLosses narrows a test to triangles of amounts.
func OfLosses(test func(*development.Series) bool) func(*development.Series) bool {
	return func(s *development.Series) bool { return s.Measure != development.Counts && test(s) }
}

// SetsFor gives the sets in which some triangle passes the test, or all if the method was asked for.
func SetsFor(in *compute.Inputs, book *development.Selections, test func(*development.Series) bool) []*development.Set {
	return slices.DeleteFunc(slices.Clone(book.Sets), func(s *development.Set) bool { return !in.Asked() && !slices.ContainsFunc(s.Series, test) })
}
