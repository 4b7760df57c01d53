package form_test

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/form"
	"github.com/exhibit/exhibit/report/internal/specimen"
)

const sheet = "Sheet1"

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func twoAnalyses(t *testing.T) *compute.Report {
	incurred := specimen.Development(2, "Auto", "A/B [x].y")
	incurred.Subject = "Incurred losses"
	r := specimen.Report(t, specimen.Development(3, "All"), incurred)
	r.Identity.Company = "=1+1"
	return r
}

func fill(t *testing.T, blank *excelize.File, r *compute.Report) ([]byte, error) {
	t.Helper()
	data, err := blank.WriteToBuffer()
	must(t, err)
	var out bytes.Buffer
	err = form.Fill(&out, "form.xlsx", data.Bytes(), r)
	return out.Bytes(), err
}

func TestFill(t *testing.T) {
	r, blank := twoAnalyses(t), excelize.NewFile()
	paid, number := r.Analyses[0], func(v compute.Value) string { return strconv.FormatFloat(v.Float(), 'f', -1, 64) }
	cases := []struct{ placeholder, want string }{
		{"{{development[paid].summary.reserve}}", number(paid.Item("reserve"))},
		{" {{ development[1].ultimates[2024].ultimate }}", number(paid.Find("ultimates").At(1, "ultimate"))},
		{"{{development[Paid losses].ultimates[total].latest}}", number(paid.Item("latest"))},
		{"{{development[2].losses[A/B [x].y|2024|12].paid}}", "18000"},
		{"{{development[1].ultimates[Total].cdf}}", ""},
		{"{{company}}", "=1+1"},
		{"{{company}} holds {{development[1].summary.reserve}}.", "=1+1 holds " + paid.Item("reserve").Print(compute.Amount) + "."},
		{"{{development[2].subject}}", "Incurred losses"},
	}
	for i, c := range cases {
		must(t, blank.SetCellStr(sheet, fmt.Sprint("A", i+1), c.placeholder))
	}
	own, err := blank.NewStyle(&excelize.Style{NumFmt: 4, Font: &excelize.Font{Bold: true}})
	must(t, err, blank.SetCellStyle(sheet, "A1", "A1", own), blank.SetCellInt(sheet, "B1", 99), blank.SetCellFormula(sheet, "B1", "A1*2"),
		blank.SetCellStr(sheet, "A12", "{{development[1].ultimates}}"), blank.SetCellStr(sheet, "J12", "{{development[1].factors.selected}}"),
		blank.SetCellRichText(sheet, "C1", []excelize.RichTextRun{{Text: "In "}, {Text: "{{currency}}", Font: &excelize.Font{Bold: true}}}))
	data, err := fill(t, blank, r)
	must(t, err)
	f := filingtest.Open(t, data)
	rows := filingtest.Rows(t, f, sheet)
	book, err := reader.Read("filled.xlsx", data, reader.Options{}) // excelize would round to 15 digits
	must(t, err)
	stored := map[string]string{}
	for c := range book.Sheets[0].Cells() {
		stored[c.At.Ref()] = c.String()
	}
	for i, c := range cases {
		if got := stored[fmt.Sprint("A", i+1)]; got != c.want {
			t.Errorf("%s gives %q, want %q", c.placeholder, got, c.want)
		}
	}
	if got := fmt.Sprint(rows[11][:3], rows[12][:2], rows[12][9], rows[15][0]); got != "[Origin Age Latest paid] [2023 36]1.25Total" {
		t.Errorf("the tables are %s", got)
	}
	kind, _ := f.GetCellType(sheet, "A1")
	style, _ := f.GetCellStyle(sheet, "A1")
	formula, _ := f.GetCellFormula(sheet, "B1")
	injected, _ := f.GetCellFormula(sheet, "A6")
	runs, _ := f.GetCellRichText(sheet, "C1")
	if kind != excelize.CellTypeUnset || style != own || formula != "A1*2" || rows[0][1] != "" || injected != "" || len(runs) != 2 || runs[1].Text != "USD" {
		t.Errorf("type %v, style %d, formula %q with value %q, injected %q, runs %v", kind, style, formula, rows[0][1], injected, runs)
	}
	if again, _ := fill(t, blank, r); !bytes.Equal(data, again) {
		t.Error("two runs differ")
	}
}

func TestFaults(t *testing.T) {
	const table = "{{development[1].ultimates}}"
	for _, c := range []struct {
		placeholder, want string
		prepare           func(*excelize.File) error
	}{
		{"{{compny}}", "did you mean company?", nil},
		{"{{developmnt.summary.reserve}}", "did you mean development?", nil},
		{"{{development.summary.reserve}}", "[1] Paid losses, [2] Incurred losses", nil},
		{"{{development[3].summary.reserve}}", "does not pick out one", nil},
		{"{{development[1].summary.reserv}}", "did you mean reserve?", nil},
		{"{{development[1].reserve}}", "write development.summary.reserve", nil},
		{"{{development[1].ultimate[2024].reserve}}", "did you mean ultimates?", nil},
		{"{{development[1].ultimates[1999].reserve}}", "not a row of ultimates", nil},
		{"{{development[1].ultimates[2024].resrve}}", "did you mean reserve?", nil},
		{"{{}}", "not a placeholder", nil},
		{"{{company}", "not closed", nil},
		{"See " + table, "a cell of its own", nil},
		{table, "would overwrite C4", func(f *excelize.File) error { return f.SetCellInt(sheet, "C4", 0) }},
		{table, "would overwrite D3", func(f *excelize.File) error { return f.SetCellFormula(sheet, "D3", "1+1") }},
		{table, "merged at A5", func(f *excelize.File) error { return f.MergeCell(sheet, "A5", "B5") }},
		{table, "overlap the table at E1", func(f *excelize.File) error { return f.SetCellStr(sheet, "E1", table) }},
	} {
		blank := excelize.NewFile()
		must(t, blank.SetCellStr(sheet, "B2", c.placeholder))
		if c.prepare != nil {
			must(t, c.prepare(blank))
		}
		data, err := fill(t, blank, twoAnalyses(t))
		faults, _ := errors.AsType[reader.Faults](err)
		if len(faults) != 1 || len(data) > 0 || !strings.HasPrefix(err.Error(), "form.xlsx, sheet Sheet1, B2: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.placeholder, err, c.want)
		}
	}
}

func TestUnusableForms(t *testing.T) {
	if _, err := fill(t, excelize.NewFile(), twoAnalyses(t)); err == nil || !strings.Contains(err.Error(), "no placeholder") {
		t.Errorf("an empty form gives %v", err)
	}
	if err := form.Fill(&bytes.Buffer{}, "form.xlsx", []byte("a,b"), twoAnalyses(t)); err == nil || !strings.Contains(err.Error(), "form.xlsx: the form cannot be opened") {
		t.Errorf("text gives %v", err)
	}
}
