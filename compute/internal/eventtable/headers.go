package eventtable

import (
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

var wordPattern = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\p{L}+|\d+`)

// acronymEnd finds where an acronym meets the next word, as in CATLoss.
var acronymEnd = regexp.MustCompile(`(\p{Lu})(\p{Lu}\p{Ll})`)

// wordsOf splits a header, in lower case: NetOfPreCATLoss is net, of, pre, cat, loss.
func wordsOf(header string) []string {
	words := wordPattern.FindAllString(acronymEnd.ReplaceAllString(header, "$1 $2"), -1)
	for i, w := range words {
		words[i] = strings.ToLower(w)
	}
	return words
}

var (
	// In capitals or in lower case, a header's words run together.
	runTogetherCode = regexp.MustCompile(
		`code$|^(model|region|peril|analysis|catalog|sim|loc|zone|summary|row|result|source|segment|port|rate)id$`)
	eventDetail = regexp.MustCompile(`^((occ|event|loss)?(year|month|day|hour|minute|date)|dayofyear|` +
		`seq|sequence|(event)?order|returnperiod|(period|year)weight|sidx|chanceofloss|` +
		`(footprint|(mean|max)?impacted)exposure)$`)
)

// isDetail reports whether a column describes an occurrence, and so is never an account.
func isDetail(t *reader.Table, col int) bool {
	name := t.Columns[col].Name
	isState := func(c reader.Column) bool {
		return len(c.Name) == 2 && c.Name != "ID" && c.Name == strings.ToUpper(c.Name)
	}
	if name == "ID" && slices.ContainsFunc(t.Columns, isState) { // Idaho
		return false
	}
	words, key := wordsOf(name), reader.Key(name)
	return len(words) > 0 && words[len(words)-1] == "id" || runTogetherCode.MatchString(key) ||
		eventDetail.MatchString(key)
}

// label is one of a column's values, with where it first stands.
type label struct {
	key  string
	cell reader.Cell
}

func labelKey(c reader.Cell) string { return strings.ToLower(c.String()) }

// labels gives a column's different values in the rows that count, whatever their case. It stops past so many.
func (r *reading) labels(col, most int) (labels []label) {
	last := ""
	for i := 0; i < len(r.kept) && len(labels) <= most; i++ {
		c := r.cells.Cell(int(r.kept[i]), col)
		if text := c.String(); i == 0 || text != last {
			last = text
			if key := labelKey(c); !slices.ContainsFunc(labels, func(l label) bool { return l.key == key }) {
				labels = append(labels, label{key: key, cell: c})
			}
		}
	}
	return labels
}

func spell(labels []label) []string {
	texts := make([]string, len(labels))
	for i, l := range labels {
		texts[i] = l.cell.String()
	}
	return texts
}

// keepLabeled keeps the rows that have a label, and gives the number of the others.
func (r *reading) keepLabeled(col int, l label) int {
	before := len(r.kept)
	r.kept = slices.DeleteFunc(r.kept, func(row int32) bool {
		return !strings.EqualFold(r.cells.Cell(int(row), col).String(), l.key)
	})
	r.used = append(r.used, col)
	return before - len(r.kept)
}
