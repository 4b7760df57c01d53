// Package theme holds the colors and typefaces that the workbook and the PDF share.
package theme

import (
	"fmt"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
)

// Color is red, green and blue, as 0xRRGGBB.
type Color uint32

// The colors of text, rules and fills.
const (
	Ink    Color = 0x1B1F24
	Muted  Color = 0x59636E
	Accent Color = 0x17406D
	Rule   Color = 0xC3CAD2
	Faint  Color = 0xE3E7EC
	Tint   Color = 0xEEF3F8
	Paper  Color = 0xFFFFFF
	Input  Color = 0x0000FF // the blue by which actuaries know a typed figure
	Linked Color = 0x006100 // and the green of one that is linked to it

	Alert   Color = 0xB42318
	Entry   Color = 0xFFF8DC // the ground of a cell to type in
	Largest Color = 0xA9C6E3 // the ground of the largest figure in a shaded column
)

// WorkbookFont has the same widths as the fonts of the PDF.
const WorkbookFont = "Arial"

// Regular gives the text face, Liberation Sans, as TrueType. Do not change the bytes.
func Regular() []byte { return liberationsansregular.TTF }

// Bold gives the bold face.
func Bold() []byte { return liberationsansbold.TTF }

// Italic gives the italic face.
func Italic() []byte { return liberationsansitalic.TTF }

// Series gives the color of a chart's i-th series of n. Neighbors differ in
// lightness, so that they stay apart in gray; many series run from light to dark.
func Series(i, n int) Color {
	few := [...]Color{Accent, 0x8FB4D9, 0x6B7580, 0xD5DBE1, 0x3F7CB8, 0x1B1F24}
	if n <= len(few) {
		return few[i]
	}
	return Color(0xA9C6E3).Mix(0x0B2545, float64(i)/float64(n-1))
}

// Stroke is Series for lines and points, which need darker colors than bars do.
func Stroke(i, n int) Color {
	few := [...]Color{Accent, 0x6FA0D0, 0x59636E, 0xA3ACB6, 0x2F6FB0, 0x000000}
	if n <= len(few) {
		return few[i]
	}
	return Series(i, n)
}

// Split gives red, green and blue, each from 0 to 255.
func (c Color) Split() (r, g, b int) { return int(c >> 16 & 0xFF), int(c >> 8 & 0xFF), int(c & 0xFF) }

// RGBA makes Color an image/color.Color.
func (c Color) RGBA() (r, g, b, a uint32) {
	return uint32(c>>16&0xFF) * 0x101, uint32(c>>8&0xFF) * 0x101, uint32(c&0xFF) * 0x101, 0xFFFF
}

// Hex spells the color as RRGGBB.
func (c Color) Hex() string { return fmt.Sprintf("%06X", uint32(c)) }

// Mix gives the color that lies a share of the way to another.
func (c Color) Mix(other Color, share float64) Color {
	var mixed Color
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(c>>shift&0xFF), float64(other>>shift&0xFF)
		mixed |= Color(from+float64((to-from)*share)+0.5) << shift
	}
	return mixed
}
