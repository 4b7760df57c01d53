package review

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

// since ends a title with the prior valuation.
func (x *reviewExhibits) since(title string) string {
	return title + " since " + x.Set.Date(x.lines[0].prior.Valuation)
}

func (x *reviewExhibits) addChange() {
	if !x.hasPrior {
		return
	}
	// known gives a figure only where the origin has a prior ultimate or has begun since.
	known := func(c compute.Column, of func(l *reviewLine, r *Reviewed, c Change) compute.Value) reviewColumn {
		return reviewColumn{Column: c, of: func(l *reviewLine, _ int, r *Reviewed) compute.Value {
			if change := l.prior.Change(*r); !math.IsNaN(change.Prior) {
				return of(l, r, change)
			}
			x.findings.Add("Some older origins have no prior ultimate, and are left out of the change: %s.", l.segment(), r.Origin.String())
			return compute.Null()
		}}
	}
	isNew := func(l *reviewLine, r *Reviewed) bool { return r.Origin.Start >= l.prior.Valuation }
	exposure := terse.Summed("new_exposure", "New exposure", "prior * (reserves.earned / prior_earned - 1)")
	exposure.InWords = "the prior ultimate times the growth in the earned share; for an origin begun since, all of its ultimate"
	x.change = x.originTable("change", x.since("Change in ultimates"), []reviewColumn{
		known(terse.Summed("prior", "Prior ultimate", ""), func(l *reviewLine, r *Reviewed, _ Change) compute.Value {
			if !isNew(l, r) {
				return l.priorCells[r.Origin]
			}
			if l.prior.Ultimates[r.Origin] != 0 {
				x.findings.Add("A prior ultimate is passed over for an origin that had not begun by the prior valuation: %s.", l.segment(), r.Origin.String())
			}
			return compute.Int(0)
		}),
		known(terse.Summed("ultimate", "Selected ultimate", "reserves.ultimate"), func(_ *reviewLine, r *Reviewed, _ Change) compute.Value { return compute.Num(r.Ultimate) }),
		known(terse.Summed("change", "Change", "ultimate - prior"), func(_ *reviewLine, r *Reviewed, c Change) compute.Value { return compute.Num(r.Ultimate - c.Prior) }),
		known(exposure, func(l *reviewLine, r *Reviewed, c Change) compute.Value {
			if isNew(l, r) {
				return compute.Num(c.NewExposure).Is("ultimate")
			}
			return compute.Num(c.NewExposure)
		}),
		known(terse.Summed("development", "Development", "change - new_exposure"), func(_ *reviewLine, _ *Reviewed, c Change) compute.Value { return compute.Num(c.Development) }),
		known(compute.Column{ID: "prior_earned", Label: "Earned share at the prior valuation", Type: compute.Percent, Hidden: true},
			func(l *reviewLine, r *Reviewed, _ Change) compute.Value { return compute.Num(l.prior.earned(r.Origin)) }),
	})
	x.change.Note("Positive development is adverse.")
}

func (x *reviewExhibits) addEmergence() {
	var columns, working []reviewColumn
	some := false
	for _, s := range x.sides {
		all := map[*reviewLine][]Emergence{}
		for _, l := range x.lines {
			b := s.basis(l)
			all[l] = l.prior.ActualVersusExpected(b.Triangle, b.Development.AsOf(l.prior.Valuation, l.priorFactors[b]))
			some = some || slices.ContainsFunc(all[l], func(e Emergence) bool { return !math.IsNaN(e.Expected) })
		}
		shown, hidden := emergenceColumns(s, all)
		columns, working = append(columns, shown...), append(working, hidden...)
	}
	if some {
		x.emergence = x.originTable("actual_vs_expected", x.since("Actual versus expected"), append(columns, working...))
		x.emergence.Note("The prior pattern has not seen the new data. A positive difference is adverse.")
	}
}

