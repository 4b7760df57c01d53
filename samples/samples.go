// Package samples holds filled workbooks: an example for each method, a
// quarterly review and a rate filing. They are built from the text in source
// by go generate.
package samples

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"
)

//go:generate go run ../internal/generate ..

//go:embed *.xlsx
var files embed.FS

// Names lists the samples. A method's sample has the method's id as its name.
func Names() []string {
	names, _ := fs.Glob(files, "*.xlsx") // fails only on a malformed pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".xlsx")
	}
	return names
}

// Workbook gives a sample's bytes.
func Workbook(name string) ([]byte, error) {
	data, err := files.ReadFile(name + ".xlsx")
	if err != nil {
		return nil, fmt.Errorf("there is no sample %q", name)
	}
	return data, nil
}
