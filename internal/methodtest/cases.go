package methodtest

import (
	"encoding/csv"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
)

const expectSuffix = ".expect.csv"

// Expected is a figure that a case must give: one row of its .expect.csv file.
type Expected struct {
	Table, Row, Column, Value, Tolerance, Basis, Source string
}

// Holds reports whether a result is the expected one, within its tolerance.
func (e Expected) Holds(got compute.Value) bool { return same(e.Value, got, e.Tolerance) }

// Case is an input file with its expected figures. Its folder names its method.
type Case struct {
	Path     string
	Method   string
	Expected []Expected
}

// Refused reports whether the case is one that must be refused.
func (c Case) Refused() bool { return c.Expected[0].Table == "!error" }

// FindCases gives the cases in a folder and those below it.
func FindCases(dir string) ([]Case, error) {
	var cases []Case
	err := filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || strings.HasSuffix(path, expectSuffix) {
			return err
		}
		data, err := os.ReadFile(strings.TrimSuffix(path, filepath.Ext(path)) + expectSuffix)
		if os.IsNotExist(err) {
			return nil
		} else if err != nil {
			return err
		}
		records, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
		if err != nil || len(records) < 2 || len(records[0]) != 7 {
			return fmt.Errorf("the expected figures of %s cannot be read: %w", path, err)
		}
		c := Case{Path: path, Method: filepath.Base(filepath.Dir(path))}
		for _, r := range records[1:] {
			c.Expected = append(c.Expected, Expected{r[0], r[1], r[2], r[3], r[4], r[5], r[6]})
		}
		cases = append(cases, c)
		return nil
	})
	return cases, err
}

// CaseFolder finds a method's cases, which lie in its package, under the module's root.
func CaseFolder(root, id string) (string, error) {
	folders, err := filepath.Glob(filepath.Join(root, "compute", "*", "*", "testdata", id))
	if err != nil || len(folders) != 1 {
		return "", fmt.Errorf("%s must have one folder of cases, not %d", id, len(folders))
	}
	return folders[0], nil
}

// Cases runs a method's cases, which lie in testdata under its id.
func Cases(t *testing.T, m *compute.Method) {
	t.Helper()
	Folder(t, append([]*compute.Method{m}, m.Uses...), filepath.Join("testdata", m.ID))
}

// Folder runs the cases in a folder and those below it.
func Folder(t *testing.T, methods []*compute.Method, dir string) {
	t.Helper()
	cases, err := FindCases(dir)
	if err != nil || len(cases) == 0 {
		t.Fatalf("no cases in %s: %v", dir, err)
	}
	for _, c := range cases {
		t.Run(c.Method+"/"+filepath.Base(c.Path), func(t *testing.T) {
			t.Parallel()
			data, err := os.ReadFile(c.Path)
			if err != nil {
				t.Fatal(err)
			}
			report, err := File(t, methods, c.Path, data, compute.Options{})
			c.Verify(t, report, err)
		})
	}
}

// Verify checks the outcome of a run against the case.
func (c Case) Verify(t T, report *compute.Report, err error) {
	t.Helper()
	if c.Refused() {
		var texts []string
		for _, e := range c.Expected {
			texts = append(texts, e.Value)
		}
		refused(t, err, texts)
		return
	}
	if err != nil {
		t.Fatalf("refused: %v", err)
	}
	a := first(t, report, c.Method)
	for _, e := range c.Expected {
		if e.Table == "!warning" {
			warned(t, report, e.Value)
		} else if got, err := Lookup(a, e.Table, e.Row, e.Column); err != nil {
			t.Errorf("%v", err)
		} else if !e.Holds(got) {
			t.Errorf("%s[%s].%s = %v %s, want %s ±%s (%s)", e.Table, e.Row, e.Column, got.Float(), got.Text(), e.Value, e.Tolerance, e.Source)
		}
	}
}

func warned(t T, report *compute.Report, text string) {
	t.Helper()
	warnings := slices.Clone(report.Warnings)
	for _, a := range report.Analyses {
		warnings = append(warnings, a.Warnings...)
	}
	if !strings.Contains(strings.ToLower(strings.Join(warnings, "\n")), strings.ToLower(text)) {
		t.Errorf("no warning holds %q: %q", text, warnings)
	}
}

// Peers gives the path of public data that lie beside the repository, and skips the test where they are absent.
func Peers(t testing.TB, parts ...string) string {
	t.Helper()
	path := filepath.Join(append([]string{Root(t), "..", "shared", "peers"}, parts...)...)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the public data are not here: %v", err)
	}
	return path
}

// Root gives the folder that holds go.mod.
func Root(t T) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above the test's folder: %v", err)
	return ""
}

// Lookup gives a result. The row is its leading cells joined by |.
func Lookup(a *compute.Analysis, table, row, column string) (compute.Value, error) {
	t := a.Find(table)
	if t == nil || t.Col(column) < 0 {
		return compute.Null(), fmt.Errorf("there is no %s.%s", table, column)
	}
	key := strings.Split(row, "|")
	var found []int
	for r, values := range t.Rows {
		if slices.EqualFunc(key, values[:min(len(key), len(values))], func(k string, v compute.Value) bool { return same(k, v, "") }) {
			found = append(found, r)
		}
	}
	if len(found) != 1 {
		return compute.Null(), fmt.Errorf("%d rows of %s have the key %s", len(found), table, row)
	}
	return t.At(found[0], column), nil
}

// Number reads a figure of a case, which may be a percentage.
func Number(text string) (float64, bool) {
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	x, err := strconv.ParseFloat(digits, 64)
	if percent {
		x /= 100
	}
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func same(want string, got compute.Value, tolerance string) bool {
	a, wantNumber := Number(want)
	b, gotNumber := got.Float(), got.IsNumber()
	if !gotNumber {
		b, gotNumber = Number(got.Text())
	}
	if !wantNumber || !gotNumber {
		return strings.EqualFold(strings.TrimSpace(want), got.Text()) && !got.IsNull() || want == "null" && got.IsNull()
	}
	slack, _ := Number(tolerance)
	if strings.HasSuffix(tolerance, "%") {
		slack *= math.Abs(a)
	}
	return math.Abs(a-b) <= slack+1e-9*math.Abs(a)
}
