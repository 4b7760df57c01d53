package reader

import (
	"regexp"
	"slices"
	"strings"
)

// header is the rows of cells that name a table's columns.
type header struct {
	rows        [][]Cell // from the top; column numbers are left out
	units       []Cell   // a row of units below the names
	top         int32    // the first row's number
	last        int      // the last row's index
	left, right int
}

func (h *header) bottom() []Cell { return h.rows[len(h.rows)-1] }

// headedTable reads the table whose header starts with a run, if there is one.
func (f *finder) headedTable(i int, run []Cell) *Table {
	cells := f.widen(i, run)
	if len(cells) == 1 && !f.headsOneColumn(i, cells[0]) || len(cells) > 1 && !f.isHeader(i, cells) {
		return nil
	}
	h := header{rows: [][]Cell{cells}, top: cells[0].At.Row, last: i, left: left(cells), right: right(cells)}
	f.extendDown(&h)
	// The corner may be empty, over the labels of the rows.
	if j := f.firstRow(&h); j >= 0 {
		for f.free(i, h.left-1) && f.sheet.cell(j, h.left-1).Kind != Empty && f.sheet.cell(i, h.left-1).Kind == Empty {
			h.left--
		}
		if c := f.at(j, h.left-2); len(axisOf(h.bottom())) == len(h.bottom()) && h.left == left(h.bottom()) &&
			f.free(i, h.left-2) && isPeriod(c) {
			h.left -= 2
		}
	}
	t := &Table{Sheet: f.sheet}
	f.extendUp(&h, t)
	t.from = Address{f.sheet, h.top, int32(h.left)}
	t.to = Address{f.sheet, f.sheet.grid.rows[h.last].number, int32(h.right)}
	f.takeTitles(t)
	f.nameColumns(t, &h)
	f.takeRows(t, h.last, h.bottom())
	t.Columns = slices.DeleteFunc(t.Columns, func(c Column) bool { return c.Name == "" && !t.anyFilled(c.col) })
	return t
}

// firstRow finds the first row under a header. In a triangle it may have a label and no figure.
func (f *finder) firstRow(h *header) int {
	if j := f.under(h.last); len(axisOf(h.bottom())) > 0 && isDated(f.at(j, h.left-1)) {
		return j
	}
	j, _ := f.next(h.last, h.left, h.right)
	return j
}

func (t *Table) anyFilled(col int) bool {
	return slices.ContainsFunc(t.rows, func(i int32) bool { return t.Sheet.cell(int(i), col).Kind != Empty })
}

// isHeader decides whether several cells head a table. Words need figures or a
// caption to do so; figures must count off ages or periods, or stand under a caption.
func (f *finder) isHeader(i int, cells []Cell) bool {
	if isColumnNumbers(cells) || noteStart.MatchString(cells[0].text) &&
		(len(cells) < 3 && !f.isCaption(f.lineAbove(i, left(cells))) || !all(cells, isText)) {
		return false
	}
	j, _ := f.next(i, left(cells), right(cells))
	above := f.lineAbove(i, left(cells))
	switch {
	case len(axisOf(cells)) > 0:
		return j >= 0 || above != ""
	case !isWord(cells[0]):
		return false
	case all(cells, isText) && (j >= 0 || above != ""):
		below := f.sheet.between(nil, j, left(cells), right(cells))
		return above != "" && j < 0 || f.under(i) == j && (len(below) > 1 || !isWord(below[0]) || above != "") ||
			count(below, isWord) < len(below) || f.isCaption(above) || f.opt.IsCaption == nil && above != ""
	}
	figures := count(cells, func(c Cell) bool { return isNumber(c) && !c.whole() && !c.Percent })
	return f.isCaption(above) || j >= 0 && f.under(i) == j && figures == 0 && !isSummary(cells[0].text) &&
		count(cells, isVoid) == 0
}

// widen joins to a header's first run the runs beyond narrow gaps, where the
// gap is a missing header or a spacer column, and cuts it where a second table begins.
func (f *finder) widen(i int, run []Cell) []Cell {
	cells := slices.Clone(run)
	for next := f.runAfter(i, right(cells)); next != nil && f.sameTable(i, cells, next); next = f.runAfter(i,
		right(cells)) {
		cells = append(cells, next...)
	}
	if len(cells) > 3 && isWord(cells[0]) && hasRole(cells[0].text) {
		if k := slices.IndexFunc(cells[2:len(cells)-1], func(c Cell) bool { return c.text == cells[0].text }); k >= 0 {
			return cells[:k+2]
		}
	}
	return cells
}

