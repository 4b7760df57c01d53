package xlsx

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/resultbook"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
)

// Widths are in characters, heights in points.
const (
	usualWidth = 10.0
	proseWidth = 100.0
	rowHeight  = 13.5
	linePitch  = 12.0
)

// sheet is a worksheet as planned: its rows are counted and its columns
// measured, and its strips write the cells later.
type sheet struct {
	name, quoted string
	isInput      bool
	isTab        bool
	rules        []func() // add its conditional formats and lists
	prints       resultbook.Prints
	marks        []excelize.DefinedName
	widths       []float64
	rows         int
	printRows    int // 0 for all
	frozen       address
	strips       []strip
}

// strip is some rows that belong together.
type strip struct {
	first, rows int
	keep        int // so many rows from its first stay on one printed page
	write       func(w *writer)
}

// address is a cell of the workbook, from 1. The zero address is no cell.
type address struct {
	sheet    *sheet
	row, col int
}

func (a address) name() string {
	var room [12]byte
	return string(strconv.AppendInt(spreadsheet.AppendColumn(room[:0], a.col), int64(a.row), 10))
}

// from spells the address for a formula on a sheet.
func (a address) from(s *sheet) string {
	if a.sheet == s {
		return a.name()
	}
	return a.sheet.quoted + "!" + a.name()
}

// absolute spells the range that ends at another cell, as charts and defined names need it.
func (a address) absolute(end address) string {
	from, _ := excelize.CoordinatesToCellName(a.col, a.row, true)
	if a == end {
		return a.sheet.quoted + "!" + from
	}
	to, _ := excelize.CoordinatesToCellName(end.col, end.row, true)
	return a.sheet.quoted + "!" + from + ":" + to
}

func (b *workbook) newSheet(wish string) *sheet {
	name := b.sheetName(wish)
	return &sheet{name: name, quoted: "'" + strings.ReplaceAll(name, "'", "''") + "'"}
}

func (s *sheet) at(row, col int) address { return address{s, row, col} }

// add plans some rows and gives the number of the first.
func (s *sheet) add(rows int, write func(w *writer)) int {
	s.strips = append(s.strips, strip{first: s.rows + 1, rows: rows, write: write})
	s.rows += rows
	return s.rows - rows + 1
}

// together keeps on one page what plan adds, or at least its start.
func (s *sheet) together(plan func()) {
	first := len(s.strips)
	if plan(); first < len(s.strips) {
		s.strips[first].keep = s.rows + 1 - s.strips[first].first
	}
}

func (s *sheet) widen(col int, width float64) {
	for len(s.widths) < col {
		s.widths = append(s.widths, usualWidth)
	}
	s.widths[col-1] = min(max(s.widths[col-1], math.Ceil(width)), excelize.MaxColumnWidth)
}

// span gives the last column and the width of text that starts in a column and runs to the prose's margin.
func (s *sheet) span(from int) (last int, width float64) {
	total := 0.0
	for last = 1; ; last++ {
		s.widen(last, 0)
		if total += s.widths[last-1]; last >= from {
			width += s.widths[last-1]
		}
		if total >= proseWidth && width >= proseWidth/4 {
			return last, width
		}
	}
}

// line plans one row of text that does not wrap.
func (s *sheet) line(text string, l look) int {
	return s.add(1, func(w *writer) {
		w.height = max(rowHeight, float64(l.size)*1.45)
		w.text(1, text, l)
		w.next()
	})
}

// paragraph plans wrapped text, in several rows if one would be too tall for Excel.
func (s *sheet) paragraph(text string, l look) {
	for text != "" {
		part := spreadsheet.Cut(text, 1500)
		if at := strings.LastIndex(part, " "); len(part) < len(text) && at > 0 {
			part = part[:at+1]
		}
		text = text[len(part):]
		s.add(1, func(w *writer) {
			w.prose(1, part, l)
			w.next()
		})
	}
}

// heading plans a title after an empty row.
func (s *sheet) heading(text string) int {
	s.rows++
	return s.line(text, tableTitle)
}

// textWidth estimates generously, since the reader's fonts are not known.
func textWidth(s string) (width float64) {
	for _, r := range s {
		switch {
		case r >= 0x2E80:
			width += 2
		case unicode.IsUpper(r) || r == 'm' || r == 'w' || r == '%':
			width += 1.3
		case r == ' ' || r == ',' || r == '.' || r == 'i' || r == 'l' || r == '(' || r == ')':
			width += 0.55
		default:
			width += 0.97
		}
	}
	return width
}

