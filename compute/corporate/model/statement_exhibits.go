package model

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// books is one strategy's mean statements for a year.
type books struct {
	Statements
	strategy string
	year     int
}

// booksFrom lists each strategy's years, from so many after the valuation.
func (s *study) booksFrom(first int, mean *Path) (all []books) {
	for i, years := range mean.Statements {
		for t := first; t < len(years); t++ {
			all = append(all, books{Statements: years[t], strategy: s.Strategies[i].Name, year: s.valuation + t})
		}
	}
	return all
}

// asStatement sets a table out with the years across.
func (s *study) asStatement(t *compute.Table) {
	t.Layout = compute.Statement
	if !s.Deterministic {
		t.Note("Each figure is the mean over the paths.")
	}
}

func (s *study) balanceSheet(a *compute.Analysis, mean *Path) {
	t := exhibit.Rows(a, "balance", "Statutory balance sheet", s.booksFrom(0, mean),
		exhibit.Text("strategy", "Strategy", func(y books) string { return y.strategy }).Group(),
		exhibit.Year("year", "Year", func(y books) int { return y.year }).Key(),
		exhibit.Amount("cash", "Cash", func(y books) float64 { return y.Balance.Cash }),
		exhibit.Amount("bonds", "Bonds, at book", func(y books) float64 { return y.Balance.Bonds }).
			Is("sum(bonds.book)"),
		exhibit.Amount("stocks", "Stocks, at market", func(y books) float64 { return y.Balance.Stocks }),
		exhibit.Amount("other_assets", "Other investments, at book", func(y books) float64 {
			return y.Balance.OtherAssets
		}),
		exhibit.Amount("receivables", "Uncollected premium and accruals", func(y books) float64 {
			return y.Balance.Receivables
		}),
		exhibit.Amount("total_assets", "Total assets", func(y books) float64 { return y.Balance.TotalAssets }).
			Is("cash + bonds + stocks + other_assets + receivables").Strong(),
		exhibit.Amount("reserves", "Loss reserves", func(y books) float64 { return y.Balance.Reserves }),
		exhibit.Amount("unearned", "Unearned premium", func(y books) float64 { return y.Balance.Unearned }),
		exhibit.Amount("other_liabilities", "Other liabilities", func(y books) float64 {
			return y.Balance.OtherLiabilities
		}),
		exhibit.Amount("surplus", "Surplus", func(y books) float64 { return y.Balance.Surplus }).
			Is("total_assets - reserves - unearned - other_liabilities").Strong(),
		exhibit.Amount("tax_discount", "Discount in reserves for tax", func(y books) float64 {
			return y.Balance.TaxDiscount
		}),
		exhibit.Amount("deferred_acquisition", "Deferred acquisition cost", func(y books) float64 {
			return y.Balance.DeferredAcquisition
		}),
		exhibit.Amount("deferred_tax", "Deferred tax asset", func(y books) float64 { return y.Balance.DeferredTax }),
		exhibit.Amount("gaap_equity", "GAAP equity", func(y books) float64 { return y.Balance.GAAPEquity }).
			Strong().
			Noted("Surplus with penalties added back, deferred acquisition cost, deferred tax, and gains on bonds "+
				"available for sale."),
		exhibit.Amount("invested_market", "Cash and investments, at market", func(y books) float64 {
			return y.Balance.InvestedMarket
		}).
			Is("cash + sum(holdings.market)"),
	)
	s.asStatement(t.Table)
	if !s.Deterministic {
		return
	}
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Surplus by year",
		After: t.Table,
		X:     compute.Axis{Title: "Year end", Type: compute.Year},
		Y:     compute.Axis{Title: "Surplus", Type: compute.Amount},
	}
	for _, strategy := range s.Strategies {
		rows := t.Body().Where("strategy", compute.Str(strategy.Name))
		chart.Series = append(chart.Series, rows.Series(strategy.Name, "year", "surplus"))
	}
	a.Chart(chart)
}

