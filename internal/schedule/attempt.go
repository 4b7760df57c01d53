package schedule

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
	"github.com/exhibit/exhibit/internal/worker"
	"github.com/exhibit/exhibit/report"
)

// attempt is one look at a run's inputs.
type attempt struct {
	*Scheduler
	job     job
	quarter quarter
	log     *slog.Logger
	shared  bool // it has several inputs

	mu       sync.Mutex // guards the rest
	run      *run
	waiting  error // why some inputs have yet to be run
	refusals int
}

// attempt works on what a run lacks, and on what has changed, and reports whether it is now complete.
func (s *Scheduler) attempt(ctx context.Context, j job, q quarter, r *run) bool {
	inputs, missing := j.inputs(q)
	inputs = s.withoutSources(ctx, inputs)
	a := &attempt{Scheduler: s, job: j, quarter: q, run: r, shared: len(inputs) > 1}
	a.log = s.Log.With("job", j.Name, "quarter", q.String())
	if !r.Finished { // after that, its inputs may be cleared away
		a.waiting = missing
	}
	r.prepare(s.fingerprint())
	for i := range inputs {
		inputs[i].ran = r.Hashes[inputs[i].path]
	}
	var group errgroup.Group
	group.SetLimit(batch.Workers(s.AtOnce))
	for _, each := range j.assign(q, inputs) {
		if each.arrived {
			group.Go(func() error { return batch.Safely(func() error { return a.visit(ctx, each) }) })
		}
	}
	a.waiting = errors.Join(group.Wait(), a.waiting)
	out := q.fill(j.Out)
	if a.waiting == nil {
		_ = os.Remove(filepath.Join(out, publish.WaitingFile)) // there is seldom one
		return a.refusals == 0
	}
	if ctx.Err() == nil {
		a.announceWait(ctx, out)
	}
	return false
}

func (a *attempt) announceWait(ctx context.Context, out string) {
	a.log.Error("waiting for inputs; they will be tried again", "error", a.waiting)
	notice := fmt.Sprintf("The job %s is waiting, and will try again.\n%v\n", a.job.Name, a.waiting)
	err := errors.Join(os.MkdirAll(out, 0o777), publish.File(filepath.Join(out, publish.WaitingFile), []byte(notice)))
	if err != nil {
		a.log.Error("the output folder cannot be written", "error", err)
	}
	if !a.run.Told {
		task := batch.Task{Input: a.quarter.fill(a.job.Inputs[0]), Folder: out}
		a.Hook.Tell(ctx, a.log, task, unattended.Waiting, nil)
		a.run.Told = true
	}
}

// visit runs an input unless its content has been run, and notes what came of it.
func (a *attempt) visit(ctx context.Context, each assignment) error {
	if a.isNextQuarters(each) {
		return nil
	}
	sum, err := a.settledWithSources(ctx, each.path)
	a.mu.Lock()
	done, refused := a.run.Hashes[each.path], a.run.Refused[each.path]
	isDoneUnhashed := done == "" && (a.run.unhashed || slices.Contains(a.run.Done, each.path))
	a.mu.Unlock()
	if isDoneUnhashed { // by the first release, whose state kept no hashes
		done = prior.Describe(filepath.Join(each.task.Folder, report.ResultsFile)).SHA256
	}
	var result batch.Result
	switch _, unreadable := errors.AsType[*os.PathError](err); {
	case unreadable:
		result = batch.Unreadable(each.task, err)
		if done != "" && result.Notes == nil { // it is only locked
			return nil
		}
	case ctx.Err() != nil:
		result = batch.Stopped(each.task)
	case err != nil:
		result = a.Options.Failed(ctx, each.task, err, false)
	case sum == done:
	case sum == refused:
		a.log.Warn("still refused; waiting for a corrected file", "input", each.path)
		result = batch.Result{Refused: true, Error: "as before"}
	case batch.StillArriving(each.path):
		result = a.Options.Failed(ctx, each.task, batch.ErrArriving, false)
	default:
		result = a.work(ctx, each)
	}
	a.note(each.path, sum, result)
	return nil
}

// isNextQuarters reports whether a file that was there for this run may by now hold a later quarter's data.
func (a *attempt) isNextQuarters(each assignment) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	isOver := a.job.isQuarterly() && endedBefore(a.now().In(a.job.zone)) > a.quarter
	isUndated := each.at(a.quarter+1) == filepath.Clean(each.path)
	return isOver && isUndated && (a.run.Finished || slices.Contains(a.run.Done, each.path))
}

func (a *attempt) note(path, sum string, result batch.Result) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.run.Done = slices.DeleteFunc(a.run.Done, func(done string) bool { return done == path })
	delete(a.run.Hashes, path)
	delete(a.run.Refused, path)
	switch unattended.OutcomeOf(result) {
	case unattended.Done:
		a.run.Done, a.run.Hashes[path] = append(a.run.Done, path), sum
	case unattended.Refused:
		a.run.Refused[path] = sum
		a.refusals++
	case unattended.Waiting:
		a.waiting = errors.Join(a.waiting, errors.New(result.Error))
	}
}

// settled gives a file's hash once it has not been written to for a moment, so that a slow copy is not read half-way.
func settled(ctx context.Context, path string) (string, error) {
	const quiet, tries = 2 * time.Second, 30
	var last time.Time
	for range tries {
		info, err := os.Stat(path)
		if err != nil {
			return "", err
		}
		if time.Since(info.ModTime()) >= quiet || info.ModTime().Equal(last) {
			return publish.Digest(path)
		}
		last = info.ModTime()
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-time.After(quiet):
		}
	}
	return "", batch.ErrArriving
}

func (a *attempt) work(ctx context.Context, each assignment) batch.Result {
	job := worker.Job{Options: a.Options, Task: each.task, Timeout: a.Timeout}
	job.Options.Mode, job.Options.SharedPrior = batch.Scheduled, a.shared
	if a.job.isQuarterly() {
		if previous := a.job.prior(each); previous != "" {
			job.Options.Prior, job.Options.SharedPrior = previous, false
		} else if job.Options.Prior == "" {
			a.log.Warn("the previous quarter has no result, so there is no prior", "input", each.path)
		}
	}
	work := a.Work
	if work == nil {
		work = worker.Isolated
	}
	result := work(ctx, job)
	outcome := unattended.OutcomeOf(result)
	if outcome == unattended.Done && a.job.sharesFolder(each) {
		if err := publish.File(quarterFile(each.task.Folder), []byte(a.quarter.String())); err != nil {
			a.log.Error("the result's quarter cannot be recorded", "error", err)
		}
	}
	if outcome != unattended.Waiting {
		for _, folder := range each.orphans {
			publish.MarkStale(folder, "They are of a file named "+filepath.Base(each.path)+" that the job no longer has.")
		}
		unattended.Log(a.log, result)
		a.Hook.Tell(ctx, a.log, each.task, outcome, nil)
	}
	return result
}
