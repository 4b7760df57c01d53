// Package publish puts a result folder in place, whole or not at all, and keeps
// what it replaces under history inside it.
//
// A new result is written to a hidden folder beside its place. The earlier one
// is then renamed aside, the new one renamed in, and the earlier one moved into
// its history. Each step is one rename, and Recover finishes or undoes a run
// that was killed between two of them.
package publish

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// The names that a result folder may hold, beside its reports.
const (
	History      = "history"
	ErrorsFile   = "ERRORS.txt"
	MarkedSuffix = "-errors.xlsx"
	resultsFile  = "results.json"
	// markFile shows that a folder without results.json is one of ours, and so may be replaced.
	markFile = ".exhibit"
)

// Stage is a result folder being written.
type Stage struct{ dir string }

// Write adds a file. Any goroutine may call it.
func (s Stage) Write(name string, write func(io.Writer) error) error {
	f, err := os.Create(filepath.Join(s.dir, name))
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Sync(), f.Close())
}

// WriteBytes adds a file with the given content.
func (s Stage) WriteBytes(name string, data []byte) error {
	return s.Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func beside(dir, suffix string) string {
	return filepath.Join(filepath.Dir(dir), "."+filepath.Base(dir)+suffix)
}

// Folder has fill write a result, and puts it at dir. It reports whether dir changed.
func Folder(ctx context.Context, dir string, fill func(Stage) error) (changed bool, err error) {
	unlock, err := lock(ctx, dir)
	if err != nil {
		return false, err
	}
	defer unlock()
	if err := errors.Join(os.MkdirAll(filepath.Dir(dir), 0o777), recoverLocked(dir)); err != nil {
		return false, err
	}
	if !replaceable(dir) {
		return false, fmt.Errorf("%s exists and is not a result folder; move it, or write the results elsewhere", dir)
	}
	stage := Stage{beside(dir, ".new")}
	if err := os.Mkdir(stage.dir, 0o777); err != nil {
		return false, err
	}
	defer os.RemoveAll(stage.dir)
	if err := fill(stage); err != nil {
		return false, err
	}
	if alreadyIn(stage.dir, dir) {
		if exists(filepath.Join(dir, ErrorsFile)) && !exists(filepath.Join(stage.dir, ErrorsFile)) {
			return true, os.Remove(filepath.Join(dir, ErrorsFile)) // a notice that the reports were out of date
		}
		return false, nil
	}
	if !exists(filepath.Join(stage.dir, resultsFile)) && !exists(filepath.Join(stage.dir, ErrorsFile)) {
		if err := stage.WriteBytes(markFile, nil); err != nil {
			return false, err
		}
	}
	if err := os.Rename(dir, beside(dir, ".old")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, fmt.Errorf("the earlier result cannot be moved aside; close any of its files that are open: %w", err)
	}
	err = os.Rename(stage.dir, dir)
	return err == nil, errors.Join(err, recoverLocked(dir))
}

// lock keeps two runs on this machine from writing one folder at once.
func lock(ctx context.Context, dir string) (unlock func(), err error) {
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	// A fixed number of lock files serves all folders, so that they do not pile up.
	sum := sha256.Sum256([]byte(strings.ToLower(abs)))
	l := flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("exhibit-%d-%02x.lock", os.Getuid(), sum[0])))
	if _, err := l.TryLockContext(ctx, 20*time.Millisecond); err != nil && ctx.Err() != nil {
		return nil, err
	}
	// With no usable temporary folder there is no lock; the stage's Mkdir still stops most clashes.
	return func() { _ = l.Close() }, nil
}

// Recover tidies up after a run on dir that was killed.
func Recover(ctx context.Context, dir string) error {
	if !exists(beside(dir, ".old")) && !exists(beside(dir, ".new")) {
		return nil
	}
	unlock, err := lock(ctx, dir)
	if err != nil {
		return err
	}
	defer unlock()
	return recoverLocked(dir)
}

func recoverLocked(dir string) error {
	old := beside(dir, ".old")
	switch err := os.RemoveAll(beside(dir, ".new")); {
	case err != nil || !exists(old):
		return err
	case !exists(dir):
		return os.Rename(old, dir)
	}
	return archive(old, dir)
}

// archive moves an earlier folder's history, and then the folder itself, into dir's history.
func archive(old, dir string) error {
	history := filepath.Join(dir, History)
	if exists(filepath.Join(old, History)) && !exists(history) {
		if err := os.Rename(filepath.Join(old, History), history); err != nil {
			return err
		}
	}
	entries, err := os.ReadDir(old)
	if err != nil {
		return err
	}
	var written time.Time
	for _, e := range entries {
		if e.Name() == ErrorsFile || e.Name() == filepath.Base(dir)+MarkedSuffix { // a refusal is no result
			err = errors.Join(err, os.Remove(filepath.Join(old, e.Name())))
		} else if info, statErr := e.Info(); statErr == nil && info.ModTime().After(written) {
			written = info.ModTime()
		}
	}
	if err != nil || written.IsZero() {
		return errors.Join(err, os.Remove(old))
	}
	if err := os.MkdirAll(history, 0o777); err != nil {
		return err
	}
	stamp := filepath.Join(history, written.UTC().Format("2006-01-02T150405Z"))
	place := stamp
	for n := 2; exists(place); n++ {
		place = fmt.Sprintf("%s-%d", stamp, n)
	}
	return os.Rename(old, place)
}

// IsResult reports whether dir is a result folder.
func IsResult(dir string) bool {
	return slices.ContainsFunc([]string{resultsFile, ErrorsFile, markFile}, func(name string) bool { return exists(filepath.Join(dir, name)) })
}

func replaceable(dir string) bool {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	return len(entries) == 0 || IsResult(dir)
}

// alreadyIn reports whether dir has every staged file as it is.
func alreadyIn(stage, dir string) bool {
	entries, err := os.ReadDir(stage)
	return err == nil && !slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		old, oldErr := Digest(filepath.Join(dir, e.Name()))
		staged, stagedErr := Digest(filepath.Join(stage, e.Name()))
		return oldErr != nil || stagedErr != nil || old != staged
	})
}

// Digest gives a file's SHA-256, in hex.
func Digest(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	h := sha256.New()
	_, err = io.Copy(h, f)
	return hex.EncodeToString(h.Sum(nil)), err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// File replaces one file, whole or not at all.
func File(path string, data []byte) error {
	stage := beside(path, ".new")
	err := Stage{filepath.Dir(stage)}.WriteBytes(filepath.Base(stage), data)
	if err == nil {
		err = os.Rename(stage, path)
	}
	if err != nil {
		_ = os.Remove(stage) // the first error is the one to report
	}
	return err
}

// LastResult gives dir or, if a refusal has displaced its result, the latest folder in its history.
func LastResult(dir string) string {
	earlier, _ := os.ReadDir(filepath.Join(dir, History)) // none means no history
	if exists(filepath.Join(dir, resultsFile)) || len(earlier) == 0 {
		return dir
	}
	return filepath.Join(dir, History, earlier[len(earlier)-1].Name())
}
