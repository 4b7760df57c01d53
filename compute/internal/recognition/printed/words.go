package printed

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/exhibit/exhibit/reader"
)

// Field is a parameter or a column that a method declares.
type Field struct {
	Names []string // its label, then its other spellings and plain words
	// Takes reports whether a cell is of the field's type. It is nil for a printed result.
	Takes  func(reader.Cell) bool
	IsText bool
}

// Label gives the field's own label.
func (f Field) Label() string { return f.Names[0] }

const (
	mostOtherWords = 3
	unrelated      = 100 // the distance of a label that does not name a field
)

var (
	smallWords = strings.Fields("of the for to in at on by as and an")
	// changeMeaning are the words that make another thing of a label: a Prior limit is no Limit.
	changeMeaning = strings.Fields("cumulative prior previous change ratio factor percent per total variance sd cv " +
		"error adjusted loaded net gross ceded with without not non no minimum maximum implied rank spearman kendall " +
		"monthly quarterly log squared difference excess aggregate basic after before less plus id code " +
		"other scale feet ft km kilometer meter metre month day")
	abbreviations = strings.NewReplacer("standard deviation", "sd", "std. dev", "sd", "std dev", "sd", "st dev", "sd",
		"coefficient of variation", "cv", "%", " percent ", "#", " number ")
	bracketed = regexp.MustCompile(`[(\[][^()\[\]]*[)\]]`)
	// symbol is what follows a label after a comma, as in "Required return, r" or "Other SD, σX2".
	symbol     = regexp.MustCompile(`,\s*\S{1,3}$`)
	arithmetic = regexp.MustCompile(`[=+×]|^1 ?[-−–] ?\pL|\) ?[-−/*] ?\(`)
)

// wordsOf gives the words of a label that carry meaning, in the singular. Lone letters are symbols.
func wordsOf(label string) []string {
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	var words []string
	for _, w := range strings.FieldsFunc(abbreviations.Replace(strings.ToLower(label)), isBreak) {
		isSymbol := utf8.RuneCountInString(w) == 1 && !unicode.IsDigit(rune(w[0]))
		if !isSymbol && !slices.Contains(smallWords, w) {
			words = append(words, singular(w))
		}
	}
	return words
}

func singular(word string) string {
	switch {
	case word == "prob":
		return "probability"
	case strings.HasSuffix(word, "sses"):
		return strings.TrimSuffix(word, "es")
	case strings.HasSuffix(word, "ss"), strings.HasSuffix(word, "us"), len(word) < 4:
		return word
	}
	return strings.TrimSuffix(word, "s")
}

// distance says how far a label is from the nearest of a field's names: 0 if it is that name, and
// more for each other word. A name that has the label's last word, its noun, is the nearer.
func (f Field) distance(label string) int {
	label = symbol.ReplaceAllString(label, "")
	outside := bracketed.ReplaceAllString(label, " ")
	if arithmetic.MatchString(outside) {
		return unrelated
	}
	all, own := wordsOf(label), wordsOf(outside)
	least := unrelated
	for _, name := range f.Names {
		if reader.Key(name) == reader.Key(label) {
			return 0
		}
		wanted := wordsOf(name)
		if len(wanted) == 0 || len(own) == 0 || len(without(wanted, all)) > 0 {
			continue
		}
		others := without(own, wanted)
		changed := slices.ContainsFunc(without(all, wanted), func(w string) bool {
			return slices.Contains(changeMeaning, w)
		})
		if len(others) > mostOtherWords || changed && f.Takes != nil {
			continue
		}
		distance := 1 + 2*len(others)
		if !slices.Contains(wanted, own[len(own)-1]) {
			distance++
		}
		least = min(least, distance)
	}
	return least
}

func without(words, those []string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(w string) bool { return slices.Contains(those, w) })
}

// nearest gives the field that a label is nearest to among those that fit, with the distance.
// The index is -1 if there is none, or if two are as near.
func nearest(label string, fields []Field, fits func(Field) bool) (index, distance int) {
	index, distance = -1, unrelated
	for i, f := range fields {
		switch d := f.distance(label); {
		case d > distance || d == unrelated || f.Takes != nil && !fits(f):
		case d < distance:
			index, distance = i, d
		default:
			index = -1
		}
	}
	return index, distance
}

var definition = regexp.MustCompile(`(?:^|[:;.,]\s+)([^\s=:;]{1,4}) = ([\pL][\pL -]+)`)

// legend gives what a sheet's notes say that its symbols mean, as in "Note: c = frequency uncertainty".
func legend(sheet *reader.Sheet) map[string]string {
	meanings := map[string]string{}
	for c := range sheet.Cells() {
		if c.Kind != reader.Text || !strings.Contains(c.String(), " = ") {
			continue
		}
		for _, m := range definition.FindAllStringSubmatch(c.String(), -1) {
			meanings[m[1]] = m[2]
		}
	}
	return meanings
}
