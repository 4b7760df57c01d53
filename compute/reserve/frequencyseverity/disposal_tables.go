package frequencyseverity

import (
	"cmp"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

func (x *exhibits) disposal(s joint.Spot) *disposal { return x.lines[s.Index].disposal }

func (x *exhibits) addDisposal() {
	x.addHistory()
	x.addRates()
	x.addOpen()
	x.addClosings()
}

// increase is the formula of a quantity's movement into a cell.
func increase(s joint.Spot, q development.Quantity) string {
	if s.K == 0 {
		return joint.Cell(q)
	}
	return "(" + joint.Cell(q) + " - " + s.At(s.K-1).Cell(q) + ")"
}

func (x *exhibits) addHistory() {
	has := func(s joint.Spot) bool { return x.disposal(s) != nil && !s.IsTail() && !math.IsNaN(s.Of(joint.Closed)) }
	x.ByCell("disposal_history", "Disposal rates and severities to date", has,
		exhibit.Ratio("rate", "Share closed", func(s joint.Spot) float64 { return x.disposal(s).rate(s) }).Digits(1).
			Is(joint.Cell(joint.Closed)+" / counts.selected").Worded("closed claims over the ultimate count"),
		exhibit.Number("severity", "Cost of a closing", func(s joint.Spot) compute.Value {
			return compute.Num(x.disposal(s).severity(s)).
				Is(increase(s, joint.Paid) + " * open.level / " + increase(s, joint.Closed))
		}).Noted("The increase in paid losses, at the latest origin's level, over the increase in closed claims."))
}

// mean is the formula of the average of the history's latest figures at an age, or "" if there are none.
func (d *disposal) mean(k int, column string, figure func(joint.Spot) float64) string {
	first, mean := d.recent(k, figure)
	from := development.OriginValue(d.Triangle.Origins[first])
	switch {
	case math.IsNaN(mean):
		return ""
	case from.IsNumber():
		return "average(disposal_history[origin >= " + development.Literal(from.Float()) + "]." + column + ")"
	}
	return `average(disposal_history[origin >= "` + from.Text() + `"].` + column + ")"
}

func (x *exhibits) selectedRate(s joint.Spot) compute.Value {
	d := x.disposal(s)
	v := compute.Num(d.rates[s.K])
	if e := d.typed[s.K].Get(rateColumn); e.Given || s.IsTail() {
		if e.Given {
			return v.From(e.Cell).Marked(compute.Selected)
		}
		return v
	}
	floor := "prev(rate)"
	if s.K == 0 {
		floor = "0"
	}
	return v.Is("min(1, max(" + floor + ", " + cmp.Or(d.mean(s.K, "rate", d.rate), "0") + "))")
}

func (x *exhibits) selectedSeverity(s joint.Spot) compute.Value {
	d := x.disposal(s)
	if e := d.typed[s.K].Get(severityColumn); e.Given {
		return e.Value().Marked(compute.Selected)
	}
	if s.K < d.poolFrom {
		return compute.Num(d.severities[s.K]).Is(d.mean(s.K, "severity", d.severity))
	}
	return compute.Num(d.severities[s.K])
}

func (x *exhibits) addRates() {
	t := x.ByAge("disposal", "Selected disposal rates and severities",
		func(s joint.Spot) bool { return x.disposal(s) != nil },
		exhibit.Percent("rate", "Share closed", x.selectedRate).Digits(1).
			Noted("Typed, or the mean over the latest origins; never below the age before, or above 100%."),
		exhibit.Number("severity", "Cost of a closing", x.selectedSeverity).
			Noted(
				"Typed, or the mean over the latest origins, or at the late ages their payments over their closings."))
	t.SegmentNotes(x.Set.Series, func(n int) (notes []string) {
		d := x.lines[n].disposal
		if d == nil {
			return nil
		}
		notes = append(notes, "Severities are pooled from "+joint.Spot{Line: d.Line, K: d.poolFrom}.AgeText()+".")
		for k := range d.rates {
			if row := d.typed[k]; row.Get(development.NoteColumn).Given {
				notes = append(notes, development.WithNote("On the selection at "+row.Get(ageColumn).Text(), row))
			}
		}
		for i, o := range d.Triangle.Origins {
			if row := d.levels[i]; row.Get(development.NoteColumn).Given {
				notes = append(notes, development.WithNote("On the level of "+o.String(), row))
			}
		}
		return notes
	})
}

func (x *exhibits) addOpen() {
	from := func(s joint.Spot) joint.Spot { return s.At(s.LastWith(joint.Paid, joint.Closed)) }
	starts := func(s joint.Spot) bool {
		_, ok := x.disposal(s).start(s)
		return ok
	}
	has := func(s joint.Spot) bool { return x.disposal(s) != nil }
	x.ByOrigin("open", "Claims still to close",
		exhibit.Year("age", "Age", func(s joint.Spot) compute.Value { return from(s).Age() }).Where(starts),
		exhibit.Amount("paid", "Paid", func(s joint.Spot) float64 { return from(s).Of(joint.Paid) }).
			Is(joint.Cell(joint.Paid)).Worded("paid losses at that age").Where(starts),
		exhibit.Number("claims", "Claims to close", func(s joint.Spot) float64 {
			return x.disposal(s).toClose(from(s))
		}).
			Is("max(0, counts.selected - "+joint.Cell(joint.Closed)+")").
			Worded("the ultimate count less the claims closed").Digits(1).Where(starts),
		exhibit.Derived[joint.Spot]("rate", "Selected share closed", compute.Percent, "disposal.rate").Digits(1).
			Where(starts),
		exhibit.Factor("benefits", "Level of law or benefits", func(s joint.Spot) compute.Value {
			return x.disposal(s).benefits(s.I)
		}).Where(has),
		exhibit.Factor("level", "Factor to the latest level", func(s joint.Spot) compute.Value {
			return compute.Num(x.disposal(s).level(s)).
				Is("benefits * " + claimcount.Power(x.Exhibits, s.YearsTo(len(s.Triangle.Origins)-1)))
		}).Noted("The level of law or benefits, times the severity trend to the latest origin.").Where(has))
}

func (x *exhibits) addClosings() {
	isFuture := func(s joint.Spot) bool {
		from, ok := x.disposal(s).start(s)
		return ok && s.K > from.K
	}
	x.ByCell("closings", "Future closings", isFuture,
		exhibit.Number("count", "Claims closed", func(s joint.Spot) compute.Value {
			d := x.disposal(s)
			v := compute.Num(d.closings(s))
			switch from, _ := d.start(s); {
			case !d.isSpent(from.K):
				return v.Is(
					"open.claims * (disposal.rate - " + s.At(s.K-1).Name("disposal", "rate") + ") / (1 - open.rate)")
			case s.IsTail():
				return v.Is("open.claims")
			}
			return v
		}).Digits(1).Noted("The claims to close, spread in proportion to the rises in the selected share closed."),
		exhibit.Number("severity", "Cost of each", func(s joint.Spot) float64 { return x.disposal(s).cost(s) }).
			Is("disposal.severity / open.level"),
		exhibit.Derived[joint.Spot]("payment", "Payments", compute.Amount, "count * severity"))
}
