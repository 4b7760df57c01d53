package premiumasset

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
)

// stage is one of a line's adjustments, and a row of the table ratios.
type stage struct {
	AdjustmentRatios
	line   *line
	number int // from 1
}

// typed gives the adjustment's entry in Adjustments.
func (s stage) typed(f *compute.Field) compute.Entry {
	if s.number > len(s.line.rows) {
		return untyped(f)
	}
	return s.line.rows[s.number-1].Get(f)
}

// firstIs gives a figure that has a formula of its own at the first adjustment.
func (s stage) firstIs(figure float64, formula string) compute.Value {
	if s.number == 1 {
		return compute.Num(figure).Is(formula)
	}
	return compute.Num(figure)
}

// basicPart is the basic premium in the first adjustment's ratio.
var basicPart = planTerm("basic_load") + " / loss_emerged"

func (s stage) byFormula() compute.Value {
	if math.IsNaN(s.line.BasicLoad()) {
		return compute.Num(s.Formula)
	}
	return s.firstIs(s.Formula, basicPart+" + capping_ratio * "+planLoads)
}

func (s stage) selected() compute.Value {
	switch {
	case s.typed(pdldColumn).Given:
		return s.typed(pdldColumn).Value().Marked(compute.Selected)
	case s.typed(slopeColumn).Given:
		return input.Linked(s.PDLD, s.typed(slopeColumn)).Marked(compute.Selected)
	case s.PDLD == s.Empirical:
		return compute.Num(s.PDLD).Is("empirical_pdld")
	case s.PDLD == s.Formula:
		return compute.Num(s.PDLD).Is("formula_pdld")
	}
	return compute.Num(s.PDLD)
}

func (s stage) cpdld() compute.Value {
	if s.CPDLD == 0 {
		return compute.Num(0).Fixed()
	}
	return compute.Num(s.CPDLD)
}

func adjustmentKey[T any](number func(T) int) exhibit.Column[T] {
	return exhibit.Year("adjustment", "Adjustment", number).Key()
}

func (x *exhibits) addRatios() {
	t := development.NewTable(x.Exhibits, "ratios", "Ratios of premium development to loss development (PDLD)",
		adjustmentKey(func(s stage) int { return s.number }),
		exhibit.Typed("loss_emerged", "Loss emerged", share,
			func(s stage) compute.Value { return input.Linked(s.Emerged, s.typed(emergedColumn)) }),
		exhibit.Typed("cumulative_emerged", "Emerged to date", share,
			func(s stage) compute.Value { return s.firstIs(s.CumulativeEmerged, "loss_emerged") }).
			Is("prev(cumulative_emerged) + loss_emerged").Worded("the running sum of the loss emerged"),
		exhibit.Typed("capping_ratio", "Capping ratio", share,
			func(s stage) compute.Value { return input.Linked(s.Capping, s.typed(cappingColumn)) }),
		exhibit.Factor("formula_pdld", "By formula", stage.byFormula).Is("capping_ratio * "+planLoads).
			Worded("the capping ratio × the loss conversion factor × the tax multiplier, "+
				"plus basic premium at the first adjustment"),
		exhibit.Factor("empirical_pdld", "Empirical, weighted", func(s stage) float64 { return s.Empirical }).
			Noted("Premium changes over loss changes, in the periods averaged."),
		exhibit.Factor("simple_pdld", "Empirical, simple", func(s stage) float64 { return s.Simple }),
		exhibit.Factor("pdld", "Selected PDLD", stage.selected),
		exhibit.Factor("slope", "Slope", func(s stage) compute.Value {
			return s.firstIs(s.Slope, "pdld - "+basicPart)
		}).
			Is("pdld").Worded("the selected ratio without basic premium"),
		exhibit.Factor("cpdld", "CPDLD", stage.cpdld).
			Is("sum(ratios[adjustment >= adjustment], pdld * loss_emerged) / (1 - cumulative_emerged + loss_emerged)").
			Worded("premium still to come per unit of loss still to emerge"),
		exhibit.Factor("cumulative_slope", "Cumulative slope",
			func(s stage) compute.Value { return s.firstIs(s.CumulativeSlope, "cpdld - "+planTerm("basic_load")) }).
			Is("cpdld").Worded("the same without basic premium"))
	for _, l := range x.lines {
		for j, at := range l.Ratios {
			t.Add(l.Segment, stage{AdjustmentRatios: at, line: l, number: j + 1})
		}
	}
	x.ratios = t.Segmented
}

