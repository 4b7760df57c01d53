package formula

import (
	"strings"
	"unicode/utf8"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	stringToken   // text is unquoted
	errorToken    // #N/A
	rangeToken    // A1, A1:B2, A:A or 1:1
	nameToken     // a defined name, TRUE or FALSE
	tableToken    // text is the table's name, and selector what stands in its brackets
	functionToken // with its opening bracket
	symbolToken   // an operator or punctuation
	badToken
)

type token struct {
	kind     tokenKind
	text     string
	selector string
	sheet    string // before the !; "Jan:Mar" for a run of sheets
	foreign  bool   // it lies in another workbook
	from, to Corner
}

// lexer cuts a formula in Excel's A1 syntax into tokens.
type lexer struct{ rest string }

func (l *lexer) take(n int) string {
	text := l.rest[:n]
	l.rest = l.rest[n:]
	return text
}

func (l *lexer) next() token {
	l.rest = strings.TrimLeft(l.rest, " \t\r\n")
	if l.rest == "" {
		return token{}
	}
	switch c := l.rest[0]; {
	case c == '"':
		text, ok := l.quoted('"')
		if !ok {
			return token{kind: badToken}
		}
		return token{kind: stringToken, text: text}
	case c == '#':
		return l.errorValue()
	case c == '\'', c == '[', c == '$', isWordByte(c):
		return l.operand()
	case strings.HasPrefix(l.rest, "<>"), strings.HasPrefix(l.rest, "<="), strings.HasPrefix(l.rest, ">="):
		return token{kind: symbolToken, text: l.take(2)}
	}
	return token{kind: symbolToken, text: l.take(1)}
}

// quoted reads a text between marks, in which a doubled mark stands for one.
func (l *lexer) quoted(mark byte) (string, bool) {
	for i := 1; i < len(l.rest); i++ {
		if l.rest[i] != mark {
			continue
		}
		if i+1 == len(l.rest) || l.rest[i+1] != mark {
			one := l.rest[:1]
			return strings.ReplaceAll(l.take(i + 1)[1:i], one+one, one), true
		}
		i++
	}
	l.rest = ""
	return "", false
}

func (l *lexer) errorValue() token {
	for _, name := range [...]string{"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"} {
		if strings.HasPrefix(l.rest, name) {
			return token{kind: errorToken, text: l.take(len(name))}
		}
	}
	return token{kind: badToken, text: l.take(1)}
}

// operand reads a number, reference, name or function, after its sheet if it has one.
func (l *lexer) operand() token {
	t := l.sheetPrefix()
	if t.kind == badToken {
		return t
	}
	if strings.HasPrefix(l.rest, "#") {
		return l.errorValue()
	}
	if n := parseRange(l.rest, &t.from, &t.to); n > 0 {
		t.kind, t.text = rangeToken, l.take(n)
		return t
	}
	if n := numberLength(l.rest); n > 0 {
		t.kind, t.text = numberToken, l.take(n)
		return t
	}
	t.text = l.take(wordLength(l.rest))
	switch {
	case strings.HasPrefix(l.rest, "["):
		t.kind, t.selector = tableToken, l.bracketed()
	case t.text == "":
		t.kind, t.text = badToken, l.take(min(1, len(l.rest)))
	case strings.HasPrefix(l.rest, "("):
		t.kind, l.rest = functionToken, l.rest[1:]
	default:
		t.kind = nameToken
	}
	return t
}

