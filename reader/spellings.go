package reader

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// spellings has, for each name in a column as typed and as folded, the way in which it was first spelled.
type spellings struct {
	typed, folded map[string]string
}

// first gives a name as it was first spelled, however it is typed, and warns once of each other way.
func (s *spellings) first(c Cell, warnings *[]Remark) string {
	name := c.String()
	if first, ok := s.typed[name]; ok {
		return first
	}
	if s.typed == nil {
		s.typed, s.folded = map[string]string{}, map[string]string{}
	}
	folded := foldName(name)
	first, ok := s.folded[folded]
	if !ok {
		first = name
		s.folded[folded] = name
	} else if len(*warnings) < mostRespelt {
		*warnings = append(*warnings, remarkf(c.At, "%q is taken to be the same name as %q.", name, first))
	}
	s.typed[name] = first
	return first
}

// mostRespelt bounds the warnings about one table's names.
const mostRespelt = 5

// foldName drops what two typings of one name may differ in: case, white space, the way that an accent or a wide
// letter is encoded, and a closing stop. Other marks stay, since they tell A+ from A-, and 1.1 from 11.
func foldName(name string) string {
	name = strings.Join(strings.Fields(norm.NFKC.String(name)), "")
	return strings.ToLower(strings.TrimRight(name, ".,;:"))
}

// warnOfStrays warns of a name that has one row and resembles a name with several. If it is misspelled, its row is
// missing from the other's triangle.
func (g *grouping) warnOfStrays(label func(row int) Cell) {
	const several, mostNames = 3, 200
	if len(g.values) > mostNames {
		return
	}
	rows := make([]int, len(g.values))
	for _, n := range g.of {
		rows[n]++
	}
	var established []string
	for n, values := range g.values {
		if rows[n] >= several {
			established = append(established, values[0])
		}
	}
	for n, values := range g.values {
		name := values[0]
		if rows[n] > 1 || strings.ContainsFunc(name, unicode.IsDigit) || len(g.respelt) >= mostRespelt {
			continue
		}
		if like := Nearest(name, established); like != "" {
			g.respelt = append(g.respelt, remarkf(label(slices.Index(g.of, n)).At,
				"%q has one row, and is read apart from %q. If they are the same, spell them alike.", name, like))
		}
	}
}
