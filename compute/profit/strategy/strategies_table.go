package strategy

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// priced is one line under one theory, and a row of the table strategies.
type priced struct {
	Outcome
	line   line
	theory Theory
}

func (p priced) kept() float64 { return p.Stock - p.StockSold }

func (p priced) premium() compute.Value {
	switch premium := compute.Num(p.Premium); {
	case p.Premium == p.line.discountedLoss():
		return premium.Is("lines.discounted_loss")
	case p.theory == Traditional:
		return premium.Is("lines.discounted_loss + tax_rate * lines.period_return * lines.surplus / " +
			"((1 - tax_rate) * (1 + lines.period_return))")
	default:
		return premium
	}
}

func (p priced) bondsWanted() compute.Value {
	switch wanted := compute.Num(p.BondsWanted); p.theory {
	case ModiglianiMiller:
		return wanted
	case Compromise:
		return wanted.Is("min(assets, max(0, lines.expected_loss - premium) / lines.period_return)")
	default:
		return wanted.Is("assets")
	}
}

func (p priced) stockReturn() compute.Value {
	formula := "lines.period_return"
	switch p.theory {
	case Miller:
		formula += " * (1 - tax_rate)"
	case Compromise:
		formula += " * (1 - implicit_tax_rate)"
	}
	return compute.Num(p.StockReturn).Is(formula)
}

func (x *exhibits) addStrategies() {
	money := pricing.Cents
	if x.discounted >= 1e5 {
		money = compute.Amount.Digits(0)
	}
	t := exhibit.Rows(x.Analysis, "strategies", "Fair premium and income under each theory", x.priced,
		exhibit.Text("line", "Line", func(p priced) string { return p.line.name }).Group(),
		exhibit.Text("theory", "Theory", func(p priced) compute.Value { return p.theory.word() }).Key(),
		exhibit.Typed("premium", "Premium", money, priced.premium).
			Noted("The discounted loss, or else the solved premium at which the expected return is the required one."),
		exhibit.Typed("assets", "Assets", money, func(p priced) float64 { return p.Premium + p.line.Surplus }).
			Is("premium + lines.surplus"),
		exhibit.Typed("bonds_wanted", "Bonds wanted", money, priced.bondsWanted).
			Noted("None; all assets; the underwriting loss over the risk-free return; all assets."),
		exhibit.Typed("bonds", "Bonds", money, func(p priced) float64 { return p.Bonds }).
			Is("max(bonds_wanted, (1 - stock_limit) * assets)"),
		exhibit.Typed("stock", "Stock", money, func(p priced) float64 { return p.Stock }).Is("assets - bonds"),
		exhibit.Percent("stock_return", "Return on stock", priced.stockReturn).Digits(2).
			Noted(
				"The risk-free return, less the tax rate under Miller and the implicit tax rate under the compromise."),
		exhibit.Typed("stock_sold", "Stock sold, at cost", money, func(p priced) float64 { return p.StockSold }).
			Is("min(stock, max(0, lines.expected_loss - bonds * (1 + lines.period_return)) / (1 + stock_return))"),
		exhibit.Typed("stock_kept", "Stock kept", money, priced.kept).Is("stock - stock_sold"),
		exhibit.Typed("underwriting_income", "Underwriting income", money,
			func(p priced) float64 { return p.Premium - p.line.ExpectedLoss }).Is("premium - lines.expected_loss"),
		exhibit.Typed("bond_interest", "Bond interest", money,
			func(p priced) float64 { return p.Bonds * p.line.Return }).Is("bonds * lines.period_return"),
		exhibit.Typed("realized_gains", "Realized gains", money,
			func(p priced) float64 { return p.StockSold * p.StockReturn }).Is("stock_sold * stock_return"),
		exhibit.Typed("unrealized_gains", "Unrealized gains", money,
			func(p priced) float64 { return p.kept() * p.StockReturn }).Is("stock_kept * stock_return"),
		exhibit.Typed("taxable_income", "Taxable income", money, func(p priced) float64 { return p.TaxableIncome }).
			Is("underwriting_income + bond_interest + realized_gains"),
		exhibit.Typed("tax", "Tax", money, func(p priced) float64 { return p.Tax }).Is("tax_rate * taxable_income"),
		exhibit.Typed("shareholder_income", "Shareholder income", money,
			func(p priced) float64 { return p.ShareholderIncome }).Is("taxable_income + unrealized_gains - tax"),
		exhibit.Percent("expected_return", "Expected return",
			func(p priced) float64 { return p.ShareholderIncome / p.line.Surplus }).Digits(2).
			Is("shareholder_income / lines.surplus"),
		exhibit.Percent("required_return", "Required return", func(p priced) float64 { return p.StockReturn }).
			Digits(2).
			Is("stock_return"),
		exhibit.Percent("premium_load", "Premium load",
			func(p priced) float64 { return p.Premium/p.line.discountedLoss() - 1 }).Digits(2).
			Is("premium / lines.discounted_loss - 1"))
	t.Layout = compute.Statement

	var bound []string
	for _, p := range x.priced {
		if p.Bonds-p.BondsWanted > 1e-9*(p.Bonds+p.Stock) {
			name := p.theory.word().Label()
			if len(x.lines) > 1 {
				name += " (" + p.line.name + ")"
			}
			bound = append(bound, name)
		}
	}
	exhibit.WarnOf(x.Analysis, bound,
		"The limit on stock binds, so more is held in bonds than the theory would choose: %s.")
}
