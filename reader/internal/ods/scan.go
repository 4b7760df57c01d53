package ods

import (
	"math"

	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xmltags"
)

// scan is the state of reading content.xml.
type scan struct {
	limits        stored.Limits
	book          stored.Workbook
	sheets        []*sheet
	isSpreadsheet bool

	style        string // the latest
	hiddenStyles map[string]bool
	skipped      int // how deep the scan is in an element whose content is not the sheet's

	sheet     *sheet // nil between tables
	row, col  int    // how many have gone before
	repeats   int    // of this row
	rowCells  int    // filled, in this row
	allCells  int64
	textBytes int64
	cell      cellScan
}

func (s *scan) tag(t *xmltags.Tag) error {
	if s.skipped > 0 {
		s.skip(t)
		return nil
	}
	switch string(t.Name) {
	case "spreadsheet":
		s.isSpreadsheet = true
	case "style":
		s.style = attribute(t, "name")
	case "table-properties":
		if attribute(t, "display") == "false" {
			s.hiddenStyles[s.style] = true
		}
	case "dde-links", "tracked-changes", "shapes", "content-validations":
		s.skip(t)
	case "named-range", "named-expression", "database-range":
		s.addName(t)
	case "table":
		return s.table(t)
	case "table-row":
		return s.tableRow(t)
	case "table-cell", "covered-table-cell":
		return s.tableCell(t)
	default:
		if s.cell.isOpen && !s.cell.content(t) {
			s.skip(t) // a comment, or a drawing that is anchored to the cell
		}
		if s.textBytes+int64(len(s.cell.text)) > s.limits.Bytes {
			return stored.TooLarge(s.limits.Bytes, "bytes unpacked")
		}
	}
	return nil
}

func (s *scan) skip(t *xmltags.Tag) {
	if t.Opens() {
		s.skipped++
	} else if t.Closing {
		s.skipped--
	}
}

func (s *scan) table(t *xmltags.Tag) error {
	if !t.Closing && s.isSpreadsheet {
		s.sheet, s.row = &sheet{}, 0
		s.sheets = append(s.sheets, s.sheet)
		s.book.Sheets = append(s.book.Sheets, stored.Sheet{
			Name:   attribute(t, "name"),
			Hidden: s.hiddenStyles[attribute(t, "style-name")],
		})
	}
	if t.Ends() {
		s.sheet = nil
	}
	if len(s.sheets) > s.limits.Sheets {
		return stored.TooLarge(int64(s.limits.Sheets), "sheets")
	}
	return nil
}

func (s *scan) tableRow(t *xmltags.Tag) error {
	if s.sheet == nil {
		return nil
	}
	if !t.Closing {
		s.col, s.rowCells, s.repeats = 0, 0, count(attribute(t, "number-rows-repeated"))
	}
	if t.Opens() {
		return nil
	}
	if s.rowCells > 0 {
		s.sheet.rows = append(s.sheet.rows, rowRun{first: s.row + 1, count: s.repeats, end: len(s.sheet.cells)})
	}
	s.row, s.rowCells = min(s.row+s.repeats, math.MaxInt32/2), 0
	return nil
}

func (s *scan) tableCell(t *xmltags.Tag) error {
	if s.sheet == nil {
		return nil
	}
	if !t.Closing {
		s.cell.open(t)
	}
	if t.Opens() {
		return nil
	}
	c := s.cell.close(s.row+1, s.col+1)
	s.col = min(s.col+s.cell.repeats, stored.MaxColumns+1)
	if s.cell.spanned != [2]int{1, 1} {
		s.sheet.merged = append(s.sheet.merged, span(c.Row, c.Col, s.cell.spanned))
	}
	if c.Kind == stored.Blank {
		return nil
	}
	s.sheet.cells = append(s.sheet.cells, cellRun{cell: c, count: s.cell.repeats})
	s.rowCells++
	s.textBytes += int64(len(c.Text))
	s.allCells += int64(s.cell.repeats) * int64(s.repeats)
	if s.allCells > int64(s.limits.Cells) {
		return stored.TooLarge(int64(s.limits.Cells), "cells")
	}
	return nil
}

// span gives the range of so many rows and columns from a cell.
func span(row, col int, size [2]int) stored.Range {
	return stored.Range{Top: row, Left: col, Bottom: row + size[0] - 1, Right: col + size[1] - 1}
}

func (s *scan) addName(t *xmltags.Tag) {
	if t.Closing {
		return
	}
	name := stored.Name{Name: attribute(t, "name"), Sheet: stored.Global}
	if s.sheet != nil {
		name.Sheet = len(s.sheets) - 1
	}
	switch string(t.Name) {
	case "database-range":
		name.Formula = fixedReference(attribute(t, "target-range-address"))
	case "named-range":
		name.Formula = nameFormula("[" + attribute(t, "cell-range-address") + "]")
	default:
		name.Formula = nameFormula(attribute(t, "expression"))
	}
	s.book.Names = append(s.book.Names, name)
}
