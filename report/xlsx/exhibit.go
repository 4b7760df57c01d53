package xlsx

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// The columns of the assumptions.
const valueColumn, sourceColumn = labelColumn + 1, labelColumn + 2

const valuesNote = "Green figures are linked to the input, whose own cells are blue. Derived figures and totals are " +
	"live formulas. A figure without a formula was simulated, solved, fitted or taken over many rows, and does not " +
	"move with the input; nor do the words. To renew them, run this workbook through exhibit again."

// open starts a sheet of results with its title and its basis, which stay in view.
func (b *workbook) open(s *sheet, title, basis string) {
	if b.Identity.Draft {
		basis = layout.Join("DRAFT", basis)
	}
	s.widths = []float64{5}
	s.line(title, sheetTitle)
	s.line(basis, aside)
	s.frozen = s.at(2, 0)
}

func (b *workbook) planExhibit(e *layout.Exhibit) *sheet {
	s := b.newSheet(fmt.Sprintf("%d %s", e.Number, shortHeading(e)))
	b.open(s, e.Label()+": "+e.Heading(), layout.Join(b.Identity.Company, e.OwnName(), e.Basis()))
	b.planBanner(s, exhibitLags)
	s.paragraph(e.Opening, plain)
	if len(e.Warnings) > 0 {
		s.heading("Warnings")
	}
	for _, text := range e.Warnings {
		s.paragraph(text, plain.with(tinted))
	}
	rows := make([]int, len(e.Sheets))
	var charts []*chart
	all := func(*layout.Sheet) bool { return true }
	hasSummary := len(e.Sheets) > 0 && e.Sheets[0].Table == e.Summary
	if !hasSummary {
		planIndex(s, e, rows)
		b.planAssumptions(s, e)
	}
	for i, t := range e.Sheets {
		if rows[i] = b.planTable(s, t); i == 0 && hasSummary {
			planIndex(s, e, rows)
			b.planAssumptions(s, e)
		}
		charts = append(charts, planCharts(s, e.ChartsAfter(t, all))...)
	}
	charts = append(charts, planCharts(s, e.ChartsAfter(nil, all))...)
	s.printRows = s.rows
	for _, c := range charts {
		c.planData(s)
	}
	if len(s.widths) > 16 {
		s.frozen.col = labelColumn
	}
	return s
}

// planIndex links to the exhibit's sheets, whose rows are known by the time that it is written.
func planIndex(s *sheet, e *layout.Exhibit, rows []int) {
	if len(e.Sheets) < 3 {
		return
	}
	s.together(func() {
		s.heading("In this exhibit")
		s.add(len(e.Sheets), func(w *writer) {
			for i, t := range e.Sheets {
				w.text(labelColumn, t.Label()+": "+t.Title, link)
				w.linkTo(labelColumn, s.at(rows[i], 1))
				w.next()
			}
		})
	})
}

// shortHeading keeps the subject in a sheet's name, at the cost of the method's title.
func shortHeading(e *layout.Exhibit) string {
	title := []rune(e.Method.Title)
	if e.Subject == "" {
		return string(title)
	}
	return string(title[:min(len(title), 20)]) + ", " + e.Subject
}

// planAssumptions plans the parameters that formulas refer to, then the notes.
func (b *workbook) planAssumptions(s *sheet, e *layout.Exhibit) {
	if len(e.Assumptions) > 0 {
		s.together(func() {
			s.heading("Assumptions")
			first := s.add(len(e.Assumptions)+1, func(w *writer) { w.assumptionRows(e) })
			for i, a := range e.Assumptions {
				b.assumptions[&e.Assumptions[i]] = s.at(first+1+i, valueColumn)
				s.widen(labelColumn, min(textWidth(a.Label), 46)+1.5)
				if width := textWidth(layout.PrintAssumption(a)) + 2.5; a.Value.IsNumber() {
					s.widen(valueColumn, width)
				} else {
					s.widen(valueColumn, min(width, 20))
				}
			}
			s.span(sourceColumn)
		})
	}
	s.together(func() {
		s.heading("Notes")
		for _, text := range append(slices.Clone(e.Notes), valuesNote) {
			s.paragraph(text, plain)
		}
		if e.Method.Source != "" {
			s.paragraph("Method: "+e.Method.Source, plain)
		}
	})
}

func (w *writer) assumptionRows(e *layout.Exhibit) {
	l := head.with(ruledAbove | ruledBelow)
	w.text(labelColumn, "Assumption", l)
	w.text(valueColumn, "Value", l.aligned(false))
	w.prose(sourceColumn, "Source", l.aligned(true).with(indented))
	w.next()
	for _, a := range e.Assumptions {
		w.text(labelColumn, a.Label, plain.with(wrapped))
		w.fit(a.Label, w.sheet.widths[labelColumn-1])
		if typed := plain.aligned(false); a.Value.IsNumber() && showsItself(a.Value) {
			formula := ""
			if at, ok := w.copyOf(a.Value); ok {
				formula, typed.color = at.from(w.sheet), theme.Linked
			}
			w.number(valueColumn, a.Value.Float(), formula, typed.showing(a.Value, layout.AssumptionType(a)))
		} else {
			w.text(valueColumn, layout.PrintAssumption(a), typed.with(wrapped))
			w.fit(layout.PrintAssumption(a), w.sheet.widths[valueColumn-1]-1)
		}
		w.prose(sourceColumn, a.Origin, aside.aligned(true).with(indented))
		w.next()
	}
}
