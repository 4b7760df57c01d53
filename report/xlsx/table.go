package xlsx

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
	"github.com/exhibit/exhibit/templates/theme"
)

// Column A holds line numbers, so that labels and keys share column B.
const labelColumn = 2

// maxColumnTerms bounds the cells that all formulas of one column may name. A
// running sum over many rows would pass it, and stall the recalculation.
const maxColumnTerms = 3_000_000

// placement says where a table's cells are.
type placement struct {
	sheet     *sheet
	cells     []struct{ row, col int32 } // by row, then column; zero where a cell is not shown
	frozen    []bool                     // by column: written as values, whatever its formula
	feedsTabs bool
}

func (b *workbook) placeOf(ref compute.Ref) address {
	if p := b.tables[ref.Table]; p != nil && p.cells != nil {
		if at := p.cells[ref.Row*len(ref.Table.Columns)+ref.Col]; at.row > 0 {
			return p.sheet.at(int(at.row), int(at.col))
		}
	}
	return address{}
}

func (p *placement) set(t *compute.Table, row, col, sheetRow, sheetCol int) {
	if p.cells != nil {
		at := &p.cells[row*len(t.Columns)+col]
		at.row, at.col = int32(sheetRow), int32(sheetCol)
	}
}

// planTable plans a table with its title and notes, and gives the title's row.
func (b *workbook) planTable(s *sheet, t *layout.Sheet) (row int) {
	p := &placement{sheet: s, frozen: make([]bool, len(t.Columns)), feedsTabs: b.feeders[t.Exhibit.Analysis]}
	b.tables[t.Table] = p
	notes := t.Footnotes()
	if t.File == "" {
		p.cells = make([]struct{ row, col int32 }, len(t.Rows)*len(t.Columns))
	} else {
		b.attachments = append(b.attachments, Attachment{t.File, tableCSV(t.Table)})
	}
	for c := range t.Columns {
		p.frozen[c] = t.File != "" || isTooCostly(t.Table, c)
		if p.frozen[c] && t.File == "" {
			notes = append(notes,
				layout.Footnote{
					Text: t.Columns[c].Label + " is given as values: its formulas would be too slow to recalculate.",
				})
		}
		if p.feedsTabs && (p.frozen[c] || t.Withheld(c) != nil) {
			b.hasGaps.Store(true)
		}
	}
	panels, title := t.Whole(), t.Label()+": "+t.Title
	if s.isTab {
		title, notes = t.Title, nil
	}
	for i, panel := range panels {
		s.together(func() {
			if i > 0 {
				s.rows++
			} else if row = s.heading(title); t.File != "" {
				s.paragraph("The table has "+layout.Count(len(t.Rows))+
					" rows, too many for this workbook. The first are shown here, as values. The file "+t.File+
					" has them all.", plain.with(bold))
			}
			b.planPanel(p, panel, t.Shaded)
			if i == len(panels)-1 {
				for _, n := range notes {
					s.paragraph(n.String(), aside)
				}
			}
		})
	}
	return row
}

func isTooCostly(t *compute.Table, col int) bool {
	const samples = 4
	if t.Columns[col].Formula == "" || len(t.Rows) < 100 {
		return false
	}
	terms := 0
	for i := 1; i <= samples; i++ {
		term, _ := t.Formula(i*len(t.Rows)/(samples+1), col)
		terms += countTerms(&term)
	}
	return terms/samples > 100 && terms/samples*len(t.Rows) > maxColumnTerms
}

func countTerms(t *compute.Term) int {
	n := 1
	for i := range t.Args {
		n += countTerms(&t.Args[i])
	}
	return n
}

// grid is a panel at its place on a sheet.
type grid struct {
	*layout.Panel
	place *placement
	left  int  // its first column
	prose bool // the last column holds words, which run on to the margin
}

func (b *workbook) planPanel(place *placement, panel *layout.Panel, isShaded bool) {
	s, last := place.sheet, len(panel.Heads)-1
	g := grid{
		Panel: panel,
		place: place,
		left:  labelColumn,
		prose: panel.Heads[last].Left && last > 0 && len(panel.Lines) <= 300,
	}
	if panel.Heads[0].Narrow {
		g.left = 1
	}
	if panel.Title != "" {
		s.line(panel.Title, plain.with(bold))
	}
	rows := 1
	for _, extra := range []bool{g.Across != "", g.hasNumbers()} {
		if extra {
			rows++
		}
	}
	headRow := s.add(rows, g.writeHeader)
	if g.Across != "" {
		headRow++
	}
	first := s.add(len(panel.Lines), g.writeLines)
	g.measure()
	if isShaded {
		b.planShading(g, first)
	}
	for n, line := range g.Lines {
		for i, c := range line.Cells {
			ref, ok := g.Ref(c)
			if !ok {
				continue
			}
			place.set(ref.Table, ref.Row, ref.Col, first+n, g.left+i)
			if s.isTab {
				b.entries.place(ref.Value(), s.at(first+n, g.left+i))
			}
			// In a grid, one cell of the stub or the header is the key of many rows.
			if key, ok := g.Ref(g.Heads[i].Cell); ok {
				place.set(ref.Table, ref.Row, key.Col, headRow, g.left+i)
				for k, stub := range line.Cells[:g.Stub] {
					if key, ok := g.Ref(stub); ok {
						place.set(ref.Table, ref.Row, key.Col, first+n, g.left+k)
					}
				}
			}
		}
	}
}

