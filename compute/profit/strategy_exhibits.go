package profit

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
)

// theories have the formulas of the return on stock and of the bonds wanted.
var theories = [theoryCount]struct {
	word                compute.Value
	stockReturn, wanted string
}{
	{compute.Word("mm", "Modigliani-Miller"), "lines.period_return", ""},
	{compute.Word("miller", "Miller"), "lines.period_return * (1 - tax_rate)", "assets"},
	{compute.Word("compromise", "Compromise"), "lines.period_return * (1 - implicit_tax_rate)", "min(assets, max(0, lines.expected_loss - premium) / lines.period_return)"},
	{compute.Word("traditional", "Traditional"), "lines.period_return", "assets"},
}

var theoryKey = key("theory", "Theory", compute.Text)

type strategyExhibits struct {
	*compute.Analysis
	*strategyStudy
	discounted, surplus float64
	totals              [theoryCount]Strategy
}

func (s *strategyStudy) exhibit(run *compute.Run) error {
	x := &strategyExhibits{Analysis: run.Analysis(), strategyStudy: s}
	totals := x.Table("totals", "The four theories compared", theoryKey,
		worded("premium", "Premium", compute.Amount, "sum(strategies.premium)", "the sum over the lines, as are the next three"), column("bonds", "Bonds", compute.Amount, "sum(strategies.bonds)"),
		column("stock", "Stock", compute.Amount, "sum(strategies.stock)"), column("tax", "Tax", compute.Amount, "sum(strategies.tax)"),
		column("stock_share", "Share in stock", compute.Percent.Digits(1), "stock / (bonds + stock)"), column("premium_load", "Premium load", percent2, "premium / discounted_loss - 1"))
	totals.Note("Modigliani-Miller: only corporate tax matters, so stock is best. Miller: personal tax offsets it fully, so bonds cost nothing. " +
		"Compromise: it offsets part, so bonds are held until their interest matches the underwriting loss. Traditional: the usual cash flow model, all in bonds.")
	x.lineTable()
	if err := x.strategies(); err != nil {
		return err
	}
	for t, total := range x.totals {
		totals.Add(row(theories[t].word, total.Premium, total.Bonds, total.Stock, total.Tax, total.Stock/(total.Bonds+total.Stock), x.load(Theory(t)))...)
	}
	x.chart(totals)
	x.surplusReturns()
	x.portfolioTable()
	x.summarize()
	return nil
}

func (x *strategyExhibits) load(t Theory) float64 { return x.totals[t].Premium/x.discounted - 1 }

func (x *strategyExhibits) lineTable() {
	t := x.Table("lines", "Discounted losses", key("line", "Line", compute.Text), column("expected_loss", "Expected loss", compute.Amount, "").Summed(),
		column("surplus", "Surplus", compute.Amount, "").Summed(), column("years", "Years", compute.Number, ""),
		column("period_return", "Risk-free return for the period", percent2, "(1 + risk_free_rate) ^ years - 1"),
		column("discounted_loss", "Discounted loss", compute.Amount, "expected_loss / (1 + period_return)").Summed())
	for _, l := range x.lines {
		discounted := l.ExpectedLoss / (1 + l.Return)
		t.Add(compute.Str(l.name), l.loss.Value(), l.surplus.Value(), l.years.Value(), compute.Num(l.Return), compute.Num(discounted))
		x.discounted, x.surplus = x.discounted+discounted, x.surplus+l.Surplus
	}
	if len(x.lines) > 1 {
		t.AddTotal()
	}
}

