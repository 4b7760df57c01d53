// Package watch turns every input that arrives in a folder into a result folder.
package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/config"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/unattended"
)

// StateFile lies in the output folder.
const StateFile = ".exhibit-watch.json"

const tick = 100 * time.Millisecond

// Options say what to watch, and how to run what arrives.
type Options struct {
	config.Watch
	Runner *batch.Runner
	Jobs   int
	Hook   *unattended.Hook
	Log    *slog.Logger
}

// record is the last work on an input. The state keeps one for each path below the inbox.
type record struct {
	SHA256      string             `json:"sha256"`
	Sources     string             `json:"sources,omitempty"` // the digest of the files that it names
	Size        int64              `json:"size,omitempty"`
	Modified    time.Time          `json:"modified,omitzero"`
	Fingerprint string             `json:"fingerprint"`      // of the configuration and the version
	Folder      string             `json:"folder"`           // below the output folder
	Digest      string             `json:"digest,omitempty"` // of what was written there
	Outcome     unattended.Outcome `json:"outcome,omitempty"`
	Time        time.Time          `json:"time"`
	Headlines   []batch.Headline   `json:"headlines,omitempty"`
	Exhibits    int                `json:"exhibits,omitempty"` // of which Headlines has the first few
	Warnings    int                `json:"warnings,omitempty"`
	Files       []string           `json:"files,omitempty"`
	Error       string             `json:"error,omitempty"`
	Untold      bool               `json:"untold,omitempty"` // on_finish has yet to run for it
}

// watcher belongs to the goroutine that runs loop. The others reach it by its channels.
type watcher struct {
	Options
	fingerprint string
	state       *unattended.State[record]
	seen        map[string]*sighting
	events      *events
	finished    chan finish
	told        chan *record
	busy        int

	nextScan            time.Time
	unsaved, unindexed  bool
	lastIndex           time.Time
	stopped             bool
	scanError, outError string // the last ones logged
}

// Run watches until the context ends, or another watcher has taken over a deleted output folder.
func Run(ctx context.Context, opt Options) error {
	if info, err := os.Stat(opt.Inbox); err != nil || !info.IsDir() {
		return fmt.Errorf("the inbox %s is not a folder; create it, or name another", opt.Inbox)
	}
	if pathname.Within(opt.Out, opt.Inbox) {
		return errors.New("the inbox must not be the output folder, nor lie inside it")
	}
	state, err := unattended.OpenState[record](filepath.Join(opt.Out, StateFile), "watcher", opt.Log)
	if err != nil {
		return err
	}
	maps.DeleteFunc(state.Records, func(_ string, r *record) bool { return !filepath.IsLocal(r.Folder) })
	opt.Runner.Mode, opt.Runner.SharedPrior = batch.Watched, true
	w := &watcher{
		Options:     opt,
		fingerprint: opt.Runner.Fingerprint(),
		state:       state,
		seen:        map[string]*sighting{},
		events:      listen(opt.Log),
		finished:    make(chan finish),
		told:        make(chan *record),
		unindexed:   true,
	}
	opt.Log.Info("watching", "inbox", opt.Inbox, "out", opt.Out)
	ended := make(chan error, 1)
	go func() {
		err := batch.Safely(func() error { return w.loop(ctx) })
		state.Close()
		ended <- err
		w.events.close()
	}()
	select {
	case err = <-ended:
	case <-ctx.Done():
		select {
		case err = <-ended:
		case <-time.After(5 * time.Second): // a share that hangs must not hold up the exit
		}
	}
	opt.Log.Info("stopped")
	return err
}

func (w *watcher) loop(parent context.Context) error {
	ctx, stop := context.WithCancel(parent)
	defer stop()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
			continue
		case f := <-w.finished:
			w.finish(ctx, f)
		case r := <-w.told:
			r.Untold, w.unsaved = false, true
		case <-ticker.C:
		}
		lost, err := w.state.Hold()
		if errors.Is(err, unattended.ErrRunning) {
			return err
		}
		if err != nil {
			w.logOutput(err)
			continue
		}
		if lost {
			w.Log.Warn("the output folder was deleted, and is made again", "out", w.Out)
			w.unsaved, w.nextScan = true, time.Time{}
		}
		w.look()
		w.dispatch(ctx)
		w.save()
	}
	for w.busy > 0 {
		w.finish(ctx, <-w.finished)
	}
	w.stopped, w.unindexed = true, true
	w.save()
	w.Hook.Wait()
	return nil
}

// save writes the state and the index. What fails is tried again at the next tick.
func (w *watcher) save() {
	var stateErr, indexErr error
	if w.unsaved {
		stateErr = w.state.Save()
		w.unsaved = stateErr != nil
	}
	if w.unindexed && (w.busy == 0 || time.Since(w.lastIndex) > time.Second) {
		indexErr = w.writeIndex()
		w.unindexed, w.lastIndex = indexErr != nil, time.Now()
	}
	if err := cmp.Or(stateErr, indexErr); err != nil || !w.unindexed {
		w.logOutput(err)
	}
}

func (w *watcher) logOutput(err error) {
	w.logChange(&w.outError, err, "the output folder cannot be written; trying again", "the output folder is back")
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
