// Package xlsx writes a report as a workbook: contents, the inputs as read, a
// sheet of live formulas for each analysis, and the audit trail.
package xlsx

import (
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
	"github.com/exhibit/exhibit/templates/theme"
)

// Options steer Write. The zero value is ready to use.
type Options struct {
	Paper string // "letter" (the default) or "a4"
}

// Attachment is a CSV file that goes beside the workbook, which names it. It
// holds a table or an input sheet that is too large for a worksheet.
type Attachment struct {
	Name string
	Data []byte
}

// workbook is planned in full before any sheet is written, since formulas lead from sheet to sheet.
type workbook struct {
	*layout.Document
	file   *excelize.File
	isA4   bool
	names  map[string]bool // of sheets, case aside
	styles map[look]int
	rows   []*spreadsheet.Rows // of each sheet written
	charts int
	err    error // the first from excelize

	inputs      map[*reader.Sheet]*input
	tables      map[*compute.Table]*placement
	assumptions map[*compute.Assumption]address
	attachments []Attachment
}

// Write writes the report as a workbook, the same bytes for the same report.
// Read as an input, the workbook gives the same results again.
func Write(w io.Writer, r *compute.Report, opt Options) ([]Attachment, error) {
	paper := strings.ToLower(opt.Paper)
	if paper != "" && paper != "letter" && paper != "a4" {
		return nil, fmt.Errorf("the paper %q is not known; use letter or a4", opt.Paper)
	}
	b := &workbook{
		Document: layout.New(r), file: excelize.NewFile(), isA4: paper == "a4",
		names: map[string]bool{}, styles: map[look]int{},
		inputs: map[*reader.Sheet]*input{}, tables: map[*compute.Table]*placement{}, assumptions: map[*compute.Assumption]address{},
	}
	defer b.file.Close()

	inputs := b.planInputs()
	contents, audit := b.newSheet("Contents"), b.planAudit()
	var exhibits []*sheet
	for _, e := range b.Exhibits {
		exhibits = append(exhibits, b.planExhibit(e))
	}
	b.planContents(contents, inputs, exhibits, audit)

	sheets := []*sheet{contents}
	for _, in := range inputs {
		sheets = append(sheets, in.sheet)
	}
	b.write(append(append(sheets, exhibits...), audit))
	if b.err == nil {
		b.check(spreadsheet.Save(w, b.file, b.rows...))
	}
	if b.err != nil {
		return nil, fmt.Errorf("writing the workbook: %w", b.err)
	}
	return b.attachments, nil
}

func (b *workbook) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *workbook) write(sheets []*sheet) {
	// Widths count digits of the default font, so it must be that of the cells.
	if b.check(b.file.SetDefaultFont(theme.WorkbookFont)); b.err == nil {
		b.file.Styles.Fonts.Font[0].Sz.Val = new(float64(textSize))
	}
	b.check(b.file.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets[1:] {
		_, err := b.file.NewSheet(s.name)
		b.check(err)
	}
	for _, s := range sheets {
		if b.err == nil {
			b.stream(s)
		}
	}
	b.check(b.file.SetDocProps(&excelize.DocProperties{
		Title: spreadsheet.Cut(spreadsheet.Text(b.Title), 255), Creator: "exhibit " + b.Version,
	}))
}

// sheetName makes a name that Excel takes and that no other sheet has.
func (b *workbook) sheetName(wish string) string {
	const most = 31
	wish = strings.Join(strings.Fields(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]`, r) {
			return ' '
		}
		return r
	}, spreadsheet.Text(wish))), " ")
	wish = spreadsheet.Escape.ReplaceAllString(wish, " $1")
	for n := 1; ; n++ {
		suffix := ""
		if n > 1 {
			suffix = fmt.Sprintf(" (%d)", n)
		}
		name := strings.TrimSpace(strings.Trim(spreadsheet.Cut(wish, most-len(suffix)), "' ") + suffix)
		// Excel keeps History for itself.
		if folded := strings.ToLower(strings.ToUpper(name)); name != "" && folded != "history" && !b.names[folded] {
			b.names[folded] = true
			return name
		}
	}
}
