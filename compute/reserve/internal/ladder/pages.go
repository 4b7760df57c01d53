package ladder

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Pages is the chain ladder's exhibits of one set: the usual development page
// and the ultimates. Its table ids start with the prefix.
type Pages struct {
	x      development.Exhibits
	set    *development.Set
	prefix string

	data                                                   development.Data
	Ultimates, links, averages, factors, tails, projection *development.Table
}

// shownAverages are the averages that the development page compares.
var shownAverages = []struct {
	id, label string
	average   triangle.Average
}{
	{id: "volume", label: "Volume, all", average: triangle.Average{}},
	{id: "simple", label: "Simple, all", average: triangle.Average{Simple: true}},
	{id: "volume_3", label: "Volume, latest 3", average: triangle.Average{Latest: 3}},
	{id: "simple_3", label: "Simple, latest 3", average: triangle.Average{Simple: true, Latest: 3}},
	{id: "volume_5", label: "Volume, latest 5", average: triangle.Average{Latest: 5}},
	{id: "simple_5", label: "Simple, latest 5", average: triangle.Average{Simple: true, Latest: 5}},
	{id: "volume_ex_high_low", label: "Volume, less high and low", average: triangle.Average{ExHighLow: true}},
	{id: "simple_ex_high_low", label: "Simple, less high and low", average: triangle.Average{Simple: true, ExHighLow: true}},
	{id: "simple_5_ex_high_low", label: "Simple, middle 3 of latest 5", average: triangle.Average{Simple: true, Latest: 5, ExHighLow: true}},
}

func AddLadder(x development.Exhibits, set *development.Set, selected []*development.Selected, prefix string) *Pages {
	l := &Pages{x: x, set: set, prefix: prefix}
	l.declare()
	var findings development.Findings
	for _, s := range selected {
		projections, steps := ChainLadder(s.Development), StepKeys(s.Series)
		l.addUltimates(s, projections)
		l.addLinks(s, steps)
		l.addFactors(s, steps)
		l.addProjection(s, projections)
		ladderWarnings(&findings, set, s, projections)
	}
	l.Ultimates.RollUp()
	l.links.SegmentNotes(set.Series, func(i int) []string { return selected[i].ExclusionNotes() })
	l.factors.SegmentNotes(set.Series, func(i int) []string {
		return append([]string{"The average is " + selected[i].Development.Selection.Average.String() + "."}, selected[i].FactorNotes()...)
	})
	findings.Warn(x.Analysis)
	x.WarnOfOutliers(LadderReserve(set), func(seg *development.Segment) (latest, ultimate float64) {
		return l.Ultimates.Total(seg, "latest"), l.Ultimates.Total(seg, "ultimate")
	})
	return l
}

// LadderReserve names the reserve alike for every method that rests on it, so that the first page warns of it once.
func LadderReserve(set *development.Set) string { return "chain ladder reserve on " + set.Prose() }

// own puts the prefix before each table that a formula marks with @.
func (l *Pages) own(formula string) string { return strings.ReplaceAll(formula, "@", l.prefix) }

func (l *Pages) table(id, title string, layout compute.Layout, columns ...compute.Column) *development.Table {
	for i := range columns {
		columns[i].Formula = l.own(columns[i].Formula)
	}
	if l.prefix != "" {
		title += " on " + strings.ToLower(l.set.Measure.Label())
	}
	t := l.x.Table(l.prefix+id, title, columns...)
	t.Layout = layout
	return t
}

// endOfStep is the cell at which a link ratio's step ends.
const endOfStep = "@triangle[age = @factors.to_age].cumulative"

// averageFormula averages the link ratios that meet a condition.
func averageFormula(a triangle.Average, condition string) string {
	rows := "@link_ratios[" + condition + "]"
	switch {
	case a.Simple && a.ExHighLow:
		return fmt.Sprintf("if(count(%[1]s.ratio) < 3, average(%[1]s.ratio), (sum(%[1]s.ratio) - least(%[1]s.ratio) - greatest(%[1]s.ratio)) / (count(%[1]s.ratio) - 2))", rows)
	case a.Simple:
		return "average(" + rows + ".ratio)"
	case a.ExHighLow:
		return ""
	}
	return fmt.Sprintf("sum(%[1]s, %[2]s) / sum(%[1]s, @triangle.cumulative)", rows, endOfStep)
}

