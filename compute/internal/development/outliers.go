package development

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// WarnOfOutliers names the segments with a negative ultimate or a reserve over
// 20 times their latest, since one of them can swamp a roll-up. what names the
// reserve, as "paid chain ladder reserve".
func (x Exhibits) WarnOfOutliers(what string, figures func(*Segment) (latest, ultimate float64)) {
	if !x.Set.Study.Segmented() {
		return
	}
	type outlier struct {
		name            string
		latest, reserve float64
	}
	var found []outlier
	total := 0.0
	for _, s := range x.Set.Series {
		latest, ultimate := figures(s.Segment)
		reserve := ultimate - latest
		total += reserve
		if ultimate < 0 || math.Abs(reserve) > 20*math.Abs(latest) {
			found = append(found, outlier{name: s.Segment.Name, latest: latest, reserve: reserve})
		}
	}
	if found == nil {
		return
	}
	slices.SortStableFunc(found, func(a, b outlier) int {
		return cmp.Compare(math.Abs(b.reserve), math.Abs(a.reserve))
	})
	amount, worst := x.Amount.Prose, found[0]
	text := fmt.Sprintf("%s has a negative ultimate or a reserve over 20 times its latest. "+
		"On a latest of %s it puts %s into the total %s of %s, which would be %s without it.",
		worst.name, amount(worst.latest), amount(worst.reserve), what, amount(total), amount(total-worst.reserve))
	if len(found) > 1 {
		var others []string
		for _, o := range found[1:] {
			others = append(others, fmt.Sprintf("%s (%s)", o.name, amount(o.reserve)))
		}
		x.Note("Other segments with a negative ultimate or a reserve over 20 times their latest, "+
			"and their part in the total %s: %s.", what, compute.Enumerate(others, "and"))
		if len(others) > 3 {
			others = append(others[:2], compute.Counted(len(others)-2, "more", "more")+", which the notes name")
		}
		text += " The same holds of " + compute.Enumerate(others, "and") + "."
	}
	x.Warnings = slices.Insert(x.Warnings, 0, text)
}