func (g grid) hasNumbers() bool {
	for _, h := range g.Heads {
		if h.Number != "" {
			return true
		}
	}
	return false
}

// measure widens the columns. Figures get room for one more digit, in case an input changes.
func (g grid) measure() {
	s := g.place.sheet
	for i, h := range g.Heads {
		if h.Narrow && i == 0 {
			continue
		}
		if g.prose && i == len(g.Heads)-1 {
			s.span(g.left + i)
			continue
		}
		most := 26.0
		if i == 0 || g.left+i == labelColumn {
			most = 46
		}
		label := g.Print(h.Cell)
		width := textWidth(label) / 2.5
		for word := range strings.FieldsSeq(label) {
			width = max(width, min(textWidth(word)*1.08, most))
		}
		largest := map[compute.Type]float64{}
		for _, line := range g.Lines {
			c := line.Cells[i]
			if v := g.Value(c); v.Label() != "" {
				width = max(width, min(textWidth(v.Label()), most))
			} else if v.IsNumber() {
				largest[c.Type] = max(largest[c.Type], math.Abs(v.Float()))
			}
		}
		for t, x := range largest {
			width = max(width, textWidth(t.Print(-x))+1)
		}
		s.widen(g.left+i, width+1.5)
	}
}

func (g grid) writeHeader(w *writer) {
	top := ruledAbove
	if g.Across != "" {
		for i := range g.Heads {
			w.text(g.left+i, "", head.with(top))
		}
		w.text(g.left+g.Stub, g.Across, look{color: theme.Muted, flags: tinted | top})
		w.next()
		top = 0
	}
	labels := head.with(top)
	if !g.hasNumbers() {
		labels.flags |= ruledBelow
	}
	for i, h := range g.Heads {
		g.writeCell(w, i, h.Cell, w.cellFormula(g, h.Cell), labels)
	}
	w.next()
	if g.hasNumbers() {
		for i, h := range g.Heads {
			g.writeWords(w, i, h.Number, look{color: theme.Muted, flags: tinted | ruledBelow})
		}
		w.next()
	}
}

func (g grid) writeLines(w *writer) {
	last := w.row + len(g.Lines) - 1
	for line, formulas := range w.withFormulas(g) {
		if w.row%1024 == 0 && w.stopped() {
			return
		}
		l := plain
		if line.Total {
			l.flags |= bold | ruledAbove
		}
		if w.row == last {
			l.flags |= ruledBelow
		}
		for i, c := range line.Cells {
			if c != (layout.Cell{}) || l != plain {
				g.writeCell(w, i, c, formulas[i], l)
			}
		}
		w.next()
	}
}

func (g grid) align(i int, l look) look {
	if g.Heads[i].Left && i > 0 && !g.Heads[i-1].Left {
		l.flags |= indented
	}
	return l.aligned(g.Heads[i].Left)
}

func (g grid) writeWords(w *writer, i int, s string, l look) {
	col := g.left + i
	l = g.align(i, l)
	if g.prose && i == len(g.Heads)-1 {
		w.prose(col, s, l)
		return
	}
	if width := w.sheet.widths[col-1] - 0.8; float64(len(s)) > width/2 && textWidth(s) > width {
		l.flags |= wrapped
		w.fit(s, width)
	}
	w.text(col, s, l)
}

func (g grid) writeCell(w *writer, i int, c layout.Cell, formula string, l look) {
	v := g.Value(c)
	if e := w.entries.find(v); e != nil && e.at == w.sheet.at(w.row, g.left+i) {
		w.writeEntry(g.left+i, e, c.Type)
		return
	}
	if v.Lags() && w.sheet.isTab && v.IsNumber() {
		formula = fmt.Sprintf("IF(%s>0,%s,%s)", w.record.count(followedRow).from(w.sheet), quote(outOfDate),
			cmp.Or(formula, spellNumber(v.Float())))
	}
	l = l.showing(v, c.Type)
	if _, isInput := v.Source(); isInput && l.flags&(struck|tinted) == 0 || v.Mark() == compute.Selected {
		l.color = theme.Linked
	}
	switch {
	case v.IsNumber() && showsItself(v):
		w.number(g.left+i, v.Float(), formula, g.align(i, l))
	case formula != "":
		w.put(g.left+i, spreadsheet.Cell{Text: v.Text(), Formula: formula}, g.align(i, l))
	default:
		g.writeWords(w, i, g.Print(c), l)
	}
}
