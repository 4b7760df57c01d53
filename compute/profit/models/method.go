package models

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/profit/internal/found"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/compute/profit/payout"
)

// Method compares the underwriting profit margins of seven financial pricing models.
var Method = &compute.Method{
	ID:    "profit-models",
	Title: "Underwriting profit models compared",
	Question: "What underwriting profit margin do seven financial pricing models indicate for the same book, and " +
		"which inputs move the answer?",
	Source: `Stephen P. D'Arcy and Richard W. Gorvett, "A Comparison of Property/Casualty Insurance Financial ` +
		`Pricing Models", 1998.`,
	Params: append(slices.Insert(slices.Clone(changeable), 4, premiumToEquity), found.From),
	Tables: []*compute.TableSpec{
		yearlyPayouts, firstYearTable, factorTable, factorHistory, equityTable, investmentHistory, investmentTaxes,
		modelWeights, leverageTable, curvesTable, rangesTable, scenariosTable,
	},
	Uses:    []*compute.Method{payout.Method},
	Unasked: "on the table Payout pattern, with Expected loss, Expenses, Risk-free rate and equity",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(yearlyPayouts) && in.Given(expectedLoss) && in.Given(expenses) && in.Given(riskFreeRate) &&
			(in.Given(equityParam) || in.Has(equityTable))
	},
	Prepare: prepare,
}

// comparison is the inputs of profit-models, with the cells that they came from.
type comparison struct {
	statements
	typed map[*compute.Field]compute.Entry
	// base has the inputs that stay as they are when others vary: typed, plain defaults, or from a table.
	base      assumptions
	triangle  *found.Supply // nil with a table Payout pattern
	payouts   []yearlyPayout
	firstYear [4]compute.Value
	weights   [modelCount]compute.Value

	leverages []compute.Value
	curves    []setting
	variables []variable
	scenarios []scenario
}

// yearlyPayout is one column of Payout pattern, without its trailing zeros.
type yearlyPayout struct {
	name   string
	shares []float64
	cells  []compute.Value
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	c := &comparison{typed: map[*compute.Field]compute.Entry{}, base: assumptions{}}
	if !in.Has(yearlyPayouts) {
		c.triangle = found.Need(in)
	}
	for _, f := range append([]*compute.Field{premiumToEquity}, changeable...) {
		c.typed[f] = in.Get(f)
		if c.typed[f].Present() {
			c.base[f] = c.typed[f].Number
		}
	}
	c.readPayouts(in)
	c.readStatements(in)
	c.readFactors(in)
	c.readWeights(in)
	c.readVariations(in)
	if !c.base.has(equityParam) {
		in.Missing("profit-models needs the parameter Equity; add a row with that label and an amount, or a table " +
			"Equity build-up")
	}
	c.base.fill(investmentSD, 0.2)
	c.base.fill(investmentRatio, 1)
	if c.base.has(premiumToEquity) {
		c.base.fill(currentPremium, c.base[premiumToEquity]*c.base[equityParam])
	}
	c.base.fill(currentPremium, c.base[expectedLoss]+c.base[expenses])
	return c.exhibit, in.Err()
}

func (c *comparison) readPayouts(in *compute.Inputs) {
	if !in.Has(yearlyPayouts) {
		c.payouts = []yearlyPayout{{name: "Share"}}
	} else if rows := in.Table(yearlyPayouts); in.Err() == nil {
		if rows.Has(input.PatternShare) {
			c.payouts = append(c.payouts, readYearly(in, rows, input.PatternShare))
		}
		for _, col := range rows.Others() {
			c.payouts = append(c.payouts, readYearly(in, rows, rows.Bind(col, input.PatternShare)))
		}
		if !rows.Has(input.PatternShare) && !c.typed[payoutChoice].Given {
			in.Refuse(rows.Faultf(
				"the payout pattern has no column Share; add it, or name another column in the parameter Payout"))
		}
	}
	c.base[payoutChoice] = c.findPayout(in, c.typed[payoutChoice])
	c.firstYear = [4]compute.Value(compute.Nums(1, 3, 5, 7))
	if rows := in.Table(firstYearTable); rows != nil && in.Err() == nil {
		c.firstYear = [4]compute.Value(compute.Nums(0, 0, 0, 0))
		for r := range rows.Len() {
			c.firstYear[rows.Get(r, firstQuarter).Int()-1] = rows.Get(r, quarterShare).Value()
		}
		pricing.NeedWeight(in, rows, quarterShare)
	}
}

func readYearly(in *compute.Inputs, rows *compute.Rows, f *compute.Field) yearlyPayout {
	p, what := yearlyPayout{name: f.Label}, "the payout pattern"
	if f != input.PatternShare {
		what += " " + f.Label
	}
	for r, share := range input.Rescale(in, rows, what, rows.Numbers(f)) {
		if share == 0 {
			continue
		}
		year := rows.Get(r, pricing.YearColumn).Int()
		for len(p.shares) < year {
			p.shares = append(p.shares, 0)
			p.cells = append(p.cells, compute.Num(0))
		}
		p.shares[year-1] = share
		p.cells[year-1] = compute.Num(share).From(rows.Get(r, f).Cell)
	}
	return p
}

// findPayout gives the place of the pattern that an entry names.
func (c *comparison) findPayout(in *compute.Inputs, name compute.Entry) float64 {
	var names compute.Names
	for _, p := range c.payouts {
		names.Add(p.name)
	}
	i := names.Index(name.Text())
	if i < 0 && in.Err() == nil {
		in.Refuse(
			name.Faultf("Payout pattern has no column %q; type %s", name.Text(), compute.Enumerate(names.List, "or")))
	}
	return float64(max(0, i))
}

func (c *comparison) readWeights(in *compute.Inputs) {
	rows := in.Table(modelWeights)
	for m := range modelCount {
		c.weights[m] = compute.Int(0)
		if rows == nil && m >= DiscountedCashFlow && m <= OptionPricing {
			c.weights[m] = compute.Int(1)
		}
	}
	for r := range rows.Len() {
		c.weights[rows.Get(r, modelColumn).Choice()] = rows.Get(r, pricing.WeightColumn).Value()
	}
	pricing.NeedWeight(in, rows, pricing.WeightColumn)
}
