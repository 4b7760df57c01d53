package corporate

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	runoffValuation = &compute.Field{Label: "Valuation", Type: compute.Year, Range: calendarYears, Otherwise: "the latest accident year", Help: "The year at whose end the reserves stand."}
	discountRate    = &compute.Field{Label: "Discount rate", Type: compute.Percent, Range: compute.Above(-1).Below(1), Default: "0", Help: "For the discounted reserve, with payments at mid-year."}

	calendarYear      = &compute.Field{Label: "Year", Type: compute.Year, Range: calendarYears, Help: "A calendar year."}
	expectedInflation = &compute.Field{Label: "Expected", Type: compute.Percent, Range: compute.Above(-1), Help: "The inflation built into the reserves."}
	actualInflation   = &compute.Field{Label: "Actual", Type: compute.Percent, Range: compute.Above(-1), Help: "The inflation that comes."}
	inflationTable    = &compute.TableSpec{Caption: "Inflation", Help: "Before its first row there is no surprise. After that, a year left out repeats the latest row before it.",
		Required: []*compute.Field{calendarYear, expectedInflation, actualInflation}, Optional: []*compute.Field{lineName}, Key: []*compute.Field{lineName, calendarYear}}

	neededReserves, neededPayout = needed(reservesTable), needed(payoutTable)
)

// ReserveRunoffMethod declares reserve-runoff.
var ReserveRunoffMethod = &compute.Method{
	ID:       "reserve-runoff",
	Title:    "Run-off of reserves",
	Question: "When will today's reserves be paid, and how do a deficiency, a faster payout or unexpected inflation reach cash and income?",
	Source:   source,
	Params:   []*compute.Field{runoffValuation, discountRate},
	Tables:   []*compute.TableSpec{neededReserves, neededPayout, recognitionTable, inflationTable},
	Unasked:  "on the tables Reserves and Payout pattern",
	Applies:  func(in *compute.Inputs) bool { return hasColumns(in, neededReserves) && hasColumns(in, neededPayout) },
	Prepare:  prepareRunoff,
}

// hasColumns keeps a method from running unasked on another's table of the same name.
func hasColumns(in *compute.Inputs, spec *compute.TableSpec) bool {
	tables := in.Peek(spec)
	return len(tables) > 0 && !slices.ContainsFunc(spec.Required, func(f *compute.Field) bool { return tables[0].Column(f.Label) < 0 })
}

type runoffStudy struct {
	valuation, years int
	rate             float64
	lines            []runoffLine
	payout           byLine
}

type runoffLine struct {
	name string
	Runoff
	reserves []openingReserve
	index    []float64
}

func prepareRunoff(in *compute.Inputs) (compute.Calculation, error) {
	tables := []*compute.Rows{in.Table(neededReserves), in.Table(neededPayout), in.Table(recognitionTable), in.Table(inflationTable)}
	typed := in.Get(runoffValuation)
	s := &runoffStudy{valuation: typed.Int(), rate: in.Get(discountRate).Number}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if !typed.Given {
		s.valuation = int(slices.Max(tables[0].Numbers(accidentYear)))
		in.Assume(runoffValuation, compute.Int(s.valuation))
	}
	names := linesOf(tables[0], tables[1:]...)
	split := func(i int) byLine { return splitByLine(in, tables[i], names, true) }
	reserves, recognition, inflation := split(0), split(2), split(3)
	s.payout = split(1)
	reserves.warnOfUnnamed(in, names)
	for row := range inflation.Len() {
		near(in, inflation.Get(row, calendarYear), s.valuation)
	}
	for _, name := range names.List {
		l := runoffLine{name: name, Runoff: readRunoff(in, name, s.payout, recognition)}
		if l.Payout == nil {
			in.Refuse(reserves.Get(reserves.of(name)[0], lineName).Faultf("the line %s has no payout pattern; add rows for it, or rows with no line", name))
			continue
		}
		l.reserves = readReserves(in, name, reserves, s.valuation, l.Runoff)
		for _, r := range l.reserves {
			s.years = max(s.years, l.lastPayment(r.Age))
		}
		s.lines = append(s.lines, l)
	}
	for i := range s.lines {
		s.lines[i].index = s.inflationIndex(inflation, s.lines[i].name)
	}
	return s.run, nil
}

