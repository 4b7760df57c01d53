// Package indication is the product by which a method's ultimates join the reserve review, which
// then needs to know nothing of that method's tables.
package indication

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Ultimates is one indication of one segment.
type Ultimates struct {
	// ByOrigin has the ultimates of whole origin periods. The review cuts them to its earned share.
	ByOrigin map[triangle.Origin]float64
	// Earned says that they are cut already.
	Earned bool
	// Analysis holds them, and Cell names an origin's within it, as "ultimates.ultimate".
	Analysis *compute.Analysis
	Cell     string
}

// Product is a method's indications, each under its Key.
var Product = compute.NewProduct[Ultimates]("indication")

// Key is that of a segment's indication, which has the same id in the review's results.
func Key(id string, seg *development.Segment) compute.Key {
	return compute.Key{Segment: seg.Name, Measure: id, Basis: seg.Study.Name}
}
