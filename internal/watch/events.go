package watch

import (
	"log/slog"
	"sync"

	"github.com/fsnotify/fsnotify"
)

// events gathers the system's file events in a goroutine that does nothing else.
// On Windows, adding a folder waits until the events before it have been taken.
type events struct {
	source *fsnotify.Watcher // nil where the system gives none

	mu      sync.Mutex
	changes map[string]bool // by path; true if the file was written to
}

func listen(log *slog.Logger) *events {
	source, err := fsnotify.NewWatcher()
	if err != nil {
		log.Warn("no file events; polling only", "error", err)
		return &events{}
	}
	e := &events{source: source}
	go func() {
		for event := range source.Events {
			e.note(event)
		}
	}()
	go func() {
		for err := range source.Errors { // the next scan finds what the events missed
			log.Warn("some file events were lost", "error", err)
		}
	}()
	return e
}

func (e *events) note(event fsnotify.Event) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.changes == nil {
		e.changes = map[string]bool{}
	}
	e.changes[event.Name] = e.changes[event.Name] || event.Has(fsnotify.Write|fsnotify.Create)
}

// take gives the changes since it was last called.
func (e *events) take() map[string]bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	changes := e.changes
	e.changes = nil
	return changes
}

func (e *events) add(dir string) {
	if e.source != nil {
		_ = e.source.Add(dir) // polling covers a folder that cannot be watched
	}
}

func (e *events) close() {
	if e.source != nil {
		_ = e.source.Close() // the program is ending
	}
}
