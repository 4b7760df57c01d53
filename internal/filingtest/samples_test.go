package filingtest_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
	"github.com/exhibit/exhibit/report/pdf"
	"github.com/exhibit/exhibit/report/xlsx"
	"github.com/exhibit/exhibit/samples"
)

// filing is an input with all that it gives.
type filing struct {
	name                 string
	input, workbook, pdf []byte
	report               *compute.Report
}

func analyze(name string, input []byte, settings compute.Settings) (*compute.Report, error) {
	book, err := reader.Read(name, input, compute.ReaderOptions(methods.All()))
	if err != nil {
		return nil, err
	}
	plan, err := compute.NewPlan(book, methods.All(), compute.Options{Settings: settings, Version: "test"})
	if err != nil {
		return nil, err
	}
	return plan.Run(context.Background())
}

func file(name string, input []byte, settings compute.Settings) (filing, error) {
	r, err := analyze(name, input, settings)
	if err != nil {
		return filing{}, fmt.Errorf("%s: %w", name, err)
	}
	var workbook, printed bytes.Buffer
	_, workbookErr := xlsx.Write(&workbook, r, xlsx.Options{})
	missing, err := pdf.Write(&printed, r, pdf.Options{})
	if len(missing) > 0 && r.Memorandum == nil { // a test of the memorandum misquotes on purpose
		err = fmt.Errorf("%s: %s", name, missing[0])
	}
	return filing{name, input, workbook.Bytes(), printed.Bytes(), r}, errors.Join(workbookErr, err)
}

var fileSamples = sync.OnceValues(func() ([]filing, error) {
	filings := make([]filing, len(samples.Names()))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range samples.Names() {
		group.Go(func() error {
			input, err := samples.Workbook(name)
			if err == nil {
				filings[i], err = file(name+".xlsx", input, compute.Settings{})
			}
			return err
		})
	}
	return filings, group.Wait()
})

func all(t *testing.T) []filing {
	t.Helper()
	filings, err := fileSamples()
	if err != nil || len(filings) == 0 {
		t.Fatalf("%d samples: %v", len(filings), err)
	}
	return filings
}

func eachSample(t *testing.T, check func(*testing.T, filing)) {
	t.Helper()
	for _, f := range all(t) {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			check(t, f)
		})
	}
}

func TestRecalculationAgreesWithCachedValues(t *testing.T) {
	filingtest.Require(t, "soffice")
	t.Parallel()
	var workbooks [][]byte
	for _, f := range all(t) {
		workbooks = append(workbooks, f.workbook)
	}
	for i, recalculated := range filingtest.Recalculate(t, workbooks...) {
		t.Run(all(t)[i].name, func(t *testing.T) {
			filingtest.CheckCached(t, workbooks[i], recalculated)
			book, err := reader.Read("saved.xlsx", recalculated, compute.ReaderOptions(methods.All()))
			if err != nil || len(book.Warnings)+len(book.Entries) > len(all(t)[i].report.Book.Warnings) {
				t.Errorf("saving alone was taken for typing: %v %v %v", err, book.Warnings, book.Entries)
			}
		})
	}
}

func TestPDFsAreSound(t *testing.T) {
	filingtest.Require(t, "qpdf")
	t.Parallel()
	eachSample(t, func(t *testing.T, f filing) { filingtest.CheckStructure(t, f.pdf) })
}

var unprintable = regexp.MustCompile(`\bNaN\b|\bInf\b|\b[a-z][a-z0-9]*(_[a-z0-9]+)+\b\(?|\de[+-]\d\d|%!|\(0(\.0+)?%?\)`)

func TestPDFsReadWell(t *testing.T) {
	filingtest.Require(t, "pdftotext")
	t.Parallel()
	eachSample(t, func(t *testing.T, f filing) {
		pages := filingtest.Pages(t, f.pdf)
		text := strings.Join(pages, " ")
		for _, a := range f.report.Analyses {
			for i, row := range a.Headlines {
				if a.InAppendix {
					break
				}
				v := a.Summary.Rows[row][1]
				if figure := v.Print(compute.Number); v.IsNumber() && i < 3 && !strings.Contains(pages[1], figure) && !inWholeUnits(v, pages[1]) {
					t.Errorf("the summary page lacks %s of %s, %s", a.Summary.Rows[row][0].Label(), a.Heading(), figure)
				}
			}
		}
		for _, word := range unprintable.FindAllString(text, -1) {
			if !wasTyped(f.report.Book, word) {
				t.Errorf("the PDF says %q", word)
			}
		}
		filingtest.CheckPlacement(t, f.pdf)
	})
}

// inWholeUnits reports whether a page has an amount without its cents, as among larger ones.
func inWholeUnits(v compute.Value, page string) bool {
	return v.Type(compute.Number) == compute.Amount && math.Abs(v.Float()) >= 100 && strings.Contains(page, compute.Amount.Digits(0).Print(v.Float()))
}