func (x *strategyExhibits) strategies() error {
	money := func(id, label, formula string) compute.Column {
		return column(id, label, pick(x.discounted >= 1e5, compute.Amount.Digits(0), cents), formula)
	}
	t := x.Table("strategies", "Fair premium and income under each theory", compute.Column{ID: "line", Label: "Line", Group: true}, theoryKey,
		money("premium", "Premium", "").Noted("The discounted loss, or else the solved premium at which the expected return is the required one."),
		money("assets", "Assets", "premium + lines.surplus"),
		money("bonds_wanted", "Bonds wanted", "").Noted("None; all assets; the underwriting loss over the risk-free return; all assets."),
		money("bonds", "Bonds", "max(bonds_wanted, (1 - stock_limit) * assets)"), money("stock", "Stock", "assets - bonds"),
		column("stock_return", "Return on stock", percent2, "").Noted("The risk-free return, less the tax rate under Miller and the implicit tax rate under the compromise."),
		money("stock_sold", "Stock sold, at cost", "min(stock, max(0, lines.expected_loss - bonds * (1 + lines.period_return)) / (1 + stock_return))"),
		money("stock_kept", "Stock kept", "stock - stock_sold"), money("underwriting_income", "Underwriting income", "premium - lines.expected_loss"),
		money("bond_interest", "Bond interest", "bonds * lines.period_return"), money("realized_gains", "Realized gains", "stock_sold * stock_return"),
		money("unrealized_gains", "Unrealized gains", "stock_kept * stock_return"), money("taxable_income", "Taxable income", "underwriting_income + bond_interest + realized_gains"),
		money("tax", "Tax", "tax_rate * taxable_income"), money("shareholder_income", "Shareholder income", "taxable_income + unrealized_gains - tax"),
		column("expected_return", "Expected return", percent2, "shareholder_income / lines.surplus"), column("required_return", "Required return", percent2, "stock_return"),
		column("premium_load", "Premium load", percent2, "premium / lines.discounted_loss - 1"))
	t.Layout = compute.Statement
	var bound []string
	for _, l := range x.lines {
		for theory := range theoryCount {
			s, err := l.FairPremium(theory)
			if err != nil {
				return fmt.Errorf("line %s: %w", l.name, err)
			}
			addStrategy(t, l, theory, s)
			total := &x.totals[theory]
			total.Premium, total.Bonds, total.Stock, total.Tax = total.Premium+s.Premium, total.Bonds+s.Bonds, total.Stock+s.Stock, total.Tax+s.Tax
			if s.Bonds-s.BondsWanted > 1e-9*(s.Bonds+s.Stock) {
				bound = append(bound, theories[theory].word.Label()+pick(len(x.lines) > 1, " ("+l.name+")", ""))
			}
		}
	}
	if bound != nil {
		x.Warn("The limit on stock binds, so more is held in bonds than the theory would choose: %s.", compute.Some(bound))
	}
	return nil
}

func addStrategy(t *compute.Table, l strategyLine, theory Theory, s Strategy) {
	discounted, kept := l.ExpectedLoss/(1+l.Return), s.Stock-s.StockSold
	t.Add(append([]compute.Value{compute.Str(l.name)}, row(theories[theory].word, s.Premium, s.Premium+l.Surplus, s.BondsWanted, s.Bonds, s.Stock, s.StockReturn, s.StockSold, kept,
		s.Premium-l.ExpectedLoss, s.Bonds*l.Return, s.StockSold*s.StockReturn, kept*s.StockReturn, s.TaxableIncome, s.Tax, s.ShareholderIncome,
		s.ShareholderIncome/l.Surplus, s.StockReturn, s.Premium/discounted-1)...)...)
	r := len(t.Rows) - 1
	restate(t, r, "bonds_wanted", theories[theory].wanted)
	restate(t, r, "stock_return", theories[theory].stockReturn)
	if s.Premium == discounted {
		restate(t, r, "premium", "lines.discounted_loss")
	} else if theory == Traditional {
		restate(t, r, "premium", "lines.discounted_loss + tax_rate * lines.period_return * lines.surplus / ((1 - tax_rate) * (1 + lines.period_return))")
	}
}

func (x *strategyExhibits) chart(totals *compute.Table) {
	bonds, stock := totals.Body().Series("Bonds", "theory", "bonds"), totals.Body().Series("Stock", "theory", "stock")
	for t := range theoryCount {
		label := compute.Str(theories[t].word.Label() + ", load " + percent2.Prose(x.load(t)))
		bonds.X[t], stock.X[t] = label, label
	}
	x.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: "Bonds and stock under each theory", After: totals, Series: []compute.Series{bonds, stock},
		X: compute.Axis{Title: "Theory and premium load"}, Y: compute.Axis{Title: "Assets", Type: compute.Amount}})
}

func (x *strategyExhibits) surplusReturns() {
	t := x.Table("surplus_returns", "Annual return on added surplus", theoryKey, column("investment", "Invested in", compute.Text, ""),
		column("pre_tax_return", "Before tax", percent2, "").Noted("The risk-free rate, less the implicit tax rate under the compromise."),
		column("after_tax_return", "After tax", percent2, "").Noted("Interest is taxed, and gains on stock that is kept are not."), column("required_return", "Required return", percent2, "after_tax_return"))
	add := func(theory Theory, investment compute.Value, before, after string) {
		t.Add(theories[theory].word, investment, compute.Derived().Is(before), compute.Derived().Is(after), compute.Derived())
	}
	add(ModiglianiMiller, compute.Word("stock", "Stock"), "risk_free_rate", "pre_tax_return")
	add(Miller, compute.Word("bonds", "Bonds"), "risk_free_rate", "pre_tax_return * (1 - tax_rate)")
	add(Compromise, compute.Word("stock", "Stock"), "risk_free_rate * (1 - implicit_tax_rate)", "pre_tax_return")
}

