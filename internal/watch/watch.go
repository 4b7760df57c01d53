// Package watch turns every input that arrives in a folder into a result folder.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/config"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
)

// StateFile lies in the output folder.
const StateFile = ".exhibit-watch.json"

const (
	tick = 100 * time.Millisecond
	// recheck is how often a file is hashed even though its size and time stand still.
	recheck      = 15 * time.Minute
	longestRetry = time.Minute
)

// Options say what to watch, and how to run what arrives.
type Options struct {
	config.Watch
	Runner *batch.Runner
	Jobs   int
	Hook   unattended.Hook
	Log    *slog.Logger
}

// record is the last work on an input. The state keeps one for each path below the inbox.
type record struct {
	SHA256      string             `json:"sha256"`
	Fingerprint string             `json:"fingerprint"` // of the configuration and the version
	Folder      string             `json:"folder"`      // below the output folder
	Outcome     unattended.Outcome `json:"outcome,omitempty"`
	Time        time.Time          `json:"time"`
	Headlines   []batch.Headline   `json:"headlines,omitempty"`
	Warnings    int                `json:"warnings,omitempty"`
	Files       []string           `json:"files,omitempty"`
	Error       string             `json:"error,omitempty"`
	Untold      bool               `json:"untold,omitempty"` // on_finish has yet to run for it
}

// sighting is an input as it was last seen in the inbox.
type sighting struct {
	size     int64
	modified time.Time
	due      time.Time // when to look into it next
	changed  bool      // since it was last looked into
	busy     bool
	failures int
}

// finish is the end of one step of a worker.
type finish struct {
	name   string
	record *record // nil if nothing was run
	last   bool    // the worker is free again
}

type watcher struct {
	Options
	fingerprint string
	state       *unattended.State[record]
	seen        map[string]*sighting
	events      *fsnotify.Watcher // nil where the system gives none
	finished    chan finish
	busy        int

	nextScan            time.Time
	unsaved, unindexed  bool
	lastIndex           time.Time
	scanError, outError string // the last ones logged
}

// Run watches until the context ends.
func Run(ctx context.Context, opt Options) error {
	if info, err := os.Stat(opt.Inbox); err != nil || !info.IsDir() {
		return fmt.Errorf("the inbox %s is not a folder; create it, or name another", opt.Inbox)
	}
	if batch.Within(opt.Out, opt.Inbox) {
		return errors.New("the inbox must not be the output folder, nor lie inside it")
	}
	state, err := unattended.OpenState[record](filepath.Join(opt.Out, StateFile), "watcher", opt.Log)
	if err != nil {
		return err
	}
	maps.DeleteFunc(state.Records, func(_ string, r *record) bool { return !filepath.IsLocal(r.Folder) })
	w := &watcher{Options: opt, fingerprint: opt.Runner.Fingerprint(), state: state, seen: map[string]*sighting{}, finished: make(chan finish), unindexed: true}
	if w.events, err = fsnotify.NewWatcher(); err != nil {
		opt.Log.Warn("no file events; polling only", "error", err)
	} else {
		defer w.events.Close()
	}
	opt.Log.Info("watching", "inbox", opt.Inbox, "out", opt.Out)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		defer state.Close()
		w.loop(ctx)
	}()
	<-ctx.Done()
	select {
	case <-stopped:
	case <-time.After(3 * time.Second): // a share that hangs must not hold up the exit
	}
	opt.Log.Info("stopped")
	return nil
}

func (w *watcher) loop(ctx context.Context) {
	var events chan fsnotify.Event
	var lost chan error
	if w.events != nil {
		events, lost = w.events.Events, w.events.Errors
	}
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case e := <-events:
			w.notice(e)
		case err := <-lost: // the next scan finds what the events missed
			w.Log.Warn("some file events were lost", "error", err)
		case f := <-w.finished:
			w.finish(f)
			w.dispatch(ctx)
			w.save()
		case now := <-ticker.C:
			if !now.Before(w.nextScan) {
				w.scan()
			}
			w.dispatch(ctx)
			w.save()
		}
	}
	for w.busy > 0 {
		w.finish(<-w.finished)
	}
	w.lastIndex = time.Time{}
	w.save()
}

func (w *watcher) name(path string) string {
	rel, _ := filepath.Rel(w.Inbox, path) // path lies below the inbox
	return filepath.ToSlash(rel)
}

func (w *watcher) path(name string) string { return filepath.Join(w.Inbox, filepath.FromSlash(name)) }

func (w *watcher) notice(e fsnotify.Event) {
	if s := w.seen[w.name(e.Name)]; s != nil && e.Has(fsnotify.Write|fsnotify.Create) {
		s.due, s.changed = time.Now().Add(w.Settle), true
	}
	w.nextScan = time.Time{}
}

