package inputmap

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

const (
	mapSheet  = "Map"
	helpSheet = "Help"
)

var help = []string{
	"Keep this workbook beside the file that it lists, correct it, and run it in place of that file.",
	"Holds says what a block is, and beats its caption. Pick ignore to leave a block out.",
	"Segment names a block's line of business or other segment.",
	"A row with no Range reads the whole sheet. Delete it to read only the ranges that are listed for that sheet.",
	"Add a row for each further file, such as premium. File may hold *, as in extracts/*.csv.",
	"Means is a header that the program knows, or ignore, segment (parts, which are added) or apart (alternatives).",
	"Any caption or header may be typed. The lists below hold the usual ones.",
}

// choices are the drop-down lists.
type choices struct{ holds, means []string }

func choicesOf(methods []*compute.Method) choices {
	c := choices{
		holds: []string{
			"ignore", "Cumulative paid losses", "Incremental paid losses", "Cumulative incurred losses",
			"Incremental incurred losses", "Case reserves", "Cumulative reported counts", "Cumulative closed counts",
		},
		means: []string{
			"ignore", "segment", "apart", "Accident year", "Accident date", "Policy year", "Report year", "Report date",
			"Calendar year", "Valuation date", "Transaction date", "Age", "Cumulative paid", "Incremental paid",
			"Cumulative incurred", "Incremental incurred", "Case reserve", "Case reserve change", "Reported count",
			"Closed count", "Earned premium",
		},
	}
	var captions, headers []string
	for _, m := range methods {
		for _, spec := range m.Tables {
			captions = append(captions, spec.Caption)
			for _, f := range slices.Concat(spec.Required, spec.Optional) {
				headers = append(headers, f.Label)
			}
		}
	}
	c.holds, c.means = withOthers(c.holds, captions), withOthers(c.means, headers)
	return c
}

// withOthers follows the usual words with the rest, in the order of the alphabet.
func withOthers(usual, others []string) []string {
	slices.Sort(others)
	others = slices.DeleteFunc(slices.Compact(others), func(s string) bool { return slices.Contains(usual, s) })
	return slices.Concat(usual, others)
}

// writer keeps the first error, and later calls go on harmlessly.
type writer struct {
	file                 *excelize.File
	row                  int // the next, from 1
	bold, entry, remarks int // styles
	err                  error
}

func (w *writer) keep(err error) { w.err = errors.Join(w.err, err) }

func write(file string, sources []sourceRow, columns []columnRow, lists choices) ([]byte, error) {
	w := &writer{file: excelize.NewFile(), row: 1}
	defer w.file.Close()
	w.keep(w.file.SetSheetName("Sheet1", mapSheet))
	w.addStyles()
	holds, means := w.addHelp(lists)

	const spareRows = 3 // which have their lists, for further files
	w.header("Sources", "File", "Sheet", "Range", "Holds", "Segment", "Best guess")
	w.offer("D", len(sources)+spareRows, holds)
	for _, s := range sources {
		w.line(5, file, s.sheet, s.cells, "", "", s.guess)
	}
	for range spareRows {
		w.line(5, "", "", "", "", "")
	}
	w.row += 2
	w.header("Columns", "Header", "Means", "Best guess", "Examples")
	w.offer("B", len(columns), means)
	for _, c := range columns {
		w.line(2, c.header, c.means, c.guess, c.examples)
	}
	for col, width := range map[string]float64{"A": 28, "B": 24, "C": 26, "D": 30, "E": 16, "F": 100} {
		w.keep(w.file.SetColWidth(mapSheet, col, col, width))
	}
	w.keep(w.file.SetDocProps(&excelize.DocProperties{Creator: "exhibit"}))
	var data bytes.Buffer
	w.keep(w.file.Write(&data))
	return data.Bytes(), w.err
}

func (w *writer) addStyles() {
	style := func(s excelize.Style) int {
		id, err := w.file.NewStyle(&s)
		w.keep(err)
		return id
	}
	const asText = 49 // so that Excel does not take the range 1:5 for a time
	top := &excelize.Alignment{Vertical: "top", WrapText: true}
	w.bold = style(excelize.Style{Font: &excelize.Font{Bold: true}})
	w.remarks = style(excelize.Style{Font: &excelize.Font{Color: "595959"}, Alignment: top})
	w.entry = style(excelize.Style{
		NumFmt:    asText,
		Font:      &excelize.Font{Color: "0000FF"},
		Fill:      excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFF9E5"}},
		Alignment: top,
	})
}

func cellName(row, col int) string { return reader.Address{Row: int32(row), Col: int32(col)}.Ref() }

func (w *writer) put(sheet string, row, col int, text string, style int) {
	if text != "" {
		w.keep(w.file.SetCellStr(sheet, cellName(row, col), text))
	}
	w.keep(w.file.SetCellStyle(sheet, cellName(row, col), cellName(row, col), style))
}

func (w *writer) header(caption string, headers ...string) {
	w.put(mapSheet, w.row, 1, caption, w.bold)
	for i, header := range headers {
		w.put(mapSheet, w.row+1, i+1, header, w.bold)
	}
	w.row += 2
}

// line writes a row, of which so many cells are the user's to edit.
func (w *writer) line(entries int, texts ...string) {
	for i, text := range texts {
		style := w.remarks
		if i < entries {
			style = w.entry
		}
		w.put(mapSheet, w.row, i+1, text, style)
	}
	w.row++
}

// offer gives the next rows of a column a drop-down list, which does not forbid other words.
func (w *writer) offer(col string, rows int, list string) {
	if rows == 0 {
		return
	}
	v := excelize.NewDataValidation(true)
	v.SetSqref(fmt.Sprintf("%s%d:%s%d", col, w.row, col, w.row+rows-1))
	v.SetSqrefDropList(list)
	w.keep(w.file.AddDataValidation(mapSheet, v))
}

// addHelp writes the sheet of guidance, and gives the ranges of its lists.
func (w *writer) addHelp(lists choices) (holds, means string) {
	_, err := w.file.NewSheet(helpSheet)
	w.keep(err)
	w.keep(w.file.SetDefinedName(&excelize.DefinedName{
		Name:     reader.ResultMark,
		RefersTo: helpSheet + "!$A$1",
		Scope:    helpSheet,
	}))
	w.keep(w.file.SetColWidth(helpSheet, "A", "B", 36))
	for i, line := range help {
		w.put(helpSheet, i+1, 1, line, 0)
	}
	top := len(help) + 2
	list := func(col int, header string, words []string) string {
		w.put(helpSheet, top, col, header, w.bold)
		for i, word := range words {
			w.put(helpSheet, top+1+i, col, word, 0)
		}
		letter := strings.TrimSuffix(cellName(1, col), "1")
		return fmt.Sprintf("%s!$%s$%d:$%[2]s$%[4]d", helpSheet, letter, top+1, top+len(words))
	}
	return list(1, "Holds", lists.holds), list(2, "Means", lists.means)
}
