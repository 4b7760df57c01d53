package development

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
)

// fewRows is how many rows of single claims are too few for a segment.
const fewRows = 200

// explainSums says, for each table of a study, what is added to what.
func (b *Book) explainSums(in *compute.Inputs, study *Study) {
	var names []string
	var sources []*Source
	for _, seg := range study.Segments {
		names = append(names, seg.Name)
		for _, m := range slices.Concat(seg.members[:Premium]...) {
			if !slices.Contains(sources, m.source) {
				sources = append(sources, m.source)
			}
		}
	}
	for _, s := range sources {
		if len(b.Studies) > 1 {
			in.Explain(s.Table, "%q is in the analysis of %s, which is added to no other.", s.Label,
				cmp.Or(study.Name, strings.ToLower(s.Measure.Label())))
		}
		if study.Segmented() {
			kept := slices.DeleteFunc(slices.Clone(s.keys), func(key string) bool { return !b.keeps(key) })
			in.Explain(s.Table, "The total adds the segments by %s: %s.", spellHeaders(kept), compute.Some(names))
		}
	}
	if study.Segmented() && !in.Given(segmentByParam) {
		warnOfGuessedSums(sources, len(study.Segments))
	}
}

// warnOfGuessedSums warns where segments are added for no better reason than that nothing speaks against it.
func warnOfGuessedSums(sources []*Source, segments int) {
	var sheets []string
	for _, s := range sources {
		unknown := slices.DeleteFunc(slices.Clone(s.unknownKeys), func(key string) bool { return !s.differsBy(key) })
		if len(unknown) > 0 {
			s.warn("The values of %s are taken for segments, and the total adds them. If they are alternatives, "+
				"say so in a table Columns: the Header, and apart under Means.", spellHeaders(unknown))
		}
		if s.itemized && segments > 3 && s.Table.Len() < fewRows*segments {
			s.warn("The list in %s is split into %s, with few claims to each, so their factors are unsure. "+
				"Set Segment by to fewer columns, or to none.", s.Table.At,
				compute.Counted(segments, "segment", "segments"))
		}
		bySheet := len(s.keys) > 0 && s.keys[0] == sheetKey && s.segment == ""
		if name := s.Table.Sheet.Name; bySheet && !slices.Contains(sheets, name) {
			sheets = append(sheets, name)
		}
	}
	if !slices.ContainsFunc(sheets, func(name string) bool { return !recognition.NamesLine(name) }) {
		return
	}
	for _, s := range sources {
		s.warn("The sheets %s are taken for lines of business, and the total adds them. "+
			"If they are not, list the ones to read in a table Sources.", compute.Some(sheets))
	}
}

func spellHeaders(headers []string) string {
	return strings.ReplaceAll(compute.Enumerate(headers, "and"), "_", " ")
}

// differsBy reports whether a key has more than one value.
func (s *Source) differsBy(key string) bool {
	k := slices.Index(s.keys, key)
	return k >= 0 && slices.ContainsFunc(s.parts, func(p part) bool { return p.names[k] != s.parts[0].names[k] })
}
