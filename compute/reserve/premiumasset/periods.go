package premiumasset

import (
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/reader"
)

// retroPeriod is a policy period's figures, each linked to its cell or null, and its projection.
type retroPeriod struct {
	name                                               string
	done                                               int
	standard, ultimate, loss, premium, booked, reserve compute.Value
	PeriodPremium
}

func orElse(v, otherwise compute.Value) compute.Value { return terse.Pick(v.IsNull(), otherwise, v) }

func (r *retroReader) readPeriods(l *retroLine) {
	rows := r.strongest(r.periods.For(l.Segment), development.OriginColumn)
	for _, row := range rows {
		origin := row.Get(development.OriginColumn)
		name := l.losses.Find(origin.Cell)
		if name == "" {
			name = l.premiums.Find(origin.Cell)
		}
		if name == "" {
			name = origin.Text()
		}
		if slices.ContainsFunc(l.periods, func(p retroPeriod) bool { return p.name == name }) {
			r.in.Refuse(origin.Faultf("the period %s already has a row; keep one of them", name))
		}
		r.addPeriod(l, name, origin.Cell.At, row.Get)
	}
	if l.losses.Grid == nil {
		return
	}
	for _, name := range l.losses.Names {
		if rows == nil {
			r.addPeriod(l, name, l.losses.OriginAt(name), func(*compute.Field) compute.Entry { return compute.Entry{Number: math.NaN()} })
		} else if !slices.ContainsFunc(l.periods, func(p retroPeriod) bool { return p.name == name }) {
			r.findings.Add("Some periods of the loss triangle are not in Policy periods, and so have no asset: %s.", l.Segment, name)
		}
	}
}

// addPeriod takes each figure from the period's row, or else from the triangles.
func (r *retroReader) addPeriod(l *retroLine, name string, at reader.Address, get func(*compute.Field) compute.Entry) {
	typed := func(f *compute.Field) compute.Value {
		if e := get(f); e.Given {
			return e.Value()
		}
		return compute.Null()
	}
	p := retroPeriod{name: name, standard: typed(standardColumn), ultimate: typed(ultimateLossColumn), reserve: typed(lossReserveColumn), loss: compute.Num(0), premium: compute.Num(0)}
	for j := range l.losses.ages {
		p.done = terse.Pick(l.losses.at(name, j+1).IsNumber() && l.premiums.at(name, j+1).IsNumber(), j+1, p.done)
	}
	if done := get(doneColumn); done.Given {
		p.done = done.Int()
	} else if p.done == 0 && (get(lastLossColumn).Number > 0 || get(lastPremiumColumn).Number > 0) {
		r.findings.Add("Some periods have a loss or premium at the last adjustment, but no Adjustments done, which is taken as 0: %s.", l.Segment, name)
	}
	if p.done > 0 {
		p.loss, p.premium = l.losses.at(name, p.done), l.premiums.at(name, p.done)
	}
	p.loss, p.premium = orElse(typed(lastLossColumn), p.loss), orElse(typed(lastPremiumColumn), p.premium)
	switch {
	case p.loss.IsNull() || p.premium.IsNull():
		lacking := terse.Pick(p.loss.IsNull(), lastLossColumn, lastPremiumColumn)
		r.in.Refuse(get(doneColumn).Faultf("%s has %s done, but no %s; fill that in, or add it to the triangle", name, compute.Counted(p.done, "adjustment", "adjustments"), lacking.Label))
	case p.done == 0 && p.ultimate.IsNull() && math.IsNaN(p.standard.Float()*l.ExpectedLossRatio):
		r.lacks(reader.Faultf(at, "%s has had no adjustment, so nothing gives its ultimate loss; in Policy periods give it an Ultimate loss, or a Standard premium with the parameter Expected loss ratio", name))
	}
	if p.booked = orElse(typed(bookedColumn), l.premiums.Last(name)); p.booked.IsNull() {
		if p.booked = p.premium; p.premium.Float() == 0 {
			r.findings.Add("Booked premium is taken as 0, so the whole ultimate premium counts as an asset: %s. Give Booked premium in Policy periods.", l.Segment, name)
		}
	}
	l.periods = append(l.periods, p)
}

// project carries every period to ultimate, and gathers what is doubtful.
func (l *retroLine) project(f *development.Findings) {
	for i := range l.periods {
		p := &l.periods[i]
		p.PeriodPremium = l.Project(PolicyPeriod{StandardPremium: p.standard.Float(), UltimateLoss: p.ultimate.Float(), AdjustmentsDone: p.done, Loss: p.loss.Float(), Premium: p.premium.Float(), Booked: p.booked.Float()}, l.line)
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
			add("A later PDLD ratio exceeds the loss conversion factor times the tax multiplier, which is the most that a plan can charge: %s.")
		}
		if j > 0 && at.PDLD > l.Ratios[j-1].PDLD+1e-9 {
			add("A later PDLD ratio rises, though more loss is capped as a book matures: %s.")
		}
	}
	if !math.IsNaN(l.Ratios[0].Formula) && math.IsNaN(l.BasicLoad()) {
		f.Add("The first formula ratio has no basic premium in it%s. Set Basic premium factor and Expected loss ratio.", l.Segment, "")
	}
}

// offsets gives the indicated offsets to premium risk and to reserve risk.
func (l *retroLine) offsets() [2]float64 {
	var slopes, weights float64
	for _, p := range l.periods {
		if weight := firstKnown(p.reserve.Float(), p.FutureLoss); weight != 0 {
			slopes, weights = slopes+weight*p.CumulativeSlope, weights+weight
		}
	}
	loads := l.LossConversionFactor * l.TaxMultiplier
	return [2]float64{l.Ratios[0].CumulativeSlope / loads, retro.Quotient(slopes, weights) / loads}
}