func (s *runoffStudy) inflationIndex(table byLine, line string) []float64 {
	index := []float64{1}
	for t := 1; t <= s.years; t++ {
		surprise, latest := 1.0, -1
		for _, row := range table.of(line) {
			if year := table.Get(row, calendarYear).Int(); year <= s.valuation+t && year > latest {
				surprise, latest = (1+table.Get(row, actualInflation).Number)/(1+table.Get(row, expectedInflation).Number), year
			}
		}
		index = append(index, index[t-1]*surprise)
	}
	return index
}

type runoffTables struct{ calendar, payments, reserves, pattern *compute.Table }

func (s *runoffStudy) run(run *compute.Run) error {
	a := run.Analysis()
	a.Valuation = fmt.Sprintf("December 31, %d", s.valuation)
	t := s.tables(a)
	var opening Reserve
	var whole RunoffYear
	for _, l := range s.lines {
		for _, y := range s.addLine(t, l) {
			whole.add(y)
		}
		for _, r := range l.reserves {
			opening.Held, opening.Deficiency = opening.Held+r.Held, opening.Deficiency+r.Deficiency
		}
	}
	for year := 0; len(s.lines) > 1 && year <= s.years; year++ {
		t.calendar.AddTotal(compute.Total(), compute.Int(s.valuation+year))
	}
	a.Summarize(
		compute.Item{ID: "held_reserve", Label: "Held reserve", Type: compute.Amount, Value: compute.Num(opening.Held), Formula: "sum(reserves.held_reserve)", Headline: true},
		compute.Item{ID: "deficiency", Label: "Deficiency", Type: compute.Amount, Value: compute.Num(opening.Deficiency), Formula: "sum(reserves.deficiency)", Headline: true},
		compute.Item{ID: "inflation", Label: "Unexpected inflation", Type: compute.Amount, Value: compute.Num(whole.Inflation), Formula: "sum(calendar.inflation)"},
		compute.Item{ID: "paid", Label: "Paid in all", Type: compute.Amount, Value: compute.Derived(), Formula: "held_reserve + deficiency + inflation", Headline: true},
	)
	a.Opening = fmt.Sprintf("This spreads the reserves at the end of %d over the years in which they will be paid. Against %s held, payments come to %s by %d, "+
		"and income is charged %s on the way. The pattern sets only the timing: the total is as good as the reserves and the deficiency that were typed.",
		s.valuation, compute.Amount.Prose(opening.Held), compute.Amount.Prose(whole.Paid()), s.valuation+s.years, compute.Amount.Prose(whole.IncomeCharge()))
	rows := lastGroup(t.calendar)
	held := rows.Series("Held reserve", "year", "held_reserve")
	held.Stroke = compute.Solid
	a.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: "Payments and the reserve by calendar year", After: t.calendar,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Amount", Type: compute.Amount},
		Series: []compute.Series{rows.Series("Held reserve paid", "year", "held_paid"), rows.Series("Deficiency paid", "year", "deficiency_paid"), rows.Series("Inflation", "year", "inflation"), held}})
	return nil
}

func (y *RunoffYear) add(other RunoffYear) {
	y.HeldPaid += other.HeldPaid
	y.DeficiencyPaid += other.DeficiencyPaid
	y.Inflation += other.Inflation
	y.Recognized += other.Recognized
	y.Held += other.Held
	y.Strengthening += other.Strengthening
}

