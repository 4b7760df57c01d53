package development

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// family is the sources of one Study: measures of the same business, whose
// segments are parts of a whole.
type family struct {
	name    string
	sources []*Source
}

// sheetKey is the key by which one sheet per line of business names its segment.
const sheetKey = "Sheet"

var (
	// filler says what any triangle is, and so tells none from another.
	filler = regexp.MustCompile(`^(cum|cumulative|incremental|paid|incur|incurred|reported|case|outstanding|unpaid|bulk|ibnr|reserves?|` +
		`earned|prem|premiums?|exposures?|counts?|loss|losses|claims?|amounts?|values?|triangles?|development|data|inputs?|` +
		`sheet\d*|table\d*|exhibit\d*|by|of|and|in|the|000s?|thousands|millions)$`)
	basisWord = regexp.MustCompile(`^(gross|net|ceded|direct|dir|assumed|retained|reinsured|recoveries|capped|uncapped|closed|settled)$`)
	countKind = regexp.MustCompile(`(?i)reported|incurred|paid`)
	// wholeName is a sum of other triangles.
	wholeName = regexp.MustCompile(`^(all( lines| segments| classes)?|combined|consolidated|overall|aggregate|summary)$|\b(sub)?totals?\b`)
	// versionName is the same business at another time.
	versionName = regexp.MustCompile(`\b(prior|previous|last|old|new|current|copy|backup|revised|restated|adjusted|(19|20)\d\d(q[1-4])?|q[1-4]|v\d+)\b|^\d+$`)
)

// distinguishing gives a label's words, as typed, less the filler.
func distinguishing(label string) string {
	words := strings.FieldsFunc(humps.ReplaceAllString(label, "$1\x00$2"), func(r rune) bool { return r == 0 || r == '_' || unicode.IsSpace(r) })
	kept := slices.DeleteFunc(slices.Clone(words), func(w string) bool { return filler.MatchString(reader.Key(w)) })
	if len(kept) == len(words) {
		return label
	}
	return strings.Trim(strings.Join(kept, " "), " -,:;()$")
}

// basisOf gives the words, such as gross or ceded, by which triangles of the same business differ.
func basisOf(labels ...string) string {
	for _, label := range labels {
		for _, w := range word.FindAllString(humps.ReplaceAllString(label, "$1 $2"), -1) {
			if basisWord.MatchString(strings.ToLower(w)) {
				return w
			}
		}
	}
	return ""
}

func (s *Source) basis() string {
	if s.Measure == Counts && basisOf(s.Label) == "" {
		if kind := countKind.FindString(s.Label); kind != "" {
			return kind
		}
	}
	return basisOf(append([]string{s.Label, s.Table.Sheet.Name}, s.context...)...)
}

func lower(label string) string { return strings.Join(wordsOf(label), " ") }

// sortIntoFamilies decides which triangles belong together. Those that are not
// plainly parts of a whole are kept apart, and so are never added.
func sortIntoFamilies(in *compute.Inputs, sources []*Source) []*family {
	apart := map[*Source]string{}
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
	for _, counts := range []bool{false, true} {
		group := slices.DeleteFunc(slices.Clone(sources), func(s *Source) bool { return s.Measure == Premium || (s.Measure == Counts) != counts })
		for i, name := range familyNames(group, apart) {
			join(name, group[i])
		}
	}
	for _, f := range families {
		f.addPremium(sources, apart, f == families[0])
	}
	return slices.DeleteFunc(families, func(f *family) bool {
		if slices.ContainsFunc(f.sources, func(s *Source) bool { return s.Measure < Premium }) {
			return false
		}
		in.Warn("%q (%s) goes with no triangle of paid or incurred losses, and is not used.", f.sources[0].Label, f.sources[0].Table.At)
		return true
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
		apart[&whole] = whole.parts[0].names[key]
	}
	return totals
}

// line is the line of business that a source's sheet names, or "".
func (s *Source) line() string {
	name := s.Table.Sheet.Name
	stem := distinguishing(name)
	if basis := basisOf(stem); basis != "" {
		stem = strings.Trim(strings.Replace(stem, basis, "", 1), " -,:;()")
	}
	if wholeName.MatchString(lower(stem)) || versionName.MatchString(lower(stem)) || strings.HasSuffix(name, "(2)") {
		return ""
	}
	return stem
}

// nameBySheet makes a segment of each sheet, where one measure stands on the sheets of several lines.
func nameBySheet(sources []*Source, apart map[*Source]string) {
	lines := make([]string, len(sources))
	for i, s := range sources {
		lines[i] = s.line()
	}
	isLine := map[string]bool{}
	for i, s := range sources {
		for j, other := range sources {
			if s.Measure == other.Measure && s.Measure < Premium && lines[i] != "" && lines[j] != "" && !strings.EqualFold(lines[i], lines[j]) {
				isLine[strings.ToLower(lines[i])] = true
				break
			}
		}
	}
	if len(isLine) == 0 {
		return
	}
	sums := sheetsThatSum(sources, lines)
	for i, s := range sources {
		switch {
		case isLine[strings.ToLower(lines[i])] && !sums[s.Table.Sheet]:
			s.keys = append([]string{sheetKey}, s.keys...)
			for j := range s.parts {
				s.parts[j].names = append([]string{lines[i]}, s.parts[j].names...)
			}
		case len(s.keys) == 0 || s.Measure < Premium:
			apart[s] = cmp.Or(apart[s], distinguishing(s.Table.Sheet.Name), s.Table.Sheet.Name)
		}
	}
}

// sheetsThatSum finds the sheets that, whatever their name, hold the sum of the other lines.
func sheetsThatSum(sources []*Source, lines []string) map[*reader.Sheet]bool {
	totals := make([]float64, len(sources))
	for i, s := range sources {
		for c := range s.cells {
			if c.filled() {
				totals[i] += c.Number
			}
		}
	}
	sums := map[*reader.Sheet]bool{}
	for i, s := range sources {
		others, n := 0.0, 0
		for j, other := range sources {
			if other.Measure == s.Measure && lines[j] != "" && other.Table.Sheet != s.Table.Sheet {
				others, n = others+totals[j], n+1
			}
		}
		if n >= 2 && s.Measure < Premium && totals[i] != 0 && math.Abs(totals[i]-others) <= 2e-4*math.Abs(others) {
			sums[s.Table.Sheet] = true
		}
	}
	return sums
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
		if basisOf(words) == "" {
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
			if names[i] = tag(i, s); apart[s] != "" && !strings.Contains(names[i], apart[s]) {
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
			onSheets[strings.ToLower(basisOf(s.Table.Sheet.Name))] = true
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
		if s.Measure != Premium || isRetrospective(s.Label) || apart[s] != apart[lead] && (apart[lead] != "" || s.Table.Sheet != lead.Table.Sheet) {
			continue
		}
		rank, fits := premiumFit(s.Label, lead.basis(), f.name != "")
		beside := slices.ContainsFunc(f.sources, func(own *Source) bool { return own.Table.Sheet == s.Table.Sheet })
		if !fits || rank >= 0 && !first && (!beside || lead.basis() != "") {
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
	own := basisOf(label)
	if own != "" && basis != "" && strings.EqualFold(own[:3], basis[:3]) {
		return premiumRank(label) - 10, true
	}
	return premiumRank(label), !several || own == "" || basis == ""
}
