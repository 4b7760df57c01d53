// Package resultbook is the format of the hidden sheet by which a result workbook knows how it was written. The
// workbook's formulas use it to tell when figures are out of date. The reader uses it to find the entry cells,
// and the cells of exhibits that were typed over. It is stored data: add kinds of row, and change none.
//
// A row's first cell gives its kind:
//
//	entry   a link to the entry cell, its value at the run, a check, its label, then its key
//	sheet   a link to a sheet's A1, then the fingerprints of the sheet's cells, in pieces
//
// The links are formulas, so they follow their cells when rows are inserted or a tab is renamed.
package resultbook

// Mark is the defined name, scoped to the hidden sheet, by which it is known.
const Mark = "exhibit_record"

// The kinds of row that are read back.
const (
	EntryRow = "entry"
	SheetRow = "sheet"
)

// The columns, from 1.
const (
	KindColumn = 1
	LinkColumn = 2

	PrintsColumn = 3 // of a sheet, and those to its right

	AtRunColumn = 3 // of an entry
	CheckColumn = 4
	LabelColumn = 5
	KeyColumn   = 6 // and those to its right
)

// The rows by which the copies of the input sheets read as the input did. Their links are ranges, each in ROWS().
//
//	calculated  cells that had one formula, and a range that the first of them referred to, if it is here
//	source      cells, and the row of Sources that lists them; where that pointed; Whole or Part; any attachment
//	settings    a sheet of settings, which is read although Sources does not list it
const (
	CalculatedRow = "calculated"
	SourceRow     = "source"
	SettingsRow   = "settings"

	TextColumn = 3 // and those to its right

	Whole = "whole"
	Part  = "part"
)

// Row is one such row.
type Row struct {
	Kind  string
	Links []Link
	Texts []string
}

// Link is a range as a formula spells it, and its height.
type Link struct {
	Range string
	Rows  int
}

// Copy says where a workbook of results has an input sheet.
type Copy struct {
	Tab        string // quoted, as in a formula; "" if it has none
	Attachment string // the CSV file that has its cells, if they are too many for the tab
}