func emergenceColumns(s reviewSide, all map[*reviewLine][]Emergence) (shown, working []reviewColumn) {
	own := func(formula string) string { return strings.ReplaceAll(formula, "~", s.id+"_") }
	column := func(c compute.Column, of func(Emergence) float64) reviewColumn {
		return reviewColumn{Column: c, of: func(l *reviewLine, i int, _ *Reviewed) compute.Value { return compute.Num(of(all[l][i])) }}
	}
	hidden := func(id, label string, typ compute.Type) compute.Column {
		return compute.Column{ID: own(id), Label: s.label + label, Type: typ, Hidden: true}
	}
	actual := terse.Summed(own("~actual"), s.label+" actual", own("reserves."+s.id+" - ~before"))
	actual.InWords = strings.ToLower(s.label) + " to date, less that at the prior valuation"
	expected := terse.Summed(own("~expected"), s.label+" expected", own("~before * (~share_now / ~share_before - 1)"))
	expected.InWords = "the part of the prior reserve that the prior pattern has emerging since; with no prior ultimate, the prior " + strings.ToLower(s.label) + " grown by that pattern"
	fromUltimate := own("(change.prior / change.prior_earned - ~before) * (~share_now - ~share_before) / (1 - ~share_before)")
	shown = []reviewColumn{
		column(actual, Emergence.Actual),
		{Column: expected, of: func(l *reviewLine, i int, _ *Reviewed) compute.Value {
			if e := all[l][i]; e.FromUltimate {
				return compute.Num(e.Expected).Is(fromUltimate)
			}
			return compute.Num(all[l][i].Expected)
		}},
		column(terse.Summed(own("~difference"), s.label+" difference", own("~actual - ~expected")), Emergence.Difference),
	}
	return shown, []reviewColumn{
		column(hidden("~before", " at the prior valuation", compute.Amount), func(e Emergence) float64 { return e.Before }),
		column(hidden("~share_before", " share developed then", compute.Ratio), func(e Emergence) float64 { return e.DevelopedBefore }),
		column(hidden("~share_now", " share developed now", compute.Ratio), func(e Emergence) float64 { return e.DevelopedNow }),
	}
}

// paymentTime is when the payments of period j fall, in years: at its middle.
func (x *reviewExhibits) paymentTime(j int) float64 {
	return (float64(j) - 0.5) * float64(x.months) / 12
}

func (x *reviewExhibits) discountFactor(l *reviewLine, j int) float64 {
	time := x.paymentTime(j)
	return math.Pow(1+x.spotRate(l, time).Float(), -time)
}

func (x *reviewExhibits) paymentShares(l *reviewLine, r *Reviewed) []float64 {
	return PaymentShares(l.paid.Development.Pattern.Rising(), r.Paid.Age, x.months)
}

func (x *reviewExhibits) discounted(l *reviewLine, _ int, r *Reviewed) compute.Value {
	sum := 0.0
	for j, share := range x.paymentShares(l, r) {
		sum += r.Unpaid() * share * x.discountFactor(l, j+1)
	}
	return compute.Num(sum)
}

func (x *reviewExhibits) addRunoff() {
	if x.paid == nil {
		return
	}
	period := compute.Column{ID: "period", Label: terse.Pick(x.months == 3, "Quarter", "Year"), Type: compute.Year, Key: true}
	payment, value := terse.Summed("payment", "Payment", "sum(payments.payment)"), terse.Summed("present_value", "Present value", "payment * discount_factor")
	payment.InWords, value.Hidden = "each origin's unpaid loss, spread over the periods after the valuation by what remains of the paid pattern", !x.discounts()
	x.runoff = x.Table("runoff", "Run-off of the unpaid loss", period,
		compute.Column{ID: "time", Label: "Years to payment", Type: compute.Factor, Note: "Payments fall in the middle of each period."}, payment,
		compute.Column{ID: "rate", Label: "Spot rate", Type: compute.Percent.Digits(2), Hidden: value.Hidden},
		compute.Column{ID: "discount_factor", Label: "Discount factor", Type: compute.Factor, Formula: "1 / (1 + rate) ^ time", Hidden: value.Hidden}, value)
	x.payments = x.Table("payments", "Payments by origin", development.OriginKey(), period,
		compute.Column{ID: "payment", Label: "Payment", Type: compute.Amount, Formula: "reserves.unpaid * share"},
		compute.Column{ID: "share", Label: "Share of the unpaid loss", Type: compute.Percent, Note: "Values, not formulas: after a change of the paid pattern, run again."})
	x.payments.Layout, x.payments.Show = compute.Grid, compute.NotInPDF
	for n, l := range x.lines {
		for j, sum := range x.addPayments(l, x.selected[n]) {
			time, factor := x.paymentTime(j+1), x.discountFactor(l, j+1)
			x.runoff.Add(l.segment(), compute.Int(j+1), compute.Num(time), compute.Num(sum), x.spotRate(l, time), compute.Num(factor), compute.Num(sum*factor))
		}
		x.runoff.AddTotal(l.segment())
	}
	x.runoff.RollUp()
	for _, row := range x.runoff.Of(nil).Rows {
		x.runoff.Rows[row][x.runoff.Col("time")] = compute.Num(x.paymentTime(int(x.runoff.At(row, "period").Float())))
	}
}

