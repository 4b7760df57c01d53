// Package marked makes the copy of a refused input in which the faulty cells are red, each with its reason.
package marked

import (
	"bytes"
	"errors"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/ooxml"
	"github.com/exhibit/exhibit/reader"
)

// excelize holds some 500 bytes for each cell of a sheet, and for each gap before
// one. Past these sizes the copy is streamed from the cells as they were read.
const (
	mostLoadedBytes = 8 << 20
	mostLoadedCells = 50_000
	mostCells       = 1_000_000 // past this there is no copy
	mostMarks       = 1000
)

var red = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFC7CE"}}

// Copy is a marked copy, as an .xlsx file.
type Copy struct {
	Data       []byte // nil if no fault names a cell, or the input is too large
	ValuesOnly bool   // of a workbook: its formulas and formats are not in the copy
}

// mark is a faulty cell with its reasons.
type mark struct {
	at      reader.Address
	reasons []string
}

// Make copies the input at path, which was read as book. The copy has no macros,
// and has the password only if the input needed it.
func Make(path, password string, book *reader.Book, faults reader.Faults) (Copy, error) {
	marks, cells := marksOf(book, faults), 0
	for _, s := range book.Sheets {
		cells += s.Size()
	}
	if len(marks) == 0 || cells > mostCells {
		return Copy{}, nil
	}
	input, err := os.Open(path)
	if err != nil {
		return Copy{}, err
	}
	defer input.Close()
	magic := make([]byte, 4)
	_, _ = input.ReadAt(magic, 0) // a shorter file is text
	isZip, isCompound := bytes.HasPrefix(magic, []byte("PK")), string(magic) == "\xd0\xcf\x11\xe0"
	if !isCompound || !isEncrypted(input) {
		password = ""
	}
	file, err := markWorkbook(input, password, book, marks)
	valuesOnly := err != nil && (isZip || isCompound)
	if err != nil {
		file, err = markValues(book, marks)
	}
	if err != nil {
		return Copy{}, err
	}
	defer file.Close()
	var data bytes.Buffer
	err = file.Write(&data, excelize.Options{Password: password})
	return Copy{Data: data.Bytes(), ValuesOnly: valuesOnly}, err
}

// isEncrypted tells an encrypted workbook from an .xls file, whose container it shares, by the name of its stream.
func isEncrypted(input *os.File) bool {
	name := []byte(strings.Join(strings.Split("EncryptedPackage", ""), "\x00"))
	sectors := make([]byte, 1<<16) // a name lies within one sector
	for at := int64(0); ; at += int64(len(sectors)) {
		n, err := input.ReadAt(sectors, at)
		if found := bytes.Contains(sectors[:n], name); found || err != nil {
			return found
		}
	}
}

func marksOf(book *reader.Book, faults reader.Faults) []mark {
	var marks []mark
	for _, f := range faults {
		if f.At.Row == 0 || f.At.Row > excelize.TotalRows || !slices.Contains(book.Sheets, f.At.Sheet) {
			continue
		}
		if i := slices.IndexFunc(marks, func(m mark) bool { return m.at == f.At }); i >= 0 {
			marks[i].reasons = append(marks[i].reasons, f.Text)
		} else if len(marks) < mostMarks {
			marks = append(marks, mark{at: f.At, reasons: []string{f.Text}})
		}
	}
	return marks
}

func (m mark) comment(file *excelize.File, sheet string) error {
	return file.AddComment(sheet, excelize.Comment{
		Cell:   reader.Address{Row: m.at.Row, Col: m.at.Col}.Ref(),
		Author: "exhibit",
		Text:   strings.Join(m.reasons, "\n"),
		Width:  360,
		Height: 120,
	})
}

// markWorkbook marks the workbook itself, which keeps its formulas and formats.
func markWorkbook(input *os.File, password string, book *reader.Book, marks []mark) (*excelize.File, error) {
	parts, err := unpack(input, password)
	if err != nil {
		return nil, err
	}
	if !canLoad(parts, book, marks) {
		return nil, errors.ErrUnsupported
	}
	parts.DropMacros()
	file, err := parts.Open()
	if err != nil {
		return nil, err
	}
	for _, m := range marks {
		if err := m.paint(file); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return file, nil
}

func unpack(input *os.File, password string) (ooxml.Package, error) {
	info, err := input.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.Size() > mostLoadedBytes:
		return nil, ooxml.ErrTooLarge
	case password == "":
		return ooxml.Unpack(input, info.Size(), mostLoadedBytes)
	}
	data, err := io.ReadAll(input)
	if err == nil {
		data, err = excelize.Decrypt(data, &excelize.Options{Password: password})
	}
	if err != nil {
		return nil, err
	}
	return ooxml.Unpack(bytes.NewReader(data), int64(len(data)), mostLoadedBytes)
}

// canLoad reports whether all marks lie on this workbook's own sheets, and these are small.
func canLoad(parts ooxml.Package, book *reader.Book, marks []mark) bool {
	sheets, loaded := parts.Sheets(), 0
	for _, s := range sheets {
		if strings.Contains(strings.ToLower(s.Kind), "macrosheet") || !strings.HasSuffix(s.Part, ".xml") {
			return false
		}
		if slices.ContainsFunc(marks, func(m mark) bool { return m.at.Sheet.Name == s.Name }) {
			loaded += cellsToLoad(parts[s.Part])
		}
	}
	isOwn := !slices.ContainsFunc(marks, func(m mark) bool { return m.at.Sheet.File != book.Name })
	return len(sheets) > 0 && isOwn && loaded <= mostLoadedCells
}

var rowOrCell = regexp.MustCompile(`<(?:\w+:)?(row|c)[\s/>](?:[^>]*?\br=["']([A-Z]*)(\d+))?`)

// cellsToLoad counts a sheet's rows and cells, with the gaps that excelize fills.
func cellsToLoad(sheet []byte) int {
	var cells, rows, width int
	for at := rowOrCell.FindSubmatchIndex(sheet); at != nil; at = rowOrCell.FindSubmatchIndex(sheet) {
		var col, row int
		if at[4] >= 0 {
			col, _ = excelize.ColumnNameToNumber(string(sheet[at[4]:at[5]])) // a row has no letters
			_, row, _ = excelize.CellNameToCoordinates("A" + string(sheet[at[6]:at[7]]))
		}
		if sheet[at[2]] == 'r' {
			cells += width
			rows, width = max(rows+1, row), 0
		} else {
			width = max(width+1, col)
		}
		sheet = sheet[at[1]:]
	}
	return cells + width + rows
}

// paint fills the cell in red, keeping its other formatting, and gives it its reasons as a comment.
func (m mark) paint(file *excelize.File) error {
	sheet, cell := m.at.Sheet.Name, m.at.Ref()
	style, err := file.GetCellStyle(sheet, cell)
	if err != nil {
		return err
	}
	style, err = ooxml.Restyle(file, style, &excelize.Style{Fill: red})
	if err != nil {
		return err
	}
	if err := file.SetCellStyle(sheet, cell, cell, style); err != nil {
		return err
	}
	_ = file.DeleteComment(sheet, cell) // a cell takes one comment, and most have none
	return m.comment(file, sheet)
}
