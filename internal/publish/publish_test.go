package publish

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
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
