package compute

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Type says what an input or a result is, and so how it is read and printed.
type Type uint16

// The types. Amount and Number take their decimals from the size of the figures.
const (
	Text         Type = iota // words, kept as typed
	Amount                   // money, or any quantity with thousands separators
	Count                    // a whole number
	Number                   // about four significant digits
	Factor                   // three decimals
	Percent                  // a share or rate; an input above 1 needs its percent sign
	Ratio                    // a percentage that may pass 100%; an input above 10 needs its sign
	Year                     // a year, age or index: no separators
	Flag                     // yes or no
	Distribution             // distribution text
)

const decimalsShift = 8

// Digits gives the type with a fixed number of decimals.
func (t Type) Digits(n int) Type { return t.Base() | Type(n+1)<<decimalsShift }

// Base gives the type without fixed decimals.
func (t Type) Base() Type { return t & (1<<decimalsShift - 1) }

// IsPercent reports whether the type prints as a percentage.
func (t Type) IsPercent() bool { return t.Base() == Percent || t.Base() == Ratio }

// Decimals gives the decimals that Fit or Digits fixed.
func (t Type) Decimals() int { return max(0, int(t>>decimalsShift)-1) }

// Fit fixes the decimals, unless Digits has, to suit figures that stand together.
func (t Type) Fit(xs ...float64) Type {
	if t != t.Base() {
		return t
	}
	var sizes []float64
	for _, x := range xs {
		if x != 0 && numeric.Finite(x) {
			sizes = append(sizes, math.Abs(x))
		}
	}
	slices.Sort(sizes)
	// Rounding noise beside real figures must not set the decimals.
	for len(sizes) > 0 && sizes[0] < 1e-11*max(1, sizes[len(sizes)-1]) {
		sizes = sizes[1:]
	}
	if t.IsPercent() {
		for i := range sizes {
			sizes[i] *= 100
		}
	}
	return t.Digits(t.decimalsFor(sizes))
}

func (t Type) decimalsFor(sizes []float64) int {
	const most = 10
	lead, exact := 1, 0 // digits of the middle figure before the point; decimals that show all exactly
	if len(sizes) > 0 {
		lead = int(math.Floor(math.Log10(sizes[len(sizes)/2]))) + 1
	}
	for _, x := range sizes {
		for ; exact < most; exact++ {
			if y := x * math.Pow10(exact); math.Abs(y-math.Round(y)) <= 1e-12*y {
				break
			}
		}
	}
	switch t {
	case Count:
		return min(exact, 1)
	case Factor:
		return 3
	case Percent, Ratio:
		if exact <= 2 {
			return max(1, exact)
		}
		return min(max(1, 2-lead), 6)
	case Amount:
		if exact == 0 || lead > 3 {
			return 0
		}
		return min(max(2, min(exact, 3-lead)), most)
	case Year:
		return min(exact, 2)
	}
	return min(max(0, 4-lead), exact)
}

// Print spells a figure as reports do: 1,234 and (1,234), 1.050, 5.2%. A
// figure that does not exist is a dash.
func (t Type) Print(x float64) string {
	if !numeric.Finite(x) {
		return "–"
	}
	t = t.Fit(x)
	suffix := ""
	if t.IsPercent() {
		x, suffix = x*100, "%"
	}
	size := math.Abs(x)
	// Halves round away from zero, as in Excel, so the PDF and the workbook agree.
	if scale := math.Pow10(t.Decimals()); size*scale < 1e13 {
		size = math.Round(size*scale*(1+1e-15)) / scale
	}
	s := strconv.FormatFloat(size, 'f', t.Decimals(), 64)
	if t.Base() != Year {
		whole, _, _ := strings.Cut(s, ".")
		for i := len(whole) - 3; i > 0; i -= 3 {
			s = s[:i] + "," + s[i:]
		}
	}
	switch {
	case x >= 0 || size == 0:
		return s + suffix
	case t.Base() == Year:
		return "-" + s
	}
	return "(" + s + suffix + ")"
}

// Prose spells a figure for a sentence, where a minus sign reads better than parentheses.
func (t Type) Prose(x float64) string {
	s := t.Print(x)
	if inner, negative := strings.CutPrefix(s, "("); negative {
		return "-" + strings.TrimSuffix(inner, ")")
	}
	return s
}
