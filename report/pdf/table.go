package pdf

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// Past these numbers of lines, a text ends in an ellipsis, so that a row always fits a page.
const (
	mostHeadLines = 6
	mostCellLines = 28
)

// block is some tables under one heading, with their notes.
type block struct {
	label, title string // "Sheet 2", "Development factors"
	listed       bool   // in the contents
	tables       []*table
	notes        []layout.Footnote
}

// block sets tables upright if they fit, else in landscape, else split by columns.
func (d *document) block(b block) {
	for _, t := range b.tables {
		d.measureColumns(t)
	}
	upright, _ := d.measure(false)
	size, isUpright := sizeFor(b.tables, upright)
	if !isUpright && !slices.ContainsFunc(b.tables, func(t *table) bool { return t.across == "" || len(t.rows) > 6 }) {
		size, isUpright = 7.5, true // a few long lines are better folded than given a page on its side
	}
	width, height := d.measure(!isUpright)
	if !isUpright {
		size, _ = sizeFor(b.tables, width)
	}
	var parts []*table
	for _, t := range b.tables {
		t.size = min(size, d.largestType)
		parts = append(parts, t.split(width)...)
	}
	for i, t := range parts {
		t.spread(width)
		after := 0.0
		if i == len(parts)-1 {
			after = min(d.notesHeight(b.notes, upright), height/3)
		}
		above, heights := d.blockHeadingHeight(b, width)+d.headerHeight(t), d.rowHeights(t)
		// A small table or a triangle stays whole; a long one starts where a few rows fit.
		need := above + sum(heights) + after
		if need > height && t.across != "" {
			need -= after
		}
		isUprightOnItsSide := isUpright && d.page.landscape
		if !isUprightOnItsSide && (need > height || len(t.rows) > wholeRows && t.across == "") {
			need = above + sum(heights[:min(max(6, t.bandRows(0)), len(heights))])
		}
		page := d.page
		d.place(need, !isUpright)
		if i == 0 || d.page != page {
			d.blockHeading(b, i > 0)
		}
		d.rows(b, t, heights, after)
	}
	if len(parts) == 0 {
		d.place(d.blockHeadingHeight(b, width)+d.notesHeight(b.notes, width), false)
		d.blockHeading(b, false)
	}
	d.notes(b.notes)
}

func sum(xs []float64) (total float64) {
	for _, x := range xs {
		total += x
	}
	return total
}

const labelWidth = 50 // for "Sheet 12" before a title

func (d *document) blockHeadingHeight(b block, width float64) float64 {
	return heightOf(d.wrapTo(b.title+" (continued)", tableTitle, width-labelWidth, 3), tableTitle) + 5
}

func (d *document) blockHeading(b block, continued bool) {
	title, x := b.title, float64(left)
	if continued {
		title += " (continued)"
	} else if l := d.land(b.label, b.title, 1); b.listed {
		d.entries = append(d.entries, l)
	}
	if b.label != "" {
		label := tableTitle.as(regular).in(theme.Muted)
		d.text(x, d.y, b.label, label)
		x += min(labelWidth, d.width(b.label, label)+8)
	}
	d.y += d.lines(x, d.y, d.wrapTo(title, tableTitle, d.across()-labelWidth, 3), tableTitle) + 5
}

func (t *table) headStyle() style { return style{bold, t.size, theme.Ink} }

func (t *table) pitch() float64 { return t.size * 1.2 }

func (t *table) rowHeight() float64 {
	if t.size <= smallest {
		return t.size * 1.4
	}
	return t.size * 1.56
}

// inner gives the width that a column's text may take.
func (t *table) inner(i int) float64 {
	if c := t.columns[i]; !c.left {
		return c.width - padding(t.size) - hang*t.size
	}
	return t.columns[i].width - padding(t.size)
}

func (t *table) hasNumbers() bool {
	return slices.ContainsFunc(t.columns, func(c column) bool { return c.number != "" })
}

func (d *document) headLines(t *table) (lines [][]string, most int) {
	for i, c := range t.columns {
		lines = append(lines, d.wrapTo(c.label, t.headStyle(), t.inner(i), mostHeadLines))
		if c.label != "" {
			most = max(most, len(lines[i]))
		}
	}
	return lines, most
}

func (d *document) headerHeight(t *table) float64 {
	height := 0.0
	if t.title != "" {
		height += heightOf(d.wrapTo(t.title, panelTitle, max(t.width(), 300), 4), panelTitle) + 3
	}
	_, lines := d.headLines(t)
	if lines == 0 {
		return height
	}
	if t.across != "" {
		height += t.pitch() + 3
	}
	if t.hasNumbers() {
		lines++
	}
	return height + float64(lines)*t.pitch() + 8
}

func (d *document) header(t *table) {
	end := d.y + d.headerHeight(t)
	if t.title != "" {
		d.y += d.lines(left, d.y, d.wrapTo(t.title, panelTitle, max(t.width(), 300), 4), panelTitle) + 3
	}
	lines, most := d.headLines(t)
	if most == 0 {
		d.rule(left, d.y, t.width(), 0.75, theme.Accent)
		return
	}
	d.box(left, d.y, t.width(), end-1-d.y, theme.Tint)
	d.rule(left, d.y, t.width(), 0.75, theme.Accent)
	d.rule(left, end-1, t.width(), 0.4, theme.Accent)
	plain, base, x := style{regular, t.size, theme.Muted}, end-4.5, float64(left)
	if t.hasNumbers() {
		base -= t.pitch()
	}
	for i, c := range t.columns {
		if i == t.stub && t.across != "" {
			span := left + t.width() - x
			label := d.clip(t.across, plain, t.width())
			d.text(min(x+(span-d.width(label, plain))/2, left+t.width()-d.width(label, plain)), d.y+2, label, plain)
			d.rule(x+padding(t.size), d.y+t.pitch()+3.5, span-1.5*padding(t.size), 0.3, theme.Rule)
		}
		for n, line := range lines[i] {
			d.cellText(t, i, x, base-float64(len(lines[i])-n)*t.pitch(), line, t.headStyle())
		}
		d.cellText(t, i, x, base, c.number, plain)
		x += c.width
	}
	d.y = end
}