// pathPoint is a row of the table path.
type pathPoint struct {
	adjustment    int
	loss, premium compute.Value
}

func (x *exhibits) addPath() {
	lossRatio := planTerm("expected_loss_ratio")
	t := development.NewTable(x.Exhibits, "path", "The expected path, as ratios to standard premium",
		adjustmentKey(func(p pathPoint) int { return p.adjustment }),
		exhibit.Typed("loss_ratio", "Reported loss ratio", share, func(p pathPoint) compute.Value { return p.loss }).
			Is(lossRatio+" * ratios.cumulative_emerged").Worded("the expected loss ratio × the share emerged to date"),
		exhibit.Typed("premium_ratio", "Premium ratio", share, func(p pathPoint) compute.Value { return p.premium }).
			Is(lossRatio+" * sum(ratios[adjustment <= adjustment], pdld * loss_emerged)").
			Worded("the expected loss ratio × the running sum of PDLD × loss emerged"))
	for _, l := range x.lines {
		if math.IsNaN(l.ExpectedLossRatio) {
			continue
		}
		inception := pathPoint{
			loss:    compute.Num(0).Fixed(),
			premium: compute.Num(l.Intercept()).Is(planTerm("intercept")),
		}
		t.Add(l.Segment, inception)
		for j, at := range l.Ratios {
			t.Add(l.Segment, pathPoint{
				adjustment: j + 1,
				loss:       compute.Num(l.ExpectedLossRatio * at.CumulativeEmerged),
				premium:    compute.Num(l.ExpectedLossRatio * at.Developed),
			})
		}
	}
	x.path = t.Segmented
}

// change is a period's movement into an adjustment, and a row of the table empirical.
type change struct {
	line          *line
	name          string
	adjustment    int
	loss, premium compute.Value
}

func (c change) pdld() float64 { return c.premium.Float() / c.loss.Float() }

func (c change) slope() compute.Value {
	p := c.line.period(c.name)
	switch {
	case c.adjustment > 1:
		return compute.Num(c.pdld())
	case p == nil:
		return compute.Null()
	}
	return compute.Num((c.premium.Float() - c.line.Intercept()*p.standard.Float()) / c.loss.Float()).
		Is("(premium_change - " + planTerm("intercept") + " * comparison.standard_premium) / loss_change")
}

func (x *exhibits) addEmpirical() {
	t := development.NewTable(x.Exhibits, "empirical", "Changes by period and adjustment",
		retro.PeriodKey(func(c change) string { return c.name }),
		adjustmentKey(func(c change) int { return c.adjustment }),
		exhibit.Amount("loss_change", "Loss change", func(c change) compute.Value { return c.loss }),
		exhibit.Amount("premium_change", "Premium change", func(c change) compute.Value { return c.premium }),
		exhibit.Factor("pdld", "PDLD", change.pdld).Is("premium_change / loss_change"),
		exhibit.Factor("slope", "Slope", change.slope).Is("pdld").Unprinted())
	t.Layout = compute.Grid
	for _, l := range x.lines {
		for i := range l.Losses {
			for j := 1; j <= len(l.Ratios); j++ {
				loss, premium, known := l.Changes(i, j)
				if !known {
					continue
				}
				c := change{
					line:       l,
					name:       l.losses.Names[i],
					adjustment: j,
					loss:       compute.Num(loss),
					premium:    compute.Num(premium),
				}
				if j == 1 { // the first changes are the cells themselves
					c.loss, c.premium = l.losses.at(c.name, 1), l.premiums.at(c.name, 1)
				}
				t.Add(l.Segment, c)
			}
		}
	}
	x.empirical = t.Segmented
}
