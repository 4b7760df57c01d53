package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/corporate/earning"
	"github.com/exhibit/exhibit/compute/corporate/internal/byline"
	"github.com/exhibit/exhibit/compute/corporate/runoff"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var modelTables = []*compute.TableSpec{
	linesTable, correlationsTable, byline.ReservesTable, byline.PayoutTable, byline.RecognitionTable,
	byline.PremiumsTable, byline.EarningTable, byline.CollectionTable, planTable,
	bondsTable, newBondsTable, assetsTable, strategiesTable, tradesTable, accrualsTable, termPremiumsTable,
	economicPathTable, historyTable,
}

// Method declares corporate-model.
var Method = &compute.Method{
	ID:    "corporate-model",
	Title: "Corporate model",
	Question: "What could the company's surplus, income and cash look like over the next years, and what does each " +
		"investment strategy add in return and in risk?",
	Source: byline.Source,
	Params: slices.Concat([]*compute.Field{valuation, years, simulations, compute.Seed, surplusGoal, deterministic},
		companyParams, economyParams, taxParams),
	Tables:  modelTables,
	Unasked: "on Valuation with Bonds, Assets, Strategies, or Written premium in Lines",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Given(valuation) && (in.Has(bondsTable) || in.Has(assetsTable) || in.Has(strategiesTable) ||
		input.HasColumn(in, linesTable, latestPremium))
}

// mostKept bounds the figures held for the percentiles, at about 2 GB.
const mostKept = 250_000_000

