package reader

import (
	"context"
	"errors"
	"math"

	"github.com/exhibit/exhibit/reader/internal/formula"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// workbook takes the sheets of an open workbook, of any format, into a Book.
type workbook struct {
	*stored.Workbook
	book  *Book
	index *formula.Index
	tabs  []*Sheet // by position in the file; nil for those not read

	calculator      *formula.Calculator // made when first needed
	hasSavedResults bool

	limits      Limits
	cells, text int // taken so far
	restored    int // formulas, from the record of a workbook of results
	topOnly     bool
}

func (f *file) decodeWorkbook(ctx context.Context, opened *stored.Workbook, opt Options) (err error) {
	b := f.Book
	w := &workbook{
		Workbook: opened,
		book:     b,
		index:    formula.NewIndex(opened),
		tabs:     make([]*Sheet, len(opened.Sheets)),
		limits:   opt.Limits,
		topOnly:  opt.topOnly,
	}
	f.workbook = w
	for n, tab := range w.Sheets {
		if _, isResult := w.index.Local(n, ResultMark); isResult {
			continue
		}
		s := w.newSheet(n)
		if tab.Hidden {
			b.Unread = append(b.Unread, remarkf(Address{Sheet: s}, "The sheet is hidden, so it was not read."))
			continue
		}
		if err := w.readSheet(ctx, s, n); err != nil {
			return err
		}
		if s.Size() == 0 {
			b.Unread = append(b.Unread, remarkf(Address{Sheet: s}, "The sheet has no filled cells."))
			continue
		}
		w.tabs[n], b.Sheets = s, append(b.Sheets, s)
	}
	if len(b.Sheets) == 0 {
		return errors.New("the workbook is empty, or its data are on hidden sheets; fill in or unhide a sheet")
	}
	if w.Stale && w.hasSavedResults {
		b.Warnings = append(b.Warnings, remarkf(Address{Sheet: b.Sheets[0]},
			"The workbook was saved with calculation off or unfinished, so the values of its formulas may be "+
				"out of date. Open it in Excel, press F9 and save it."))
	}
	if f.copied, err = w.readCopyRecord(ctx); err != nil || w.topOnly {
		return err
	}
	return w.readResults(ctx)
}

// newSheet names the n-th sheet, as it was first named if it is a copy in a workbook of results.
func (w *workbook) newSheet(n int) *Sheet {
	s := &Sheet{File: w.book.Name, FirstFile: w.book.Name, Name: w.Sheets[n].Name}
	if mark, _ := w.index.Local(n, SheetNameMark); formula.Constant(mark) != "" {
		s.Name = formula.Constant(mark)
	}
	if mark, _ := w.index.Local(n, FileNameMark); formula.Constant(mark) != "" {
		s.FirstFile = formula.Constant(mark)
	}
	return s
}

var errSeenTop = errors.New("the top of the sheet has been read")

func (w *workbook) readSheet(ctx context.Context, s *Sheet, n int) error {
	var out gridBuilder
	hasUnsaved := false
	recorder := newFormulaRecorder(w.index, n, w.tabs)
	merged, err := w.Cells(n, func(c *stored.Cell) error {
		if w.topOnly && len(out.slots) == topCells {
			return errSeenTop
		}
		if c.Formula != nil {
			recorder.add(c)
			w.hasSavedResults = w.hasSavedResults || c.Kind != stored.Unsaved
		}
		cell := w.cellOf(c)
		hasUnsaved = hasUnsaved || c.Kind == stored.Unsaved
		if cell.Kind == Empty && c.Formula == nil {
			return nil
		}
		if err := w.count(ctx, cell, recorder.kept); err != nil {
			return err
		}
		if cell.Kind != Empty {
			out.add(int32(c.Row), c.Col, cell)
		}
		return nil
	})
	if err != nil && !errors.Is(err, errSeenTop) {
		return err
	}
	s.grid, s.formulas = out.grid(), recorder.formulas
	if hasUnsaved && !w.topOnly {
		if err := w.calculate(ctx, s, n); err != nil {
			return err
		}
	}
	s.dropCovered(merged)
	return nil
}

// count holds one more cell, and the references kept for its sheet, against the limits.
func (w *workbook) count(ctx context.Context, c Cell, references int) error {
	w.cells, w.text = w.cells+1, w.text+len(c.text)
	switch {
	case w.cells > w.limits.Cells || references > max(w.limits.Cells, 1<<16):
		return stored.TooLarge(int64(w.limits.Cells), "cells")
	case int64(w.text) > w.limits.Bytes:
		return stored.TooLarge(w.limits.Bytes, "bytes unpacked")
	case w.cells%cellsBetweenChecks == 0:
		return ctx.Err()
	}
	return nil
}

// cellOf gives a stored number or date, or else untyped text.
func (w *workbook) cellOf(c *stored.Cell) Cell {
	switch {
	case c.Kind == stored.Number:
		return w.number(c.Number, c.Format)
	case c.Kind == stored.Bool && c.Number == 0:
		return untyped("FALSE")
	case c.Kind == stored.Bool:
		return untyped("TRUE")
	}
	return untyped(trim(c.Text))
}

func untyped(text string) Cell {
	if text == "" {
		return Cell{}
	}
	return Cell{Kind: Text, text: text}
}

func (w *workbook) number(v float64, format stored.Format) Cell {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return Cell{Kind: Error, text: "#NUM!"}
	case format == stored.Date && v >= 1 && v < lastDay-stored.Day1904:
		if w.Date1904 {
			v += stored.Day1904
		}
		return Cell{Kind: Date, Number: v}
	case v == 0:
		v = 0 // never -0
	}
	return Cell{Kind: Number, Number: v, Percent: format == stored.Percent}
}

// dropCovered removes the values that some programs leave, unseen, under a merged cell.
func (s *Sheet) dropCovered(merged []stored.Range) {
	g, found := &s.grid, false
	for _, m := range merged {
		if !m.Valid() {
			continue
		}
		for i := g.rowAt(int32(m.Top)); i < len(g.rows) && int(g.rows[i].number) <= m.Bottom; i++ {
			for k, end := g.seek(i, m.Left); k < end && int(g.slots[k].col) <= m.Right; k++ {
				if int(g.rows[i].number) != m.Top || int(g.slots[k].col) != m.Left {
					g.slots[k].kind, found = Empty, true
				}
			}
		}
	}
	if found {
		s.grid = s.filtered(func(c Cell) bool { return c.Kind != Empty })
	}
}
