package audit

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Source is a file that the input's Sources table named then, or names now. A hash is "" where it did not.
type Source struct {
	Path, Stored, Fresh string
}

// Sources sets the stored hashes of the input's sources against the present ones.
func (v Verification) Sources() (sources []Source) {
	if v.FromCopy {
		return nil
	}
	for _, s := range v.Stored.Sources {
		sources = append(sources, Source{Path: s.Path, Stored: s.SHA256})
	}
	for _, s := range v.Fresh.Sources {
		k := slices.IndexFunc(sources, func(stored Source) bool { return stored.Path == s.Path })
		if k < 0 {
			k, sources = len(sources), append(sources, Source{Path: s.Path})
		}
		sources[k].Fresh = s.SHA256
	}
	return sources
}

// lacksSources reports whether a source of the stored run is gone from beside an input.
func (f folder) lacksSources(input string) bool {
	return slices.ContainsFunc(f.stored.Sources, func(s reader.Source) bool {
		path := filepath.FromSlash(s.Path)
		if !filepath.IsLocal(path) { // it is found, or not, under source_roots
			return false
		}
		_, err := os.Stat(filepath.Join(filepath.Dir(input), path))
		return err != nil
	})
}