// scan lists the inbox. It is also the poll, since network shares send no events.
func (w *watcher) scan() {
	present := map[string]bool{}
	err := batch.Walk(w.Inbox, w.Out, func(path string, info fs.FileInfo) {
		present[w.name(path)] = true
		w.observe(w.name(path), info)
	}, func(dir string) {
		if w.events != nil {
			_ = w.events.Add(dir) // polling covers a folder that cannot be watched
		}
	})
	w.nextScan = time.Now().Add(w.Poll)
	w.logChange(&w.scanError, err, "the inbox cannot be read; trying again", "the inbox is back")
	for name, s := range w.seen {
		if err == nil && !present[name] && !s.busy {
			delete(w.seen, name)
			w.unindexed = true
		}
	}
}

// observe starts the wait anew for a file that has changed, and reports whether it has.
func (w *watcher) observe(name string, info fs.FileInfo) bool {
	s := w.seen[name]
	if s == nil {
		s = &sighting{size: -1}
		w.seen[name] = s
	}
	if s.size == info.Size() && s.modified.Equal(info.ModTime()) {
		return false
	}
	s.size, s.modified, s.due, s.changed, s.failures = info.Size(), info.ModTime(), time.Now().Add(w.Settle), true, 0
	w.unindexed = true
	return true
}

// logChange logs a lasting trouble once, and its end once.
func (w *watcher) logChange(last *string, err error, trouble, relief string) {
	switch {
	case err != nil && err.Error() != *last:
		*last = err.Error()
		w.Log.Error(trouble, "error", err)
	case err == nil && *last != "":
		*last = ""
		w.Log.Info(relief)
	}
}

// dispatch hands the files that have stopped changing to workers.
func (w *watcher) dispatch(ctx context.Context) {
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
		if w.state.Records[name] == nil {
			w.state.Records[name] = &record{Folder: w.folderFor(name)}
		}
		s := w.seen[name]
		s.busy, s.changed, s.due = true, false, now.Add(recheck)
		w.busy++
		go w.work(ctx, name, *w.state.Records[name])
	}
}

// work runs a file unless the same content has been run the same way. It touches nothing of the watcher's.
func (w *watcher) work(ctx context.Context, name string, last record) {
	task := batch.Task{Input: w.path(name), Folder: filepath.Join(w.Out, filepath.FromSlash(last.Folder))}
	r := last
	sum, err := publish.Digest(task.Input)
	if err == nil {
		err = publish.Recover(ctx, task.Folder)
	}
	if err != nil || last.SHA256 != sum || last.Fingerprint != w.fingerprint || last.Outcome == unattended.Waiting || !publish.IsResult(task.Folder) {
		var result batch.Result
		if err != nil {
			result = unattended.Postpone(task, err)
		} else {
			result = unattended.Work(ctx, w.Runner.Options, task, w.Timeout)
		}
		if ctx.Err() != nil && unattended.OutcomeOf(result) == unattended.Waiting {
			w.finished <- finish{name: name, last: true}
			return
		}
		r = w.recordOf(result, last, sum)
		saved := r
		w.finished <- finish{name: name, record: &saved}
	}
	if r.Untold {
		w.Hook.Run(ctx, w.Log, task, r.Outcome)
		r.Untold = ctx.Err() != nil
		w.finished <- finish{name: name, record: &r}
	}
	w.finished <- finish{name: name, last: true}
}

func (w *watcher) recordOf(result batch.Result, last record, sum string) record {
	const mostHeadlines, longestError = 2, 600
	r := record{
		SHA256: sum, Fingerprint: w.fingerprint, Folder: last.Folder, Outcome: unattended.OutcomeOf(result), Time: time.Now().Truncate(time.Second),
		Headlines: result.Headlines[:min(len(result.Headlines), mostHeadlines)], Warnings: len(result.Warnings), Files: result.Files, Error: result.Error,
	}
	if text := []rune(r.Error); len(text) > longestError {
		r.Error = string(text[:longestError]) + "…"
	}
	if after, err := publish.Digest(result.Input); err != nil || after != sum || result.SHA256 != "" && result.SHA256 != sum {
		r.SHA256 = "" // it changed, or went away, while it ran
	}
	if stillWaiting := r.Outcome == unattended.Waiting && last.Outcome == unattended.Waiting; !stillWaiting || r.Error != last.Error {
		unattended.Log(w.Log, result)
		r.Untold = len(w.Hook.Args) > 0 && !stillWaiting
	}
	return r
}

func (w *watcher) finish(f finish) {
	s := w.seen[f.name]
	if f.record != nil {
		w.state.Records[f.name], w.unsaved = f.record, true
	}
	w.unindexed = true
	if !f.last {
		return
	}
	w.busy--
	s.busy = false
	if r := w.state.Records[f.name]; (r.Outcome == unattended.Waiting || r.SHA256 == "") && !s.changed {
		s.due = time.Now().Add(min(time.Second<<min(s.failures, 10), longestRetry))
		s.failures++
	}
}

// save writes the state and the index. What fails is tried again at the next tick.
func (w *watcher) save() {
	var err error
	if w.unsaved {
		err = w.state.Save()
		w.unsaved = err != nil
	}
	if err == nil && w.unindexed && (w.busy == 0 || time.Since(w.lastIndex) > time.Second) {
		err = w.writeIndex()
		w.unindexed, w.lastIndex = err != nil, time.Now()
	}
	w.logChange(&w.outError, err, "the output folder cannot be written; trying again", "the output folder is back")
}
