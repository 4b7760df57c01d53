package copula

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/random"
)

// ImanConover fills equally long columns with scores whose correlations are exactly
// those given, after Iman and Conover (1982). Each starts as its own shuffle of
// Φ⁻¹(i/(N+1)). Draws put in the rank order of a column take on the dependence.
func ImanConover(ctx context.Context, streams random.Streams, correlations mat.Symmetric, columns [][]float64) error {
	k, n := len(columns), len(columns[0])
	scores := make([]float64, n)
	for i := range scores {
		scores[i] = dist.NormalQuantile(float64(i+1) / float64(n+1))
	}
	err := parallel.For(ctx, k, func(j int) error {
		column := columns[j]
		copy(column, scores)
		streams.Stream(j).Shuffle(n, func(a, b int) { column[a], column[b] = column[b], column[a] })
		return nil
	})
	if err != nil {
		return err
	}
	own, norm := mat.NewSymDense(k, nil), floats.Dot(scores, scores)
	err = parallel.For(ctx, k, func(i int) error {
		for j := range i + 1 {
			own.SetSym(i, j, floats.Dot(columns[i], columns[j])/norm) // the scores' mean is 0
		}
		return nil
	})
	if err != nil {
		return err
	}
	var undo, mix mat.TriDense
	if n <= k || undo.InverseTri(Root(own)) != nil {
		return errors.New("there are too few simulations to reorder so many variables; raise Simulations")
	}
	mix.MulTri(Root(correlations), &undo)
	const block = 1024
	return parallel.For(ctx, (n+block-1)/block, func(b int) error {
		from, to := b*block, min(n, (b+1)*block)
		for i := k - 1; i >= 0; i-- {
			floats.Scale(mix.At(i, i), columns[i][from:to])
			for j := range i {
				floats.AddScaled(columns[i][from:to], mix.At(i, j), columns[j][from:to])
			}
		}
		return nil
	})
}
