package reader

import (
	"regexp"
	"slices"
)

var (
	partSeven     = regexp.MustCompile(`(?i)\bpart 7[ab]?\b`)
	sectionNumber = regexp.MustCompile(`(?i)^section ([2-5])(?: cumulative)?$`)
	// sectionNames are what the sections of Schedule P, Part 7 hold, from section 2 on.
	sectionNames = [...]string{
		"Cumulative incurred losses", "IBNR and bulk reserves", "Cumulative earned premium",
		"Accrued retrospective premium",
	}
)

// nameSections captions the triangles of Schedule P, Part 7 that go only by their section's number.
func (s *Sheet) nameSections() {
	isTitled := func(t *Table) bool {
		return slices.ContainsFunc(slices.Concat(t.headings(), t.masthead), partSeven.MatchString)
	}
	if !slices.ContainsFunc(s.Tables, isTitled) {
		return
	}
	for _, t := range s.Tables {
		if t.Kind != Triangle {
			continue
		}
		for _, heading := range []string{t.Columns[0].Name, t.Caption} {
			if m := sectionNumber.FindStringSubmatch(heading); m != nil {
				t.Caption, t.Titles = sectionNames[m[1][0]-'2'], t.headings()
				break
			}
		}
	}
}
