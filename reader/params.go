package reader

import (
	"slices"
	"strings"
)

// paramBlock is the latest block of parameters with labels in one column.
type paramBlock struct {
	row      int32 // its last row so far
	valueCol int
	headed   bool // a header named the column of values
}

var (
	sheetParams  = vocabularyOf("method title seed simulations")
	labelHeaders = vocabularyOf("parameter parameters assumption assumptions setting settings option options input " +
		"inputs name item label key field variable description")
	valueHeaders  = vocabularyOf("value values selected selection setting entry input choice")
	paramHeadings = vocabularyOf("parameter parameters assumption assumptions settings options inputs selections")
)

// isParam reports whether a cell holds a declared label.
func (f *finder) isParam(c Cell) bool {
	return c.Kind == Text && (sheetParams.is(c.text) || f.opt.IsParam != nil && f.opt.IsParam(c.text))
}

// isCaption reports whether a text is a declared caption.
func (f *finder) isCaption(text string) bool {
	if f.opt.IsCaption == nil || text == "" {
		return false
	}
	forms := captionForms(text)
	return f.opt.IsCaption(forms[0]) || f.opt.IsCaption(forms[1])
}

// param reads a parameter, or the header over some, if the run starts one. It
// gives the last column taken, or 0.
func (f *finder) param(i int, run []Cell) int {
	start := left(run)
	if len(run) > 2 && !isWord(run[0]) && !isDated(run[0]) && f.isParam(run[1]) && !isWord(run[2]) {
		run = run[1:] // a numbered line: (1), Tail, 1.05
	}
	label := run[0]
	if !isWord(label) || noteStart.MatchString(label.text) && !f.isParam(label) || f.isAverageRow(i, label) {
		return 0
	}
	block := &f.columns[left(run)].params
	inBlock := block.row > 0 && block.row == label.At.Row-1
	if !inBlock && (f.columns[left(run)].table != nil || block.row < label.At.Row-1-maxGap) {
		*block = paramBlock{}
	}
	if col := f.paramHeader(i, run); col > 0 {
		*block = paramBlock{label.At.Row, col, true}
		return f.claim(i, left(run), right(run))
	}
	valueCol := left(run) + 1
	switch {
	case block.headed && len(run) > 1 && (inBlock || f.isParam(label) && f.isPair(i, run, false)):
		valueCol = block.valueCol
	case len(run) > 1 && f.isPair(i, run, inBlock):
		block.headed = false
	case len(run) == 1 && f.isLoneLabel(i, label, inBlock):
		valueCol = f.valueColumn(i, label, block)
	default:
		return 0
	}
	for col := left(run); col <= valueCol; col++ {
		if !f.free(i, col) {
			return 0
		}
	}
	block.row, block.valueCol = label.At.Row, valueCol
	p := Param{label, f.sheet.cell(i, valueCol)}
	f.sheet.Params = append(f.sheet.Params, p)
	f.aside(i, f.sheet.between(nil, i, start, left(run)-1))
	f.aside(i, f.sheet.between(nil, i, left(run)+1, valueCol-1))
	return f.claim(i, left(run), f.afterValue(i, p, block.headed))
}

// isAverageRow tells the averages of the table above from the parameter Average, which is no number.
func (f *finder) isAverageRow(i int, label Cell) bool {
	beside := f.runAfter(i, int(label.At.Col))
	return averageLabels.is(label.text) && f.columns[label.At.Col].table != nil && len(beside) > 0 &&
		isNumber(beside[0])
}

func (f *finder) claim(i, left, right int) int {
	for col := left; col <= right; col++ {
		f.columns[col].until, f.columns[col].table = i+1, nil
	}
	return right
}

// afterValue deals with what follows a value, and gives the last column taken.
// A comment is unread. A second number or a percent sign may change what the value means.
func (f *finder) afterValue(i int, p Param, headed bool) int {
	rest := f.run(i, int(p.Value.At.Col)+1)
	if len(rest) > 1 && f.isParam(rest[0]) {
		rest = nil
	}
	inPercent := strings.HasSuffix(strings.TrimRight(p.Label.text, "): "), "%") ||
		len(rest) > 0 && (rest[0].text == "%" || Key(rest[0].text) == "percent")
	switch {
	case !f.isParam(p.Label) || !isNumber(p.Value):
	case inPercent && !p.Value.Percent && p.Value.Number != 0:
		f.fault(p.Value.At,
			"%s is marked as a percentage outside its cell, so it could mean two things; type the percent sign in "+
				"the cell", p.Value)
	case len(rest) > 0 && isNumber(rest[0]) && !headed:
		f.fault(rest[0].At, "%s has two values, %s and %s; keep one, or put a list in one cell", p.Label, p.Value,
			rest[0])
	}
	if len(rest) == 0 {
		return int(p.Value.At.Col)
	}
	f.aside(i, rest)
	return right(rest)
}

