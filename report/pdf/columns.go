package pdf

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// table is a panel spelled out, with its columns measured.
type table struct {
	title   string
	across  string // spans the columns after the stub
	columns []column
	stub    int
	rows    []row
	wide    bool // takes the whole measure, as tables of words do

	size float64 // of the type
}

type column struct {
	number, label string
	left          bool
	least, best   float64 // widths in ems, with and without wrapping
	head          float64 // of the label on one line
	width         float64 // in points, padding included
}

type row struct {
	band  string
	total bool
	cells []cell
}

type cell struct {
	text string
	mark compute.Mark
}

// Widths in ems.
const (
	hang      = 0.34 // a closing parenthesis hangs past the figures
	wordsWrap = 12   // words wrap to no less than this
	widestCol = 42
)

func spell(p *layout.Panel) *table {
	t := &table{title: p.Title, across: p.Across, stub: p.Stub}
	for _, h := range p.Heads {
		t.columns = append(t.columns, column{number: h.Number, label: p.Print(h.Cell), left: h.Left})
	}
	for _, line := range p.Lines {
		r := row{band: line.Band, total: line.Total, cells: make([]cell, len(line.Cells))}
		for i, c := range line.Cells {
			r.cells[i] = cell{p.Print(c), p.Value(c).Mark()}
		}
		t.rows = append(t.rows, r)
	}
	return t
}

// words makes a table of text. With no heads it has no header.
func words(heads []string, rows [][]string) *table {
	t := &table{wide: true, columns: make([]column, len(rows[0]))}
	for i := range t.columns {
		t.columns[i].left = true
		if heads != nil {
			t.columns[i].label = heads[i]
		}
	}
	for _, texts := range rows {
		r := row{cells: make([]cell, len(texts))}
		for i, text := range texts {
			r.cells[i].text = text
		}
		t.rows = append(t.rows, r)
	}
	return t
}

func (r row) style(c cell, size float64) style {
	switch {
	case c.mark == compute.Selected:
		return style{bold, size, theme.Accent}
	case c.mark == compute.Struck:
		return style{regular, size, theme.Muted}
	case c.mark == compute.Projected:
		return style{italic, size, theme.Muted}
	case c.mark == compute.Strong || r.total:
		return style{bold, size, theme.Ink}
	}
	return style{regular, size, theme.Ink}
}

func (d *document) measureColumns(t *table) {
	head := style{bold, 1, theme.Ink}
	for i := range t.columns {
		c := &t.columns[i]
		c.best = 0
		for _, r := range t.rows {
			c.best = max(c.best, d.width(r.cells[i].text, r.style(r.cells[i], 1)))
		}
		c.best = min(c.best, widestCol)
		c.least = min(c.best, wordsWrap)
		c.head = d.width(c.label, head)
		label := max(c.head/2.6, d.width(c.number, head))
		for word := range strings.FieldsSeq(c.label) {
			label = max(label, d.width(word, head))
		}
		label = min(label, wordsWrap)
		c.least, c.best = max(c.least, label), max(c.best, label)
		if !c.left {
			c.least, c.best, c.head = c.least+hang, c.best+hang, c.head+hang
		}
	}
}

// padding shrinks faster than the type, so that a wide table gives up air before size.
func padding(size float64) float64 {
	if size < tableSizes[0] {
		return 0.55 * size
	}
	return 0.9 * size
}

func leastWidth(columns []column, size float64) (width float64) {
	for _, c := range columns {
		width += c.least*size + padding(size)
	}
	return width
}

var tableSizes = []float64{8.5, 8, 7.5, smallest}

// sizeFor gives the largest type in which all the tables fit a width.
func sizeFor(tables []*table, width float64) (size float64, fits bool) {
	for _, size := range tableSizes {
		if !slices.ContainsFunc(tables, func(t *table) bool { return leastWidth(t.columns, size) > width }) {
			return size, true
		}
	}
	return smallest, false
}

// split cuts a table into parts of about equal width that fit, each with the
// stub. A triangle's later parts leave out the rows that have ended.
func (t *table) split(width float64) []*table {
	if leastWidth(t.columns, t.size) <= width {
		return []*table{t}
	}
	stub := t.stub
	for leastWidth(t.columns[:stub], t.size) > width*0.6 {
		stub--
	}
	room := width - leastWidth(t.columns[:stub], t.size)
	rest := leastWidth(t.columns[stub:], t.size)
	even := min(room, rest/float64(int(rest/room)+1)+wordsWrap*t.size/2)
	var parts []*table
	for from := stub; from < len(t.columns); {
		to := from + 1
		for to < len(t.columns) && leastWidth(t.columns[from:to+1], t.size) <= even {
			to++
		}
		part := &table{title: t.title, across: t.across, stub: stub, size: t.size, columns: slices.Concat(t.columns[:stub], t.columns[from:to])}
		for _, r := range t.rows {
			if t.across == "" || slices.ContainsFunc(r.cells[from:to], func(c cell) bool { return c.text != "" }) {
				part.rows = append(part.rows, row{r.band, r.total, slices.Concat(r.cells[:stub], r.cells[from:to])})
			}
		}
		parts, from = append(parts, part), to
	}
	return parts
}

// spread shares out the width: to words that would wrap, then to headings, then as air.
func (t *table) spread(width float64) {
	const mostAir = 44
	spare := width - leastWidth(t.columns, t.size)
	for i := range t.columns {
		t.columns[i].width = t.columns[i].least*t.size + padding(t.size)
	}
	grow := func(wish func(column) float64) {
		wished := 0.0
		for _, c := range t.columns {
			wished += max(0, wish(c))
		}
		if wished > 0 && spare > 0 {
			share := min(1, spare/wished)
			for i, c := range t.columns {
				t.columns[i].width += share * max(0, wish(c))
			}
			spare -= share * wished
		}
	}
	toEms := func(c column, ems float64) float64 { return ems*t.size + padding(t.size) - c.width }
	grow(func(c column) float64 { return toEms(c, min(c.best, 2*wordsWrap)) })
	grow(func(c column) float64 { return toEms(c, c.best) })
	figures := 0.0
	for _, c := range t.columns[t.stub:] {
		if !c.left {
			figures = max(figures, c.best)
		}
	}
	grow(func(c column) float64 {
		if c.left {
			return 0
		}
		return toEms(c, figures) // columns of figures look best at one width
	})
	grow(func(c column) float64 { return toEms(c, min(c.head, wordsWrap*0.75)) })
	first := &t.columns[0]
	grow(func(c column) float64 {
		if c == *first && !c.left { // it would only move away from the margin
			return 0
		}
		if c.left && c.best < 2.3 { // line numbers stay by their labels
			return 0
		}
		return mostAir
	})
	switch last := &t.columns[len(t.columns)-1]; {
	case t.wide || last.left:
		last.width += max(0, spare)
	case spare < width/5: // nearly full width looks like a slip
		grow(func(column) float64 { return width })
	}
}

func (t *table) width() (width float64) {
	for _, c := range t.columns {
		width += c.width
	}
	return width
}
