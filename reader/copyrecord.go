package reader

import (
	"context"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/resultbook"
	"github.com/exhibit/exhibit/reader/internal/formula"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// A workbook of results copies the input's values. This file writes and reads the rows of
// its hidden sheet that keep the rest: which cells were calculated, and what Sources listed.

// Record gives those rows. It serves the package that writes such a workbook, and copyOf says where that has
// each sheet.
func (b *Book) Record(copyOf func(*Sheet) resultbook.Copy) (rows []resultbook.Row) {
	link := func(s *Sheet, ref formula.Reference, row, col int) resultbook.Link {
		cells := ref.At(row, col)
		return resultbook.Link{Range: copyOf(s).Tab + "!" + ref.Spell(row, col), Rows: cells.Bottom - cells.Top + 1}
	}
	fixed := func(s *Sheet, r stored.Range) resultbook.Link { return link(s, formula.Fixed(0, r), 1, 1) }
	for _, s := range b.Sheets {
		for _, l := range s.listings {
			if l.row.Sheet == nil || s.Size() == 0 && !l.isIgnored() {
				continue
			}
			row, cells, extent := int(l.row.Row), l.cells, resultbook.Part
			if l.isWhole() {
				cells, extent = stored.Range{Top: 1, Left: 1, Bottom: 1, Right: 1}, resultbook.Whole
			}
			at := stored.Range{Top: row, Left: int(l.row.Col), Bottom: row, Right: int(l.row.Col)}
			rows = append(rows, resultbook.Row{
				Kind:  resultbook.SourceRow,
				Links: []resultbook.Link{fixed(s, cells), fixed(l.row.Sheet, at)},
				Texts: []string{l.names, extent, copyOf(s).Attachment},
			})
		}
		if copyOf(s).Attachment != "" {
			continue
		}
		for _, block := range s.formulas.blocks() {
			for _, ref := range s.formulas.forms[block.form] {
				row := resultbook.Row{Kind: resultbook.CalculatedRow, Links: []resultbook.Link{fixed(s, block.Range)}}
				if from := s.formulas.sheetOf(ref); from != nil && copyOf(from).Tab != "" {
					row.Links = append(row.Links, link(from, ref, block.Top, block.Left))
				}
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// formulaBlock is a rectangle that one formula fills.
type formulaBlock struct {
	stored.Range
	form int32
}

func (f *formulas) blocks() (blocks []formulaBlock) {
	latest := map[int]int{} // the block that starts in each column
	for cells := f.cells; len(cells) > 0; {
		first, n := cells[0], 1
		for n < len(cells) && cells[n] == (calculatedCell{
			row:  first.row,
			col:  first.col + int32(n),
			form: first.form,
		}) {
			n++
		}
		cells = cells[n:]
		row, left := int(first.row), int(first.col)
		k, ok := latest[left]
		if ok && blocks[k].form == first.form && blocks[k].Right == left+n-1 && blocks[k].Bottom == row-1 {
			blocks[k].Bottom = row
			continue
		}
		latest[left] = len(blocks)
		blocks = append(blocks, formulaBlock{
			Range: stored.Range{Top: row, Left: left, Bottom: row, Right: left + n - 1},
			form:  first.form,
		})
	}
	return blocks
}

// copyRecord is what a workbook of results says of the sources that it holds.
type copyRecord struct {
	sources  map[copiedRow][]copiedPlace
	settings []*Sheet // which are read although Sources does not list them
}

// copiedRow is a row of Sources, as long as it points where it did.
type copiedRow struct {
	at    Address
	names string
}

type copiedPlace struct {
	tab        int
	cells      stored.Range
	attachment string // the file beside the workbook that has the sheet, if it was too large to copy
}

// linkedRow is a row of the hidden sheet, with the ranges that its formula refers to.
type linkedRow struct {
	kind  string
	links []formula.Reference // as seen from A1
	texts [3]string
}

func (w *workbook) linkedRows(ctx context.Context) (rows []linkedRow, err error) {
	kinds := []string{resultbook.SourceRow, resultbook.SettingsRow, resultbook.CalculatedRow}
	for n := range w.Sheets {
		if _, isRecord := w.index.Local(n, resultbook.Mark); !isRecord {
			continue
		}
		current := 0
		_, err = w.Cells(n, func(c *stored.Cell) error {
			if c.Col == resultbook.KindColumn && slices.Contains(kinds, c.Text) {
				rows, current = append(rows, linkedRow{kind: c.Text}), c.Row
			}
			switch k := c.Col - resultbook.TextColumn; {
			case c.Row != current:
			case c.Col == resultbook.LinkColumn && c.Formula != nil:
				f := stored.Formula{
					Text: c.Formula.Text,
					Row:  1 + c.Formula.Row - c.Row,
					Col:  1 + c.Formula.Col - c.Col,
				}
				rows[len(rows)-1].links = w.index.References(nil, n, &f)
			case k >= 0 && k < len(linkedRow{}.texts):
				rows[len(rows)-1].texts[k] = c.Text
			}
			return ctx.Err()
		})
		break
	}
	return slices.DeleteFunc(rows, func(r linkedRow) bool {
		return len(r.links) == 0 || r.links[0].Sheet == formula.Elsewhere // its cells are gone
	}), err
}

// readCopyRecord restores what the copies of the input sheets lack.
func (w *workbook) readCopyRecord(ctx context.Context) (copyRecord, error) {
	rows, err := w.linkedRows(ctx)
	record := copyRecord{sources: map[copiedRow][]copiedPlace{}}
	restored := map[*Sheet]bool{}
	for i := 0; i < len(rows) && err == nil; i++ {
		row := rows[i]
		tab, cells := int(row.links[0].Sheet), row.links[0].At(1, 1)
		switch s := w.tabs[tab]; {
		case row.kind == resultbook.SourceRow && len(row.links) == 2 && row.links[1].Sheet != formula.Elsewhere:
			if row.texts[1] == resultbook.Whole {
				cells = stored.Range{}
			}
			at := w.tabs[row.links[1].Sheet].area(row.links[1].At(1, 1)).From
			key := copiedRow{at: at, names: row.texts[0]}
			record.sources[key] = append(record.sources[key], copiedPlace{
				tab:        tab,
				cells:      cells,
				attachment: row.texts[2],
			})
		case s == nil:
		case row.kind == resultbook.SettingsRow:
			record.settings = append(record.settings, s)
		case row.kind == resultbook.CalculatedRow:
			n := 1 // a block has a row for each of its references
			for i+n < len(rows) && rows[i+n].kind == row.kind && rows[i+n].links[0] == row.links[0] {
				n++
			}
			err, restored[s] = w.restoreBlock(s, cells, rows[i:i+n]), true
			i += n - 1
		}
	}
	for s := range restored { // a formula that was typed into the copy comes first, and stays
		slices.SortStableFunc(s.formulas.cells, calculatedCell.compare)
		s.formulas.cells = slices.CompactFunc(s.formulas.cells, func(c, d calculatedCell) bool {
			return c.compare(d) == 0
		})
	}
	return record, err
}

func (w *workbook) restoreBlock(s *Sheet, cells stored.Range, rows []linkedRow) error {
	if cells.Size() > int64(w.limits.Cells-w.restored) {
		return stored.TooLarge(int64(w.limits.Cells), "cells")
	}
	w.restored += int(cells.Size())
	var form []formula.Reference
	for _, row := range rows {
		ref := formula.Reference{Sheet: formula.Elsewhere}
		if len(row.links) > 1 {
			ref = row.links[1].Moved(cells.Top-1, cells.Left-1)
		}
		form = append(form, ref)
	}
	f := &s.formulas
	for row := cells.Top; row <= cells.Bottom; row++ {
		for col := cells.Left; col <= cells.Right; col++ {
			f.cells = append(f.cells, calculatedCell{row: int32(row), col: int32(col), form: int32(len(f.forms))})
		}
	}
	f.forms = append(f.forms, form)
	return nil
}

// followCopies lists the sheets of a workbook of results that stand for a row's sources.
func (j *join) followCopies(ctx context.Context, row sourceRow, copies []copiedPlace) error {
	for _, c := range copies {
		s := j.own.workbook.tabs[c.tab]
		if c.attachment != "" {
			path, err := j.folders.place(c.attachment)
			if err != nil {
				return err
			}
			f, err := j.open(ctx, path)
			if err != nil {
				return err
			}
			first := j.own.workbook.newSheet(c.tab)
			s = f.Sheets[0]
			s.Name, s.FirstFile = first.Name, first.FirstFile
		}
		switch {
		case s != nil:
			j.list(s, newListing(row, c.cells))
		case !strings.EqualFold(row.holds, "ignore"):
			return Faultf(row.at, "the copy of this source is hidden or empty; restore it, or remove the row")
		}
	}
	return nil
}
