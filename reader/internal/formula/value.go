package formula

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Value is what a cell holds or a formula gives. If its Kind is Unsaved, Text says why it cannot be calculated.
type Value struct {
	Kind   stored.Kind
	Number float64
	Text   string
}

var (
	errDivide    = Value{Kind: stored.Error, Text: "#DIV/0!"}
	errMissing   = Value{Kind: stored.Error, Text: "#N/A"}
	errNumber    = Value{Kind: stored.Error, Text: "#NUM!"}
	errReference = Value{Kind: stored.Error, Text: "#REF!"}
	errValue     = Value{Kind: stored.Error, Text: "#VALUE!"}
)

func number(x float64) Value {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return errNumber
	}
	return Value{Kind: stored.Number, Number: x}
}

func text(s string) Value { return Value{Kind: stored.Text, Text: s} }

func truth(is bool) Value {
	if is {
		return Value{Kind: stored.Bool, Number: 1}
	}
	return Value{Kind: stored.Bool}
}

func (v Value) isError() bool  { return v.Kind == stored.Error }
func (v Value) isNumber() bool { return v.Kind == stored.Number }

var plainNumber = regexp.MustCompile(`^ *[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)? *$`)

// parseNumber reads a text that is a number in every locale that has the decimal point.
func parseNumber(s string) (float64, bool) {
	if s == "" || isLetter(s[0]) || !plainNumber.MatchString(s) {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	return x, err == nil
}

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }

// asNumber gives a value as arithmetic takes it: a number, or an error.
func (e *evaluation) asNumber(v Value) Value {
	switch v.Kind {
	case stored.Error:
		return v
	case stored.Text:
		if x, ok := parseNumber(v.Text); ok {
			return number(x)
		}
		if hasDigit(v.Text) { // perhaps a date or an amount, as the user's locale has it
			return e.refuse("calculates with the text " + strconv.Quote(v.Text))
		}
		return errValue
	}
	return number(v.Number)
}

// asText gives a value as & takes it: a text, or an error.
func (e *evaluation) asText(v Value) Value {
	switch size := math.Abs(v.Number); {
	case v.Kind == stored.Error:
		return v
	case v.Kind == stored.Bool && v.Number == 0:
		return text("FALSE")
	case v.Kind == stored.Bool:
		return text("TRUE")
	case v.Kind != stored.Number:
		return text(v.Text)
	case size == 0:
		return text("0")
	case size < 1e-4 || size >= 1e15:
		return e.refuse("makes text of a very large or small number")
	}
	return text(strconv.FormatFloat(significant(v.Number), 'f', -1, 64))
}

// asTruth gives a value as IF takes it: a truth value, or an error.
func (e *evaluation) asTruth(v Value) Value {
	switch v.Kind {
	case stored.Error:
		return v
	case stored.Text:
		return e.refuse("takes a text for true or false")
	}
	return truth(v.Number != 0)
}

// significant rounds to the 15 digits that a spreadsheet keeps.
func significant(x float64) float64 {
	if x == math.Trunc(x) {
		return x
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64) // it reads what it wrote
	return rounded
}

// nearlyEqual reports whether two numbers differ by no more than the noise of binary fractions.
func nearlyEqual(x, y float64) bool {
	const noise = 0x1p-48
	return x == y || math.Abs(x-y) < noise*min(math.Abs(x), math.Abs(y)) && (x != math.Trunc(x) || y != math.Trunc(y))
}

// likeOther makes an empty cell the 0, "" or FALSE that it equals beside another value.
func likeOther(v, other Value) Value {
	if v.Kind == stored.Blank {
		v.Kind = other.Kind
	}
	return v
}

func equal(a, b Value) bool {
	a, b = likeOther(a, b), likeOther(b, a)
	return a.Kind == b.Kind && nearlyEqual(a.Number, b.Number) && strings.EqualFold(a.Text, b.Text)
}

// compare orders two values that are no errors: numbers come before texts, and texts before truth values.
func (e *evaluation) compare(a, b Value) int {
	if equal(a, b) {
		return 0
	}
	a, b = likeOther(a, b), likeOther(b, a)
	if a.Kind != stored.Text || b.Kind != stored.Text {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Number, b.Number))
	}
	x, y := strings.ToLower(a.Text), strings.ToLower(b.Text)
	for i := range min(len(x), len(y)) {
		sortsPlainly := (isLetter(x[i]) || isDigit(x[i])) && (isLetter(y[i]) || isDigit(y[i]))
		if x[i] != y[i] && !sortsPlainly {
			e.refuse("puts texts in an order that depends on the language")
		}
		if x[i] != y[i] {
			break
		}
	}
	return strings.Compare(x, y)
}