// addPayments adds a line's payments, and gives their sums up to the last period with one.
func (x *reviewExhibits) addPayments(l *reviewLine, rows []Reviewed) (sums []float64) {
	for i := range rows {
		r := &rows[i]
		for j, share := range x.paymentShares(l, r) {
			if paid := r.Unpaid() * share; paid != 0 {
				sums = append(sums, make([]float64, max(0, j+1-len(sums)))...)
				sums[j] += paid
				x.payments.Add(l.segment(), development.OriginValue(r.Origin), compute.Int(j+1), compute.Num(paid), compute.Num(share))
			}
		}
	}
	return sums
}

func (x *reviewExhibits) runoffItems() []development.Item {
	if x.paid == nil {
		return nil
	}
	items := []development.Item{{ID: "average_payment_time", Label: "Average years to payment", Type: compute.Number.Digits(2), Formula: "sum(runoff, time * payment) / unpaid", Hidden: true}}
	if !x.carried.Given {
		return items
	}
	redundancy := func() compute.Value { return compute.Num(x.carried.Number - x.reserves.Total(nil, "unpaid")) }
	return append(items, development.Item{ID: "redundancy", Label: "Carried less unpaid", Type: compute.Amount, Formula: "carried_reserve - unpaid", Hidden: true, RollUp: redundancy,
		Of: func(int) compute.Value {
			if x.Set.Study.Segmented() {
				return compute.Null()
			}
			return redundancy()
		}})
}

func (x *reviewExhibits) charts() {
	origin, losses := compute.Axis{Title: "Origin", Type: compute.Year}, compute.Axis{Title: "Losses", Type: compute.Amount}
	series := func(t *development.Table, key string, columns ...string) (all []compute.Series) {
		for _, id := range columns {
			if c := t.Col(id); c >= 0 {
				all = append(all, t.Of(nil).Series(t.Columns[c].Label, key, id))
			}
		}
		return all
	}
	parts := series(x.reserves, "origin", x.sides[0].id, "case_reserve", terse.Pick(x.incurred != nil, "ibnr", "unpaid"))
	for _, marks := range series(x.indications, "origin", "paid_chain_ladder", "incurred_chain_ladder", "paid_bf", "incurred_bf") {
		marks.Stroke = compute.Points
		parts = append(parts, marks)
	}
	x.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: x.Titled("Selected ultimates and the indications", nil), X: origin, Y: losses, Series: parts, After: x.reserves.Table})
	if x.change != nil && !math.IsNaN(x.change.Total(nil, "prior")) {
		bridge := compute.Series{Name: "Ultimate"}
		for _, id := range []string{"prior", "new_exposure", "development", "ultimate"} {
			bridge.X, bridge.Y = append(bridge.X, compute.Str(x.change.Columns[x.change.Col(id)].Label)), append(bridge.Y, compute.Num(x.change.Total(nil, id)))
		}
		x.Chart(compute.Chart{Kind: compute.BridgeChart, Title: x.Titled("From the prior to the selected ultimate", nil), X: compute.Axis{Title: "Step"}, Y: losses,
			Series: []compute.Series{bridge}, After: x.change.Table})
	}
	if x.emergence != nil {
		x.Chart(compute.Chart{Kind: compute.BarChart, Title: x.Titled("Actual beside expected", nil), X: origin, Y: losses, After: x.emergence.Table,
			Series: series(x.emergence, "origin", "paid_actual", "paid_expected", "incurred_actual", "incurred_expected")})
	}
	if x.runoff != nil && len(x.runoff.Of(nil).Rows) > 0 {
		x.Chart(compute.Chart{Kind: compute.BarChart, Title: x.Titled("Payments by period", nil), Y: losses, After: x.runoff.Table, Series: series(x.runoff, "period", "payment"),
			X: compute.Axis{Title: fmt.Sprintf("%s after the valuation", terse.Pick(x.months == 3, "Quarter", "Year")), Type: compute.Year}})
	}
}
