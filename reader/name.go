package reader

import (
	"strings"
	"unicode"
)

// Key reduces a label to its letters and digits in lower case. Two labels
// match when their keys are equal: "Basic limit", "BASIC_LIMIT:".
func Key(label string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, label)
}
