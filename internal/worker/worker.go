// Package worker runs a file within the memory limit, and in a process of its
// own, so that a crash, a hang or a lack of memory fails that file alone.
package worker

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/child"
	"github.com/exhibit/exhibit/internal/heap"
)

// Command is the hidden command under which the program calls Serve.
const Command = "work"

// Job is the work on one file.
type Job struct {
	Options batch.Options
	Task    batch.Task

	Timeout  time.Duration `json:"-"` // 0 is none
	Progress func(float64) `json:"-"` // may be nil
}

// message is a line from a worker. The last has the result.
type message struct {
	Progress float64       `json:",omitempty"`
	Result   *batch.Result `json:",omitempty"`
	TooLarge bool          `json:",omitempty"`
}

// Isolated does a job in a process of its own.
func Isolated(ctx context.Context, job Job) batch.Result {
	limited := ctx
	if job.Timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, job.Timeout)
		defer cancel()
	}
	var last message
	err := child.Call(limited, Command, job, func(m message) {
		last = m
		if job.Progress != nil && m.Progress > 0 {
			job.Progress(m.Progress)
		}
	})
	_, died := errors.AsType[*child.DeathError](err)
	switch {
	case last.Result != nil && (last.Result.Error == "" || last.Result.Refused || limited.Err() == nil && !died):
		return *last.Result
	case last.TooLarge:
		return job.refuseTooLarge(ctx)
	case ctx.Err() != nil, died && interrupted(ctx):
		return batch.Stopped(job.Task)
	case limited.Err() != nil:
		const text = "the run took longer than %s and was stopped. It will be tried again; raise timeout if it recurs"
		return job.Options.Aborted(ctx, job.Task, fmt.Sprintf(text, job.Timeout))
	case died:
		const text = "the work on this file was cut off (%v); the machine may have run out of memory"
		return job.Options.Aborted(ctx, job.Task, fmt.Sprintf(text, err))
	}
	return job.Options.Failed(ctx, job.Task, cmp.Or(err, io.ErrUnexpectedEOF), false)
}

// interrupted gives a signal to the whole process group a moment to reach this process too.
func interrupted(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return true
	case <-time.After(200 * time.Millisecond):
		return false
	}
}

// Here does a job in this process, which saves starting another. The process must
// end soon after, since work that passes the memory limit is left running.
func Here(ctx context.Context, job Job) batch.Result {
	last := job.guarded(ctx)
	if last.TooLarge {
		return job.refuseTooLarge(ctx)
	}
	return *last.Result
}

func (job Job) memory() int64 { return cmp.Or(job.Options.Memory, batch.DefaultMemory) }

func (job Job) guarded(ctx context.Context) message {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	passed := heap.Limit(ctx, job.memory())
	finished := make(chan batch.Result, 1)
	go func() {
		runner, err := job.Options.LoadFor(job.Task)
		if err != nil {
			finished <- job.Options.Failed(ctx, job.Task, err, false)
			return
		}
		finished <- runner.Run(ctx, job.Task, job.Progress)
	}()
	select {
	case result := <-finished:
		return message{Result: &result}
	case <-passed:
		return message{TooLarge: true}
	}
}

func (job Job) refuseTooLarge(ctx context.Context) batch.Result {
	const text = "the work needs more than the memory limit of %s MiB; split the file, " +
		"run fewer methods or simulations, or raise memory under limits in the configuration"
	return job.Options.Failed(ctx, job.Task, fmt.Errorf(text, compute.Count.Print(float64(job.memory()>>20))), true)
}

// Serve is the worker's side of Isolated.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	return child.Serve(ctx, in, func(ctx context.Context, job Job) error {
		var (
			mu      sync.Mutex
			encoder = json.NewEncoder(out)
			told    float64
		)
		job.Progress = func(done float64) {
			mu.Lock()
			defer mu.Unlock()
			if done >= told+0.01 {
				told = done
				_ = encoder.Encode(message{Progress: done}) // a parent that has gone ends the work anyway
			}
		}
		last := job.guarded(ctx)
		mu.Lock() // for good: nothing may follow the last message
		return encoder.Encode(last)
	})
}
