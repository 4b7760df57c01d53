// Package parallel shares numbered jobs among the cores in ways that leave the
// results independent of how many cores there are.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync"
)

// For calls work for each i from 0 to n - 1, several at a time. It stops at the
// first error, by number, or when ctx ends.
func For(ctx context.Context, n int, work func(i int) error) error {
	return Fold(ctx, n, func(i int) (struct{}, error) { return struct{}{}, work(i) }, func(int, struct{}) {})
}

// Fold is [For] with results. It hands them to merge one at a time and in order,
// so that sums round the same way on every run, and it holds only a few per core.
func Fold[T any](ctx context.Context, n int, work func(i int) (T, error), merge func(i int, result T)) error {
	type outcome struct {
		result T
		err    error
	}
	cores := runtime.GOMAXPROCS(0)
	var workers sync.WaitGroup
	defer workers.Wait()
	slots := make(chan struct{}, cores)

	pending := make([]chan outcome, 2*cores)
	started := 0
	for i := range n {
		for ; started < min(n, i+len(pending)) && ctx.Err() == nil; started++ {
			job, done := started, make(chan outcome, 1)
			pending[job%len(pending)] = done
			slots <- struct{}{}
			workers.Go(func() {
				var o outcome
				defer func() {
					// A panic on this goroutine is out of the caller's reach.
					if r := recover(); r != nil {
						o.err = fmt.Errorf("internal error: %v", r)
					}
					done <- o
					<-slots
				}()
				o.result, o.err = work(job)
			})
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		o := <-pending[i%len(pending)]
		if o.err != nil {
			return o.err
		}
		merge(i, o.result)
	}
	return nil
}
