package xlsx

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
	"github.com/exhibit/exhibit/templates/theme"
)

// The columns of a headline's figure, and of the words that mark it as out of date.
const figureColumn, statusColumn = 4, 5

// planContents plans the first sheet: headline figures, warnings, links, and whose report it is.
func (b *workbook) planContents(s *sheet, tabs []*sheet, inputs []*input, exhibits []*sheet, audit *sheet) {
	b.open(s, b.Title, layout.Join(b.Identity.Company, b.Basis()))
	b.planBanner(s, contentsFollow)
	s.rows--
	s.widths = []float64{14, 40, 34, 16, 12}
	s.heading("Summary of results")
	s.add(1, func(w *writer) {
		for i, label := range []string{"Exhibit", "Analysis", "Figure", "Value"} {
			w.text(i+1, label, head.with(ruledAbove|ruledBelow).aligned(i < 3))
		}
		w.next()
	})
	for i, e := range b.Exhibits {
		for _, f := range e.Figures() {
			s.widen(4, min(textWidth(f.Print()), 60)+3)
		}
		s.together(func() { s.add(max(1, len(e.Figures())), func(w *writer) { w.headlines(e, exhibits[i]) }) })
	}
	first, last := s.at(bannerRow+1, figureColumn), s.at(s.rows, figureColumn)
	s.rules = append(s.rules, func() { b.strikeWhen(first, last, s.at(first.row, statusColumn).name()+`<>""`) })
	row := func(label, text string, to *sheet) {
		s.add(1, func(w *writer) {
			if to == nil {
				w.text(1, label, aside.with(wrapped))
			} else {
				w.text(1, label, link.with(wrapped))
				w.linkTo(1, to.at(1, 1))
			}
			w.fit(label, s.widths[0]-1)
			w.prose(2, text, plain)
			w.next()
		})
	}
	for i, warning := range b.AllWarnings() {
		if i == 0 {
			s.heading("Warnings")
		}
		row(warning.Where, warning.Text, nil)
	}
	for i, passage := range b.Passages {
		if i == 0 {
			s.heading("Memorandum")
		}
		s.paragraph(passage.Label, plain.with(bold))
		s.paragraph(passage.Text, plain)
	}
	s.heading("Other sheets")
	for _, tab := range tabs {
		row(tab.name, "Your selections go here.", tab)
	}
	for _, in := range inputs {
		row(in.name, in.description(), in.sheet)
	}
	row(audit.name, "What was read, assumed and run.", audit)
	s.heading("About this workbook")
	for _, f := range slices.Concat(b.Particulars(), b.Signers()) {
		row(f.Label, f.Text, nil)
	}
	row("Formulas", valuesNote, nil)
	if len(b.Settings.Columns) > 0 {
		row("Headers",
			"Some headers were read under other names, as the audit trail lists. "+
				"To run this workbook again, use the same configuration of columns.", nil)
	}
	if len(b.attachments) > 0 {
		var names []string
		for _, a := range b.attachments {
			names = append(names, a.Name)
		}
		row("Files",
			"What is too large for a worksheet is in these files beside the workbook: "+strings.Join(names, ", ")+".",
			nil)
	}
}

func (in *input) description() string {
	switch {
	case in.file != "":
		return "The start of an input that is too large for a worksheet; " + in.file +
			" has all of it. To renew the results, run the original input, not this workbook."
	case in.source == nil:
		return "Settings from outside the input, kept so that this workbook gives the same results when it is run."
	}
	return "The input, as it was read."
}

func (w *writer) headlines(e *layout.Exhibit, to *sheet) {
	figures, heading := e.Figures(), layout.Join(e.Heading(), e.OwnName(), e.OtherDate())
	for i := range max(1, len(figures)) {
		var rule flag
		if i >= len(figures)-1 {
			rule = ruledBelow
		}
		for col := 1; col <= 4; col++ {
			w.text(col, "", plain.with(rule))
		}
		if i == 0 {
			w.text(1, e.Label(), link.with(rule))
			w.linkTo(1, to.at(1, 1))
			w.text(2, heading, plain.with(bold|wrapped|rule))
			w.fit(heading, w.sheet.widths[1]*0.92)
		}
		if i < len(figures) {
			f, l := figures[i], look{color: theme.Accent, flags: bold | rule}.aligned(false)
			w.text(3, f.Label, plain.with(wrapped|rule))
			w.fit(f.Label, w.sheet.widths[2])
			afterEntry := outOfDate
			if v, at := f.Ref.Value(), w.placeOf(f.Ref); v.IsNumber() && showsItself(v) && at.sheet != nil {
				w.number(figureColumn, v.Float(), at.from(w.sheet), l.showing(v, f.Type))
				w.record.headlines = append(w.record.headlines, headline{at: at, value: v.Float()})
				if slices.Contains(e.Following, e.Summary.Rows[f.Ref.Row][0].Text()) {
					afterEntry = ""
				}
			} else {
				w.text(figureColumn, f.Print(), l.with(wrapped))
				w.fit(f.Print(), w.sheet.widths[figureColumn-1])
			}
			status := spreadsheet.Cell{Formula: w.afterEdit(w.sheet, outOfDate, afterEntry)}
			w.put(statusColumn, status, alert.with(indented).aligned(true))
		}
		w.next()
	}
}

func (b *workbook) planAudit() *sheet {
	s := b.newSheet("Audit trail")
	b.open(s, "Audit trail", layout.Join(b.Identity.Company, b.Basis()))
	s.widths = []float64{32, 30, 22, 26}
	for _, section := range b.Audit() {
		s.together(func() {
			s.heading(section.Title)
			if section.Heads != nil {
				s.add(1, func(w *writer) { w.auditRow(section.Heads, head.with(ruledAbove|ruledBelow)) })
			}
			s.add(len(section.Rows), func(w *writer) {
				for _, row := range section.Rows {
					w.auditRow(row, plain)
				}
			})
		})
	}
	return s
}

func (w *writer) auditRow(texts []string, l look) {
	last := len(texts) - 1
	for i, text := range texts[:last] {
		w.text(i+1, text, l.with(wrapped))
		w.fit(text, w.sheet.widths[i]-1)
	}
	w.prose(last+1, texts[last], l)
	w.next()
}
