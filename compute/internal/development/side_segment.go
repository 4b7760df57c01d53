package development

import (
	"slices"
	"strings"
	"unicode"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// segmentOfTable gives the segment that a whole side table belongs to, or -1. Sources
// may state it. Otherwise a sheet with no triangle may name it, as Motor premium does.
func (b *Book) segmentOfTable(in *compute.Inputs, t *reader.Table) int {
	if len(b.names.List) == 1 && b.names.List[0] == "" {
		return -1
	}
	if stated := t.Segment(); stated != "" {
		name := reader.ParseCell(stated)
		name.At = t.At
		return b.names.Find(in, name, "a segment of the triangles")
	}
	if len(b.names.List) < 2 || slices.Contains(b.sheets, t.Sheet) {
		return -1
	}
	found, sheet := -1, spacedWords(t.Sheet.Name)
	for i, name := range b.names.List {
		// A code such as 1 or A may stand in a sheet's name by chance.
		if len(reader.Key(name)) < 2 || !strings.ContainsFunc(name, unicode.IsLetter) {
			continue
		}
		if strings.Contains(sheet, spacedWords(name)) {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	if found >= 0 {
		in.Explain(t, "It is for %s alone, which its sheet's name says.", b.names.List[found])
	}
	return found
}

// spacedWords gives a name's words in lower case, each between spaces.
func spacedWords(name string) string {
	isGap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return " " + strings.Join(strings.FieldsFunc(strings.ToLower(name), isGap), " ") + " "
}
