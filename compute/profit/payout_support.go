package profit

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// data adds the triangle, which is printed only if no other method prints it.
func (x *payoutExhibits) data() {
	if d := x.Data(x.Set, ""); !x.printed {
		d.Show = compute.NotInPDF
	}
}

// factors sets out the development behind the indicated shares. Beside the chain
// ladder, whose cells the pattern then refers to, only results.json repeats it.
func (x *payoutExhibits) factors() {
	const used = `link_ratios[excluded = "no"]`
	if !x.linked {
		x.data()
		x.linkRatios()
	}
	t := x.Table("factors", "Paid development factors", key("year", "Year", compute.Year),
		worded("simple", "Simple average", compute.Factor, "average("+used+".ratio)", "the mean of the link ratios, after exclusions"),
		worded("volume", "Volume average", compute.Factor, "sum("+used+".later) / sum("+used+".earlier)", "the sum of the later cells over that of the earlier"),
		column("selected", "Selected", compute.Factor, "").Noted("From that year to the next. The last is the tail."),
		worded("cdf", "Factor to ultimate", compute.Factor, "product(factors[year >= year].selected)", "the product of the selected factors from that year on"))
	t.Layout = compute.Statement
	switch {
	case x.linked:
		t.Show = compute.OnlyInJSON
		for c := range t.Columns {
			t.Columns[c].Formula = ""
		}
	case !x.printed:
		t.Show = compute.NotInPDF
	}
	for _, s := range x.all {
		d := s.developed.Development
		for k := range d.Factors {
			simple, volume := math.NaN(), math.NaN()
			selected, typed := s.developed.Factor(k)
			if k < len(d.Steps) {
				step := d.Steps[k]
				simple, volume = triangle.Average{Simple: true}.Of(step.Pairs), triangle.Average{}.Of(step.Pairs)
				if !typed && !step.Missing && !x.linked {
					selected = selected.Is(pick(step.Average.Simple, `average(link_ratios[used = "yes"].ratio)`, `sum(link_ratios[used = "yes"].later) / sum(link_ratios[used = "yes"].earlier)`))
				}
			}
			t.Add(s.Segment, compute.Int(k+1), compute.Num(simple), compute.Num(volume), selected, compute.Num(d.Pattern.CDF[k]))
		}
	}
	t.SegmentNotes(x.Set.Series, func(i int) []string {
		s := x.all[i].developed
		return slices.Concat([]string{"The selected average is " + s.Development.Selection.Average.String() + "."}, s.ExclusionNotes(), s.FactorNotes())
	})
}

func (s *payoutSegment) cell(k int) string {
	return fmt.Sprintf("triangle[age = %v].cumulative", s.Scale.Written(s.Triangle.Ages[k]))
}

func (x *payoutExhibits) linkRatios() {
	t := x.Table("link_ratios", "Link ratios", development.OriginHead(), key("year", "Year", compute.Year),
		column("earlier", "Paid by the end of the year", compute.Amount, "").Unprinted(), column("later", "Paid a year later", compute.Amount, "").Unprinted(),
		worded("ratio", "Link ratio", compute.Factor, "later / earlier", "the next cumulative cell over this one"),
		column("excluded", "Excluded", compute.Flag, "").Unprinted(), column("used", "In the selected average", compute.Flag, "").Unprinted())
	t.Layout, t.Show = compute.Grid, pick(x.printed, compute.Everywhere, compute.NotInPDF)
	for _, s := range x.all {
		for i, o := range s.Triangle.Origins {
			for k, step := range s.developed.Development.Steps {
				if at := slices.IndexFunc(step.Pairs, func(p triangle.Pair) bool { return p.Row == i }); at >= 0 {
					p := step.Pairs[at]
					t.Add(s.Segment, development.OriginValue(o), compute.Int(k+1), compute.Num(p.X).Is(s.cell(k)), compute.Num(p.Y).Is(s.cell(k+1)),
						compute.Num(p.Ratio()).Marked(pick(p.Excluded, compute.Struck, compute.Unmarked)), compute.Bool(p.Excluded), compute.Bool(p.Used))
				}
			}
		}
	}
}

// ratios sets out paid losses as shares of the given ultimates.
func (x *payoutExhibits) ratios() {
	x.data()
	ultimates := x.Table("ultimates", "Ultimate losses", development.OriginHead(), column("ultimate", "Ultimate", compute.Amount, "").Noted("Estimated elsewhere, and taken as given."))
	t := x.Table("ratios", "Paid losses as shares of ultimate", development.OriginHead(), key("year", "Year", compute.Year),
		column("cumulative", "Paid to date", percent2, "").Noted("Cumulative paid losses over the origin's ultimate."),
		worded("incremental", "Paid in the year", percent2, "cumulative - prev(cumulative)", "the increase on the year before; those in bold are averaged"),
		column("averaged", "In the average", compute.Flag, "").Unprinted())
	t.Layout = compute.Grid
	for _, s := range x.all {
		for i, o := range s.full.Origins {
			ultimate := s.ultimates[i].Number
			ultimates.Add(s.Segment, development.OriginValue(o), s.ultimates[i].Value())
			for k, paid := range s.full.Cells[i] {
				if math.IsNaN(paid) {
					continue
				}
				averaged := slices.Contains(latestIncrements(s.full, k, s.periods), i)
				increment := compute.Num(s.full.Increment(i, k) / ultimate).Marked(pick(averaged, compute.Strong, compute.Unmarked))
				t.Add(s.Segment, development.OriginValue(o), compute.Int(k+1), compute.Num(paid/ultimate).Is(s.cell(k)+" / ultimates.ultimate"),
					pick(k == 0, increment.Is("cumulative"), increment), compute.Bool(averaged))
			}
		}
	}
}

// bases are the kinds of origin year, with the words that give each away.
var bases = []struct {
	words *regexp.Regexp
	basis compute.Value
}{
	{regexp.MustCompile(`(?i)\b(accident|loss[ _]?(year|date)|ay\b)`), compute.Word("accident_year", "Accident year")},
	{regexp.MustCompile(`(?i)\b(policy|underwriting|uw|py\b)`), compute.Word("policy_year", "Policy year")},
	{regexp.MustCompile(`(?i)\breport[ _]?(year|quarter|month|date)`), compute.Word("report_year", "Report year")},
}

// basisOf reads the kind of origin year from the header of the origins, or else from the caption.
func basisOf(s *development.Series) compute.Value {
	header := s.Table.Columns[max(0, s.Table.Role(reader.RoleOrigin))].Name
	for _, text := range append([]string{header, s.Table.Caption}, s.Table.Titles...) {
		for _, b := range bases {
			if b.words.MatchString(text) {
				return b.basis
			}
		}
	}
	return compute.Word("not_stated", "Not stated")
}
