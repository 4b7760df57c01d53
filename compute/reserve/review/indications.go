package review

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
)

func (x *exhibits) addIndications() {
	var columns []column
	for _, j := range x.shown {
		switch c := x.candidates[j]; {
		case c.isFurther():
			columns = append(columns, x.furtherColumn(j).Summed())
		case c.own != nil:
			typed := func(o *origin) compute.Entry { return o.line.own[ownKey{id: c.id, row: o.row}] }
			columns = append(columns, exhibit.Amount(c.id, c.label, typed).
				Where(func(o *origin) bool { return typed(o).Given }).Summed())
		default:
			columns = append(columns, x.standardColumn(c).Summed())
		}
	}
	x.indications = x.byOrigin("indications", "Indicated and selected ultimates", append(columns,
		exhibit.Amount("weighted", "Weighted", x.weighted).
			Is(x.weightedSum(x.shown)).Worded("the indications, each times its weight").Summed(),
		exhibit.Amount("selected", "Selected", (*origin).selection).
			Is("weighted").Worded("the weighted ultimate, or the one that was typed").Summed(),
	)...)
	x.indications.SegmentNotes(x.Set.Series, func(i int) []string { return x.lines[i].ultimateNotes() })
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
			formula := c.id + ":" + given.Cell
			if !given.Earned {
				formula += " * reserves.earned"
			}
			return col.Is(formula).Worded("the ultimate in " + c.method.Title + ", cut to the earned share")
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

// weighted leaves out of its formula an indication that the origin lacks.
func (x *exhibits) weighted(o *origin) compute.Value {
	lacking := func(j int) bool { return !x.candidates[j].isStandard() && !numeric.Finite(o.ultimates[j]) }
	if slices.ContainsFunc(x.shown, lacking) {
		return compute.Num(o.Weighted).Is(x.weightedSum(slices.DeleteFunc(slices.Clone(x.shown), lacking)))
	}
	return compute.Num(o.Weighted)
}

func (o *origin) selection() compute.Value {
	v := compute.Num(o.Ultimate)
	if o.typed != nil {
		v = v.Marked(compute.Selected)
	}
	switch {
	case o.line.hasTab() && o.standingUltimate.IsNumber():
		return v.Is("if(isnumber(selecting.entry), selecting.entry, selecting.standing)")
	case o.line.hasTab():
		return v.Is("if(isnumber(selecting.entry), selecting.entry, weighted)")
	case o.typed != nil:
		return o.typed.Value.Fixed().Marked(compute.Selected)
	}
	return v
}
