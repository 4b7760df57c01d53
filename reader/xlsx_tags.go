package reader

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// tag is an XML tag and the text after it, valid until the next is read.
type tag struct {
	name    []byte // without its prefix
	attrs   []byte
	text    []byte // still escaped
	closing bool   // </name>
	empty   bool   // <name/>
}

// scan hands each tag of a part to visit. XML allows < only at the start of a
// tag, comments and CDATA aside, so the stream is cut there. A part that stops
// before its root closes is damaged.
func (w *workbook) scan(part string, visit func(*tag) error) error {
	f := w.parts[part]
	if f == nil {
		return errDamaged
	}
	r, err := f.Open()
	if err != nil {
		return errDamaged
	}
	defer r.Close()
	in := bufio.NewReaderSize(r, 1<<16)
	if _, err := in.ReadSlice('<'); err != nil {
		return errDamaged
	}
	var t tag
	for depth, seen := 0, false; ; {
		piece, err := nextPiece(in)
		last := errors.Is(err, io.EOF)
		if err != nil && !last || len(piece) == 0 {
			return errDamaged
		}
		if piece[0] != '?' && piece[0] != '!' {
			if !t.parse(piece) {
				return errDamaged
			}
			if seen = true; t.closing {
				depth--
			} else if !t.empty {
				depth++
			}
			if err := visit(&t); err != nil {
				return err
			}
		}
		if last {
			if depth != 0 || !seen {
				return errDamaged
			}
			return nil
		}
	}
}

// maxPiece is far more than the 32,767 characters that a cell can hold.
const maxPiece = 1 << 24

// nextPiece reads up to the next tag, folding any CDATA into the text.
func nextPiece(in *bufio.Reader) ([]byte, error) {
	piece, err := in.ReadSlice('<')
	if err == nil && piece[0] != '!' && in.Buffered() > 0 { // so Peek will not move the buffer
		if next, _ := in.Peek(1); next[0] != '!' {
			return piece[:len(piece)-1], nil
		}
	}
	piece = bytes.Clone(piece)
	for ; len(piece) < maxPiece; piece, err = appendUntil(in, piece, '<') {
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil {
			return piece, err
		}
		piece = piece[:len(piece)-1]
		head, _ := in.Peek(8)
		end := "-->"
		if string(head) == "![CDATA[" {
			end = "]]>"
		} else if !bytes.HasPrefix(head, []byte("!--")) {
			return piece, nil
		}
		var inner []byte
		for !bytes.HasSuffix(inner, []byte(end)) {
			if inner, err = appendUntil(in, inner, '>'); err != nil && !errors.Is(err, bufio.ErrBufferFull) || len(inner) > maxPiece {
				return nil, errDamaged
			}
		}
		if end == "]]>" {
			piece = append(piece, html.EscapeString(string(inner[8:len(inner)-3]))...)
		}
	}
	return nil, errDamaged
}

func appendUntil(in *bufio.Reader, to []byte, delim byte) ([]byte, error) {
	more, err := in.ReadSlice(delim)
	return append(to, more...), err
}

func (t *tag) parse(piece []byte) bool {
	if t.closing = piece[0] == '/'; t.closing {
		piece = piece[1:]
	}
	start, i := 0, 0
	for ; i < len(piece) && piece[i] > ' ' && piece[i] != '>' && piece[i] != '/'; i++ {
		if piece[i] == ':' {
			start = i + 1
		}
	}
	t.name = piece[start:i]
	for j, quote := i, byte(0); j < len(piece); j++ {
		switch c := piece[j]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			t.attrs, t.text, t.empty = piece[i:j], piece[j+1:], j > 0 && piece[j-1] == '/'
			return true
		}
	}
	return false
}

// nextAttr takes the tag's next attribute. The name is nil after the last.
func (t *tag) nextAttr() (name, value []byte) {
	a := t.attrs
	for i, c := range a {
		if c != '"' && c != '\'' {
			continue
		}
		end := i + 1
		for end < len(a) && a[end] != c {
			end++
		}
		from, to := 0, i
		for from < to && a[from] <= ' ' {
			from++
		}
		for from < to && (a[to-1] == '=' || a[to-1] <= ' ') {
			to--
		}
		t.attrs = a[min(end+1, len(a)):]
		return a[from:to], a[i+1 : end]
	}
	return nil, nil
}

// attr finds one attribute, using up those before it.
func (t *tag) attr(want string) []byte {
	for name, value := t.nextAttr(); name != nil; name, value = t.nextAttr() {
		if string(name) == want {
			return value
		}
	}
	return nil
}

var controlEscape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// cellText undoes XML's escapes and Excel's own (_x000D_), and trims.
func cellText(raw []byte) string {
	s := html.UnescapeString(string(raw))
	if strings.Contains(s, "_x") {
		s = controlEscape.ReplaceAllStringFunc(s, func(m string) string {
			r, _ := strconv.ParseUint(m[2:6], 16, 16)
			return string(rune(r))
		})
	}
	return trim(strings.ToValidUTF8(s, "\ufffd"))
}
