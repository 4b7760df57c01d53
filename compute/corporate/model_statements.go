package corporate

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

var strategyColumn = compute.Column{ID: "strategy", Label: "Strategy", Group: true}

// values gives the keys and then a statement's figures, which are in the order of its table's columns.
func values(figures []*float64, keys ...compute.Value) []compute.Value {
	for _, f := range figures {
		keys = append(keys, compute.Num(*f))
	}
	return keys
}

func rate(id, label string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: compute.Percent}
}

// statement makes a table with the years across. Its strong lines are its subtotals.
func (s *modelStudy) statement(t *compute.Table, strong ...string) {
	t.Layout = compute.Statement
	if !s.Deterministic {
		t.Note("Each figure is the mean over the paths.")
	}
	for _, row := range t.Rows {
		for _, id := range strong {
			row[t.Col(id)] = row[t.Col(id)].Marked(compute.Strong)
		}
	}
}

func (s *modelStudy) statements(a *compute.Analysis, mean *Path) {
	balance := a.Table("balance", "Statutory balance sheet", strategyColumn, yearColumn,
		amount("cash", "Cash", ""), amount("bonds", "Bonds, at book", "sum(bonds.book)"), amount("stocks", "Stocks, at market", ""), amount("other_assets", "Other investments, at book", ""),
		amount("receivables", "Uncollected premium and accruals", ""),
		amount("total_assets", "Total assets", "cash + bonds + stocks + other_assets + receivables"),
		amount("reserves", "Loss reserves", ""), amount("unearned", "Unearned premium", ""), amount("other_liabilities", "Other liabilities", ""),
		amount("surplus", "Surplus", "total_assets - reserves - unearned - other_liabilities"),
		amount("tax_discount", "Discount in reserves for tax", ""), amount("deferred_acquisition", "Deferred acquisition cost", ""), amount("deferred_tax", "Deferred tax asset", ""),
		amount("gaap_equity", "GAAP equity", "").Noted("Surplus with penalties added back, deferred acquisition cost, deferred tax, and gains on bonds available for sale."),
		amount("invested_market", "Cash and investments, at market", "cash + sum(holdings.market)"),
	)
	income := a.Table("income", "Statutory income statement", strategyColumn, yearColumn,
		amount("written", "Written premium", "sum(lines[line = *].written)"), amount("earned", "Earned premium", "sum(lines[line = *].earned)"),
		amount("incurred", "Incurred losses", ""), amount("development", "Of which, development of earlier years", "sum(lines[line = *].development)"), amount("expenses", "Expenses", ""),
		amount("underwriting_income", "Underwriting income", "earned - incurred - expenses"),
		rate("combined_ratio", "Combined ratio").Noted("Incurred over earned plus expenses over written, taken path by path."),
		amount("investment_income", "Investment income", ""), amount("realized_gains", "Realized gains", "sum(holdings.realized_gains)"),
		amount("taxable_income", "Taxable income", "").Noted("Income before tax, with the rise in the tax discount and in 20% of unearned premium, less what is excluded."),
		amount("tax", "Tax", ""), amount("net_income", "Net income", "underwriting_income + investment_income + realized_gains - tax"),
		amount("unrealized_gains", "Change in unrealized gains on stocks", ""), amount("dividends", "Dividends to owners", ""), amount("gaap_net_income", "GAAP net income", ""),
	)
	cash := a.Table("cash_flow", "Cash flow", strategyColumn, yearColumn,
		amount("collected", "Premium collected", ""), amount("losses_paid", "Losses paid", "sum(lines[line = *].paid)"), amount("expenses", "Expenses", "income.expenses"),
		amount("investment_cash", "Investment income received", ""), amount("matured", "Bonds matured", ""),
		amount("sold", "Investments sold", "sum(holdings.sold)"), amount("bought", "Investments bought", "sum(holdings.bought)"),
		amount("tax", "Tax", "income.tax"), amount("dividends", "Dividends to owners", "income.dividends"), amount("accruals", "Inflow from accruals", ""),
		amount("net_change", "Change in cash", "collected - losses_paid - expenses + investment_cash + matured + sold - bought - tax - dividends + accruals"),
	)
	for i, years := range mean.Statements {
		for t := range years {
			name, year := compute.Str(s.Strategies[i].Name), compute.Int(s.valuation+t)
			balance.Add(values(years[t].Balance.figures(), name, year)...)
			if t > 0 {
				income.Add(values(years[t].Income.figures(), name, year)...)
				cash.Add(values(years[t].CashFlow.figures(), name, year)...)
			}
		}
	}
	s.statement(balance, "total_assets", "surplus", "gaap_equity")
	s.statement(income, "underwriting_income", "net_income")
	s.statement(cash, "net_change")
	if s.Deterministic {
		chart := compute.Chart{Kind: compute.LineChart, Title: "Surplus by year", After: balance, X: compute.Axis{Title: "Year end", Type: compute.Year}, Y: compute.Axis{Title: "Surplus", Type: compute.Amount}}
		for _, strategy := range s.Strategies {
			chart.Series = append(chart.Series, balance.Body().Where("strategy", compute.Str(strategy.Name)).Series(strategy.Name, "year", "surplus"))
		}
		a.Chart(chart)
	}
}

