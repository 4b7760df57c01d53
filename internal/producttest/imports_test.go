package producttest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/exhibit/exhibit/"

// Each rule names packages, by their folder, and what they must not import.
var importRules = []struct{ why, packages, forbidden string }{
	{"the reader knows no method", `^reader`, `^(compute|report|internal|templates|samples)`},
	{"the renderers know no method", `^report`, `^(compute/|internal|samples)`},
	{"methods touch no file or renderer", `^compute`, `excelize|gofpdf|gonum.org/v1/plot|^(report|internal|templates|samples|os$|os/|net)`},
	{"the model knows no method", `^compute$`, `^compute/(methods|` + subjects + `)`},
	{"kernels take plain numbers", `^compute/(dist|solve|regress|sample|random|rank|copula|lattice|triangle|cashflow|panel|markov|events|shapley|geo)$`, `^(compute$|compute/(` + subjects + `))`},
	{"only report/pdf imports gofpdf", `^(cmd|reader|internal|templates|samples|report$|report/(xlsx|form|internal))`, `gofpdf`},
}

// sharedFormats are the file formats and file names that several stages know. They import nothing of the module.
var sharedFormats = regexp.MustCompile(module + `internal/(resultbook|ooxml|pathname)"$`)

const subjects = "reserve|catastrophe|aggregate|limits|profit|credibility|rating|corporate|ratemaking"

// isTestSupport reports whether a file is in a package that only tests import, such as reservetest.
func isTestSupport(path string) bool { return strings.HasSuffix(filepath.Dir(path), "test") }

func TestImportRules(t *testing.T) {
	const root = "../.."
	files := 0
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || isTestSupport(path) {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		folder := strings.TrimPrefix(filepath.ToSlash(filepath.Dir(path)), root+"/")
		for _, rule := range importRules {
			for _, spec := range file.Imports {
				if sharedFormats.MatchString(spec.Path.Value) {
					continue
				}
				imported := strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), module)
				if regexp.MustCompile(rule.packages).MatchString(folder) && regexp.MustCompile(rule.forbidden).MatchString(imported) {
					t.Errorf("%s imports %s, but %s", path, imported, rule.why)
				}
			}
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("%d files read: %v", files, err)
	}
}
