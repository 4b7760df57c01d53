package resultbook

import (
	"iter"
	"math"
	"strings"
	"unicode"
)

// Print is a cell's fingerprint. It outlasts saving by a spreadsheet program, and misses one edit in 3,844.
type Print [2]byte

// Prints that no content has.
var (
	empty = Print{'.', '.'}
	Any   = Print{'?', '?'} // matches whatever the cell holds
)

const (
	digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	endRow = "/"
)

// mix spreads a change in any bit over all of them, as the last step of SplitMix64 does.
func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xBF58476D1CE4E5B9
	h = (h ^ h>>27) * 0x94D049BB133111EB
	return h ^ h>>31
}

func printOf(h uint64) Print {
	const base = uint64(len(digits))
	h = mix(h + 1)
	return Print{digits[h%base], digits[h/base%base]}
}

// OfNumber looks at seven digits, since programs save different numbers of them.
func OfNumber(x float64) Print {
	if x == 0 {
		x = 0 // not -0
	}
	return printOf(uint64(math.Float32bits(float32(x))))
}

// OfText looks at the letters and digits of a text's start, since programs differ in white space and escapes.
func OfText(text string) Print {
	const most = 400
	h, n := uint64(1)<<32, 0
	for _, r := range text {
		if n < most && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			h, n = mix(h+uint64(r)), n+1
		}
	}
	if n == 0 {
		return empty
	}
	return printOf(h)
}

// OfFormula looks at where a formula's references lie, as seen from its cell, and at its arithmetic signs.
// Programs spell numbers, sheets and functions in their own ways.
func OfFormula(formula string, row, col int) Print {
	h := uint64(2) << 32
	for rest := formula; rest != ""; {
		n := 1
		switch c := rest[0]; {
		case c == '"' || c == '\'':
			n = min(len(rest), strings.IndexByte(rest[1:], c)+2)
		case c == '*' || c == '/' || c == '+' || c == '-':
			h += mix(uint64(c))
		case isWordByte(c):
			n = wordLength(rest)
			isName := n < len(rest) && (rest[n] == '(' || rest[n] == '!')
			if r, c, ok := cellOf(rest[:n]); ok && !isName {
				h += mix(uint64(r-row)<<20 + uint64(c-col))
			}
		}
		rest = rest[n:]
	}
	return printOf(h)
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isWordByte(c byte) bool {
	return isDigit(c) || c >= 'A' && c <= 'Z' || c >= 'a' && c <= 'z' || c == '$' || c == '.' || c == '_' || c >= 0x80
}

// wordLength measures a name, a reference or a number, the sign of its exponent included.
func wordLength(s string) int {
	n := 1
	for n < len(s) {
		isExponentSign := isDigit(s[0]) && (s[n] == '-' || s[n] == '+') && (s[n-1] == 'E' || s[n-1] == 'e')
		if !isWordByte(s[n]) && !isExponentSign {
			break
		}
		n++
	}
	return n
}

func cellOf(word string) (row, col int, ok bool) {
	for _, c := range []byte(word) {
		switch {
		case c == '$':
		case c >= 'A' && c <= 'Z' && row == 0:
			col = col*26 + int(c-'A') + 1
		case isDigit(c) && col > 0:
			row = row*10 + int(c-'0')
		default:
			return 0, 0, false
		}
	}
	return row, col, row > 0
}

// Prints is the fingerprints of a sheet's cells, row by row, as text.
type Prints struct {
	text       strings.Builder
	rows, cols int // that are complete; of the row after them
}

// Add takes the next cell in reading order. Rows and columns count from 1.
func (p *Prints) Add(row, col int, cell Print) {
	if cell == empty {
		return
	}
	for ; p.rows < row-1; p.rows++ {
		p.text.WriteString(endRow)
		p.cols = 0
	}
	for ; p.cols < col-1; p.cols++ {
		p.text.Write(empty[:])
	}
	p.text.Write(cell[:])
	p.cols++
}

func (p *Prints) String() string { return p.text.String() }

// Changed yields the row and column of each cell whose fingerprints differ.
func Changed(before, after string) iter.Seq2[int, int] {
	return func(yield func(row, col int) bool) {
		for row := 1; before != "" || after != ""; row++ {
			var was, is string
			was, before, _ = strings.Cut(before, endRow)
			is, after, _ = strings.Cut(after, endRow)
			for col := 1; was != is && 2*col <= max(len(was), len(is)); col++ {
				a, b := printAt(was, col), printAt(is, col)
				if a != b && a != Any && b != Any && !yield(row, col) {
					return
				}
			}
		}
	}
}

func printAt(row string, col int) Print {
	if len(row) < 2*col {
		return empty
	}
	return Print{row[2*col-2], row[2*col-1]}
}
