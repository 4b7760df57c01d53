package reader

import (
	"bytes"
	"context"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// decodeText reads delimited text as one sheet.
func (b *Book) decodeText(ctx context.Context, data []byte, limits Limits) (separator byte, err error) {
	s := &Sheet{File: b.Name, FirstFile: b.Name, Name: stem(b.Name), isText: true}
	text, guessed, err := toUTF8(data)
	if err != nil {
		return 0, err
	}
	if isMarkup(text) {
		return 0, stored.OtherFormat("a web page or an XML file, not a workbook")
	}
	if guessed {
		b.Notes = append(b.Notes, remarkf(Address{Sheet: s}, "The file is not UTF-8, so it was read as Windows-1252."))
	}
	text, separator = findSeparator(text)

	// Counting first refuses a huge file early, and sizes the grid exactly.
	cells, size, rows, lastRow := 0, 0, 0, int32(0)
	err = splitFields(s, text, separator, func(row int32, _ int, field []byte) bool {
		if row != lastRow {
			rows, lastRow = rows+1, row
		}
		cells, size = cells+1, size+len(field)
		return cells <= limits.Cells && (cells%cellsBetweenChecks != 0 || ctx.Err() == nil)
	})
	switch {
	case err != nil:
		return 0, err
	case ctx.Err() != nil:
		return 0, ctx.Err()
	case cells > limits.Cells:
		return 0, stored.TooLarge(int64(limits.Cells), "cells")
	case cells == 0:
		return 0, errEmpty
	}
	g := gridBuilder{rows: make([]gridRow, 0, rows), slots: make([]slot, 0, cells)}
	g.text.Grow(size)
	err = splitFields(s, text, separator, func(row int32, col int, field []byte) bool {
		g.text.Write(field)
		g.add(row, col, Cell{Kind: Text})
		return len(g.slots)%cellsBetweenChecks != 0 || ctx.Err() == nil
	})
	s.grid = g.grid()
	b.Sheets = []*Sheet{s}
	return separator, err
}

// toUTF8 decodes by the byte order mark, else by the bytes themselves.
func toUTF8(data []byte) (text []byte, guessed bool, err error) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	head := data[:min(len(data), 512)]
	wide := len(head) >= 4 && bytes.Count(head, []byte{0}) > len(head)/4
	var enc encoding.Encoding
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		enc = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), wide && data[1] == 0:
		enc = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case wide && data[0] == 0:
		enc = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		enc, guessed = charmap.Windows1252, true
	}
	text = bytes.TrimPrefix(data, []byte("\ufeff"))
	if enc != nil {
		if text, err = enc.NewDecoder().Bytes(text); err != nil {
			return nil, false, errBinary
		}
	}
	text = bytes.TrimRight(text, "\x00\x1a") // padding, and the end mark of old exports
	if bytes.IndexByte(text, 0) >= 0 || bytes.ContainsAny(text[:min(len(text), 512)], "\x01\x02\x03\x04\x05\x06\x07\x08") {
		return nil, false, errBinary
	}
	return text, guessed, nil
}

// separators are in order of preference on a tie.
const separators = "\t;|,"

// findSeparator obeys and removes a sep= line, as Excel does. Without one,
// each of the first lines that shows only one separator votes for it.
func findSeparator(text []byte) (rest []byte, separator byte) {
	head := string(text[:min(len(text), 1<<16)])
	if line := strings.TrimPrefix(head, `"`); len(line) > 4 && strings.EqualFold(line[:4], "sep=") && strings.IndexByte(separators, line[4]) >= 0 {
		if end := strings.IndexAny(head, "\r\n"); end > 0 {
			return text[end+lineBreak(text[end:]):], line[4]
		}
	}
	var bare strings.Builder
	for i, part := range strings.Split(head, `"`) {
		if i%2 == 0 {
			bare.WriteString(part)
		}
	}
	var votes [len(separators)]int
	for line := range strings.FieldsFuncSeq(bare.String(), func(r rune) bool { return r == '\n' || r == '\r' }) {
		if k := soleSeparator(line); k >= 0 {
			votes[k]++
		}
	}
	separator, most := ',', 0
	for k, n := range votes {
		if n > most {
			separator, most = separators[k], n
		}
	}
	return text, separator
}

