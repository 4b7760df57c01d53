package reader

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// trim removes spaces of every width, and byte order marks, from both ends.
func trim(s string) string {
	if n := len(s); n == 0 || s[0] > ' ' && s[0] < utf8.RuneSelf && s[n-1] > ' ' && s[n-1] < utf8.RuneSelf {
		return s
	}
	return strings.TrimFunc(s, isBlank)
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}

// plainNumber reads up to 15 digits with a minus and a decimal mark at most,
// which is nearly every number. Both operands of the division are exact, so
// the result is correctly rounded.
func plainNumber(s string, mark byte) (float64, bool) {
	sign := 1.0
	if s != "" && s[0] == '-' {
		sign, s = -1, s[1:]
	}
	if s == "" || len(s) > 15 {
		return 0, false
	}
	var n int64
	scale := 1.0
	for i := range len(s) {
		switch {
		case isDigit(s[i]):
			n = 10*n + int64(s[i]-'0')
		case s[i] == mark && scale == 1 && i < len(s)-1:
			for range len(s) - 1 - i {
				scale *= 10
			}
		default:
			return 0, false
		}
	}
	if n == 0 {
		return 0, true
	}
	return sign * float64(n) / scale, true
}

// parseNumber reads a number as people type it: 1,234, $1,234, (1,234),
// 1 234,5, −5, 5-, 5%, 1.2E+06.
func parseNumber(s string, mark byte) (v float64, percent, ok bool) {
	if v, ok := plainNumber(s, mark); ok {
		return v, false, true
	}
	if len(s) > 400 || !mayBeNumber(s) {
		return 0, false, false
	}
	s, percent = cutPercent(s)
	s, negative := cutSign(cutCurrency(s))
	if !percent {
		s, percent = cutPercent(s)
	}
	s = cutCurrency(s)
	exponent, scientific := 0, false
	if i := strings.IndexAny(s, "eE"); i > 0 {
		e, err := strconv.ParseInt(s[i+1:], 10, 16)
		if err != nil {
			return 0, false, false
		}
		s, exponent, scientific = s[:i], int(e), true
	}
	whole, fraction, _ := strings.Cut(s, string(rune(mark)))
	if scientific && whole != "" && !allDigits(whole) { // 2.100E-02 has no thousands
		return 0, false, false
	}
	whole, ok = ungroup(whole)
	if !ok || fraction != "" && !allDigits(fraction) || whole == "" && fraction == "" {
		return 0, false, false
	}
	if whole == "000" && fraction == "" { // the unit ($000)
		return 0, false, false
	}
	if percent {
		exponent -= 2
	}
	v, err := strconv.ParseFloat(whole+"."+fraction+"e"+strconv.Itoa(exponent), 64)
	if err != nil {
		return 0, false, false
	}
	if negative && v != 0 {
		v = -v
	}
	return v, percent, true
}

// mayBeNumber turns away words and most identifiers cheaply.
func mayBeNumber(s string) bool {
	digits, letters := 0, 0
	for i := range len(s) {
		if isDigit(s[i]) {
			digits++
		} else if b := s[i] | 0x20; 'a' <= b && b <= 'z' {
			letters++
		}
	}
	return digits > 0 && letters <= 3
}

func cutPercent(s string) (string, bool) {
	s, ok := strings.CutSuffix(s, "%")
	return trim(s), ok
}

func cutSign(s string) (rest string, negative bool) {
	if len(s) > 2 && s[0] == '(' && s[len(s)-1] == ')' {
		return trim(s[1 : len(s)-1]), true
	}
	for _, minus := range [...]string{"-", "−", "–"} {
		if rest, ok := strings.CutPrefix(s, minus); ok {
			return trim(rest), true
		}
	}
	if rest, ok := strings.CutSuffix(s, "-"); ok {
		return rest, true
	}
	return strings.TrimPrefix(s, "+"), false
}

// cutCurrency removes one currency sign or code from either end. A code needs
// a space, since USD100 may be an identifier.
func cutCurrency(s string) string {
	if r, n := utf8.DecodeRuneInString(s); unicode.Is(unicode.Sc, r) {
		return trim(s[n:])
	}
	if r, n := utf8.DecodeLastRuneInString(s); unicode.Is(unicode.Sc, r) {
		return trim(s[:len(s)-n])
	}
	if !strings.ContainsAny(s, "$ \u00a0") {
		return s
	}
	for _, code := range [...]string{"US$", "C$", "A$", "R$", "USD", "EUR", "GBP", "CHF", "CAD", "AUD", "JPY"} {
		if rest, ok := strings.CutPrefix(s, code); ok {
			return trim(rest)
		}
		if rest, ok := strings.CutSuffix(s, code); ok {
			return trim(rest)
		}
	}
	return s
}

// ungroup removes the separators from a whole number, if they stand where
// thousands do (or lakhs, with commas).
func ungroup(s string) (string, bool) {
	i := strings.IndexFunc(s, func(r rune) bool { return r < '0' || r > '9' })
	if i < 0 {
		return s, true
	}
	sep, _ := utf8.DecodeRuneInString(s[i:])
	if i == 0 || i > 3 || s[0] == '0' || !strings.ContainsRune(",. '’\u00a0\u202f\u2009", sep) {
		return "", false
	}
	groups := strings.Split(s, string(sep))
	lakhs := sep == ',' && i <= 2 && len(groups[1]) == 2
	for k, g := range groups[1:] {
		want := 3
		if lakhs && k < len(groups)-2 {
			want = 2
		}
		if len(g) != want || !allDigits(g) {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

// ParseDegrees reads a latitude or longitude: -93.6, 93.6 W, W93.6 or 93°36'00"W.
func ParseDegrees(c Cell) (float64, bool) {
	if c.Kind != Text {
		return c.Number, c.Kind == Number && !c.Percent
	}
	s := strings.ToUpper(c.text)
	body := trim(strings.Trim(s, "NSEW"))
	letters := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) && r != 'º' {
			return r
		}
		return -1
	}, s)
	body, negative := cutSign(body)
	parts := strings.FieldsFunc(body, func(r rune) bool { return strings.ContainsRune("°º'\"′″’”: ", r) })
	if len(letters) > 1 || negative && letters != "" || len(parts) == 0 || len(parts) > 3 || len(parts) == 1 && parts[0] == s {
		return 0, false
	}
	degrees, unit := 0.0, 1.0
	for i, p := range parts {
		v, ok := plainNumber(strings.Replace(p, ",", ".", 1), '.')
		if !ok || v < 0 || i > 0 && v >= 60 {
			return 0, false
		}
		degrees += v / unit
		unit *= 60
	}
	if negative || letters == "S" || letters == "W" {
		degrees = -degrees
	}
	return degrees, true
}