// paramHeader gives the column of values if the run is a header such as
// "Parameter, Unit, Value", or 0. Under a caption it heads a table.
func (f *finder) paramHeader(i int, run []Cell) int {
	if !labelHeaders.is(run[0].text) {
		return 0
	}
	if len(run) == 1 {
		run = append(run[:1:1], f.runAfter(i, left(run))...)
	}
	k := slices.IndexFunc(run[1:], func(c Cell) bool { return valueHeaders.is(c.text) })
	above := f.lineAbove(i, left(run))
	switch {
	case k < 0 || !all(run, isText) || f.isCaption(above):
		return 0
	case paramHeadings.in(above) || strings.HasPrefix(Key(run[0].text), "parameter"):
	case above == "" && f.isCaption(f.sheet.Name), above != "" && f.opt.IsCaption == nil:
		return 0
	case f.opt.IsParam != nil && !f.labelsBelow(i, left(run)):
		return 0
	}
	return int(run[k+1].At.Col)
}

// labelsBelow reports whether at least half of the next cells down are declared labels.
func (f *finder) labelsBelow(i, col int) bool {
	known, n := 0, 0
	for j := f.under(i); n < 20 && f.at(j, col).Kind != Empty; j = f.under(j) {
		n++
		if f.isParam(f.at(j, col)) {
			known++
		}
	}
	return known > 0 && 2*known >= n
}

// isPair decides whether a run of several cells is a label with its value, and
// not a table's header.
func (f *finder) isPair(i int, run []Cell, inBlock bool) bool {
	label, value, known := run[0], run[1], f.isParam(run[0])
	j, gap := f.next(i, left(run), right(run))
	below := f.sheet.between(nil, j, left(run), right(run))
	keyed := len(below) > 1 && gap <= 1 && left(below) == left(run) && !isWord(below[0]) // a data row follows
	if gap > 0 {
		below = nil
	}
	above := f.lineAbove(i, left(run))
	twoHeaders := hasRole(label.text) && hasRole(value.text)
	switch {
	case sheetParams.is(label.text) && !hasRole(value.text):
		// Method may also head a table of results.
		return len(below) < 2 || !isNumber(below[1]) || !below[1].At.Calculated() || f.isParam(below[0])
	case len(axisOf(run)) > 0 && j >= 0, keyed && (RoleOrigin.spells(label.text) || RoleYear.spells(label.text)):
		return false
	case f.isCaption(above) && !inBlock:
		return known && !isWord(value) && !keyed
	case !isWord(value):
		return known || (len(run) == 2 || isWord(run[2])) && (!keyed || inBlock || gap > 0)
	case strings.HasSuffix(label.text, ":") && !keyed:
		return true
	case keyed && (gap == 0 || !known || twoHeaders):
		return false
	case len(run) > 2 && len(below) > 2 && count(below[2:], isNumber) > 0 && !f.isParam(below[0]) &&
		len(axisOf(f.run(j, left(run)))) == 0:
		return false
	case known || inBlock:
		return !twoHeaders || len(below) > 0 && f.isParam(below[0]) || known && count(below, isNumber) == 0
	case below == nil:
		return len(run) == 2 && !twoHeaders && (above == "" || paramHeadings.in(above) || f.opt.IsCaption != nil)
	}
	return f.labelsBelow(i, left(run)) || paramHeadings.is(above) && len(run) == 2
}

// isLoneLabel decides whether a cell with nothing just to its right is a
// label, and not a caption, a one-column header or a note.
func (f *finder) isLoneLabel(i int, label Cell, inBlock bool) bool {
	col := int(label.At.Col)
	below := f.run(f.under(i), col)
	beside := f.runAfter(i, col)
	switch {
	case len(below) > 0 && !isWord(below[0]), len(axisOf(beside)) > 0, f.isCaption(f.lineAbove(i, col)) && !inBlock:
		return false
	case !f.isParam(label): // perhaps misspelled
		valueCol := f.columns[col].params.valueCol
		return len(beside) > 0 && !f.isCaption(label.text) &&
			(inBlock && left(beside) == valueCol || len(beside) == 1 && !isWord(beside[0]) && f.labelsBelow(i, col))
	case f.isCaption(label.text):
		return inBlock && (below == nil || f.isParam(below[0]) &&
			(len(below) == 1 || f.isPair(f.under(i), below, true)))
	}
	return inBlock || len(below) < 2 || f.isPair(f.under(i), below, true)
}

// valueColumn finds the values of a block whose label has an empty cell beside it.
func (f *finder) valueColumn(i int, label Cell, block *paramBlock) int {
	col := int(label.At.Col)
	if block.valueCol > 0 {
		return block.valueCol
	}
	for j, n := f.under(i), 0; n < 50 && f.at(j, col).Kind != Empty; j, n = f.under(j), n+1 {
		if f.at(j, col+1).Kind != Empty {
			return col + 1
		}
	}
	// A sentence is help beside an empty value, and several cells are another block.
	if v := f.runAfter(i, col); len(v) > 0 && !f.isParam(v[0]) && !f.isCaption(v[0].text) &&
		(len(v) == 1 || len(v) == 2 && !isWord(v[0])) &&
		(sheetParams.is(label.text) || !isSentence(v[0].text)) {
		return left(v)
	}
	return col + 1
}

func isSentence(text string) bool {
	return !strings.Contains(text, "=") && (strings.Count(text, " ") >= 6 ||
		strings.Contains(text, " ") && strings.HasSuffix(text, "."))
}
