package riskpanel

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// EachRisk solves for every risk on all cores, and hands the results to use in order.
func EachRisk[T any](run *compute.Run, n int, solve func(risk int) (T, error), use func(risk int, result T)) error {
	batch := min(1024, n/16+1)
	return parallel.Fold(run.Context(), (n+batch-1)/batch, func(b int) ([]T, error) {
		results := make([]T, min(batch, n-b*batch))
		for i := range results {
			var err error
			if results[i], err = solve(b*batch + i); err != nil {
				return nil, err
			}
		}
		return results, nil
	}, func(b int, results []T) {
		for i, r := range results {
			use(b*batch+i, r)
		}
		run.Progress(b*batch+len(results), n)
	})
}
