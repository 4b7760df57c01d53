package watch

import (
	"context"
	"os"
	"slices"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
	"github.com/exhibit/exhibit/internal/worker"
)

const (
	// recheck is how often a file is hashed even though its size and time stand still.
	recheck = 15 * time.Minute
	// A failed try is repeated after a second, and then ever later, up to this.
	longestRetry = time.Minute
)

// visit is one look into an input. It runs in a goroutine of its own, and touches nothing that the watcher changes.
type visit struct {
	name     string
	task     batch.Task
	size     int64
	modified time.Time
	last     record
	sources  batch.Sources
}

// finish is the end of a visit.
type finish struct {
	visit
	record  *record       // nil if nothing was run
	touched bool          // the file has a new time, but the same content
	wasted  time.Duration // on a run that was aborted
}

// dispatch hands the files that have stopped changing to workers.
func (w *watcher) dispatch(ctx context.Context) {
	w.lookIntoArrivals(ctx)
	now := time.Now()
	var due []string
	for name, s := range w.seen {
		if !s.busy && !now.Before(s.due) {
			due = append(due, name)
		}
	}
	slices.Sort(due)
	for _, name := range due {
		if w.busy >= batch.Workers(w.Jobs) || ctx.Err() != nil {
			return
		}
		if info, err := os.Stat(w.path(name)); err != nil || w.observe(name, info) {
			continue
		}
		s := w.seen[name]
		if s.readBy != "" {
			w.passOver(name, s)
		}
		if s.readBy != "" || w.observeSources(s) {
			continue
		}
		if w.state.Records[name] == nil {
			w.state.Records[name] = &record{Folder: w.folderFor(name)}
		}
		s.busy, s.changed, s.due = true, false, now.Add(recheck)
		w.busy++
		v := visit{name: name, task: w.task(name), size: s.size, modified: s.modified, last: *w.state.Records[name]}
		v.sources = s.sources
		go func() {
			f := finish{visit: v}
			err := batch.Safely(func() error {
				f = w.work(ctx, v)
				return nil
			})
			if err != nil {
				f.record = w.recordOf(w.Runner.Failed(ctx, v.task, err, false), v, "")
			}
			w.finished <- f
		}()
	}
}

func (w *watcher) task(name string) batch.Task {
	return batch.Task{Input: w.path(name), Folder: w.inOut(w.state.Records[name].Folder)}
}

// work runs a file unless the same content has been run the same way.
func (w *watcher) work(ctx context.Context, v visit) finish {
	f, start := finish{visit: v}, time.Now()
	recoverErr := publish.Recover(ctx, v.task.Folder)
	sources := v.sources.Digest()
	stands := v.last.Fingerprint == w.fingerprint && v.last.Sources == sources && v.last.Outcome != unattended.Waiting &&
		v.last.Digest == publish.ReadRecord(v.task.Folder).Digest()
	isUntouched := v.last.SHA256 != "" && v.last.Size == v.size && v.last.Modified.Equal(v.modified)
	sum, err := publish.Digest(v.task.Input)
	var result batch.Result
	switch {
	case stands && isUntouched && err != nil: // it is only locked
		return f
	case stands && err == nil && sum == v.last.SHA256:
		f.touched = !isUntouched
		return f
	case err != nil:
		result = batch.Unreadable(v.task, err)
	case recoverErr != nil:
		result = w.Runner.Failed(ctx, v.task, recoverErr, false)
	case batch.StillArriving(v.task.Input), v.sources.StillArriving():
		result = w.Runner.Failed(ctx, v.task, batch.ErrArriving, false)
	default:
		result = worker.Isolated(ctx, worker.Job{Options: w.Runner.Options, Task: v.task, Timeout: w.Timeout})
	}
	if ctx.Err() != nil && unattended.OutcomeOf(result) == unattended.Waiting {
		return f
	}
	if result.Aborted {
		f.wasted = time.Since(start)
	}
	f.record = w.recordOf(result, v, sum)
	f.record.Sources = sources
	return f
}

func (w *watcher) recordOf(result batch.Result, v visit, sum string) *record {
	const mostHeadlines = 2
	r := &record{
		SHA256:      sum,
		Size:        v.size,
		Modified:    v.modified,
		Fingerprint: w.fingerprint,
		Folder:      v.last.Folder,
		Digest:      result.Digest,
		Outcome:     unattended.OutcomeOf(result),
		Time:        time.Now().Truncate(time.Second),
		Headlines:   result.Headlines[:min(len(result.Headlines), mostHeadlines)],
		Exhibits:    len(result.Headlines),
		Warnings:    len(result.Warnings),
		Files:       result.Files,
		Error:       shorten(result.Error),
	}
	after, err := publish.Digest(v.task.Input)
	if err != nil || after != sum || result.SHA256 != "" && result.SHA256 != sum {
		r.SHA256 = "" // it changed, or went away, while it ran
	}
	stillWaiting := r.Outcome == unattended.Waiting && v.last.Outcome == unattended.Waiting
	if !stillWaiting || r.Error != v.last.Error {
		unattended.Log(w.Log, result)
	}
	r.Untold = !stillWaiting && len(w.Hook.Args) > 0
	return r
}

func (w *watcher) finish(ctx context.Context, f finish) {
	s := w.seen[f.name]
	if f.record != nil {
		w.state.Records[f.name], w.unsaved, s.folder = f.record, true, nil
	}
	r := w.state.Records[f.name]
	if f.touched {
		r.Size, r.Modified, w.unsaved = f.size, f.modified, true
	}
	w.busy--
	s.busy, w.unindexed = false, true
	if (r.Outcome == unattended.Waiting || r.SHA256 == "") && !s.changed {
		s.due = time.Now().Add(min(time.Second<<min(s.failures, 10), longestRetry))
		if f.wasted > 0 {
			s.due = time.Now().Add(unattended.AfterAbort(f.wasted, s.failures))
		}
		s.failures++
	}
	if r.Untold && s.telling != r && ctx.Err() == nil {
		s.telling = r
		w.Hook.Tell(ctx, w.Log, w.task(f.name), r.Outcome, func() {
			select {
			case w.told <- r:
			case <-ctx.Done():
			}
		})
	}
}
