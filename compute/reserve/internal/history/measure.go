// Package history reads classes' past movements and measures their correlations, for
// empirical-correlation and for a risk-margin that is given no matrix.
package history

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/rank"
)

// Movements are classes' past movements, observed together within one segment.
type Movements struct {
	// Values holds each class by observation, with NaN where it is missing.
	Values [][]float64
	// Weight is the segment's in an average over segments; NaN takes its number of observations.
	Weight float64
}

// ClassPair is the correlations of two classes, which are NaN if they cannot be measured.
type ClassPair struct {
	First, Second, Observations          int
	Pearson, Spearman, Kendall, KendallB float64
}

// CorrelationMeasure is the measure from which a linear correlation is taken.
type CorrelationMeasure uint8

// The measures.
const (
	FromSpearman CorrelationMeasure = iota
	FromKendall
	FromPearson
)

// Linear gives the pair's linear correlation by one measure.
func (p ClassPair) Linear(by CorrelationMeasure) float64 {
	switch by {
	case FromSpearman:
		return copula.LinearFromSpearman(p.Spearman)
	case FromKendall:
		return copula.LinearFromKendall(p.KendallB)
	}
	return p.Pearson
}

// MeasureCorrelations measures each pair of classes within every segment that
// has three observations of both and some spread, and averages over those segments.
func MeasureCorrelations(ctx context.Context, segments []Movements) ([]ClassPair, error) {
	if len(segments) == 0 || slices.ContainsFunc(segments, func(s Movements) bool {
		return len(s.Values) != len(segments[0].Values)
	}) {
		return nil, errors.New("there must be at least one segment, and the same classes in each")
	}
	k := len(segments[0].Values)
	pairs := make([]ClassPair, k*(k-1)/2)
	weights := make([]float64, len(pairs))
	seen := make([]int, len(pairs)) // observations, measured or not
	for _, s := range segments {
		measured, err := rank.Pairs(ctx, s.Values)
		if err != nil {
			return nil, err
		}
		for i, m := range measured {
			p := &pairs[i]
			p.First, p.Second = m.First, m.Second
			seen[i] += m.Observations
			if !m.Measured() {
				continue
			}
			weight := s.Weight
			if math.IsNaN(weight) {
				weight = float64(m.Observations)
			}
			p.Observations += m.Observations
			weights[i] += weight
			// A running mean leaves the figures of a single segment as they are, to the last digit.
			share := numeric.RatioOrZero(weight, weights[i])
			p.Pearson += share * (m.Pearson - p.Pearson)
			p.Spearman += share * (m.Spearman - p.Spearman)
			p.Kendall += share * (m.Kendall - p.Kendall)
			p.KendallB += share * (m.KendallB - p.KendallB)
		}
	}
	for i, p := range pairs {
		if none := math.NaN(); weights[i] == 0 {
			pairs[i] = ClassPair{
				First:        p.First,
				Second:       p.Second,
				Observations: seen[i],
				Pearson:      none,
				Spearman:     none,
				Kendall:      none,
				KendallB:     none,
			}
		}
	}
	return pairs, nil
}

// LinearMatrix sets the pairs of k classes out as linear correlations, unrepaired. One that was not measured is 0.
func LinearMatrix(k int, pairs []ClassPair, by CorrelationMeasure) *mat.SymDense {
	m := copula.Equicorrelated(k, 0)
	for _, p := range pairs {
		if r := p.Linear(by); !math.IsNaN(r) {
			m.SetSym(p.First, p.Second, r)
		}
	}
	return m
}

// CompleteRows stacks the observations that have every class.
func CompleteRows(segments []Movements) [][]float64 {
	columns := make([][]float64, len(segments[0].Values))
	for _, s := range segments {
		for row := range s.Values[0] {
			if slices.ContainsFunc(s.Values, func(class []float64) bool { return math.IsNaN(class[row]) }) {
				continue
			}
			for j := range columns {
				columns[j] = append(columns[j], s.Values[j][row])
			}
		}
	}
	return columns
}
