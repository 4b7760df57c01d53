package reader

import (
	"slices"
	"strings"
)

// body finds how far down a table reaches.
type body struct {
	*finder
	t           *Table
	head        []Cell // the header's last row; nil if there is none
	left, right int
	wide        bool // ages or periods run across
	axisLeft    int  // the column where they start
}

// verdict is what a row is to the table above it.
type verdict uint8

const (
	dataRow    verdict = iota
	ruleRow            // a drawn line, or the header again after a page break
	noteRow            // a remark between data rows
	captionRow         // the caption of a triangle that shares its header with those below
	otherRow           // the start of something else
)

// takeRows gives a table its rows, from below row i to its end.
func (f *finder) takeRows(t *Table, i int, head []Cell) {
	b := body{finder: f, t: t, head: head, left: int(t.from.Col), right: int(t.to.Col)}
	if axis := axisOf(head); axis != nil {
		b.wide, b.axisLeft = true, left(axis)
	}
	var cells []Cell
	notes := 0
	for j, gap := f.next(i, b.left, b.right); j >= 0; j, gap = f.nextWithin(j, b.left, b.right, maxBodyGap) {
		cells = f.sheet.between(cells[:0], j, b.left, b.right)
		switch b.judge(j, gap, cells) {
		case otherRow:
			return
		case dataRow:
			t.rows = append(t.rows, int32(j))
		case captionRow:
			t.Caption, t.Titles = cells[0].text, t.headings()
		case noteRow:
			f.aside(j, slices.Clone(cells))
			notes++
			if notes == 1 && !noteStart.MatchString(cells[0].text) {
				f.warn(cells[0].At,
					"%q stands alone inside a table and was passed over. If it names the rows below it, give it a "+
						"column.", shorten(cells[0].text))
			}
		case ruleRow:
		}
		t.to.Row = cells[0].At.Row
	}
}

func (b *body) judge(j, gap int, cells []Cell) verdict {
	first := cells[0]
	switch {
	case b.wide && (b.startsAgain(j) || b.liesOutside(cells) || b.endsAges(cells)):
		return otherRow
	case gap == 0 && b.wide && len(cells) == 1 && isWord(first) && b.t.isPivot():
		return dataRow
	case gap == 0 && first.Kind == Number && (!b.wide || left(cells) == b.left):
		return dataRow
	case gap <= 1 && b.isProse(cells):
		return dataRow
	case b.left < b.right && all(cells, isRule):
		return ruleRow
	case first.text != "" && len(cells) == len(b.head) && first.text == b.head[0].text && spell(cells) == spell(b.head):
		if b.wide || gap > 0 && b.left == b.right {
			return otherRow
		}
		return ruleRow
	case len(cells) == 1 && isWord(first) && (!b.wide || !isPrior(first) || isSentence(first.text)):
		return b.judgeLone(j, gap, first)
	case b.startsBlock(j, cells), gap > 0 && !b.resumes(j, cells):
		return otherRow
	case gap > maxGap && len(cells) <= 2 && isWord(first) && !isTotal(first.text): // as likely a parameter
		b.warn(first.At,
			"The rows from here on were not read as part of the table above. "+
				"If they are, delete the empty rows between.")
		return otherRow
	}
	return dataRow
}

// isProse reports whether a row is a paragraph in a declared table of headings and texts. Elsewhere a sentence on
// a row of its own is a note.
func (b *body) isProse(cells []Cell) bool {
	if !b.t.declared || len(b.head) != 2 || !strings.EqualFold(b.head[1].text, "Text") {
		return false
	}
	last := cells[len(cells)-1]
	if last.At.Col != b.head[1].At.Col || !isWord(last) {
		return false
	}
	return len(cells) == 1 || isSentence(last.text) && !b.isParam(cells[0])
}

func isRule(c Cell) bool {
	return (c.Kind == Text || c.Kind == Dash) && len(c.text) > 1 && strings.Trim(c.text, "-=_ ") == ""
}

// judgeLone tells a row whose other cells are empty from a note or the next caption.
func (b *body) judgeLone(j, gap int, c Cell) verdict {
	k, after := b.next(j, b.left, b.right)
	below := b.sheet.between(nil, k, b.left, b.right)
	isNote := noteStart.MatchString(c.text) || isSentence(c.text)
	if b.left == b.right {
		if gap > 0 && !isSummary(c.text) || isNote ||
			b.at(j, b.left+1).Kind != Empty && (b.isParam(c) || b.startsBlock(j, []Cell{c})) ||
			b.isCaption(c.text) && after == 0 && len(below) > 0 && isWord(below[0]) {
			return otherRow
		}
		return dataRow
	}
	resumes := len(below) > 1 && !b.startsBlock(k, below) && b.resumes(k, below)
	heads := len(below) > 0 && after == 0 && !resumes && (len(below) > 1 || b.isCaption(c.text))
	switch {
	case b.wide && b.t.Len() == 0 && resumes && (isPeriod(below[0]) || isAge(below[0])) && !isNote:
		return captionRow
	case b.isCaption(c.text) && (gap > 0 || !resumes), b.wide && b.keyedByPeriod() && (!resumes || !isNote):
		return otherRow
	case gap == 0 && !isNote && !heads && b.fits(c) && (b.t.Len() > 0 || b.t.declared):
		return dataRow
	case resumes:
		return noteRow
	}
	return otherRow
}

