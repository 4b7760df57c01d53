package figure

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/templates/theme"
)

// Paint gives a trace's color, and the marker that tells it from the others in
// gray: from 1, or 0 for none. Bars are paler where lines must show over them.
func (f *Figure) Paint(t Trace) (color theme.Color, marker int) {
	if t.Stroke == compute.Faint {
		return theme.Rule, 0
	}
	isBars := t.Stroke == compute.Usual
	_, traces := f.Fan()
	var alike []int
	for _, other := range traces {
		if (other.Stroke == compute.Usual) == isBars {
			alike = append(alike, other.Look)
		}
	}
	alike = slices.Compact(alike)
	i, n := slices.Index(alike, t.Look), len(alike)
	isMixed := n < f.Looks
	switch {
	case isBars && (isMixed || f.Kind == compute.Histogram):
		return theme.Series(i, n).Mix(theme.Paper, 0.42), 0
	case isBars:
		return theme.Series(i, n), 0
	case t.Stroke == compute.Points || n > 1 && n <= 20 && (t.Stroke != compute.Dashed || t.Name != ""):
		marker = i + 1
	}
	if isMixed {
		return []theme.Color{theme.Ink, theme.Accent}[i%2], marker
	}
	return theme.Stroke(i, n), marker
}
