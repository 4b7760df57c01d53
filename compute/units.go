package compute

import (
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// scale is a unit of money. The zero scale is that of a heading that states none.
type scale struct {
	name, sign string
	size       float64
}

func (s scale) stated() bool { return s.size > 0 }

var wholeUnits = scale{name: "whole units", sign: "$", size: 1}

// The units that a heading may give its amounts, largest first.
var scales = []struct {
	scale   scale
	pattern *regexp.Regexp
}{
	{scale{name: "billions", sign: "$bn", size: 1e9}, regexp.MustCompile(`(?i)billion|\bbn\b`)},
	{
		scale{name: "millions", sign: "$m", size: 1e6},
		regexp.MustCompile(`(?i)million|[^\d,]000,000|^000,000|[$€£]\s?m[mn]?\b`),
	},
	{
		scale{name: "thousands", sign: "$000", size: 1e3},
		regexp.MustCompile(`(?i)thousand|[$€£'(]\s?000|\b000s|^000\b|[$€£]\s?k\b`),
	},
	{wholeUnits, regexp.MustCompile(`(?i)^[$€£]$|\([$€£]\)|\bdollars\b`)},
}

func scaleOf(headings ...string) scale {
	for _, heading := range headings {
		for _, s := range scales {
			if heading != "" && s.pattern.MatchString(heading) {
				return s.scale
			}
		}
	}
	return scale{}
}

// anAmount is a sum of money named in a title, as in "Limits above $1 million". It is no unit.
var anAmount = regexp.MustCompile(`(?i)[1-9][\d,.]*\s*(thousand|million|billion|bn\b)`)

func titleScale(t *reader.Table) scale {
	for _, title := range append([]string{t.Caption}, t.Titles...) {
		if s := scaleOf(anAmount.ReplaceAllString(title, "")); s.stated() {
			return s
		}
	}
	return scale{}
}

// warnOfMixedUnits warns where one analysis reads amounts that are headed in
// different units and could not be rescaled, or one column in thousands beside others that say nothing.
func (l *log) warnOfMixedUnits() {
	var found, places []string
	see := func(s scale, at reader.Address) {
		if s.stated() && !slices.Contains(found, s.name) {
			found, places = append(found, s.name), append(places, s.name+" in "+at.String())
		}
	}
	for _, a := range l.mixedUnits {
		see(a.unit, a.at)
	}
	for _, r := range l.tables {
		whole := titleScale(r.Table)
		var own []reader.Column
		scaled := false
		for _, b := range r.columns {
			if b.col >= 0 && b.field != nil && b.field.Type.Base() == Amount {
				c := r.Table.Columns[b.col]
				own, scaled = append(own, c), scaled || scaleOf(c.Unit).stated()
			}
		}
		if r.spec.Others != "" {
			for _, col := range r.Others() {
				see(scaleOf(r.Table.Columns[col].Unit), r.Table.Columns[col].Header.At)
			}
		}
		see(whole, r.Table.At)
		for _, c := range own {
			if s := scaleOf(c.Unit); s.stated() {
				see(s, c.Header.At)
			} else if scaled && !whole.stated() {
				see(wholeUnits, c.Header.At)
			}
		}
	}
	if len(found) > 1 {
		l.warnings = append(l.warnings, "Amounts are headed in different units: "+strings.Join(places, ", and ")+
			". Nothing is rescaled, so put them all in the same units.")
	}
}
