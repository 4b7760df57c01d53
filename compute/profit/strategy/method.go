package strategy

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

var (
	bondRate = &compute.Field{
		Label:    "Risk-free rate",
		Type:     compute.Percent,
		Range:    compute.Above(0).Below(1),
		Required: true,
		Help:     "The annual return on taxable bonds.",
	}
	implicitTax = &compute.Field{
		Label:     "Implicit tax rate",
		Type:      compute.Percent,
		Range:     pricing.BelowOne,
		Otherwise: "half the tax rate",
		Help:      "How far personal taxes lower the return on stock in the compromise theory.",
	}
	stockLimit = &compute.Field{
		Label:   "Stock limit",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "100%",
		Help:    "The largest share of assets that may be held in stock.",
	}
	dividendsTaxed = &compute.Field{
		Label:   "Dividends taxed",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "50%",
		Help:    "The share of dividends received that is taxable.",
	}
	lineLoss = &compute.Field{
		Label:     "Expected loss",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "required without Lines",
		Help:      "With expenses, paid at once after Years.",
	}
	lineSurplus = &compute.Field{
		Label:     "Surplus",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "required without Lines",
		Help:      "The surplus that backs it.",
	}
	lineYears = &compute.Field{
		Label:   "Years",
		Type:    compute.Number,
		Range:   compute.Above(0).AtMost(100),
		Default: "1",
		Help:    "Until losses are paid.",
	}
	lineName      = &compute.Field{Label: "Line", Help: "The line of business."}
	portfolioName = &compute.Field{Label: "Portfolio", Help: "A candidate investment policy."}
	assetBeta     = &compute.Field{Label: "Asset beta", Type: compute.Number, Help: "The beta of its assets."}

	linesTable = &compute.TableSpec{
		Caption:  "Lines",
		Required: []*compute.Field{lineName, lineLoss, lineSurplus},
		Optional: []*compute.Field{lineYears},
		Key:      []*compute.Field{lineName},
		Help:     "Several lines, each priced alone.",
	}
	portfoliosTable = &compute.TableSpec{
		Caption:  "Portfolios",
		Required: []*compute.Field{portfolioName, assetBeta},
		Optional: []*compute.Field{pricing.LiabilityBeta},
		Key:      []*compute.Field{portfolioName},
		Help:     "Policies whose return on equity is compared.",
	}
)

// Method finds the split between bonds and stock that keeps tax lowest, and the fair premium.
var Method = &compute.Method{
	ID:    "investment-strategy",
	Title: "Investment strategy and the fair premium",
	Question: "How should assets be split between taxable bonds and growth stock to keep tax lowest, and how much " +
		"premium does an all-bond portfolio, or a limit on stock, cost the policyholder?",
	Source: `Trent R. Vaughn, "The Impact of Investment Strategy on the Market Value and Pricing Decisions of a ` +
		`Property/Casualty Insurer", 1998.`,
	Params: []*compute.Field{
		bondRate, pricing.TaxRate, implicitTax, stockLimit, dividendsTaxed, pricing.MarketPremium, lineLoss,
		lineSurplus, lineYears,
	},
	Tables:  []*compute.TableSpec{linesTable, portfoliosTable},
	Unasked: "on Risk-free rate, with Expected loss and Surplus both parameters or both in Lines",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	inLines := input.HasColumn(in, linesTable, lineLoss) && input.HasColumn(in, linesTable, lineSurplus)
	return in.Given(bondRate) && (inLines || in.Given(lineLoss) && in.Given(lineSurplus))
}

// study is the inputs of investment-strategy, with the cells that they came from.
type study struct {
	riskFree, tax, limit, dividends, premium compute.Entry
	implicit                                 compute.Value
	lines                                    []line
	portfolios                               *compute.Rows
}

type line struct {
	Line
	name                 string
	loss, surplus, years compute.Entry
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		riskFree:   in.Get(bondRate),
		tax:        in.Get(pricing.TaxRate),
		limit:      in.Get(stockLimit),
		dividends:  in.Get(dividendsTaxed),
		portfolios: in.Table(portfoliosTable),
	}
	implicit := in.Get(implicitTax)
	s.implicit = implicit.Value()
	if !implicit.Given {
		s.implicit = compute.Num(s.tax.Number / 2).Is("tax_rate / 2")
	} else if implicit.Number > s.tax.Number {
		in.Refuse(implicit.Faultf("the implicit tax rate of %s is above the tax rate of %s; lower it",
			compute.Percent.Prose(implicit.Number), compute.Percent.Prose(s.tax.Number)))
	}
	if s.portfolios != nil || in.Given(pricing.MarketPremium) {
		s.premium = in.Get(pricing.MarketPremium)
	}
	rows := in.Table(linesTable)
	for r := range max(1, rows.Len()) {
		l := line{
			name:    "All",
			loss:    in.Setting(rows, r, lineLoss),
			surplus: in.Setting(rows, r, lineSurplus),
			years:   in.Setting(rows, r, lineYears),
		}
		if rows != nil {
			l.name = rows.Get(r, lineName).Text()
		} else if !l.loss.Given || !l.surplus.Given {
			in.Missing("investment-strategy needs the parameters Expected loss and Surplus; add a row for each, or " +
				"a table Lines")
		}
		l.Line = Line{
			ExpectedLoss:    l.loss.Number,
			Surplus:         l.surplus.Number,
			Return:          math.Pow(1+s.riskFree.Number, l.years.Number) - 1,
			TaxRate:         s.tax.Number,
			ImplicitTaxRate: s.implicit.Float(),
			StockLimit:      s.limit.Number,
		}
		if l.Return < 1e-12 && in.Err() == nil {
			in.Refuse(l.years.Or(s.riskFree).
				Faultf("the period earns no return that can be measured; raise Risk-free rate or Years"))
		}
		s.lines = append(s.lines, l)
	}
	return s.exhibit, in.Err()
}
