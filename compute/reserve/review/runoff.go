package review

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// payment is what one origin pays in one period.
type payment struct {
	origin        triangle.Origin
	period        int
	share, amount float64
}

// spread spreads each origin's unpaid loss over the periods in which it pays something.
func (l *line) spread(months int) {
	pattern := l.paid.Development.Pattern.Rising()
	for _, o := range l.origins {
		for j, share := range PaymentShares(pattern, o.Paid.Age, months) {
			if amount := o.Unpaid() * share; amount != 0 {
				o.payments = append(o.payments, payment{origin: o.Origin, period: j + 1, share: share, amount: amount})
			}
		}
	}
}

func (x *exhibits) discounts() bool {
	return x.rates != nil || slices.ContainsFunc(x.lines, func(l *line) bool { return l.rate.Number != 0 })
}

func (x *exhibits) discounted(o *origin) float64 {
	sum := 0.0
	for _, p := range o.payments {
		sum += p.amount * x.discountFactor(o.line, p.period)
	}
	return sum
}

// flow is what one line pays in one period.
type flow struct {
	line   *line
	period int
	amount float64
}

// flows gives a line's payments by period, up to the last with one.
func (l *line) flows() []flow {
	var flows []flow
	for _, o := range l.origins {
		for _, p := range o.payments {
			for len(flows) < p.period {
				flows = append(flows, flow{line: l, period: len(flows) + 1})
			}
			flows[p.period-1].amount += p.amount
		}
	}
	return flows
}

func (x *exhibits) addRunoff() {
	if x.paid == nil {
		return
	}
	discount := func(f flow) float64 { return x.discountFactor(f.line, f.period) }
	t := development.NewTable(x.Exhibits, "runoff", "Run-off of the unpaid loss",
		exhibit.Year("period", x.periodName, func(f flow) int { return f.period }).Key(),
		exhibit.Factor("time", "Years to payment", func(f flow) float64 { return x.paymentTime(f.period) }).
			Noted("Payments fall in the middle of each period."),
		exhibit.Amount("payment", "Payment", func(f flow) float64 { return f.amount }).
			Is("sum(payments.payment)").Summed().
			Worded("each origin's unpaid loss, spread over the periods after the valuation "+
				"by what remains of the paid pattern"),
		exhibit.Percent("rate", "Spot rate", func(f flow) compute.Value { return x.spotRate(f.line, f.period) }).
			Digits(2).PrintedIf(x.discounts()),
		exhibit.Factor("discount_factor", "Discount factor", discount).
			Is("1 / (1 + rate) ^ time").PrintedIf(x.discounts()),
		exhibit.Amount("present_value", "Present value", func(f flow) float64 { return f.amount * discount(f) }).
			Is("payment * discount_factor").Summed().PrintedIf(x.discounts()))
	for _, l := range x.lines {
		t.Add(l.segment(), l.flows()...)
		t.AddTotal(l.segment())
	}
	t.RollUp()
	for j, row := range t.Of(nil).Rows { // a time is no sum, yet the roll-up has one
		t.Rows[row][t.Col("time")] = compute.Num(x.paymentTime(j + 1))
	}
	x.runoff = t.Segmented
	x.addPayments()
}

func (x *exhibits) addPayments() {
	t := development.NewTable(x.Exhibits, "payments", "Payments by origin",
		development.OriginKey(func(p payment) triangle.Origin { return p.origin }),
		exhibit.Year("period", x.periodName, func(p payment) int { return p.period }).Key(),
		exhibit.Amount("payment", "Payment", func(p payment) float64 { return p.amount }).Is("reserves.unpaid * share"),
		exhibit.Percent("share", "Share of the unpaid loss", func(p payment) float64 { return p.share }).
			Noted("Values, not formulas: after a change of the paid pattern, run again."))
	t.Layout = compute.Grid
	t.Show = compute.NotInPDF
	for o := range x.origins {
		t.Add(o.line.segment(), o.payments...)
	}
}
