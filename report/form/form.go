// Package form fills a copy of a company's own workbook with a report's figures.
// A placeholder such as {{chain-ladder.summary.reserve}} names one by its result id.
package form

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/ooxml"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/placeholder"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
)

const maxUnpacked = 1 << 30

// Fill writes a copy of the form with its placeholders replaced. Its formatting,
// formulas and other sheets stay; the formulas are calculated when the copy is
// opened. The name serves for messages. If the form is at fault, the error is a
// reader.Faults and nothing is written.
func Fill(w io.Writer, name string, form []byte, r *compute.Report) (err error) {
	const advice = "the form cannot be opened as a workbook; save it as .xlsx, with no password"
	unreadable := reader.Faults{{File: name, Text: advice}}
	defer func() {
		if recover() != nil { // excelize panics on some damaged files
			err = unreadable
		}
	}()
	parts, err := ooxml.Unpack(bytes.NewReader(form), int64(len(form)), maxUnpacked)
	if err != nil {
		return unreadable
	}
	f := &filler{name: name, report: r, styles: map[restyling]int{}, headers: map[header]bool{}}
	tabs := parts.Sheets()
	for _, tab := range tabs {
		f.fillParts(parts, tab)
	}
	file, err := parts.Open()
	if err != nil || len(tabs) == 0 {
		return unreadable
	}
	defer file.Close()
	f.file = file
	for _, tab := range tabs {
		if tab.Kind == "worksheet" {
			f.fillSheet(&reader.Sheet{File: name, Name: tab.Name})
		}
	}
	if f.found == 0 {
		f.faults = append(f.faults, &reader.Fault{File: name, Text: "the form has no placeholder; " +
			"type one such as {{company}} or {{chain-ladder.summary.reserve}} where a figure belongs"})
	}
	if len(f.faults) > 0 {
		return f.faults
	}
	// Cached values would be those of the empty form.
	f.check(file.UpdateLinkedValue())
	f.check(file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
	if f.err == nil {
		f.check(spreadsheet.Save(w, file))
	}
	if f.err != nil {
		return fmt.Errorf("filling %s: %w", name, f.err)
	}
	return nil
}

type filler struct {
	name    string
	file    *excelize.File
	report  *compute.Report
	headers map[header]bool
	styles  map[restyling]int
	found   int
	faults  reader.Faults
	err     error // the first from excelize

	// Of the sheet being filled.
	rows    [][]string
	merged  []area
	claimed []area // by tables
}

// area is a rectangle of cells, and the cell that it belongs to.
type area struct {
	at            reader.Address
	rows, columns int32
}

func (a area) overlaps(b area) bool {
	return a.at.Row < b.at.Row+b.rows && b.at.Row < a.at.Row+a.rows && a.at.Col < b.at.Col+b.columns &&
		b.at.Col < a.at.Col+a.columns
}

func (f *filler) check(err error) { f.err = cmp.Or(f.err, err) }

func (f *filler) fillSheet(sheet *reader.Sheet) {
	var err error
	f.rows, err = f.file.GetRows(sheet.Name)
	f.check(err)
	f.merged, f.claimed = nil, nil
	for r, row := range f.rows {
		for c, text := range row {
			at := reader.Address{Sheet: sheet, Row: int32(r + 1), Col: int32(c + 1)}
			if !strings.Contains(text, "{{") || f.hasFormula(at) {
				continue
			}
			f.found++
			if err := f.fillCell(at, text); err != nil {
				f.faults = append(f.faults, reader.Faultf(at, "%v", err))
			}
		}
	}
}

func (f *filler) hasFormula(at reader.Address) bool {
	formula, err := f.file.GetCellFormula(at.Sheet.Name, at.Ref())
	f.check(err)
	return formula != ""
}

func (f *filler) fillCell(at reader.Address, text string) error {
	isHeader := f.headers[header{sheet: at.Sheet.Name, cell: at.Ref()}]
	if trimmed := strings.TrimSpace(text); placeholder.Pattern.FindString(trimmed) == trimmed && !isHeader {
		cells, err := placeholder.Resolve(f.report, trimmed[2:len(trimmed)-2])
		if err == nil {
			err = f.claim(area{at, int32(len(cells)), int32(len(cells[0]))})
		}
		if err != nil {
			return fmt.Errorf("%s: %w", trimmed, err)
		}
		for r, row := range cells {
			for c, figure := range row {
				f.set(reader.Address{Sheet: at.Sheet, Row: at.Row + int32(r), Col: at.Col + int32(c)}, figure)
			}
		}
		return nil
	}
	printed, err := f.print(text)
	if err == nil && !f.fillRuns(at) {
		f.check(f.file.SetCellStr(at.Sheet.Name, at.Ref(), printed))
	}
	return err
}

// fillRuns keeps the fonts within a cell, unless one changes in the middle of a placeholder.
func (f *filler) fillRuns(at reader.Address) bool {
	runs, err := f.file.GetCellRichText(at.Sheet.Name, at.Ref())
	for i := 0; i < len(runs) && err == nil; i++ {
		runs[i].Text, err = f.print(runs[i].Text)
		if strings.HasSuffix(runs[i].Text, "{") {
			return false
		}
	}
	return err == nil && len(runs) > 1 && f.file.SetCellRichText(at.Sheet.Name, at.Ref(), runs) == nil
}

// print spells the placeholders within a text.
func (f *filler) print(text string) (string, error) {
	printed, err := placeholder.Print(f.report, text)
	return spreadsheet.Text(printed), err
}

// spell gives the words for one placeholder.
func (f *filler) spell(match string) (string, error) {
	words, err := placeholder.Spell(f.report, match)
	return spreadsheet.Text(words), err
}

// claim refuses an area that would cover anything but its own placeholder.
func (f *filler) claim(a area) error {
	if a.rows*a.columns == 1 {
		return nil
	}
	end := reader.Address{Row: a.at.Row + a.rows - 1, Col: a.at.Col + a.columns - 1}
	if end.Row > excelize.TotalRows || end.Col > excelize.MaxColumns {
		return fmt.Errorf("its %d rows and %d columns run off the sheet; name single figures instead", a.rows,
			a.columns)
	}
	refuse := func(what string, at reader.Address) error {
		return fmt.Errorf("it needs %s:%s, but %s %s; clear that range, or move the placeholder", a.at.Ref(), end.Ref(),
			what, at.Ref())
	}
	if i := slices.IndexFunc(f.claimed, a.overlaps); i >= 0 {
		return refuse("would overlap the table at", f.claimed[i].at)
	}
	if i := slices.IndexFunc(f.mergedAreas(a.at.Sheet), a.overlaps); i >= 0 {
		return refuse("cells are merged at", f.merged[i].at)
	}
	for at := a.at; at.Row <= end.Row && int(at.Row) <= len(f.rows); at.Row++ {
		row := f.rows[at.Row-1] // it reaches to the last cell with a value or a formula
		for at.Col = a.at.Col; at.Col <= end.Col && int(at.Col) <= len(row); at.Col++ {
			if at != a.at && (row[at.Col-1] != "" || f.hasFormula(at)) {
				return refuse("would overwrite", at)
			}
		}
	}
	f.claimed = append(f.claimed, a)
	return nil
}

func (f *filler) mergedAreas(sheet *reader.Sheet) []area {
	if f.merged != nil {
		return f.merged
	}
	merged, err := f.file.GetMergeCells(sheet.Name, true)
	f.check(err)
	for _, m := range merged {
		left, top, err := excelize.CellNameToCoordinates(m.GetStartAxis())
		f.check(err)
		right, bottom, err := excelize.CellNameToCoordinates(m.GetEndAxis())
		f.check(err)
		f.merged = append(f.merged, area{
			reader.Address{Row: int32(top), Col: int32(left)},
			int32(bottom - top + 1),
			int32(right - left + 1),
		})
	}
	return f.merged
}

// restyling is one of the form's styles with a number format added.
type restyling struct {
	style int
	kind  compute.Type
}

// set writes a figure. The form's number format rules; a cell that has none gets the result's.
func (f *filler) set(at reader.Address, fig placeholder.Figure) {
	sheet, ref, v := at.Sheet.Name, at.Ref(), fig.Value
	switch {
	case v.Label() != "":
		f.check(f.file.SetCellStr(sheet, ref, spreadsheet.Text(v.Label())))
		return
	case !v.IsNumber():
		f.check(f.file.SetCellDefault(sheet, ref, ""))
		return
	}
	// SetCellFloat would cut it to 15 digits.
	f.check(f.file.SetCellDefault(sheet, ref, string(spreadsheet.AppendNumber(nil, v.Float()))))
	own, err := f.file.GetCellStyle(sheet, ref)
	f.check(err)
	key := restyling{own, v.Type(fig.Type).Fit(v.Float())}
	id, known := f.styles[key]
	if !known {
		id = own
		if !ooxml.HasNumberFormat(f.file, own) {
			id, err = ooxml.Restyle(f.file, own, &excelize.Style{CustomNumFmt: new(spreadsheet.NumberFormat(key.kind))})
			f.check(err)
		}
		f.styles[key] = id
	}
	f.check(f.file.SetCellStyle(sheet, ref, ref, id))
}
