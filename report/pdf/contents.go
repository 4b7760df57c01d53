package pdf

import (
	"slices"

	"github.com/exhibit/exhibit/templates/theme"
)

const (
	contentsIndent          = 52
	partHeight, entryHeight = 21.0, 11.0
	entryMargins            = 54 // for "Sheet 12" and the page number
)

var entry = aside.in(theme.Ink)

// contents lists the parts, and below each its sheets.
func (d *document) contents(entries []*landing) {
	var parts [][]*landing
	for _, l := range entries {
		if l.level == 0 {
			parts = append(parts, nil)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], l)
	}
	height := pageTitle.leading() + partHeight
	for _, part := range parts {
		lines, _ := d.entryColumns(part[1:])
		height += partHeight + float64(lines)*entryHeight
	}
	if d.y += 2 * gap; height > d.room() {
		d.section = section{"Contents", "", d.Basis()}
		d.newPage(false)
	}
	d.land("", "Contents", 0)
	d.title("Contents")
	for i, part := range parts {
		if part[0].inAppendix && !parts[i-1][0].inAppendix {
			d.need(2 * partHeight)
			d.y += 8
			d.kicker("Appendix")
		}
		d.contentsPart(part[0], part[1:])
	}
}

// entryColumns sets sheets in two columns, unless a title is too long for that.
func (d *document) entryColumns(sheets []*landing) (lines int, width float64) {
	width = (d.across() - contentsIndent - gap) / 2
	if slices.ContainsFunc(sheets, func(l *landing) bool { return d.width(l.title, entry) > width-entryMargins }) {
		return len(sheets), d.across() - contentsIndent
	}
	return (len(sheets) + 1) / 2, width
}

func (d *document) contentsPart(l *landing, sheets []*landing) {
	st := prose.as(bold)
	lines, width := d.entryColumns(sheets)
	d.need(partHeight + float64(lines)*entryHeight)
	d.rule(left, d.y+3, d.across(), 0.3, theme.Rule)
	d.text(left, d.y+7, l.label, prose.in(theme.Muted))
	d.text(left+contentsIndent, d.y+7, d.clip(l.title, st, d.across()-contentsIndent-30), st)
	d.refer(l, left, d.y+7, d.across(), st.leading(), st)
	d.y += partHeight
	for line := range lines {
		d.need(entryHeight)
		for i := line; i < len(sheets); i += lines {
			x, title := left+contentsIndent+float64(i/lines)*(width+gap), d.clip(sheets[i].title, entry, width-entryMargins)
			d.text(x, d.y, sheets[i].label, aside)
			d.text(x+35, d.y, title, entry)
			start := x + 38 + d.width(title, entry)
			d.rule(start, d.y+entry.size, max(0, x+width-15-start), 0.3, theme.Faint)
			d.refer(sheets[i], x, d.y, width, entryHeight, entry)
		}
		d.y += entryHeight
	}
}
