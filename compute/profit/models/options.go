package models

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/compute/solve"
)

// claims are the shareholders' and the government's options on the insurer at the end of the year.
type claims struct {
	priceOfRisk, losses, funds       float64
	value, valueSD, income, incomeSD float64
	shareholders, government         float64
}

// call is E[max(X, 0)] for a normal X.
func call(mean, sd float64) float64 {
	if sd == 0 {
		return max(mean, 0)
	}
	return mean*distuv.UnitNormal.CDF(mean/sd) + sd*distuv.UnitNormal.Prob(mean/sd)
}

func (b Book) claims(netPremium, equity float64) claims {
	c := claims{
		priceOfRisk: b.MarketRiskPremium / (b.MarketSD * b.MarketSD),
		losses:      b.ExpectedLoss,
		funds:       equity + b.OptionFundsCoefficient*netPremium,
	}
	covariance := b.Correlation * b.InvestmentSD * b.LossSD
	if b.Correlation != 0 {
		c.losses -= c.priceOfRisk / b.InvestmentBeta * covariance
	}
	sd := func(funds float64) float64 {
		return math.Sqrt(max(0, funds*funds*b.InvestmentSD*b.InvestmentSD+b.LossSD*b.LossSD-2*funds*covariance))
	}
	taxed := b.InvestmentTaxRatio * c.funds
	c.value = equity + c.funds*b.RiskFreeRate + netPremium - c.losses
	c.valueSD = sd(c.funds)
	c.income = taxed*b.RiskFreeRate + netPremium - c.losses
	c.incomeSD = sd(taxed)
	c.shareholders = call(c.value, c.valueSD)
	c.government = b.TaxRate * call(c.income, c.incomeSD)
	return c
}

// optionPremium gives the premium at which the shareholders' claim, after tax, is worth their equity.
func (b Book) optionPremium(equity equityRule) float64 {
	if !numeric.Finite(b.claims(0, 1).losses) {
		return math.NaN()
	}
	net, err := solve.Root(func(net float64) float64 {
		s := equity(net + b.Expenses)
		c := b.claims(net, s)
		return (c.shareholders-c.government)/(1+b.RiskFreeRate) - s
	}, 0, 10*b.ExpectedLoss, 0)
	if err != nil {
		return math.NaN()
	}
	return net + b.Expenses
}

// optionLine names a row of the table option_values in a formula.
func optionLine(id string) string { return `option_values[item = "` + id + `"].value` }

// sdFormula is that of the standard deviation of the return on some funds, less losses.
func sdFormula(funds string) string {
	return fmt.Sprintf("sqrt(max(0, (%[1]s * investment_sd) ^ 2 + loss_sd ^ 2 - 2 * %[1]s * %[2]s))",
		funds, optionLine("covariance"))
}

// callFormula is that of call, on two rows. The second has the figure spread.
func callFormula(mean, sd string, spread float64) string {
	if spread == 0 {
		return "max(" + optionLine(mean) + ", 0)"
	}
	return fmt.Sprintf("%[1]s * normsdist(%[1]s / %[2]s) + %[2]s * exp(-(%[1]s / %[2]s) ^ 2 / 2) / 2.506628274631",
		optionLine(mean), optionLine(sd))
}

func (x *exhibits) addOptions() {
	b, net := x.b, x.premium(OptionPricing)-x.b.Expenses
	if !numeric.Finite(net) {
		return
	}
	t := exhibit.Rows(x.Analysis, "option_values", "Option pricing: the shareholders' claim", nil,
		exhibit.Text("item", "Item", pricing.Line.Name).Key(),
		exhibit.Typed("value", "Value", x.money, pricing.Line.Figure))
	t.Layout = compute.Lines
	add := func(id, label string, value float64, formula string) {
		t.Add(pricing.Line{ID: id, Label: label, Value: compute.Num(value).Is(formula)})
	}
	c, funds := b.claims(net, b.Equity), optionLine("invested_funds")
	gain := " * risk_free_rate + " + optionLine("net_premium") + " - " + optionLine("certainty_equivalent_losses")
	certain := "expected_loss"
	if b.Correlation != 0 && numeric.Finite(b.InvestmentBeta) {
		certain += " - " + optionLine("price_of_risk") + " / investment_beta * " + optionLine("covariance")
	}
	add("net_premium", "Premium net of expenses", net, OptionPricing.premiumCell()+" - expenses")
	t.Add(pricing.Line{
		ID:    "price_of_risk",
		Label: "Market price of risk",
		Value: compute.Num(c.priceOfRisk).As(pricing.Factor6).Is("market_risk_premium / market_sd ^ 2"),
	})
	add("covariance", "Covariance of return and losses", b.Correlation*b.InvestmentSD*b.LossSD,
		claimCorrelation.ID()+" * investment_sd * loss_sd")
	add("certainty_equivalent_losses", "Certainty equivalent of losses", c.losses, certain)
	add("invested_funds", "Invested funds", c.funds, "equity + option_funds_coefficient * "+optionLine("net_premium"))
	add("expected_value", "Expected value at the year's end", c.value, "equity + "+funds+gain)
	add("value_sd", "Its standard deviation", c.valueSD, sdFormula(funds))
	add("expected_taxable_income", "Expected taxable income", c.income, "investment_tax_ratio * "+funds+gain)
	add("taxable_income_sd", "Its standard deviation", c.incomeSD, sdFormula("investment_tax_ratio * "+funds))
	add("call_on_value", "Call on the value", c.shareholders, callFormula("expected_value", "value_sd", c.valueSD))
	add("tax_claim", "Call on taxable income, times the tax rate", c.government,
		"tax_rate * ("+callFormula("expected_taxable_income", "taxable_income_sd", c.incomeSD)+")")
	add("shareholder_value", "Value to shareholders", (c.shareholders-c.government)/(1+b.RiskFreeRate),
		"("+optionLine("call_on_value")+" - "+optionLine("tax_claim")+") / (1 + risk_free_rate)")
	t.Note("The premium makes the value to shareholders equal their equity. A call is the mean of a normal amount, " +
		"counted only where it is above 0; 2.5066 is the square root of 2π.")
}
