package runoff

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/corporate/internal/byline"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// lineYear is a line's calendar year. Year 0 is the valuation.
type lineYear struct {
	Year
	line       *line
	after      int // years after the valuation
	discounted float64
}

func reserveOf(r byline.OpeningReserve) Reserve {
	return Reserve{Age: r.Age, Held: r.Held.Float(), Deficiency: r.Deficiency.Float()}
}

// calendarYears adds up a line's accident years.
func (s *study) calendarYears(l *line) []lineYear {
	factors := cashflow.ReserveFactors(nil, l.Payout, s.rate)
	years := make([]lineYear, s.years+1)
	for t := range years {
		years[t] = lineYear{line: l, after: t}
	}
	for _, r := range l.reserves {
		for t, y := range l.Project(reserveOf(r), l.index) {
			years[t].add(y)
			years[t].discounted += y.Held * numeric.AtOrLast(factors, r.Age+t)
		}
	}
	return years
}

func (s *study) run(run *compute.Run) error {
	a := run.Analysis()
	a.Valuation = fmt.Sprintf("December 31, %d", s.valuation)
	var (
		years   []lineYear
		opening Reserve
		whole   Year
	)
	for i := range s.lines {
		l := &s.lines[i]
		own := s.calendarYears(l)
		years = append(years, own...)
		for _, y := range own {
			whole.add(y.Year)
			if y.Held < -1e-9*(1+own[0].Held) {
				a.Warn("The held reserve%s is negative at some year end: "+
					"more is taken down than remains to be paid.", byline.OfLine(l.name))
			}
		}
		for _, r := range l.reserves {
			opening.Held += r.Held.Float()
			opening.Deficiency += r.Deficiency.Float()
		}
	}
	chart(a, s.calendar(a, years))
	s.reserves(a)
	s.pattern(a)
	s.payments(a)
	a.Summarize(
		exhibit.Item("held_reserve", "Held reserve", compute.Amount,
			compute.Num(opening.Held).Is("sum(reserves.held_reserve)")).Lead(),
		exhibit.Item("deficiency", "Deficiency", compute.Amount,
			compute.Num(opening.Deficiency).Is("sum(reserves.deficiency)")).Lead(),
		exhibit.Item("inflation", "Unexpected inflation", compute.Amount,
			compute.Num(whole.Inflation).Is("sum(calendar.inflation)")),
		exhibit.DerivedItem("paid", "Paid in all", compute.Amount, "held_reserve + deficiency + inflation").Lead(),
	)
	a.Opening = fmt.Sprintf("This spreads the reserves at the end of %d over the years in which they will be paid. "+
		"Against %s held, payments come to %s by %d, and income is charged %s on the way. "+
		"The pattern sets only the timing: the total is as good as the reserves and the deficiency that were typed.",
		s.valuation, compute.Amount.Prose(opening.Held), compute.Amount.Prose(whole.Paid()), s.valuation+s.years,
		compute.Amount.Prose(whole.IncomeCharge()))
	return nil
}

func chart(a *compute.Analysis, calendar *compute.Table) {
	rows := byline.Charted(calendar)
	a.Chart(compute.Chart{
		Kind:  compute.StackedBarChart,
		Title: "Payments and the reserve by calendar year",
		After: calendar,
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: "Amount", Type: compute.Amount},
		Series: []compute.Series{
			rows.Series("Held reserve paid", "year", "held_paid"),
			rows.Series("Deficiency paid", "year", "deficiency_paid"),
			rows.Series("Inflation", "year", "inflation"),
			exhibit.Drawn(rows.Series("Held reserve", "year", "held_reserve"), compute.Solid),
		},
	})
}

func (s *study) isDeficient() bool {
	return slices.ContainsFunc(s.lines, func(l line) bool {
		return slices.ContainsFunc(l.reserves, func(r byline.OpeningReserve) bool { return r.Deficiency.Float() != 0 })
	})
}

func (s *study) isInflated() bool {
	return slices.ContainsFunc(s.lines, func(l line) bool {
		return floats.Min(l.index) != 1 || floats.Max(l.index) != 1
	})
}

func (y lineYear) heldValue() compute.Value {
	if y.after == 0 {
		return compute.Num(y.Held).Is("sum(reserves.held_reserve)")
	}
	return compute.Num(y.Held)
}

func (y lineYear) strengtheningValue() compute.Value {
	if y.after == 0 {
		return compute.Num(y.Strengthening).Fixed()
	}
	return compute.Num(y.Strengthening)
}