// wasTyped reports whether a word is the user's own, such as negative_binomial.
func wasTyped(book *reader.Book, word string) bool {
	for _, s := range book.Sheets {
		for c := range s.Cells() {
			if c.Kind == reader.Text && strings.Contains(c.String(), strings.TrimSuffix(word, "(")) {
				return true
			}
		}
	}
	return strings.HasSuffix(word, "(") // a distribution, as it would be typed
}

func TestOneCoreGivesTheSameBytes(t *testing.T) {
	filings := all(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, f := range filings {
		again, err := file(f.name, f.input, compute.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(f.workbook, again.workbook) || !bytes.Equal(f.pdf, again.pdf) {
			t.Errorf("%s: same workbook %t, same PDF %t", f.name, bytes.Equal(f.workbook, again.workbook), bytes.Equal(f.pdf, again.pdf))
		}
	}
}

// figures lists every cell of a report's results.
func figures(r *compute.Report) (lines []string) {
	for _, a := range r.Analyses {
		for _, table := range a.AllTables() {
			for _, row := range table.Rows {
				line := a.Heading() + " " + table.ID
				for _, v := range row {
					line += fmt.Sprint(" ", v.Text(), v.Float())
				}
				lines = append(lines, line)
			}
		}
	}
	return lines
}

func checkSame(t *testing.T, want, got *compute.Report) {
	t.Helper()
	if a, b := figures(want), figures(got); !slices.Equal(a, b) {
		t.Errorf("the results differ (%d rows, then %d): %.600s", len(a), len(b), fmt.Sprintf("%+v", report.Compare(want, got)))
	}
}

func dropIn(t *testing.T, workbook []byte) *compute.Report {
	t.Helper()
	r, err := analyze("out.xlsx", workbook, compute.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestOutputDroppedInAgain(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, f filing) {
		checkSame(t, f.report, dropIn(t, f.workbook))
		for _, c := range candidates(f.report) {
			edit := filingtest.Edit{Sheet: c.At.Sheet.Name, Cell: c.At.Ref(), Typed: fmt.Sprint(c.Number * 0.99)}
			want, err := analyze(f.name, filingtest.Type(t, f.input, edit), compute.Settings{})
			if err == nil && !slices.Equal(figures(want), figures(f.report)) {
				checkSame(t, want, dropIn(t, filingtest.Type(t, f.workbook, edit)))
				return
			}
		}
		t.Error("no changed input moved the results")
	})
}

// candidates gives some input figures that may bear a small change: the tables' first rows, then the parameters.
func candidates(r *compute.Report) (cells []reader.Cell) {
	for _, s := range r.Book.Sheets {
		numbers := slices.DeleteFunc(slices.Collect(s.Cells()), func(c reader.Cell) bool { return c.Kind != reader.Number || c.Number == 0 })
		for _, t := range s.Tables {
			for _, column := range slices.Backward(t.Columns) {
				at := column.Header.At
				if i := slices.IndexFunc(numbers, func(c reader.Cell) bool { return c.At.Col == at.Col && c.At.Row == at.Row+1 }); i >= 0 {
					cells = append(cells, numbers[i])
				}
			}
		}
		for _, p := range s.Params {
			if p.Value.Kind == reader.Number {
				cells = append(cells, p.Value)
			}
		}
	}
	return cells
}

func TestSettingsSurviveTwoRounds(t *testing.T) {
	t.Parallel()
	input := []byte("Severity;pareto(shape=1.1, scale=5000)\nBasic limit;25000\nSeverity uncertainty;0,001\n\nLimits\nLimit\n25000\n100000\n1000000\n")
	round := func(name string, input []byte, settings compute.Settings) filing {
		f, err := file(name, input, settings)
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	const name = "A [very] long name: it passes the 31st character.csv"
	first := round(name, input, compute.Settings{
		Methods:   []string{"increased-limits"},
		Overrides: []compute.Setting{{Label: "Basic limit", Value: "50000"}, {Label: "Basic limit", Value: "100,000"}},
		Defaults:  []compute.Setting{{Label: "Frequency uncertainty", Value: "2%"}},
	})
	second := round("out.xlsx", first.workbook, compute.Settings{})
	checkSame(t, first.report, second.report)
	checkSame(t, first.report, dropIn(t, second.workbook))

	third := round("out.xlsx", second.workbook, compute.Settings{
		Overrides: []compute.Setting{{Label: "basic_limit", Value: "1000000"}, {Label: "Risk load multiplier", Value: "2e-7"}},
		Defaults:  []compute.Setting{{Label: "Frequency uncertainty", Value: "5%"}},
	})
	if slices.Equal(figures(first.report), figures(third.report)) {
		t.Error("new settings changed nothing")
	}
	checkSame(t, third.report, dropIn(t, third.workbook))
}
