package printed

import "github.com/exhibit/exhibit/reader"

// An exhibit fits a few pages. Every label is weighed against every declared one, so larger books are not tried.
const (
	mostCells   = 20_000
	mostTables  = 20
	mostParams  = 200
	mostColumns = 60 // or rows, of a table that runs across
)

// IsOfPrintableSize reports whether a book is small enough to be tried as a printed exhibit.
func IsOfPrintableSize(book *reader.Book) bool {
	cells, tables, params, columns := 0, 0, 0, 0
	for _, s := range book.Sheets {
		cells += s.Size()
		tables += len(s.Tables)
		params += len(s.Params)
		for _, t := range s.Tables {
			columns = max(columns, len(t.Columns))
		}
	}
	return cells <= mostCells && tables <= mostTables && params <= mostParams && columns <= mostColumns
}
