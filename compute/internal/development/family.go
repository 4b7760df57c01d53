package development

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// family is the sources of one Study: measures of the same business, whose
// segments are parts of a whole.
type family struct {
	name    string
	sources []*Source
}

// filler says what any triangle is, and so tells none from another.
var filler = regexp.MustCompile(
	`^(cum|cumulative|incremental|paid|payments?|incur|incurred|reported|case|outstanding|` +
		`unpaid|bulk|ibnr|reserves?|casereserves|earned|prem|premiums?|exposures?|counts?|loss|losses|` +
		`claims?|amounts?|values?|` +
		`triangles?|development|data|inputs?|sheet\d*|table\d*|exhibit\d*|by|of|and|in|the|000s?|thousands|millions)$`)

var (
	humps     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	countKind = regexp.MustCompile(`(?i)reported|incurred|paid`)
)

// distinguishing gives a label's words, as typed, less the filler.
func distinguishing(label string) string {
	words := strings.FieldsFunc(humps.ReplaceAllString(label, "$1\x00$2"), func(r rune) bool {
		return r == 0 || r == '_' || unicode.IsSpace(r)
	})
	kept := slices.DeleteFunc(slices.Clone(words), func(w string) bool {
		return filler.MatchString(reader.Key(reader.InEnglish(w)))
	})
	if len(kept) == len(words) {
		return label
	}
	return strings.Trim(strings.Join(kept, " "), " -,:;()$")
}

// componentWord gives the word, as typed, by which a heading names a component other than loss; or "".
func componentWord(heading string) string {
	if c, _ := recognition.ComponentOf(heading); c == recognition.Loss {
		return ""
	}
	for _, w := range strings.FieldsFunc(heading, func(r rune) bool { return r != '&' && !unicode.IsLetter(r) }) {
		if c, _ := recognition.ComponentOf(w); c != recognition.Loss {
			return w
		}
	}
	return ""
}

func (s *Source) basis() string {
	if s.Measure == Counts && recognition.BasisOf(s.Label) == "" {
		if kind := countKind.FindString(s.Label); kind != "" {
			return kind
		}
	}
	return recognition.BasisOf(append([]string{s.Label, s.Table.Sheet.Name}, s.context...)...)
}

// sortIntoFamilies decides which triangles belong together. Those that are not
// plainly parts of a whole are kept apart, and so are never added.
func sortIntoFamilies(in *compute.Inputs, sources []*Source) []*family {
	apart := map[*Source]string{}
	for _, s := range sources {
		apart[s] = s.alternative
	}
	sources = splitWholes(sources, apart)
	nameBySheet(sources, apart)
	var families []*family
	join := func(name string, s *Source) {
		i := slices.IndexFunc(families, func(f *family) bool { return strings.EqualFold(f.name, name) })
		if i < 0 {
			i, families = len(families), append(families, &family{name: name})
		}
		families[i].sources = append(families[i].sources, s)
	}
	mixed := slices.ContainsFunc(sources, func(s *Source) bool { return s.component != sources[0].component })
	for _, counts := range []bool{false, true} {
		for _, component := range [...]recognition.Component{
			recognition.Loss, recognition.DCC, recognition.ULAE, recognition.Salvage,
		} {
			group := slices.DeleteFunc(slices.Clone(sources), func(s *Source) bool {
				return s.Measure == Premium || (s.Measure == Counts) != counts || s.component != component
			})
			for i, name := range familyNames(group, apart) {
				if own, _ := recognition.ComponentOf(name); mixed && own != component {
					word := cmp.Or(componentWord(group[0].Label), strings.ToUpper(component.String()))
					name = strings.TrimSpace(name + " " + word)
				}
				join(name, group[i])
			}
		}
	}
	if mixed {
		sortByBasis(families)
	}
	for _, f := range families {
		f.addPremium(sources, apart, f == families[0])
	}
	return slices.DeleteFunc(families, func(f *family) bool {
		if slices.ContainsFunc(f.sources, func(s *Source) bool { return s.Measure < Premium }) {
			return false
		}
		in.Warn("%q (%s) goes with no triangle of paid or incurred losses, and is not used.", f.sources[0].Label,
			f.sources[0].Table.At)
		return true
	})
}

// sortByBasis puts each basis's other components after its losses.
func sortByBasis(families []*family) {
	first := map[string]int{}
	for i, f := range slices.Backward(families) {
		first[strings.ToLower(f.sources[0].basis())] = i
	}
	slices.SortStableFunc(families, func(a, b *family) int {
		return first[strings.ToLower(a.sources[0].basis())] - first[strings.ToLower(b.sources[0].basis())]
	})
}

// splitWholes takes out of a long table the rows that are no part of its sum:
// those of another basis, and those of a segment called Total.
func splitWholes(sources []*Source, apart map[*Source]string) []*Source {
	var out []*Source
	known := map[string]bool{} // the measures of a table share its names
	for _, s := range sources {
		split := []*Source{s}
		for key := range s.keys {
			differs := slices.ContainsFunc(s.parts, func(p part) bool { return p.names[key] != s.parts[0].names[key] })
			overlaps := slices.ContainsFunc(s.parts, func(p part) bool {
				return strings.EqualFold(p.names[key], "gross") || strings.EqualFold(p.names[key], "ceded")
			})
			if differs && overlaps {
				split = s.splitBy(key)
				break
			}
		}
		for _, each := range split {
			apart[each] = apart[s]
			out = append(append(out, each), each.takeTotals(apart, known)...)
		}
	}
	return out
}

