package reader

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/resultbook"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// TypedEntry is what the user typed into an entry cell of a workbook of results.
type TypedEntry struct {
	Label string   // of its kind of cell, as "Your ultimate"
	Key   []string // of the row that it stands for
	Cell  Cell
}

// recordRow is a row of the hidden sheet that package resultbook describes.
type recordRow struct {
	kind   string
	target tabCell // where its link leads; zero if that cell is gone
	shown  Cell    // what its link showed when the workbook was saved
	texts  []string
}

// tabCell is a cell of a sheet that is known by its place in the file.
type tabCell struct{ tab, row, col int }

func (r recordRow) from(col int) []string { return r.texts[min(col, len(r.texts)):] }

// readResults takes the entries from a workbook of results, and warns of the other cells that were typed over.
func (w *workbook) readResults(ctx context.Context) error {
	for n := range w.Sheets {
		if _, isRecord := w.index.Local(n, resultbook.Mark); !isRecord {
			continue
		}
		w.book.HoldsResults = true
		rows, err := w.readRecord(ctx, n)
		if err != nil {
			return err
		}
		typed := map[tabCell]Cell{}
		for _, row := range rows {
			if row.kind == resultbook.EntryRow {
				typed[row.target] = Cell{}
			}
		}
		for _, row := range rows {
			if row.kind == resultbook.SheetRow && row.target.row > 0 && err == nil {
				err = w.readResultSheet(ctx, row, typed)
			}
		}
		w.takeEntries(n, rows, typed)
		return err
	}
	return nil
}

func (w *workbook) readRecord(ctx context.Context, n int) ([]recordRow, error) {
	var rows []recordRow
	current := 0
	_, err := w.Cells(n, func(c *stored.Cell) error {
		if c.Col == resultbook.KindColumn && (c.Text == resultbook.EntryRow || c.Text == resultbook.SheetRow) {
			rows, current = append(rows, recordRow{kind: c.Text}), c.Row
		}
		if c.Row != current {
			return nil
		}
		row, cell := &rows[len(rows)-1], w.cellOf(c)
		if c.Col == resultbook.LinkColumn {
			row.target, row.shown = w.targetOf(n, c), cell
		}
		row.texts = append(append(row.texts, make([]string, c.Col-len(row.texts))...), c.Text)
		return w.count(ctx, cell, 0)
	})
	return rows, err
}

func (w *workbook) targetOf(n int, c *stored.Cell) tabCell {
	if c.Formula == nil {
		return tabCell{}
	}
	references := w.index.References(nil, n, c.Formula)
	if len(references) == 0 || references[0].Sheet < 0 {
		return tabCell{}
	}
	at := references[0].At(c.Row, c.Col)
	return tabCell{tab: int(references[0].Sheet), row: at.Top, col: at.Left}
}

// readResultSheet fills in the sheet's entry cells, and compares the others with their fingerprints.
func (w *workbook) readResultSheet(ctx context.Context, record recordRow, typed map[tabCell]Cell) error {
	tab := record.target.tab
	s := w.newSheet(tab)
	var now resultbook.Prints
	_, err := w.Cells(tab, func(c *stored.Cell) error {
		at := tabCell{tab: tab, row: c.Row, col: c.Col}
		if _, isEntry := typed[at]; isEntry {
			typed[at] = w.entryCell(s, c)
			now.Add(c.Row, c.Col, resultbook.Any)
		} else {
			now.Add(c.Row, c.Col, fingerprint(c))
		}
		return w.count(ctx, Cell{}, 0)
	})
	var changed []string
	for row, col := range resultbook.Changed(strings.Join(record.from(resultbook.PrintsColumn), ""), now.String()) {
		changed = append(changed, Address{Row: int32(row), Col: int32(col)}.Ref())
	}
	if changed != nil {
		w.book.Warnings = append(w.book.Warnings, remarkf(Address{Sheet: s},
			"what was typed over %s is not read, and is not in these results. "+
				"Only the input sheets and the shaded entry cells are read", spellCells(changed)))
	}
	return err
}

func fingerprint(c *stored.Cell) resultbook.Print {
	switch {
	case c.Formula != nil && c.Formula.IsOpaque():
		return resultbook.Any
	case c.Formula != nil:
		return resultbook.OfFormula(c.Formula.Text, c.Formula.Row, c.Formula.Col)
	case c.Kind == stored.Number:
		return resultbook.OfNumber(c.Number)
	}
	return resultbook.OfText(c.Text)
}

func spellCells(refs []string) string {
	const most = 12
	if len(refs) <= most {
		return strings.Join(refs, ", ")
	}
	return fmt.Sprintf("%s and %d more cells", strings.Join(refs[:most], ", "), len(refs)-most)
}

func (w *workbook) entryCell(s *Sheet, c *stored.Cell) Cell {
	at := Address{Sheet: s, Row: int32(c.Row), Col: int32(c.Col)}
	if c.Kind == stored.Unsaved {
		w.book.Faults = append(w.book.Faults,
			Faultf(at, "the entry's formula has no saved value; open the workbook in Excel and save it"))
		return Cell{}
	}
	cell := w.cellOf(c)
	if cell.Kind == Text {
		cell = ParseCell(cell.text)
	}
	cell.At = at
	return cell
}

// takeEntries lists the filled entry cells. Where a link leads nowhere, what it last showed stands for its cell.
func (w *workbook) takeEntries(record int, rows []recordRow, typed map[tabCell]Cell) {
	for _, row := range rows {
		names := row.from(resultbook.LabelColumn)
		if row.kind != resultbook.EntryRow || len(names) == 0 {
			continue
		}
		cell := typed[row.target]
		if row.target.row == 0 && !strings.HasPrefix(row.shown.text, "#") {
			cell = row.shown
			cell.At = Address{Sheet: w.newSheet(record)}
		}
		if cell.Kind != Empty {
			w.book.Entries = append(w.book.Entries, TypedEntry{
				Label: names[0],
				Key:   slices.Clone(names[1:]),
				Cell:  cell,
			})
		}
	}
}
