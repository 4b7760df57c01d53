package ladder

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// inSelectedAverage is the condition on the link ratios behind a selected factor.
const inSelectedAverage = `used = "yes"`

// link is a row of the table link_ratios.
type link struct {
	triangle.Pair
	origin   triangle.Origin
	step     compute.Value
	recency  int
	selected *development.Selected
	k        int
}

func (l link) isOffered() bool { return l.selected.Offered }

func (l link) ratio() compute.Value {
	if !l.Used {
		return compute.Num(l.Ratio()).Marked(compute.Struck)
	}
	return compute.Num(l.Ratio())
}

func (p *Pages) addLinkRatios() {
	t := newTable(p, "link_ratios", "Link ratios",
		development.OriginKey(func(l link) triangle.Origin { return l.origin }),
		development.AgeKey(func(l link) compute.Value { return l.step }),
		exhibit.Factor("ratio", "Link ratio", link.ratio).
			Is(p.Cells.later()+" / "+p.Cells.earlier()).Worded("the next cumulative cell over this one"),
		exhibit.Typed("used", "In the selected average", compute.Flag, func(l link) bool { return l.Used }).Unprinted(),
		exhibit.Count("recency", "Order from the latest, after exclusions", func(l link) int { return l.recency }).
			Where(func(l link) bool { return !l.Excluded }).Unprinted(),
		exhibit.Text("leave_out", "Marked to leave out", func(l link) compute.Value {
			return l.selected.LeaveOutEntry(l.Row, l.k)
		}).Where(link.isOffered).OnlyIf(p.anyOffered()).Unprinted(),
		exhibit.Count("kept", "Kept, as the entries stand", link.kept).Is(`if(leave_out = "", 1, 0)`).
			Where(link.isOffered).OnlyIf(p.anyOffered()).Unprinted(),
		exhibit.Derived[link]("order", "Order from the latest, as the entries stand", compute.Count,
			"sum("+p.Cells.prefix+"link_ratios[origin >= origin, age = age].kept)").
			Where(link.isOffered).OnlyIf(p.anyOffered()).Unprinted())
	p.links = t.Segmented
	t.Layout = compute.Grid
	var links []link
	for i, s := range p.Selected {
		left := make([]int, len(s.Development.Steps)) // of each step's pairs, after exclusions
		for k, step := range s.Development.Steps {
			triangle.Average{}.Each(step.Pairs, func(int) { left[k]++ })
		}
		links = links[:0]
		for k, pair := range s.Links {
			o := s.Triangle.Origins[pair.Row]
			links = append(links, link{Pair: pair, origin: o, step: p.steps[i][k], recency: left[k], selected: s, k: k})
			if !pair.Excluded {
				left[k]--
			}
		}
		t.Add(s.Segment, links...)
	}
	t.SegmentNotes(p.Set.Series, func(i int) []string { return p.Selected[i].ExclusionNotes() })
}

// step is a column of a triangle, with the step that starts there. The last is the tail.
type step struct {
	*development.Selected
	k   int
	key compute.Value
}

func (s step) age() compute.Value { return s.key }
func (s step) isTail() bool       { return s.k == len(s.Development.Steps) }

func (p *Pages) stepsOf(i int) []step {
	steps := make([]step, len(p.steps[i]))
	for k, key := range p.steps[i] {
		steps[k] = step{Selected: p.Selected[i], k: k, key: key}
	}
	return steps
}

// averageColumns names development.Averages, in their order.
var averageColumns = []struct{ id, label string }{
	{id: "volume", label: "Volume, all"},
	{id: "simple", label: "Simple, all"},
	{id: "volume_3", label: "Volume, latest 3"},
	{id: "simple_3", label: "Simple, latest 3"},
	{id: "volume_5", label: "Volume, latest 5"},
	{id: "simple_5", label: "Simple, latest 5"},
	{id: "volume_ex_high_low", label: "Volume, less high and low"},
	{id: "simple_ex_high_low", label: "Simple, less high and low"},
	{id: "simple_5_ex_high_low", label: "Simple, middle 3 of latest 5"},
}

