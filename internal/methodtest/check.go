package methodtest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

var (
	resultID = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)
	// Distribution text, as in single_pareto(...), is the one place where an underscore is printed.
	rawText = regexp.MustCompile(`\b(NaN|Inf)\b|%!|\d[eE][+-]\d\d|\b[a-z]+(_[a-z0-9]+)+\b($|[^(])`)
)

// Check lists where an analysis falls short of what every exhibit must be: an
// opening, a headline, formulas that give their figures, and no raw id in print.
func Check(a *compute.Analysis) []error { return append(a.CheckFormulas(), CheckPrint(a)...) }

// CheckPrint is Check without the formulas, which on extreme inputs may lose
// digits and are then rightly withheld.
func CheckPrint(a *compute.Analysis) (faults []error) {
	fail := func(format string, args ...any) { faults = append(faults, fmt.Errorf(format, args...)) }
	if a.Opening == "" || len(a.Headlines) == 0 {
		fail("it needs an opening and a headline figure")
	}
	printed := slices.Concat([]string{a.Opening, a.Subject}, a.Warnings, a.Notes)
	ids := map[string]bool{}
	for _, t := range a.AllTables() {
		if !resultID.MatchString(t.ID) || ids[t.ID] || t.Title == "" || len(t.Keys()) == 0 {
			fail("table %q needs an id of its own, a title and a key", t.ID)
		}
		ids[t.ID] = true
		printed = append(append(printed, t.Title), t.Notes...)
		for c, col := range t.Columns {
			if col.Label == "" || t.Col(col.ID) != c {
				fail("column %s.%s needs a label and an id of its own", t.ID, col.ID)
			}
			printed = append(printed, col.Label, col.Note, col.InWords)
		}
		if t.Show != compute.OnlyInJSON {
			for _, row := range t.Rows[:min(len(t.Rows), 200)] {
				for _, v := range row {
					printed = append(printed, v.Label())
				}
			}
		}
	}
	for _, chart := range a.Charts {
		printed = append(printed, chart.Title, chart.X.Title, chart.Y.Title, chart.Note)
		if chart.Title == "" || chart.Y.Title == "" {
			fail("chart %q needs a title and titled axes", chart.Title)
		}
		for _, s := range chart.Series {
			if printed = append(printed, s.Name); len(s.X) != len(s.Y) {
				fail("series %q of chart %q has %d x and %d y", s.Name, chart.Title, len(s.X), len(s.Y))
			}
		}
	}
	for _, text := range printed {
		if (strings.ContainsAny(text, "_%+-") || strings.Contains(text, "NaN") || strings.Contains(text, "Inf")) && rawText.MatchString(text) {
			fail("raw text would be printed: %q", text)
		}
	}
	return faults
}
