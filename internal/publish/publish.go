// Package publish puts a result folder in place, whole or not at all, and keeps
// what it replaces under history inside it.
//
// A new result is written to a hidden folder beside its place. The earlier one
// is then renamed aside, the new one renamed in, and the earlier one moved into
// its history. Each step is one rename, and Recover finishes or undoes a run
// that was killed between two of them.
//
// Each folder has a Record of its input and of every file written to it. Nothing
// is deleted unless the record proves it to be as it was written.
package publish

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"

	"github.com/exhibit/exhibit/internal/pathname"
)

// The names that a result folder may hold, beside its reports.
const (
	History      = "history"
	ErrorsFile   = "ERRORS.txt"
	MarkedSuffix = "-errors.xlsx"
	PriorFile    = "prior.json" // a copy of the prior results, which lets verify repeat the run
	RecordFile   = ".exhibit"
	resultsFile  = "results.json"
)

// Stage is a result folder being written.
type Stage struct {
	dir  string
	mu   sync.Mutex
	sums map[string]string
}

// Write adds a file. Any goroutine may call it.
func (s *Stage) Write(name string, write func(io.Writer) error) error {
	f, err := os.Create(filepath.Join(s.dir, name))
	if err != nil {
		return s.plain(err)
	}
	sum := sha256.New()
	err = errors.Join(write(io.MultiWriter(f, sum)), f.Sync(), f.Close())
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sums[name] = hex.EncodeToString(sum.Sum(nil))
	return s.plain(err)
}

// plain takes the staging folder out of an error: its name means nothing to a user, and differs at each try.
func (s *Stage) plain(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && filepath.Dir(failure.Path) == s.dir {
		return fmt.Errorf("%s cannot be written: %w", filepath.Base(failure.Path), failure.Err)
	}
	return err
}

// WriteBytes adds a file with the given content.
func (s *Stage) WriteBytes(name string, data []byte) error {
	return s.Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Replaced is what came of publishing. Only Digest is set if the folder was new, or had the same result.
type Replaced struct {
	Digest string   // of the folder's record now
	Record Record   // of the result that was there
	Place  string   // where it is now, in the history
	Edited []string // its files that had been changed since they were written
}

// Folder has fill write a result, and puts it at dir with its record. Other
// runs on the same folder, from any account or machine, wait their turn. Keep,
// unless 0, is how many earlier results the history retains.
func Folder(ctx context.Context, dir string, record Record, keep int, fill func(*Stage) error) (Replaced, error) {
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return Replaced{}, err
	}
	unlock, err := lock(ctx, dir)
	if err != nil {
		return Replaced{}, err
	}
	defer unlock()
	if err := recoverLocked(dir); err != nil {
		return Replaced{}, err
	}
	if !replaceable(dir) {
		const text = "%s exists and is not a result folder; move it, or write the results elsewhere"
		return Replaced{}, fmt.Errorf(text, dir)
	}
	// A name of its own keeps two runs' files apart even on a share that has no locks.
	stage := &Stage{dir: filepath.Join(beside(dir, ".new"), rand.Text()[:6]), sums: map[string]string{}}
	if err := os.MkdirAll(stage.dir, 0o777); err != nil {
		return Replaced{}, err
	}
	defer func() { _ = removeAll(beside(dir, ".new")) }() // the next run tries again
	if err := fill(stage); err != nil {
		return Replaced{}, err
	}
	record.Name, record.Files = filepath.Base(dir), stage.sums
	replaced, err := install(stage, dir, record)
	if err != nil {
		return Replaced{}, err
	}
	if keep > 0 {
		prune(dir, keep)
	}
	replaced.Digest = ReadRecord(dir).Digest()
	return replaced, nil
}

func install(stage *Stage, dir string, record Record) (Replaced, error) {
	if earlier := ReadRecord(dir); holdsAlready(dir, earlier, record) {
		return Replaced{}, confirm(dir, earlier, record)
	}
	if err := writeSynced(filepath.Join(stage.dir, RecordFile), record.encode(dir)); err != nil {
		return Replaced{}, stage.plain(err)
	}
	for name := range record.Files {
		if !pathname.Exists(filepath.Join(stage.dir, name)) {
			return Replaced{}, fmt.Errorf("%s was removed while it was being written; run again", name)
		}
	}
	old := beside(dir, ".old")
	if err := rename(dir, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		const text = "the earlier result cannot be moved aside; close any of its files that are open: %w"
		return Replaced{}, fmt.Errorf(text, err)
	}
	if err := rename(stage.dir, dir); err != nil {
		return Replaced{}, errors.Join(err, recoverLocked(dir))
	}
	if !pathname.Exists(old) {
		return Replaced{}, nil
	}
	replaced := Replaced{Record: ReadRecord(old), Place: old}
	replaced.Edited = replaced.Record.edited(old)
	// The new result stands even if the old one cannot be filed yet; the next run files it.
	if place, err := archive(old, dir); err == nil {
		replaced.Place = place
	}
	return replaced, nil
}

// holdsAlready reports whether dir has every new file as it is, and no notice that must be kept.
func holdsAlready(dir string, earlier, record Record) bool {
	for name := range record.Files {
		if !record.IsUnchanged(dir, name) {
			return false
		}
	}
	for _, name := range noticeFiles {
		if record.Files[name] == "" && pathname.Exists(filepath.Join(dir, name)) && !earlier.isSpare(dir, name) {
			return false
		}
	}
	// Reports beside a refusal are out of date.
	return pathname.Exists(dir) && (record.Files[ErrorsFile] == "" || !hasReports(dir))
}

// confirm leaves a folder's files as they are, but for a notice that they were out of date.
func confirm(dir string, earlier, record Record) error {
	files := map[string]string{}
	maps.Copy(files, earlier.Files)
	for _, name := range noticeFiles {
		delete(files, name)
		if record.Files[name] != "" {
			continue
		}
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	maps.Copy(files, record.Files)
	record.Files = files
	record.Watched = record.Watched || earlier.Watched
	return record.save(dir)
}

// Recover tidies up after a run on dir that was killed.
func Recover(ctx context.Context, dir string) error {
	if !pathname.Exists(beside(dir, ".old")) && !pathname.Exists(beside(dir, ".new")) {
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
	if err := removeAll(beside(dir, ".new")); err != nil || !pathname.Exists(old) {
		return err
	}
	if !pathname.Exists(dir) {
		return rename(old, dir)
	}
	_, err := archive(old, dir)
	return err
}

func beside(dir, suffix string) string {
	return filepath.Join(filepath.Dir(dir), "."+filepath.Base(dir)+suffix)
}
