package publish

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

func put(t *testing.T, dir, name, content string) {
	t.Helper()
	_, err := Folder(t.Context(), dir, Record{}, 0, func(s *Stage) error { return s.WriteBytes(name, []byte(content)) })
	if err != nil {
		t.Fatal(err)
	}
}

// holds checks the contents of all files below root, marking those in a history with "old".
func holds(t *testing.T, root string, want ...string) {
	t.Helper()
	var got []string
	err := filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || d.Name() == RecordFile {
			return err
		}
		data, err := os.ReadFile(path)
		rel, _ := filepath.Rel(root, path)
		switch {
		case strings.HasPrefix(rel, "."):
			got = append(got, "hidden "+string(data))
		case strings.Count(rel, History) == 1:
			got = append(got, "old "+string(data))
		default:
			got = append(got, string(data))
		}
		return err
	})
	slices.Sort(got)
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

func TestEarlierResultsGoToHistory(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "book")
	put(t, dir, resultsFile, "1")
	put(t, dir, resultsFile, "1")
	holds(t, root, "1")
	put(t, dir, resultsFile, "2")
	put(t, dir, ErrorsFile, "bad")
	holds(t, root, "bad", "old 1", "old 2")
	if data, _ := os.ReadFile(filepath.Join(LastResult(dir), resultsFile)); string(data) != "2" {
		t.Errorf("the last result is %q", data)
	}
	put(t, dir, resultsFile, "3")
	holds(t, root, "3", "old 1", "old 2")
}

func TestAFailureLeavesTheFolderAsItWas(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "book")
	put(t, dir, resultsFile, "1")
	full := errors.New("no space left on device")
	if _, err := Folder(t.Context(), dir, Record{}, 0, func(s *Stage) error {
		return errors.Join(s.WriteBytes(resultsFile, []byte("half")), full)
	}); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	holds(t, root, "1")
}

func TestAUsersFolderIsNeverReplaced(t *testing.T) {
	root := t.TempDir()
	write(t, root, map[string]string{"book/book.xlsx": "mine"})
	if _, err := Folder(t.Context(), filepath.Join(root, "book"), Record{}, 0, func(*Stage) error {
		return nil
	}); err == nil {
		t.Error("a folder that holds no result was replaced")
	}
	holds(t, root, "mine")
}

func TestRecoverAfterAKillAtEachStep(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  []string
	}{
		"while staging": {
			map[string]string{"book/results.json": "2", ".book.new/results.json": "half"},
			[]string{"2"},
		},
		"once moved aside": {
			map[string]string{".book.old/results.json": "2", ".book.new/results.json": "3"},
			[]string{"2"},
		},
		"once moved in": {
			map[string]string{
				".book.old/results.json":           "2",
				".book.old/history/a/results.json": "1",
				"book/results.json":                "3",
			},
			[]string{"3", "old 1", "old 2"},
		},
		"once history moved": {
			map[string]string{
				".book.old/results.json":      "2",
				"book/history/a/results.json": "1",
				"book/results.json":           "3",
			},
			[]string{"3", "old 1", "old 2"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			root := t.TempDir()
			write(t, root, c.files)
			if err := Recover(t.Context(), filepath.Join(root, "book")); err != nil {
				t.Fatal(err)
			}
			holds(t, root, c.want...)
		})
	}
}

func write(t *testing.T, root string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestRunsOnOneFolderTakeTurnsWhateverTheirTemporaryFolders(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "book")
	_, err := Folder(t.Context(), dir, Record{}, 0, func(s *Stage) error {
		t.Setenv("TMPDIR", root) // as another account's would differ
		impatient, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := Folder(impatient, dir, Record{}, 0, func(*Stage) error { return errors.New("it did not wait") })
		if !errors.Is(err, context.Canceled) {
			t.Errorf("the second run: %v", err)
		}
		return s.WriteBytes(resultsFile, []byte("0"))
	})
	if err != nil {
		t.Fatal(err)
	}
	var runs sync.WaitGroup
	for i := range 9 {
		runs.Go(func() { put(t, dir, resultsFile, strconv.Itoa(i+1)) })
	}
	runs.Wait()
	results := map[string]bool{}
	for _, folder := range append(Earlier(dir), dir) {
		data, _ := os.ReadFile(filepath.Join(folder, resultsFile))
		results[string(data)] = isUntouched(folder) || folder == dir
	}
	if left, _ := os.ReadDir(root); len(results) != 10 || len(left) != 1 {
		t.Errorf("the results are %v, and the output folder holds %v", results, left)
	}
}

func TestARenameOutlastsAVirusScanner(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "book")
	tries := map[string]int{}
	renameOnce = func(from, to string) error {
		if tries[from]++; tries[from] < 3 {
			return &os.LinkError{Op: "rename", Old: from, New: to, Err: fs.ErrPermission}
		}
		return os.Rename(from, to)
	}
	t.Cleanup(func() { renameOnce = os.Rename })
	put(t, dir, resultsFile, "1")
	clear(tries)
	put(t, dir, resultsFile, "2")
	holds(t, root, "2", "old 1")
}

func TestReportsAreMarkedEvenOnAFullDisk(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "book")
	put(t, dir, resultsFile, "1")
	if err := os.Symlink("/dev/full", beside(filepath.Join(dir, ErrorsFile), ".new")); err != nil || head("/dev/full") == nil {
		t.Skip("skipped: the system has no device that is always full")
	}
	if !MarkStale(dir, "no space left on device") || filepath.Base(Notice(dir)) != StaleFile {
		t.Errorf("the notice is %q", Notice(dir))
	}
	put(t, dir, resultsFile, "1")
	holds(t, root, "1")
}

func TestTheHistoryKeepsItsOrderWhenPruned(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "book")
	for i := range 13 {
		content := []byte(strconv.Itoa(i))
		_, err := Folder(t.Context(), dir, Record{}, 2, func(s *Stage) error { return s.WriteBytes(resultsFile, content) })
		if err != nil {
			t.Fatal(err)
		}
	}
	holds(t, root, "12", "old 10", "old 11")
}

func TestARecordHoldsWhereverTheShareIsMapped(t *testing.T) {
	share := filepath.Join(t.TempDir(), "z")
	for _, content := range []string{"1", "2"} {
		record := Record{Input: filepath.Join(share, "east", "book.csv")}
		_, err := Folder(t.Context(), filepath.Join(share, "out", "book"), record, 0, func(s *Stage) error {
			return s.WriteBytes(resultsFile, []byte(content))
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	other := filepath.Join(filepath.Dir(share), "y")
	if err := os.Rename(share, other); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(other, "out", "book")
	for _, folder := range append(Earlier(dir), dir) {
		if got := ReadRecord(folder).Input; !strings.HasSuffix(got, filepath.Join("y", "east", "book.csv")) {
			t.Errorf("%s has the input %s", folder, got)
		}
	}
}
