package watch

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
)

// finished gives a watcher that has done the input book.csv.
func finished(t *testing.T) (*watcher, visit) {
	t.Helper()
	w := &watcher{Options: Options{Runner: &batch.Runner{}, Hook: &unattended.Hook{}, Log: slog.New(slog.DiscardHandler)}}
	w.Inbox, w.Out = t.TempDir(), t.TempDir()
	done := record{SHA256: "00", Size: 5, Modified: time.Unix(1e9, 0), Folder: "book", Outcome: unattended.Done}
	done.Headlines = []batch.Headline{{Figures: []batch.Figure{{Label: "Unpaid", Value: "1,234"}}}}
	w.state = &unattended.State[record]{Records: map[string]*record{"book.csv": &done}}
	replaced, err := publish.Folder(t.Context(), w.inOut("book"), publish.Record{}, 0, func(s *publish.Stage) error {
		return s.WriteBytes("results.json", nil)
	})
	if err != nil {
		t.Fatal(err)
	}
	done.Digest = replaced.Digest
	return w, visit{name: "book.csv", task: w.task("book.csv"), size: done.Size, modified: done.Modified, last: done}
}

func TestAnInputThatCannotBeReadIsOutOfDateOnlyIfItHasChanged(t *testing.T) {
	w, v := finished(t)
	later := time.Now().Add(time.Hour)
	// Nobody can read a folder as a file, not even the administrator.
	if err := errors.Join(os.Mkdir(v.task.Input, 0o777), os.Chtimes(v.task.Input, later, later)); err != nil {
		t.Fatal(err)
	}
	if f := w.work(t.Context(), v); f.record != nil || publish.Notice(v.task.Folder) != "" {
		t.Errorf("unchanged, it gave %+v", f.record)
	}
	v.modified = later
	if f := w.work(t.Context(), v); f.record.Outcome != unattended.Waiting || publish.Notice(v.task.Folder) == "" {
		t.Errorf("changed, it gave %+v", f.record)
	}
}

func TestAnIndexThatCannotBeReplacedShowsNoFigures(t *testing.T) {
	w, _ := finished(t)
	index := filepath.Join(w.Out, indexFile)
	for _, want := range []string{"Unpaid: 1,234", "OUT OF DATE"} {
		_ = w.writeIndex()
		page, _ := os.ReadFile(index)
		if !strings.Contains(string(page), want) || strings.Contains(string(page), "1,234") != strings.Contains(want, "1,234") {
			t.Errorf("want %q alone in %s", want, page)
		}
		if err := os.MkdirAll(filepath.Join(w.Out, "."+indexFile+".new", "in the way"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
}