func (f *finder) sameTable(i int, cells, next []Cell) bool {
	j, _ := f.next(i, left(cells), right(next))
	first, under := f.at(j, left(cells)), f.at(j, left(next))
	inGap := f.sheet.between(nil, j, right(cells)+1, left(next)-1)
	hasAxis := len(axisOf(cells)) > 0
	switch {
	case j < 0 || first.Kind == Empty || len(cells) == 1 && isWord(first) && f.isCaption(cells[0].text):
		return false
	case len(inGap) > 0: // figures with no header, unless they label a second triangle
		return len(inGap) == left(next)-right(cells)-1 &&
			(!hasAxis || len(axisOf(next)) == 0 ||
				isNumber(inGap[0]) && isAge(next[0]) && next[0].Number > cells[len(cells)-1].Number) &&
			(len(cells) > 1 || hasRole(cells[0].text)) &&
			count(f.sheet.between(nil, j, left(cells), right(next)), isWord) < 2+len(inGap)/2
	case !isWord(next[0]) || isAge(next[0]):
		labeled := !hasAxis || left(axisOf(cells)) > left(cells) // else first is an amount, though it be 2020
		return len(axisOf(next)) > 0 && labeled && isPeriod(first) && (!hasAxis || isAge(next[0]))
	}
	above := f.lineAbove(i, left(next))
	return all(next, isText) && isNumber(under) && !isDated(under) && len(axisOf(next)) == 0 &&
		!RoleOrigin.spells(next[0].text) &&
		!slices.ContainsFunc(cells, func(c Cell) bool { return c.text == next[0].text }) &&
		(above == "" || above == f.lineAbove(i, left(cells))) && f.height(j, left(cells)) == f.height(j, left(next))
}

// height counts the filled cells from row i down to the first empty one.
func (f *finder) height(i, col int) int {
	n := 0
	for ; f.at(i, col).Kind != Empty; i = f.under(i) {
		n++
	}
	return n
}

// headsOneColumn decides whether a lone word heads a table of one column.
func (f *finder) headsOneColumn(i int, c Cell) bool {
	if !isWord(c) {
		return false
	}
	col := int(c.At.Col)
	j, gap := f.next(i, col, col)
	below, above := f.run(j, col), f.lineAbove(i, col)
	captioned := f.isCaption(above) || Key(above) == Key(c.text)+"s"
	named := captioned && !isSentence(c.text) && (!isUnit(c) || hasRole(c.text))
	split := named && hasRole(c.text) && len(axisOf(below)) == 0 // 25,000 without quotes, which spill refuses
	switch {
	case len(below) > 1 && gap == 0 && (isWord(below[0]) || !isWord(below[1]) && !split),
		f.at(j, col-1).Kind != Empty && f.at(j, col-2).Kind != Empty:
		return false // a title over a wider table
	case len(below) == 0 || gap > 0 && (isWord(below[0]) || len(below) > 1):
		return named && (j < 0 || len(below) < 2)
	case isWord(below[0]):
		return named && (!f.isCaption(c.text) || !hasRole(below[0].text)) && !f.titlesBelow(j, col)
	}
	after := f.run(f.under(j), col)
	if !named && len(after) > 1 && !isWord(after[1]) && !isSummary(after[0].text) && f.at(j, col-1).Kind == Empty {
		return false // the tip of a triangle, newest first
	}
	return captioned || hasRole(c.text) || gap == 0 && (!isDated(below[0]) || len(after) > 0 && !isWord(after[0]))
}

// titlesBelow reports whether the lone words from row i down run into a wider row.
func (f *finder) titlesBelow(i, col int) bool {
	for n := 0; n < 5 && isWord(f.at(i, col)); i, n = f.under(i), n+1 {
		if f.at(i, col+1).Kind != Empty {
			return true
		}
	}
	return false
}

var unitOnly = regexp.MustCompile(`(?i)^(?:[(\[].*[)\]]|` + unitWords + `)$`)

func isUnit(c Cell) bool {
	return c.Kind == Text && unitOnly.MatchString(c.text) && !slices.Contains(anyPeriod, Key(c.text))
}

// extendDown adds the further rows of a header: ages under a banner, the
// second halves of wrapped names, units and column numbers.
func (f *finder) extendDown(h *header) {
	for j := f.under(h.last); j >= 0 && len(h.rows) < 4; j = f.under(j) {
		cells := f.sheet.between(nil, j, h.left, h.right)
		if len(cells) == 0 {
			return
		}
		if isColumnNumbers(cells) {
			h.last = j
			continue
		}
		if h.units == nil && all(cells, isUnit) && f.continuesHeader(h, j, cells) {
			h.units, h.last = cells, j
			continue
		}
		if axis := axisOf(h.bottom()); len(axis) > 0 && right(cells) < left(axis) &&
			RoleOrigin.spells(cells[len(cells)-1].text) {
			// pandas writes the names of the rows' labels below the ages.
			names := slices.DeleteFunc(slices.Clone(h.bottom()), func(c Cell) bool {
				return int(c.At.Col) < left(axis)
			})
			h.rows[len(h.rows)-1], h.last = append(cells, names...), j
			return
		}
		if len(h.bottom()) == 1 && len(h.rows) == 1 || len(axisOf(h.bottom())) > 0 {
			return
		}
		cells = append(cells[:len(cells)-1], f.widen(j, f.run(j, right(cells)))...)
		if !f.continuesHeader(h, j, cells) {
			return
		}
		h.rows, h.last, h.right = append(h.rows, cells), j, max(h.right, right(cells))
	}
}

