package publish

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/exhibit/exhibit/internal/pathname"
)

const (
	// WaitingFile says, in a scheduled job's output folder, which inputs have not arrived.
	WaitingFile = "WAITING.txt"
	// StaleFile says it by its name, for when the disk has no room for words or ErrorsFile is a user's.
	StaleFile = "OUT-OF-DATE.txt"

	staleOpening = "The files in this folder are OUT OF DATE."
)

var noticeFiles = []string{ErrorsFile, StaleFile}

// IsNotice reports whether a file's name is that of one of the program's messages, which is never an input.
func IsNotice(name string) bool { return name == WaitingFile || slices.Contains(noticeFiles, name) }

// Notice gives the path of the notice in a folder that its reports are out of date; "" if it has none.
func Notice(dir string) string {
	for _, name := range noticeFiles {
		if path := filepath.Join(dir, name); pathname.Exists(path) {
			return path
		}
	}
	return ""
}

// MarkStale leaves a notice beside reports that a run has failed to replace, so
// that they do not pass for current. It reports whether there were any.
func MarkStale(dir, reason string) bool {
	if !IsResult(dir) || !hasReports(dir) {
		return false
	}
	// Whoever holds the folder is replacing it, or is this process's own run, gone astray.
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	unlock, lockErr := lock(ctx, dir)
	if lockErr == nil {
		defer unlock()
	}
	record := ReadRecord(dir)
	notice := []byte(staleOpening + " A later run could not replace them.\n" + strings.TrimSpace(reason) + "\n")
	for _, name := range noticeFiles {
		path := filepath.Join(dir, name)
		if pathname.Exists(path) && !record.isSpare(dir, name) {
			continue
		}
		if File(path, notice) != nil {
			break
		}
		if lockErr == nil {
			record.add(name, notice)
			_ = record.save(dir) // unrecorded, the notice is kept in the history, which does no harm
		}
		return true
	}
	if f, err := os.OpenFile(filepath.Join(dir, StaleFile), os.O_CREATE|os.O_WRONLY, 0o666); err == nil {
		_ = f.Close() // it is empty
	} else if !errors.Is(err, os.ErrPermission) && Notice(dir) == "" {
		// With no room even for a name, the record gives up its own.
		_ = os.Rename(filepath.Join(dir, RecordFile), filepath.Join(dir, StaleFile))
	}
	return true
}

func (r *Record) add(name string, data []byte) {
	if r.Files == nil {
		r.Files = map[string]string{}
	}
	r.Files[name] = Sum(data)
}
