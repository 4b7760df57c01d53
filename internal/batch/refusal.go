package batch

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/inputbook"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
)

// PublishRefusal replaces a result folder with the reasons for a refusal and,
// where they name cells, a copy of the input with those cells marked. Any earlier result goes to history.
func PublishRefusal(ctx context.Context, result *Result) error {
	var marked []byte
	// The reasons must arrive even if the copy cannot be made.
	_ = safely(func() (err error) {
		marked, err = markedCopy(result)
		return err
	})
	result.Files = []string{publish.ErrorsFile}
	_, err := publish.Folder(ctx, result.Folder, func(stage publish.Stage) error {
		if marked != nil {
			result.Files = append(result.Files, filepath.Base(result.Folder)+publish.MarkedSuffix)
			if err := stage.WriteBytes(result.Files[1], marked); err != nil {
				return err
			}
		}
		return stage.WriteBytes(publish.ErrorsFile, []byte(result.Error+"\n"))
	})
	return err
}

// mostMarkedCells bounds the input of which a marked copy is made, since the copy is held in memory.
const mostMarkedCells = 1_000_000

func markedCopy(result *Result) ([]byte, error) {
	if result.book == nil {
		return nil, nil
	}
	notes := map[reader.Address][]string{}
	var cells []reader.Address
	for _, f := range result.faults {
		if f.At.Row > 0 && slices.Contains(result.book.Sheets, f.At.Sheet) {
			if notes[f.At] == nil {
				cells = append(cells, f.At)
			}
			notes[f.At] = append(notes[f.At], f.Text)
		}
	}
	size := 0
	for _, s := range result.book.Sheets {
		size += s.Size()
	}
	if cells == nil || size > mostMarkedCells {
		return nil, nil
	}
	book, isText, err := openCopy(result)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	for _, at := range cells {
		sheet := at.Sheet.Name
		if isText {
			sheet = book.GetSheetName(0)
		}
		if err := mark(book, sheet, at.Ref(), strings.Join(notes[at], "\n")); err != nil {
			return nil, err
		}
	}
	book.Path = "copy.xlsx" // sets the content type, which an .xlsm has otherwise
	var buf bytes.Buffer
	err = book.Write(&buf)
	return buf.Bytes(), err
}

// openCopy opens the workbook itself in memory, or lays a text file's cells out as one.
func openCopy(result *Result) (book *excelize.File, isText bool, err error) {
	if book, err = excelize.OpenFile(result.Input, excelize.Options{Password: os.Getenv(PasswordVariable)}); err == nil {
		return book, false, nil
	}
	sheet := inputbook.Sheet{Name: "Input"}
	for c := range result.book.Sheets[0].Cells() {
		sheet.Rows = append(sheet.Rows, make([][]string, max(0, int(c.At.Row)-len(sheet.Rows)))...)
		row := &sheet.Rows[c.At.Row-1]
		*row = append(append(*row, make([]string, int(c.At.Col)-1-len(*row))...), c.String())
	}
	var buf bytes.Buffer
	if err := inputbook.Write(&buf, sheet); err != nil {
		return nil, true, err
	}
	book, err = excelize.OpenReader(&buf)
	return book, true, err
}

// mark fills a cell in red, keeping its other formatting, and gives it the fault as a comment.
func mark(book *excelize.File, sheet, cell, text string) error {
	id, err := book.GetCellStyle(sheet, cell)
	if err != nil {
		return err
	}
	style, err := book.GetStyle(id)
	if err != nil {
		style = &excelize.Style{}
	}
	style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFC7CE"}}
	if id, err = book.NewStyle(style); err != nil {
		return err
	}
	if err := book.SetCellStyle(sheet, cell, cell, id); err != nil {
		return err
	}
	_ = book.DeleteComment(sheet, cell) // a cell takes one comment, and most have none
	return book.AddComment(sheet, excelize.Comment{Cell: cell, Author: "exhibit", Text: text, Width: 360, Height: 120})
}
