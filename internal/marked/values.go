package marked

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/reader"
)

// valueWriter streams a book's cells to a new workbook, each at its own address.
type valueWriter struct {
	file   *excelize.File
	styles map[look]int
	err    error // the first from excelize
}

// look is how a cell is shown.
type look struct {
	format string
	faulty bool
}

func markValues(book *reader.Book, marks []mark) (*excelize.File, error) {
	w := &valueWriter{file: excelize.NewFile(), styles: map[look]int{{}: 0}}
	for n, s := range book.Sheets {
		own := slices.DeleteFunc(slices.Clone(marks), func(m mark) bool { return m.at.Sheet != s })
		w.write(w.addSheet(n, s.Name), s, own)
	}
	if w.err != nil {
		return nil, errors.Join(w.err, w.file.Close())
	}
	return w.file, nil
}

func (w *valueWriter) check(err error) { w.err = cmp.Or(w.err, err) }

// addSheet keeps the sheet's name, which may be its table's caption, where Excel allows it.
func (w *valueWriter) addSheet(n int, name string) string {
	if index, err := w.file.GetSheetIndex(name); err != nil || index >= 0 && n > 0 {
		name = fmt.Sprintf("Input %d", n+1)
	}
	if n == 0 {
		w.check(w.file.SetSheetName("Sheet1", name))
		return name
	}
	_, err := w.file.NewSheet(name)
	w.check(err)
	return name
}

func (w *valueWriter) write(name string, s *reader.Sheet, marks []mark) {
	faulty := map[reader.Address]bool{}
	for _, m := range marks {
		faulty[m.at] = true
		w.check(m.comment(w.file, name))
	}
	stream, err := w.file.NewStreamWriter(name)
	if err != nil {
		w.check(err)
		return
	}
	w.check(stream.SetColWidth(1, 30, 14))
	var first reader.Address
	var row []any // as excelize takes it
	flush := func() {
		if len(row) > 0 {
			w.check(stream.SetRow(reader.Address{Row: first.Row, Col: first.Col}.Ref(), row))
		}
	}
	for c := range withMarks(s, marks) {
		if c.At.Row != first.Row {
			flush()
			first, row = c.At, row[:0]
		}
		row = append(row, make([]any, int(c.At.Col-first.Col)-len(row))...)
		row = append(row, w.cell(c, faulty[c.At]))
	}
	flush()
	w.check(stream.Flush())
}

// withMarks yields a sheet's filled cells and its faulty empty ones, row by row.
func withMarks(s *reader.Sheet, marks []mark) iter.Seq[reader.Cell] {
	order := func(a, b reader.Address) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Col, b.Col)) }
	slices.SortFunc(marks, func(a, b mark) int { return order(a.at, b.at) })
	return func(yield func(reader.Cell) bool) {
		for c := range s.Cells() {
			for ; len(marks) > 0 && order(marks[0].at, c.At) <= 0; marks = marks[1:] {
				if marks[0].at != c.At && !yield(reader.Cell{At: marks[0].at}) {
					return
				}
			}
			if !yield(c) {
				return
			}
		}
		for _, m := range marks {
			if !yield(reader.Cell{At: m.at}) {
				return
			}
		}
	}
}

func (w *valueWriter) cell(c reader.Cell, faulty bool) excelize.Cell {
	cell, l := excelize.Cell{Value: c.Number}, look{faulty: faulty}
	switch {
	case c.Kind == reader.Empty:
		cell.Value = nil
	case c.Verbatim():
		cell.Value = c.String()
	case c.Kind == reader.Date:
		l.format = "yyyy-mm-dd"
	case c.Percent:
		l.format = "0.0##%"
	}
	if _, known := w.styles[l]; !known {
		style := &excelize.Style{}
		if l.format != "" {
			style.CustomNumFmt = &l.format
		}
		if faulty {
			style.Fill = red
		}
		id, err := w.file.NewStyle(style)
		w.check(err)
		w.styles[l] = id
	}
	cell.StyleID = w.styles[l]
	return cell
}
