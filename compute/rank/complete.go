package rank

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// PearsonMatrix returns the correlations of one or more equally long columns
// with no gaps, such as simulated draws. A constant column's are NaN.
func PearsonMatrix(ctx context.Context, columns [][]float64) (*mat.SymDense, error) {
	return correlate(ctx, columns, slices.Clone)
}

// SpearmanMatrix is [PearsonMatrix] of the columns' ranks.
func SpearmanMatrix(ctx context.Context, columns [][]float64) (*mat.SymDense, error) {
	return correlate(ctx, columns, Ranks)
}

// correlate standardizes the list that score makes of each column, so that a
// correlation is one dot product.
func correlate(ctx context.Context, columns [][]float64, score func([]float64) []float64) (*mat.SymDense, error) {
	k := len(columns)
	scores := make([][]float64, k)
	err := parallel.For(ctx, k, func(i int) error {
		s := score(columns[i])
		if floats.Min(s) == floats.Max(s) {
			s[0] = math.NaN()
		}
		floats.AddConst(-stat.Mean(s, nil), s)
		floats.Scale(1/floats.Norm(s, 2), s)
		scores[i] = s
		return nil
	})
	if err != nil {
		return nil, err
	}
	// A block of rows of every column fits in the cache.
	const block = 512
	n, sums := len(columns[0]), make([]float64, k*k)
	err = parallel.Fold(ctx, (n+block-1)/block, func(b int) ([]float64, error) {
		from, to, part := b*block, min((b+1)*block, n), make([]float64, k*k)
		for i := range k {
			for j := i; j < k; j++ {
				part[i*k+j] = floats.Dot(scores[i][from:to], scores[j][from:to])
			}
		}
		return part, nil
	}, func(_ int, part []float64) { floats.Add(sums, part) })
	for i, sum := range sums {
		sums[i] = correlation(sum, 1)
	}
	return mat.NewSymDense(k, sums), err
}