func (l *Pages) declare() {
	origin, age := development.OriginKey(), development.AgeKey()
	partEarned := slices.ContainsFunc(l.set.Series, func(s *development.Series) bool {
		last := len(s.Triangle.Origins) - 1
		return s.Triangle.Origins[last].Earned(s.Triangle.Latest(last).Age) < 1
	})
	l.Ultimates = l.table("ultimates", "Chain ladder ultimates", compute.ByRows, origin,
		compute.Column{ID: "age", Label: "Age", Type: compute.Year},
		compute.Column{ID: "latest", Label: "Latest", Type: compute.Amount, Total: compute.Sum, Formula: "@triangle.cumulative", InWords: "the origin's last cell in the data"},
		compute.Column{ID: "cdf", Label: "Factor to ultimate", Type: compute.Factor, Formula: "@factors.cdf", InWords: "the selected factor to ultimate at that age, interpolated between ages"},
		compute.Column{ID: "ultimate", Label: "Ultimate", Type: compute.Amount, Total: compute.Sum, Formula: "latest * cdf"},
		compute.Column{ID: "reserve", Label: l.set.Measure.Reserve(), Type: compute.Amount, Total: compute.Sum, Formula: "ultimate - latest"},
		compute.Column{ID: "earned", Label: "Earned share", Type: compute.Percent, Hidden: !partEarned, Note: "The share of the origin period that has passed."},
		compute.Column{ID: "earned_ultimate", Label: "Earned ultimate", Type: compute.Amount, Total: compute.Sum, Formula: "ultimate * earned", Hidden: !partEarned})
	l.data = l.x.Data(l.set, l.prefix)
	l.links = l.table("link_ratios", "Link ratios", compute.Grid, origin, age,
		compute.Column{ID: "ratio", Label: "Link ratio", Type: compute.Factor, Formula: endOfStep + " / @triangle.cumulative",
			InWords: "the next cumulative cell over this one"},
		compute.Column{ID: "used", Label: "In the selected average", Type: compute.Flag, Hidden: true},
		compute.Column{ID: "recency", Label: "Order from the latest, after exclusions", Type: compute.Count, Hidden: true})
	columns := []compute.Column{age}
	for _, a := range shownAverages {
		c := compute.Column{ID: a.id, Label: a.label, Type: compute.Factor, Formula: averageFormula(a.average, "recency >= 1")}
		if a.average.Latest > 0 {
			c.Formula = averageFormula(a.average, fmt.Sprint("recency <= ", a.average.Latest))
		}
		if c.Formula != "" {
			c.InWords = map[bool]string{false: "the sum of the later cells over that of the earlier", true: "the mean of the link ratios"}[a.average.Simple]
		}
		columns = append(columns, c)
	}
	l.averages = l.table("averages", "Averages of the link ratios", compute.Statement, columns...)
	l.averages.Note("All are taken after exclusions. The highest and the lowest ratio are dropped only where there are three or more.")
	l.factors = l.table("factors", "Selected factors", compute.Statement, age,
		compute.Column{ID: "selected", Label: "Selected", Type: compute.Factor, Formula: averageFormula(triangle.Average{}, `used = "yes"`),
			InWords: "the average that applies, or the factor that was typed; the last is the tail"},
		compute.Column{ID: "cdf", Label: "To ultimate", Type: compute.Factor, Formula: "selected * next(cdf)"},
		compute.Column{ID: "developed", Label: "Share developed", Type: compute.Ratio.Digits(1), Formula: "1 / cdf"},
		compute.Column{ID: "to_age", Label: "To age", Type: compute.Year, Hidden: true})
	l.tails = l.table("tails", "Tail curves", compute.ByRows, compute.Column{ID: "curve", Label: "Curve", Key: true},
		compute.Column{ID: "intercept", Label: "Intercept", Type: compute.Factor},
		compute.Column{ID: "slope", Label: "Slope", Type: compute.Factor, Note: "Least squares of ln(f − 1) on the step's number, or for the inverse power on its logarithm."},
		compute.Column{ID: "r_squared", Label: "R squared", Type: compute.Factor},
		compute.Column{ID: "tail", Label: "Tail", Type: compute.Factor, Note: "The product of the curve's factors after the last age. It is used only if Tail names the curve. The fits are values, not formulas."})
	l.projection = l.table("projection", "Projected future cells", compute.Grid, origin, age,
		compute.Column{ID: "cumulative", Label: "Projected cumulative", Type: compute.Amount, Formula: "@ultimates.ultimate / @factors.cdf",
			InWords: "the origin's ultimate over the factor to ultimate at that age"})
}

