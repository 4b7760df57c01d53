package batch

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Work does one task, telling progress the share of it that is done.
type Work func(task Task, progress func(float64)) Result

// RunAll runs the tasks, so many at once; by default one for each core. One
// bad file does not stop the rest. Done is told each result in the tasks' order,
// and progress the share of all the work that is done, never both at once.
func RunAll(ctx context.Context, tasks []Task, atOnce int, work Work, progress func(float64), done func(Result)) {
	var (
		group   errgroup.Group
		mu      sync.Mutex
		shares  = make([]float64, len(tasks))
		total   float64
		results = make([]*Result, len(tasks))
		next    int
	)
	advance := func(i int, share float64) {
		mu.Lock()
		defer mu.Unlock()
		total, shares[i] = total+share-shares[i], share
		progress(total / float64(len(tasks)))
	}
	group.SetLimit(Workers(atOnce))
	for i, task := range tasks {
		if ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			result := work(task, func(share float64) { advance(i, share) })
			advance(i, 1)
			mu.Lock()
			defer mu.Unlock()
			results[i] = &result
			for ; next < len(tasks) && results[next] != nil; next++ {
				done(*results[next])
			}
			return nil
		})
	}
	_ = group.Wait() // no task returns an error
}

// Workers gives how many files to work on at once: the number asked for, else one for each core.
func Workers(asked int) int {
	if asked > 0 {
		return asked
	}
	return runtime.GOMAXPROCS(0)
}