var valueWords = vocabularyOf("unlimited none all yes no true false")

func (f *finder) continuesHeader(h *header, j int, cells []Cell) bool {
	if axis := axisOf(cells); len(axis) > 0 {
		// A banner may be repeated over each age, but a header that comes twice over 1 and 2 is a slip.
		return f.sheet.cell(h.last, right(axis)).Kind == Empty || f.sheet.cell(h.last, left(axis)+1).Kind == Empty ||
			f.sheet.cell(h.last, left(axis)).text == f.sheet.cell(h.last, left(axis)+1).text &&
				(len(axis) > 2 || !isNumber(axis[0]) || axis[0].Number > 2)
	}
	if count(cells, isAgeStep) > 1 && !isAgeStep(cells[0]) && right(cells) > h.right {
		return true
	}
	if !all(cells, func(c Cell) bool {
		return isUnit(c) || isWord(c) && !strings.ContainsAny(c.text, "=0123456789") && !valueWords.is(c.text)
	}) {
		return false
	}
	k, _ := f.next(j, h.left, h.right)
	if below := f.sheet.between(nil, k, h.left, h.right); isColumnNumbers(below) ||
		len(below) > 1 && all(below, isUnit) && !all(cells, isUnit) {
		return true
	}
	if !all(cells, isUnit) && f.startsData(h, j, k) {
		return false
	}
	overFigures := count(cells, func(c Cell) bool { d := f.at(k, int(c.At.Col)); return !isVoid(d) && !isWord(d) })
	return overFigures > 1 || overFigures == 1 && (left(cells) > h.left || all(cells, isUnit))
}

// startsData reports whether row j, though all words, is named like row k below
// it: under a header that is whole as it stands, or as a matrix names its rows.
func (f *finder) startsData(h *header, j, k int) bool {
	top := h.bottom()
	for col := h.left - 1; col <= h.left; col++ {
		name := f.at(j, col)
		if !isWord(name) || !isWord(f.at(k, col)) {
			continue
		}
		if slices.ContainsFunc(top, func(c Cell) bool { return int(c.At.Col) > col && c.text == name.text }) {
			return true
		}
		if col == h.left && len(top) == h.right-h.left+1 && f.opt.IsColumn != nil &&
			f.isCaption(f.lineAbove(h.last, h.left)) {
			return all(top, func(c Cell) bool { return f.opt.IsColumn(c.text) || f.isParam(c) })
		}
	}
	return false
}

var bannerWords = vocabularyOf("months month development dev age ages lag maturity valuation valuations valued " +
	"evaluation evaluated calendar quarters years year period periods origin")

// extendUp adds the loose lines that are the upper rows of a header.
func (f *finder) extendUp(h *header, t *Table) {
	lines := f.linesAbove(h.top, h.left, h.right)
	for len(lines) > 0 && lines[0].row() == h.top-1 && len(h.rows) < 4 {
		var cells []Cell
		n := 0
		for ; n < len(lines) && lines[n].i == lines[0].i; n++ {
			cells = append(cells, lines[n].cells...)
		}
		switch text, axis := spell(cells), axisOf(h.bottom()); {
		case isColumnNumbers(cells):
		case left(cells) < h.left || right(cells) > h.right || !all(cells, isText) ||
			f.isCaption(cells[0].text) && len(axis) == 0:
			return
		case len(cells) == 1 && len(axis) > 0 && left(cells) >= left(axis) && bannerWords.in(text) &&
			!namesAmounts(text) && t.banner == "":
			t.banner = text
		case len(cells) > 1 || f.wraps(h, cells[0]):
			h.rows = slices.Insert(h.rows, 0, cells)
		default:
			return
		}
		for _, l := range lines[:n] {
			l.used = true
		}
		lines, h.top = lines[n:], h.top-1
	}
}

// wraps reports whether a lone cell is the first half of the header below it.
func (f *finder) wraps(h *header, c Cell) bool {
	under := f.sheet.cell(f.sheet.grid.rowAt(h.top), int(c.At.Col))
	if int(c.At.Col) == h.left {
		return RoleOrigin.spells(c.text+under.text) || under.Kind == Empty && hasRole(c.text)
	}
	return isWord(under) && !isAge(under) && under.At.Col > h.bottom()[0].At.Col &&
		len(strings.Fields(c.text+" "+under.text)) <= 3
}