// StepKeys keys each column by its age, and labels it as the step that starts there.
func StepKeys(s *development.Series) []compute.Value {
	ages := s.Triangle.Ages
	keys := make([]compute.Value, len(ages))
	for k, age := range ages {
		to := "Ult"
		if k+1 < len(ages) {
			to = terse.Literal(math.Round(100*s.Scale.Written(ages[k+1])) / 100)
		}
		keys[k] = s.AgeValue(age).Labeled(terse.Literal(math.Round(100*s.Scale.Written(age))/100) + "–" + to)
	}
	return keys
}

// FactorAt names a cell of the table factors.
func FactorAt(prefix string, s *development.Series, age int, column string) string {
	return prefix + "factors[age = " + terse.Literal(s.Scale.Written(age)) + "]." + column
}

// cdfFormula spells Pattern.ToUltimate at an age that is no column.
func cdfFormula(prefix string, s *development.Series, age int) string {
	ages, o := s.Triangle.Ages, s.Triangle.Origins[0]
	share := func(k int) string { return FactorAt(prefix, s, ages[k], "developed") }
	between := func(g0, g1 string, part, whole int) string {
		return fmt.Sprintf("if(max(%[1]s, %[2]s) < 1, 1 - (1 - %[1]s) ^ (1 - %[3]d / %[4]d) * (1 - %[2]s) ^ (%[3]d / %[4]d), %[1]s + (%[2]s - %[1]s) * %[3]d / %[4]d)", g0, g1, part, whole)
	}
	switch k, _ := slices.BinarySearch(ages, age); {
	case k == 0:
		return fmt.Sprintf("1 / (%s * %s)", terse.Literal(o.Earned(age)), between("0", share(0)+" / "+terse.Literal(o.Earned(ages[0])), age, ages[0]))
	case k < len(ages):
		return "1 / " + between(share(k-1), share(k), age-ages[k-1], ages[k]-ages[k-1])
	case age-ages[k-1] < triangle.ClosingMonths:
		return fmt.Sprintf("1 / (1 - (1 - %s) * 0.5 ^ (%d / 12))", share(k-1), age-ages[k-1])
	}
	return "1"
}

func (l *Pages) addUltimates(s *development.Selected, all []Projection) {
	for i, p := range all {
		cdf := compute.Num(p.CDF)
		if s.Triangle.Column(p.Age) < 0 {
			cdf = cdf.Is(cdfFormula(l.prefix, s.Series, p.Age))
		}
		l.Ultimates.Add(s.Segment, development.OriginValue(p.Origin), s.AgeValue(p.Age), l.data.Latest(s.Series, i), cdf,
			compute.Num(p.Ultimate), compute.Num(p.Reserve()), compute.Num(p.Origin.Earned(p.Age)), compute.Num(p.EarnedUltimate()))
	}
	l.Ultimates.AddTotal(s.Segment)
}

func (l *Pages) addLinks(s *development.Selected, keys []compute.Value) {
	left := make([]int, len(keys)) // of each step's pairs, after exclusions
	row := make([]compute.Value, 1+len(shownAverages))
	for k, step := range s.Development.Steps {
		row[0] = keys[k]
		for j, a := range shownAverages {
			row[1+j] = compute.Num(a.average.Of(step.Pairs))
		}
		l.averages.Add(s.Segment, row...)
		triangle.Average{}.Each(step.Pairs, func(int) { left[k]++ })
	}
	EachPair(s.Development, func(k int, p triangle.Pair) {
		ratio, recency := compute.Num(p.Ratio()), compute.Null()
		if !p.Used {
			ratio = ratio.Marked(compute.Struck)
		}
		if !p.Excluded {
			recency = compute.Int(left[k])
			left[k]--
		}
		l.links.Add(s.Segment, development.OriginValue(s.Triangle.Origins[p.Row]), keys[k], ratio, compute.Bool(p.Used), recency)
	})
}

// EachPair visits the pairs by origin, and then by step.
func EachPair(d *triangle.Development, visit func(k int, p triangle.Pair)) {
	next := make([]int, len(d.Steps))
	for i := range d.Triangle.Origins {
		for k, step := range d.Steps {
			if next[k] < len(step.Pairs) && step.Pairs[next[k]].Row == i {
				visit(k, step.Pairs[next[k]])
				next[k]++
			}
		}
	}
}

var curveWords = map[triangle.Curve]compute.Value{
	triangle.Exponential:  compute.Word("exponential", "Exponential"),
	triangle.InversePower: compute.Word("inverse_power", "Inverse power"),
}

