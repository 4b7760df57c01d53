// Package xlsx writes a report as a workbook: contents, the inputs as read, a
// sheet of live formulas for each analysis, and the audit trail.
package xlsx

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"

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
	ctx    context.Context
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
	entries     entries
	record      *record
	feeders     map[*compute.Analysis]bool // the tabs, and the analyses that their figures may rest on
	// hasGaps says that some figure which entries must move has no formula, so that none can be followed.
	hasGaps     atomic.Bool
	attachments []Attachment
}

// Write writes the report as a workbook, the same bytes for the same report.
// Read as an input, the workbook gives the same results again.
func Write(w io.Writer, r *compute.Report, opt Options) ([]Attachment, error) {
	return WriteContext(context.Background(), w, r, opt)
}

// WriteContext is Write, stopping with the context's error once that is done.
func WriteContext(ctx context.Context, w io.Writer, r *compute.Report, opt Options) ([]Attachment, error) {
	paper := strings.ToLower(opt.Paper)
	if paper != "" && paper != "letter" && paper != "a4" {
		return nil, fmt.Errorf("the paper %q is not known; use letter or a4", opt.Paper)
	}
	b := &workbook{
		Document:    layout.New(r),
		ctx:         ctx,
		file:        excelize.NewFile(),
		isA4:        paper == "a4",
		names:       map[string]bool{},
		styles:      map[look]int{},
		inputs:      map[*reader.Sheet]*input{},
		tables:      map[*compute.Table]*placement{},
		assumptions: map[*compute.Assumption]address{},
		entries:     entries{byID: map[string]*entry{}},
		feeders:     map[*compute.Analysis]bool{},
	}
	defer b.file.Close()

	inputs := b.planInputs()
	b.write(b.plan(inputs), inputs)
	if !b.stopped() {
		b.check(spreadsheet.Save(w, b.file, b.rows...))
	}
	if b.err != nil {
		return nil, fmt.Errorf("writing the workbook: %w", b.err)
	}
	return b.attachments, nil
}

// plan gives the sheets that are seen, in their order.
func (b *workbook) plan(inputs []*input) []*sheet {
	contents, audit := b.newSheet("Contents"), b.planAudit()
	b.record = &record{sheet: b.newSheet("As run")}
	var tabs, exhibits, copies []*sheet
	for _, e := range b.Tabs {
		b.addFeeder(e.Analysis)
		tabs = append(tabs, b.planTab(e))
	}
	tabs = append(tabs, b.planOtherEntries()...)
	for _, e := range b.Exhibits {
		if b.stopped() {
			return nil
		}
		exhibits = append(exhibits, b.planExhibit(e))
	}
	b.planContents(contents, tabs, inputs, exhibits, audit)
	for _, in := range inputs {
		copies = append(copies, in.sheet)
	}
	return slices.Concat([]*sheet{contents}, tabs, copies, exhibits, []*sheet{audit})
}

func (b *workbook) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *workbook) stopped() bool {
	b.check(b.ctx.Err())
	return b.err != nil
}

func (b *workbook) write(sheets []*sheet, inputs []*input) {
	// Widths count digits of the default font, so it must be that of the cells.
	b.check(b.file.SetDefaultFont(theme.WorkbookFont))
	if b.stopped() {
		return
	}
	b.file.Styles.Fonts.Font[0].Sz.Val = new(float64(textSize))
	b.check(b.file.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range append(slices.Clone(sheets[1:]), b.record.sheet) {
		_, err := b.file.NewSheet(s.name)
		b.check(err)
	}
	b.check(b.file.SetSheetVisible(b.record.name, false))
	for _, s := range sheets {
		b.stream(s)
	}
	b.planRecord(inputs, slices.DeleteFunc(sheets, func(s *sheet) bool { return s.isInput }))
	b.stream(b.record.sheet)
	b.check(b.file.SetDocProps(&excelize.DocProperties{
		Title:   spreadsheet.Cut(spreadsheet.Text(b.Title), 255),
		Creator: "exhibit " + b.Version,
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