func (s *study) incomeStatement(a *compute.Analysis, mean *Path) {
	t := exhibit.Rows(a, "income", "Statutory income statement", s.booksFrom(1, mean),
		exhibit.Text("strategy", "Strategy", func(y books) string { return y.strategy }).Group(),
		exhibit.Year("year", "Year", func(y books) int { return y.year }).Key(),
		exhibit.Amount("written", "Written premium", func(y books) float64 { return y.Income.Written }).
			Is("sum(lines[line = *].written)"),
		exhibit.Amount("earned", "Earned premium", func(y books) float64 { return y.Income.Earned }).
			Is("sum(lines[line = *].earned)"),
		exhibit.Amount("incurred", "Incurred losses", func(y books) float64 { return y.Income.Incurred }),
		exhibit.Amount("development", "Of which, development of earlier years", func(y books) float64 {
			return y.Income.Development
		}).
			Is("sum(lines[line = *].development)"),
		exhibit.Amount("expenses", "Expenses", func(y books) float64 { return y.Income.Expenses }),
		exhibit.Amount("underwriting_income", "Underwriting income", func(y books) float64 {
			return y.Income.UnderwritingIncome
		}).
			Is("earned - incurred - expenses").Strong(),
		exhibit.Percent("combined_ratio", "Combined ratio", func(y books) float64 { return y.Income.CombinedRatio }).
			Noted("Incurred over earned plus expenses over written, taken path by path."),
		exhibit.Amount("investment_income", "Investment income", func(y books) float64 {
			return y.Income.InvestmentIncome
		}),
		exhibit.Amount("realized_gains", "Realized gains", func(y books) float64 { return y.Income.RealizedGains }).
			Is("sum(holdings.realized_gains)"),
		exhibit.Amount("taxable_income", "Taxable income", func(y books) float64 { return y.Income.TaxableIncome }).
			Noted("Income before tax, with the rise in the tax discount and in 20% of unearned premium, less what "+
				"is excluded."),
		exhibit.Amount("tax", "Tax", func(y books) float64 { return y.Income.Tax }),
		exhibit.Amount("net_income", "Net income", func(y books) float64 { return y.Income.NetIncome }).
			Is("underwriting_income + investment_income + realized_gains - tax").Strong(),
		exhibit.Amount("unrealized_gains", "Change in unrealized gains on stocks", func(y books) float64 {
			return y.Income.UnrealizedGains
		}),
		exhibit.Amount("dividends", "Dividends to owners", func(y books) float64 { return y.Income.Dividends }),
		exhibit.Amount("gaap_net_income", "GAAP net income", func(y books) float64 { return y.Income.GAAPNetIncome }),
	)
	s.asStatement(t.Table)
}

func (s *study) cashFlow(a *compute.Analysis, mean *Path) {
	t := exhibit.Rows(a, "cash_flow", "Cash flow", s.booksFrom(1, mean),
		exhibit.Text("strategy", "Strategy", func(y books) string { return y.strategy }).Group(),
		exhibit.Year("year", "Year", func(y books) int { return y.year }).Key(),
		exhibit.Amount("collected", "Premium collected", func(y books) float64 { return y.CashFlow.Collected }),
		exhibit.Amount("losses_paid", "Losses paid", func(y books) float64 { return y.CashFlow.LossesPaid }).
			Is("sum(lines[line = *].paid)"),
		exhibit.Amount("expenses", "Expenses", func(y books) float64 { return y.CashFlow.Expenses }).
			Is("income.expenses"),
		exhibit.Amount("investment_cash", "Investment income received", func(y books) float64 {
			return y.CashFlow.InvestmentCash
		}),
		exhibit.Amount("matured", "Bonds matured", func(y books) float64 { return y.CashFlow.Matured }),
		exhibit.Amount("sold", "Investments sold", func(y books) float64 { return y.CashFlow.Sold }).
			Is("sum(holdings.sold)"),
		exhibit.Amount("bought", "Investments bought", func(y books) float64 { return y.CashFlow.Bought }).
			Is("sum(holdings.bought)"),
		exhibit.Amount("tax", "Tax", func(y books) float64 { return y.CashFlow.Tax }).Is("income.tax"),
		exhibit.Amount("dividends", "Dividends to owners", func(y books) float64 { return y.CashFlow.Dividends }).
			Is("income.dividends"),
		exhibit.Amount("accruals", "Inflow from accruals", func(y books) float64 { return y.CashFlow.Accruals }),
		exhibit.Amount("net_change", "Change in cash", func(y books) float64 { return y.CashFlow.NetChange }).
			Is("collected - losses_paid - expenses + investment_cash + matured + sold - bought - tax - dividends + "+
				"accruals").Strong(),
	)
	s.asStatement(t.Table)
}
