package spreadsheet

import (
	"math"
	"strings"
	"unicode/utf16"

	"github.com/exhibit/exhibit/compute"
)

// NumberFormat gives the format in which Excel shows figures as Type.Print does.
func NumberFormat(t compute.Type) string {
	digits := digits(t)
	if t.Base() == compute.Year {
		return digits
	}
	return digits + "_);(" + digits + ")"
}

// NearZeroFormat is NumberFormat for a figure that IsNearZero, which Excel would show as (0).
func NearZeroFormat(t compute.Type) string {
	digits, zeros := digits(t), t.Decimals()
	if t.IsPercent() {
		zeros += 2
	}
	return "[<=-0." + strings.Repeat("0", zeros) + "5](" + digits + ");[<0]" + digits + "_);" + digits + "_)"
}

// IsNearZero reports whether a figure is negative but prints as zero.
func IsNearZero(x float64, t compute.Type) bool {
	if t.IsPercent() {
		x *= 100
	}
	return x < 0 && -x*math.Pow10(t.Decimals()) < 0.5
}

func digits(t compute.Type) string {
	s := "#,##0"
	if t.Base() == compute.Year {
		s = "0"
	}
	if n := t.Decimals(); n > 0 {
		s += "." + strings.Repeat("0", min(n, 30))
	}
	if t.IsPercent() {
		s += "%"
	}
	return s
}

// Text replaces the characters that XML forbids.
func Text(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, s)
}

// Cut shortens a text to so many characters, counted as Excel does, in UTF-16.
func Cut(s string, most int) string {
	for i, r := range s {
		if most -= utf16.RuneLen(r); most < 0 {
			return s[:i]
		}
	}
	return s
}
