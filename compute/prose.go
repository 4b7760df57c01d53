package compute

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Enumerate joins words for a sentence, as "a, b and c".
func Enumerate(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Some joins the first few names and counts the rest, as "a, b, c and 12 more".
func Some(names []string) string {
	const few = 5
	if len(names) <= few+1 {
		return Enumerate(names, "and")
	}
	return strings.Join(names[:few], ", ") + " and " + Count.Print(float64(len(names)-few)) + " more"
}

// Counted gives a number with its noun, as "1 claim" or "1,200 claims".
func Counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Count.Print(float64(n)) + " " + many
}

// sentence gives a clause a capital and a full stop.
func sentence(clause string) string {
	first, size := utf8.DecodeRuneInString(clause)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(clause[size:], ".") + "."
}
