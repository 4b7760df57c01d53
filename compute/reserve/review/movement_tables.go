package review

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// since ends a title with the prior valuation.
func (x *exhibits) since(title string) string {
	return title + " since " + x.Set.Date(x.lines[0].prior.Valuation)
}

func (o *origin) change() Change { return o.line.prior.Change(o.Reviewed) }

// isNew reports whether the origin has begun since the prior valuation.
func (o *origin) isNew() bool { return o.Origin.Start >= o.line.prior.Valuation }

// isCompared reports whether the origin has a prior ultimate, or needs none.
func (o *origin) isCompared() bool { return !math.IsNaN(o.change().Prior) }

func (o *origin) priorUltimate() compute.Value {
	if o.isNew() {
		return compute.Int(0)
	}
	return o.line.priorCells[o.Origin]
}

func (o *origin) newExposure() compute.Value {
	if o.isNew() {
		return compute.Num(o.change().NewExposure).Is("ultimate")
	}
	return compute.Num(o.change().NewExposure)
}

func (x *exhibits) addChange() {
	if !x.hasPrior {
		return
	}
	x.change = x.byOrigin("change", x.since("Change in ultimates"),
		exhibit.Amount("prior", "Prior ultimate", (*origin).priorUltimate).Summed(),
		exhibit.Amount("ultimate", "Selected ultimate", (*origin).selected).
			Is("reserves.ultimate").Summed().Where((*origin).isCompared),
		exhibit.Amount("change", "Change", func(o *origin) float64 { return o.Ultimate - o.change().Prior }).
			Is("ultimate - prior").Summed(),
		exhibit.Amount("new_exposure", "New exposure", (*origin).newExposure).
			Is("prior * (reserves.earned / prior_earned - 1)").Summed().
			Worded("the prior ultimate times the growth in the earned share; "+
				"for an origin begun since, all of its ultimate"),
		exhibit.Amount("development", "Development", func(o *origin) float64 { return o.change().Development }).
			Is("change - new_exposure").Summed(),
		exhibit.Percent("prior_earned", "Earned share at the prior valuation",
			func(o *origin) float64 { return o.line.prior.earned(o.Origin) }).Where((*origin).isCompared).Unprinted())
	x.change.Note("Positive development is adverse.")
	for o := range x.origins {
		if !o.isCompared() {
			x.find("Some older origins have no prior ultimate, and are left out of the change: %s.", o)
		} else if o.isNew() && o.line.prior.Ultimates[o.Origin] != 0 {
			x.find("A prior ultimate is passed over for an origin that had not begun by the prior valuation: %s.", o)
		}
	}
}

func (x *exhibits) addEmergence() {
	var shown, working []column
	someExpected := false
	for _, s := range x.sides {
		byLine := map[*line][]Emergence{}
		for _, l := range x.lines {
			b := l.basisOn(s.on)
			pattern := b.Development.AsOf(l.prior.Valuation, l.priorFactors[b.Series])
			byLine[l] = l.prior.ActualVersusExpected(b.Triangle, pattern)
			for _, e := range byLine[l] {
				someExpected = someExpected || !math.IsNaN(e.Expected)
			}
		}
		emerged := func(o *origin) Emergence { return byLine[o.line][o.row] }
		shown = append(shown, exhibit.On(emerged, s.emergenceColumns()...)...)
		working = append(working, exhibit.On(emerged, s.workingColumns()...)...)
	}
	if someExpected {
		x.emergence = x.byOrigin("actual_vs_expected", x.since("Actual versus expected"), append(shown, working...)...)
		x.emergence.Note("The prior pattern has not seen the new data. A positive difference is adverse.")
	}
}

func (s side) emergenceColumns() []exhibit.Column[Emergence] {
	own := s.prefix()
	before, then, now := own+"before", own+"share_before", own+"share_now"
	fromUltimate := fmt.Sprintf("(change.prior / change.prior_earned - %s) * (%s - %s) / (1 - %[3]s)", before, now,
		then)
	expectation := func(e Emergence) compute.Value {
		if e.FromUltimate {
			return compute.Num(e.Expected).Is(fromUltimate)
		}
		return compute.Num(e.Expected)
	}
	return []exhibit.Column[Emergence]{
		exhibit.Amount(own+"actual", s.label+" actual", Emergence.Actual).
			Is("reserves." + s.id + " - " + before).Summed().
			Worded(s.id + " to date, less that at the prior valuation"),
		exhibit.Amount(own+"expected", s.label+" expected", expectation).
			Is(before + " * (" + now + " / " + then + " - 1)").Summed().
			Worded("the part of the prior reserve that the prior pattern has emerging since; " +
				"with no prior ultimate, the prior " + s.id + " grown by that pattern"),
		exhibit.Amount(own+"difference", s.label+" difference", Emergence.Difference).
			Is(own + "actual - " + own + "expected").Summed(),
	}
}

func (s side) workingColumns() []exhibit.Column[Emergence] {
	own := s.prefix()
	return []exhibit.Column[Emergence]{
		exhibit.Amount(own+"before", s.label+" at the prior valuation",
			func(e Emergence) float64 { return e.Before }).Unprinted(),
		exhibit.Ratio(own+"share_before", s.label+" share developed then",
			func(e Emergence) float64 { return e.DevelopedBefore }).Unprinted(),
		exhibit.Ratio(own+"share_now", s.label+" share developed now",
			func(e Emergence) float64 { return e.DevelopedNow }).Unprinted(),
	}
}