func (s *Source) takeTotals(apart map[*Source]string, known map[string]bool) []*Source {
	var totals []*Source
	for key := range s.keys {
		isTotal := func(p part) bool {
			total, seen := known[p.names[key]]
			if !seen {
				name := strings.ToLower(p.names[key])
				total = wholeName.MatchString(name) && !holds(name, "total loss", "disab", " ins", "insur")
				known[p.names[key]] = total
			}
			return total
		}
		if !slices.ContainsFunc(s.parts, isTotal) {
			continue
		}
		rest := slices.DeleteFunc(slices.Clone(s.parts), isTotal)
		if len(rest) == 0 {
			continue
		}
		whole := *s
		whole.parts = slices.DeleteFunc(s.parts, func(p part) bool { return !isTotal(p) })
		s.parts, totals = rest, append(totals, &whole)
		apart[&whole] = strings.TrimPrefix(apart[s]+", "+whole.parts[0].names[key], ", ")
	}
	return totals
}

// slot is what no two sources of a family may share.
func (s *Source) slot() string {
	if len(s.keys) > 0 && s.keys[0] == sheetKey {
		return s.Measure.String() + " " + strings.ToLower(s.parts[0].names[0])
	}
	return s.Measure.String()
}

// familyNames names each source's family by the fewest words that keep two
// triangles of one measure and segment from meeting.
func familyNames(sources []*Source, apart map[*Source]string) []string {
	qualifier := func(s *Source) string {
		words := distinguishing(s.Label)
		if recognition.BasisOf(words) == "" {
			words = strings.TrimSpace(s.basis() + " " + words)
		}
		return words
	}
	names := make([]string, len(sources))
	for level, tag := range []func(int, *Source) string{
		func(int, *Source) string { return "" },
		func(_ int, s *Source) string { return s.basis() },
		func(_ int, s *Source) string { return qualifier(s) },
		func(_ int, s *Source) string { return s.Table.Sheet.Name },
		func(_ int, s *Source) string { return strings.Trim(s.Table.Sheet.Name+", "+qualifier(s), ", ") },
		func(_ int, s *Source) string { return fmt.Sprintf("%s, %s", s.Label, s.Table.At) },
		func(i int, s *Source) string { return fmt.Sprintf("%s, triangle %d", s.Label, i+1) },
	} {
		taken, clash := map[[2]string]bool{}, level == 0 && mixedBases(sources, apart)
		for i, s := range sources {
			names[i] = tag(i, s)
			if apart[s] != "" && !strings.Contains(names[i], apart[s]) {
				names[i] = strings.Trim(apart[s]+", "+names[i], ", ")
			}
			place := [2]string{strings.ToLower(names[i]), s.slot()}
			clash, taken[place] = clash || taken[place], true
		}
		if !clash {
			break
		}
	}
	return names
}

// mixedBases reports whether the sources name different bases, or only some lines' sheets name one.
func mixedBases(sources []*Source, apart map[*Source]string) bool {
	stated, onSheets := map[string]bool{}, map[string]bool{}
	for _, s := range sources {
		if apart[s] != "" {
			continue
		}
		if basis := s.basis(); basis != "" {
			stated[strings.ToLower(basis)] = true
		}
		if s.slot() != s.Measure.String() {
			onSheets[strings.ToLower(recognition.BasisOf(s.Table.Sheet.Name))] = true
		}
	}
	return len(stated) > 1 || len(onSheets) > 1
}

// addPremium takes, for each sheet's segment, the premium that fits the family
// best. Premium that names no basis and stands elsewhere goes to the first family alone.
func (f *family) addPremium(sources []*Source, apart map[*Source]string, first bool) {
	lead := f.sources[0]
	best, ranks := map[string]*Source{}, map[string]int{}
	for _, s := range sources {
		if s.Measure != Premium || isRetrospective(s.Label) ||
			apart[s] != apart[lead] && (apart[lead] != "" || s.Table.Sheet != lead.Table.Sheet) {
			continue
		}
		rank, fits := premiumFit(s.Label, lead.basis(), f.name != "")
		beside := slices.ContainsFunc(f.sources, func(own *Source) bool { return own.Table.Sheet == s.Table.Sheet })
		inItsRows := s.Table == lead.Table && lead.component != recognition.Loss
		if !fits || rank >= 0 && !first && !inItsRows && (!beside || lead.basis() != "") {
			continue
		}
		if !beside {
			rank += 4
		}
		if best[s.slot()] == nil || rank < ranks[s.slot()] {
			best[s.slot()], ranks[s.slot()] = s, rank
		}
	}
	for _, s := range sources {
		if best[s.slot()] == s {
			f.sources = append(f.sources, s)
		}
	}
}

// premiumFit ranks a premium for losses on a basis, lowest first; one on the
// same basis ranks below 0. Among several studies, another basis does not fit.
func premiumFit(label, basis string, several bool) (rank int, fits bool) {
	own := recognition.BasisOf(label)
	if own != "" && basis != "" && strings.EqualFold(own[:3], basis[:3]) {
		return premiumRank(label) - 10, true
	}
	return premiumRank(label), !several || own == "" || basis == ""
}
