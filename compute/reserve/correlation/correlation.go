// Package correlation estimates the correlations between classes of business from their past movements. Each pair
// is measured by Pearson's, Spearman's and Kendall's coefficients, and a rank correlation is made linear by
//
//	r = 2 sin(πρ / 6), or r = sin(πτ / 2)
//
// The matrix is repaired if its entries cannot all hold at once. Copulas with that matrix are
// then ranked by their distance from the empirical copula.
package correlation

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/reserve/internal/history"
)

// Movements are classes' past movements, observed together within one segment.
type Movements = history.Movements

// ClassPair is the correlations of two classes, which are NaN if they cannot be measured.
type ClassPair = history.ClassPair

// Measure is the one from which a linear correlation is taken.
type Measure = history.CorrelationMeasure

// The measures.
const (
	FromSpearman = history.FromSpearman
	FromKendall  = history.FromKendall
	FromPearson  = history.FromPearson
)

// Pairs measures each pair of classes within every segment that has three
// observations of both and some spread, and averages over those segments.
func Pairs(ctx context.Context, segments []Movements) ([]ClassPair, error) {
	return history.MeasureCorrelations(ctx, segments)
}

// LinearMatrix sets the pairs of k classes out as linear correlations, unrepaired. One that was not measured is 0.
func LinearMatrix(k int, pairs []ClassPair, by Measure) *mat.SymDense {
	return history.LinearMatrix(k, pairs, by)
}
