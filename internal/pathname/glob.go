package pathname

import (
	"os"
	"path/filepath"
	"strings"
)

// Glob gives the paths that match a pattern, in order. Unlike filepath.Glob it
// pays no heed to case, and takes brackets as typed where they are part of a name, as in "Q4 [final]".
func Glob(pattern string) []string {
	parts := Parts(pattern)
	paths := parts[:1]
	for _, part := range parts[1:] {
		var next []string
		for _, dir := range paths {
			next = append(next, matchesIn(dir, part)...)
		}
		paths = next
	}
	return paths
}

// IsPattern reports whether a path has wildcards.
func IsPattern(path string) bool { return strings.ContainsAny(path, "*?[") }

func matchesIn(dir, pattern string) []string {
	if path := filepath.Join(dir, pattern); Exists(path) {
		return []string{path}
	}
	if !IsPattern(pattern) {
		return nil
	}
	if typed := matching(dir, strings.ReplaceAll(pattern, "[", "[[]")); typed != nil {
		return typed
	}
	return matching(dir, pattern)
}

func matching(dir, pattern string) []string {
	entries, _ := os.ReadDir(dir) // what cannot be listed has no match
	var paths []string
	for _, e := range entries {
		if ok, _ := filepath.Match(strings.ToLower(pattern), strings.ToLower(e.Name())); ok {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}
