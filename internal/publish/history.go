package publish

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/exhibit/exhibit/internal/pathname"
)

// A folder in a history is named by the time when it was last written to, with a number if several share that.
const stampLayout = "2006-01-02T150405Z"

var stamped = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d{6}Z`)

// archive moves an earlier folder's history, and then the folder itself, into
// dir's history. It gives the folder's new place, or "" if there was nothing to keep.
func archive(old, dir string) (string, error) {
	history := filepath.Join(dir, History)
	if pathname.Exists(filepath.Join(old, History)) && !pathname.Exists(history) {
		if err := rename(filepath.Join(old, History), history); err != nil {
			return "", err
		}
	}
	written, err := dropRefusal(old, filepath.Base(dir))
	if err != nil {
		return "", err
	}
	if written.IsZero() {
		return "", removeAll(old)
	}
	if err := os.MkdirAll(history, 0o777); err != nil {
		return "", err
	}
	// Colleagues' clocks differ, and the names must keep the order of the runs.
	if earlier := Earlier(dir); len(earlier) > 0 && Written(earlier[len(earlier)-1]).After(written) {
		written = Written(earlier[len(earlier)-1])
	}
	place := freePlace(dir, written.UTC().Format(stampLayout))
	return place, rename(old, place)
}

// freePlace numbers a stamp past all that share it, some of which may have been pruned.
func freePlace(dir, stamp string) string {
	last := 0
	for _, folder := range Earlier(dir) {
		if name := filepath.Base(folder); stamped.FindString(name) == stamp {
			number := 1
			_, _ = fmt.Sscanf(name[len(stamp):], "-%d", &number) // the first has none
			last = max(last, number)
		}
	}
	if last > 0 {
		stamp = fmt.Sprintf("%s-%d", stamp, last+1)
	}
	return filepath.Join(dir, History, stamp)
}

// dropRefusal deletes the reasons for a refusal and its marked copy, which are no
// result, unless a user has changed them. It gives the time of the newest file that is left.
func dropRefusal(old, stem string) (written time.Time, err error) {
	entries, err := os.ReadDir(old)
	if err != nil {
		return written, err
	}
	record := ReadRecord(old)
	for _, e := range entries {
		name := e.Name()
		if name == RecordFile {
			continue
		}
		if (IsNotice(name) || name == stem+MarkedSuffix) && record.isSpare(old, name) {
			err = errors.Join(err, os.Remove(filepath.Join(old, name)))
			continue
		}
		info, statErr := e.Info()
		err = errors.Join(err, statErr)
		if statErr == nil && info.ModTime().After(written) {
			written = info.ModTime()
		}
	}
	return written, err
}

// Earlier lists the folders that were moved to a result folder's history, oldest first.
func Earlier(dir string) []string {
	entries, _ := os.ReadDir(filepath.Join(dir, History)) // none means no history
	var folders []string
	for _, e := range entries {
		if e.IsDir() && stamped.MatchString(e.Name()) {
			folders = append(folders, filepath.Join(dir, History, e.Name()))
		}
	}
	slices.SortStableFunc(folders, func(a, b string) int {
		return cmp.Or(Written(a).Compare(Written(b)), cmp.Compare(len(a), len(b)))
	})
	return folders
}

// Written gives the time of a result. In a history that is in its name, which outlasts copying.
func Written(dir string) time.Time {
	if t, err := time.Parse(stampLayout, stamped.FindString(filepath.Base(dir))); err == nil {
		return t
	}
	entries, _ := os.ReadDir(dir) // with none it has no time
	var first time.Time
	for _, e := range entries {
		isReport := e.Name() == resultsFile || filepath.Ext(e.Name()) == ".pdf" || filepath.Ext(e.Name()) == ".xlsx"
		if info, err := e.Info(); err == nil && isReport && (first.IsZero() || info.ModTime().Before(first)) {
			first = info.ModTime()
		}
	}
	return first
}

// LastResult gives dir or, if a refusal has displaced its result, the latest result in its history.
func LastResult(dir string) string {
	for _, folder := range slices.Backward(append(Earlier(dir), dir)) {
		if pathname.Exists(filepath.Join(folder, resultsFile)) {
			return folder
		}
	}
	return dir
}

// prune deletes all but the newest few folders of a history. It spares any that
// a user has touched, and the one that the latest result takes as its prior.
func prune(dir string, keep int) {
	earlier := Earlier(dir)
	latest := ReadRecord(LastResult(dir))
	prior, priorValuation := "", 0
	for _, folder := range earlier {
		r := ReadRecord(folder)
		if r.Valuation > 0 && r.Valuation >= priorValuation && r.Valuation < latest.Valuation {
			prior, priorValuation = folder, r.Valuation
		}
	}
	for _, folder := range earlier[:max(0, len(earlier)-keep)] {
		if folder != prior && isUntouched(folder) {
			discard(folder, dir)
		}
	}
}

// isUntouched reports whether a folder holds nothing but files as they were written.
func isUntouched(dir string) bool {
	record := ReadRecord(dir)
	entries, err := os.ReadDir(dir)
	return err == nil && !slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return e.Name() != RecordFile && !record.IsUnchanged(dir, e.Name())
	})
}

// discard moves a folder to the staging place, which is emptied after every run.
// So it goes whole or, if one of its files is open, stays until the next time.
func discard(folder, dir string) {
	staging := beside(dir, ".new")
	if os.MkdirAll(staging, 0o777) == nil {
		_ = os.Rename(folder, filepath.Join(staging, filepath.Base(folder)))
	}
}
