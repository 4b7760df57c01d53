package compute

import (
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// The units that a heading may give its amounts, largest first.
var scales = []struct {
	name    string
	pattern *regexp.Regexp
}{
	{"billions", regexp.MustCompile(`(?i)billion|\bbn\b`)},
	{"millions", regexp.MustCompile(`(?i)million|000,000|[$€£]\s?m[mn]?\b`)},
	{"thousands", regexp.MustCompile(`(?i)thousand|[$€£'(]\s?000|\b000s|[$€£]\s?k\b`)},
	{"whole units", regexp.MustCompile(`(?i)^[$€£]$|\([$€£]\)|\bdollars\b`)},
}

func scaleOf(headings ...string) string {
	for _, heading := range headings {
		for _, s := range scales {
			if s.pattern.MatchString(heading) {
				return s.name
			}
		}
	}
	return ""
}

// warnOfMixedUnits warns where one analysis reads amounts that are headed in
// different units, or one column in thousands beside others that say nothing.
func (l *log) warnOfMixedUnits() {
	var found, places []string
	see := func(scale string, at reader.Address) {
		if scale != "" && !slices.Contains(found, scale) {
			found, places = append(found, scale), append(places, scale+" in "+at.String())
		}
	}
	for _, r := range l.tables {
		whole := scaleOf(append([]string{r.Table.Caption}, r.Table.Titles...)...)
		var own []reader.Column
		scaled := false
		for _, b := range r.columns {
			if b.col >= 0 && b.field != nil && b.field.Type.Base() == Amount {
				c := r.Table.Columns[b.col]
				own, scaled = append(own, c), scaled || scaleOf(c.Unit) != ""
			}
		}
		if r.spec.Others != "" {
			for _, col := range r.Others() {
				see(scaleOf(r.Table.Columns[col].Unit), r.Table.Columns[col].Header.At)
			}
		}
		see(whole, r.Table.At)
		for _, c := range own {
			if scale := scaleOf(c.Unit); scale != "" {
				see(scale, c.Header.At)
			} else if scaled && whole == "" {
				see("whole units", c.Header.At)
			}
		}
	}
	if len(found) > 1 {
		l.warnings = append(l.warnings, "Amounts are headed in different units: "+strings.Join(places, ", and ")+". Nothing is rescaled, so put them all in the same units.")
	}
}
