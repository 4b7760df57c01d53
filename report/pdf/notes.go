package pdf

import (
	"slices"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

var footnote = style{regular, 7.5, theme.Ink.Mix(theme.Muted, 0.5)}

const noteIndent = 17

func indentOf(n layout.Footnote) float64 {
	if n.Mark == "" {
		return 0
	}
	return noteIndent
}

// shortNotes counts the leading notes that are short enough, and many enough, to stand in two columns.
func (d *document) shortNotes(notes []layout.Footnote, width float64) int {
	n := slices.IndexFunc(notes, func(n layout.Footnote) bool {
		return n.Mark == "" || noteIndent+d.width(n.Text, footnote)+8 > width/2
	})
	if n < 0 {
		n = len(notes)
	}
	if n < 5 || n < len(notes) && notes[n].Mark != "" { // the numbers must read in order
		return 0
	}
	return n
}

func (d *document) notesHeight(notes []layout.Footnote, width float64) float64 {
	short := d.shortNotes(notes, width)
	height := 6 + float64((short+1)/2)*footnote.leading()
	for _, n := range notes[short:] {
		height += heightOf(d.wrap(n.Text, footnote, width-indentOf(n)), footnote)
	}
	return height
}

func (d *document) notes(notes []layout.Footnote) {
	if len(notes) > 0 {
		d.y += 5
	}
	width, _ := d.measure(false)
	short := d.shortNotes(notes, width)
	lines := (short + 1) / 2
	for line := range lines {
		d.need(footnote.leading())
		for i := line; i < short; i += lines {
			x := left + float64(i/lines)*width/2
			d.text(x, d.y, notes[i].Mark, footnote)
			d.text(x+noteIndent, d.y, notes[i].Text, footnote)
		}
		d.y += footnote.leading()
	}
	for _, n := range notes[short:] {
		d.hanging(n.Mark, indentOf(n), n.Text, footnote)
	}
}
