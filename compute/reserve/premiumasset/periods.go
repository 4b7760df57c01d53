package premiumasset

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/reader"
)

// period is a policy period's figures, each linked to its cell or null, and its projection.
type period struct {
	line                                               *line
	name                                               string
	done                                               int
	standard, ultimate, loss, premium, booked, reserve compute.Value
	PeriodPremium
}

func orElse(v, otherwise compute.Value) compute.Value {
	if v.IsNull() {
		return otherwise
	}
	return v
}

// period finds a policy period by name, or gives nil.
func (l *line) period(name string) *period {
	if i := slices.IndexFunc(l.periods, func(p period) bool { return p.name == name }); i >= 0 {
		return &l.periods[i]
	}
	return nil
}

// untyped is an entry of a row that is not there.
func untyped(*compute.Field) compute.Entry { return compute.Entry{Number: math.NaN()} }

func (r *lineReader) readPeriods(l *line) {
	rows := r.strongest(r.periods.For(l.Segment), development.OriginColumn)
	for _, row := range rows {
		origin := row.Get(development.OriginColumn)
		name := cmp.Or(l.losses.Find(origin.Cell), l.premiums.Find(origin.Cell), origin.Text())
		if l.period(name) != nil {
			r.in.Refuse(origin.Faultf("the period %s already has a row; keep one of them", name))
		}
		r.addPeriod(l, name, origin.Cell.At, row.Get)
	}
	if l.losses.Grid == nil {
		return
	}
	for _, name := range l.losses.Names {
		if rows == nil {
			r.addPeriod(l, name, l.losses.OriginAt(name), untyped)
		} else if l.period(name) == nil {
			r.findings.Add("Some periods of the loss triangle are not in Policy periods, and so have no asset: %s.",
				l.Segment, name)
		}
	}
}

// addPeriod takes each figure from the period's row, or else from the triangles.
func (r *lineReader) addPeriod(l *line, name string, at reader.Address, get func(*compute.Field) compute.Entry) {
	typed := func(f *compute.Field) compute.Value {
		if e := get(f); e.Given {
			return e.Value()
		}
		return compute.Null()
	}
	p := period{
		line:     l,
		name:     name,
		standard: typed(standardColumn),
		ultimate: typed(ultimateLossColumn),
		reserve:  typed(lossReserveColumn),
		loss:     compute.Num(0),
		premium:  compute.Num(0),
	}
	for j := range l.losses.ages {
		if l.losses.at(name, j+1).IsNumber() && l.premiums.at(name, j+1).IsNumber() {
			p.done = j + 1
		}
	}
	if done := get(doneColumn); done.Given {
		p.done = done.Int()
	} else if p.done == 0 && (get(lastLossColumn).Number > 0 || get(lastPremiumColumn).Number > 0) {
		r.findings.Add("Some periods have a loss or premium at the last adjustment, but no Adjustments done, which "+
			"is taken as 0: %s.", l.Segment, name)
	}
	if p.done > 0 {
		p.loss, p.premium = l.losses.at(name, p.done), l.premiums.at(name, p.done)
	}
	p.loss = orElse(typed(lastLossColumn), p.loss)
	p.premium = orElse(typed(lastPremiumColumn), p.premium)
	switch {
	case p.loss.IsNull() || p.premium.IsNull():
		lacking := lastPremiumColumn
		if p.loss.IsNull() {
			lacking = lastLossColumn
		}
		r.in.Refuse(get(doneColumn).
			Faultf("%s has %s done, but no %s; fill that in, or add it to the triangle", name,
				compute.Counted(p.done, "adjustment", "adjustments"), lacking.Label))
	case p.done == 0 && p.ultimate.IsNull() && math.IsNaN(p.standard.Float()*l.ExpectedLossRatio):
		r.lacks(reader.Faultf(at,
			"%s has had no adjustment, so nothing gives its ultimate loss; in Policy periods give it an Ultimate "+
				"loss, or a Standard premium with the parameter Expected loss ratio", name))
	}
	p.booked = orElse(typed(bookedColumn), l.premiums.Last(name))
	if p.booked.IsNull() {
		p.booked = p.premium
		if p.premium.Float() == 0 {
			r.findings.Add("Booked premium is taken as 0, so the whole ultimate premium counts as an asset: %s. "+
				"Give Booked premium in Policy periods.", l.Segment, name)
		}
	}
	l.periods = append(l.periods, p)
}

// project carries every period to ultimate, and gathers what is doubtful.
func (l *line) project(f *development.Findings) {
	for i := range l.periods {
		p := &l.periods[i]
		p.PeriodPremium = l.Project(PolicyPeriod{
			StandardPremium: p.standard.Float(),
			UltimateLoss:    p.ultimate.Float(),
			AdjustmentsDone: p.done,
			Loss:            p.loss.Float(),
			Premium:         p.premium.Float(),
			Booked:          p.booked.Float(),
		}, l.fitzgibbon)
		if p.FutureLoss < -1e-9*math.Abs(p.UltimateLoss) {
			f.Add("The ultimate loss is below the loss already reported, which returns premium: %s.", l.Segment, p.name)
		}
	}
	for j, at := range l.Ratios {
		add := func(text string) { f.Add(text, l.Segment, "adjustment "+strconv.Itoa(j+1)) }
		switch {
		case at.Defaulted:
			add("Nothing gives a PDLD ratio, so it is taken as 0: %s. Select one, or give a capping ratio.")
		case j == 0:
		case at.PDLD < 0:
			add("A later PDLD ratio is negative: %s. Check that premium and losses are matched at the right lag.")
		case at.PDLD > l.LossConversionFactor*l.TaxMultiplier*(1+1e-9):
			add("A later PDLD ratio exceeds the loss conversion factor times the tax multiplier, which is the most " +
				"that a plan can charge: %s.")
		}
		if j > 0 && at.PDLD > l.Ratios[j-1].PDLD+1e-9 {
			add("A later PDLD ratio rises, though more loss is capped as a book matures: %s.")
		}
	}
	if !math.IsNaN(l.Ratios[0].Formula) && math.IsNaN(l.BasicLoad()) {
		f.Add("The first formula ratio has no basic premium in it%s. Set Basic premium factor and Expected loss ratio.",
			l.Segment, "")
	}
}

// offsets gives the indicated offsets to premium risk and to reserve risk.
func (l *line) offsets() (premium, reserve float64) {
	var slopes, weights float64
	for _, p := range l.periods {
		if weight := numeric.FirstKnown(p.reserve.Float(), p.FutureLoss); weight != 0 {
			slopes += weight * p.CumulativeSlope
			weights += weight
		}
	}
	loads := l.LossConversionFactor * l.TaxMultiplier
	return l.Ratios[0].CumulativeSlope / loads, numeric.Quotient(slopes, weights) / loads
}
