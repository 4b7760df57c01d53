// Package ods decodes OpenDocument spreadsheets (OpenDocument 1.3, parts 3 and 4).
package ods

import (
	"bytes"
	"errors"
	"strconv"

	"github.com/exhibit/exhibit/reader/internal/opc"
	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xmltags"
)

// Content is the part that holds every sheet.
const Content = "content.xml"

var (
	errNoSpreadsheet = errors.New("this is a document, not a workbook; save the data as .xlsx or .csv")
	errEncrypted     = errors.New("the .ods workbook is protected by a password; save a copy without one")
)

// sheet is a table as the file has it: repeated rows and cells are kept once.
type sheet struct {
	rows   []rowRun
	cells  []cellRun
	merged []stored.Range
}

// rowRun is a row with a filled cell, and how often it stands.
type rowRun struct {
	first, count int
	end          int // of its cells
}

type cellRun struct {
	cell  stored.Cell
	count int
}

// Open reads a spreadsheet's content.
func Open(p *opc.Package, limits stored.Limits) (*stored.Workbook, error) {
	if hasTag(p, "meta-inf/manifest.xml", func(t *xmltags.Tag) bool { return string(t.Name) == "encryption-data" }) {
		return nil, errEncrypted
	}
	s := &scan{limits: limits, hiddenStyles: map[string]bool{}}
	if err := p.Scan(Content, s.tag); err != nil {
		return nil, err
	}
	if !s.isSpreadsheet {
		return nil, errNoSpreadsheet
	}
	s.book.Stale = hasTag(p, "settings.xml", func(t *xmltags.Tag) bool {
		return string(t.Text) == "false" && attribute(t, "name") == "AutoCalculate"
	})
	s.book.Decode = func(n int, visit func(*stored.Cell) error) ([]stored.Range, error) {
		return s.sheets[n].merged, s.sheets[n].unfold(visit)
	}
	return &s.book, nil
}

// hasTag reports whether a tag of a part passes a test. A part that is absent or damaged has none.
func hasTag(p *opc.Package, part string, test func(*xmltags.Tag) bool) (found bool) {
	_ = p.Scan(part, func(t *xmltags.Tag) error {
		found = found || test(t)
		return nil
	})
	return found
}

func (s *sheet) unfold(visit func(*stored.Cell) error) error {
	var cell stored.Cell
	start := 0
	for _, rows := range s.rows {
		for row := rows.first; row < rows.first+rows.count; row++ {
			for _, run := range s.cells[start:rows.end] {
				for k := range run.count {
					cell = run.cell
					cell.Row, cell.Col = row, cell.Col+k
					if f := cell.Formula; f != nil && (f.Row != row || k > 0) { // it is repeated as it is written
						cell.Formula = &stored.Formula{Text: f.Text, Row: row, Col: cell.Col}
					}
					if err := visit(&cell); err != nil {
						return err
					}
				}
			}
		}
		start = rows.end
	}
	return nil
}

// attributes yields a tag's attributes by their names without the prefix.
func attributes(t *xmltags.Tag, visit func(name, value []byte)) {
	again := *t
	for name, value := again.NextAttr(); name != nil; name, value = again.NextAttr() {
		visit(name[bytes.IndexByte(name, ':')+1:], value)
	}
}

func attribute(t *xmltags.Tag, want string) (text string) {
	attributes(t, func(name, value []byte) {
		if string(name) == want {
			text = xmltags.Unescape(value)
		}
	})
	return text
}

// count reads how often something is repeated, which is once unless it is said.
func count(text string) int {
	if text == "" {
		return 1
	}
	n, _ := strconv.ParseInt(text, 10, 31) // too large a count gives the largest
	return max(int(n), 1)
}
