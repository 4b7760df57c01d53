// Package pathname compares and matches paths as users of Windows and of shares
// expect: one file may have several names, and case does not count.
package pathname

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Resolve gives the absolute path with links followed, as far as it exists.
func Resolve(path string) string {
	abs, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	followed, err := filepath.EvalSymlinks(abs)
	if err == nil || filepath.Dir(abs) == abs {
		return cmp.Or(followed, abs)
	}
	return filepath.Join(Resolve(filepath.Dir(abs)), filepath.Base(abs))
}

// Same reports whether two paths name one place, whether or not a file is there now.
func Same(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	a, b = Resolve(a), Resolve(b)
	if a == b || runtime.GOOS == "windows" && strings.EqualFold(a, b) {
		return true
	}
	return strings.EqualFold(filepath.Base(a), filepath.Base(b)) && sameFile(a, b)
}

// sameFile sees through junctions and mapped drives, which Resolve does not.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// Below gives a path relative to a folder, if it is that folder or lies below it.
func Below(dir, path string) (rel string, ok bool) {
	dir, path = Resolve(dir), Resolve(path)
	if rel, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(rel) {
		return rel, true
	}
	for above := path; above != filepath.Dir(above); above = filepath.Dir(above) {
		if sameFile(dir, above) {
			rel, err := filepath.Rel(above, path)
			return rel, err == nil
		}
	}
	return "", false
}

// Within reports whether a path is a folder or lies below it, once links are followed.
func Within(dir, path string) bool {
	_, ok := Below(dir, path)
	return ok
}

// Exists reports whether anything is at a path.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Stem gives a file's name without its extension, fit to name a folder.
func Stem(path string) string {
	name := filepath.Base(path)
	return cmp.Or(strings.Trim(strings.TrimSuffix(name, filepath.Ext(name)), ". "), "input")
}

// Parts splits a path into its names. The first is the root, or "." for a relative path.
func Parts(path string) []string {
	path = filepath.Clean(path)
	dir := filepath.Dir(path)
	if dir == path {
		return []string{path}
	}
	return append(Parts(dir), filepath.Base(path))
}

// Key gives a path in a form that is the same for its other spellings, as far as Resolve can tell.
func Key(path string) string {
	if runtime.GOOS == "windows" {
		return strings.ToLower(Resolve(path))
	}
	return Resolve(path)
}
