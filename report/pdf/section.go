package pdf

import (
	"slices"

	"github.com/exhibit/exhibit/report/internal/layout"
)

// tabSection prints a page on which the user selects, as the section of its line.
func (d *document) tabSection(e *layout.Exhibit) {
	d.section = section{label: e.Label(), heading: e.Subject, basis: e.Basis()}
	d.newPage(false)
	start := d.land(e.Label(), e.Subject, 0)
	d.entries = append(d.entries, start)
	d.kicker(e.Label())
	d.title(e.Subject)
	d.y -= gap
	sheets := printedSheets(e)
	for len(sheets) > 0 {
		n := 1 + slices.IndexFunc(sheets[1:], func(s *layout.Sheet) bool { return s.StartsPage })
		if n == 0 {
			n = len(sheets)
		}
		d.onePage(e, sheets[:n])
		sheets = sheets[n:]
		if len(sheets) > 0 {
			d.newPage(false)
		}
	}
	for _, c := range e.PrintedCharts(nil) {
		d.chart(c, true) // it takes no page of its own
	}
}

// onePage sets some sheets in the largest type that keeps them on this page. If none does, they run on.
func (d *document) onePage(e *layout.Exhibit, sheets []*layout.Sheet) {
	for i, size := range tableSizes {
		undo := d.checkpoint()
		pages := len(d.pages)
		d.largestType = size
		for _, s := range sheets {
			d.exhibitSheet(s)
		}
		if len(d.pages) == pages || i == len(tableSizes)-1 {
			break
		}
		undo()
	}
	d.largestType = tableSizes[0]
	for _, s := range sheets {
		for _, c := range e.PrintedCharts(s) {
			d.chart(c, false)
		}
	}
}

// checkpoint gives the means to take back all that is set from here on.
func (d *document) checkpoint() (undo func()) {
	pages, entries, y := len(d.pages), len(d.entries), d.y
	current, saved := d.page, *d.page
	return func() {
		*current = saved
		d.page, d.y = current, y
		d.pages, d.entries = d.pages[:pages], d.entries[:entries]
	}
}
