// Package audit checks a result folder against a fresh run, and says what changed between two of them.
package audit

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/version"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
)

// folder is a result folder with its results.
type folder struct {
	dir    string
	record publish.Record
	stored *compute.Report
}

func open(path string) (folder, error) {
	stored, _, err := prior.Read(path)
	if info, statErr := os.Stat(path); statErr == nil && !info.IsDir() {
		path = filepath.Dir(path)
	}
	return folder{dir: path, record: publish.ReadRecord(path), stored: stored}, err
}

// Verification is a result folder set against a fresh run.
type Verification struct {
	Stored, Fresh *compute.Report
	Input         string // the file that was run
	// FromCopy says that the run used the inputs as the result workbook holds them, so the hash is unchecked.
	FromCopy   bool
	Difference report.Difference
	Files      []File
	Notice     string // the path of the folder's notice that it is out of date, if it has one
}

// HashHolds reports whether the input is, byte for byte, the one that was run.
func (v Verification) HashHolds() bool { return v.Stored.SHA256 == v.Fresh.SHA256 }

// FiguresHold reports whether every stored figure came out again. A later version may add others.
func (v Verification) FiguresHold() bool {
	d := v.Difference
	mayBeLater := v.Stored.Version != v.Fresh.Version ||
		v.Stored.Version == version.Development && (v.FromCopy || v.HashHolds())
	return len(d.Figures) == 0 && len(d.Removed) == 0 && (mayBeLater || len(d.Added) == 0)
}

// Verify runs an analysis again with the settings that its result folder records, and checks the folder's files.
// With no input it looks for the original, and failing that uses the folder's workbook.
func Verify(ctx context.Context, path, input string, allowed batch.Options) (Verification, error) {
	f, err := open(path)
	if err != nil {
		return Verification{}, err
	}
	v := Verification{Stored: f.stored, Input: input, Notice: publish.Notice(f.dir)}
	if input == "" {
		v.Input, _ = f.findInput()
	}
	if v.Input == "" || input == "" && f.lacksSources(v.Input) {
		v.Input, v.FromCopy = f.workbook(), true
	}
	if v.Input == "" {
		const text = "%s is not here, and %s has no workbook; name the input: exhibit verify DIR INPUT"
		return v, fmt.Errorf(text, f.stored.Input, f.dir)
	}
	book, runner, err := f.read(ctx, v.Input, v.FromCopy, allowed)
	if err != nil {
		return v, err
	}
	plan, err := runner.Plan(book)
	if err != nil {
		return v, err
	}
	v.Fresh, err = plan.Run(ctx)
	if err != nil {
		return v, err
	}
	v.Difference = report.Compare(f.stored, v.Fresh)
	v.Files = f.checkFiles(v.Fresh, v.FiguresHold())
	return v, nil
}

// read reads an input as the folder's run did, within the limits and source roots that are allowed now.
func (f folder) read(
	ctx context.Context, input string, isCopy bool, allowed batch.Options,
) (*reader.Book, *batch.Runner, error) {
	options := batch.Options{Settings: f.stored.Settings, Limits: allowed.Limits, SourceRoots: allowed.SourceRoots}
	options.Entries = f.stored.Entries
	if path := filepath.Join(f.dir, publish.PriorFile); pathname.Exists(path) {
		options.Prior = path
	}
	runner, err := options.Load()
	if err != nil {
		return nil, nil, err
	}
	name := f.stored.Input // a file's name may have served as a caption
	if isCopy {
		name = ""
	}
	book, err := runner.Read(ctx, input, name)
	return book, runner, err
}

// findInput prefers a file with the stored hash, and then any near by with the stored name.
func (f folder) findInput() (path string, hashHolds bool) {
	// Where it was, the next quarter's data may lie by now.
	if sum, err := publish.Digest(f.record.Input); err == nil && sum == f.stored.SHA256 {
		return f.record.Input, true
	}
	dir := pathname.Resolve(f.dir)
	for _, near := range []string{".", filepath.Dir(filepath.Dir(dir)), filepath.Dir(dir)} {
		candidate := filepath.Join(near, filepath.Base(f.stored.Input))
		sum, err := publish.Digest(candidate)
		if err != nil || pathname.Within(dir, candidate) {
			continue
		}
		if sum == f.stored.SHA256 {
			return candidate, true
		}
		// A rerun's input was a result workbook, which has the name of the data that it came from.
		if path == "" && f.record.Book == "" {
			path = candidate
		}
	}
	return path, false
}

// workbook gives the path of the result workbook; "" if there is none.
func (f folder) workbook() string {
	// A folder that was renamed, or is in a history, has another name than its reports.
	stems := []string{f.record.Name, filepath.Base(pathname.Resolve(f.dir)), pathname.Stem(f.stored.Input)}
	for _, pdf := range pathname.Glob(filepath.Join(f.dir, "*.pdf")) {
		stems = append(stems, pathname.Stem(pdf))
	}
	for _, stem := range stems {
		if path := filepath.Join(f.dir, stem+".xlsx"); pathname.Exists(path) {
			return path
		}
	}
	return ""
}
