package publish

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/pathname"
)

// IsResult reports whether dir is a result folder. One from the first release may
// have no record, and is known by what its files say, since a user's may have the same names.
func IsResult(dir string) bool {
	return pathname.Exists(filepath.Join(dir, RecordFile)) || hasResults(dir) || isUnrecordedRefusal(dir)
}

var resultsOpening = regexp.MustCompile(`^\s*\{\s*"format":\s*\d+,\s*"version":`)

func hasResults(dir string) bool { return resultsOpening.Match(head(filepath.Join(dir, resultsFile))) }

func isUnrecordedRefusal(dir string) bool {
	if !pathname.Exists(filepath.Join(dir, ErrorsFile)) {
		return false
	}
	stem := filepath.Base(dir)
	if len(Earlier(dir)) > 0 || bytes.HasPrefix(head(filepath.Join(dir, ErrorsFile)), []byte(stem+".")) {
		return true
	}
	entries, err := os.ReadDir(dir)
	return err == nil && !slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		return e.Name() != ErrorsFile && e.Name() != stem+MarkedSuffix
	})
}

// head gives the start of a file, or nothing if it cannot be read.
func head(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, 300))
	return data
}

// hasReports reports whether a result folder holds more than a refusal.
func hasReports(dir string) bool {
	stem := filepath.Base(dir)
	return slices.ContainsFunc([]string{resultsFile, stem + ".pdf", stem + ".xlsx"}, func(name string) bool {
		return pathname.Exists(filepath.Join(dir, name))
	})
}

func replaceable(dir string) bool {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	return len(entries) == 0 || IsResult(dir)
}

// Outputs picks from a folder's entries those that the program wrote, which are
// no inputs. A result's files that were copied among a user's own hide none of those.
func Outputs(dir string, entries []fs.DirEntry) map[string]bool {
	if !slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		return e.Name() == RecordFile || e.Name() == resultsFile || e.Name() == ErrorsFile
	}) {
		return nil
	}
	record, outputs := ReadRecord(dir), map[string]bool{}
	if record.Name == "" {
		outputs = unrecordedOutputs(dir, entries)
	}
	// In its own place an output is one even after a user has typed into it.
	inPlace := record.Name == filepath.Base(dir) || stamped.MatchString(filepath.Base(dir))
	for name := range record.Files {
		outputs[name] = inPlace || record.IsUnchanged(dir, name)
	}
	outputs[History] = len(Earlier(dir)) > 0
	return outputs
}

var attachment = regexp.MustCompile(`^(exhibit-\d+-sheet|input)-\d+\.csv$`)

// unrecordedOutputs goes by the names that the first release gave.
func unrecordedOutputs(dir string, entries []fs.DirEntry) map[string]bool {
	stem, outputs := filepath.Base(dir), map[string]bool{}
	outputs[stem+MarkedSuffix] = isUnrecordedRefusal(dir)
	if !hasResults(dir) && !pathname.Exists(filepath.Join(dir, RecordFile)) {
		return outputs
	}
	opening := head(filepath.Join(dir, resultsFile))
	for _, e := range entries {
		name := e.Name()
		isWorkbook := strings.HasPrefix(filepath.Ext(name), ".xls")
		isReport := isWorkbook && (pathname.Stem(name) == stem || strings.HasPrefix(name, stem+"-"))
		hasPDF := isWorkbook && pathname.Exists(filepath.Join(dir, pathname.Stem(name)+".pdf"))
		if !isReport && !hasPDF && !attachment.MatchString(name) {
			continue
		}
		// The input itself may lie beside a copy of its results, which give its hash.
		sum, err := Digest(filepath.Join(dir, name))
		outputs[name] = err != nil || !bytes.Contains(opening, []byte(sum))
	}
	return outputs
}
