package watch

import (
	"context"
	"time"

	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/publish"
)

// lookIntoArrivals finds the sources of the files that are about to run, so that those are not run by themselves.
func (w *watcher) lookIntoArrivals(ctx context.Context) {
	soon, looked := time.Now().Add(time.Second), false
	for name, s := range w.seen {
		if !s.lookedInto && s.due.Before(soon) {
			s.sources, s.lookedInto, looked = w.Runner.SourcesOf(ctx, w.path(name)), true, true
			s.stamp = s.sources.Stamp()
		}
	}
	if looked {
		w.followSources()
	}
}

// followSources starts the wait anew for each input whose sources have changed, and notes which files are sources.
func (w *watcher) followSources() {
	readBy := map[string]string{}
	for name, s := range w.seen {
		w.observeSources(s)
		for _, path := range s.sources.Files() {
			if earlier := readBy[pathname.Key(path)]; earlier == "" || name < earlier {
				readBy[pathname.Key(path)] = name
			}
		}
	}
	for name, s := range w.seen {
		reader := ""
		if len(readBy) > 0 && !s.sources.Any() {
			reader = readBy[pathname.Key(w.path(name))]
		}
		if reader != s.readBy {
			s.readBy, s.due, s.changed, w.unindexed = reader, time.Now().Add(w.Settle), true, true
		}
	}
}

// observeSources is observe for an input's sources.
func (w *watcher) observeSources(s *sighting) bool {
	stamp := s.sources.Stamp()
	if stamp == s.stamp {
		return false
	}
	s.stamp, s.due, s.changed, s.failures = stamp, time.Now().Add(w.Settle), true, 0
	w.unindexed = true
	return true
}

// passOver leaves a source to the input that reads it. Results that it gave by itself will no longer follow it.
func (w *watcher) passOver(name string, s *sighting) {
	s.changed, s.due, w.unindexed = false, time.Now().Add(recheck), true
	if r := w.state.Records[name]; r != nil {
		publish.MarkStale(w.inOut(r.Folder), name+" is now a source of "+s.readBy+", and is no longer run by itself")
		delete(w.state.Records, name)
		w.unsaved = true
	}
}
