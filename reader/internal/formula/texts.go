package formula

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// ofText makes a function of a text and some counts, none of them negative.
func ofText(f func(s []rune, n []int) Value) call {
	return ofValues(func(e *evaluation, v []Value) Value {
		s := e.asText(v[0])
		if s.isError() {
			return s
		}
		x, err := e.asNumbers(v[1:])
		if err.isError() {
			return err
		}
		counts := []int{1, 1} // the defaults
		for i := range x {
			counts[i] = whole(x[i])
		}
		if slices.Min(counts) < 0 {
			return errValue
		}
		e.spend(len(s.Text))
		return f([]rune(s.Text), counts)
	})
}

func left(s []rune, n []int) Value   { return text(string(s[:min(n[0], len(s))])) }
func right(s []rune, n []int) Value  { return text(string(s[max(len(s)-n[0], 0):])) }
func length(s []rune, _ []int) Value { return number(float64(len(s))) }
func upper(s []rune, _ []int) Value  { return text(strings.ToUpper(string(s))) }
func lower(s []rune, _ []int) Value  { return text(strings.ToLower(string(s))) }

func middle(s []rune, n []int) Value {
	if n[0] < 1 {
		return errValue
	}
	return left(s[min(n[0]-1, len(s)):], n[1:])
}

func trimSpaces(s []rune, _ []int) Value {
	return text(strings.Join(strings.FieldsFunc(string(s), func(r rune) bool { return r == ' ' }), " "))
}

func concatenate(e *evaluation, values []Value) Value {
	joined := text("")
	for _, v := range values {
		joined = e.apply("&", joined, v)
	}
	return joined
}

// concatenateCells is CONCAT, which also takes ranges.
func concatenateCells(e *evaluation, args []*node) operand {
	var values []Value
	for _, arg := range args {
		values = append(values, concatenate(e, e.arrayOf(e.evaluate(arg)).values))
	}
	return scalar(concatenate(e, values))
}

func valueOf(e *evaluation, v []Value) Value {
	if v[0].Kind == stored.Bool {
		return errValue
	}
	return e.asNumber(v[0])
}
