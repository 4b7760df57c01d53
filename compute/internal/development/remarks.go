package development

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Prose names the set within a sentence.
func (s *Set) Prose() string { return s.Study.Subject(s.Noun()) }

// Noun is Prose without the study's name.
func (s *Set) Noun() string { return cmp.Or(s.Restated, s.noun, strings.ToLower(s.Measure.Label())) }

// review gathers what a reader must know of the set's data.
func (s *Set) review(f *family) {
	var sources []*Source
	note := func(format string, args ...any) {
		if text := fmt.Sprintf(format, args...); !slices.Contains(s.Notes, text) {
			s.Notes = append(s.Notes, text)
		}
	}
	valuation := s.Valuation()
	short := "Some rows of " + s.Prose() + " stop before a later column was due: %s. Each is developed from its own " +
		"last age."
	negative := "Some cumulative " + s.Prose() + " are negative: %s. They are kept as they are."
	for _, series := range s.Series {
		for _, t := range series.terms {
			for _, m := range t.members {
				if !slices.Contains(sources, m.source) {
					sources = append(sources, m.source)
				}
			}
		}
		t := series.Triangle
		for i, o := range t.Origins {
			if k, _ := slices.BinarySearch(t.Ages, t.Latest(i).Age+1); k < len(t.Ages) &&
				o.Start+t.Ages[k] <= t.Valuation {
				s.Findings.Add(short, series.Segment, o.String())
			}
			if slices.ContainsFunc(t.Cells[i], func(v float64) bool { return v < 0 }) {
				s.Findings.Add(negative, series.Segment, o.String())
			}
		}
		if t.Valuation != valuation {
			s.Findings.Add(
				"Some "+s.Prose()+" are valued before "+s.Date(valuation)+": %s. The total adds them as they are.",
				series.Segment, s.Date(t.Valuation))
		}
		s.reviewEmptyRows(series)
	}
	for _, source := range sources {
		for _, text := range source.warnings {
			s.Findings.Say(text)
		}
		switch source.Measure {
		case Bulk:
			note("Incurred losses are net of bulk reserves: %q is subtracted.", source.Label)
		case Case:
			note("Incurred losses are paid losses plus case reserves (%q).", source.Label)
		}
		if len(source.cycle.Off) > 0 {
			note("Valuations off the cycle of the columns give no link ratios. " +
				"The latest is developed by interpolating the pattern.")
		}
	}
	if first := s.Series[0]; s.Measure == Incurred && first.Segment.members[Bulk] != nil &&
		!slices.ContainsFunc(first.terms, func(t term) bool { return t.subtract }) {
		note("%q is not subtracted, because these incurred losses have no bulk reserves in them.",
			first.Segment.members[Bulk][0].source.Label)
	}
	s.reviewParts(note)
	s.reviewMaturity()
	if s.Measure != Counts && f.mixedUnits() {
		s.Findings.Say("The headings of the triangles name different units, such as thousands. " +
			"Nothing is rescaled; put them all in the same unit.")
	}
}

// reviewParts says what was put together on the strength of the sheets' names, and what a total lacks.
func (s *Set) reviewParts(note func(format string, args ...any)) {
	first := s.Series[0].terms[0].source()
	if slices.Contains(first.keys, sheetKey) {
		if first.segment == "" {
			note("Each sheet is taken as a line of business, and the total adds them.")
		}
	} else if paid := s.Series[0].Segment.members[Paid]; s.Measure == Incurred && paid != nil {
		if own, other := first.line(), paid[0].source.line(); own != "" && other != "" &&
			!strings.EqualFold(own, other) {
			s.Findings.Say(fmt.Sprintf(
				"The paid losses on sheet %s and the incurred losses on sheet %s are taken to be of the same business.",
				paid[0].source.Table.Sheet.Name, first.Table.Sheet.Name))
		}
	}
	for _, seg := range s.Study.Segments {
		if seg.termsOf(s.Measure) == nil {
			s.Findings.Add("There are no "+s.Prose()+"%s, so their total is for the other segments alone.", seg, "")
		}
	}
}

// reviewMaturity says so if every origin has reached the last age.
func (s *Set) reviewMaturity() {
	for _, series := range s.Series {
		t := series.Triangle
		if len(t.Origins) < 2 || len(t.Ages) < 2 || t.LastColumn(len(t.Origins)-1) < len(t.Ages)-1 {
			return
		}
	}
	s.Findings.Say(
		"Every origin has reached the last age, so the data are fully developed and leave no reserve but a tail's. " +
			"If the later cells are projections or hindsight, set Valuation.")
}

// reviewEmptyRows warns of an origin that is listed and due, but has no figures.
func (s *Set) reviewEmptyRows(series *Series) {
	t := series.Triangle
	for _, m := range series.terms[0].members {
		for _, c := range m.cells {
			if c.filled() {
				continue
			}
			if o := c.origin.Within(t.Origins[0].Months); t.Row(o) < 0 {
				s.Findings.Add(
					"Some origins are listed with no "+s.Prose()+": %s. They are left out; type 0 to keep them.",
					series.Segment, o.String())
			}
		}
	}
}

var unitWords = []*regexp.Regexp{regexp.MustCompile(`million|\b000 000`), regexp.MustCompile(`thousand|\b000s?\b`)}

// mixedUnits reports whether the triangles of losses on different sheets name different units.
func (f *family) mixedUnits() bool {
	seen := math.MinInt
	for _, s := range f.sources {
		if s.Measure == Counts || s.Measure == Premium || !s.wide {
			continue
		}
		text := lower(s.Label + " " + strings.Join(s.context, " "))
		unit := slices.IndexFunc(unitWords, func(r *regexp.Regexp) bool { return r.MatchString(text) })
		if seen != math.MinInt && unit != seen && (s.Table.Sheet != f.sources[0].Table.Sheet || min(unit, seen) >= 0) {
			return true
		}
		seen = unit
	}
	return false
}
