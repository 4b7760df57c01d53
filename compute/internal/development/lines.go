package development

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// Sheets are added as lines of business only where their names, their periods and their figures all allow it.

// sheetKey is the key by which one sheet per line of business names its segment.
const sheetKey = "Sheet"

var (
	// wholeName is a sum of other triangles.
	wholeName = regexp.MustCompile(
		`^(all( lines| segments| classes)?|combined|consolidated|overall|aggregate|summary|whole ` +
			`account)$|\b(sub)?totals?\b`)
	// versionName is the same business at another time.
	versionName = regexp.MustCompile(
		`\b(prior|previous|last|old|new|current|copy|backup|revised|restated|adjusted|` +
			`(19|20)\d\d(q[1-4])?|q[1-4]|v\d+)\b|^\d+$`)
	// scheduleLine is the letter by which Schedule P names a line, as in Part 2B.
	scheduleLine = regexp.MustCompile(`(?i)\bpart [234]([a-z])\b(?:.*\bsection (\d))?`)
	scheduleSum  = regexp.MustCompile(`(?i)\bpart [234]\b.*\bsummary\b`)
)

// statedLine gives the segment that the user, or Schedule P's caption, names for a table.
func statedLine(f *reader.Figures) string {
	headings := strings.Join(append([]string{f.Table.Caption}, f.Table.Titles...), " ")
	if m := scheduleLine.FindStringSubmatch(headings); m != nil && f.Segment == "" {
		return strings.ToUpper(m[1]) + m[2]
	}
	if scheduleSum.MatchString(headings) && f.Segment == "" {
		return scheduleSummary
	}
	return f.Segment
}

const scheduleSummary = "Summary"

// line is the line of business that a source is stated to be, or that its sheet names; or "".
func (s *Source) line() string {
	if s.segment == scheduleSummary {
		return ""
	}
	if s.segment != "" {
		return s.segment
	}
	name := s.Table.Sheet.Name
	stem := distinguishing(name)
	for _, word := range [...]string{recognition.BasisOf(stem), componentWord(stem)} {
		if word != "" {
			stem = strings.Trim(strings.Replace(stem, word, "", 1), " -,:;()&")
		}
	}
	if wholeName.MatchString(lower(stem)) || versionName.MatchString(lower(stem)) || strings.HasSuffix(name, "(2)") ||
		recognition.NamesStage(name) {
		return ""
	}
	return stem
}

// couldBeAdded reports whether two triangles measure the same thing over periods that fit together.
func (s *Source) couldBeAdded(other *Source) bool {
	if s.Measure != other.Measure || s.component != other.component || s.Measure >= Premium {
		return false
	}
	x, y := s.anyOrigin(), other.anyOrigin()
	apart := max(s.cycle.Valuation-other.cycle.Valuation, other.cycle.Valuation-s.cycle.Valuation)
	if x.Index != y.Index || x.Months != y.Months || apart > 12 || x.Index && apart > 0 {
		return false
	}
	// Plain losses that rise on one sheet and die away on the next may be anything.
	return s.Measure != Losses || s.incremental == other.incremental
}

// linesOf gives each source's line, or "" where its sheet is a version or the sum of others.
func linesOf(sources []*Source) []string {
	lines := make([]string, len(sources))
	for i, s := range sources {
		lines[i] = s.line()
	}
	noLine := sheetsThatSum(sources, lines)
	for _, s := range sources {
		v := s.versionOf
		if v == nil || v.Table.Sheet == s.Table.Sheet || v.Measure != s.Measure || s.segment != "" {
			continue
		}
		noLine[s.Table.Sheet] = true
		s.warn("The triangle on sheet %s is taken for a version of the one on sheet %s, from its figures. "+
			"They are not added.",
			s.Table.Sheet.Name, v.Table.Sheet.Name)
	}
	for i, s := range sources {
		if noLine[s.Table.Sheet] && s.segment == "" {
			lines[i] = ""
		}
	}
	return lines
}

// nameBySheet makes a segment of each sheet, where one measure stands on the sheets of several lines.
func nameBySheet(sources []*Source, apart map[*Source]string) {
	lines := linesOf(sources)
	isLine := map[string]bool{}
	var largest []int // the most sources that could be added to any one
	for i, s := range sources {
		if s.segment != "" && lines[i] != "" {
			isLine[strings.ToLower(lines[i])] = true
		}
		like, several := []int{i}, false
		for j, other := range sources {
			if j != i && lines[i] != "" && lines[j] != "" && s.couldBeAdded(other) {
				like = append(like, j)
				several = several || !strings.EqualFold(lines[i], lines[j])
			}
		}
		if several && len(like) > len(largest) {
			largest = like
		}
	}
	for _, i := range largest {
		isLine[strings.ToLower(lines[i])] = true
	}
	// A line may lack the measure that most have.
	for i, s := range sources {
		if lines[i] == "" || largest == nil || s.Measure == sources[largest[0]].Measure {
			continue
		}
		for j, other := range sources {
			if isLine[strings.ToLower(lines[j])] && s.couldBeAdded(other) {
				isLine[strings.ToLower(lines[i])] = true
				break
			}
		}
	}
	if len(isLine) == 0 {
		return
	}
	for i, s := range sources {
		switch {
		case isLine[strings.ToLower(lines[i])]:
			s.keys = append([]string{sheetKey}, s.keys...)
			for j := range s.parts {
				s.parts[j].names = append([]string{lines[i]}, s.parts[j].names...)
			}
		case len(s.keys) == 0 || s.Measure < Premium:
			apart[s] = cmp.Or(apart[s], s.segment, distinguishing(s.Table.Sheet.Name), s.Table.Sheet.Name)
		}
	}
}

// sheetsThatSum finds the sheets that, whatever their name, hold the sum of the other lines, perhaps in thousands.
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
			if other.Measure == s.Measure && other.component == s.component && lines[j] != "" &&
				other.Table.Sheet != s.Table.Sheet {
				others += totals[j]
				n++
			}
		}
		off := min(math.Abs(totals[i]-others), math.Abs(1000*totals[i]-others))
		if n >= 2 && s.Measure < Premium && totals[i] != 0 && off <= 2e-4*math.Abs(others) {
			sums[s.Table.Sheet] = true
		}
	}
	return sums
}
