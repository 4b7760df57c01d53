package ladder

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// This file has the workings by which the factors of a triangle with a tab follow its entry cells.

func (p *Pages) anyOffered() bool {
	return slices.ContainsFunc(p.Selected, func(s *development.Selected) bool { return s.Offered })
}

// kept is 1 for a link ratio that is not left out, and 0 for one that is.
func (l link) kept() compute.Value {
	if l.selected.ExcludedByInput(l.Pair, l.k) {
		return compute.Int(0).Fixed()
	}
	return compute.Derived()
}

// option is one way to a step's factor: an average, or the benchmark.
type option struct {
	step
	name    string
	average triangle.Average
}

func (o option) isAverage() bool  { return o.name != development.Benchmark }
func (o option) dropsEnds() bool  { return o.isAverage() && o.average.ExHighLow }
func (o option) isByVolume() bool { return o.dropsEnds() && !o.average.Simple }

// options lists those of the drop-down list, and any other that is in force or was typed.
func (s step) options() []option {
	var all []option
	add := func(name string, a triangle.Average) {
		if !slices.ContainsFunc(all, func(o option) bool { return o.name == name }) {
			all = append(all, option{step: s, name: name, average: a})
		}
	}
	add(development.Benchmark, triangle.Average{})
	if s.isTail() {
		return all
	}
	for _, a := range append(slices.Clone(development.Averages), s.Standing.Steps[s.k].Average) {
		add(a.String(), a)
	}
	if typed := s.FactorEntry(s.k).Text(); typed != "" {
		add(typed, s.Development.Steps[s.k].Average)
	}
	return all
}

// optionCell names a cell of a step's option, from any row that has the step's age.
func (c Cells) optionCell(name, column string) string {
	return fmt.Sprintf("%soptions[option = %q].%s", c.prefix, name, column)
}

// working gives a cell of the table options, whose formula is written over the link ratios of its step.
// In it, W stands for 1 or 0, as a pair enters the average or not, and X and Y for the pair.
func (p *Pages) working(formula func(o option, w, x, y string) string) func(option) compute.Value {
	return func(o option) compute.Value {
		w := "kept"
		if o.average.Latest > 0 {
			w = fmt.Sprintf("kept * (order <= %d)", o.average.Latest)
		}
		return compute.Derived().Is(formula(o, w, p.Cells.earlier(), p.Cells.later()))
	}
}

func (p *Pages) addOptions() {
	const beyond = "1000000000000000"
	links := p.Cells.prefix + "link_ratios"
	// over aggregates a term over the step's link ratios. A step with none has 0.
	over := func(o option, function, term string) string {
		if !slices.ContainsFunc(o.Development.Steps[o.k].Pairs, func(pair triangle.Pair) bool { return pair.X > 0 }) {
			if function != "sum" || o.average.Simple {
				return "0"
			}
		}
		return function + "(" + links + ", " + term + ")"
	}
	sum := func(byVolume func(x, y string) string, simple string) func(option) compute.Value {
		return p.working(func(o option, w, x, y string) string {
			if o.average.Simple {
				return over(o, "sum", w+" * "+simple)
			}
			return over(o, "sum", w+" * "+byVolume(x, y))
		})
	}
	end := func(function, otherwise string) func(option) compute.Value {
		return p.working(func(o option, w, _, _ string) string {
			return over(o, function, "if("+w+" > 0, ratio + 0, "+otherwise+" + 0 * ratio)")
		})
	}
	volumeAt := func(function, end, otherwise string) func(option) compute.Value {
		return p.working(func(o option, w, x, _ string) string {
			return over(o, function,
				"if(and("+w+" > 0, ratio = "+p.Cells.optionCell(o.name, end)+"), "+x+", "+otherwise+")")
		})
	}
	ratios := p.working(func(o option, w, x, _ string) string { return over(o, "sum", w+" * ("+x+" > 0)") })
	t := newTable(p, "options", "Workings of the averages, which follow the entries",
		development.AgeKey(option.age),
		exhibit.Text("option", "Average", func(o option) string { return o.name }).Key(),
		exhibit.Number("above", "Sum of the later cells, or of the ratios",
			sum(func(_, y string) string { return y }, "ratio")).Where(option.isAverage),
		exhibit.Number("below", "Sum of the earlier cells, or count of the ratios",
			sum(func(x, _ string) string { return x }, "("+p.Cells.earlier()+" > 0)")).Where(option.isAverage),
		exhibit.Count("ratios", "Ratios", ratios).Where(option.dropsEnds),
		exhibit.Factor("low", "Lowest", end("least", beyond)).Where(option.dropsEnds),
		exhibit.Factor("high", "Highest", end("greatest", "-"+beyond)).Where(option.dropsEnds),
		exhibit.Amount("low_cell", "Earlier cell of the lowest", volumeAt("least", "low", beyond)).
			Where(option.isByVolume),
		exhibit.Amount("high_cell", "Earlier cell of the highest", volumeAt("greatest", "high", "0")).
			Where(option.isByVolume),
		exhibit.Factor("factor", "Factor", option.factor).Noted("It is 0 where there is none."))
	t.Show = compute.NotInPDF
	for i, s := range p.Selected {
		for k := 0; s.Offered && k < len(p.steps[i]); k++ {
			t.Add(s.Segment, step{Selected: s, k: k, key: p.steps[i][k]}.options()...)
		}
	}
}

