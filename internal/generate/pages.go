package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/reference"
)

// A method's page opens with text made from its declaration, and the rest is written by hand.
const writtenPart = "## Calculation"

func methodPages(root string) ([]file, error) {
	var files []file
	for _, m := range methods.All() {
		path := filepath.Join("docs", "methods", m.ID+".md")
		old, err := os.ReadFile(filepath.Join(root, path))
		if os.IsNotExist(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		_, written, ok := strings.Cut(string(old), writtenPart)
		if !ok {
			return nil, fmt.Errorf("%s has no heading %q", path, writtenPart)
		}
		const notice = "<!-- Down to Calculation, this page is made from the method's declaration by `go generate ./...`. -->\n"
		files = append(files, file{path, []byte(notice + reference.Markdown(m) + writtenPart + written)})
	}
	return files, nil
}
