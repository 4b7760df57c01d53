package pdf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jung-kurt/gofpdf"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// missingMark stands for a character that no font has.
const missingMark = '□'

// typeface is one font and the widths of its characters, in ems.
type typeface struct {
	name     string
	data     []byte
	font     *sfnt.Font
	buffer   sfnt.Buffer
	ascii    [utf8.RuneSelf]float64
	widths   map[rune]float64 // negative for a character that the font lacks
	embedded bool
}

func newTypeface(name string, data []byte) (*typeface, error) {
	parsed, err := sfnt.Parse(data)
	if err != nil {
		return nil, err
	}
	t := &typeface{name: name, data: data, font: parsed, widths: map[rune]float64{}}
	for r := ' '; r <= '~'; r++ {
		t.ascii[r] = t.width(r)
	}
	return t, nil
}

func (t *typeface) width(r rune) float64 {
	w, known := t.widths[r]
	if known {
		return w
	}
	w = -1
	// gofpdf cannot write characters past the basic plane.
	if glyph, err := t.font.GlyphIndex(&t.buffer, r); err == nil && glyph != 0 && r < 0xFFFF {
		if advance, err := t.font.GlyphAdvance(&t.buffer, glyph, fixed.I(1000), font.HintingNone); err == nil {
			w = float64(advance.Round()) / 1000
		}
	}
	t.widths[r] = w
	return w
}

func (t *typeface) embed(out *gofpdf.Fpdf) {
	if !t.embedded {
		out.AddUTF8FontFromBytes(t.name, "", slices.Clone(t.data)) // gofpdf writes into the bytes
		t.embedded = true
	}
}

var errFont = errors.New("the configured font cannot be embedded; use a .ttf file with TrueType outlines, not a collection (.ttc) or an .otf file")

// newExtraTypeface tries the user's font on a page of its own, since gofpdf panics on one that it cannot read.
func newExtraTypeface(data []byte) (t *typeface, err error) {
	if !bytes.HasPrefix(data, []byte{0, 1, 0, 0}) && !bytes.HasPrefix(data, []byte("true")) {
		return nil, errFont
	}
	if t, err = newTypeface("extra", data); err != nil {
		return nil, errFont
	}
	defer func() {
		if recover() != nil {
			t, err = nil, errFont
		}
	}()
	trial := gofpdf.New("P", "pt", "letter", "")
	trial.AddUTF8FontFromBytes(t.name, "", slices.Clone(data))
	trial.AddPage()
	trial.SetFont(t.name, "", 10)
	trial.Text(0, 0, "a")
	if trial.Output(io.Discard) != nil {
		return nil, errFont
	}
	return t, nil
}

func isPlain(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// run is some text that one font can print.
type run struct {
	face  *typeface
	text  string
	width float64 // in ems
}

// runs splits a text among the fonts, and notes the characters that none has.
func (p *pen) runs(s string, face *typeface) []run {
	var runs []run
	for _, r := range norm.NFC.String(s) {
		in := face
		switch {
		case unicode.IsSpace(r) || unicode.IsControl(r):
			r = ' '
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
			continue
		case face.width(r) >= 0:
		case p.extra != nil && p.extra.width(r) >= 0:
			in = p.extra
		default:
			p.missing[r], r = true, missingMark
		}
		if len(runs) == 0 || runs[len(runs)-1].face != in {
			runs = append(runs, run{face: in})
		}
		last := &runs[len(runs)-1]
		last.text, last.width = last.text+string(r), last.width+in.width(r)
	}
	return runs
}

func (p *pen) missingWarning() string {
	const most = 12
	if len(p.missing) == 0 {
		return ""
	}
	var codes []string
	for _, r := range slices.Sorted(maps.Keys(p.missing))[:min(most, len(p.missing))] {
		codes = append(codes, fmt.Sprintf("%U", r))
	}
	if more := len(p.missing) - most; more > 0 {
		codes = append(codes, fmt.Sprintf("and %d more", more))
	}
	return fmt.Sprintf("The PDF's fonts lack some characters, which are printed as %c: %s. The workbook has them. "+
		"To print another script, name a TrueType font in the configuration; emoji cannot be printed.", missingMark, strings.Join(codes, ", "))
}

// basicPlane makes a text safe for bookmarks and properties, which need no font.
func basicPlane(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= 0xFFFF:
			return missingMark
		case unicode.IsControl(r):
			return ' '
		}
		return r
	}, s)
}
