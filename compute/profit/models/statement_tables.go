package models

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// asTyped is a column of an input table, as it stands.
func asTyped(rows *compute.Rows, f *compute.Field) exhibit.Column[int] {
	return exhibit.Typed(f.ID(), f.Label, f.Type, exhibit.Entries(rows, f))
}

// addStatements adds the tables behind the indications, and gives the lines of the summary.
func (c *comparison) addStatements(a *compute.Analysis) []compute.Item {
	var items []compute.Item
	indicate := func(id, label string, t compute.Type, figure float64, formula string) {
		items = append(items, exhibit.Item(id, label, t, compute.Num(figure).Is(formula)))
	}
	if rows := c.buildUp; rows != nil {
		exhibit.Rows(a, "equity_build_up", "Equity", exhibit.Indexes(rows.Len()),
			asTyped(rows, equityItem).Key(),
			asTyped(rows, signedAmount).Summed(),
		).AddTotal()
		indicate("indicated_equity", "Indicated equity", compute.Amount, c.equity(),
			"equity_build_up[item = Total].amount")
	}
	if rows := c.history; rows != nil {
		exhibit.Rows(a, "investment_history", "Investment returns", exhibit.Indexes(rows.Len()),
			asTyped(rows, pricing.CalendarYear).Key(),
			asTyped(rows, openingAssets),
			asTyped(rows, closingAssets),
			asTyped(rows, incomeEarned),
			asTyped(rows, realizedGains),
			asTyped(rows, unrealizedGains),
			exhibit.Derived[int]("return", "Return", pricing.Percent2,
				"(investment_income + realized_gains + unrealized_gains) / ((opening_assets + closing_assets) / 2)"))
		indicate("indicated_investment_return", "Indicated investment return", pricing.Percent2,
			stat.Mean(c.returns, nil), "average(investment_history.return)")
		indicate("indicated_investment_sd", "Indicated investment SD", pricing.Percent2,
			c.returnSD(), "stdev(investment_history.return)")
	}
	if rows := c.taxes; rows != nil {
		exhibit.Rows(a, "investment_taxes", "Tax on investment income", exhibit.Indexes(rows.Len()),
			asTyped(rows, incomeSource).Key(),
			asTyped(rows, signedAmount).Summed(),
			asTyped(rows, sourceTax),
			exhibit.Derived[int]("tax", "Tax", compute.Amount, "amount * tax_rate").Summed(),
		).AddTotal()
		indicate("indicated_investment_tax_rate", "Indicated investment tax rate", pricing.Percent2,
			c.taxOnIncome(), "investment_taxes[source = Total].tax / investment_taxes[source = Total].amount")
		indicate("indicated_investment_tax_ratio", "Indicated investment tax ratio", pricing.Percent2,
			c.taxOnIncome()/c.base[pricing.TaxRate], "indicated_investment_tax_rate / tax_rate")
	}
	if c.fit != nil {
		items = append(items,
			exhibit.Item("factor_r_squared", "R² of the factor regression", compute.Factor, c.fit.RSquared))
	}
	return items
}

func (c *comparison) addFactors(a *compute.Analysis) {
	if c.factors == nil {
		return
	}
	key := exhibit.Text("factor", "Factor", func(f riskFactor) string { return f.name.Text() }).Key()
	beta := func(f riskFactor) compute.Value {
		if f.typedBeta.Given {
			return f.typedBeta.Value()
		}
		return compute.Num(c.base[f.beta]).Is("factor_regression.beta")
	}
	exhibit.Rows(a, "factors", "Arbitrage pricing factors", c.factors,
		key,
		exhibit.Factor("beta", "Beta", beta),
		exhibit.Percent("premium", "Premium", func(f riskFactor) compute.Entry { return f.typedPremium }).Digits(2),
		exhibit.Derived[riskFactor]("reward", "Addition to the margin", pricing.Percent2, "beta * premium"))
	if c.fit == nil {
		return
	}
	fitted := slices.DeleteFunc(slices.Clone(c.factors), func(f riskFactor) bool { return f.fitted < 0 })
	t := exhibit.Rows(a, "factor_regression", "Fitted betas", fitted,
		key,
		exhibit.Factor("beta", "Beta", func(f riskFactor) float64 { return c.fit.Coefficients[f.fitted] }),
		exhibit.Factor("standard_error", "Standard error",
			func(f riskFactor) float64 { return c.fit.StandardErrors[f.fitted] }))
	t.Note("By least squares with no intercept, of margin + risk-free rate × funds coefficient on the factors. " +
		"They are values, not formulas. A typed beta beats a fitted one.")
}
