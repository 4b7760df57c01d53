// Package methodtest runs methods on sheets and cases for the tests.
package methodtest

import (
	"context"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// T is what the helpers need of *testing.T, *testing.B or *rapid.T.
type T interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// File runs the methods on a file's bytes. A panic in a method fails the test,
// as does an analysis that breaks the rules of Check.
func File(t T, methods []*compute.Method, name string, data []byte, opt compute.Options) (*compute.Report, error) {
	t.Helper()
	reading := compute.ReaderOptions(methods)
	reading.Folder, _ = filepath.Split(name) // where its sources lie
	book, err := reader.Read(name, data, reading)
	if err != nil {
		return nil, err
	}
	plan, err := compute.NewPlan(book, methods, opt)
	var report *compute.Report
	if err == nil {
		report, err = plan.Run(context.Background())
	}
	for _, bug := range plan.Bugs() {
		t.Fatalf("%s: %s\n%s", name, bug.Cause, bug.Stack)
	}
	if _, timed := t.(*testing.B); err == nil && !timed {
		for _, a := range report.Analyses {
			for _, fault := range Check(a) {
				t.Errorf("%s: %s: %v", name, a.Method.ID, fault)
			}
		}
	}
	return report, err
}

// Try runs a method on CSV text, which has a Method row unless it is to run unasked.
func Try(t T, m *compute.Method, sheet string) (*compute.Report, error) {
	t.Helper()
	return File(t, append([]*compute.Method{m}, m.Uses...), "test.csv", []byte(sheet), compute.Options{})
}

// Run is Try for a sheet that must be accepted. It gives the method's first analysis.
func Run(t T, m *compute.Method, sheet string) *compute.Analysis {
	t.Helper()
	report, err := Try(t, m, sheet)
	if err != nil {
		t.Fatalf("refused: %v", err)
	}
	return first(t, report, m.ID)
}

func first(t T, report *compute.Report, id string) *compute.Analysis {
	t.Helper()
	for _, a := range report.Analyses {
		if a.Method.ID == id {
			return a
		}
	}
	t.Fatalf("no analysis by %s; left out: %v", id, report.LeftOut)
	return nil
}

// Refuses checks that the sheet is refused with a message that holds each text, such as a cell.
func Refuses(t T, m *compute.Method, sheet string, texts ...string) {
	t.Helper()
	_, err := Try(t, m, sheet)
	refused(t, err, texts)
}

func refused(t T, err error, texts []string) {
	t.Helper()
	if err == nil {
		t.Fatalf("accepted; want a refusal with %q", texts)
	}
	for _, text := range texts {
		if !strings.Contains(strings.ToLower(err.Error()), strings.ToLower(text)) {
			t.Errorf("the refusal lacks %q: %v", text, err)
		}
	}
}

// Warns checks that some warning holds the text.
func Warns(t T, a *compute.Analysis, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(a.Warnings, "\n"), text) {
		t.Errorf("no warning holds %q: %q", text, a.Warnings)
	}
}

// Figure gives a result, NaN if it is null. The row is its leading cells joined by |.
func Figure(t T, a *compute.Analysis, table, row, column string) float64 {
	t.Helper()
	v, err := Lookup(a, table, row, column)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return v.Float()
}

// Near checks that two figures agree within a relative tolerance; near zero it is absolute.
func Near(t T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}
