package reader

import (
	"regexp"
	"slices"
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

// Nearest gives the candidate that name most likely misspells, or "" if none
// is close. Failing that, it gives one that starts as name does, or name as it.
func Nearest(name string, candidates []string) string {
	key := Key(name)
	a := []rune(key)
	best, least := "", min(3, (len(a)+1)/3)+1
	for _, c := range candidates {
		if b := []rune(Key(c)); len(a)-len(b) < least && len(b)-len(a) < least {
			if d := editDistance(a, b); d < least {
				best, least = c, d
			}
		}
	}
	for _, c := range candidates {
		k := Key(c)
		if best == "" && min(len(k), len(key)) >= 4 && (strings.HasPrefix(k, key) || strings.HasPrefix(key, k)) {
			best = c
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbors.
func editDistance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}

// words splits a label into lower-case words, at punctuation, between letters
// and digits, and inside CamelCase.
func words(label string) []string {
	var out []string
	start, last := -1, ' '
	for i, r := range label + " " {
		inWord := unicode.IsLetter(r) || unicode.IsDigit(r)
		if start >= 0 && (!inWord || unicode.IsDigit(r) != unicode.IsDigit(last) ||
			unicode.IsUpper(r) && unicode.IsLower(last)) {
			out, start = append(out, strings.ToLower(label[start:i])), -1
		}
		if inWord && start < 0 {
			start = i
		}
		last = r
	}
	return out
}

// vocabulary is a set of keys.
type vocabulary map[string]bool

func vocabularyOf(list string) vocabulary {
	v := vocabulary{}
	for _, w := range strings.Fields(list) {
		v[w] = true
	}
	return v
}

// is reports whether the whole label is in the set.
func (v vocabulary) is(label string) bool { return v[Key(label)] }

// in reports whether any word of the label, put into English, is in the set.
func (v vocabulary) in(label string) bool {
	return slices.ContainsFunc(words(InEnglish(label)), func(w string) bool { return v[w] })
}

const unitWords = `(?:in|of|[$€£¥%'’,.\s]|us|usd|eur|gbp|chf|cad|aud|jpy|000s?|omitted|` +
	`k|m|mm|mn|bn|thousands?|millions?|billions?|dollars|euros|percent|pct|` +
	`months?|mos|years?|yrs|quarters?|days|miles|km|degrees|deg)+`

var (
	footnoteMark = regexp.MustCompile(
		`(?i)^\(\d{1,2}\)\s*|\s*(?:[(\[](?:\d{1,2}|[a-z]|note \d+)[)\]]|[*†‡¹²³⁴]+)$`)
	unitSuffix = regexp.MustCompile(`(?i)\s*(?:[(\[](` + unitWords +
		`)[)\]]|(?:,\s*|\s+)(?:in\s+)?(%|[$€£]\s?'?(?:000s?|k|m)?|'?000s|thousands|millions)|(%))$`)
	bracketed = regexp.MustCompile(`\s*[(\[][^()\[\]]*[)\]]`)
)

// splitUnit takes footnote marks and a unit off a heading: "Earned premium
// ($000) (2)" is "Earned premium" in "$000". Other words in brackets stay,
// since they may be all that tells "Loss (gross)" from "Loss (net)".
func splitUnit(heading string) (name, unit string) {
	whole := strings.Join(strings.Fields(heading), " ")
	name = whole
	for range 2 {
		if m := unitSuffix.FindStringSubmatch(name); m != nil && unit == "" {
			name, unit = name[:len(name)-len(m[0])], m[1]+m[2]+m[3]
		}
		name = footnoteMark.ReplaceAllString(name, "")
	}
	if name == "" {
		return whole, ""
	}
	return name, unit
}