func (s *runoffStudy) tables(a *compute.Analysis) runoffTables {
	accidentKey := compute.Column{ID: "accident_year", Label: "Accident year", Type: compute.Year, Key: true}
	deficient := slices.ContainsFunc(s.lines, func(l runoffLine) bool {
		return slices.ContainsFunc(l.reserves, func(r openingReserve) bool { return r.Deficiency != 0 })
	})
	inflated := slices.ContainsFunc(s.lines, func(l runoffLine) bool { return floats.Min(l.index) != 1 || floats.Max(l.index) != 1 })
	t := runoffTables{
		calendar: a.Table("calendar", "Cash, income and reserves by calendar year", lineColumn, yearColumn,
			amount("held_paid", "Held reserve paid", "sum(payments.held_paid)"),
			amount("deficiency_paid", "Deficiency paid", "sum(payments.deficiency_paid)"),
			amount("inflation", "Unexpected inflation", "sum(payments.inflation)"),
			amount("paid", "Paid", "held_paid + deficiency_paid + inflation"),
			compute.Column{ID: "recognized", Label: "Deficiency recognized", Type: compute.Amount, Total: compute.Sum, Note: "By the recognition pattern, but never later than it is paid."},
			amount("income_charge", "Charge to income", "recognized + inflation"),
			amount("held_reserve", "Held reserve", "prev(held_reserve) - held_paid - deficiency_paid + recognized"),
			amount("strengthening", "Strengthening", "prev(strengthening) + recognized - deficiency_paid"),
			compute.Column{ID: "discounted_reserve", Label: "Discounted reserve", Type: compute.Amount, Total: compute.Sum, Note: "The held reserve at the discount rate, with payments at mid-year."},
			compute.Column{ID: "inflation_index", Label: "Actual over expected inflation", Type: compute.Factor, Hidden: !inflated},
		),
		reserves: a.Table("reserves", "Reserves at the valuation", lineColumn, accidentKey, amount("held_reserve", "Held reserve", ""), amount("deficiency", "Deficiency", "")),
		pattern: a.Table("pattern", "Payout pattern", lineColumn, yearColumn,
			compute.Column{ID: "share", Label: "Share", Type: compute.Percent, Note: "After any adjustment, rescaled to add to 100%."},
			compute.Column{ID: "cumulative", Label: "Cumulative", Type: compute.Percent, Formula: "sum(pattern[year <= year].share)", InWords: "the shares to date"},
		),
		payments: a.Table("payments", "Payments by accident year", lineColumn, accidentKey, yearColumn,
			compute.Column{ID: "share", Label: "Share of the reserve paid", Type: compute.Percent,
				Formula: "pattern[year = year - accident_year + 1].share / sum(pattern[year > valuation - accident_year + 1].share)", InWords: "the pattern's share for the year, over all that remains at the valuation"},
			amount("held_paid", "Held reserve paid", "reserves.held_reserve * share"),
			amount("deficiency_paid", "Deficiency paid", "reserves.deficiency * share"),
			amount("inflation", "Unexpected inflation", "(held_paid + deficiency_paid) * (calendar.inflation_index - 1)"),
			amount("paid", "Paid", "held_paid + deficiency_paid + inflation"),
		),
	}
	t.payments.Layout = compute.Grid
	for id, hidden := range map[string]bool{"deficiency_paid": !deficient, "inflation": !inflated, "paid": !deficient && !inflated} {
		t.payments.Columns[t.payments.Col(id)].Hidden = hidden
	}
	return t
}

// addLine fills the tables for a line, and gives its calendar years.
func (s *runoffStudy) addLine(t runoffTables, l runoffLine) []RunoffYear {
	line, factors := compute.Str(l.name), cashflow.ReserveFactors(nil, l.Payout, s.rate)
	for k, share := range l.Payout {
		t.pattern.Add(line, compute.Int(k+1), compute.Num(share).From(s.payout.cell(l.name, k+1, input.PatternShare).Cell), compute.Derived())
	}
	calendar, discounted := make([]RunoffYear, s.years+1), make([]float64, s.years+1)
	for _, r := range l.reserves {
		t.reserves.Add(line, r.year, r.held, r.deficiency)
		shares := l.Project(Reserve{Age: r.Age, Held: 1}, l.index)
		for year, y := range l.Project(r.Reserve, l.index) {
			calendar[year].add(y)
			discounted[year] += y.Held * atOrLast(factors, r.Age+year)
			if year == 0 {
				continue
			}
			share := compute.Num(shares[year].HeldPaid)
			if atOrZero(l.Payout, r.Age+year-1) == 0 {
				share = share.Fixed()
			}
			t.payments.Add(append([]compute.Value{line, r.year, compute.Int(s.valuation + year), share}, compute.Nums(y.HeldPaid, y.DeficiencyPaid, y.Inflation, y.Paid())...)...)
		}
	}
	t.reserves.AddTotal(line, compute.Total())
	for year, y := range calendar {
		row := compute.Nums(y.HeldPaid, y.DeficiencyPaid, y.Inflation, y.Paid(), y.Recognized, y.IncomeCharge(), y.Held, y.Strengthening, discounted[year], l.index[year])
		if year == 0 {
			row[6], row[7] = row[6].Is("sum(reserves.held_reserve)"), row[7].Fixed()
		}
		t.calendar.Add(append([]compute.Value{line, compute.Int(s.valuation + year)}, row...)...)
		if y.Held < -1e-9*(1+calendar[0].Held) {
			t.calendar.Analysis().Warn("The held reserve%s is negative at some year end: more is taken down than remains to be paid.", ofLine(l.name))
		}
	}
	return calendar
}
