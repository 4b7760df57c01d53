package batch

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
)

// Verification is stored results set against a fresh run.
type Verification struct {
	Stored, Fresh *compute.Report
	Input         string // the file that was run
	// FromCopy says that the run used the inputs as the result workbook holds them, so the hash is unchecked.
	FromCopy   bool
	Difference report.Difference
}

// HashHolds reports whether the input is, byte for byte, the one that was run.
func (v Verification) HashHolds() bool { return v.Stored.SHA256 == v.Fresh.SHA256 }

// FiguresHold reports whether every stored figure came out again. A later version may add others.
func (v Verification) FiguresHold() bool {
	return len(v.Difference.Figures) == 0 && len(v.Difference.Removed) == 0 && (v.Stored.Version != v.Fresh.Version || len(v.Difference.Added) == 0)
}

// Verify runs an analysis again with the settings that its result folder records.
// With no input it looks for the original by its name, and failing that uses the folder's workbook.
func Verify(ctx context.Context, dir, input string, limits reader.Limits) (Verification, error) {
	stored, _, err := Stored(dir)
	if err != nil {
		return Verification{}, err
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		dir = filepath.Dir(dir)
	}
	v := Verification{Stored: stored, Input: input}
	if input == "" {
		if v.Input, v.FromCopy = findInput(dir, stored); v.Input == "" {
			return v, fmt.Errorf("%s is not here, and %s has no workbook; name the input: exhibit verify DIR INPUT", stored.Input, dir)
		}
	}
	options := Options{Settings: stored.Settings, Limits: limits}
	if _, err := os.Stat(filepath.Join(dir, PriorFile)); err == nil {
		options.Prior = filepath.Join(dir, PriorFile)
	}
	runner, err := options.Load()
	if err != nil {
		return v, err
	}
	name := stored.Input // a file's name may have served as a caption
	if v.FromCopy {
		name = ""
	}
	book, err := runner.Read(v.Input, name)
	if err != nil {
		return v, err
	}
	plan, err := runner.Plan(book, nil)
	if err != nil {
		return v, err
	}
	if v.Fresh, err = plan.Run(ctx); err == nil {
		v.Difference = report.Compare(stored, v.Fresh)
	}
	return v, err
}

// findInput prefers a file with the stored name and hash, then any with the name, then the workbook's copy.
func findInput(dir string, stored *compute.Report) (path string, isCopy bool) {
	dir = resolve(dir)
	for _, near := range []string{".", filepath.Dir(filepath.Dir(dir)), filepath.Dir(dir)} {
		candidate := filepath.Join(near, filepath.Base(stored.Input))
		sum, err := publish.Digest(candidate)
		if err != nil || Within(dir, candidate) {
			continue
		}
		if sum == stored.SHA256 {
			return candidate, false
		}
		if path == "" {
			path = candidate
		}
	}
	if path != "" {
		return path, false
	}
	pdfs, _ := filepath.Glob(filepath.Join(dir, "*.pdf")) // a folder in history has another name than its reports
	for _, name := range append([]string{filepath.Base(dir) + ".pdf", stored.Input}, pdfs...) {
		workbook := filepath.Join(dir, Stem(name)+".xlsx")
		if _, err := os.Stat(workbook); err == nil {
			return workbook, true
		}
	}
	return "", false
}
