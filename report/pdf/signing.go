package pdf

import (
	"strings"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

// memorandum sets the user's own text, and the lines to sign on.
func (d *document) memorandum() {
	if len(d.Passages) == 0 {
		return
	}
	d.section = section{label: "Memorandum", basis: d.Basis()}
	d.newPage(false)
	d.memorandumStart = d.land("", "Memorandum", 0)
	d.title("Memorandum")
	for _, passage := range d.Passages {
		if passage.Label != "" {
			d.y -= gap / 3
			d.heading(passage.Label, 2*prose.leading())
		}
		for paragraph := range strings.Lines(passage.Text) {
			d.paragraph(strings.TrimSpace(paragraph), prose)
			d.y += 6
		}
	}
}

const signatureHeight = 62

// signatures sets a line for each person who is named. The program signs nothing.
func (d *document) signatures() {
	signers := d.Signers()
	if len(signers) == 0 {
		return
	}
	d.place(signatureHeight, false)
	pitch := (d.across() + gap) / 2
	for i, signer := range signers {
		d.signature(left+float64(i)*pitch, pitch-gap, signer)
	}
	d.y += signatureHeight
}

func (d *document) signature(x, width float64, signer layout.Fact) {
	const dateWidth = 64
	line := d.y + 34
	d.text(x, d.y, signer.Label, style{weight: bold, size: 8.5, color: theme.Muted})
	d.rule(x, line, width-dateWidth-8, 0.5, theme.Ink)
	d.rule(x+width-dateWidth, line, dateWidth, 0.5, theme.Ink)
	d.lines(x, line+3, d.wrapTo(signer.Text, small, width-dateWidth-8, 2), small)
	d.text(x+width-dateWidth, line+3, "Date", aside)
}