func (p *Pages) addAverages() {
	column := func(id, label string, a triangle.Average) exhibit.Column[step] {
		live := fmt.Sprintf(`if(%s > 0, %[1]s, "")`, p.Cells.optionCell(a.String(), "factor"))
		c := exhibit.Factor(id, label, func(s step) compute.Value {
			average := compute.Num(a.Of(s.Development.Steps[s.k].Pairs))
			if s.Offered {
				return average.Is(live)
			}
			return average
		})
		condition := "recency >= 1"
		if a.Latest > 0 {
			condition = fmt.Sprint("recency <= ", a.Latest)
		}
		switch formula := p.Cells.average(a, condition); {
		case formula == "":
			return c
		case a.Simple:
			return c.Is(formula).Worded("the mean of the link ratios")
		default:
			return c.Is(formula).Worded("the sum of the later cells over that of the earlier")
		}
	}
	columns := []exhibit.Column[step]{development.AgeKey(step.age)}
	for i, c := range averageColumns {
		columns = append(columns, column(c.id, c.label, development.Averages[i]))
	}
	t := newTable(p, "averages", "Averages of the link ratios", columns...)
	p.averages = t.Segmented
	t.Layout = compute.Statement
	t.Note("All are taken after exclusions. " +
		"The highest and the lowest ratio are dropped only where there are three or more.")
	for i, s := range p.Selected {
		t.Add(s.Segment, p.stepsOf(i)[:len(s.Development.Steps)]...)
	}
}

func (p *Pages) addFactors() {
	t := newTable(p, "factors", "Selected factors",
		development.AgeKey(step.age),
		exhibit.Factor("selected", "Selected", p.selectedFactor).
			Is(p.Cells.average(triangle.Average{}, inSelectedAverage)).
			Worded("the average that applies, or the factor that was typed; the last is the tail"),
		exhibit.Factor("cdf", "To ultimate", step.cdf).Is("selected * next(cdf)"),
		exhibit.Ratio("developed", "Share developed", func(s step) float64 {
			return 1 / s.Development.Pattern.CDF[s.k]
		}).
			Is("1 / cdf").Digits(1),
		exhibit.Year("to_age", "To age", func(s step) compute.Value { return s.AgeValue(s.Triangle.Ages[s.k+1]) }).
			Where(func(s step) bool { return !s.isTail() }).Unprinted())
	t.Layout = compute.Statement
	for i, s := range p.Selected {
		t.Add(s.Segment, p.stepsOf(i)...)
	}
	t.SegmentNotes(p.Set.Series, func(i int) []string { return p.Selected[i].FactorNotes() })
	p.factors = t.Segmented
}

func (p *Pages) selectedFactor(s step) compute.Value {
	d := s.Development
	factor, typed := s.Factor(s.k)
	switch curve := d.Selection.TailCurve; {
	case s.Offered:
		return compute.Num(factor.Float()).Marked(factor.Mark()).Is(p.Cells.prefix + "choices.factor")
	case typed:
		return factor
	case s.isTail() && curve != triangle.NoCurve && !d.NoFit:
		return factor.Is(p.Cells.prefix + `tails[curve = "` + curveWords[curve].Text() + `"].tail`)
	case s.isTail() || d.Steps[s.k].Missing:
		return factor.Fixed()
	case d.Steps[s.k].Average.Simple:
		return factor.Is(p.Cells.average(triangle.Average{Simple: true}, inSelectedAverage))
	}
	return factor
}

func (s step) cdf() compute.Value {
	cdf := compute.Num(s.Development.Pattern.CDF[s.k])
	if s.isTail() {
		return cdf.Is("selected")
	}
	return cdf
}

var (
	curves     = []triangle.Curve{triangle.Exponential, triangle.InversePower}
	curveWords = map[triangle.Curve]compute.Value{
		triangle.Exponential:  compute.Word("exponential", "Exponential"),
		triangle.InversePower: compute.Word("inverse_power", "Inverse power"),
	}
)

// tailFit is a row of the table tails.
type tailFit struct {
	curve triangle.Curve
	fit   triangle.CurveFit
	tail  float64
}

func (p *Pages) addTails() {
	t := newTable(p, "tails", "Tail curves",
		exhibit.Text("curve", "Curve", func(f tailFit) compute.Value { return curveWords[f.curve] }).Key(),
		exhibit.Factor("intercept", "Intercept", func(f tailFit) float64 { return f.fit.Intercept }),
		exhibit.Factor("slope", "Slope", func(f tailFit) float64 { return f.fit.Slope }).
			Noted("Least squares of ln(f − 1) on the step's number, or for the inverse power on its logarithm."),
		exhibit.Factor("r_squared", "R squared", func(f tailFit) float64 { return f.fit.RSquared }),
		exhibit.Factor("tail", "Tail", func(f tailFit) float64 { return f.tail }).
			Noted("The product of the curve's factors after the last age. It is used only if Tail names the curve. "+
				"The fits are values, not formulas."))
	for _, s := range p.Selected {
		for _, curve := range curves {
			fit, tail := s.Development.FitTail(curve)
			t.Add(s.Segment, tailFit{curve: curve, fit: fit, tail: tail})
		}
	}
}
