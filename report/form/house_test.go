package form_test

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/internal/ooxml"
	"github.com/exhibit/exhibit/report/form"
)

const (
	sheetPart = "xl/worksheets/sheet1.xml"
	tail      = "{{development[1].assumptions.tail}}"
)

// asExcelSaves gives a form with some of its XML replaced, for what excelize would not write as Excel does.
func asExcelSaves(t *testing.T, blank *excelize.File, replacements ...string) []byte {
	t.Helper()
	data, err := blank.WriteToBuffer()
	must(t, err)
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range unpack(t, data.Bytes()) {
		w, err := archive.Create(name)
		must(t, err)
		_, err = strings.NewReplacer(replacements...).WriteString(w, string(content))
		must(t, err)
	}
	must(t, archive.Close())
	return out.Bytes()
}

func unpack(t *testing.T, data []byte) ooxml.Package {
	t.Helper()
	parts, err := ooxml.Unpack(bytes.NewReader(data), int64(len(data)), 1<<30)
	must(t, err)
	return parts
}

// houseForm has a placeholder in every kind of place.
func houseForm(t *testing.T) []byte {
	f := excelize.NewFile()
	currency, err := f.NewStyle(&excelize.Style{NumFmt: 49, Font: &excelize.Font{Bold: true}})
	must(t, err,
		f.SetCellStr(sheet, "A1", "{{development[1].summary.reserve}}"),
		f.SetCellStyle(sheet, "A1", "A1", currency),
		f.SetSheetRow(sheet, "A3", &[]string{"Line", "Unpaid in {{currency}}", tail}),
		f.SetSheetRow(sheet, "A4", &[]string{"Auto", tail, "{{development[1].assumptions[Tail].origin}}"}),
		f.AddTable(sheet, &excelize.Table{Name: "Lines", Range: "A3:C4"}),
		f.SetCellFormula(sheet, "B6", "SUM(Lines[Unpaid in {{currency}}])"),
		f.SetCellStr(sheet, "A8", "{{development[1].assumptions}}"),
		f.SetHeaderFooter(sheet,
			&excelize.HeaderFooterOptions{OddHeader: "&L{{company}}&R&12" + tail, OddFooter: "&P"}),
		f.AddComment(sheet, excelize.Comment{Cell: "A1", Author: "a", Text: "In {{currency}}, from {{method.table}}"}),
		f.AddShape(sheet,
			&excelize.Shape{Cell: "F2", Type: "rect", Paragraph: []excelize.RichTextRun{{Text: "For {{company}}."}}}),
	)
	return asExcelSaves(t, f,
		`numFmtId="49"`, `numFmtId="6"`,
		"</sheetData>", `</sheetData><sheetProtection sheet="1" objects="1" scenarios="1" sort="0"/>`,
		"For {{company}}.", "For {{comp</a:t></a:r><a:r><a:t>any}}.")
}

func filledHouseForm(t *testing.T) []byte {
	r := twoAnalyses(t)
	r.Identity.Company = "P&C <Mutual>"
	var filled bytes.Buffer
	must(t, form.Fill(&filled, "form.xlsx", houseForm(t), r))
	return filled.Bytes()
}

func TestAHouseFormIsFilledEverywhereAndKeepsItsSettings(t *testing.T) {
	filled := filledHouseForm(t)
	parts := unpack(t, filled)
	for _, c := range []struct{ what, part, want string }{
		{"protection", sheetPart, `insertRows="true" insertHyperlinks="true" deleteColumns="true" deleteRows="true"`},
		{"what protection allows", sheetPart, `sort="false"`},
		{"the page header", sheetPart, "&amp;LP&amp;&amp;C &lt;Mutual&gt;&amp;R&amp;12 1.013<"},
		{"a formula on the table", sheetPart, "SUM(Lines[Unpaid in USD])"},
		{"the table's column", "xl/tables/table1.xml", `name="Unpaid in USD"`},
		{"a column named by a figure", "xl/tables/table1.xml", `name="1.013"`},
		{"the text box", "xl/drawings/drawing1.xml", "For P&amp;C &lt;Mutual&gt;</a:t></a:r><a:r><a:t>.<"},
		{"the note", "xl/comments1.xml", "In USD, from {{method.table}}"},
	} {
		if !bytes.Contains(parts[c.part], []byte(c.want)) {
			t.Errorf("%s: no %s in %s", c.what, c.want, parts[c.part])
		}
	}
	f := filingtest.Open(t, filled)
	style, err := f.GetCellStyle(sheet, "A1")
	if id := *f.Styles.CellXfs.Xf[style].NumFmtID; err != nil || id != 6 {
		t.Errorf("the built-in currency format became %d (%v)", id, err)
	}
	rows := filingtest.Rows(t, f, sheet)
	got := strings.Join([]string{rows[2][2], rows[3][1], rows[3][2], rows[8][0], rows[8][1]}, " ")
	if want := "1.013 1.0125 default Tail 1.0125"; got != want {
		t.Errorf("the assumptions are %q, want %q", got, want)
	}
}

func TestAFilledHouseFormIsValid(t *testing.T) {
	filingtest.ValidateWorkbooks(t, map[string][]byte{"house form": filledHouseForm(t)})
}

func TestFaultsOutsideCells(t *testing.T) {
	header := func(text string) func(*excelize.File) error {
		return func(f *excelize.File) error {
			return f.SetHeaderFooter(sheet, &excelize.HeaderFooterOptions{OddFooter: text})
		}
	}
	for want, prepare := range map[string]func(*excelize.File) error{
		"in a page header or footer, {{compny}}": header("{{compny}}"),
		"not closed":                             header("{{company"),
		"Excel takes 255":                        header(strings.Repeat("{{sha256}}{{development[1].opening}}", 7)),
		"did you mean tail?":                     header("{{development[1].assumptions.taill}}"),
		"in its name": func(f *excelize.File) error {
			return f.SetSheetName(sheet, "{{company}}")
		},
		"in a text box or chart, {{compny}}": func(f *excelize.File) error {
			text := []excelize.RichTextRun{{Text: "{{compny}}"}}
			return f.AddShape(sheet, &excelize.Shape{Cell: "F2", Type: "rect", Paragraph: text})
		},
		"a name of its own": func(f *excelize.File) error {
			must(t, f.SetSheetRow(sheet, "A1", &[]string{"USD", "{{currency}}"}))
			return f.AddTable(sheet, &excelize.Table{Name: "Lines", Range: "A1:B2"})
		},
	} {
		blank := excelize.NewFile()
		must(t, prepare(blank))
		if data, err := fill(t, blank, twoAnalyses(t)); err == nil || len(data) > 0 ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