type study struct {
	Company
	valuation, paths int
	seed             int64
	goal             compute.Entry
	classes          compute.Names
	history          []pastYear
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{valuation: in.Get(valuation).Int(), goal: in.Get(surplusGoal)}
	s.Years, s.Deterministic = in.Get(years).Int(), in.Get(deterministic).Yes()
	var paths compute.Entry
	if !s.Deterministic {
		paths, s.seed = in.Get(simulations), int64(in.Get(compute.Seed).Int())
		s.paths = paths.Int()
	}
	s.readCompany(in)
	for _, spec := range modelTables { // so that all their faults come together
		in.Table(spec)
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.readEconomy(in)
	s.readLines(in)
	s.readInvestments(in)
	if kept := 2 * (len(s.Strategies) + 1) * (s.Years + 1); kept*s.paths > mostKept {
		in.Refuse(paths.Faultf(
			"so many paths of so many years and strategies would not fit in memory; type at most %s simulations",
			compute.Count.Prose(float64(mostKept/kept))))
	}
	return s.run, nil
}

// fixed gives a filled cell's figure, or nil.
func fixed(e compute.Entry) *float64 {
	if !e.Given {
		return nil
	}
	return &e.Number
}

// getOr reads a parameter whose default is another figure.
func getOr(in *compute.Inputs, f *compute.Field, fallback float64) float64 {
	if e := in.Get(f); e.Given {
		return e.Number
	}
	in.Assume(f, compute.Num(fallback))
	return fallback
}

func (s *study) readCompany(in *compute.Inputs) {
	get := func(f *compute.Field) float64 { return in.Get(f).Number }
	s.Cash = get(cash)
	s.FixedExpenses = get(fixedExpenses)
	s.InvestmentExpense = get(investmentExpense)
	s.DividendPayout = get(dividendPayout)
	s.DeferrableShare = get(deferrableShare)
	s.AvailableForSale = get(availableForSale)
	s.AnnualEffects = in.Get(lossRatioEffects).Word == "annual"
	m := get(meanRate)
	s.Economy = Economy{
		MeanRate:            m,
		ShortRate:           getOr(in, shortRate, m),
		MeanReversion:       get(meanReversion),
		RateVolatility:      get(rateVolatility),
		Inflation:           get(inflation),
		InflationVolatility: get(inflationVolatility),
		MarketReturn:        get(marketReturn),
		MarketVolatility:    get(marketVolatility),
		CreditSpread:        get(creditSpread),
		TaxExemptRatio:      get(taxExemptRatio),
		Stress:              map[int]Stress{},
	}
	s.Tax = Tax{
		Rate:               get(taxRate),
		MinimumRate:        get(minimumTaxRate),
		Proration:          get(proration),
		DividendsDeduction: get(dividendsDeduction),
		CarrybackYears:     in.Get(carrybackYears).Int(),
		PriorTaxableIncome: get(priorTaxableIncome),
		LossCarryforward:   get(lossCarryforward),
		DiscountRate:       getOr(in, taxDiscountRate, m),
	}
	defaults := func(fields ...*compute.Field) (labels []string) {
		for _, f := range slices.DeleteFunc(fields, in.Given) {
			labels = append(labels, f.Label)
		}
		return labels
	}
	if labels := defaults(taxRate, minimumTaxRate, proration, dividendsDeduction, carrybackYears); labels != nil {
		in.Warn("Tax defaults are in use, and they are United States law of the 1990s: %s.",
			compute.Enumerate(labels, "and"))
	}
	labels := defaults(meanRate, meanReversion, inflation, marketReturn)
	if !s.Deterministic {
		labels = append(labels, defaults(rateVolatility, inflationVolatility, marketVolatility)...)
	}
	if labels != nil {
		in.Warn("Economic defaults are in use, and they are illustrations rather than a forecast: %s.",
			compute.Enumerate(labels, "and"))
	}
}

// projectedYear gives a row's year, counted from the valuation, and whether the projection reaches it.
func (s *study) projectedYear(in *compute.Inputs, table *compute.Rows, row int) (int, bool) {
	year := table.Get(row, byline.CalendarYear)
	t := year.Int() - s.valuation
	if t < 1 {
		in.Refuse(year.Faultf("the year %s is not after the valuation, %d; mend it, or remove the row", year.Text(),
			s.valuation))
	} else if t > s.Years && byline.Near(in, year, s.valuation) {
		in.Note("The rows of %s for years after %d lie beyond the projection.", table.Table.Caption,
			s.valuation+s.Years)
	}
	return t, t >= 1 && t <= s.Years
}

// rowsBy gives a table's rows in the order of a column.
func rowsBy(table *compute.Rows, f *compute.Field) []int {
	rows, keys := make([]int, table.Len()), table.Numbers(f)
	for i := range rows {
		rows[i] = i
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	return rows
}

func (s *study) readEconomy(in *compute.Inputs) {
	if table := in.Table(termPremiumsTable); table != nil {
		var terms, premiums []float64
		for _, row := range rowsBy(table, curveTerm) {
			terms = append(terms, table.Get(row, curveTerm).Number)
			premiums = append(premiums, table.Get(row, termPremium).Number)
		}
		var curve interp.PiecewiseLinear
		// A point before the first keeps the curve flat there, and lets one row do. The terms rise, so there
		// is no error.
		_ = curve.Fit(slices.Insert(terms, 0, -1), slices.Insert(premiums, 0, premiums[0]))
		s.Economy.TermPremium = curve.Predict
	}
	path := in.Table(economicPathTable)
	for row := range path.Len() {
		if t, ok := s.projectedYear(in, path, row); ok {
			s.Economy.Stress[t] = Stress{
				ShortRate:      fixed(path.Get(row, stressedRate)),
				MarketReturn:   fixed(path.Get(row, stressedReturn)),
				InflationShock: fixed(path.Get(row, stressedShock)),
			}
		}
	}
}

func (s *study) readLines(in *compute.Inputs) {
	table, names := in.Table(linesTable), &compute.Names{}
	for row := range table.Len() {
		s.Lines = append(s.Lines, s.readLine(in, table, row))
		names.Add(s.Lines[row].Name)
	}
	if table == nil { // a company in run-off
		names = byline.Names(cmp.Or(in.Table(byline.ReservesTable), in.Table(byline.PremiumsTable)))
		for _, name := range names.List {
			s.Lines = append(s.Lines, Line{
				Name:          name,
				Premiums:      []float64{0},
				LossRatio:     dist.Constant{},
				LossInflation: s.Economy.Inflation,
				Plan:          map[int]PlanYear{},
			})
		}
	}
	split := func(spec *compute.TableSpec) byline.Table { return byline.Split(in, in.Table(spec), names, false) }
	reserves := split(byline.ReservesTable)
	payout := split(byline.PayoutTable)
	recognition := split(byline.RecognitionTable)
	premiums := split(byline.PremiumsTable)
	earning := split(byline.EarningTable)
	collection := split(byline.CollectionTable)
	var unpatterned []string
	for i := range s.Lines {
		l := &s.Lines[i]
		l.Runoff = runoff.Runoff{
			Payout:      byline.ReadPayout(in, l.Name, payout),
			Recognition: byline.ReadRecognition(in, l.Name, recognition),
		}
		if l.Runoff.Payout == nil {
			l.Runoff.Payout, unpatterned = []float64{1}, append(unpatterned, l.Name)
		}
		for _, r := range byline.ReadReserves(in, l.Name, reserves, s.valuation, l.Runoff.Payout) {
			l.Reserves = append(l.Reserves, runoff.Reserve{
				Age:        r.Age,
				Held:       r.Held.Float(),
				Deficiency: r.Deficiency.Float(),
			})
		}
		l.Earning.Earned, l.Earning.Collected = byline.ReadEarning(in, l.Name, earning, collection,
			l.Earning.RateCreditReserve)
		s.readPremiums(in, l, premiums)
	}
	if unpatterned != nil {
		in.Warn("There is no payout pattern for %s, so losses are paid in the year in which they occur and earn no "+
			"investment income.", compute.Some(unpatterned))
	}
	reserves.WarnOfUnnamed(in, names)
	premiums.WarnOfUnnamed(in, names)
	s.readPlan(in, names)
	if matrix := in.Table(correlationsTable); matrix != nil && names.List != nil {
		entered := dependence.Read(in, matrix, names.List, "a line in Lines")
		entered.Fill(in, compute.Entry{}, nil)
		if in.Err() == nil {
			repaired, err := dependence.Repair(in.Warn, "line correlations", entered.Linear("linear"))
			if err != nil {
				in.Refuse(matrix.Faultf("the correlations cannot be used: %v", err))
			}
			s.Correlations = repaired.Matrix
		}
	}
}

func (s *study) readLine(in *compute.Inputs, table *compute.Rows, row int) Line {
	get := func(f *compute.Field) float64 { return table.Get(row, f).Number }
	getOr := func(f *compute.Field, fallback float64) float64 { return or(fixed(table.Get(row, f)), fallback) }
	ratio := table.Get(row, lossRatio)
	l := Line{
		Name:             table.Get(row, modelLine).Text(),
		Premiums:         []float64{get(latestPremium)},
		Earning:          earning.Earning{RateCreditReserve: table.Get(row, byline.RateCredit).Yes()},
		Growth:           get(growth),
		ExpenseRatio:     get(expenseRatio),
		LossRatio:        ratio.Dist,
		Persistence:      get(persistence),
		Floor:            getOr(floor, math.Inf(-1)),
		Ceiling:          getOr(ceiling, math.Inf(1)),
		TargetLossRatio:  getOr(targetLossRatio, 0),
		RateCap:          get(rateCap),
		PremiumInflation: getOr(premiumInflation, s.Economy.Inflation),
		LossInflation:    getOr(lossInflation, s.Economy.Inflation),
		ReserveCV:        get(reserveCV),
		PayoutVolatility: get(payoutVolatility),
		Plan:             map[int]PlanYear{},
	}
	if mean := dist.Mean(l.LossRatio); mean < 0 || mean > 10 {
		in.Refuse(ratio.Faultf(
			"%s is not a loss ratio; type a percentage such as 70%%, or a distribution with a mean such as 0.7",
			ratio.Text()))
	}
	if l.Floor > l.Ceiling {
		in.Refuse(table.Get(row, floor).Faultf("the floor is above the ceiling; lower it"))
	}
	return l
}

// readPremiums puts the earlier policy years before the valuation's own.
func (s *study) readPremiums(in *compute.Inputs, l *Line, table byline.Table) {
	for _, row := range table.RowsOf(l.Name) {
		year := table.Get(row, byline.PolicyYear)
		back := s.valuation - year.Int()
		if !byline.Near(in, year, s.valuation) {
			continue
		}
		if back < 1 {
			in.Refuse(year.Faultf("the policy year %s is not before the valuation; type the valuation year's "+
				"premium in Lines, and later ones in Plan", year.Text()))
			continue
		}
		l.Premiums = slices.Insert(l.Premiums, 0, make([]float64, max(0, back+1-len(l.Premiums)))...)
		l.Premiums[len(l.Premiums)-1-back] = table.Get(row, byline.Premium).Number
	}
}

func (s *study) readPlan(in *compute.Inputs, names *compute.Names) {
	table := in.Table(planTable)
	for _, own := range []bool{false, true} { // a line's own cells come last, and so win
		for row := range table.Len() {
			name, lines := table.Get(row, planLine), s.Lines
			t, ok := s.projectedYear(in, table, row)
			if name.Given != own || !ok {
				continue
			}
			if own {
				i := names.Find(in, name.Cell, "a line in Lines")
				lines = lines[max(i, 0) : i+1]
			}
			get := func(f *compute.Field) *float64 { return fixed(table.Get(row, f)) }
			for _, l := range lines {
				was := l.Plan[t]
				l.Plan[t] = PlanYear{
					WrittenPremium: cmp.Or(get(planPremium), was.WrittenPremium),
					Growth:         cmp.Or(get(planGrowth), was.Growth),
					RateChange:     cmp.Or(get(planRateChange), was.RateChange),
					LossRatio:      cmp.Or(get(planLossRatio), was.LossRatio),
				}
			}
		}
	}
}
