package pdf

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// front sets the page of headline figures and warnings, what it has no room for, and the contents.
func (d *document) front() {
	d.section = section{"Summary", "Headline figures and warnings", d.Basis()}
	d.newPage(false)
	summary := d.land("", "Summary of results", 0)
	d.title("Summary of results")
	starts := slices.DeleteFunc(slices.Clone(d.entries), func(l *landing) bool { return l.level > 0 })
	others := d.Exhibits
	if len(others) > 0 {
		d.leader(others[0], starts[0])
		others = others[1:]
	}
	warnings := d.AllWarnings()
	if missing := d.missingWarning(); missing != "" {
		warnings = append(warnings, layout.Warning{Text: missing, Where: "This PDF"})
	}
	kept := 0.0 // for the warnings
	for _, w := range warnings {
		kept = min(max(kept, 2*gap+tableTitle.leading())+d.warningHeight(w), 170)
	}
	if len(others) > 0 {
		others = d.followers("Other analyses", others, starts, d.room()-kept)
	}
	warnings = d.warnings("Warnings", warnings)
	for len(others)+len(warnings) > 0 {
		d.newPage(false)
		if len(others) > 0 {
			others = d.followers("Other analyses (continued)", others, starts, d.room())
		}
		if len(others) == 0 && d.room() > 100 {
			warnings = d.warnings("Warnings (continued)", warnings)
		}
	}
	d.contents(append([]*landing{summary}, d.entries...))
}

// leader gives the first analysis its opening and large figures.
func (d *document) leader(e *layout.Exhibit, start *landing) {
	d.y += 6
	d.refer(start, left, d.y+2, d.across(), tableTitle.leading(), aside)
	d.textRight(left+d.across()-14, d.y+2, e.Label()+", page", aside)
	d.y += d.lines(left, d.y, d.wrapTo(start.title, tableTitle, d.across()-90, 2), tableTitle) + 3
	if e.Opening != "" {
		d.y += d.lines(left, d.y, d.wrapTo(e.Opening, prose, d.across(), 9), prose) + 8
	}
	figures := e.Figures()
	figures = figures[:min(len(figures), 8)]
	perRow := len(figures)
	if perRow > 4 {
		perRow = (perRow + 1) / 2
	}
	for tiles := range slices.Chunk(figures, max(perRow, 1)) {
		d.tiles(tiles, (d.across()+6)/float64(max(perRow, 2)))
	}
	if e.Basis() != d.Basis() {
		d.paragraph(e.Basis(), aside)
	}
	d.y -= 6
}

func (d *document) tiles(figures []layout.Headline, pitch float64) {
	inner, value, label := pitch-24, style{bold, 17, theme.Accent}, small.in(theme.Muted)
	labelLines, valueLines := 1, 1
	for _, f := range figures {
		for value.size > 9 && d.width(f.Print(), value) > inner {
			value.size--
		}
	}
	for _, f := range figures {
		labelLines = max(labelLines, len(d.wrapTo(f.Label, label, inner, 3)))
		valueLines = max(valueLines, len(d.wrapTo(f.Print(), value, inner, 3)))
	}
	figure := float64(valueLines) * value.leading()
	height := figure + float64(labelLines)*label.leading() + 15
	for i, f := range figures {
		x := left + float64(i)*pitch
		d.box(x, d.y, pitch-6, height, theme.Tint)
		d.rule(x, d.y, pitch-6, 1, theme.Accent)
		d.lines(x+9, d.y+7, d.wrapTo(f.Print(), value, inner, 3), value)
		d.lines(x+9, d.y+7+figure, d.wrapTo(f.Label, label, inner, 3), label)
	}
	d.y += height + 6
}

