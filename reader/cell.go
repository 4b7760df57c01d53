package reader

import (
	"strconv"
	"strings"
	"time"
)

// CellKind says what a cell holds.
type CellKind uint8

// The kinds of cell.
const (
	Empty  CellKind = iota
	Number          // a stored number, or text that plainly spells one
	Text
	Date    // Number holds the day, counted as Excel's 1900 system does
	Dash    // zero to an accountant, nothing in a triangle's future half
	Missing // #N/A, NA, n/a, XXX
	Error   // #REF!, #DIV/0!, or a formula that could not be calculated
)

// Cell is one cell with its address. An empty cell has an address too.
type Cell struct {
	At      Address
	Kind    CellKind
	Percent bool // typed or formatted as a percentage
	Number  float64

	text string // "" for a stored number or date
}

// String gives the cell as typed and trimmed, so 00123 keeps its zeros. A
// stored number is spelled in full, and a date as 2025-12-31.
func (c Cell) String() string {
	switch {
	case c.Kind == Date:
		return c.Time().Format(time.DateOnly)
	case c.Kind == Number && c.text == "":
		return strconv.FormatFloat(c.Number, 'f', -1, 64)
	}
	return c.text
}

// Time gives the day of a Date cell, at midnight UTC.
func (c Cell) Time() time.Time { return dayTime(c.Number) }

// Stored reports whether a workbook held the cell as a number or a date, and
// not as text that spells one.
func (c Cell) Stored() bool { return c.Kind != Empty && c.text == "" }

// Verbatim reports whether a copy must hold the cell as the text of String to
// read the same. That is so for all but numbers and dates, and for the numbers
// that may be labels: 00123, a 16-digit policy number, 12E3, the column mark (2).
// Any other number is copied as Number, which frees it of the file's decimal mark.
func (c Cell) Verbatim() bool {
	if c.Kind != Number {
		return c.Kind != Date && c.Kind != Empty
	}
	s := c.text
	if allDigits(s) {
		return len(s) > 15 || len(s) > 1 && s[0] == '0'
	}
	if i := strings.IndexAny(s, "eE"); i > 0 {
		return allDigits(s[:i]) && allDigits(s[i+1:])
	}
	return len(s) > 2 && len(s) <= 4 && s[0] == '(' && allDigits(s[1:len(s)-1])
}

// whole reports whether the cell is a plain whole number.
func (c Cell) whole() bool {
	return c.Kind == Number && !c.Percent && c.Number == float64(int64(c.Number))
}

// ParseCell types a text that stands in no file, such as a default or a value
// from the command line. Its decimal mark is the point.
func ParseCell(text string) Cell { return spelling{mark: '.'}.cell(trim(text)) }

// spelling is how one file writes its numbers and dates.
type spelling struct {
	mark  byte // the decimal mark
	order dayOrder
}

// cell types a trimmed text.
func (sp spelling) cell(text string) Cell {
	if text == "" {
		return Cell{}
	}
	if v, percent, ok := parseNumber(text, sp.mark); ok {
		return Cell{Kind: Number, Number: v, Percent: percent, text: text}
	}
	if day, ok := parseDate(text, sp.order); ok {
		return Cell{Kind: Date, Number: day, text: text}
	}
	return Cell{Kind: wordKind(text), text: text}
}

// wordKind tells the marks for nothing and for errors from ordinary text.
func wordKind(text string) CellKind {
	if len(text) > 14 {
		return Text
	}
	switch text {
	case "#N/A", "#n/a", "N/A", "n/a", "N/a", "NA", "na", "N.A.", "n.a.", "XXX", "xxx", "XXXX", "xxxx", "NaN", "nan", "NULL", "null", "<NA>", "#NV":
		return Missing
	case "-", "--", "---", "–", "—", "−":
		return Dash
	}
	if text[0] == '#' && (strings.HasSuffix(text, "!") || strings.HasSuffix(text, "?") || strings.HasPrefix(text, "###")) {
		return Error
	}
	if bare := cutCurrency(text); bare != text && bare != "" && wordKind(bare) == Dash {
		return Dash
	}
	return Text
}
