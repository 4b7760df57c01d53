package profit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/regress"
	"github.com/exhibit/exhibit/reader"
)

var (
	equityItem      = &compute.Field{Label: "Item", Help: "Statutory surplus, or an adjustment to it."}
	signedAmount    = amount("Amount", anyNumber, "With its sign.")
	openingAssets   = amount("Opening assets", positive, "Invested assets at the start of the year.")
	closingAssets   = amount("Closing assets", positive, "And at its end.")
	incomeEarned    = amount("Investment income", anyNumber, "Earned in the year.")
	realizedGains   = &compute.Field{Label: "Realized gains", Type: compute.Amount, Default: "0", Help: "Losses are negative."}
	unrealizedGains = &compute.Field{Label: "Unrealized gains", Type: compute.Amount, Default: "0", Help: "Losses are negative."}
	incomeSource    = &compute.Field{Label: "Source", Help: "A kind of investment income."}
	sourceTax       = rate("Tax rate", taxing, "", "The effective rate on that income.")
	factorName      = &compute.Field{Label: "Factor", Help: "Its name. A range or scenario may change its premium and its beta."}
	factorPremium   = rate("Premium", anyRate, "", "The reward for each unit of beta.")
	factorBeta      = input.Otherwise(number("Beta", anyNumber, "", "How the underwriting margin moves with the factor."), "fitted to Factor history")
	pastMargin      = &compute.Field{Label: "Underwriting margin", Type: compute.Percent, Help: "That year's."}
	pastRate        = rate("Risk-free rate", anyRate, "", "That year's.")
	pastFunds       = number("Funds coefficient", notNegative, "", "That year's.")

	equityTable       = &compute.TableSpec{Caption: "Equity build-up", Required: fields(equityItem, signedAmount), Key: fields(equityItem), Help: "Its sum indicates the equity."}
	investmentHistory = &compute.TableSpec{Caption: "Investment history", Required: fields(calendarYear, openingAssets, closingAssets, incomeEarned),
		Optional: fields(realizedGains, unrealizedGains), Key: fields(calendarYear), Help: "It indicates the investment return and its standard deviation."}
	investmentTaxes = &compute.TableSpec{Caption: "Investment taxes", Required: fields(incomeSource, signedAmount, sourceTax), Key: fields(incomeSource), Help: "They indicate the investment tax ratio."}
	factorTable     = &compute.TableSpec{Caption: "Factors", Required: fields(factorName, factorPremium), Optional: fields(factorBeta), Key: fields(factorName), Help: "The risk factors of the arbitrage pricing model."}
	factorHistory   = &compute.TableSpec{Caption: "Factor history", Required: fields(calendarYear, pastMargin, pastRate, pastFunds), Key: fields(calendarYear),
		Others: "one column for each factor", Help: "The betas are fitted to it."}
)

// statements are the tables that indicate inputs of the models.
type statements struct {
	buildUp, history, taxes *compute.Rows
	returns                 []float64
	factors                 []riskFactor
	fit                     *regress.Fit
}

// riskFactor is a row of Factors, with the two inputs that it makes.
type riskFactor struct {
	name, typedPremium, typedBeta compute.Entry
	premium, beta                 *compute.Field
	fitted                        int // its place among the coefficients, or -1
}

func (s *statements) factorInputs() []*compute.Field {
	var all []*compute.Field
	for _, f := range s.factors {
		all = append(all, f.premium, f.beta)
	}
	return all
}

func (s *statements) equity() float64 { return floats.Sum(s.buildUp.Numbers(signedAmount)) }

func (s *statements) returnSD() float64 {
	if len(s.returns) < 3 {
		return math.NaN()
	}
	return stat.StdDev(s.returns, nil)
}

func (s *statements) taxOnIncome() float64 {
	return stat.Mean(s.taxes.Numbers(sourceTax), s.taxes.Numbers(signedAmount))
}

