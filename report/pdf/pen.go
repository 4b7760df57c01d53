package pdf

import (
	"strings"
	"unicode/utf8"

	"github.com/jung-kurt/gofpdf"

	"github.com/exhibit/exhibit/templates/theme"
)

type weight uint8

const (
	regular weight = iota
	bold
	italic
)

// style is a face, a size in points and a color.
type style struct {
	weight weight
	size   float64
	color  theme.Color
}

// smallest is the least size of any text.
const smallest = 7

var (
	prose      = style{regular, 9.5, theme.Ink}
	small      = style{regular, 8, theme.Ink}
	aside      = style{regular, 7.5, theme.Muted}
	pageTitle  = style{bold, 17, theme.Accent}
	tableTitle = style{bold, 10.5, theme.Accent}
	panelTitle = style{bold, 8.5, theme.Ink}
)

func (s style) leading() float64 { return s.size * 1.38 }

func (s style) in(c theme.Color) style { return style{s.weight, s.size, c} }

func (s style) as(w weight) style { return style{w, s.size, s.color} }

// pen measures text, and draws on the page that is being painted. Y runs down from the top.
type pen struct {
	out     *gofpdf.Fpdf
	faces   [3]*typeface
	extra   *typeface
	missing map[rune]bool

	// What is in force on the page, since gofpdf repeats whatever it is told.
	face *typeface
	size float64
}

func newPen(out *gofpdf.Fpdf, extra []byte) (*pen, error) {
	p := &pen{out: out, missing: map[rune]bool{}}
	var err error
	for i, data := range [][]byte{regular: theme.Regular(), bold: theme.Bold(), italic: theme.Italic()} {
		if p.faces[i], err = newTypeface([]string{"regular", "bold", "italic"}[i], data); err != nil {
			return nil, err
		}
	}
	if len(extra) > 0 {
		p.extra, err = newExtraTypeface(extra)
	}
	return p, err
}

func (p *pen) width(s string, st style) float64 {
	face, ems := p.faces[st.weight], 0.0
	if isPlain(s) {
		for i := range len(s) {
			ems += face.ascii[s[i]]
		}
		return ems * st.size
	}
	for _, r := range p.runs(s, face) {
		ems += r.width
	}
	return ems * st.size
}

// wrap breaks a text into lines, within a word where it must.
func (p *pen) wrap(s string, st style, width float64) []string {
	width += 0.01 // so that text fits a width that was measured from it
	if !strings.Contains(s, "\n") && p.width(s, st) <= width {
		return []string{s}
	}
	var lines []string
	space := p.width(" ", st)
	for paragraph := range strings.SplitSeq(strings.TrimSpace(s), "\n") {
		line, used := "", 0.0
		for word := range strings.FieldsSeq(paragraph) {
			w := p.width(word, st)
			if line != "" && used+space+w <= width {
				line, used = line+" "+word, used+space+w
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			for line, used = word, w; used > width && utf8.RuneCountInString(line) > 1; used = p.width(line, st) {
				n := p.fitting(line, st, width)
				lines, line = append(lines, line[:n]), line[n:]
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// fitting gives the length of the longest start of a text that fits; at least one character.
func (p *pen) fitting(s string, st style, width float64) int {
	for i, r := range s {
		if width -= p.width(string(r), st); width < 0 && i > 0 {
			return i
		}
	}
	return len(s)
}

// wrapTo wraps a text into at most so many lines, and ends it with an ellipsis if it needs more.
func (p *pen) wrapTo(s string, st style, width float64, most int) []string {
	lines := p.wrap(s, st, width)
	if len(lines) > most {
		last := strings.Join(lines[most-1:most+1], " ")
		lines = append(lines[:most-1], strings.TrimSpace(last[:p.fitting(last, st, width-st.size)])+"…")
	}
	return lines
}

func (p *pen) clip(s string, st style, width float64) string { return p.wrapTo(s, st, width, 1)[0] }

func (p *pen) use(face *typeface, size float64) {
	if face != p.face || size != p.size {
		face.embed(p.out)
		p.out.SetFont(face.name, "", size)
		p.face, p.size = face, size
	}
}

// print draws a text with its baseline at y.
func (p *pen) print(x, y float64, s string, st style) {
	p.out.SetTextColor(st.color.Split())
	if isPlain(s) {
		p.use(p.faces[st.weight], st.size)
		p.out.Text(x, y, s)
		return
	}
	for _, r := range p.runs(s, p.faces[st.weight]) {
		p.use(r.face, st.size)
		p.out.Text(x, y, r.text)
		x += r.width * st.size
	}
}

func (p *pen) stroke(x1, y1, x2, y2, width float64, c theme.Color) {
	p.out.SetDrawColor(c.Split())
	p.out.SetLineWidth(width)
	p.out.Line(x1, y1, x2, y2)
}

func (p *pen) fill(x, y, w, h float64, c theme.Color) {
	p.out.SetFillColor(c.Split())
	p.out.Rect(x, y, w, h, "F")
}