// startsBlock reports whether a row is plainly a new header or a parameter,
// even with no empty row above it.
func (b *body) startsBlock(j int, cells []Cell) bool {
	wider := b.at(j, b.right+1).Kind != Empty
	if !b.wide && !wider {
		return false
	}
	if wider {
		cells = append(slices.Clone(cells), b.run(j, b.right+1)...)
	}
	axis := axisOf(cells)
	switch {
	case !b.wide:
		return len(axis) > 2 && isWord(cells[0]) ||
			len(cells) > 2 && all(cells, isWord) && hasRole(cells[0].text) && hasRole(cells[1].text)
	case isPeriod(cells[0]) && left(cells) == b.left || b.t.Len() == 0:
		return false
	case len(axis) > 0 && spell(axis[:2]) == spell(axisOf(b.head)[:2]) && b.keyedByPeriod(),
		count(cells, isAgeStep) > 1:
		return true
	}
	return b.keyedByPeriod() && (b.isParam(cells[0]) && count(cells, isNumber) < 2 && !isSummary(cells[0].text) ||
		all(cells, isWord))
}

// resumes reports whether a row after a gap is more of the same table.
func (b *body) resumes(j int, cells []Cell) bool {
	first, figures := cells[0], len(cells)-count(cells, isWord)
	switch {
	case isNumber(b.at(j, b.right+1)) || b.at(j, b.left-1).Kind != Empty || isColumnNumbers(cells):
		return false
	case isTotal(first.text) && figures > 0:
		return true
	case b.wide && isNumber(first) && !isDated(first) && left(cells) < b.axisLeft && b.datedAbove(first):
		return false // an amount under the origins
	case isWord(first) && (b.isParam(first) && count(cells, isNumber) < 2 ||
		!b.wide && len(axisOf(cells)) > 2 && hasRole(first.text)):
		return false
	case b.t.Len() == 0:
		return figures > 0 && (len(cells) > 1 || b.left == b.right) && (isPeriod(first) || len(axisOf(cells)) == 0) ||
			!b.wide && spellsDistribution(cells[1:])
	case !b.fits(first) || 2*count(cells, b.fits) <= len(cells) ||
		len(cells) == 1 && b.left < b.right && !isPeriod(first):
		return false
	case figures == 0: // words alone are a header, unless they spell a distribution
		return all(cells, b.fits) && spellsDistribution(cells[1:])
	case b.wide && left(cells) == b.left && isPeriod(first) && !isWord(b.at(j, b.left+1)):
		// A second triangle starts its origins again.
		return !slices.ContainsFunc(b.t.rows[:min(b.t.Len(), 300)], func(i int32) bool {
			return b.sheet.cell(int(i), b.left).String() == first.String()
		})
	}
	return len(cells) > 2 || !isWord(first) || !b.labelsBelow(j, b.left)
}

func spellsDistribution(cells []Cell) bool {
	return slices.ContainsFunc(cells, func(c Cell) bool { return strings.Contains(c.text, "=") })
}

// fits reports whether a cell is a word where the latest rows have words, or a
// figure where they have figures.
func (b *body) fits(c Cell) bool {
	seen := false
	for _, i := range b.t.rows[max(0, b.t.Len()-8):] {
		if above := b.sheet.cell(int(i), int(c.At.Col)); !isVoid(above) && !isSummary(above.text) {
			seen = true
			if isWord(above) == isWord(c) {
				return true
			}
		}
	}
	return !seen || isVoid(c)
}

// bareTable reads a block of figures with no header. Below a triangle, rows
// labeled by period share that triangle's header.
func (f *finder) bareTable(i int, run []Cell) *Table {
	col := left(run)
	below := f.run(f.under(i), col)
	if isWord(run[0]) || isColumnNumbers(run) || len(below) == 0 || isWord(below[0]) ||
		len(run) == 1 && len(axisOf(below)) > 2 {
		return nil
	}
	t := &Table{Sheet: f.sheet, bare: true, from: run[0].At, to: run[0].At}
	for j := i; j >= 0; j = f.under(j) {
		row := f.run(j, col)
		if len(row) == 0 || isWord(row[0]) && !isSummary(row[0].text) {
			break
		}
		t.rows = append(t.rows, int32(j))
		t.to.Row = row[0].At.Row
		t.to.Col = max(t.to.Col, int32(right(row)))
	}
	f.takeTitles(t)
	for c := col; c <= int(t.to.Col); c++ {
		t.Columns = append(t.Columns, Column{Header: Cell{At: Address{f.sheet, t.from.Row, int32(c)}}, col: c})
	}
	if above := f.columns[col].table; above != nil && t.continues(above) {
		f.shareHeader(t, above)
	}
	return t
}

// continues reports whether a block with no header has the origins of the triangle above it.
func (t *Table) continues(above *Table) bool {
	l := above.layout
	return l != nil && l.form == across && l.origin == 0 && !above.bare && above.Columns[0].col == int(t.from.Col) &&
		above.to.Col >= t.to.Col &&
		len(axisOf(t.column(0, 2))) > 0 && isDated(t.Cell(0, 0)) == above.mostly(0, isDated)
}

// shareHeader reads a block's rows again under the header of the table above.
func (f *finder) shareHeader(t, above *Table) {
	t.bare, t.banner, t.Columns = false, above.banner, slices.Clone(above.Columns)
	for k := range t.Columns {
		t.Columns[k].over = ""
	}
	t.rows, t.to.Row, t.to.Col = t.rows[:1], t.from.Row, above.to.Col
	f.takeRows(t, int(t.rows[0]), t.headers())
}

// column gives the first cells of a column, n at most.
func (t *Table) column(col, n int) []Cell {
	cells := make([]Cell, min(n, t.Len()))
	for row := range cells {
		cells[row] = t.Cell(row, col)
	}
	return cells
}
