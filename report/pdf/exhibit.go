package pdf

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// exhibit sets one analysis: opening, warnings, summary, assumptions, then its tables and charts.
func (d *document) exhibit(e *layout.Exhibit) {
	d.section = section{e.Label(), layout.Join(e.Heading(), e.OwnName()), e.Basis()}
	d.newPage(false)
	d.starts[e] = d.land(e.Label(), layout.Join(d.section.heading, e.OtherDate()), 0)
	d.starts[e].inAppendix = e.InAppendix
	d.entries = append(d.entries, d.starts[e])
	if e.InAppendix {
		d.kicker(layout.Join("Appendix", e.Label()))
	} else {
		d.kicker(e.Label())
	}
	d.title(e.Heading())
	if name := e.OwnName(); name != "" {
		d.paragraph(name, style{regular, 11, theme.Muted})
		d.y += 4
	}
	if e.Method.Source != "" {
		d.paragraph("Method: "+e.Method.Source, aside)
		d.y += 6
	}
	if e.Opening != "" {
		d.paragraph(e.Opening, prose)
	}
	d.exhibitWarnings(e.Warnings)

	sheets := printedSheets(e)
	if len(sheets) == 0 || sheets[0].Table != e.Summary {
		d.assumptions(e)
	}
	// A chart with no room lets one sheet go before it, to fill the page.
	var waiting []compute.Chart
	for _, s := range sheets {
		if d.exhibitSheet(s); s.Table == e.Summary {
			d.assumptions(e)
		}
		for _, c := range waiting {
			d.chart(c, false)
		}
		waiting = e.PrintedCharts(s)
		for len(waiting) > 0 && d.chart(waiting[0], true) {
			waiting = waiting[1:]
		}
	}
	for _, c := range append(waiting, e.PrintedCharts(nil)...) {
		d.chart(c, e.IsBrief()) // a brief exhibit takes no page for a chart alone
	}
}

func printedSheets(e *layout.Exhibit) []*layout.Sheet {
	return slices.DeleteFunc(slices.Clone(e.Sheets), func(s *layout.Sheet) bool { return !s.InPDF() })
}

func (d *document) kicker(s string) {
	d.y += d.lines(left, d.y, []string{strings.ToUpper(s)}, style{bold, 8, theme.Muted}) + 1
}

func (d *document) exhibitSheet(s *layout.Sheet) {
	b := block{label: s.Label(), title: s.Title, listed: true, notes: s.Footnotes()}
	panels, leftOut := s.Excerpt()
	for _, p := range panels {
		b.tables = append(b.tables, spell(p))
	}
	for _, text := range leftOut {
		b.notes = append(b.notes, layout.Footnote{Text: text})
	}
	d.sheet = s.Number
	d.block(b)
	d.sheet = 0
}

var warningText = style{regular, 8.5, theme.Ink}

func (d *document) exhibitWarnings(warnings []string) {
	if len(warnings) == 0 {
		return
	}
	d.y += 10
	d.callout("", []string{"Warnings"}, warningText.as(bold).in(theme.Accent), 5, 1)
	for i, w := range warnings {
		below := 2.0
		if i == len(warnings)-1 {
			below = 6
		}
		d.callout("•", d.wrap(w, warningText, d.across()-30), warningText, 0, below)
	}
}

// callout sets lines on a tinted ground with a bar at its left, a line at a time so that it may span pages.
func (d *document) callout(mark string, lines []string, st style, above, below float64) {
	for i, line := range lines {
		height := above + st.leading()
		if i == len(lines)-1 {
			height += below
		}
		d.need(height + above*4)
		d.box(left, d.y, d.across(), height+0.3, theme.Tint)
		d.box(left, d.y, 2, height+0.3, theme.Accent)
		x := left + 11.0
		if mark != "" {
			if i == 0 {
				d.text(x, d.y+above, mark, st)
			}
			x += 9
		}
		d.text(x, d.y+above, line, st)
		d.y, above = d.y+height, 0
	}
}

// assumptions lists the parameters, then the analysis's notes and its source.
func (d *document) assumptions(e *layout.Exhibit) {
	b := block{title: "Assumptions"}
	var rows [][]string
	for _, a := range e.Assumptions {
		rows = append(rows, []string{a.Label, layout.PrintAssumption(a), a.Origin})
	}
	if len(rows) > 0 && !e.IsBrief() { // the audit trail has them all
		b.tables = []*table{d.folded([]string{"Assumption", "Value", "Source"}, rows)}
		d.block(b)
	}
	notes := slices.Clone(e.Notes)
	var elsewhere []string
	for _, s := range e.Sheets {
		if !s.InPDF() {
			elsewhere = append(elsewhere, s.Title+" ("+s.Label()+")")
		}
	}
	if n := len(e.Tabs) - len(e.PrintedTabs()); n > 0 {
		elsewhere = append(elsewhere, compute.Counted(n, "further tab", "further tabs")+" of selections")
	}
	if len(elsewhere) > 0 {
		notes = append(notes, "The workbook also has: "+strings.Join(elsewhere, "; ")+".")
	}
	if len(notes) > 0 {
		d.heading("Notes", 3*small.leading())
	}
	for _, note := range notes {
		d.hanging("•", 9, note, small)
		d.y += 1.5
	}
}

// folded sets a long list in two halves side by side, if they fit with no wrapping.
func (d *document) folded(heads []string, rows [][]string) *table {
	half := (len(rows) + 1) / 2
	var doubled [][]string
	for i, row := range rows[:half] {
		other := make([]string, len(heads))
		if i+half < len(rows) {
			other = rows[i+half]
		}
		doubled = append(doubled, slices.Concat(row, []string{""}, other))
	}
	t := words(slices.Concat(heads, []string{""}, heads), doubled)
	d.measureColumns(t)
	room, _ := d.measure(false)
	for _, c := range t.columns {
		room -= c.best*tableSizes[0] + padding(tableSizes[0])
	}
	if len(rows) < 6 || room < 0 {
		return words(heads, rows)
	}
	return t
}

func (d *document) audit() {
	d.section = section{"Audit trail", "What was read, assumed and run", d.Basis()}
	d.newPage(false)
	d.entries = append(d.entries, d.land("", "Audit trail", 0))
	d.title("Audit trail")
	d.y -= gap / 2
	const most = 80 // rows of a section
	for _, s := range d.Audit() {
		b := block{title: s.Title}
		if len(s.Rows) > most && s.Title != layout.AssumptionsTitle {
			text := "The first " + layout.Count(most) + " of " + layout.Count(len(s.Rows)) + " are shown. The workbook's audit trail has them all."
			b.notes, s.Rows = []layout.Footnote{{Text: text}}, s.Rows[:most]
		}
		b.tables = []*table{words(s.Heads, s.Rows)}
		d.block(b)
	}
}
