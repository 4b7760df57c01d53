package models

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/compute/regress"
	"github.com/exhibit/exhibit/reader"
)

var (
	equityItem    = &compute.Field{Label: "Item", Help: "Statutory surplus, or an adjustment to it."}
	signedAmount  = &compute.Field{Label: "Amount", Type: compute.Amount, Help: "With its sign."}
	openingAssets = &compute.Field{
		Label: "Opening assets",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Invested assets at the start of the year.",
	}
	closingAssets = &compute.Field{
		Label: "Closing assets",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "And at its end.",
	}
	incomeEarned  = &compute.Field{Label: "Investment income", Type: compute.Amount, Help: "Earned in the year."}
	realizedGains = &compute.Field{
		Label:   "Realized gains",
		Type:    compute.Amount,
		Default: "0",
		Help:    "Losses are negative.",
	}
	unrealizedGains = &compute.Field{
		Label:   "Unrealized gains",
		Type:    compute.Amount,
		Default: "0",
		Help:    "Losses are negative.",
	}
	incomeSource = &compute.Field{Label: "Source", Help: "A kind of investment income."}
	sourceTax    = &compute.Field{
		Label: "Tax rate",
		Type:  compute.Percent,
		Range: pricing.BelowOne,
		Help:  "The effective rate on that income.",
	}
	factorName = &compute.Field{
		Label: "Factor",
		Help:  "Its name. A range or scenario may change its premium and its beta.",
	}
	factorPremium = &compute.Field{
		Label: "Premium",
		Type:  compute.Percent,
		Range: pricing.AnyRate,
		Help:  "The reward for each unit of beta.",
	}
	factorBeta = &compute.Field{
		Label:     "Beta",
		Type:      compute.Number,
		Otherwise: "fitted to Factor history",
		Help:      "How the underwriting margin moves with the factor.",
	}
	pastMargin = &compute.Field{Label: "Underwriting margin", Type: compute.Percent, Help: "That year's."}
	pastRate   = &compute.Field{
		Label: "Risk-free rate",
		Type:  compute.Percent,
		Range: pricing.AnyRate,
		Help:  "That year's.",
	}
	pastFunds = &compute.Field{
		Label: "Funds coefficient",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "That year's.",
	}

	equityTable = &compute.TableSpec{
		Caption:  "Equity build-up",
		Required: []*compute.Field{equityItem, signedAmount},
		Key:      []*compute.Field{equityItem},
		Help:     "Its sum indicates the equity.",
	}
	investmentHistory = &compute.TableSpec{
		Caption:  "Investment history",
		Required: []*compute.Field{pricing.CalendarYear, openingAssets, closingAssets, incomeEarned},
		Optional: []*compute.Field{realizedGains, unrealizedGains},
		Key:      []*compute.Field{pricing.CalendarYear},
		Help:     "It indicates the investment return and its standard deviation.",
	}
	investmentTaxes = &compute.TableSpec{
		Caption:  "Investment taxes",
		Required: []*compute.Field{incomeSource, signedAmount, sourceTax},
		Key:      []*compute.Field{incomeSource},
		Help:     "They indicate the investment tax ratio.",
	}
	factorTable = &compute.TableSpec{
		Caption:  "Factors",
		Required: []*compute.Field{factorName, factorPremium},
		Optional: []*compute.Field{factorBeta},
		Key:      []*compute.Field{factorName},
		Help:     "The risk factors of the arbitrage pricing model.",
	}
	factorHistory = &compute.TableSpec{
		Caption:  "Factor history",
		Required: []*compute.Field{pricing.CalendarYear, pastMargin, pastRate, pastFunds},
		Key:      []*compute.Field{pricing.CalendarYear},
		Others:   "one column for each factor",
		Help:     "The betas are fitted to it.",
	}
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
	c.buildUp = in.Table(equityTable)
	c.history = in.Table(investmentHistory)
	c.taxes = in.Table(investmentTaxes)
	// indicate fills in an input from a table, and holds it to the range of a typed one.
	indicate := func(rows *compute.Rows, f *compute.Field, x float64) {
		figure := "undefined"
		if numeric.Finite(x) {
			figure = f.Type.Prose(x)
		}
		if !c.base.has(f) && in.Err() == nil && !(numeric.Finite(x) && f.Range.Holds(x)) {
			in.Refuse(rows.Faultf("this table makes %s %s, but it must be %s; correct the table, or type the parameter",
				f.Label, figure, f.Accepts()))
		}
		if !numeric.Finite(x) {
			x = 0 // the file is refused, and the input must not be called missing too
		}
		c.base.fill(f, x)
	}
	if c.buildUp != nil {
		indicate(c.buildUp, equityParam, c.equity())
	}
	for r := range c.history.Len() {
		get := func(f *compute.Field) float64 { return c.history.Get(r, f).Number }
		gain := get(incomeEarned) + get(realizedGains) + get(unrealizedGains)
		assets := (get(openingAssets) + get(closingAssets)) / 2
		c.returns = append(c.returns, gain/assets)
	}
	if c.history != nil {
		indicate(c.history, investmentReturn, stat.Mean(c.returns, nil))
	}
	if len(c.returns) >= 3 {
		indicate(c.history, investmentSD, c.returnSD())
	}
	if c.taxes != nil {
		indicate(c.taxes, investmentRatio, c.taxOnIncome()/c.base[pricing.TaxRate])
	}
}

func (c *comparison) readFactors(in *compute.Inputs) {
	rows := in.Table(factorTable)
	if rows == nil {
		return
	}
	history := in.Table(factorHistory)
	pricing.PassOver(history)
	var columns [][]float64
	for r := range rows.Len() {
		f := riskFactor{
			name:         rows.Get(r, factorName),
			typedPremium: rows.Get(r, factorPremium),
			typedBeta:    rows.Get(r, factorBeta),
			fitted:       -1,
		}
		f.premium = &compute.Field{Label: f.name.Text() + " premium", Type: compute.Percent, Range: pricing.AnyRate}
		f.beta = &compute.Field{Label: f.name.Text() + " beta", Type: compute.Number}
		if col := pricing.OtherColumn(history, f.name.Text()); col >= 0 {
			f.fitted = len(columns)
			columns = append(columns,
				history.Numbers(history.Bind(col, &compute.Field{Label: "", Type: compute.Ratio})))
		} else if !f.typedBeta.Given {
			in.Refuse(f.name.Faultf("the factor %s has no beta; type one, or add a column for it to Factor history",
				f.name.Text()))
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
		in.Refuse(history.Faultf("%s cannot be fitted to %s; add more years than there are factors",
			compute.Counted(len(columns), "factor", "factors"), compute.Counted(history.Len(), "year", "years")))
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
	f := pricing.FindInput(in, name, slices.Concat(changeable, c.factorInputs()))
	if f != nil && slices.ContainsFunc(c.factorInputs(), func(o *compute.Field) bool {
		return o != f && reader.Key(o.Label) == reader.Key(f.Label)
	}) {
		in.Refuse(name.Faultf("%s could be the parameter or a factor's input; rename the factor", f.Label))
	}
	return f
}
