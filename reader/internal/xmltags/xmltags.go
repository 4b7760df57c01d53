// Package xmltags scans XML tag by tag, without the allocations that make
// encoding/xml several times slower on a large sheet.
package xmltags

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Tag is an XML tag and the text after it, valid until the next is read.
type Tag struct {
	Name    []byte // without its prefix
	Text    []byte // still escaped
	Closing bool   // </name>
	Empty   bool   // <name/>

	attrs []byte
}

// Opens reports whether the tag starts an element that has content.
func (t *Tag) Opens() bool { return !t.Closing && !t.Empty }

// Ends reports whether the tag ends an element.
func (t *Tag) Ends() bool { return t.Closing || t.Empty }

// Scan hands each tag of a document in UTF-8 to visit. XML allows < only at the
// start of a tag, comments and CDATA aside, so the stream is cut there. A
// document that stops before its root closes is damaged.
func Scan(r io.Reader, visit func(*Tag) error) error {
	in := bufio.NewReaderSize(r, 1<<16)
	if _, err := in.ReadSlice('<'); err != nil {
		return stored.ErrDamaged
	}
	var t Tag
	for depth, seen := 0, false; ; {
		piece, err := nextPiece(in)
		last := errors.Is(err, io.EOF)
		if err != nil && !last || len(piece) == 0 {
			return stored.ErrDamaged
		}
		if piece[0] != '?' && piece[0] != '!' {
			if !t.parse(piece) {
				return stored.ErrDamaged
			}
			seen = true
			if t.Closing {
				depth--
			} else if !t.Empty {
				depth++
			}
			if err := visit(&t); err != nil {
				return err
			}
		}
		if last {
			if depth != 0 || !seen {
				return stored.ErrDamaged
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
			inner, err = appendUntil(in, inner, '>')
			if err != nil && !errors.Is(err, bufio.ErrBufferFull) || len(inner) > maxPiece {
				return nil, stored.ErrDamaged
			}
		}
		if end == "]]>" {
			piece = append(piece, html.EscapeString(string(inner[8:len(inner)-3]))...)
		}
	}
	return nil, stored.ErrDamaged
}

func appendUntil(in *bufio.Reader, to []byte, delim byte) ([]byte, error) {
	more, err := in.ReadSlice(delim)
	return append(to, more...), err
}

func (t *Tag) parse(piece []byte) bool {
	t.Closing = piece[0] == '/'
	if t.Closing {
		piece = piece[1:]
	}
	start, i := 0, 0
	for ; i < len(piece) && piece[i] > ' ' && piece[i] != '>' && piece[i] != '/'; i++ {
		if piece[i] == ':' {
			start = i + 1
		}
	}
	t.Name = piece[start:i]
	for j, quote := i, byte(0); j < len(piece); j++ {
		switch c := piece[j]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			t.attrs, t.Text, t.Empty = piece[i:j], piece[j+1:], j > 0 && piece[j-1] == '/'
			return true
		}
	}
	return false
}

// NextAttr takes the tag's next attribute. The name is nil after the last.
func (t *Tag) NextAttr() (name, value []byte) {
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

// Attr finds one attribute, using up those before it.
func (t *Tag) Attr(want string) []byte {
	for name, value := t.NextAttr(); name != nil; name, value = t.NextAttr() {
		if string(name) == want {
			return value
		}
	}
	return nil
}

// Unescape gives the text that some escaped XML stands for.
func Unescape(raw []byte) string { return html.UnescapeString(string(raw)) }
