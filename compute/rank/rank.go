// Package rank measures how observed amounts move together: ranks, and the
// correlations of Pearson, Spearman and Kendall.
//
// NaN marks a missing value going in, and a figure that does not exist coming out.
package rank

import (
	"math"
	"slices"
)

// Ranks returns each value's rank, from 1 for the smallest. Ties share their
// average rank, and a missing value has none.
func Ranks(values []float64) []float64 { return newVariable(values).ranks() }

// variable is a column that is sorted once, to serve all its pairs.
type variable struct {
	values []float64
	// sorted holds the values that are present, rising.
	sorted []entry
}

type entry struct {
	value float64
	row   int
}

func newVariable(values []float64) variable {
	sorted := make([]entry, 0, len(values))
	for row, x := range values {
		if !math.IsNaN(x) {
			sorted = append(sorted, entry{x, row})
		}
	}
	slices.SortFunc(sorted, func(a, b entry) int {
		// Unlike cmp.Compare, this spends no time on NaN.
		switch {
		case a.value < b.value:
			return -1
		case a.value > b.value:
			return 1
		}
		return 0
	})
	return variable{values, sorted}
}

// sharedWith returns v on just the rows that other has too.
func (v variable) sharedWith(other variable) variable {
	if len(other.sorted) >= len(v.values) && len(other.sorted) == len(other.values) {
		return v
	}
	absent := func(e entry) bool { return e.row >= len(other.values) || math.IsNaN(other.values[e.row]) }
	return variable{v.values, slices.DeleteFunc(slices.Clone(v.sorted), absent)}
}

// ties yields the bounds in v.sorted of each run of equal values.
func (v variable) ties(yield func(from, to int) bool) {
	for from, to := 0, 0; from < len(v.sorted); from = to {
		for to < len(v.sorted) && v.sorted[to].value == v.sorted[from].value {
			to++
		}
		if !yield(from, to) {
			return
		}
	}
}

// ranks returns the average ranks by row.
func (v variable) ranks() []float64 {
	ranks := slices.Repeat([]float64{math.NaN()}, len(v.values))
	for from, to := range v.ties {
		for _, e := range v.sorted[from:to] {
			ranks[e.row] = float64(from+to+1) / 2
		}
	}
	return ranks
}

func (v variable) constant() bool {
	return len(v.sorted) == 0 || v.sorted[0].value == v.sorted[len(v.sorted)-1].value
}

// spread returns the mean, and the root of the sum of squares about it.
func (v variable) spread() (mean, norm float64) {
	for _, e := range v.sorted {
		mean += e.value
	}
	mean /= float64(len(v.sorted))
	for _, e := range v.sorted {
		norm += (e.value - mean) * (e.value - mean)
	}
	return mean, math.Sqrt(norm)
}

// tiedPairs counts the pairs of rows with equal values.
func (v variable) tiedPairs() (pairs float64) {
	for from, to := range v.ties {
		pairs += float64(to-from) * float64(to-from-1) / 2
	}
	return pairs
}

// Order returns the rows of the values that are present, smallest value first.
func Order(values []float64) []int {
	sorted := newVariable(values).sorted
	rows := make([]int, len(sorted))
	for i, e := range sorted {
		rows[i] = e.row
	}
	return rows
}
