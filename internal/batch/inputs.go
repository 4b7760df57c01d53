package batch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/publish"
)

var inputExtensions = []string{".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt"}

// IsHidden reports whether a name is that of a hidden file, or of a lock or temporary file of Office or LibreOffice.
func IsHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") }

// IsInput reports whether a file in a folder is taken for an input.
func IsInput(name string) bool {
	return !IsHidden(name) && slices.Contains(inputExtensions, strings.ToLower(filepath.Ext(name)))
}

// Walk visits the inputs in and below a folder, in order. It passes over hidden
// files, result folders, the folder out, and links that lead out of the folder.
// A subfolder that cannot be read does not stop it, but is in the error.
func Walk(dir, out string, visit func(path string, info fs.FileInfo), enter func(dir string)) error {
	root, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return err
	}
	outInfo, _ := os.Stat(out) // nil until it is made
	var unread error
	err = filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		rel, _ := filepath.Rel(root, path) // path lies below root
		switch {
		case err != nil && path == root:
			return err
		case err != nil:
			unread = errors.Join(unread, err)
		case d.IsDir():
			info, _ := d.Info()
			if path != root && (IsHidden(d.Name()) || os.SameFile(info, outInfo) || isOurResult(path)) {
				return filepath.SkipDir
			}
			enter(filepath.Join(dir, rel))
		case IsInput(d.Name()) && (d.Type()&fs.ModeSymlink == 0 || Within(root, path) && !Within(out, path)):
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				visit(filepath.Join(dir, rel), info)
			}
		}
		return nil
	})
	return errors.Join(err, unread)
}

// isOurResult asks for more than publish.IsResult, lest a stray results.json hide a user's inputs.
func isOurResult(dir string) bool {
	if !publish.IsResult(dir) {
		return false
	}
	return slices.ContainsFunc([]string{filepath.Base(dir) + ".pdf", publish.ErrorsFile, publish.History, ".exhibit"}, func(name string) bool {
		_, err := os.Stat(filepath.Join(dir, name))
		return err == nil
	})
}

// Within reports whether path is dir or lies below it, once links are followed.
func Within(dir, path string) bool {
	rel, err := filepath.Rel(resolve(dir), resolve(path))
	return err == nil && filepath.IsLocal(rel)
}

// resolve gives the absolute path with links followed, as far as it exists.
func resolve(path string) string {
	abs, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	if followed, err := filepath.EvalSymlinks(abs); err == nil || filepath.Dir(abs) == abs {
		return cmp.Or(followed, abs)
	}
	return filepath.Join(resolve(filepath.Dir(abs)), filepath.Base(abs))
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
			if key := resolve(path); !seen[key] {
				seen[key], files = true, append(files, path)
			}
		}
	}
	return files, errs
}

func expand(arg, out string) (files []string, errs error) {
	paths, literal := []string{arg}, true
	if _, err := os.Stat(arg); err != nil {
		if paths, err = filepath.Glob(arg); err != nil {
			return nil, fmt.Errorf("%s: %w", arg, err)
		}
		literal = false
	}
	for _, path := range paths {
		switch info, err := os.Stat(path); {
		case err != nil:
			errs = errors.Join(errs, err)
		case !info.IsDir():
			if literal || IsInput(info.Name()) {
				files = append(files, path)
			}
		case literal || !IsHidden(info.Name()) && !Within(out, path):
			errs = errors.Join(errs, Walk(path, out, func(path string, _ fs.FileInfo) { files = append(files, path) }, func(string) {}))
		}
	}
	return files, errs
}

// Stem gives a file's name without its extension, fit to name a folder.
func Stem(path string) string {
	name := filepath.Base(path)
	return cmp.Or(strings.Trim(strings.TrimSuffix(name, filepath.Ext(name)), ". "), "input")
}

// Tasks gives each file a result folder of its own in out, named by its stem.
// Files with the same stem are told apart by their folder, else their extension, else a number.
func Tasks(files []string, out string) []Task {
	byStem := map[string][]string{}
	for _, f := range files {
		key := strings.ToLower(Stem(f))
		byStem[key] = append(byStem[key], f)
	}
	holdsInput := map[string]bool{} // such a folder must not be moved to history
	for _, f := range files {
		if rel, err := filepath.Rel(resolve(out), resolve(f)); err == nil && filepath.IsLocal(rel) {
			top, _, _ := strings.Cut(filepath.ToSlash(rel), "/")
			holdsInput[strings.ToLower(top)] = true
		}
	}
	taken := map[string]bool{}
	tasks := make([]Task, len(files))
	for i, f := range files {
		name := Stem(f)
		twins := byStem[strings.ToLower(name)]
		dir := filepath.Dir(resolve(f))
		if slices.ContainsFunc(twins, func(t string) bool { return filepath.Dir(resolve(t)) != dir }) {
			name = Stem(filepath.Base(dir)+".x") + "-" + name
		}
		if slices.ContainsFunc(twins, func(t string) bool { return t != f && filepath.Dir(resolve(t)) == dir }) {
			name += "-" + strings.TrimPrefix(filepath.Ext(f), ".")
		}
		unique := name
		for n := 2; ; n++ {
			key := strings.ToLower(unique)
			if others := byStem[key]; !taken[key] && !holdsInput[key] && (unique == Stem(f) || others == nil) {
				taken[key] = true
				break
			}
			unique = fmt.Sprintf("%s-%d", name, n)
		}
		tasks[i] = Task{Input: f, Folder: filepath.Join(out, unique)}
	}
	return tasks
}
