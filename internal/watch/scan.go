package watch

import (
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
)

// sighting is an input as it was last seen in the inbox.
type sighting struct {
	size     int64
	modified time.Time
	due      time.Time // when to look into it next
	changed  bool      // since it was last looked into
	busy     bool
	failures int
	telling  *record     // the last that on_finish was started for
	folder   fs.FileInfo // of its folder's record, when that was last found to be the watcher's own

	sources    batch.Sources
	lookedInto bool   // for its sources, since it last changed
	stamp      string // of its sources
	readBy     string // the input whose source it is
}

func (w *watcher) name(path string) string {
	rel, _ := filepath.Rel(w.Inbox, path) // path lies below the inbox
	return filepath.ToSlash(rel)
}

func (w *watcher) path(name string) string { return filepath.Join(w.Inbox, filepath.FromSlash(name)) }

// look scans when an event calls for it, and at every poll, since network shares send no events.
func (w *watcher) look() {
	changes := w.events.take()
	for path, written := range changes {
		if s := w.seen[w.name(path)]; s != nil && written {
			s.due, s.changed, w.unindexed = time.Now().Add(w.Settle), true, true
			s.lookedInto = false
		}
	}
	isPoll := !time.Now().Before(w.nextScan)
	if isPoll || changes != nil {
		w.scanInbox()
	}
	if isPoll {
		w.scanOutput()
		w.nextScan = time.Now().Add(w.Poll)
	}
}

func (w *watcher) scanInbox() {
	present := map[string]bool{}
	err := batch.Walk(w.Inbox, w.Out, func(path string, info fs.FileInfo) {
		present[w.name(path)] = true
		w.observe(w.name(path), info)
	}, w.events.add)
	w.logChange(&w.scanError, err, "the inbox cannot be read; trying again", "the inbox is back")
	for name, s := range w.seen {
		if err == nil && !present[name] && !s.busy {
			delete(w.seen, name)
			w.unindexed = true
		}
	}
	w.followSources()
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
	s.size, s.modified, s.lookedInto = info.Size(), info.ModTime(), false
	s.due, s.changed, s.failures = time.Now().Add(w.Settle), true, 0
	w.unindexed = true
	return true
}

// scanOutput finds the result folders that were deleted, or written to by another run.
func (w *watcher) scanOutput() {
	w.unindexed = w.unindexed || !pathname.Exists(filepath.Join(w.Out, indexFile))
	for name, r := range w.state.Records {
		s := w.seen[name]
		if r.Digest == "" || r.Outcome == unattended.Waiting || s != nil && (s.busy || s.changed) {
			continue
		}
		info, err := os.Stat(filepath.Join(w.inOut(r.Folder), publish.RecordFile))
		if err == nil && s != nil && s.folder != nil && isUnchanged(s.folder, info) {
			continue
		}
		switch isOwn := publish.ReadRecord(w.inOut(r.Folder)).Digest() == r.Digest; {
		case s == nil && !isOwn && w.scanError == "":
			delete(w.state.Records, name) // its input and its results are both gone
			w.unsaved, w.unindexed = true, true
		case s != nil && isOwn:
			s.folder = info
		case s != nil:
			s.due, s.changed, w.unindexed = time.Now(), true, true
		}
	}
}

func isUnchanged(before, now fs.FileInfo) bool {
	return before.Size() == now.Size() && before.ModTime().Equal(now.ModTime())
}