func (o option) factor() compute.Value {
	above, below := "above", "below"
	switch {
	case !o.isAverage() && o.BenchmarkOf(o.k).IsNull():
		return compute.Int(0)
	case !o.isAverage():
		return o.BenchmarkOf(o.k)
	case o.isByVolume():
		above = "(above - if(ratios < 3, 0, low * low_cell + high * high_cell))"
		below = "(below - if(ratios < 3, 0, low_cell + high_cell))"
	case o.dropsEnds():
		above, below = "(above - if(ratios < 3, 0, low + high))", "(below - if(ratios < 3, 0, 2))"
	}
	return compute.Derived().Is(fmt.Sprintf("if(and(%s > 0, %s > 0), %[1]s / %[2]s, 0)", above, below))
}

// inForce is the factor that applies while the step's entry cell is empty.
func (p *Pages) inForce(s step) compute.Value {
	if factor, typed := s.StandingFactor(s.k); typed {
		return factor
	}
	if s.isTail() && s.FactorEntry(s.k).IsNull() {
		return compute.Num(s.Development.Tail())
	}
	if s.isTail() {
		return compute.Num(s.Standing.Tail())
	}
	average := p.Cells.optionCell(s.Standing.Steps[s.k].Average.String(), "factor")
	return compute.Derived().Is(fmt.Sprintf("if(%s > 0, %[1]s, 1)", average))
}

// addChoices adds the table in which a step's entry meets the factor in force.
func (p *Pages) addChoices() {
	choices := p.Cells.prefix + "choices"
	t := newTable(p, "choices", "Workings of the selected factors, which follow the entries",
		development.AgeKey(step.age),
		exhibit.Factor("in_force", "In force", p.inForce),
		exhibit.Factor("entry", "Entered", func(s step) compute.Value { return s.FactorEntry(s.k) }),
		exhibit.Derived[step]("named", "Named by the entry", compute.Factor,
			"sum("+p.Cells.prefix+"options, factor * (option = "+choices+".entry))").
			Worded("the factor of the average that was entered"),
		exhibit.Derived[step]("factor", "Selected", compute.Factor,
			`if(isnumber(entry), entry, if(entry = "", in_force, if(named > 0, named, 1)))`).
			Worded("the entry, or else the factor in force"),
		exhibit.Derived[step]("unmet", "Entries that name no factor", compute.Count,
			`if(or(isnumber(entry), entry = "", named > 0), 0, 1)`).
			Worded("1 if the average that was entered does not exist"))
	t.Show = compute.NotInPDF
	for i, s := range p.Selected {
		if !s.Offered {
			continue
		}
		t.Add(s.Segment, p.stepsOf(i)...)
		p.x.Lags = append(p.x.Lags, t.Cells(s.Segment, "unmet")...)
	}
	p.choices = t.Segmented
}
