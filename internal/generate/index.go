package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/exhibit/exhibit/compute/methods"
)

const generated = "<!-- This page is made by `go generate ./...`. -->\n"

// methodIndex lists the methods under their subjects.
func methodIndex(root string) ([]file, error) {
	var b strings.Builder
	b.WriteString(generated + "# The methods\n\nA method's id is its word for `Method`. Those with no entry in the last column run only when named.\n")
	last := ""
	for _, m := range methods.All() {
		folder, err := caseFolder(root, m.ID)
		if err != nil {
			return nil, err
		}
		if subject := filepath.Base(filepath.Dir(filepath.Dir(folder))); subject != last {
			fmt.Fprintf(&b, "\n## %s%s\n\n| Method | Question | Runs unasked |\n|---|---|---|\n", strings.ToUpper(subject[:1]), subject[1:])
			last = subject
		}
		fmt.Fprintf(&b, "| [`%s`](%[1]s.md) | %s | %s |\n", m.ID, m.Question, m.Unasked)
	}
	return []file{{filepath.Join("docs", "methods", "README.md"), []byte(b.String())}}, nil
}

// caseFolder finds a method's cases, which lie in its subject's package.
func caseFolder(root, id string) (string, error) {
	folders, err := filepath.Glob(filepath.Join(root, "compute", "*", "testdata", id))
	if err != nil || len(folders) != 1 {
		return "", fmt.Errorf("%s must have one folder of cases, not %d", id, len(folders))
	}
	return folders[0], nil
}
