package producttest

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/samples"
	"github.com/exhibit/exhibit/templates"
)

func eachMethod(t *testing.T, test func(*testing.T, *compute.Method)) {
	for _, m := range methods.All() {
		t.Run(m.ID, func(t *testing.T) {
			t.Parallel()
			test(t, m)
		})
	}
}

func TestDeclarations(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *compute.Method) {
		if m.Title == "" || m.Question == "" || m.Source == "" || (m.Unasked == "") != (m.Applies == nil) {
			t.Error("it needs a title, a question, a source, and words for when it runs unasked")
		}
		fields := m.ListedParams()
		for _, spec := range m.Tables {
			if fields = append(fields, spec.Columns()...); spec.Help == "" {
				t.Errorf("the table %s has no help", spec.Caption)
			}
		}
		for _, f := range fields {
			if f.Help == "" && !f.Unlisted {
				t.Errorf("%s has no help", f.Label)
			}
		}
		for _, f := range m.Params {
			if m.Param(f.Label) != f {
				t.Errorf("two parameters answer to %s", f.Label)
			}
		}
		page, err := os.ReadFile(filepath.Join("..", "..", "docs", "methods", m.ID+".md"))
		for _, heading := range []string{"## Results", "## Refusals and warnings", "## Departures"} {
			if !strings.Contains(string(page), heading) {
				t.Errorf("its page lacks %q (%v)", heading, err)
			}
		}
	})
}

func TestEachSampleHasAChartAndLiveFormulas(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *compute.Method) {
		data, err := samples.Workbook(m.ID)
		if err != nil {
			t.Fatal(err)
		}
		report, err := methodtest.File(t, methods.All(), m.ID+".xlsx", data, compute.Options{})
		if err != nil {
			t.Fatal(err)
		}
		i := slices.IndexFunc(report.Analyses, func(a *compute.Analysis) bool { return a.Method == m })
		if i < 0 || len(report.Analyses[i].Charts) == 0 || !hasFormula(report.Analyses[i]) {
			t.Error("the sample must give an analysis by the method, with a chart and a formula")
		}
		if len(report.Unread)+len(report.Warnings) > 0 {
			t.Errorf("the sample is not read whole: %q %q", report.Unread, report.Warnings)
		}
	})
}

func hasFormula(a *compute.Analysis) bool {
	for _, table := range a.AllTables() {
		for r := range table.Rows {
			for c := range table.Columns {
				if _, ok := table.Formula(r, c); ok {
					return true
				}
			}
		}
	}
	return false
}

// A blank template must read as its own parameters and empty tables, and be refused only for what it lacks.
func TestBlankTemplates(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *compute.Method) {
		var blank bytes.Buffer
		if err := templates.Blank(&blank, m); err != nil {
			t.Fatal(err)
		}
		book, err := reader.Read("blank.xlsx", blank.Bytes(), compute.ReaderOptions(methods.All()))
		if err != nil {
			t.Fatal(err)
		}
		if len(book.Sheets) != 1 || len(book.Sheets[0].Params) != len(m.ListedParams())+2 || len(book.Faults) > 0 {
			t.Errorf("it reads as %d sheets and %d parameters, with faults %v", len(book.Sheets), len(book.Sheets[0].Params), book.Faults)
		}
		if _, err = methodtest.File(t, methods.All(), "blank.xlsx", blank.Bytes(), compute.Options{}); err != nil && !strings.Contains(err.Error(), "sheet Input") {
			t.Errorf("the refusal names no place: %v", err)
		}
	})
}

// Every method that can run unasked does so on some case of its own, and then gives that case's figures.
func TestCasesWithNoMethodRow(t *testing.T) {
	methodRow := regexp.MustCompile(`(?m)^Method,.*$`)
	eachMethod(t, func(t *testing.T, m *compute.Method) {
		if m.Applies == nil {
			return
		}
		folder, err := methodtest.CaseFolder(methodtest.Root(t), m.ID)
		if err != nil {
			t.Fatal(err)
		}
		cases, err := methodtest.FindCases(folder)
		if err != nil {
			t.Fatal(err)
		}
		ran := 0
		for _, c := range slices.DeleteFunc(cases, methodtest.Case.Refused) {
			data, err := os.ReadFile(c.Path)
			if err != nil {
				t.Fatal(err)
			}
			report, err := methodtest.File(t, methods.All(), filepath.Base(c.Path), methodRow.ReplaceAll(data, nil), compute.Options{})
			if err == nil && slices.ContainsFunc(report.Analyses, func(a *compute.Analysis) bool { return a.Method == m }) {
				c.Verify(t, report, nil)
				ran++
			}
		}
		if ran == 0 {
			t.Error("no case runs unasked")
		}
	})
}
