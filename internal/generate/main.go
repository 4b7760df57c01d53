// Generate rebuilds what the repository derives from the methods'
// declarations and cases: the sample workbooks and the generated docs. Its
// argument is the repository's root.
package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
)

// file is a generated file, by its path from the root.
type file struct {
	path string
	data []byte
}

func main() {
	root := "."
	if len(os.Args) > 1 {
		root = os.Args[1]
	}
	if err := write(root); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func write(root string) error {
	files, err := stale(root)
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(root, f.path), f.data, 0o644); err != nil {
			return err
		}
		fmt.Println("wrote", f.path)
	}
	return err
}

// stale gives the generated files that differ from those in the repository.
func stale(root string) ([]file, error) {
	var changed []file
	for _, generate := range []func(string) ([]file, error){sampleWorkbooks, methodPages, methodIndex, validationPage} {
		files, err := generate(root)
		if err != nil {
			return changed, err
		}
		for _, f := range files {
			old, _ := os.ReadFile(filepath.Join(root, f.path)) // a missing file is stale
			if !bytes.Equal(old, f.data) && !sameArchive(old, f.data) {
				changed = append(changed, f)
			}
		}
	}
	return changed, nil
}
