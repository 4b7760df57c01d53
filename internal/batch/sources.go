package batch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/inputmap"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
)

// Sources are the paths and patterns that an input's Sources table names.
type Sources struct {
	input    string
	patterns []string
}

// SourcesOf looks into a file for its Sources table.
func (o Options) SourcesOf(ctx context.Context, path string) (s Sources) {
	// This runs outside the worker that holds a file to the memory limit, so it looks into no huge one.
	const mostBytes = 256 << 20
	opt := reader.Options{Password: os.Getenv(PasswordVariable), Limits: o.Limits, SourceRoots: o.SourceRoots}
	opt.Limits.Bytes = min(cmp.Or(opt.Limits.Bytes, mostBytes), mostBytes)
	_ = Safely(func() error { // the run itself will say what is wrong with the file
		s = Sources{input: path, patterns: reader.SourcePatterns(ctx, path, opt)}
		return nil
	})
	return s
}

// Any reports whether the input names another file.
func (s Sources) Any() bool { return s.patterns != nil }

// Files gives the sources that are there now.
func (s Sources) Files() (files []string) {
	for _, pattern := range s.patterns {
		isPattern, matches := strings.ContainsAny(pattern, "*?"), []string{pattern}
		if isPattern {
			matches = pathname.Glob(pattern)
		}
		for _, path := range matches {
			info, err := os.Stat(path)
			isData := !isPattern || IsInput(filepath.Base(path))
			if err == nil && info.Mode().Type()&^os.ModeIrregular == 0 && isData && !pathname.Same(path, s.input) {
				files = append(files, path)
			}
		}
	}
	return files
}

// Stamp changes when a source comes, goes or is written to. It reads none of them.
func (s Sources) Stamp() string {
	var stamp strings.Builder
	for _, path := range s.Files() {
		if info, err := os.Stat(path); err == nil {
			fmt.Fprintln(&stamp, path, info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp.String()
}

// Digest changes with the sources' names and contents. It is "" for an input that names none.
func (s Sources) Digest() string {
	if !s.Any() {
		return ""
	}
	h := sha256.New()
	for _, path := range s.Files() {
		sum, _ := publish.Digest(path) // one that cannot be read counts as changed
		fmt.Fprintln(h, filepath.Base(path), sum)
	}
	return hex.EncodeToString(h.Sum(nil))
}

// StillArriving reports whether some source is being copied.
func (s Sources) StillArriving() bool { return slices.ContainsFunc(s.Files(), StillArriving) }

// WithoutSources leaves out the files that another of them reads as a source.
// One that has sources of its own stays, and so does one that an argument names outright.
func (o Options) WithoutSources(ctx context.Context, files, args []string) []string {
	if len(files) < 2 {
		return files
	}
	isNamed, hasSources := map[string]bool{}, map[string]bool{}
	for _, path := range files {
		sources := o.SourcesOf(ctx, path)
		hasSources[path] = sources.Any()
		for _, source := range sources.Files() {
			isNamed[pathname.Key(source)] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(files), func(path string) bool {
		return isNamed[pathname.Key(path)] && !hasSources[path] && !slices.Contains(args, path)
	})
}

// Map gives the map of a book, even one that would be refused. File is its path as seen from the map.
func (r *Runner) Map(book *reader.Book, file string) (data []byte, err error) {
	err = Safely(func() error {
		plan, _ := r.Plan(book) // a refused plan still says what was found
		data, err = inputmap.Make(plan, methods.All(), file)
		return err
	})
	return data, err
}

// refusalMap gives none if it cannot be made, since the reasons must arrive all the same.
func (r *Runner) refusalMap(book *reader.Book) []byte {
	if book == nil {
		return nil
	}
	data, err := r.Map(book, book.Name)
	if err != nil {
		return nil
	}
	return data
}
