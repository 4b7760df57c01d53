package recognition_test

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/reader"
)

// content is what a test puts in a cell: a text or a number, and perhaps the formula that gave it.
type content struct {
	text    string
	number  float64
	formula string
}

func text(s string) content    { return content{text: s} }
func number(x float64) content { return content{number: x} }

type position struct{ row, col int }

func (p position) ref() string {
	name, _ := excelize.CoordinatesToCellName(p.col, p.row)
	return name
}

type sheet struct {
	name  string
	cells map[position]content
}

func newSheet(name string) *sheet { return &sheet{name: name, cells: map[position]content{}} }

// typed makes a sheet of rows set apart by |, and cells by commas. "150=B2*2" is 150 by that formula.
func typed(name, rows string) *sheet {
	s := newSheet(name)
	for r, row := range strings.Split(rows, "|") {
		for c, field := range strings.Split(row, ",") {
			value, formula, _ := strings.Cut(field, "=")
			if x, err := strconv.ParseFloat(value, 64); err == nil {
				s.cells[position{row: r + 1, col: c + 1}] = content{number: x, formula: formula}
			} else if field != "" {
				s.cells[position{row: r + 1, col: c + 1}] = text(field)
			}
		}
	}
	return s
}

// extent gives the last row and column that are filled.
func (s *sheet) extent() (last position) {
	for p := range s.cells {
		last = position{row: max(last.row, p.row), col: max(last.col, p.col)}
	}
	return last
}

// save writes a workbook whose formulas have their values, as Excel saves it.
func save(t testing.TB, sheets ...*sheet) []byte {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	f := excelize.NewFile()
	defer f.Close()
	must(f.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		_, err := f.NewSheet(s.name)
		must(err)
		w, err := f.NewStreamWriter(s.name)
		must(err)
		rows, width := map[int][]any{}, s.extent().col
		for p, c := range s.cells {
			if rows[p.row] == nil {
				rows[p.row] = make([]any, width)
			}
			rows[p.row][p.col-1] = excelize.Cell{Value: c.number, Formula: c.formula}
			if c.text != "" {
				rows[p.row][p.col-1] = c.text
			}
		}
		for _, r := range slices.Sorted(maps.Keys(rows)) {
			must(w.SetRow(position{row: r, col: 1}.ref(), rows[r]))
		}
		must(w.Flush())
	}
	var file bytes.Buffer
	must(f.Write(&file))
	return file.Bytes()
}

var methods = []*compute.Method{chainladder.Method, bornhuetter.Method}

func run(t testing.TB, workbook []byte) (*compute.Report, error) {
	t.Helper()
	book, err := reader.Read("book.xlsx", workbook, compute.ReaderOptions(methods))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := compute.NewPlan(book, methods, compute.Options{})
	for _, bug := range plan.Bugs() {
		t.Fatalf("%s\n%s", bug.Cause, bug.Stack)
	}
	if err != nil {
		return plan.Outline(), err
	}
	return plan.Run(context.Background())
}

// ladders spells each chain ladder's subject, latest and reserve.
func ladders(report *compute.Report) string {
	var found []string
	for _, a := range report.Analyses {
		if a.Method == chainladder.Method {
			found = append(found,
				fmt.Sprintf("%s %.0f+%.0f", a.Subject, a.Item("latest").Float(), a.Item("reserve").Float()))
		}
	}
	return strings.Join(found, "; ")
}

// said joins every reason, unread block and warning of a report.
func said(report *compute.Report) string {
	texts := slices.Concat(report.Unread, report.Warnings)
	for _, r := range report.Recognized {
		texts = append(texts, r.Why...)
	}
	for _, a := range report.Analyses {
		texts = append(texts, a.Warnings...)
	}
	return strings.Join(texts, "\n")
}