func (x *strategyExhibits) portfolioTable() {
	const portfoliosCharted = 6
	if x.portfolios == nil {
		return
	}
	t := x.Table("portfolios", "Return on equity by portfolio, with no tax", key("portfolio", "Portfolio", compute.Text), column("asset_beta", "Asset beta", compute.Factor, ""),
		column("liability_beta", "Liability beta", compute.Factor, ""), column("debt_to_equity", "Debt to equity", compute.Factor, "discounted_loss / sum(lines.surplus)"),
		column("asset_return", "Asset return", percent2, "risk_free_rate + asset_beta * market_risk_premium"),
		column("liability_return", "Liability return", percent2, "risk_free_rate + liability_beta * market_risk_premium"),
		column("equity_return", "Equity return", percent2, "asset_return + debt_to_equity * (asset_return - liability_return)"),
		column("equity_beta", "Equity beta", compute.Factor, "asset_beta + debt_to_equity * (asset_beta - liability_beta)"))
	t.Note("A higher return on equity is exactly what its higher beta requires, so it adds no value.")
	copyRows(t, x.portfolios, portfolioName, assetBeta, liabilityBeta)
	leverage := x.discounted / x.surplus
	chart := compute.Chart{Kind: compute.LineChart, Title: "Return on equity against leverage", After: t, Rules: []compute.Rule{{Label: "Present leverage", Vertical: true, At: leverage}},
		X: compute.Axis{Title: "Debt to equity", Type: compute.Number}, Y: compute.Axis{Title: "Equity return", Type: compute.Percent}}
	for r := range min(x.portfolios.Len(), portfoliosCharted) {
		s, beta := compute.Series{Name: x.portfolios.Get(r, portfolioName).Text()}, x.portfolios.Get(r, assetBeta).Number
		for _, d := range []float64{0, leverage, 2 * leverage} {
			s.X, s.Y = append(s.X, compute.Num(d)), append(s.Y, compute.Num(x.riskFree.Number+x.premium.Number*(beta+d*(beta-x.portfolios.Get(r, liabilityBeta).Number))))
		}
		chart.Series = append(chart.Series, s)
	}
	if x.portfolios.Len() > portfoliosCharted {
		chart.Note = "The first six portfolios are drawn."
	}
	x.Chart(chart)
}

func (x *strategyExhibits) summarize() {
	traditional := x.totals[Traditional].Premium
	money := compute.Amount.Fit(x.discounted, traditional)
	x.Summarize(inputItem(bondRate, percent2, x.riskFree.Value()), inputItem(taxRate, percent2, x.tax.Value()), inputItem(implicitTax, percent2, x.implicit), inputItem(stockLimit, percent2, x.limit.Value()),
		headline(item("discounted_loss", "Discounted losses", money, x.discounted, "sum(lines.discounted_loss)")),
		headline(item("traditional_premium", "Premium with all assets in bonds", money, traditional, `totals[theory = "traditional"].premium`)),
		headline(item("traditional_tax_cost", "Its cost in tax", money, traditional-x.discounted, "traditional_premium - discounted_loss")),
		item("dividend_tax_rate", "Tax rate on dividends", percent2, x.tax.Number*x.dividends.Number, "tax_rate * dividends_taxed"),
		item("bond_tax_drag", "Value lost by holding surplus in bonds forever", money, x.tax.Number*x.surplus, "tax_rate * sum(lines.surplus)"))
	x.Opening = fmt.Sprintf("This splits assets between taxable bonds and stock under four theories of tax, and finds the fair premium under each. "+
		"The traditional model, all in bonds, charges %s, which is %s above the discounted losses of %s. The compromise theory holds %s of assets in stock and has a load of %s.",
		money.Prose(traditional), percent2.Prose(x.load(Traditional)), money.Prose(x.discounted),
		compute.Percent.Digits(1).Prose(x.totals[Compromise].Stock/(x.totals[Compromise].Stock+x.totals[Compromise].Bonds)), percent2.Prose(x.load(Compromise)))
	x.Warn("The results assume that tax credits can always be used, and that gains on stock that is kept are never taxed.")
}
