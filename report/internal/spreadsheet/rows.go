package spreadsheet

import (
	"bytes"
	"compress/flate"
	"encoding/xml"
	"hash/crc32"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Cell is one cell of a row. The zero Cell is left out.
type Cell struct {
	Style    int
	Formula  string
	Text     string
	Number   float64
	IsNumber bool
}

// Rows is a worksheet's rows, compressed as they come, for Save to set into the
// sheet. They are not left to excelize, whose stream writer cuts numbers to 15
// digits: an input copied by it would no longer give the same results.
type Rows struct {
	packed   bytes.Buffer
	pending  bytes.Buffer
	deflater *flate.Writer
	crc      uint32
	size     int
}

// NewRows starts a sheet's rows. It takes over the compressor of the sheet before, if there is one.
func NewRows(before *Rows) *Rows {
	r := &Rows{}
	if before == nil {
		r.deflater, _ = flate.NewWriter(&r.packed, flate.BestSpeed) // fails only on a bad level
		return r
	}
	before.finish()
	r.deflater, before.deflater = before.deflater, nil
	r.deflater.Reset(&r.packed)
	return r
}

func (r *Rows) compress() {
	r.crc, r.size = crc32.Update(r.crc, crc32.IEEETable, r.pending.Bytes()), r.size+r.pending.Len()
	_, _ = r.pending.WriteTo(r.deflater) // it writes to a buffer
}

// finish ends on a whole byte but leaves the stream open, so that more can follow.
func (r *Rows) finish() {
	if r.deflater != nil {
		r.compress()
		_ = r.deflater.Flush()
	}
}

// Add writes a row, numbered from 1. A height of 0 is the sheet's usual one.
func (r *Rows) Add(row int, height float64, cells []Cell) {
	out, number := &r.pending, strconv.Itoa(row)
	out.WriteString(`<row r="` + number)
	if height > 0 {
		out.WriteString(`" customHeight="1" ht="` + strconv.FormatFloat(height, 'f', 2, 64))
	}
	out.WriteString(`">`)
	for i, c := range cells {
		if c == (Cell{}) {
			continue
		}
		start := AppendColumn(append(out.AvailableBuffer(), `<c r="`...), i+1)
		start = strconv.AppendInt(append(append(start, number...), `" s="`...), int64(c.Style), 10)
		out.Write(start)
		r.content(c)
	}
	if out.WriteString("</row>"); out.Len() > 1<<16 {
		r.compress()
	}
}

func (r *Rows) content(c Cell) {
	out := &r.pending
	switch {
	case c.IsNumber:
		out.WriteString(`">`)
		r.formula(c.Formula)
		out.Write(AppendNumber(append(out.AvailableBuffer(), "<v>"...), c.Number))
		out.WriteString("</v></c>")
	case c.Formula != "":
		out.WriteString(`" t="str">`)
		r.formula(c.Formula)
		out.WriteString("<v>")
		r.text(c.Text)
		out.WriteString("</v></c>")
	case c.Text != "":
		out.WriteString(`" t="inlineStr"><is><t xml:space="preserve">`)
		r.text(c.Text)
		out.WriteString("</t></is></c>")
	default:
		out.WriteString(`"/>`)
	}
}

func (r *Rows) formula(s string) {
	if s != "" {
		r.pending.WriteString("<f>")
		r.text(s)
		r.pending.WriteString("</f>")
	}
}

// Escape matches text that Excel would read as a character's code, such as _x0041_ for A.
var Escape = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})`)

func (r *Rows) text(s string) {
	isPlain := len(s) <= excelize.TotalCellChars
	for i := 0; i < len(s) && isPlain; i++ {
		isPlain = s[i] >= ' ' && s[i] <= '~' && s[i] != '<' && s[i] != '>' && s[i] != '&' && s[i] != '_'
	}
	if isPlain {
		r.pending.WriteString(s)
		return
	}
	if s = Cut(Text(s), excelize.TotalCellChars); strings.Contains(s, "_x") {
		s = Escape.ReplaceAllString(s, "_x005F_$1")
	}
	_ = xml.EscapeText(&r.pending, []byte(s))
}

// AppendColumn appends the letters of a column, numbered from 1.
func AppendColumn(to []byte, col int) []byte {
	if col > 26 {
		to = AppendColumn(to, (col-1)/26)
	}
	return append(to, byte('A'+(col-1)%26))
}

// AppendNumber appends the shortest digits that read back as the same number.
func AppendNumber(to []byte, x float64) []byte {
	switch size := max(x, -x); {
	case size < 1e15 && x == float64(int64(x)):
		return strconv.AppendInt(to, int64(x), 10)
	case size < 1e-6 || size >= 1e15:
		return strconv.AppendFloat(to, x, 'E', -1, 64)
	}
	return strconv.AppendFloat(to, x, 'f', -1, 64)
}