// soleSeparator gives the index of the one separator in a line, or -1. Commas
// in a number or before a space count only where nothing else could separate.
func soleSeparator(line string) int {
	found, weakComma := -1, false
	for i := range len(line) {
		k := strings.IndexByte(separators, line[i])
		switch {
		case k < 0 || k == found:
		case line[i] == ',' && i > 0 && i+1 < len(line) && (line[i+1] == ' ' || isDigit(line[i-1]) && isDigit(line[i+1])):
			weakComma = true
		case found >= 0:
			return -1
		default:
			found = k
		}
	}
	if found < 0 && weakComma && strings.Count(line, ",") > 2 {
		return len(separators) - 1
	}
	return found
}

// lineBreak gives the length of the line break that text starts with. CR CR LF
// is one break: scripts on Windows write it by mistake.
func lineBreak(text []byte) int {
	for _, mark := range [...]string{"\r\n", "\r\r\n"} {
		if len(text) >= len(mark) && string(text[:len(mark)]) == mark {
			return len(mark)
		}
	}
	return 1
}

// splitFields yields each filled field, trimmed, at the address a spreadsheet
// would give it. encoding/csv will not do: it drops the empty lines that set
// blocks apart, and accepts an inch mark only if an unclosed quote may also
// swallow the rest of the file.
func splitFields(s *Sheet, text []byte, separator byte, yield func(row int32, col int, field []byte) bool) error {
	var ends [256]bool
	ends[separator], ends['\n'], ends['\r'] = true, true, true
	row, col := int32(1), 1
	for i := 0; i < len(text); {
		for i < len(text) && text[i] == ' ' {
			i++
		}
		start := i
		var field []byte
		if i < len(text) && text[i] == '"' {
			var n int
			field, n = unquote(text[i:])
			if i += n; n == 0 || i < len(text) && !ends[text[i]] && bytes.ContainsAny(field, "\r\n") {
				return Faultf(Address{s, row, int32(col)}, "a quotation mark opens here and is not closed; close it or remove it")
			}
		}
		closed := i
		for i < len(text) && !ends[text[i]] {
			i++
		}
		if closed == start || len(bytes.TrimSpace(text[closed:i])) > 0 {
			field = text[start:i]
		}
		if field = trimField(field); len(field) > 0 {
			if col > maxColumns {
				return Faultf(Address{s, row, 1}, "the row has more than 16,384 cells; put the data in rows, one line each")
			}
			if !yield(row, col, field) {
				return nil
			}
		}
		if i == len(text) || text[i] == separator {
			i, col = i+1, col+1
		} else {
			i, row, col = i+lineBreak(text[i:]), row+1, 1
		}
	}
	return nil
}

// unquote reads the quoted field that text starts with. Its length, with the
// quotes, is 0 if it is never closed.
func unquote(text []byte) (field []byte, length int) {
	for i, doubled := 1, false; ; i, doubled = i+1, true {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return nil, 0
		}
		if i += n + 1; i == len(text) || text[i] != '"' {
			if field = text[1 : i-1]; doubled {
				field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
			}
			return field, i
		}
	}
}

// trimField trims a field and unwraps ="00123", by which exports keep zeros.
func trimField(f []byte) []byte {
	n := len(f)
	if n == 0 || f[0] > '=' && f[0] < utf8.RuneSelf && f[n-1] > ' ' && f[n-1] < utf8.RuneSelf || isDigit(f[0]) && isDigit(f[n-1]) {
		return f
	}
	if n >= 3 && f[0] == '=' && f[1] == '"' && bytes.IndexByte(f[2:], '"') == n-3 {
		f = f[2 : n-1]
	}
	return bytes.TrimFunc(f, isBlank)
}