// followers gives each further analysis a row, as far as the room goes, and returns the rest.
func (d *document) followers(title string, exhibits []*layout.Exhibit, starts []*landing, room float64) []*layout.Exhibit {
	const (
		numberWidth, nameWidth, pageWidth = 20, 158, 24
		rowHeight                         = 23.5
	)
	perRow := 2
	if slices.ContainsFunc(exhibits, func(e *layout.Exhibit) bool { return len(e.Figures()) > 2 }) {
		perRow = 3
	}
	end := d.y + room
	d.heading(title, 0)
	d.textRight(left+d.across(), d.y-12, "Page", aside)
	d.rule(left, d.y, d.across(), 0.75, theme.Accent)
	pitch := (d.across() - numberWidth - nameWidth - pageWidth) / float64(perRow)
	name, value, label := style{bold, 8, theme.Ink}, style{bold, 9, theme.Accent}, style{regular, smallest, theme.Muted}
	opening := func(e *layout.Exhibit) []string {
		return d.wrapTo(e.Opening, footnote, d.across()-numberWidth-pageWidth, 5)
	}
	full := 0.0
	for _, e := range exhibits {
		full += rowHeight + heightOf(opening(e), footnote) + 4
	}
	withOpenings := d.y+full <= end
	for i, e := range exhibits {
		if rest := len(exhibits) - i; i > 0 && (d.y+rowHeight > end || rest > 1 && d.y+rowHeight+12 > end) {
			d.y += 3 + d.lines(left, d.y+3, []string{fmt.Sprintf("The next page has %d more.", rest)}, aside)
			return exhibits[i:]
		}
		start := starts[e.Number-1]
		lines := d.wrapTo(start.title, name, nameWidth-6, 2)
		middle := d.y + (rowHeight-name.leading())/2
		d.text(left, middle, layout.Count(e.Number), name.as(regular).in(theme.Muted))
		for n, line := range lines {
			d.text(left+numberWidth, middle+(float64(n)-float64(len(lines)-1)/2)*9.4, line, name)
		}
		figures := e.Figures()
		for n, f := range figures[:min(perRow, len(figures))] {
			x := left + numberWidth + nameWidth + float64(n+1)*pitch
			d.textRight(x, d.y+1.5, d.clip(f.Print(), value, pitch-5), value)
			d.textRight(x, d.y+12.5, d.clip(f.Label, label, pitch-5), label)
		}
		d.refer(start, left, middle, d.across(), name.leading(), name.as(regular).in(theme.Muted))
		d.y += rowHeight
		if withOpenings && e.Opening != "" {
			d.y += d.lines(left+numberWidth, d.y, opening(e), footnote) + 4
		}
		d.rule(left, d.y, d.across(), 0.3, theme.Rule)
	}
	return nil
}

const whereWidth = 84

func (d *document) warningLines(w layout.Warning) (where, text []string) {
	return d.wrapTo(w.Where, small, whereWidth-6, 6), d.wrapTo(w.Text, small, d.across()-whereWidth, 40)
}

func (d *document) warningHeight(w layout.Warning) float64 {
	where, text := d.warningLines(w)
	return max(heightOf(where, small), heightOf(text, small)) + 4
}

// warnings lists as many as the page has room for, and returns the rest.
func (d *document) warnings(title string, warnings []layout.Warning) []layout.Warning {
	if len(warnings) == 0 {
		return nil
	}
	d.heading(title, 2*small.leading())
	d.rule(left, d.y, d.across(), 0.75, theme.Accent)
	d.y += 2
	for i, w := range warnings {
		height, rest := d.warningHeight(w), len(warnings)-i
		if height > d.room() || rest > 1 && height+12 > d.room() {
			d.y += d.lines(left, d.y+2, []string{fmt.Sprintf("The warnings go on after this page: there are %s more.", layout.Count(rest))}, small.as(bold))
			return warnings[i:]
		}
		where, text := d.warningLines(w)
		d.lines(left, d.y+2, where, small.in(theme.Muted))
		d.lines(left+whereWidth, d.y+2, text, small)
		d.y += height
	}
	return nil
}

// contents lists the parts, and below each its sheets in two columns.
func (d *document) contents(entries []*landing) {
	const indent, partHeight, sheetHeight = 52, 21.0, 11.0
	entry := aside.in(theme.Ink)
	var parts [][]*landing
	for _, l := range entries {
		if l.level == 0 {
			parts = append(parts, nil)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], l)
	}
	height := pageTitle.leading() + 2*gap
	for _, part := range parts {
		height += partHeight + float64(len(part)/2)*sheetHeight
	}
	if d.y += 2 * gap; height > d.room() {
		d.section = section{"Contents", "", d.Basis()}
		d.newPage(false)
	}
	d.land("", "Contents", 0)
	d.title("Contents")
	for _, part := range parts {
		l, sheets, st := part[0], part[1:], prose.as(bold)
		perColumn := (len(sheets) + 1) / 2
		d.need(partHeight + float64(perColumn)*sheetHeight)
		d.y += 3
		d.rule(left, d.y, d.across(), 0.3, theme.Rule)
		d.y += 4
		d.text(left, d.y, l.label, prose.in(theme.Muted))
		d.text(left+indent, d.y, d.clip(l.title, st, d.across()-indent-30), st)
		d.refer(l, left, d.y, d.across(), st.leading(), st)
		d.y += partHeight - 7
		width := (d.across() - indent - gap) / 2
		for line := range perColumn {
			d.need(sheetHeight)
			for i := line; i < len(sheets); i += perColumn {
				x := left + indent + float64(i/perColumn)*(width+gap)
				title := d.clip(sheets[i].title, entry, width-54)
				d.text(x, d.y, sheets[i].label, aside)
				d.text(x+35, d.y, title, entry)
				start := x + 38 + d.width(title, entry)
				d.rule(start, d.y+entry.size, max(0, x+width-15-start), 0.3, theme.Faint)
				d.refer(sheets[i], x, d.y, width, sheetHeight, entry)
			}
			d.y += sheetHeight
		}
	}
}
