package pdf

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/jung-kurt/gofpdf"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// Margins, in points.
const (
	left   = 54
	top    = 76
	bottom = 52
	gap    = 18 // between blocks
)

// document lays out pages first and paints them afterward, when all page numbers are known.
type document struct {
	*layout.Document
	*pen
	paper gofpdf.SizeType

	pages           []*page
	page            *page
	y               float64 // where the next block starts
	section         section
	sheet           int        // the number of the sheet being laid out, or 0
	entries         []*landing // the contents
	starts          map[*layout.Exhibit]*landing
	memorandumStart *landing
	largestType     float64 // for tables
}

// section is what a running header says.
type section struct {
	label   string // "Exhibit 3"
	heading string
	basis   string
}

type page struct {
	section
	landscape  bool
	number     int
	first, end int // the sheets on it
	strokes    []func()
	landings   []*landing
}

// landing is a place that the bookmarks and the contents lead to.
type landing struct {
	label, title string
	level        int
	inAppendix   bool
	page         *page
	y            float64
	link         int
}

func (d *document) pageSize(landscape bool) (width, height float64) {
	if landscape {
		return d.paper.Ht, d.paper.Wd
	}
	return d.paper.Wd, d.paper.Ht
}

// measure gives the room between the margins.
func (d *document) measure(landscape bool) (width, height float64) {
	width, height = d.pageSize(landscape)
	return width - 2*left, height - top - bottom
}

func (d *document) across() float64 {
	width, _ := d.measure(d.page.landscape)
	return width
}

func (d *document) room() float64 {
	_, height := d.measure(d.page.landscape)
	return top + height - d.y
}

func (d *document) newPage(landscape bool) {
	d.page = &page{section: d.section, landscape: landscape, first: d.sheet, end: d.sheet}
	d.pages, d.y = append(d.pages, d.page), top
}

// need starts a new page unless this one has the room.
func (d *document) need(height float64) {
	if height > d.room() && d.y > top {
		d.newPage(d.page.landscape)
	}
}

// place makes room for a block. One that could stand upright may finish a landscape page, but starts none.
func (d *document) place(height float64, landscape bool) {
	if d.y > top {
		d.y += gap
	}
	if landscape && d.page.strokes == nil {
		d.page.landscape = true
	}
	if height > d.room() && d.y > top || landscape && !d.page.landscape {
		d.newPage(landscape)
	}
	if d.sheet > 0 {
		d.page.first, d.page.end = cmp.Or(d.page.first, d.sheet), d.sheet
	}
}

func (d *document) draw(stroke func()) { d.page.strokes = append(d.page.strokes, stroke) }

// text sets one line, whose top is at y.
func (d *document) text(x, y float64, s string, st style) {
	if s != "" {
		d.draw(func() { d.print(x, y+st.size, s, st) })
	}
}

func (d *document) textRight(x, y float64, s string, st style) { d.text(x-d.width(s, st), y, s, st) }

// lines sets several lines and gives their height.
func (d *document) lines(x, y float64, lines []string, st style) float64 {
	for i, line := range lines {
		d.text(x, y+float64(i)*st.leading(), line, st)
	}
	return heightOf(lines, st)
}

func heightOf(lines []string, st style) float64 { return float64(len(lines)) * st.leading() }

func (d *document) rule(x, y, length, width float64, c theme.Color) {
	d.draw(func() { d.stroke(x, y, x+length, y, width, c) })
}

func (d *document) box(x, y, w, h float64, c theme.Color) { d.draw(func() { d.fill(x, y, w, h, c) }) }

// paragraph sets running text, over several pages if need be.
func (d *document) paragraph(s string, st style) { d.hanging("", 0, s, st) }

// hanging sets a paragraph with a mark in its left margin.
func (d *document) hanging(mark string, indent float64, s string, st style) {
	lines := d.wrap(s, st, d.across()-indent)
	d.need(heightOf(lines[:min(3, len(lines))], st))
	d.text(left, d.y, mark, st)
	for _, line := range lines {
		d.need(st.leading())
		d.y += d.lines(left+indent, d.y, []string{line}, st)
	}
}

// heading sets a block's title, with room below it for the block's start.
func (d *document) heading(title string, follows float64) {
	d.place(tableTitle.leading()+4+follows, false)
	d.y += d.lines(left, d.y, []string{title}, tableTitle) + 4
}

// title opens a part of the report.
func (d *document) title(s string) {
	d.y += d.lines(left, d.y, d.wrapTo(s, pageTitle, d.across(), 4), pageTitle) + 4
}

// land marks the current place for the bookmarks.
func (d *document) land(label, title string, level int) *landing {
	l := &landing{label: label, title: title, level: level, page: d.page, y: d.y, link: d.out.AddLink()}
	d.page.landings = append(d.page.landings, l)
	return l
}

// refer prints a landing's page number at the right end of an area, and makes the area a link.
func (d *document) refer(l *landing, x, y, w, h float64, st style) {
	d.draw(func() {
		number := strconv.Itoa(l.page.number)
		d.print(x+w-d.width(number, st), y+st.size, number, st)
		d.out.Link(x, y, w, h, l.link)
	})
}

func (d *document) paint(ctx context.Context) error {
	for i, p := range d.pages {
		p.number = i + 1
	}
	for _, p := range d.pages {
		if err := ctx.Err(); err != nil {
			return err
		}
		orientation := "P"
		if p.landscape {
			orientation = "L"
		}
		d.out.AddPageFormat(orientation, d.paper)
		d.use(d.faces[regular], smallest) // bookmarks take their encoding from the font in use
		d.page = p
		if p.number > 1 {
			d.margins(p)
		}
		_, height := d.pageSize(p.landscape)
		for _, l := range p.landings {
			d.out.SetLink(l.link, l.y-12, p.number)
			title := l.title
			if l.label != "" {
				title = l.label + ": " + title
			}
			// gofpdf measures every bookmark on the last page, which is upright.
			d.out.Bookmark(basicPlane(title), l.level, l.y-12+d.paper.Ht-height)
		}
		for _, stroke := range p.strokes {
			stroke()
		}
	}
	return nil
}

// margins sets the running header and footer.
func (d *document) margins(p *page) {
	width, height := d.pageSize(p.landscape)
	right, strong := width-left, style{bold, 8, theme.Ink}
	label := p.label
	switch {
	case p.first > 0 && p.end > p.first:
		label += fmt.Sprintf(", Sheets %d–%d", p.first, p.end)
	case p.first > 0:
		label += fmt.Sprintf(", Sheet %d", p.first)
	}
	owner := layout.Join(d.Identity.Company, d.Title)
	d.text(left, 32, d.clip(owner, strong, d.across()-d.width(label, strong)-gap), strong)
	d.textRight(right, 32, label, strong.in(theme.Accent))
	basis := d.clip(p.basis, aside, d.across()*0.6)
	d.text(left, 44, d.clip(p.heading, aside, d.across()-d.width(basis, aside)-gap), aside)
	d.textRight(right, 44, basis, aside)
	d.rule(left, 58, d.across(), 0.5, theme.Rule)

	y := height - 38
	d.text(left, y, d.clip(layout.Join(d.Input, "exhibit "+d.Version), aside, d.across()*0.42), aside)
	d.textRight(right, y, fmt.Sprintf("Page %d of %d", p.number, len(d.pages)), aside)
	if d.Identity.Draft {
		mark := style{bold, 9, theme.Accent}
		d.text((width-d.width("DRAFT", mark))/2, y-1.5, "DRAFT", mark)
	}
}
