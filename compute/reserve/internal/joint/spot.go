// Package joint sets out the exhibits of the methods that take a line's paid losses, incurred losses and claim
// counts together. Every row of their tables is a Spot.
package joint

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/triangle"
)

// The quantities, under short names.
const (
	Paid     = development.PaidLosses
	Incurred = development.IncurredLosses
	Reported = development.ReportedCounts
	Closed   = development.ClosedCounts
	Open     = development.OpenCounts
)

// Spot is an origin I, an age K, or a cell, of one line. A K past the last column is the tail.
type Spot struct {
	*development.Line
	I, K int
}

// Column is one of a table whose rows are Spots.
type Column = exhibit.Column[Spot]

// Cells yields every cell of a line, by origin and then by age.
func Cells(l *development.Line) func(yield func(Spot) bool) {
	return func(yield func(Spot) bool) {
		for i := range l.Triangle.Origins {
			for k := range l.Triangle.Ages {
				if !yield(Spot{Line: l, I: i, K: k}) {
					return
				}
			}
		}
	}
}

// Over is x / y, which exists only if y is above 0.
func Over(x, y float64) float64 { return numeric.Quotient(x, max(0, y)) }

// Origin is the spot's.
func (s Spot) Origin() triangle.Origin { return s.Triangle.Origins[s.I] }

// Years is the origin's start.
func (s Spot) Years() float64 { return float64(s.Origin().Start) / 12 }

// YearsTo is the time from the spot's origin to another.
func (s Spot) YearsTo(i int) float64 {
	return float64(s.Triangle.Origins[i].Start-s.Origin().Start) / 12
}

// IsTail reports whether the spot lies past the last age.
func (s Spot) IsTail() bool { return s.K == len(s.Triangle.Ages) }

// Age is the spot's, as results key it.
func (s Spot) Age() compute.Value {
	if s.IsTail() {
		return compute.Str("Tail")
	}
	return s.AgeValue(s.Triangle.Ages[s.K])
}

// AgeText is the age for a sentence.
func (s Spot) AgeText() string { return "age " + s.Scale.Text(s.Triangle.Ages[s.K]) }

// At is the same origin at another column.
func (s Spot) At(k int) Spot { return Spot{Line: s.Line, I: s.I, K: k} }

// Of is a quantity's cell.
func (s Spot) Of(q development.Quantity) float64 { return s.Cells[q][s.I][s.K] }

// Case is the case reserve.
func (s Spot) Case() float64 { return s.Of(Incurred) - s.Of(Paid) }

// LastWith is the origin's last column at which two quantities are known, or -1.
func (s Spot) LastWith(a, b development.Quantity) int {
	k := len(s.Triangle.Ages) - 1
	for k >= 0 && math.IsNaN(s.At(k).Of(a)+s.At(k).Of(b)) {
		k--
	}
	return k
}

// Start is LastWith, or with no such cell the column that the valuation implies.
func (s Spot) Start(a, b development.Quantity) (k int, known bool) {
	k = s.LastWith(a, b)
	if k >= 0 {
		return k, true
	}
	k, _ = slices.BinarySearch(s.Triangle.Ages, s.Triangle.Valuation-s.Origin().Start)
	return min(k, len(s.Triangle.Ages)-1), false
}

// Projection is the origin's chain ladder on a developed triangle, which may be nil. It is all NaN if there is none.
func (s Spot) Projection(developed *development.Selected) triangle.Projection {
	if developed != nil {
		if i := developed.Triangle.Row(s.Origin()); i >= 0 {
			return developed.Projections[i]
		}
	}
	return triangle.Projection{Latest: math.NaN(), CDF: math.NaN(), Ultimate: math.NaN()}
}

// Cell names, in a formula, a quantity's cell at the row's origin and age.
func Cell(q development.Quantity) string { return q.String() + "_triangle.cumulative" }

// Name spells a column of a table at the spot's age, for a formula in a row of any age.
func (s Spot) Name(table, column string) string { return table + "[" + s.AgeIs() + "]." + column }

// AgeIs is the condition that picks the spot's age.
func (s Spot) AgeIs() string { return "age = " + development.Literal(s.Age().Float()) }

// Cell is Name for a quantity's cell.
func (s Spot) Cell(q development.Quantity) string {
	return s.Name(q.String()+"_triangle", "cumulative")
}

// IsFilled reports whether some quantity is known at the cell.
func (s Spot) IsFilled() bool {
	return !s.IsTail() && slices.ContainsFunc(s.Cells[:], func(q [][]float64) bool { return !math.IsNaN(q[s.I][s.K]) })
}
