package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const generated = "<!-- This page is made by `go generate ./...`. -->\n"

// methodIndex lists the methods under their subjects.
func methodIndex(root string) ([]file, error) {
	var b strings.Builder
	b.WriteString(generated + "# The methods\n\nA method's id is its word for `Method`. Those with no entry in the last column run only when named.\n")
	last := ""
	for _, m := range methods.All() {
		folder, err := methodtest.CaseFolder(root, m.ID)
		if err != nil {
			return nil, err
		}
		within, _ := strings.CutPrefix(folder, filepath.Join(root, "compute")+string(filepath.Separator))
		if subject, _, _ := strings.Cut(within, string(filepath.Separator)); subject != last {
			fmt.Fprintf(&b, "\n## %s%s\n\n| Method | Question | Runs unasked |\n|---|---|---|\n", strings.ToUpper(subject[:1]), subject[1:])
			last = subject
		}
		fmt.Fprintf(&b, "| [`%s`](%[1]s.md) | %s | %s |\n", m.ID, m.Question, m.Unasked)
	}
	return []file{{filepath.Join("docs", "methods", "README.md"), []byte(b.String())}}, nil
}
