package payout

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// show leaves a table of the development out of the PDF, if another method prints its like.
func (x *exhibits) show(t *development.Segmented) {
	if !x.printed {
		t.Show = compute.NotInPDF
	}
}

// cell names the paid losses of column k.
func (s *line) cell(k int) string {
	return fmt.Sprintf("triangle[age = %v].cumulative", s.Scale.Written(s.Triangle.Ages[k]))
}

// step is a row of the table factors. The last of a triangle is the tail.
type step struct {
	*development.Selected
	k int
}

func (s step) isTail() bool { return s.k == len(s.Development.Steps) }

func averageBy(a triangle.Average) func(step) float64 {
	return func(s step) float64 {
		if s.isTail() {
			return math.NaN()
		}
		return a.Of(s.Development.Steps[s.k].Pairs)
	}
}

// averageOf is the formula of an average of the link ratios that meet a condition.
func averageOf(a triangle.Average, condition string) string {
	rows := "link_ratios[" + condition + "]"
	if a.Simple {
		return "average(" + rows + ".ratio)"
	}
	return "sum(" + rows + ".later) / sum(" + rows + ".earlier)"
}

func (x *exhibits) selectedFactor(s step) compute.Value {
	factor, typed := s.Factor(s.k)
	if typed || x.linked || s.isTail() || s.Development.Steps[s.k].Missing {
		return factor
	}
	return factor.Is(averageOf(s.Development.Steps[s.k].Average, `used = "yes"`))
}

// addFactors sets out the development behind the indicated shares. Beside the chain
// ladder, whose cells the pattern then refers to, only results.json repeats it.
func (x *exhibits) addFactors() {
	if !x.linked {
		x.show(x.Data(x.Set, "").Segmented)
		x.addLinkRatios()
	}
	const kept = `excluded = "no"`
	simple, volume := triangle.Average{Simple: true}, triangle.Average{}
	t := development.NewTable(x.Exhibits, "factors", "Paid development factors",
		exhibit.Year("year", "Year", func(s step) int { return s.k + 1 }).Key(),
		exhibit.Factor("simple", "Simple average", averageBy(simple)).
			Is(averageOf(simple, kept)).Worded("the mean of the link ratios, after exclusions"),
		exhibit.Factor("volume", "Volume average", averageBy(volume)).
			Is(averageOf(volume, kept)).Worded("the sum of the later cells over that of the earlier"),
		exhibit.Factor("selected", "Selected", x.selectedFactor).
			Noted("From that year to the next. The last is the tail."),
		exhibit.Factor("cdf", "Factor to ultimate", func(s step) float64 { return s.Development.Pattern.CDF[s.k] }).
			Is("product(factors[year >= year].selected)").
			Worded("the product of the selected factors from that year on"))
	t.Layout = compute.Statement
	x.show(t.Segmented)
	if x.linked {
		t.Show = compute.OnlyInJSON
		for c := range t.Columns {
			t.Columns[c].Formula = ""
		}
	}
	for _, s := range x.all {
		for k := range s.developed.Development.Factors {
			t.Add(s.Segment, step{Selected: s.developed, k: k})
		}
	}
	t.SegmentNotes(x.Set.Series, func(i int) []string {
		s := x.all[i].developed
		return slices.Concat(s.FactorNotes(), s.ExclusionNotes())
	})
}

// link is a row of the table link_ratios.
type link struct {
	triangle.Pair
	line *line
	k    int
}

func (l link) ratio() compute.Value {
	if l.Excluded {
		return compute.Num(l.Ratio()).Marked(compute.Struck)
	}
	return compute.Num(l.Ratio())
}

func (x *exhibits) addLinkRatios() {
	t := development.NewTable(x.Exhibits, "link_ratios", "Link ratios",
		development.OriginKey(func(l link) triangle.Origin { return l.line.Triangle.Origins[l.Row] }),
		exhibit.Year("year", "Year", func(l link) int { return l.k + 1 }).Key(),
		exhibit.Amount("earlier", "Paid by the end of the year",
			func(l link) compute.Value { return compute.Num(l.X).Is(l.line.cell(l.k)) }).Unprinted(),
		exhibit.Amount("later", "Paid a year later",
			func(l link) compute.Value { return compute.Num(l.Y).Is(l.line.cell(l.k + 1)) }).Unprinted(),
		exhibit.Factor("ratio", "Link ratio", link.ratio).
			Is("later / earlier").Worded("the next cumulative cell over this one"),
		exhibit.Typed("excluded", "Excluded", compute.Flag, func(l link) bool { return l.Excluded }).Unprinted(),
		exhibit.Typed("used", "In the selected average", compute.Flag, func(l link) bool { return l.Used }).Unprinted())
	t.Layout = compute.Grid
	x.show(t.Segmented)
	for _, s := range x.all {
		for k, pair := range s.developed.Links {
			t.Add(s.Segment, link{Pair: pair, line: s, k: k})
		}
	}
}

// place is origin i of a line, and in the table ratios its column k.
type place struct {
	*line
	i, k int
}

func (p place) origin() triangle.Origin { return p.full.Origins[p.i] }

func (p place) isAveraged() bool {
	return slices.Contains(latestIncrements(p.full, p.k, p.periods), p.i)
}

func (p place) toDate() compute.Value {
	return compute.Num(p.full.Cells[p.i][p.k] / p.ultimates[p.i].Number).Is(p.cell(p.k) + " / ultimates.ultimate")
}

func (p place) inYear() compute.Value {
	share := compute.Num(p.full.Increment(p.i, p.k) / p.ultimates[p.i].Number)
	if p.isAveraged() {
		share = share.Marked(compute.Strong)
	}
	if p.k == 0 {
		return share.Is("cumulative")
	}
	return share
}

// addRatios sets out paid losses as shares of the given ultimates.
func (x *exhibits) addRatios() {
	x.show(x.Data(x.Set, "").Segmented)
	ultimates := development.NewTable(x.Exhibits, "ultimates", "Ultimate losses",
		development.OriginKey(place.origin),
		exhibit.Amount("ultimate", "Ultimate", func(p place) compute.Entry { return p.ultimates[p.i] }).
			Noted("Estimated elsewhere, and taken as given."))
	ratios := development.NewTable(x.Exhibits, "ratios", "Paid losses as shares of ultimate",
		development.OriginKey(place.origin),
		exhibit.Year("year", "Year", func(p place) int { return p.k + 1 }).Key(),
		exhibit.Percent("cumulative", "Paid to date", place.toDate).Digits(2).
			Noted("Cumulative paid losses over the origin's ultimate."),
		exhibit.Percent("incremental", "Paid in the year", place.inYear).Digits(2).
			Is("cumulative - prev(cumulative)").Worded("the increase on the year before; those in bold are averaged"),
		exhibit.Typed("averaged", "In the average", compute.Flag, place.isAveraged).Unprinted())
	ratios.Layout = compute.Grid
	for _, s := range x.all {
		for i, cells := range s.full.Cells[:len(s.full.Origins)] {
			ultimates.Add(s.Segment, place{line: s, i: i})
			for k, paid := range cells {
				if !math.IsNaN(paid) {
					ratios.Add(s.Segment, place{line: s, i: i, k: k})
				}
			}
		}
	}
}
