package batch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/publish"
)

var inputExtensions = []string{".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt"}

// IsHidden reports whether a name is that of a hidden file, or of a lock or temporary file of Office or LibreOffice.
func IsHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") }

// IsInput reports whether a file in a folder is taken for an input.
func IsInput(name string) bool {
	isData := slices.Contains(inputExtensions, strings.ToLower(filepath.Ext(name)))
	return isData && !IsHidden(name) && !publish.IsNotice(name)
}

// Walk visits the inputs in and below a folder, in order. It passes over hidden files,
// the program's own outputs, the folder out, links to folders, and links that lead out of the folder.
// A subfolder that cannot be read does not stop it, but is in the error.
func Walk(dir, out string, visit func(path string, info fs.FileInfo), enter func(dir string)) error {
	outInfo, _ := os.Stat(out) // nil until it is made
	return walker{root: dir, out: out, outInfo: outInfo, visit: visit, enter: enter}.walk(dir)
}

// walker lists folders itself: filepath.WalkDir does not enter a root that is a junction.
type walker struct {
	root, out string
	outInfo   fs.FileInfo
	visit     func(path string, info fs.FileInfo)
	enter     func(dir string)
}

func (w walker) walk(dir string) error {
	entries, errs := os.ReadDir(dir)
	if errs != nil {
		return errs
	}
	w.enter(dir)
	outputs := publish.Outputs(dir, entries)
	for _, e := range entries {
		path := filepath.Join(dir, e.Name())
		switch {
		case IsHidden(e.Name()), outputs[e.Name()] && (dir != w.root || e.IsDir()):
		case e.IsDir():
			if info, err := os.Stat(path); err != nil || !os.SameFile(info, w.outInfo) {
				errs = errors.Join(errs, w.walk(path))
			}
		case IsInput(e.Name()) && (e.Type()&fs.ModeSymlink == 0 || w.staysInside(path)):
			// A file that a cloud drive keeps is irregular.
			if info, err := os.Stat(path); err == nil && info.Mode().Type()&^fs.ModeIrregular == 0 {
				w.visit(path, info)
			}
		}
	}
	return errs
}

func (w walker) staysInside(link string) bool {
	return pathname.Within(w.root, link) && !pathname.Within(w.out, link)
}

// Expand gives the files that the arguments name, each once: a file, the inputs
// in a folder, or those that match a pattern. Arguments that name none are in the error.
func Expand(args []string, out string) ([]string, error) {
	var (
		files []string
		errs  error
		seen  = map[string]bool{}
	)
	for _, arg := range args {
		found, err := expand(arg, out)
		if err == nil && len(found) == 0 {
			err = fmt.Errorf("%s: no workbook or text file is there; check the path", arg)
		}
		errs = errors.Join(errs, err)
		for _, path := range found {
			if key := pathname.Resolve(path); !seen[key] {
				seen[key] = true
				files = append(files, path)
			}
		}
	}
	return files, errs
}

func expand(arg, out string) (files []string, errs error) {
	paths := []string{arg}
	_, err := os.Stat(arg)
	literal := err == nil
	if !literal {
		paths = pathname.Glob(arg)
	}
	add := func(path string, _ fs.FileInfo) { files = append(files, path) }
	for _, path := range paths {
		switch info, err := os.Stat(path); {
		case err != nil:
			errs = errors.Join(errs, err)
		case !info.IsDir():
			if literal || IsInput(info.Name()) {
				add(path, info)
			}
		case literal || !IsHidden(info.Name()) && !pathname.Within(out, path):
			errs = errors.Join(errs, Walk(path, out, add, func(string) {}))
		}
	}
	return files, errs
}
