package reader

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// line is a run of cells that is neither a parameter nor a table's row.
type line struct {
	cells []Cell
	i     int
	aside bool // it stands beside or inside a block, and so titles nothing
	used  bool // as a title, or as part of a header
}

func (l *line) row() int32 { return l.cells[0].At.Row }

func (f *finder) loose(i int, run []Cell) { f.lines = append(f.lines, line{cells: run, i: i}) }

func (f *finder) aside(i int, cells []Cell) {
	if len(cells) > 0 {
		f.lines = append(f.lines, line{cells: cells, i: i, aside: true})
	}
}

var noteStart = regexp.MustCompile(
	`(?i)^(?:(?:notes?|sources?|footnotes?|nb|n\.b\.)\s*\d*(?:[:.]|$)|[*†‡]|\(\w\)\s)`)

// Bounds on the search for titles, which keep a sheet of loose words from taking quadratic time.
const (
	maxScanned = 512
	maxTitles  = 12
)

// linesAbove gives the unused lines over some columns of a row, nearest first
// and then from the left. They end at another block or a wide gap.
func (f *finder) linesAbove(row int32, left, right int) []*line {
	floor := 0
	for _, c := range f.columns[left : right+1] {
		floor = max(floor, c.until)
	}
	var found []*line
	for k, top := len(f.lines)-1, row; k >= max(0, len(f.lines)-maxScanned) && len(found) < maxTitles; k-- {
		l := &f.lines[k]
		if l.aside || l.row() >= row {
			continue
		}
		if l.i < floor || l.row() < top-1-maxGap {
			break
		}
		if !l.used && f.overlooks(l, row, left, right) {
			found, top = append(found, l), l.row()
		}
	}
	slices.SortStableFunc(found, func(a, b *line) int {
		return cmp.Or(b.i-a.i, int(a.cells[0].At.Col-b.cells[0].At.Col))
	})
	return found
}

// overlooks reports whether a line stands over some columns, or a little to
// their left with no block of its own below it.
func (f *finder) overlooks(l *line, row int32, from, to int) bool {
	if right(l.cells) >= from {
		return left(l.cells) <= to
	}
	col, i := left(l.cells), f.sheet.grid.rowAt(row)
	return from-col <= 4 && f.columns[col].until <= l.i && f.sheet.cell(i, col).Kind == Empty &&
		f.sheet.cell(i+1, col).Kind == Empty
}

// lineAbove gives the text of the nearest line over a cell, or of a declared
// caption with only a subtitle between.
func (f *finder) lineAbove(i, col int) string {
	lines := f.linesAbove(f.sheet.grid.rows[i].number, col, col)
	if len(lines) == 0 && i == 0 && f.word.ranged {
		return f.word.holds
	}
	if len(lines) == 0 {
		return ""
	}
	if len(lines) > 1 && lines[1].row() == lines[0].row()-1 && f.isCaption(spell(lines[1].cells)) {
		return spell(lines[1].cells)
	}
	return spell(lines[0].cells)
}

// takeTitles gives a table the lines above it. Notes, and lines that cling to
// the block above, belong to that block.
func (f *finder) takeTitles(t *Table) {
	t.At = t.from
	above := f.columns[t.from.Col]
	lines := f.linesAbove(t.from.Row, int(t.from.Col), int(t.to.Col))
	if above.until > 0 {
		bottom, n := f.sheet.grid.rows[above.until-1].number, len(lines)
		for ; n > 0 && lines[n-1].row() <= bottom+1; n-- {
			bottom = lines[n-1].row()
		}
		if bottom < t.from.Row-1 {
			lines = lines[:n]
		}
	}
	for _, l := range lines {
		text := spell(l.cells)
		if noteStart.MatchString(text) || count(l.cells, isNumber) > 1 || l.cells[0].Kind == Error || Key(text) == "" {
			continue
		}
		l.used = true
		t.titled = append(t.titled, l.cells[0])
		t.declared = t.declared || f.isCaption(text)
		switch {
		case t.Caption == "":
			t.Caption, t.At = text, l.cells[0].At
		case unitOnly.MatchString(t.Caption): // "($000)" under the caption
			t.Caption, t.At, t.Titles = text, l.cells[0].At, append(t.Titles, t.Caption)
		default:
			t.Titles = append(t.Titles, text)
		}
	}
	if len(f.sheet.Tables) == 0 {
		t.masthead = f.masthead(t)
	}
}

// masthead gives the lines at the top of a sheet that a date or other
// parameters cut off from its first table, nearest first.
func (f *finder) masthead(t *Table) []string {
	var texts []string
	for _, l := range f.lines[:min(len(f.lines), 8)] {
		// A line further right is the caption of a table that stands beside this one.
		above := !l.used && !l.aside && l.row() < t.from.Row && left(l.cells) <= int(t.to.Col)
		if text := spell(l.cells); above && !noteStart.MatchString(text) && !isSentence(text) &&
			!paramHeadings.in(text) {
			texts = slices.Insert(texts, 0, text)
		}
	}
	return texts
}

// maxListed bounds the unread blocks that are listed one by one for a sheet.
const maxListed = 100

// listLines lists the lines that found no use, those that touch as one block.
func (f *finder) listLines() {
	type block struct {
		first    *line
		from, to Address
	}
	var blocks []block
	more := 0
	slices.SortStableFunc(f.lines, func(a, b line) int { return a.i - b.i })
	for k := range f.lines {
		l := &f.lines[k]
		if l.used || len(l.cells) == 1 && paramHeadings.is(l.cells[0].text) {
			continue
		}
		f.checkLine(l)
		from, to := l.cells[0].At, l.cells[len(l.cells)-1].At
		n := slices.IndexFunc(blocks, func(b block) bool {
			return b.to.Row+1 >= from.Row && b.from.Col <= to.Col && from.Col <= b.to.Col
		})
		switch {
		case n >= 0:
			b := &blocks[n]
			b.from.Col = min(b.from.Col, from.Col)
			b.to.Col = max(b.to.Col, to.Col)
			b.to.Row = to.Row
		case len(blocks) < maxListed:
			blocks = append(blocks, block{l, from, to})
		default:
			more++
		}
	}
	for _, b := range blocks {
		if b.from.Col == b.to.Col && b.to.Row == b.from.Row+1 && f.isCaption(b.first.cells[0].text) &&
			isUnit(f.sheet.cell(b.first.i+1, int(b.from.Col))) {
			continue // a template's empty table, with one header such as Years
		}
		f.unread(b.from, "%s (%q) is neither a parameter nor part of a table.", extent(b.from, b.to),
			shorten(spell(b.first.cells)))
	}
	if more > 0 {
		f.unread(Address{Sheet: f.sheet}, "%d more lines are neither parameters nor parts of a table.", more)
	}
}

// checkLine warns of a parameter typed in one cell, which would pass for a note.
func (f *finder) checkLine(l *line) {
	c := l.cells[0]
	if k := strings.IndexAny(c.text, ":="); k > 0 && !l.aside && len(f.book.Warnings) < maxListed &&
		f.isParam(Cell{Kind: Text, text: c.text[:k]}) {
		f.warn(c.At, "%q was not read as a parameter. To set it, put the label and the value in two cells.",
			shorten(c.text))
	}
}

func shorten(text string) string {
	if r := []rune(text); len(r) > 60 {
		return strings.TrimSpace(string(r[:57])) + "..."
	}
	return text
}
