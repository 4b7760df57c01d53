package profit

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	bookLoss         = required(amount("Expected loss", positive, "With loss adjustment expense."))
	bookExpenses     = required(amount("Expenses", notNegative, "Underwriting expenses, as an amount."))
	bookRiskFree     = required(rate("Risk-free rate", anyRate, "", "The return on Treasury bills."))
	bookEquity       = input.Otherwise(amount("Equity", positive, "The equity that backs the book."), "the sum of Equity build-up, else required")
	currentPremium   = input.Otherwise(amount("Current premium", positive, "It stays at its base value when other inputs vary."), "premium to equity × equity, else expected loss + expenses")
	premiumToEquity  = number("Premium to equity", positive, "", "The ratio of premium to equity.")
	targetMargin     = rate("Target margin", anyRate, "5%", "The margin of the first model.")
	equityBeta       = number("Equity beta", anyNumber, "1", "The beta of the insurer's stock.")
	requiredReturn   = input.Otherwise(rate("Required return", anyRate, "", "The cost of capital."), "risk-free rate + equity beta × market risk premium")
	investmentReturn = input.Otherwise(rate("Investment return", anyRate, "", "Expected, before tax."), "from Investment history, else the risk-free rate")
	investmentSD     = input.Otherwise(rate("Investment SD", taxing, "", "The standard deviation of that return."), "from three or more years of Investment history, else 20%")
	investedAssets   = input.Otherwise(amount("Invested assets", notNegative, "For the total return model."), "equity + funds coefficient × current premium")
	fundsCoefficient = input.Otherwise(number("Funds coefficient", notNegative, "", "The years for which a unit of premium is held."), "average payment time × historical loss ratio")
	historicalRatio  = input.Otherwise(ratio("Historical loss ratio", positive, "", "For the funds coefficient."), "expected loss / (expected loss + expenses)")
	optionFunds      = input.Otherwise(number("Option funds coefficient", notNegative, "", "The same for premium net of expenses."), "the average payment time")
	underwritingBeta = number("Underwriting beta", anyNumber, "0", "The beta of the underwriting margin.")
	claimCorrelation = number("Investment-claims correlation", compute.AtLeast(-1).AtMost(1), "0", "Between the investment return and losses.")
	investmentBeta   = input.Otherwise(number("Investment beta", anyNumber, "", "The beta of the investments."), "(investment return − risk-free rate) / market risk premium")
	marketSD         = rate("Market SD", compute.Above(0).Below(1), "22%", "The standard deviation of the market's return.")
	lossSD           = input.Otherwise(amount("Loss SD", notNegative, "The standard deviation of losses, as an amount."), "a fourth of the expected loss")
	adjustedRatio    = ratio("Risk-adjusted ratio", anyNumber, "60%", "The risk-adjusted rate as a share of the risk-free rate.")
	bookAdjustedRate = input.Otherwise(rate("Risk-adjusted rate", anyRate, "", "Discounts losses."), "risk-adjusted ratio × risk-free rate")
	investmentRatio  = input.Otherwise(ratio("Investment tax ratio", notNegative, "", "The tax rate on investment income as a share of the tax rate."), "from Investment taxes, else 100%")
	bookTaxDiscount  = input.Otherwise(rate("Tax discount rate", anyRate, "", "The rate at which reserves are discounted for tax."), "the risk-free rate")
	payoutChoice     = &compute.Field{Label: "Payout", Default: "Share", Help: "Which column of Payout pattern to use."}

	// bookInputs are the parameters that a range or a scenario may change.
	bookInputs = fields(bookLoss, bookExpenses, bookRiskFree, bookEquity, currentPremium, targetMargin, marketPremium, equityBeta, requiredReturn,
		investmentReturn, investmentSD, historicalRatio, fundsCoefficient, optionFunds, investedAssets, underwritingBeta, claimCorrelation, investmentBeta, marketSD, lossSD,
		adjustedRatio, bookAdjustedRate, taxRate, investmentRatio, bookTaxDiscount, payoutChoice)

	modelChoices = []compute.Choice{{ID: "target_margin", Label: "Target margin"}, {ID: "target_total_return", Label: "Target total return"},
		{ID: "insurance_capm", Label: "Insurance CAPM", Also: []string{"CAPM"}}, {ID: "discounted_cash_flow", Label: "Discounted cash flow", Also: []string{"DCF"}},
		{ID: "internal_rate_of_return", Label: "Internal rate of return", Also: []string{"IRR"}}, {ID: "option_pricing", Label: "Option pricing"}, {ID: "arbitrage_pricing", Label: "Arbitrage pricing"}}

	firstQuarter  = &compute.Field{Label: "Quarter", Type: compute.Year, Range: compute.AtLeast(1).AtMost(4), Help: "1 to 4."}
	quarterShare  = number("Share", notNegative, "0", "A relative amount.")
	modelColumn   = &compute.Field{Label: "Model", Choices: modelChoices, Help: "One of the seven models."}
	lowColumn     = &compute.Field{Label: "Low", Help: "One end of the range, typed as the input itself would be."}
	highColumn    = &compute.Field{Label: "High", Help: "The other end."}
	variableName  = &compute.Field{Label: "Variable", Otherwise: "the input", Help: "Rows that share one move together."}
	groupName     = &compute.Field{Label: "Group", Help: "The variables of a group are also tried in every combination."}
	scenarioName  = &compute.Field{Label: "Scenario", Help: "Its name, on each of its rows."}
	yearlyPayouts = &compute.TableSpec{Caption: "Payout pattern", Needed: true, Required: fields(yearColumn), Optional: fields(input.PatternShare), Key: fields(yearColumn),
		Others: "any alternative patterns", Help: "When losses are paid. A paid triangle in the workbook may stand in for it."}
	firstYearTable = &compute.TableSpec{Caption: "First-year payments", Required: fields(firstQuarter, quarterShare), Key: fields(firstQuarter),
		Help: "How the first year's payments split by quarter. Without it, as 1, 3, 5 and 7."}
	modelWeights = &compute.TableSpec{Caption: "Model weights", Required: fields(modelColumn, weightColumn), Key: fields(modelColumn),
		Help: "For the selected margin. Without it, equal on discounted cash flow, internal rate of return and option pricing."}
	leverageTable  = &compute.TableSpec{Caption: "Leverage", Required: fields(premiumToEquity), Key: fields(premiumToEquity), Help: "The ratios to try. Without it, 0.5, 0.7, …, 2.3."}
	curvesTable    = &compute.TableSpec{Caption: "Leverage curves", Required: fields(inputName, inputValue), Help: "Each row repeats the ratios with one input changed."}
	rangesTable    = &compute.TableSpec{Caption: "Ranges", Required: fields(inputName, lowColumn, highColumn), Optional: fields(variableName, groupName), Key: fields(variableName, inputName), Help: "How far each input might move."}
	scenariosTable = &compute.TableSpec{Caption: "Scenarios", Required: fields(scenarioName, inputName, inputValue), Key: fields(scenarioName, inputName), Help: "Several inputs changed together."}
)

