package reader

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// folders are where sources may lie: the input's own folder, then the roots that are allowed.
type folders []string

func foldersOf(opt Options) folders {
	var all folders
	for _, dir := range append([]string{opt.Folder}, opt.SourceRoots...) {
		if abs, err := filepath.Abs(dir); err == nil {
			all = append(all, abs)
		}
	}
	return all
}

var windowsRoot = regexp.MustCompile(`^([A-Za-z]:|[/\\])`)

func outside(typed string) error {
	return fmt.Errorf("%s leads outside this file's folder; move it into the folder, "+
		"or list its folder under source_roots in the configuration", typed)
}

// place gives the path or pattern that a File cell means. It is judged by its spelling
// alone, so that a workbook cannot make the program touch a share or a device.
func (f folders) place(typed string) (string, error) {
	path := filepath.Clean(filepath.FromSlash(strings.ReplaceAll(typed, `\`, "/")))
	if !filepath.IsAbs(path) {
		if windowsRoot.MatchString(typed) {
			return "", outside(typed)
		}
		path = filepath.Join(f[0], path)
	}
	if !slices.ContainsFunc(f, func(dir string) bool {
		return isBelow(dir, path) || isBelow(pathname.Resolve(dir), path)
	}) {
		return "", outside(typed)
	}
	return path, nil
}

func isBelow(dir, path string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(strings.NewReplacer("*", "x", "?", "x").Replace(rel))
}

func isPattern(typed string) bool { return strings.ContainsAny(typed, "*?") }

// matches gives the files that a File cell names. A pattern passes over folders, hidden files,
// the lock files of Office, and files of kinds that are not read.
func (f folders) matches(typed string) ([]string, error) {
	path, err := f.place(typed)
	if err != nil || !isPattern(typed) {
		return []string{path}, err
	}
	return slices.DeleteFunc(pathname.Glob(path), func(match string) bool {
		name := filepath.Base(match)
		info, err := os.Stat(match)
		return err != nil || info.IsDir() || name[0] == '.' || name[0] == '~' ||
			!isFileName(name) && !strings.EqualFold(filepath.Ext(name), filepath.Ext(typed))
	}), nil
}

// spell gives a source's path as the audit trail has it: from the input's folder, with forward slashes.
func (f folders) spell(path string) string {
	if rel, err := filepath.Rel(f[0], path); err == nil && filepath.IsLocal(rel) {
		path = rel
	}
	return filepath.ToSlash(path)
}

// read reads a source through the folder that it lies in, so that no link or junction leads out of it.
func (f folders) read(path string, limit int64) ([]byte, error) {
	for _, dir := range f {
		if rel, ok := pathname.Below(dir, path); ok {
			data, err := readBelow(pathname.Resolve(dir), rel, limit)
			if errors.Is(err, fs.ErrNotExist) {
				err = fmt.Errorf("there is no file %s; check its name, which starts from this file's folder",
					f.spell(path))
			} else if cause, isPath := errors.AsType[*fs.PathError](err); isPath {
				err = &unreadableSource{Path: f.spell(path), Err: cause.Err}
			} else if err != nil {
				err = fmt.Errorf("%s: %w", f.spell(path), err)
			}
			return data, err
		}
	}
	return nil, outside(f.spell(path))
}

func readBelow(dir, rel string, limit int64) ([]byte, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	info, err := root.Stat(rel)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("this is a folder or a device; name a file, or several as in extracts/*.csv")
	case info.Size() > limit:
		return nil, stored.TooLarge(limit, "bytes")
	}
	file, err := root.Open(rel)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := make([]byte, info.Size())
	_, err = io.ReadFull(file, data)
	return data, err
}

// unreadableSource is the error for a source that is there but cannot be opened just now.
// It is no Fault, since trying again may succeed.
type unreadableSource struct {
	Path string
	Err  error
}

func (e *unreadableSource) Error() string {
	return fmt.Sprintf("the source %s cannot be opened (%v); close it in other programs and check its permissions",
		e.Path, e.Err)
}

// Unwrap gives the system's error.
func (e *unreadableSource) Unwrap() error { return e.Err }