func (c *comparison) readStatements(in *compute.Inputs) {
	c.buildUp, c.history, c.taxes = in.Table(equityTable), in.Table(investmentHistory), in.Table(investmentTaxes)
	// indicate fills in an input from a table, and holds it to the range of a typed one.
	indicate := func(rows *compute.Rows, f *compute.Field, x float64) {
		if !c.base.has(f) && in.Err() == nil && !(finite(x) && f.Range.Holds(x)) {
			in.Refuse(rows.Faultf("this table makes %s %s, but it must be %s; correct the table, or type the parameter", f.Label, pick(finite(x), f.Type.Prose(x), "undefined"), f.Accepts()))
		}
		c.base.fill(f, pick(finite(x), x, 0))
	}
	if c.buildUp != nil {
		indicate(c.buildUp, bookEquity, c.equity())
	}
	for r := range c.history.Len() {
		get := func(f *compute.Field) float64 { return c.history.Get(r, f).Number }
		c.returns = append(c.returns, (get(incomeEarned)+get(realizedGains)+get(unrealizedGains))/((get(openingAssets)+get(closingAssets))/2))
	}
	if c.history != nil {
		indicate(c.history, investmentReturn, stat.Mean(c.returns, nil))
	}
	if len(c.returns) >= 3 {
		indicate(c.history, investmentSD, c.returnSD())
	}
	if c.taxes != nil {
		indicate(c.taxes, investmentRatio, c.taxOnIncome()/c.base[taxRate])
	}
}

func (c *comparison) readFactors(in *compute.Inputs) {
	rows := in.Table(factorTable)
	if rows == nil {
		return
	}
	history := in.Table(factorHistory)
	passOver(history)
	var columns [][]float64
	for r := range rows.Len() {
		f := riskFactor{name: rows.Get(r, factorName), typedPremium: rows.Get(r, factorPremium), typedBeta: rows.Get(r, factorBeta), fitted: -1}
		f.premium, f.beta = rate(f.name.Text()+" premium", anyRate, "", ""), number(f.name.Text()+" beta", anyNumber, "", "")
		if col := otherColumn(history, f.name.Text()); col >= 0 {
			f.fitted, columns = len(columns), append(columns, history.Numbers(history.Bind(col, ratio("", anyNumber, "", ""))))
		} else if !f.typedBeta.Given {
			in.Refuse(f.name.Faultf("the factor %s has no beta; type one, or add a column for it to Factor history", f.name.Text()))
		}
		c.base.fill(f.premium, f.typedPremium.Number)
		c.base.fill(f.beta, f.typedBeta.Number)
		c.factors = append(c.factors, f)
	}
	if columns != nil && in.Err() == nil {
		c.fitFactors(in, history, columns)
	}
}

// fitFactors regresses margin + rate × coefficient on the factors, with no intercept.
func (c *comparison) fitFactors(in *compute.Inputs, history *compute.Rows, columns [][]float64) {
	if history.Len() <= len(columns) {
		in.Refuse(history.Faultf("%s cannot be fitted to %s; add more years than there are factors", compute.Counted(len(columns), "factor", "factors"), compute.Counted(history.Len(), "year", "years")))
		return
	}
	excess := history.Numbers(pastRate)
	floats.Mul(excess, history.Numbers(pastFunds))
	floats.Add(excess, history.Numbers(pastMargin))
	fit, err := regress.Columns(columns, excess, nil)
	if err != nil {
		in.Refuse(history.Faultf("%v; remove a factor that only repeats the others", err))
		return
	}
	c.fit = &fit
	for _, f := range c.factors {
		if f.fitted >= 0 {
			c.base.fill(f.beta, fit.Coefficients[f.fitted])
		}
	}
}

// knownInput finds the input that a cell names, and refuses a name that could mean two.
func (c *comparison) knownInput(in *compute.Inputs, name compute.Entry) *compute.Field {
	f := findInput(in, name, slices.Concat(bookInputs, c.factorInputs()))
	if f != nil && slices.ContainsFunc(c.factorInputs(), func(o *compute.Field) bool { return o != f && reader.Key(o.Label) == reader.Key(f.Label) }) {
		in.Refuse(name.Faultf("%s could be the parameter or a factor's input; rename the factor", f.Label))
	}
	return f
}