func (l *Pages) addFactors(s *development.Selected, keys []compute.Value) {
	d := s.Development
	for k, key := range keys {
		selected, typed := s.Factor(k)
		cdf, to := compute.Num(d.Pattern.CDF[k]), compute.Null()
		if k == len(d.Steps) {
			cdf = cdf.Is("selected")
			if curve := d.Selection.TailCurve; !typed && curve != triangle.NoCurve && !d.NoFit {
				selected = selected.Is(l.own(`@tails[curve = "` + curveWords[curve].Text() + `"].tail`))
			} else if !typed {
				selected = selected.Fixed()
			}
		} else if to = s.AgeValue(s.Triangle.Ages[k+1]); d.Steps[k].Missing {
			selected = selected.Fixed()
		} else if !typed && d.Steps[k].Average.Simple {
			selected = selected.Is(l.own(averageFormula(triangle.Average{Simple: true}, `used = "yes"`)))
		}
		l.factors.Add(s.Segment, key, selected, cdf, compute.Num(1/d.Pattern.CDF[k]), to)
	}
	for _, curve := range []triangle.Curve{triangle.Exponential, triangle.InversePower} {
		fit, tail := d.FitTail(curve)
		l.tails.Add(s.Segment, curveWords[curve], compute.Num(fit.Intercept), compute.Num(fit.Slope), compute.Num(fit.RSquared), compute.Num(tail))
	}
}

func (l *Pages) addProjection(s *development.Selected, all []Projection) {
	for _, p := range all {
		origin := development.OriginValue(p.Origin)
		for k, age := range s.Triangle.Ages {
			if age > p.Age {
				l.projection.Add(s.Segment, origin, s.AgeValue(age), compute.Num(p.Ultimate/s.Development.Pattern.CDF[k]).Marked(compute.Projected))
			}
		}
	}
}

// Charts draws one segment's development, and its factors against the tail curves.
func (l *Pages) Charts(s *development.Selected) {
	const mostLines = 12
	t, age := s.Triangle, compute.Axis{Title: "Age", Type: compute.Year}
	lines := compute.Chart{Kind: compute.LineChart, Title: l.x.Titled("Development to date and projected", s.Segment), X: age,
		Y: compute.Axis{Title: "Cumulative " + strings.ToLower(l.set.Measure.Label()), Type: compute.Amount}, Note: "Projected amounts are dashed."}
	if len(t.Origins) > mostLines {
		lines.Note += fmt.Sprintf(" The latest %d origins are shown.", mostLines)
	}
	past, future, latest := l.data.Of(s.Segment), l.projection.Of(s.Segment), l.Ultimates.Of(s.Segment)
	for _, o := range t.Origins[max(0, len(t.Origins)-mostLines):] {
		key := development.OriginValue(o)
		known := past.Where("origin", key).Series(o.String(), "age", "cumulative")
		ahead := latest.Where("origin", key).Series("", "age", "latest")
		if n := len(known.X); n == 0 || known.X[n-1].Float() != ahead.X[0].Float() {
			known.X, known.Y = append(known.X, ahead.X...), append(known.Y, ahead.Y...)
		}
		lines.Series = append(lines.Series, known)
		if more := future.Where("origin", key).Series("", "age", "cumulative"); len(more.X) > 0 {
			lines.Series = append(lines.Series, compute.Series{X: append(ahead.X, more.X...), Y: append(ahead.Y, more.Y...), Stroke: compute.Dashed})
		}
	}
	l.x.Chart(lines)

	d := s.Development
	decay := compute.Chart{Kind: compute.LineChart, Title: l.x.Titled("Selected factors and the tail curves", s.Segment), X: age,
		Y: compute.Axis{Title: "Factor less 1", Type: compute.Number, Log: true}}
	series := func(name string, stroke compute.Stroke, factor func(k int) float64) {
		line := compute.Series{Name: name, Stroke: stroke}
		for k := range d.Steps {
			if f := factor(k); f > 1 {
				line.X, line.Y = append(line.X, s.AgeValue(t.Ages[k])), append(line.Y, compute.Num(f-1))
			}
		}
		if len(line.X) > 1 {
			decay.Series = append(decay.Series, line)
		}
	}
	series("Selected", compute.Points, func(k int) float64 { return d.Factors[k] })
	for _, curve := range []triangle.Curve{triangle.Exponential, triangle.InversePower} {
		fit, _ := d.FitTail(curve)
		series(curveWords[curve].Label(), compute.Usual, func(k int) float64 { return fit.Factor(k + 1) })
	}
	if decay.Series != nil {
		l.x.Chart(decay)
	}
}
