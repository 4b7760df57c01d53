package casedevelopment

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/triangle"
)

const (
	negativeReserves = "Case reserves are negative: %s."
	extremeFactors   = "The case factor is negative or over 10: %s."
)

func isExtreme(factor float64) bool { return factor < 0 || factor > 10 }

type exhibits struct {
	*joint.Exhibits
	lines []*line // beside Lines
}

func (x *exhibits) step(s joint.Spot) *step  { return &x.lines[s.Index].steps[s.K] }
func (x *exhibits) start(s joint.Spot) start { return x.lines[s.Index].starts[s.I] }

// write gives the table of ultimates.
func (x *exhibits) write() *development.Segmented {
	for _, l := range x.lines {
		l.fit()
	}
	x.addCaseReserves()
	x.addRatios()
	factors := x.addFactors()
	ultimates := x.addUltimates()
	x.addProjection()
	x.AddPages(joint.Paid)
	x.AddPages(joint.Incurred)
	total := ultimates.Item
	x.Summarize("unpaid", total("paid"), total("case_reserve"), total("unpaid").Lead(), total("ibnr"),
		total("ultimate").Lead())
	x.warn()
	amount := func(column string) string { return x.Amount.Prose(ultimates.Total(nil, column)) }
	x.Opening = fmt.Sprintf("If case reserves turn into payments as they have before, the %s now held%s will cost %s, "+
		"for an ultimate of %s. Claims not yet reported are covered only in proportion to those that are, so the "+
		"method suits report years and claims-made business. It follows any change in case adequacy.",
		amount("case_reserve"), x.Across(), amount("unpaid"), amount("ultimate"))
	x.charts(ultimates, factors)
	return ultimates
}

func (x *exhibits) addCaseReserves() {
	x.ByCell("case", "Case reserves", func(s joint.Spot) bool { return !s.IsTail() && !math.IsNaN(s.Case()) },
		exhibit.Amount("reserve", "Case reserves", joint.Spot.Case).
			Is(joint.Cell(joint.Incurred)+" - "+joint.Cell(joint.Paid)).Worded("incurred less paid losses"))
}

// side is one of the two ratios, as the tables show it.
type side struct {
	id, label, words string
	of               func(*step) *ratio
	amount           string // the column of pairs that holds its numerator
}

var sides = [...]side{
	{
		id:     "paid_on_case",
		label:  "Paid on case",
		words:  "the payments in the step that starts at this age, over the case reserve at its start",
		of:     func(s *step) *ratio { return &s.paid },
		amount: "payment",
	},
	{
		id:     "case_remaining",
		label:  "Case remaining",
		words:  "the case reserve at the next age, over that at this one",
		of:     func(s *step) *ratio { return &s.remaining },
		amount: "remaining",
	},
}

func (x *exhibits) addRatios() {
	hasPair := func(s joint.Spot) bool {
		return s.K < len(s.Triangle.Ages)-1 && !math.IsNaN(s.Case()+s.At(s.K+1).Case())
	}
	workings := []joint.Column{
		exhibit.Amount("payment", "Paid in the step", func(s joint.Spot) compute.Value {
			return compute.Derived().Is(s.At(s.K+1).Cell(joint.Paid) + " - " + joint.Cell(joint.Paid))
		}),
		exhibit.Amount("remaining", "Case reserves at its end", func(s joint.Spot) compute.Value {
			return compute.Derived().Is(s.At(s.K+1).Name("case", "reserve"))
		}),
	}
	var ratios []joint.Column
	for _, side := range sides {
		pair := func(s joint.Spot) triangle.Pair {
			p, _ := side.of(x.step(s)).pair(s.I)
			return p
		}
		workings = append(workings, exhibit.Text(side.id+"_used", side.label+", in the average",
			func(s joint.Spot) bool { return pair(s).Used }))
		ratios = append(ratios, exhibit.Factor(side.id, side.label, func(s joint.Spot) compute.Value {
			if !pair(s).Used {
				return compute.Num(pair(s).Ratio()).Marked(compute.Struck)
			}
			return compute.Num(pair(s).Ratio())
		}).Is("pairs."+side.amount+" / case.reserve").Worded(side.words))
	}
	x.ByCell("pairs", "The amounts behind the ratios", hasPair, workings...).Show = compute.NotInPDF
	t := x.ByCell("ratios", "Ratios to the case reserve", func(s joint.Spot) bool { return hasPair(s) && s.Case() > 0 },
		ratios...)
	t.SegmentNotes(x.Set.Series, func(i int) (notes []string) {
		for _, s := range x.Lines[i].Selected[:joint.Incurred+1] {
			if s != nil {
				notes = append(notes, s.ExclusionNotes()...)
			}
		}
		slices.Sort(notes)
		return slices.Compact(notes)
	})
}

func isLast(s joint.Spot) bool { return s.K == len(s.Triangle.Ages)-1 }

func (x *exhibits) selected(side side) joint.Column {
	used := "pairs[" + side.id + `_used = "yes"]`
	return exhibit.Factor(side.id, side.label, func(s joint.Spot) compute.Value {
		switch r := side.of(x.step(s)); {
		case r.typed.Given:
			return r.typed.Value().Fixed().Marked(compute.Selected)
		case r.missing || isLast(s):
			return compute.Num(r.value).Fixed()
		case x.lines[s.Index].average.Simple:
			return compute.Num(r.value).Is("average(" + used + ", " + side.amount + " / case.reserve)")
		default:
			return compute.Num(r.value)
		}
	}).Is("sum(" + used + ", " + side.amount + ") / sum(" + used + ", case.reserve)").
		Worded("the average, or the ratio that was typed; the last age's is the tail")
}