// copyRows sets out an input table as it stands, with further columns that its formulas fill.
func copyRows(t *compute.Table, rows *compute.Rows, copied ...*compute.Field) {
	for r := range rows.Len() {
		values := slices.Repeat([]compute.Value{compute.Derived()}, len(t.Columns))
		for i, f := range copied {
			values[i] = rows.Get(r, f).Value()
		}
		t.Add(values...)
	}
}

func columnOf(f *compute.Field) compute.Column { return column(f.ID(), f.Label, f.Type, "") }

// statementTables adds the tables behind the indications, and gives the lines of the summary.
func (c *comparison) statementTables(a *compute.Analysis) []compute.Item {
	var items []compute.Item
	if c.buildUp != nil {
		t := a.Table("equity_build_up", "Equity", key("item", "Item", compute.Text), columnOf(signedAmount).Summed())
		copyRows(t, c.buildUp, equityItem, signedAmount)
		t.AddTotal()
		items = append(items, item("indicated_equity", "Indicated equity", compute.Amount, c.equity(), "equity_build_up[item = Total].amount"))
	}
	if c.history != nil {
		t := a.Table("investment_history", "Investment returns", key("year", "Year", compute.Year), columnOf(openingAssets), columnOf(closingAssets), columnOf(incomeEarned), columnOf(realizedGains),
			columnOf(unrealizedGains), column("return", "Return", percent2, "(investment_income + realized_gains + unrealized_gains) / ((opening_assets + closing_assets) / 2)"))
		copyRows(t, c.history, calendarYear, openingAssets, closingAssets, incomeEarned, realizedGains, unrealizedGains)
		items = append(items, item("indicated_investment_return", "Indicated investment return", percent2, stat.Mean(c.returns, nil), "average(investment_history.return)"),
			item("indicated_investment_sd", "Indicated investment SD", percent2, c.returnSD(), "stdev(investment_history.return)"))
	}
	if c.taxes != nil {
		t := a.Table("investment_taxes", "Tax on investment income", key("source", "Source", compute.Text), columnOf(signedAmount).Summed(), columnOf(sourceTax),
			column("tax", "Tax", compute.Amount, "amount * tax_rate").Summed())
		copyRows(t, c.taxes, incomeSource, signedAmount, sourceTax)
		t.Add(compute.Total(), compute.Derived(), compute.Null(), compute.Derived())
		items = append(items, item("indicated_investment_tax_rate", "Indicated investment tax rate", percent2, c.taxOnIncome(), "investment_taxes[source = Total].tax / investment_taxes[source = Total].amount"),
			item("indicated_investment_tax_ratio", "Indicated investment tax ratio", percent2, c.taxOnIncome()/c.base[taxRate], "indicated_investment_tax_rate / tax_rate"))
	}
	if c.fit != nil {
		items = append(items, item("factor_r_squared", "R² of the factor regression", compute.Factor, c.fit.RSquared, ""))
	}
	return items
}

func (c *comparison) factorTables(a *compute.Analysis) {
	if c.factors == nil {
		return
	}
	factor := key("factor", "Factor", compute.Text)
	t := a.Table("factors", "Arbitrage pricing factors", factor, column("beta", "Beta", compute.Factor, ""), column("premium", "Premium", percent2, ""),
		column("reward", "Addition to the margin", percent2, "beta * premium"))
	for _, f := range c.factors {
		t.Add(compute.Str(f.name.Text()), pick(f.typedBeta.Given, f.typedBeta.Value(), compute.Num(c.base[f.beta]).Is("factor_regression.beta")), f.typedPremium.Value(), compute.Derived())
	}
	if c.fit == nil {
		return
	}
	t = a.Table("factor_regression", "Fitted betas", factor, column("beta", "Beta", compute.Factor, ""), column("standard_error", "Standard error", compute.Factor, ""))
	t.Note("By least squares with no intercept, of margin + risk-free rate × funds coefficient on the factors. They are values, not formulas. A typed beta beats a fitted one.")
	for _, f := range c.factors {
		if f.fitted >= 0 {
			t.Add(row(compute.Str(f.name.Text()), c.fit.Coefficients[f.fitted], c.fit.StandardErrors[f.fitted])...)
		}
	}
}