// sheetPrefix reads Paid!, 'Paid losses'!, Jan:Mar! or [1]Paid!, if one comes next.
func (l *lexer) sheetPrefix() token {
	if l.rest[0] == '\'' {
		sheet, ok := l.quoted('\'')
		if !ok || !strings.HasPrefix(l.rest, "!") {
			return token{kind: badToken}
		}
		l.take(1)
		return token{sheet: sheet, foreign: strings.Contains(sheet, "[")}
	}
	n, foreign := 0, l.rest[0] == '['
	if foreign {
		n = strings.IndexByte(l.rest[:min(len(l.rest), 260)], ']') + 1
	}
	n += wordLength(l.rest[n:])
	if _, isCell := parseCorner(l.rest[:n], new(Corner)); strings.HasPrefix(l.rest[n:], ":") && isCell != wholeCell {
		n += 1 + wordLength(l.rest[n+1:])
	}
	if n == 0 || !strings.HasPrefix(l.rest[n:], "!") {
		return token{}
	}
	return token{sheet: l.take(n + 1)[:n], foreign: foreign}
}

// bracketed reads a table's selector, in which an apostrophe escapes the next character.
func (l *lexer) bracketed() string {
	for i, depth := 0, 0; i < len(l.rest); i++ {
		switch l.rest[i] {
		case '\'':
			i++
		case '[':
			depth++
		case ']':
			depth--
			if depth == 0 {
				return l.take(i + 1)[1:i]
			}
		}
	}
	return l.take(len(l.rest))
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isWordByte(c byte) bool {
	return isLetter(c) || isDigit(c) || c == '_' || c == '.' || c == '\\' || c == '?' || c >= utf8.RuneSelf
}

func wordLength(s string) int {
	n := 0
	for n < len(s) && isWordByte(s[n]) {
		n++
	}
	return n
}

func numberLength(s string) int {
	n := 0
	for n < len(s) && (isDigit(s[n]) || s[n] == '.') {
		n++
	}
	if n == 0 || n+1 >= len(s) || s[n]|0x20 != 'e' {
		return n
	}
	n++
	if s[n] == '+' || s[n] == '-' {
		n++
	}
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

// cornerShape says which parts of an address were given.
type cornerShape uint8

const (
	noCorner cornerShape = iota
	columnOnly
	rowOnly
	wholeCell
)

// parseCorner reads $A$1, A or 1 from the start of s, and gives its length.
func parseCorner(s string, c *Corner) (int, cornerShape) {
	*c = Corner{}
	n := 0
	fixed := func() bool {
		is := strings.HasPrefix(s[n:], "$")
		if is {
			n++
		}
		return is
	}
	c.FixedCol = fixed()
	for ; n < len(s) && isLetter(s[n]) && c.Col <= stored.MaxColumns; n++ {
		c.Col = 26*c.Col + int32(s[n]|0x20-'a'+1)
	}
	c.FixedRow = fixed() || c.Col == 0 && c.FixedCol
	for ; n < len(s) && isDigit(s[n]) && c.Row <= stored.MaxRows; n++ {
		c.Row = 10*c.Row + int32(s[n]-'0')
	}
	switch {
	case c.Col > stored.MaxColumns, c.Row > stored.MaxRows, c.Row == 0 && c.Col == 0,
		n < len(s) && (isWordByte(s[n]) || s[n] == '(' || s[n] == '[' || s[n] == '!'):
		return 0, noCorner
	case c.Row == 0:
		return n, columnOnly
	case c.Col == 0:
		return n, rowOnly
	}
	return n, wholeCell
}

// parseRange reads A1, A1:B2, A:B or 1:2 from the start of s, and gives its length, or 0.
func parseRange(s string, from, to *Corner) int {
	n, shape := parseCorner(s, from)
	if shape != noCorner && strings.HasPrefix(s[n:], ":") {
		if more, same := parseCorner(s[n+1:], to); same == shape {
			switch shape {
			case columnOnly:
				from.Row, from.FixedRow, to.Row, to.FixedRow = 1, true, stored.MaxRows, true
			case rowOnly:
				from.Col, from.FixedCol, to.Col, to.FixedCol = 1, true, stored.MaxColumns, true
			}
			return n + 1 + more
		}
	}
	if shape != wholeCell {
		return 0
	}
	*to = *from
	return n
}
