package xlsx

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xmltags"
)

// richText gathers the runs of a string, leaving out phonetic guides.
type richText struct {
	raw      []byte
	phonetic bool
}

func (r *richText) add(t *xmltags.Tag) {
	switch string(t.Name) {
	case "rPh":
		r.phonetic = t.Opens()
	case "t":
		if t.Opens() && !r.phonetic {
			r.raw = append(r.raw, t.Text...)
		}
	}
}

// cellText undoes XML's escapes and Excel's own.
func cellText(raw []byte) string {
	return strings.ToValidUTF8(unescapeControls(xmltags.Unescape(raw)), "\ufffd")
}

var controlEscape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescapeControls turns _x000D_ into the character that it stands for.
func unescapeControls(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return controlEscape.ReplaceAllStringFunc(s, func(m string) string {
		r, _ := strconv.ParseUint(m[2:6], 16, 16) // the pattern admits only these digits
		return string(rune(r))
	})
}

// atoi reads up to eight digits, or gives -1.
func atoi(digits []byte) int {
	if len(digits) == 0 || len(digits) > 8 {
		return -1
	}
	n := 0
	for _, d := range digits {
		if d < '0' || d > '9' {
			return -1
		}
		n = 10*n + int(d-'0')
	}
	return n
}

// parseCell reads an address such as D7, or gives zeros.
func parseCell(ref []byte) (row, col int) {
	i := 0
	for ; i < len(ref) && i < 3 && 'A' <= ref[i] && ref[i] <= 'Z'; i++ {
		col = 26*col + int(ref[i]-'A'+1)
	}
	row = atoi(ref[i:])
	if row <= 0 {
		return 0, 0
	}
	return row, col
}

// parseRange reads D7:F9 or D7.
func parseRange(ref []byte) stored.Range {
	from, to, ok := bytes.Cut(ref, []byte(":"))
	if !ok {
		to = from
	}
	var r stored.Range
	r.Top, r.Left = parseCell(from)
	r.Bottom, r.Right = parseCell(to)
	return r
}
