package munich

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/triangle"
)

var labels = [...]string{joint.Paid: "Paid", joint.Incurred: "Incurred"}

type exhibits struct {
	*joint.Exhibits
	lines []*line // beside Lines
}

// write gives the table of ultimates.
func (x *exhibits) write() *development.Segmented {
	for _, l := range x.lines {
		if l.isWhole() {
			l.fit()
		}
	}
	ultimates := x.addUltimates()
	x.addFactors()
	x.addProjection()
	x.addResiduals()
	x.AddPages(joint.Paid)
	x.AddPages(joint.Incurred)
	x.summarize(ultimates)
	x.warn(ultimates)
	x.charts(ultimates)
	return ultimates
}

// amount names a measure's cell, known or projected, in a formula.
func amount(s joint.Spot, q development.Quantity) string {
	switch from, known := s.Start(joint.Paid, joint.Incurred); {
	case s.K > from:
		return s.Name("projection", q.String())
	case known:
		return s.Cell(q)
	}
	return "0"
}

func (x *exhibits) ultimate(q development.Quantity) joint.Column {
	return exhibit.Amount(q.String()+"_munich", labels[q]+" Munich", func(s joint.Spot) compute.Value {
		l := x.lines[s.Index]
		if !l.isWhole() {
			return compute.Num(s.Projection(s.Selected[q]).Ultimate).Fixed()
		}
		last, own := s.At(len(s.Triangle.Ages)-1), s.Selected[q]
		tail := joint.Spot{Line: s.Line, K: s.Triangle.Column(slices.Max(own.Triangle.Ages))}
		return compute.Num(l.sides[q].square[s.I][last.K] * own.Development.Tail()).
			Is(amount(last, q) + " * " + tail.Name(q.String()+"_factors", "selected"))
	}).Noted("The projection at the last age, times the measure's own tail.").Summed()
}

func (x *exhibits) addUltimates() *development.Segmented {
	ratio := func(id, label string) joint.Column {
		return exhibit.Derived[joint.Spot](id+"_ratio", "Paid to incurred, "+label, compute.Ratio,
			"paid_"+id+" / incurred_"+id).Digits(1).Retaken()
	}
	t := x.ByOrigin("ultimates", "Ultimates, apart and together",
		x.Latest(joint.Paid, "Paid"), x.Latest(joint.Incurred, "Incurred"),
		x.ChainLadder(joint.Paid, "Paid chain ladder"), x.ChainLadder(joint.Incurred, "Incurred chain ladder"),
		x.ultimate(joint.Paid), x.ultimate(joint.Incurred),
		ratio("chain_ladder", "chain ladder"), ratio("munich", "Munich"))
	t.Detail = compute.BriefDetail
	return t
}

// sideRow is a row of the table factors or residuals.
type sideRow struct {
	residual
	*side
}

func (r sideRow) step() step { return r.steps[r.K] }

var (
	measureKey = exhibit.Text("measure", "Measure", func(r sideRow) compute.Value {
		return compute.Word(r.own.String(), labels[r.own])
	}).Key()
	ageKey = development.AgeKey(func(r sideRow) compute.Value { return r.Age() })
)

func (x *exhibits) addFactors() {
	t := development.NewTable(x.Exhibits.Exhibits, "factors", "Factors and their corrections", measureKey, ageKey,
		exhibit.Factor("selected", "Selected factor", func(r sideRow) compute.Value {
			if r.column(r.Line, r.K) < 0 {
				return compute.Num(r.step().factor)
			}
			return compute.Num(r.step().factor).Is(r.own.String() + "_factors.selected")
		}),
		exhibit.Number("sigma", "Sigma", func(r sideRow) float64 { return r.step().sigma }).Digits(3).
			Noted("The spread of the link ratios about the selected factor; filled in where there are under two."),
		exhibit.Factor("ratio", "Other measure to this", func(r sideRow) float64 { return r.step().ratio }).
			Noted("Over all origins that have both measures above 0 at this age."),
		exhibit.Number("rho", "Rho", func(r sideRow) float64 { return r.step().rho }).Digits(3).
			Noted("The spread of the origins' own ratios about that one."),
		exhibit.Factor("slope", "Slope", func(r sideRow) compute.Value {
			if r.step().rho > 0 {
				return compute.Num(r.step().slope).Is(x.Figure(r.own.String()+"_lambda") + " * sigma / rho")
			}
			return compute.Int(0)
		}).Noted("The measure's lambda times sigma over rho, or 0 with no rho."))
	t.Note("The sigmas, ratios, rhos and fitted lambdas are values, not formulas.")
	for _, l := range x.lines {
		for q := range l.sides {
			for k := range l.sides[q].steps {
				t.Add(l.Segment, sideRow{residual: residual{Spot: joint.Spot{Line: l.Line, K: k}}, side: &l.sides[q]})
			}
		}
	}
}