func countLines(s string, width float64) (lines float64) {
	for paragraph := range strings.SplitSeq(s, "\n") {
		used := 0.0
		lines++
		for word := range strings.FieldsSeq(paragraph) {
			w := textWidth(word)
			if used > 0 && used+w > width {
				lines, used = lines+1, 0
			}
			lines, used = lines+math.Floor(w/(width+0.01)), used+math.Mod(w, width+0.01)+0.55
		}
	}
	return lines
}

// writer streams a sheet row by row.
type writer struct {
	*workbook
	sheet   *sheet
	out     *excelize.StreamWriter // for all but the rows
	body    *spreadsheet.Rows
	row     int
	height  float64 // of this row; 0 for the usual
	cells   []spreadsheet.Cell
	pages   pager
	isEntry map[int]bool // by column, in this row
}

func (b *workbook) stream(s *sheet) {
	if b.stopped() {
		return
	}
	if !s.isInput {
		s.span(1)
		s.marks = append(s.marks, excelize.DefinedName{Name: reader.ResultMark, RefersTo: s.at(1, 1).absolute(s.at(1, 1))})
	}
	w := &writer{workbook: b, sheet: s, pages: b.setUp(s), isEntry: map[int]bool{}}
	for _, add := range s.rules {
		add()
	}
	if len(b.rows) > 0 {
		w.body = b.rows[len(b.rows)-1]
	}
	w.body = spreadsheet.NewRows(w.body)
	b.rows = append(b.rows, w.body)
	var err error
	if w.out, err = b.file.NewStreamWriter(s.name); err != nil {
		b.check(err)
		return
	}
	// From the right, since excelize puts each range first and Excel expects them in order.
	for end := len(s.widths); end > 0; {
		start := end
		for start > 1 && s.widths[start-2] == s.widths[end-1] {
			start--
		}
		b.check(w.out.SetColWidth(start, end, s.widths[end-1]))
		end = start - 1
	}
	for _, strip := range s.strips {
		w.pages.advance(float64(strip.first-max(w.row, 1)) * rowHeight)
		if w.row = strip.first; w.pages.breaksBefore(float64(strip.keep) * rowHeight) {
			b.check(w.out.InsertPageBreak("A" + strconv.Itoa(w.row)))
		}
		strip.write(w)
	}
	b.check(w.out.Flush())
}

func (w *writer) put(col int, c spreadsheet.Cell, l look) {
	for len(w.cells) < col {
		w.cells = append(w.cells, spreadsheet.Cell{})
	}
	c.Style = w.style(l)
	w.cells[col-1] = c
}

func (w *writer) text(col int, s string, l look) { w.put(col, spreadsheet.Cell{Text: s}, l) }

func (w *writer) number(col int, x float64, formula string, l look) {
	w.put(col, spreadsheet.Cell{Number: x, IsNumber: true, Formula: formula}, l)
}

// fit makes the row tall enough for a text that wraps.
func (w *writer) fit(s string, width float64) {
	if lines := countLines(s, width); lines > 1 {
		w.height = min(max(w.height, lines*linePitch+2), excelize.MaxRowHeight)
	}
}

// prose writes text across the columns from one to the margin.
func (w *writer) prose(col int, s string, l look) {
	last, width := w.sheet.span(col)
	w.text(col, s, l.with(wrapped))
	w.fit(s, width)
	for c := col + 1; c <= last; c++ {
		w.text(c, "", l)
	}
	if last > col {
		w.check(w.out.MergeCell(w.sheet.at(w.row, col).name(), w.sheet.at(w.row, last).name()))
	}
}

// linkTo makes a cell of this row a link.
func (w *writer) linkTo(col int, to address) {
	w.check(w.file.SetCellHyperLink(w.sheet.name, w.sheet.at(w.row, col).name(), to.from(nil), "Location"))
}

// next ends the row.
func (w *writer) next() {
	if len(w.cells) > 0 {
		w.body.Add(w.row, w.height, w.cells)
		w.fingerprint()
	}
	w.pages.advance(max(w.height, rowHeight))
	w.row, w.height, w.cells = w.row+1, 0, w.cells[:0]
}

// fingerprint records the row's cells, so that the next run can tell which were typed over.
func (w *writer) fingerprint() {
	s := w.sheet
	if s.isInput || s == w.record.sheet {
		return
	}
	for i, c := range w.cells {
		switch col := i + 1; {
		case w.isEntry[col]:
			s.prints.Add(w.row, col, resultbook.Any)
		case c.Formula != "":
			s.prints.Add(w.row, col, resultbook.OfFormula(c.Formula, w.row, col))
		case c.IsNumber:
			s.prints.Add(w.row, col, resultbook.OfNumber(c.Number))
		default:
			s.prints.Add(w.row, col, resultbook.OfText(c.Text))
		}
	}
	clear(w.isEntry)
}