// cellText sets a line in a column, and gives where it starts and how long it is.
func (d *document) cellText(t *table, i int, x, y float64, s string, st style) (start, length float64) {
	c := t.columns[i]
	start, length = x+padding(t.size)/2, d.width(s, st)
	if c.left && i > 0 && !t.columns[i-1].left { // words keep their distance from figures
		start += min(t.size, max(0, t.inner(i)-c.best*t.size))
	}
	if !c.left {
		start += t.inner(i) - length
		if strings.HasSuffix(s, ")") {
			start += hang * t.size
		}
	}
	d.text(start, y, s, st)
	return start, length
}

func (d *document) rowHeights(t *table) []float64 {
	heights := make([]float64, len(t.rows))
	for n, r := range t.rows {
		lines := 1
		for i, c := range r.cells {
			lines = max(lines, len(d.wrapTo(c.text, r.style(c, t.size), t.inner(i), mostCellLines)))
		}
		heights[n] = t.rowHeight() + float64(lines-1)*t.pitch()
		if r.total {
			heights[n] += 2
		}
		if r.band != "" {
			heights[n] += t.bandHeight()
		}
	}
	return heights
}

func (t *table) bandHeight() float64 { return t.rowHeight() + 5 }

// wholeRows is the most rows of a table or a group that never part.
const wholeRows = 26

// bandRows counts the rows of a short group that starts at a row; 0 if none does.
func (t *table) bandRows(from int) int {
	n := slices.IndexFunc(t.rows[from+1:], func(r row) bool { return r.band != "" }) + 1
	if n == 0 {
		n = len(t.rows) - from
	}
	if t.rows[from].band == "" || n > wholeRows {
		return 0
	}
	return n
}

// rows sets the header and the rows, and repeats the header on each new page.
func (d *document) rows(b block, t *table, heights []float64, after float64) {
	d.header(t)
	band, onPage := "", 0
	for n, r := range t.rows {
		need := heights[n]
		switch rest, group := len(t.rows)-n, t.bandRows(n); {
		case rest <= 3 && t.across == "" || group == rest: // the last rows stay with the notes
			need = sum(heights[n:]) + after
		case group > 0:
			need = sum(heights[n : n+group])
		case rest > 1 && (r.band != "" || t.rows[n+1].total):
			need += heights[n+1]
		}
		if need > d.room() && (onPage >= 3 || onPage > 0 && r.band != "" || heights[n] > d.room()) {
			d.rule(left, d.y, t.width(), 0.4, theme.Rule)
			d.newPage(t.width() > d.paper.Wd-2*left+1)
			d.blockHeading(b, true)
			d.header(t)
			if onPage = 0; r.band == "" && band != "" {
				d.band(t, band+" (continued)")
			}
		}
		height := heights[n]
		if r.band != "" {
			band, height = r.band, height-t.bandHeight()
			d.band(t, band)
		}
		d.row(t, n, height)
		onPage++
	}
	d.y++
	d.rule(left, d.y, t.width(), 0.75, theme.Accent)
}

func (d *document) band(t *table, title string) {
	st := t.headStyle().in(theme.Accent)
	d.text(left+padding(t.size)/2, d.y+6, d.clip(title, st, max(t.width(), 480)-padding(t.size)), st)
	d.y += t.bandHeight()
}

func (d *document) row(t *table, n int, height float64) {
	r, x, y := t.rows[n], float64(left), d.y
	switch {
	case r.total:
		d.rule(left, y+1, t.width(), 0.5, theme.Ink)
		y += 2
	case n > 0 && r.band == "" && (t.wide || len(t.columns) <= 4 || n%5 == 0 && len(t.rows) > 12 && t.rows[0].band == ""):
		d.rule(left, y, t.width(), 0.3, theme.Faint)
	}
	textTop := y + (t.rowHeight()-t.pitch())/2 - 0.3
	for i, c := range r.cells {
		st := r.style(c, t.size)
		for k, line := range d.wrapTo(c.text, st, t.inner(i), mostCellLines) {
			lineTop := textTop + float64(k)*t.pitch()
			start, length := d.cellText(t, i, x, lineTop, line, st)
			switch {
			case line == "":
			case c.mark == compute.Struck:
				d.rule(start-0.5, lineTop+t.size*0.66, length+1, 0.6, theme.Ink)
			case c.mark == compute.Selected:
				d.frame(start-1.8, lineTop+0.3, length+3.6, t.pitch()+0.4)
			}
		}
		x += t.columns[i].width
	}
	d.y += height
}

func (d *document) frame(x, y, w, h float64) {
	d.draw(func() {
		d.out.SetDrawColor(theme.Accent.Split())
		d.out.SetLineWidth(0.5)
		d.out.Rect(x, y, w, h, "D")
	})
}
