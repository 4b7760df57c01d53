package reader

import (
	"slices"
)

// Series is a column of cells under a name, from which Restated makes a table.
type Series struct {
	Name   string
	Unit   string
	Header Cell
	Cells  []Cell
}

// Restated gives a table that stands in this one's place with another caption and other
// columns, such as its rows turned into columns. The series must be of one length, and not none.
func (t *Table) Restated(caption string, kind Kind, columns []Series) *Table {
	restated := &Table{
		Sheet:    t.Sheet,
		Caption:  caption,
		Titles:   t.headings(),
		At:       t.At,
		Kind:     kind,
		rows:     make([]int32, len(columns[0].Cells)),
		from:     t.from,
		to:       t.to,
		keys:     []string{Key(caption)},
		declared: true,
		faults:   t.faults,
	}
	for _, s := range columns {
		key := Key(s.Name)
		column := Column{Header: s.Header, Name: s.Name, Unit: s.Unit, keys: [3]string{key, key}}
		restated.Columns = append(restated.Columns, column)
		restated.held = append(restated.held, s.Cells)
	}
	return restated
}

// Clone gives a book whose lists of sheets, parameters, tables and remarks may be changed
// without changing this one. The cells themselves are shared.
func (b *Book) Clone() *Book {
	book := *b
	book.Unread, book.Notes = slices.Clone(b.Unread), slices.Clone(b.Notes)
	book.Warnings = slices.Clone(b.Warnings)
	book.Sheets = nil
	for _, s := range b.Sheets {
		book.Sheets = append(book.Sheets, s.clone())
	}
	return &book
}

func (s *Sheet) clone() *Sheet {
	sheet := *s
	sheet.Params, sheet.Tables = nil, nil
	for _, p := range s.Params {
		p.Label.At.Sheet, p.Value.At.Sheet = &sheet, &sheet
		sheet.Params = append(sheet.Params, p)
	}
	for _, t := range s.Tables {
		table := *t
		table.Sheet, table.At.Sheet = &sheet, &sheet
		table.Columns = slices.Clone(t.Columns)
		for i := range table.Columns {
			table.Columns[i].Header.At.Sheet = &sheet
		}
		sheet.Tables = append(sheet.Tables, &table)
	}
	return &sheet
}
