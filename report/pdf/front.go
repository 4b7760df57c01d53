package pdf

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// front sets the page of headline figures and warnings, what it has no room for, and the contents.
func (d *document) front() {
	d.section = section{"Summary", "Headline figures and warnings", d.Basis()}
	d.newPage(false)
	summary := d.land("", "Summary of results", 0)
	d.title("Summary of results")
	others, _ := d.Parts()
	if len(others) > 0 {
		d.leader(others[0], d.starts[others[0]])
		d.overview(others[0].Overview())
		others = others[1:]
	}
	warnings := d.AllWarnings()
	if missing := d.missingWarning(); missing != "" {
		warnings = append(warnings, layout.Warning{Text: missing, Where: "This PDF"})
	}
	kept := 0.0 // for the warnings
	for _, w := range warnings {
		kept = min(max(kept, 2*gap+tableTitle.leading())+d.warningHeight(w), 290)
	}
	if len(others) > 0 {
		others = d.followers("Other analyses", others, d.room()-kept)
	}
	warnings = d.warnings("Warnings", warnings)
	for len(others)+len(warnings) > 0 {
		d.newPage(false)
		if len(others) > 0 {
			others = d.followers("Other analyses (continued)", others, d.room())
		}
		if len(others) == 0 && d.room() > 100 {
			warnings = d.warnings("Warnings (continued)", warnings)
		}
	}
	d.memorandum()
	d.signatures()
	listed := []*landing{summary}
	if d.memorandumStart != nil {
		listed = append(listed, d.memorandumStart)
	}
	d.contents(append(listed, d.entries...))
}

// overview sets the leading analysis's short table. Its notes stand with the exhibit.
func (d *document) overview(s *layout.Sheet) {
	if s == nil {
		return
	}
	b := block{title: s.Title}
	panels, leftOut := s.Excerpt()
	for _, p := range panels {
		t := spell(p)
		for i := range t.columns {
			t.columns[i].number = ""
		}
		b.tables = append(b.tables, t)
	}
	for _, text := range leftOut {
		b.notes = append(b.notes, layout.Footnote{Text: text})
	}
	d.block(b)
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

// The columns of the further analyses' rows.
const numberWidth, nameWidth, pageWidth = 20, 156, 30

var (
	followerName  = style{bold, 8, theme.Ink}
	followerValue = style{bold, 9, theme.Accent}
	followerLabel = style{regular, smallest, theme.Muted}
)

// detail is how much a further analysis's row says. With no label lines, all of it goes on one line.
type detail struct {
	figures, labelLines int
	opening             bool
}

// follower is a further analysis's row, with its words wrapped.
type follower struct {
	name, opening []string
	brief         string // the figures, where the row is one line
	values        []string
	labels        [][]string
	pitch         float64 // of the figures
	head, height  float64 // without the opening, and with it
}

func (d *document) follower(e *layout.Exhibit, title string, how detail) follower {
	f := follower{name: d.wrapTo(title, followerName, nameWidth-6, how.labelLines+1)}
	width := d.across() - numberWidth - nameWidth - pageWidth
	f.pitch = width / float64(how.figures)
	lines, figures := max(1, len(f.name)-1), e.Figures()
	if how.labelLines == 0 {
		for _, figure := range figures { // as many as fit whole
			if longer := strings.TrimPrefix(f.brief+"; "+figure.Label+" "+figure.Print(), "; "); d.width(longer, small) <= width {
				f.brief = longer
			}
		}
		f.head, f.height = 13, 13
		return f
	}
	for _, figure := range figures[:min(how.figures, len(figures))] {
		label := d.wrapTo(figure.Label, followerLabel, f.pitch-5, how.labelLines)
		f.values, f.labels, lines = append(f.values, d.clip(figure.Print(), followerValue, f.pitch-5)), append(f.labels, label), max(lines, len(label))
	}
	f.head = 15 + 8.5*float64(lines)
	if f.height = f.head; how.opening && e.Opening != "" {
		f.opening = d.wrapTo(e.Opening, footnote, d.across()-numberWidth-pageWidth, 8)
		f.height += heightOf(f.opening, footnote) + 4
	}
	return f
}

// followers gives each further analysis a row, in as much detail as the room allows, and returns those left over.
func (d *document) followers(title string, exhibits []*layout.Exhibit, room float64) []*layout.Exhibit {
	end, figures := d.y+room, 2
	if slices.ContainsFunc(exhibits, func(e *layout.Exhibit) bool { return len(e.Figures()) > 2 }) {
		figures = 3
	}
	d.heading(title, 0)
	d.textRight(left+d.across(), d.y-12, "Page", aside)
	d.rule(left, d.y, d.across(), 0.75, theme.Accent)
	rows := make([]follower, len(exhibits))
	for _, how := range []detail{{figures, 3, true}, {figures, 3, false}, {figures, 1, false}, {figures, 0, false}} {
		y := d.y
		for i, e := range exhibits {
			rows[i] = d.follower(e, d.starts[e].title, how)
			y += rows[i].height
		}
		if y <= end {
			break
		}
	}
	for i, e := range exhibits {
		if rest := len(exhibits) - i; i > 0 && d.y+rows[i].height+float64(min(rest-1, 1))*12 > end {
			d.y += 3 + d.lines(left, d.y+3, []string{fmt.Sprintf("The next page has %d more.", rest)}, aside)
			return exhibits[i:]
		}
		d.setFollower(rows[i], e.Number, d.starts[e])
	}
	return nil
}

func (d *document) setFollower(f follower, number int, start *landing) {
	middle, plain := d.y+(f.head-followerName.leading())/2, small.in(theme.Muted)
	d.text(left, middle, layout.Count(number), plain)
	for n, line := range f.name {
		d.text(left+numberWidth, middle+(float64(n)-float64(len(f.name)-1)/2)*9.2, line, followerName)
	}
	d.text(left+numberWidth+nameWidth, middle, f.brief, small)
	for n, value := range f.values {
		x := left + numberWidth + nameWidth + float64(n+1)*f.pitch
		d.textRight(x, d.y+1.5, value, followerValue)
		for k, line := range f.labels[n] {
			d.textRight(x, d.y+12.5+8.5*float64(k), line, followerLabel)
		}
	}
	d.refer(start, left, middle, d.across(), plain.leading(), plain)
	d.lines(left+numberWidth, d.y+f.head, f.opening, footnote)
	d.y += f.height
	d.rule(left, d.y, d.across(), 0.3, theme.Rule)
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
			d.y += d.lines(left, d.y+2, []string{fmt.Sprintf("The warnings go on after this page, with %s more.", layout.Count(rest))}, small.as(bold))
			return warnings[i:]
		}
		where, text := d.warningLines(w)
		d.lines(left, d.y+2, where, small.in(theme.Muted))
		d.lines(left+whereWidth, d.y+2, text, small)
		d.y += height
	}
	return nil
}
