package models

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

var (
	expectedLoss = &compute.Field{
		Label:    "Expected loss",
		Type:     compute.Amount,
		Range:    compute.Above(0),
		Required: true,
		Help:     "With loss adjustment expense.",
	}
	expenses = &compute.Field{
		Label:    "Expenses",
		Type:     compute.Amount,
		Range:    compute.AtLeast(0),
		Required: true,
		Help:     "Underwriting expenses, as an amount.",
	}
	riskFreeRate = &compute.Field{
		Label:    "Risk-free rate",
		Type:     compute.Percent,
		Range:    pricing.AnyRate,
		Required: true,
		Help:     "The return on Treasury bills.",
	}
	equityParam = &compute.Field{
		Label:     "Equity",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "the sum of Equity build-up, else required",
		Help:      "The equity that backs the book.",
	}
	currentPremium = &compute.Field{
		Label:     "Current premium",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "premium to equity × equity, else expected loss + expenses",
		Help:      "It stays at its base value when other inputs vary.",
	}
	premiumToEquity = &compute.Field{
		Label: "Premium to equity",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "The ratio of premium to equity.",
	}
	targetMargin = &compute.Field{
		Label:   "Target margin",
		Type:    compute.Percent,
		Range:   pricing.AnyRate,
		Default: "5%",
		Help:    "The margin of the first model.",
	}
	equityBeta = &compute.Field{
		Label:   "Equity beta",
		Type:    compute.Number,
		Default: "1",
		Help:    "The beta of the insurer's stock.",
	}
	requiredReturn = &compute.Field{
		Label:     "Required return",
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "risk-free rate + equity beta × market risk premium",
		Help:      "The cost of capital.",
	}
	investmentReturn = &compute.Field{
		Label:     "Investment return",
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "from Investment history, else the risk-free rate",
		Help:      "Expected, before tax.",
	}
	investmentSD = &compute.Field{
		Label:     "Investment SD",
		Type:      compute.Percent,
		Range:     pricing.BelowOne,
		Otherwise: "from three or more years of Investment history, else 20%",
		Help:      "The standard deviation of that return.",
	}
	investedAssets = &compute.Field{
		Label:     "Invested assets",
		Type:      compute.Amount,
		Range:     compute.AtLeast(0),
		Otherwise: "equity + funds coefficient × current premium",
		Help:      "For the total return model.",
	}
	fundsCoefficient = &compute.Field{
		Label:     "Funds coefficient",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "average payment time × historical loss ratio",
		Help:      "The years for which a unit of premium is held.",
	}
	historicalRatio = &compute.Field{
		Label:     "Historical loss ratio",
		Type:      compute.Ratio,
		Range:     compute.Above(0),
		Otherwise: "expected loss / (expected loss + expenses)",
		Help:      "For the funds coefficient.",
	}
	optionFunds = &compute.Field{
		Label:     "Option funds coefficient",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "the average payment time",
		Help:      "The same for premium net of expenses.",
	}
	underwritingBeta = &compute.Field{
		Label:   "Underwriting beta",
		Type:    compute.Number,
		Default: "0",
		Help:    "The beta of the underwriting margin.",
	}
	claimCorrelation = &compute.Field{
		Label:   "Investment-claims correlation",
		Type:    compute.Number,
		Range:   compute.AtLeast(-1).AtMost(1),
		Default: "0",
		Help:    "Between the investment return and losses.",
	}
	investmentBeta = &compute.Field{
		Label:     "Investment beta",
		Type:      compute.Number,
		Otherwise: "(investment return − risk-free rate) / market risk premium",
		Help:      "The beta of the investments.",
	}
	marketSD = &compute.Field{
		Label:   "Market SD",
		Type:    compute.Percent,
		Range:   compute.Above(0).Below(1),
		Default: "22%",
		Help:    "The standard deviation of the market's return.",
	}
	lossSD = &compute.Field{
		Label:     "Loss SD",
		Type:      compute.Amount,
		Range:     compute.AtLeast(0),
		Otherwise: "a fourth of the expected loss",
		Help:      "The standard deviation of losses, as an amount.",
	}
	adjustedRatio = &compute.Field{
		Label:   "Risk-adjusted ratio",
		Type:    compute.Ratio,
		Default: "60%",
		Help:    "The risk-adjusted rate as a share of the risk-free rate.",
	}
	adjustedRate = &compute.Field{
		Label:     "Risk-adjusted rate",
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "risk-adjusted ratio × risk-free rate",
		Help:      "Discounts losses.",
	}
	investmentRatio = &compute.Field{
		Label:     "Investment tax ratio",
		Type:      compute.Ratio,
		Range:     compute.AtLeast(0),
		Otherwise: "from Investment taxes, else 100%",
		Help:      "The tax rate on investment income as a share of the tax rate.",
	}
	taxDiscountRate = &compute.Field{
		Label:     "Tax discount rate",
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "the risk-free rate",
		Help:      "The rate at which reserves are discounted for tax.",
	}
	payoutChoice = &compute.Field{Label: "Payout", Default: "Share", Help: "Which column of Payout pattern to use."}

	// changeable are the parameters that a range or a scenario may change.
	changeable = []*compute.Field{
		expectedLoss, expenses, riskFreeRate, equityParam, currentPremium, targetMargin, pricing.MarketPremium,
		equityBeta, requiredReturn,
		investmentReturn, investmentSD, historicalRatio, fundsCoefficient, optionFunds, investedAssets,
		underwritingBeta, claimCorrelation, investmentBeta, marketSD, lossSD,
		adjustedRatio, adjustedRate, pricing.TaxRate, investmentRatio, taxDiscountRate, payoutChoice,
	}

	modelChoices = []compute.Choice{
		{ID: "target_margin", Label: "Target margin"},
		{ID: "target_total_return", Label: "Target total return"},
		{ID: "insurance_capm", Label: "Insurance CAPM", Also: []string{"CAPM"}},
		{ID: "discounted_cash_flow", Label: "Discounted cash flow", Also: []string{"DCF"}},
		{ID: "internal_rate_of_return", Label: "Internal rate of return", Also: []string{"IRR"}},
		{ID: "option_pricing", Label: "Option pricing"},
		{ID: "arbitrage_pricing", Label: "Arbitrage pricing"},
	}

	firstQuarter = &compute.Field{
		Label: "Quarter",
		Type:  compute.Year,
		Range: compute.AtLeast(1).AtMost(4),
		Help:  "1 to 4.",
	}
	quarterShare = &compute.Field{
		Label:   "Share",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "A relative amount.",
	}
	modelColumn  = &compute.Field{Label: "Model", Choices: modelChoices, Help: "One of the seven models."}
	lowColumn    = &compute.Field{Label: "Low", Help: "One end of the range, typed as the input itself would be."}
	highColumn   = &compute.Field{Label: "High", Help: "The other end."}
	variableName = &compute.Field{
		Label:     "Variable",
		Otherwise: "the input",
		Help:      "Rows that share one move together.",
	}
	groupName = &compute.Field{
		Label: "Group",
		Help:  "The variables of a group are also tried in every combination.",
	}
	scenarioName  = &compute.Field{Label: "Scenario", Help: "Its name, on each of its rows."}
	yearlyPayouts = &compute.TableSpec{
		Caption:  "Payout pattern",
		Needed:   true,
		Required: []*compute.Field{pricing.YearColumn},
		Optional: []*compute.Field{input.PatternShare},
		Key:      []*compute.Field{pricing.YearColumn},
		Others:   "any alternative patterns",
		Help:     "When losses are paid. A paid triangle in the workbook may stand in for it.",
	}
	firstYearTable = &compute.TableSpec{
		Caption:  "First-year payments",
		Required: []*compute.Field{firstQuarter, quarterShare},
		Key:      []*compute.Field{firstQuarter},
		Help:     "How the first year's payments split by quarter. Without it, as 1, 3, 5 and 7.",
	}
	modelWeights = &compute.TableSpec{
		Caption:  "Model weights",
		Required: []*compute.Field{modelColumn, pricing.WeightColumn},
		Key:      []*compute.Field{modelColumn},
		Help: "For the selected margin. Without it, equal on discounted cash flow, internal rate of return and " +
			"option pricing.",
	}
	leverageTable = &compute.TableSpec{
		Caption:  "Leverage",
		Required: []*compute.Field{premiumToEquity},
		Key:      []*compute.Field{premiumToEquity},
		Help:     "The ratios to try. Without it, 0.5, 0.7, …, 2.3.",
	}
	curvesTable = &compute.TableSpec{
		Caption:  "Leverage curves",
		Required: []*compute.Field{pricing.InputName, pricing.InputValue},
		Help:     "Each row repeats the ratios with one input changed.",
	}
	rangesTable = &compute.TableSpec{
		Caption:  "Ranges",
		Required: []*compute.Field{pricing.InputName, lowColumn, highColumn},
		Optional: []*compute.Field{variableName, groupName},
		Key:      []*compute.Field{variableName, pricing.InputName},
		Help:     "How far each input might move.",
	}
	scenariosTable = &compute.TableSpec{
		Caption:  "Scenarios",
		Required: []*compute.Field{scenarioName, pricing.InputName, pricing.InputValue},
		Key:      []*compute.Field{scenarioName, pricing.InputName},
		Help:     "Several inputs changed together.",
	}
)