func (x *exhibits) addFactors() *development.Segmented {
	t := x.ByAge("factors", "Selected ratios and case factors", func(s joint.Spot) bool { return !s.IsTail() },
		x.selected(sides[0]), x.selected(sides[1]),
		exhibit.Factor("case_factor", "Case factor", func(s joint.Spot) compute.Value {
			if isLast(s) {
				return compute.Num(x.step(s).factor).Is("paid_on_case")
			}
			return compute.Num(x.step(s).factor)
		}).Is("paid_on_case + case_remaining * next(case_factor)"))
	t.SegmentNotes(x.Set.Series, func(i int) []string { return x.lines[i].notes })
	return t
}

func (x *exhibits) addUltimates() *development.Segmented {
	first := func(s joint.Spot) joint.Spot { return s.At(x.start(s).k) }
	cell := func(s joint.Spot, amount float64) compute.Value {
		if !x.start(s).known {
			return compute.Num(amount).Fixed()
		}
		return compute.Num(amount)
	}
	factor := func(s joint.Spot) float64 { return x.step(first(s)).factor }
	unpaid := func(s joint.Spot) float64 { return x.start(s).reserved * factor(s) }
	t := x.ByOrigin("ultimates", "Unpaid loss and ultimates",
		exhibit.Year("age", "Age", func(s joint.Spot) compute.Value { return first(s).Age() }),
		exhibit.Amount("paid", "Paid", func(s joint.Spot) compute.Value { return cell(s, x.start(s).paid) }).
			Is(joint.Cell(joint.Paid)).Worded("paid losses at that age").Summed(),
		exhibit.Amount("case_reserve", "Case reserves", func(s joint.Spot) compute.Value {
			return cell(s, x.start(s).reserved)
		}).Is("case.reserve").Worded("incurred less paid losses at that age").Summed(),
		exhibit.Factor("case_factor", "Case factor", factor).Is("factors.case_factor"),
		exhibit.Amount("unpaid", "Unpaid", unpaid).Is("case_reserve * case_factor").Summed(),
		exhibit.Amount("ibnr", "IBNR", func(s joint.Spot) float64 { return unpaid(s) - x.start(s).reserved }).
			Is("unpaid - case_reserve").Summed(),
		exhibit.Amount("ultimate", "Ultimate", func(s joint.Spot) float64 { return x.start(s).paid + unpaid(s) }).
			Is("paid + unpaid").Summed(),
		x.ChainLadder(joint.Paid, "Paid chain ladder").Unprinted(),
		x.ChainLadder(joint.Incurred, "Incurred chain ladder").Unprinted())
	t.Detail = compute.BriefDetail
	return t
}

func (x *exhibits) addProjection() {
	column := func(id, label, ratio string) joint.Column {
		return exhibit.Amount(id, label, func(s joint.Spot) compute.Value {
			held := "prev(case_reserve)"
			if s.K-1 == x.start(s).k {
				held = "ultimates.case_reserve"
			}
			return compute.Derived().Is(held + " * " + s.At(s.K-1).Name("factors", ratio)).Marked(compute.Projected)
		}).Noted("The case reserve at the age before, times that age's selected ratio.")
	}
	x.ByCell("projection", "Projected payments and case reserves", func(s joint.Spot) bool {
		return s.K > x.start(s).k
	},
		column("payment", "Projected payments", "paid_on_case"),
		column("case_reserve", "Projected case reserves", "case_remaining"))
}

func (x *exhibits) warn() {
	for _, l := range x.lines {
		for k, s := range l.steps {
			if s.paid.missing || s.remaining.missing {
				x.Findings.Add("Some steps have no ratio to average, so the case reserve is carried forward: %s.",
					l.Segment, "from "+joint.Spot{Line: l.Line, K: k}.AgeText())
			}
		}
		for i, s := range l.starts {
			switch at := (joint.Spot{Line: l.Line, I: i}); {
			case !s.known:
				x.Find("Some origins have no cell with both paid and incurred losses, so their ultimate is 0: %s.", at)
			case s.reserved == 0 && s.k < len(l.steps)-1:
				x.Find("Some origins have no case reserve, so case development gives them no reserve at all: %s.", at)
			case s.reserved != 0 && isExtreme(l.steps[s.k].factor):
				x.Find(extremeFactors, at)
			}
		}
		for s := range joint.Cells(l.Line) {
			if s.Case() < 0 {
				x.Find(negativeReserves, s)
			}
		}
	}
	x.Findings.Warn(x.Analysis)
}

func (x *exhibits) charts(ultimates, factors *development.Segmented) {
	rows := ultimates.Of(nil)
	x.Draw(nil, compute.Chart{
		Kind:  compute.StackedBarChart,
		Title: "Ultimates by case development and by the chain ladder",
		X:     joint.OriginAxis,
		Y:     joint.LossAxis,
		Series: append(joint.Series(rows, "origin", compute.Usual, "paid", "case_reserve", "ibnr"),
			joint.Series(rows, "origin", compute.Points, "paid_chain_ladder", "incurred_chain_ladder")...),
		After: ultimates.Table,
	})
	seg := x.Lines[x.Feature(ultimates, "unpaid")].Segment
	x.Draw(seg, compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Unpaid loss for each unit of case reserve",
		X:      joint.AgeAxis,
		Y:      compute.Axis{Title: "Case factor", Type: compute.Factor},
		Series: joint.Series(factors.Of(seg), "age", compute.Usual, "case_factor"),
		After:  factors.Table,
	})
}
