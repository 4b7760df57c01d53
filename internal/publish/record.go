package publish

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/exhibit/exhibit/internal/pathname"
)

// Record says whose result a folder holds, and what was written to it. That of
// a folder from the first release is zero.
//
// Its paths are absolute here. They are stored relative to the output folder,
// so that they hold for a colleague who maps the share to another drive.
type Record struct {
	Name  string `json:"name,omitempty"` // the folder's, when it was written
	Input string `json:"input,omitempty"`
	// Book is the input that the data first came in, where Input is a result workbook that was run again.
	Book   string `json:"book,omitempty"`
	SHA256 string `json:"sha256,omitempty"` // of the input
	// Valuation counts months: 12 × year + month. It is 0 for results that have none.
	Valuation int    `json:"valuation,omitempty"`
	Paper     string `json:"paper,omitempty"`
	Template  string `json:"template,omitempty"`
	Watched   bool   `json:"watched,omitempty"` // a watcher keeps the folder

	Files map[string]string `json:"files"` // each with its SHA-256
}

// ReadRecord reads the record of a result folder, or of one in a history. A missing or damaged one is zero.
func ReadRecord(dir string) Record {
	var r Record
	data, err := os.ReadFile(filepath.Join(dir, RecordFile))
	if err != nil || json.Unmarshal(data, &r) != nil {
		return Record{}
	}
	maps.DeleteFunc(r.Files, func(name, _ string) bool {
		return name != filepath.Base(name) || !filepath.IsLocal(name)
	})
	out := filepath.Dir(pathname.Resolve(dir))
	if filepath.Base(out) == History && stamped.MatchString(filepath.Base(dir)) {
		out = filepath.Dir(filepath.Dir(out))
	}
	for _, path := range r.paths() {
		*path = filepath.FromSlash(*path)
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(out, *path)
		}
	}
	return r
}

func (r *Record) paths() []*string { return []*string{&r.Input, &r.Book, &r.Template} }

// Source gives the file that the data first came in; "" if that is not recorded.
func (r Record) Source() string { return cmp.Or(r.Book, r.Input) }

func (r Record) encode(dir string) []byte {
	out := pathname.Resolve(filepath.Dir(dir))
	for _, path := range r.paths() {
		if *path == "" {
			continue
		}
		*path = pathname.Resolve(*path)
		if rel, err := filepath.Rel(out, *path); err == nil {
			*path = filepath.ToSlash(rel)
		}
	}
	data, _ := json.MarshalIndent(r, "", " ") // plain data always can be
	return append(data, '\n')
}

func (r Record) save(dir string) error {
	path, data := filepath.Join(dir, RecordFile), r.encode(dir)
	if stored, err := os.ReadFile(path); err == nil && bytes.Equal(stored, data) {
		return nil
	}
	return File(path, data)
}

// Digest changes whenever the folder is given other files.
func (r Record) Digest() string {
	files, _ := json.Marshal(r.Files) // plain data always can be
	return Sum(files)[:24]
}

// Names lists the files that were written, in order.
func (r Record) Names() []string { return slices.Sorted(maps.Keys(r.Files)) }

// IsUnchanged reports whether a file in dir is provably as it was written.
func (r Record) IsUnchanged(dir, name string) bool {
	if r.Files[name] == "" {
		return false
	}
	sum, err := Digest(filepath.Join(dir, name))
	return err == nil && sum == r.Files[name]
}

// isSpare reports whether deleting a file loses nothing of a user's.
func (r Record) isSpare(dir, name string) bool {
	info, err := os.Lstat(filepath.Join(dir, name))
	isEmptyNotice := err == nil && info.Mode().IsRegular() && info.Size() == 0 && IsNotice(name)
	return isEmptyNotice || r.IsUnchanged(dir, name)
}

func (r Record) edited(dir string) []string {
	return slices.DeleteFunc(r.Names(), func(name string) bool {
		return !pathname.Exists(filepath.Join(dir, name)) || r.IsUnchanged(dir, name)
	})
}
