package weathersmoothing

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s study) summarize(a *compute.Analysis) {
	b, of := s.segments[0], ""
	if len(s.segments) > 1 {
		of = fmt.Sprintf(" of %s, the first of %s", b.name, compute.Counted(len(s.segments), "segment", "segments"))
		a.Summarize(exhibit.Item("segments", "Segments smoothed", compute.Count, len(s.segments)).Lead())
	} else {
		s.summarizeOnlySegment(a)
	}
	actual := premiumWeighted(b.recent, year.weatherRatio)
	a.Opening = fmt.Sprintf("This holds each year's weather loss ratio within a normal range, "+
		"and spreads what lies outside it over all years as a load. "+
		"On the %d years%s, the range is %s to %s and the load is %s, "+
		"so the ratio for the latest %s is %s in place of the actual %s. "+
		"A short history does not provide for rare catastrophes, which need a provision of their own.",
		len(b.years), of,
		lossRatio.Prose(b.selected.Lower), lossRatio.Prose(b.selected.Upper), lossRatio.Prose(b.selected.Load),
		compute.Counted(len(b.recent), "year", "years"), lossRatio.Prose(b.adjusted(b.selected)),
		lossRatio.Prose(actual))
	a.Note("A short history does not provide for rare catastrophes: " +
		"the load holds only the storms that these years happened to have.")
}

// summarizeOnlySegment sets the one row of the segments out as the summary. The bounds are then typed there.
func (s study) summarizeOnlySegment(a *compute.Analysis) {
	t := a.Find("segments")
	for col, c := range t.Columns {
		if c.Key {
			continue
		}
		v := t.Rows[0][col]
		headline := slices.Contains([]string{"load", "unadjusted_ratio", "adjusted_ratio"}, c.ID)
		a.Summarize(compute.Item{
			ID:       c.ID,
			Label:    c.Label,
			Type:     c.Type,
			Value:    v,
			Formula:  c.Formula,
			Headline: headline,
		})
		if c.Formula == "" {
			t.Rows[0][col] = v.Is("summary." + c.ID)
		}
	}
	a.Summary.Note("The bounds are the weather loss ratios at percentiles %s and %s, and are values in the workbook. "+
		"Unadjusted and adjusted ratios are for the experience years.",
		s.selected.lower.Print(compute.Percent), s.selected.upper.Print(compute.Percent))
}

// segmentWarnings each have a place for the segments of which they hold.
var segmentWarnings = []struct {
	text  string
	holds func(*segment) bool
}{
	{
		text:  "The history has fewer than 15 years%s, so the bounds and the load are unsteady.",
		holds: func(b *segment) bool { return len(b.years) < 15 },
	},
	{
		text: "The years have gaps%s. If calm years were left out, the load is too high; give them a row with no " +
			"losses.",
		holds: func(b *segment) bool { return b.years[len(b.years)-1].number-b.years[0].number >= len(b.years) },
	},
	{
		text:  "Some weather losses are negative%s. They are used as typed.",
		holds: func(b *segment) bool { return b.history.Percentile(0) < 0 },
	},
	{
		text: "Weather losses exceed premium over the whole history%s. " +
			"Check the units, and that ratios have their percent signs.",
		holds: func(b *segment) bool { return premiumWeighted(b.years, year.weatherRatio) > 1 },
	},
	{
		text: "Other losses are missing in some experience years%s, so the combined loss ratios have no total.",
		holds: func(b *segment) bool {
			return slices.ContainsFunc(b.years, year.hasOther) && !every(b.recent, year.hasOther)
		},
	},
}

func (s study) warn(a *compute.Analysis) {
	for _, w := range segmentWarnings {
		var names []string
		for _, b := range s.segments {
			if w.holds(b) {
				names = append(names, b.name)
			}
		}
		switch {
		case names == nil:
		case len(s.segments) == 1:
			a.Warn(w.text, "")
		default:
			a.Warn(w.text, " for "+compute.Some(names))
		}
	}
	var dominant []string
	for _, b := range s.segments {
		if year, found := b.dominantYear(); found && len(s.segments) > 1 {
			dominant = append(dominant, fmt.Sprintf("%d in %s", year, b.name))
		} else if found {
			dominant = append(dominant, fmt.Sprint(year))
		}
	}
	exhibit.WarnOf(a, dominant,
		"One year holds over half of the losses above the upper bound (%s), so the load rests largely on it.")
}
