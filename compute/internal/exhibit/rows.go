package exhibit

import "github.com/exhibit/exhibit/compute"

// Indexes gives the rows 0 to n - 1, for a table whose figures lie in slices.
func Indexes(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// At reads a column from a slice, in a table of Indexes.
func At[C Cell](cells []C) func(int) C {
	return func(i int) C { return cells[i] }
}

// Ordinal numbers a table of Indexes from 1.
func Ordinal(i int) int { return i + 1 }

// Itself reads a column from rows that are its cells.
func Itself[C Cell](cell C) C { return cell }

// Same reads a column that has one value in every row.
func Same[T any, C Cell](cell C) func(T) C {
	return func(T) C { return cell }
}

// Pair is a row of a table with two keys, such as a matrix: an index along each.
type Pair struct{ I, J int }

// Pairs gives every pair of an index below n with one below m, the second changing faster.
func Pairs(n, m int) []Pair {
	rows := make([]Pair, 0, n*m)
	for i := range n {
		for j := range m {
			rows = append(rows, Pair{I: i, J: j})
		}
	}
	return rows
}

// AtI reads a column from a slice by a pair's first index.
func AtI[C Cell](cells []C) func(Pair) C {
	return func(p Pair) C { return cells[p.I] }
}

// AtJ reads a column from a slice by a pair's second index.
func AtJ[C Cell](cells []C) func(Pair) C {
	return func(p Pair) C { return cells[p.J] }
}

// Entries reads a column from one of an input table, in a table of its rows' Indexes.
func Entries(rows *compute.Rows, f *compute.Field) func(int) compute.Entry {
	return func(row int) compute.Entry { return rows.Get(row, f) }
}

// DistinctPairs gives each pair of different indexes below n once, the lower first.
func DistinctPairs(n int) (rows []Pair) {
	for i := range n {
		for j := i + 1; j < n; j++ {
			rows = append(rows, Pair{I: i, J: j})
		}
	}
	return rows
}