func (x *exhibits) projected(q development.Quantity) joint.Column {
	return exhibit.Amount(q.String(), "Projected "+q.String(), func(s joint.Spot) compute.Value {
		own, before := &x.lines[s.Index].sides[q], s.At(s.K-1)
		step := `factors[measure = "` + q.String() + `", ` + before.AgeIs() + "]."
		formula := step + "selected * " + amount(before, q)
		if own.steps[before.K].slope != 0 && !own.fellBack[exhibit.Pair{I: s.I, J: s.K}] {
			formula += " + " + step + "slope * (" + amount(before, own.other) + " - " + step + "ratio * " +
				amount(before, q) + ")"
		}
		return compute.Num(own.square[s.I][s.K]).Is(formula).Marked(compute.Projected)
	}).Noted("The cell before times its factor, plus the slope times the other measure's excess over its usual ratio.")
}

func (x *exhibits) addProjection() {
	isFuture := func(s joint.Spot) bool {
		from, _ := s.Start(joint.Paid, joint.Incurred)
		return s.K > from && !s.IsTail() && x.lines[s.Index].isWhole()
	}
	x.ByCell("projection", "Future cells, before the tail", isFuture, x.projected(joint.Paid),
		x.projected(joint.Incurred))
}

func (x *exhibits) addResiduals() {
	t := development.NewTable(x.Exhibits.Exhibits, "residuals", "Standardized residuals", measureKey,
		development.OriginKey(func(r sideRow) triangle.Origin { return r.Origin() }), ageKey,
		exhibit.Factor("ratio_residual", "Of the ratio", func(r sideRow) float64 { return r.u }),
		exhibit.Factor("factor_residual", "Of the link ratio", func(r sideRow) float64 { return r.v }))
	t.Show = compute.NotInPDF
	for _, l := range x.lines {
		for q := range l.sides {
			for _, r := range l.sides[q].residuals {
				t.Add(l.Segment, sideRow{residual: r, side: &l.sides[q]})
			}
		}
	}
}

func (x *exhibits) summarize(ultimates *development.Segmented) {
	total := ultimates.Item
	items := []development.Item{
		total("paid").Hide(), total("incurred").Hide(), total("paid_chain_ladder"), total("incurred_chain_ladder"),
		total("paid_munich").Lead(), total("incurred_munich").Lead(), total("chain_ladder_ratio"),
		total("munich_ratio"),
	}
	for q, label := range labels {
		id := development.Quantity(q).String() + "_lambda"
		items = append(items,
			development.Each(id, label+" lambda", compute.Factor, x.lines, func(l *line) compute.Value {
				return compute.Num(l.sides[q].lambda).From(l.sides[q].typedLambda.Cell)
			}))
	}
	x.Summarize("incurred_munich", items...)
	sum := func(column string) string { return x.Amount.Prose(ultimates.Total(nil, column)) }
	x.Opening = fmt.Sprintf("Projected together%s, paid losses come to %s and incurred to %s; the separate chain "+
		"ladders give %s and %s. The method takes the past link between paid and incurred to hold, and is no cure "+
		"for a shift in case adequacy or settlement speed.", x.Across(), sum("paid_munich"), sum("incurred_munich"),
		sum("paid_chain_ladder"), sum("incurred_chain_ladder"))
}
