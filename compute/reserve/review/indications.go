package review

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
)

func (x *exhibits) addIndications() {
	var columns []column
	for _, j := range x.shown {
		if c := x.candidates[j]; c.isFurther() {
			columns = append(columns, x.furtherColumn(j).Summed())
		} else {
			columns = append(columns, x.standardColumn(c).Summed())
		}
	}
	x.indications = x.byOrigin("indications", "Indicated and selected ultimates", append(columns,
		exhibit.Amount("weighted", "Weighted", x.weighted).
			Is(x.weightedSum(x.shown)).Worded("the indications, each times its weight").Summed(),
		exhibit.Amount("selected", "Selected", (*origin).selection).
			Is("weighted").Worded("the weighted ultimate, or the one that was typed").Summed(),
	)...)
	x.indications.SegmentNotes(x.Set.Series, func(i int) []string {
		return x.lines[i].rowNotes("The ultimate is typed for ", x.lines[i].selectedRows)
	})
}

// standardColumn is an indication whose formula rests on its measure's table of priors.
func (x *exhibits) standardColumn(c candidate) column {
	s := x.sideOn(c.on)
	ultimate := func(o *origin) compute.Value { return c.kind.Value(o.estimateOn(c.on), s.prefix()) }
	col := exhibit.Amount(c.id, c.label, ultimate).Is(c.kind.Formula(s.prefix()))
	switch c.kind.ID {
	case expected.ChainLadder.ID:
		return col.Is(s.cells.Ultimate() + " * reserves.earned").
			Worded(s.id + " to date times its selected factor to ultimate, cut to the earned share")
	case expected.BF.ID:
		return col.Worded(s.id + " to date, plus the expected loss times the share not yet developed")
	case expected.Benktander.ID:
		return col.Worded("Bornhuetter-Ferguson, repeated with its own result as the expected loss")
	case expected.CapeCod.ID:
		return col.Worded("Bornhuetter-Ferguson, with the Cape Cod's loss ratio on " + s.id)
	}
	return col.Worded("premium times the expected loss ratio, which is the Cape Cod's on " + s.id +
		" where none is given")
}

// furtherColumn is the indication of another method, linked to the cells that its product names.
func (x *exhibits) furtherColumn(j int) column {
	c := x.candidates[j]
	col := exhibit.Amount(c.id, c.label, func(o *origin) float64 { return o.ultimates[j] })
	for _, l := range x.lines {
		if given := l.indicated[c.id]; given.Analysis != nil {
			x.Link(c.id, given.Analysis)
			return col.Is(c.id + ":" + given.Cell + " * reserves.earned").
				Worded("the ultimate in " + c.method.Title + ", cut to the earned share")
		}
	}
	return col
}

func (x *exhibits) weightedSum(candidates []int) string {
	terms := make([]string, len(candidates))
	for i, j := range candidates {
		terms[i] = fmt.Sprintf("%[1]s * weights.%[1]s", x.candidates[j].id)
	}
	return strings.Join(terms, " + ")
}

// weighted leaves out of its formula a further indication that the origin lacks.
func (x *exhibits) weighted(o *origin) compute.Value {
	lacking := func(j int) bool { return x.candidates[j].isFurther() && !numeric.Finite(o.ultimates[j]) }
	if slices.ContainsFunc(x.shown, lacking) {
		return compute.Num(o.Weighted).Is(x.weightedSum(slices.DeleteFunc(slices.Clone(x.shown), lacking)))
	}
	return compute.Num(o.Weighted)
}

func (o *origin) selection() compute.Value {
	if typed := o.line.selectedRows[o.Origin]; typed != nil {
		return typed.Get(ultimateColumn).Value().Fixed().Marked(compute.Selected)
	}
	return compute.Num(o.Ultimate)
}

// hasWeight reports whether some origin of the lines gives a candidate weight.
func hasWeight(j int, lines ...*line) bool {
	return slices.ContainsFunc(lines, func(l *line) bool {
		return slices.ContainsFunc(l.origins, func(o *origin) bool { return o.weights[j] > 0 })
	})
}

func (x *exhibits) addWeights() {
	var columns []column
	for _, j := range x.shown {
		c := x.candidates[j]
		weight := func(o *origin) compute.Value {
			if typed := o.line.weightRows[o.Origin]; typed != nil && o.weights[j] > 0 {
				return compute.Num(o.weights[j]).From(typed.Get(c.weight).Cell)
			}
			return compute.Num(o.weights[j])
		}
		columns = append(columns, exhibit.Percent(c.id, c.label, weight).Digits(1).PrintedIf(hasWeight(j, x.lines...)))
	}
	t := x.byOrigin("weights", "Weights on the indications", columns...)
	byMaturity := ""
	if x.hasPremium {
		byMaturity = ", and each puts its part on Bornhuetter-Ferguson while its share developed " +
			"is below the maturity threshold, and then on its chain ladder"
	}
	t.Note("Typed weights are scaled to add to 1. Where there are none, the measures share the weight equally%s.",
		byMaturity)
	t.SegmentNotes(x.Set.Series, func(i int) []string {
		noted := maps.Clone(x.lines[i].weightRows)
		maps.DeleteFunc(noted, func(_ triangle.Origin, row *development.Row) bool {
			return !row.Get(development.NoteColumn).Given
		})
		return x.lines[i].rowNotes("Weights for ", noted)
	})
}

// rowNotes gives a sentence for each row, which names the origins that it applies to.
func (l *line) rowNotes(opening string, rows map[triangle.Origin]*development.Row) []string {
	var order []*development.Row
	origins := map[*development.Row][]string{}
	for _, o := range l.origins {
		if row := rows[o.Origin]; row != nil {
			if origins[row] == nil {
				order = append(order, row)
			}
			origins[row] = append(origins[row], o.Origin.String())
		}
	}
	notes := make([]string, len(order))
	for i, row := range order {
		notes[i] = development.WithNote(opening+compute.Some(origins[row]), row)
	}
	return notes
}
