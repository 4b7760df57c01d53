package xlsx

import (
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/resultbook"
	"github.com/exhibit/exhibit/reader"
)

// recordCopies plans the rows by which the copies of the inputs read as the inputs did:
// workings stay workings, and sources are found here and not in their files.
func (b *workbook) recordCopies(inputs []*input) {
	if b.Book == nil {
		return
	}
	rows := b.Book.Record(func(s *reader.Sheet) resultbook.Copy {
		if in := b.inputs[s]; in != nil {
			return resultbook.Copy{Tab: in.quoted, Attachment: in.file}
		}
		return resultbook.Copy{}
	})
	for _, in := range inputs {
		if in.source == nil || in.source.Name == compute.OverridesSheet || in.source.Name == compute.DefaultsSheet {
			link := resultbook.Link{Range: in.at(1, 1).absolute(in.at(1, 1)), Rows: 1}
			rows = slices.Insert(rows, 0, resultbook.Row{Kind: resultbook.SettingsRow, Links: []resultbook.Link{link}})
		}
	}
	// Half the sheet is left for its other rows.
	rows = rows[:min(len(rows), excelize.TotalRows/2)]
	b.record.add(len(rows), func(w *writer) {
		for _, row := range rows {
			var terms []string
			height := 0
			for _, link := range row.Links {
				terms, height = append(terms, "ROWS("+link.Range+")"), height+link.Rows
			}
			w.text(resultbook.KindColumn, row.Kind, plain)
			w.number(resultbook.LinkColumn, float64(height), strings.Join(terms, "+"), plain)
			for i, text := range row.Texts {
				w.text(resultbook.TextColumn+i, text, plain)
			}
			w.next()
		}
	})
}