// detail adds the tables behind the statements.
func (s *modelStudy) detail(a *compute.Analysis, mean *Path) {
	lines := a.Table("lines", "Underwriting by line", lineColumn, yearColumn,
		amount("written", "Written premium", ""), amount("earned", "Earned premium", ""), rate("rate_change", "Rate change"), rate("premium_inflation", "Premium inflation"),
		rate("base_loss_ratio", "Base loss ratio"), rate("rate_impact", "Effect of rate changes"), rate("inflation_impact", "Effect of inflation"),
		rate("loss_ratio", "Accident year loss ratio").Noted("The base loss ratio with both effects, taken path by path."),
		amount("development", "Development of earlier years", "").Noted("Deficiency recognized, and unexpected inflation paid."), amount("paid", "Losses paid", ""), amount("reserves", "Loss reserves", ""),
	)
	for i, years := range mean.Lines {
		for t := 1; t < len(years); t++ {
			lines.Add(values(years[t].figures(), compute.Str(s.Lines[i].Name), compute.Int(s.valuation+t))...)
		}
	}
	s.statement(lines, "loss_ratio")
	economy := a.Table("economy", "The economy", yearColumn, rate("short_rate", "Short rate"), rate("ten_year_yield", "Ten-year risk-free yield"), rate("inflation", "Inflation"), rate("market_return", "Stock market return"))
	for t := range mean.Economy {
		row := values(mean.Economy[t].figures(), compute.Int(s.valuation+t))
		if t == 0 {
			row = row[:economy.Col("inflation")]
		}
		economy.Add(row...)
	}
	s.statement(economy)
	s.portfolio(a, mean)
}

func (s *modelStudy) portfolio(a *compute.Analysis, mean *Path) {
	classKey := compute.Column{ID: "class", Label: "Class", Key: true}
	holdings := a.Table("holdings", "Investments by class", strategyColumn, yearColumn, classKey,
		amount("book", "Book value", ""), amount("market", "Market value", ""), amount("bought", "Bought", ""), amount("sold", "Sold", ""),
		amount("realized_gains", "Realized gains", ""), rate("price_return", "Price return"))
	holdings.PrintRow = func(row int) bool {
		return slices.Contains([]int{0, 1, s.Years}, int(holdings.At(row, "year").Float())-s.valuation)
	}
	bonds := a.Table("bonds", "Bonds by maturity", strategyColumn, yearColumn, classKey, compute.Column{ID: "maturity", Label: "Maturity", Type: compute.Year, Key: true},
		amount("book", "Book value", ""), amount("market", "Market value", ""), amount("par", "Par value", ""), compute.Column{ID: "coupon", Label: "Coupon", Type: compute.Percent.Digits(2)})
	bonds.Show = compute.NotInPDF
	for i, years := range mean.Statements {
		for t, statements := range years {
			name, year := compute.Str(s.Strategies[i].Name), compute.Int(s.valuation+t)
			for class, h := range statements.Holdings {
				if t == 0 || class < bondClasses {
					h.PriceReturn = math.NaN()
				}
				holdings.Add(values(h.figures(), name, year, compute.Str(s.classes.List[class]))...)
			}
			for _, b := range statements.Bonds {
				if b.Par > 0 {
					b.Coupon /= b.Par
					bonds.Add(values(b.figures(), name, year, compute.Str(s.classes.List[b.Class]), compute.Int(s.valuation+b.Maturity))...)
				}
			}
		}
	}
}

// historyTable gives the portfolio's past yield; NaN if it has none.
func (s *modelStudy) historyTable(a *compute.Analysis) float64 {
	const inYear = "investment_income + realized_gains + unrealized_gains + sold - purchased"
	columns := []compute.Column{yearColumn}
	for _, f := range historyTable.Optional {
		columns = append(columns, amount(f.ID(), f.Label, ""))
	}
	t := a.Table("history", "The portfolio's past", append(columns,
		amount("cash_flow", "Cash flow", inYear).Noted("The first year has the opening book value as an outlay, and the last adds the closing one. The past yield is their internal rate of return."))...)
	var flows []float64
	for i, y := range s.history {
		flow := compute.Num(y.flow)
		switch i {
		case 0:
			flow = flow.Is("-book_value")
		case len(s.history) - 1:
			flow = flow.Is(inYear + " + book_value")
		}
		t.Add(append(slices.Clone(y.cells), flow)...)
		flows = append(flows, y.flow)
	}
	return PortfolioYield(flows)
}