func (s *study) calendar(a *compute.Analysis, years []lineYear) *compute.Table {
	t := exhibit.Rows(a, "calendar", "Cash, income and reserves by calendar year", years,
		exhibit.Text("line", "Line", func(y lineYear) string { return y.line.name }).Group(),
		exhibit.Year("year", "Year", func(y lineYear) int { return s.valuation + y.after }).Key(),
		exhibit.Amount("held_paid", "Held reserve paid", func(y lineYear) float64 { return y.HeldPaid }).
			Is("sum(payments.held_paid)").Summed(),
		exhibit.Amount("deficiency_paid", "Deficiency paid", func(y lineYear) float64 { return y.DeficiencyPaid }).
			Is("sum(payments.deficiency_paid)").Summed(),
		exhibit.Amount("inflation", "Unexpected inflation", func(y lineYear) float64 { return y.Inflation }).
			Is("sum(payments.inflation)").Summed(),
		exhibit.Amount("paid", "Paid", lineYear.Paid).Is("held_paid + deficiency_paid + inflation").Summed(),
		exhibit.Amount("recognized", "Deficiency recognized", func(y lineYear) float64 { return y.Recognized }).
			Noted("By the recognition pattern, but never later than it is paid.").Summed(),
		exhibit.Amount("income_charge", "Charge to income", lineYear.IncomeCharge).Is("recognized + inflation").
			Summed(),
		exhibit.Amount("held_reserve", "Held reserve", lineYear.heldValue).
			Is("prev(held_reserve) - held_paid - deficiency_paid + recognized").Summed(),
		exhibit.Amount("strengthening", "Strengthening", lineYear.strengtheningValue).
			Is("prev(strengthening) + recognized - deficiency_paid").Summed(),
		exhibit.Amount("discounted_reserve", "Discounted reserve", func(y lineYear) float64 { return y.discounted }).
			Noted("The held reserve at the discount rate, with payments at mid-year.").Summed(),
		exhibit.Factor("inflation_index", "Actual over expected inflation", func(y lineYear) float64 {
			return y.line.index[y.after]
		}).PrintedIf(s.isInflated()),
	)
	for year := 0; len(s.lines) > 1 && year <= s.years; year++ {
		t.AddTotal(compute.Total(), compute.Int(s.valuation+year))
	}
	return t.Table
}

func (s *study) reserves(a *compute.Analysis) {
	type row struct {
		byline.OpeningReserve
		line string
	}
	t := exhibit.Rows(a, "reserves", "Reserves at the valuation", nil,
		exhibit.Text("line", "Line", func(r row) string { return r.line }).Group(),
		exhibit.Year("accident_year", "Accident year", func(r row) compute.Value { return r.Year }).Key(),
		exhibit.Amount("held_reserve", "Held reserve", func(r row) compute.Value { return r.Held }).Summed(),
		exhibit.Amount("deficiency", "Deficiency", func(r row) compute.Value { return r.Deficiency }).Summed(),
	)
	for _, l := range s.lines {
		for _, r := range l.reserves {
			t.Add(row{OpeningReserve: r, line: l.name})
		}
		t.AddTotal(compute.Str(l.name), compute.Total())
	}
}

func (s *study) pattern(a *compute.Analysis) {
	type row struct {
		line  string
		year  int
		share float64
	}
	t := exhibit.Rows(a, "pattern", "Payout pattern", nil,
		exhibit.Text("line", "Line", func(r row) string { return r.line }).Group(),
		exhibit.Year("year", "Year", func(r row) int { return r.year }).Key(),
		exhibit.Percent("share", "Share", func(r row) compute.Value {
			return compute.Num(r.share).From(s.payout.Cell(r.line, r.year, input.PatternShare).Cell)
		}).Noted("After any adjustment, rescaled to add to 100%."),
		exhibit.Derived[row]("cumulative", "Cumulative", compute.Percent, "sum(pattern[year <= year].share)").
			Worded("the shares to date"),
	)
	for _, l := range s.lines {
		for k, share := range l.Payout {
			t.Add(row{line: l.name, year: k + 1, share: share})
		}
	}
}

func (s *study) payments(a *compute.Analysis) {
	type row struct {
		Year
		line                string
		accidentYear, share compute.Value
		number              int
	}
	deficient, inflated := s.isDeficient(), s.isInflated()
	t := exhibit.Rows(a, "payments", "Payments by accident year", nil,
		exhibit.Text("line", "Line", func(r row) string { return r.line }).Group(),
		exhibit.Year("accident_year", "Accident year", func(r row) compute.Value { return r.accidentYear }).Key(),
		exhibit.Year("year", "Year", func(r row) int { return r.number }).Key(),
		exhibit.Percent("share", "Share of the reserve paid", func(r row) compute.Value { return r.share }).
			Is("pattern[year = year - accident_year + 1].share / sum(pattern[year > valuation - accident_year + "+
				"1].share)").
			Worded("the pattern's share for the year, over all that remains at the valuation"),
		exhibit.Amount("held_paid", "Held reserve paid", func(r row) float64 { return r.HeldPaid }).
			Is("reserves.held_reserve * share").Summed(),
		exhibit.Amount("deficiency_paid", "Deficiency paid", func(r row) float64 { return r.DeficiencyPaid }).
			Is("reserves.deficiency * share").Summed().PrintedIf(deficient),
		exhibit.Amount("inflation", "Unexpected inflation", func(r row) float64 { return r.Inflation }).
			Is("(held_paid + deficiency_paid) * (calendar.inflation_index - 1)").Summed().PrintedIf(inflated),
		exhibit.Amount("paid", "Paid", row.Paid).
			Is("held_paid + deficiency_paid + inflation").Summed().PrintedIf(deficient || inflated),
	)
	t.Layout = compute.Grid
	for _, l := range s.lines {
		for _, r := range l.reserves {
			years := l.Project(reserveOf(r), l.index)
			ofOne := l.Project(Reserve{Age: r.Age, Held: 1}, l.index)
			for after := 1; after < len(years); after++ {
				share := compute.Num(ofOne[after].HeldPaid)
				if numeric.AtOrZero(l.Payout, r.Age+after-1) == 0 {
					share = share.Fixed()
				}
				t.Add(row{
					Year:         years[after],
					line:         l.name,
					accidentYear: r.Year,
					share:        share,
					number:       s.valuation + after,
				})
			}
		}
	}
}
