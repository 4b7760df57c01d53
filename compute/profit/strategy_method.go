package profit

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	bondRate       = required(rate("Risk-free rate", compute.Above(0).Below(1), "", "The annual return on taxable bonds."))
	implicitTax    = input.Otherwise(rate("Implicit tax rate", taxing, "", "How far personal taxes lower the return on stock in the compromise theory."), "half the tax rate")
	stockLimit     = rate("Stock limit", compute.AtLeast(0).AtMost(1), "100%", "The largest share of assets that may be held in stock.")
	dividendsTaxed = rate("Dividends taxed", compute.AtLeast(0).AtMost(1), "50%", "The share of dividends received that is taxable.")
	lineLoss       = input.Otherwise(amount("Expected loss", positive, "With expenses, paid at once after Years."), "required without Lines")
	lineSurplus    = input.Otherwise(amount("Surplus", positive, "The surplus that backs it."), "required without Lines")
	lineYears      = number("Years", compute.Above(0).AtMost(100), "1", "Until losses are paid.")
	lineName       = &compute.Field{Label: "Line", Help: "The line of business."}
	portfolioName  = &compute.Field{Label: "Portfolio", Help: "A candidate investment policy."}
	assetBeta      = number("Asset beta", anyNumber, "", "The beta of its assets.")

	linesTable      = &compute.TableSpec{Caption: "Lines", Required: fields(lineName, lineLoss, lineSurplus), Optional: fields(lineYears), Key: fields(lineName), Help: "Several lines, each priced alone."}
	portfoliosTable = &compute.TableSpec{Caption: "Portfolios", Required: fields(portfolioName, assetBeta), Optional: fields(liabilityBeta), Key: fields(portfolioName), Help: "Policies whose return on equity is compared."}
)

// InvestmentStrategyMethod finds the split between bonds and stock that keeps tax lowest, and the fair premium.
var InvestmentStrategyMethod = &compute.Method{
	ID:       "investment-strategy",
	Title:    "Investment strategy and the fair premium",
	Question: "How should assets be split between taxable bonds and growth stock to keep tax lowest, and how much premium does an all-bond portfolio, or a limit on stock, cost the policyholder?",
	Source:   `Trent R. Vaughn, "The Impact of Investment Strategy on the Market Value and Pricing Decisions of a Property/Casualty Insurer", 1998.`,
	Params:   fields(bondRate, taxRate, implicitTax, stockLimit, dividendsTaxed, marketPremium, lineLoss, lineSurplus, lineYears),
	Tables:   []*compute.TableSpec{linesTable, portfoliosTable},
	Prepare:  prepareStrategy,
}

// strategyStudy is the inputs of investment-strategy, with the cells that they came from.
type strategyStudy struct {
	riskFree, tax, limit, dividends, premium compute.Entry
	implicit                                 compute.Value
	lines                                    []strategyLine
	portfolios                               *compute.Rows
}

type strategyLine struct {
	Line
	name                 string
	loss, surplus, years compute.Entry
}

func prepareStrategy(in *compute.Inputs) (compute.Calculation, error) {
	s := &strategyStudy{riskFree: in.Get(bondRate), tax: in.Get(taxRate), limit: in.Get(stockLimit), dividends: in.Get(dividendsTaxed), portfolios: in.Table(portfoliosTable)}
	implicit := in.Get(implicitTax)
	if s.implicit = implicit.Value(); !implicit.Given {
		s.implicit = compute.Num(s.tax.Number / 2).Is("tax_rate / 2")
	} else if implicit.Number > s.tax.Number {
		in.Refuse(implicit.Faultf("the implicit tax rate of %s is above the tax rate of %s; lower it", compute.Percent.Prose(implicit.Number), compute.Percent.Prose(s.tax.Number)))
	}
	if s.portfolios != nil || in.Given(marketPremium) {
		s.premium = in.Get(marketPremium)
	}
	rows := in.Table(linesTable)
	for r := range max(1, rows.Len()) {
		l := strategyLine{name: "All", loss: in.Setting(rows, r, lineLoss), surplus: in.Setting(rows, r, lineSurplus), years: in.Setting(rows, r, lineYears)}
		if rows != nil {
			l.name = rows.Get(r, lineName).Text()
		} else if !l.loss.Given || !l.surplus.Given {
			in.Missing("investment-strategy needs the parameters Expected loss and Surplus; add a row for each, or a table Lines")
		}
		l.Line = Line{ExpectedLoss: l.loss.Number, Surplus: l.surplus.Number, Return: math.Pow(1+s.riskFree.Number, l.years.Number) - 1,
			TaxRate: s.tax.Number, ImplicitTaxRate: s.implicit.Float(), StockLimit: s.limit.Number}
		if l.Return < 1e-12 && in.Err() == nil {
			in.Refuse(l.years.Or(s.riskFree).Faultf("the period earns no return that can be measured; raise Risk-free rate or Years"))
		}
		s.lines = append(s.lines, l)
	}
	return s.exhibit, in.Err()
}
