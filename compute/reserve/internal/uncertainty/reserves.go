package uncertainty

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

// Reserves is a set's reserves with their standard errors, by segment.
type Reserves struct {
	Set      *development.Set
	Segments []Reserve // beside Set.Series
	// Analysis holds the figures, and says at what valuation they are.
	Analysis *compute.Analysis
}

// Reserve is one segment's total.
type Reserve struct {
	Mean, StandardError float64
	// The cells of the Analysis that hold them, for a table whose column class names the segment.
	MeanCell, ErrorCell string
}

// Product is each set's Reserves, under the set's Key.
var Product = compute.NewProduct[Reserves]("set of reserves with standard errors")
