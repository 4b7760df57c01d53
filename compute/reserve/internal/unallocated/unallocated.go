// Package unallocated reads the history of unallocated expense, and works out its reserve:
//
//	reserve = Σ paid ULAE / Σ basis × the base for the work still to do
//
// The review and the method ulae-reserve both use it, since each takes figures from the other.
package unallocated

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// MethodID is that of the method that sets the study out.
const MethodID = "ulae-reserve"

// Reserves are the loss reserves at the valuation.
type Reserves struct {
	Case, IBNR float64
	Analysis   *compute.Analysis // whose summary has them, as case_reserve and ibnr
}

// Product is the Reserves of the review that stands for the whole book.
var Product = compute.NewProduct[Reserves]("total of loss reserves")

// Kind is one of the three methods, in the order of MethodParam's choices.
type Kind int

// The kinds.
const (
	PaidToPaid Kind = iota
	Kittel
	Generalized
	kinds
)

// Year is a calendar year's own amounts. What is unknown is null.
type Year struct {
	Year                                      int
	Expense, Paid, Incurred, Reported, Closed compute.Value
}

// Study is the history with the actuary's selections.
type Study struct {
	Years         []Year // oldest first
	FromTriangles bool   // some of their losses are

	Case, IBNR, Pure, Unclosed, Ultimate compute.Entry
	Opening, Closing                     compute.Entry
	Typed                                [kinds]compute.Entry

	latest int // years averaged; 0 for all
}

// Basis is what a year's expense is set against, or NaN.
func (s *Study) Basis(kind Kind, y Year) float64 {
	switch kind {
	case PaidToPaid:
		return y.Paid.Float()
	case Kittel:
		return (y.Paid.Float() + y.Incurred.Float()) / 2
	}
	return s.byWork(y.Reported.Float(), y.Paid.Float(), numeric.FirstKnown(y.Closed.Float(), y.Paid.Float()))
}

// byWork weights three amounts by the shares of opening a claim, paying it and closing it.
func (s *Study) byWork(opened, paid, closed float64) float64 {
	return s.Opening.Number*opened + (1-s.Opening.Number-s.Closing.Number)*paid + s.Closing.Number*closed
}

// Known gives the years that have a basis.
func (s *Study) Known(kind Kind) []Year {
	return slices.DeleteFunc(slices.Clone(s.Years), func(y Year) bool { return math.IsNaN(s.Basis(kind, y)) })
}

// Averaged gives the latest of those, which make the indicated ratio.
func (s *Study) Averaged(kind Kind) []Year {
	known := s.Known(kind)
	return known[max(0, len(known)-cmp.Or(s.latest, len(known))):]
}

// Sums adds up some years.
func (s *Study) Sums(kind Kind, years []Year) (expense, basis float64) {
	for _, y := range years {
		expense += y.Expense.Float()
		basis += s.Basis(kind, y)
	}
	return expense, basis
}

// Ratio is some years' expense over their basis; NaN unless that is above 0.
func (s *Study) Ratio(kind Kind, years ...Year) float64 {
	expense, basis := s.Sums(kind, years)
	return numeric.Quotient(expense, max(0, basis))
}

// Selected is the typed ratio, else the indicated one, or NaN.
func (s *Study) Selected(kind Kind) float64 {
	return numeric.FirstKnown(s.Typed[kind].Number, s.Ratio(kind, s.Averaged(kind)...))
}

// Base is the losses on which work is still to be done. Typed reserves beat the review's. With no ratio it is NaN.
func (s *Study) Base(kind Kind, review Reserves) float64 {
	ibnr := numeric.FirstKnown(s.IBNR.Number, review.IBNR)
	unpaid := numeric.FirstKnown(s.Case.Number, review.Case) + ibnr
	pure := numeric.FirstKnown(s.Pure.Number, ibnr)
	switch {
	case math.IsNaN(s.Selected(kind)):
		return math.NaN()
	case kind != Generalized:
		return pure + (unpaid-pure)/2
	case s.Ultimate.Given:
		_, done := s.Sums(kind, s.Years)
		return s.Ultimate.Number - done
	}
	return s.byWork(pure, unpaid, numeric.FirstKnown(s.Unclosed.Number, unpaid))
}

// Reserve is the selected ratio on the base.
func (s *Study) Reserve(kind Kind, review Reserves) float64 {
	return s.Selected(kind) * s.Base(kind, review)
}