// ModelsMethod compares the underwriting profit margins of seven financial pricing models.
var ModelsMethod = &compute.Method{
	ID:       "profit-models",
	Title:    "Underwriting profit models compared",
	Question: "What underwriting profit margin do seven financial pricing models indicate for the same book, and which inputs move the answer?",
	Source:   `Stephen P. D'Arcy and Richard W. Gorvett, "A Comparison of Property/Casualty Insurance Financial Pricing Models", 1998.`,
	Params:   slices.Insert(slices.Clone(bookInputs), 4, premiumToEquity),
	Tables: []*compute.TableSpec{yearlyPayouts, firstYearTable, factorTable, factorHistory, equityTable, investmentHistory, investmentTaxes,
		modelWeights, leverageTable, curvesTable, rangesTable, scenariosTable},
	Uses:    []*compute.Method{PayoutPatternMethod},
	Unasked: "on the table Payout pattern, with Expected loss, Expenses, Risk-free rate and equity",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(yearlyPayouts) && in.Given(bookLoss) && in.Given(bookExpenses) && in.Given(bookRiskFree) && (in.Given(bookEquity) || in.Has(equityTable))
	},
	Prepare: prepareModels,
}

// comparison is the inputs of profit-models, with the cells that they came from.
type comparison struct {
	statements
	typed map[*compute.Field]compute.Entry
	// base has the inputs that stay as they are when others vary: typed, plain defaults, or from a table.
	base         assumptions
	fromTriangle bool
	payouts      []yearlyPayout
	firstYear    [4]compute.Value
	weights      [modelCount]compute.Value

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

func prepareModels(in *compute.Inputs) (compute.Calculation, error) {
	c := &comparison{typed: map[*compute.Field]compute.Entry{}, base: assumptions{}, fromTriangle: needPayout(in, yearlyPayouts)}
	for _, f := range append(fields(premiumToEquity), bookInputs...) {
		if c.typed[f] = in.Get(f); c.typed[f].Present() {
			c.base[f] = c.typed[f].Number
		}
	}
	c.readPayouts(in)
	c.readStatements(in)
	c.readFactors(in)
	c.readWeights(in)
	c.readVariations(in)
	if !c.base.has(bookEquity) {
		in.Missing("profit-models needs the parameter Equity; add a row with that label and an amount, or a table Equity build-up")
	}
	c.base.fill(investmentSD, 0.2)
	c.base.fill(investmentRatio, 1)
	c.base.fill(currentPremium, pick(c.base.has(premiumToEquity), c.base[premiumToEquity]*c.base[bookEquity], c.base[bookLoss]+c.base[bookExpenses]))
	return c.exhibit, in.Err()
}

func (c *comparison) readPayouts(in *compute.Inputs) {
	if c.fromTriangle {
		c.payouts = []yearlyPayout{{name: "Share"}}
	} else if rows := in.Table(yearlyPayouts); in.Err() == nil {
		if rows.Has(input.PatternShare) {
			c.payouts = append(c.payouts, readYearly(in, rows, input.PatternShare))
		}
		for _, col := range rows.Others() {
			c.payouts = append(c.payouts, readYearly(in, rows, rows.Bind(col, input.PatternShare)))
		}
		if !rows.Has(input.PatternShare) && !c.typed[payoutChoice].Given {
			in.Refuse(rows.Faultf("the payout pattern has no column Share; add it, or name another column in the parameter Payout"))
		}
	}
	c.base[payoutChoice] = c.findPayout(in, c.typed[payoutChoice])
	c.firstYear = [4]compute.Value(compute.Nums(1, 3, 5, 7))
	if rows := in.Table(firstYearTable); rows != nil && in.Err() == nil {
		c.firstYear = [4]compute.Value(compute.Nums(0, 0, 0, 0))
		for r := range rows.Len() {
			c.firstYear[rows.Get(r, firstQuarter).Int()-1] = rows.Get(r, quarterShare).Value()
		}
		needWeight(in, rows, quarterShare)
	}
}

func readYearly(in *compute.Inputs, rows *compute.Rows, f *compute.Field) yearlyPayout {
	p := yearlyPayout{name: f.Label}
	for r, share := range readPart(in, rows, f, "the payout pattern"+pick(f == input.PatternShare, "", " "+f.Label)).shares {
		year := rows.Get(r, yearColumn).Int()
		for share != 0 && len(p.shares) < year {
			p.shares, p.cells = append(p.shares, 0), append(p.cells, compute.Num(0))
		}
		if share != 0 {
			p.shares[year-1], p.cells[year-1] = share, compute.Num(share).From(rows.Get(r, f).Cell)
		}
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
		in.Refuse(name.Faultf("Payout pattern has no column %q; type %s", name.Text(), compute.Enumerate(names.List, "or")))
	}
	return float64(max(0, i))
}

func (c *comparison) readWeights(in *compute.Inputs) {
	rows := in.Table(modelWeights)
	for m := range modelCount {
		c.weights[m] = compute.Num(pick(rows == nil && m >= DiscountedCashFlow && m <= OptionPricing, 1.0, 0))
	}
	for r := range rows.Len() {
		c.weights[rows.Get(r, modelColumn).Choice()] = rows.Get(r, weightColumn).Value()
	}
	needWeight(in, rows, weightColumn)
}
