package model

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/corporate/internal/byline"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	nonNegative  = compute.AtLeast(0)
	fraction     = compute.AtLeast(0).AtMost(1)
	positiveRate = compute.Above(0).Below(1)
	change       = compute.Above(-1)
	terms        = compute.AtLeast(1).AtMost(100)
)

// percent declares a share or a rate.
func percent(label string, allowed compute.Range, usual, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Percent, Range: allowed, Default: usual, Help: help}
}

// money declares an amount.
func money(label string, allowed compute.Range, usual, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Amount, Range: allowed, Default: usual, Help: help}
}

// The run.
var (
	valuation = &compute.Field{
		Label:    "Valuation",
		Type:     compute.Year,
		Range:    byline.CalendarYears,
		Required: true,
		Help:     "The year at whose end the projection starts.",
	}
	years = &compute.Field{
		Label:   "Years",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(100),
		Default: "5",
		Help:    "How many to project.",
	}
	simulations = compute.Simulations(10_000)
	surplusGoal = input.Otherwise(
		money("Surplus goal", compute.Range{}, "", "The chance of ending below it is reported."), "the opening surplus")
	deterministic = &compute.Field{
		Label:   "Deterministic",
		Type:    compute.Flag,
		Default: "no",
		Help:    "Runs one path with nothing random.",
	}
)

// The economy.
var (
	meanRate  = percent("Mean rate", positiveRate, "4%", "The level that the short rate reverts to.")
	shortRate = input.Otherwise(percent("Short rate", positiveRate, "", "The one-year risk-free rate."),
		"the mean rate")
	meanReversion = &compute.Field{
		Label:   "Mean reversion",
		Type:    compute.Number,
		Range:   fraction,
		Default: "0.2",
		Help:    "The share of the gap to the mean rate, in logarithms, that closes in a year.",
	}
	rateVolatility = &compute.Field{
		Label:   "Rate volatility",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).AtMost(2),
		Default: "0.2",
		Help:    "The yearly standard deviation of the short rate's logarithm.",
	}
	inflation = percent("Inflation", change, "3%",
		"General inflation when the short rate is at its mean. It moves in proportion to that rate.")
	inflationVolatility = percent("Inflation volatility", nonNegative, "1%",
		"The standard deviation of a yearly shock to all inflation.")
	marketReturn = percent("Market return", compute.AtLeast(-1), "6%",
		"The stock market's return, on prices alone.")
	marketVolatility = percent("Market volatility", nonNegative, "16%", "Its standard deviation.")
	creditSpread     = percent("Credit spread", nonNegative.Below(1), "0",
		"What taxable bonds yield over risk-free ones.")
	taxExemptRatio = &compute.Field{
		Label:   "Tax-exempt ratio",
		Type:    compute.Factor,
		Range:   compute.Above(0).AtMost(2),
		Default: "0.8",
		Help:    "Tax-exempt over risk-free yields.",
	}

	curveTerm      = &compute.Field{Label: "Term", Type: compute.Number, Range: nonNegative, Help: "In years."}
	termPremium    = percent("Premium", change.Below(1), "0", "Added to the yield at that term.")
	stressedRate   = percent("Short rate", positiveRate, "", "At the year's end.")
	stressedReturn = percent("Market return", compute.AtLeast(-1), "", "On prices alone.")
	stressedShock  = percent("Inflation shock", change, "", "Added to all inflation in the year.")

	termPremiumsTable = &compute.TableSpec{
		Caption:  "Term premiums",
		Help:     "Linear between rows and flat beyond them. Without it they are 0.",
		Required: []*compute.Field{curveTerm, termPremium},
		Key:      []*compute.Field{curveTerm},
	}
	economicPathTable = &compute.TableSpec{
		Caption:  "Economic path",
		Help:     "For stress tests: a filled cell replaces the generated figure on every path.",
		Required: []*compute.Field{byline.CalendarYear},
		Optional: []*compute.Field{stressedRate, stressedReturn, stressedShock},
		Key:      []*compute.Field{byline.CalendarYear},
	}

	economyParams = []*compute.Field{
		meanRate, shortRate, meanReversion, rateVolatility, inflation, inflationVolatility, marketReturn,
		marketVolatility, creditSpread, taxExemptRatio,
	}
)

// The company and its tax.
var (
	cash              = money("Cash", compute.Range{}, "0", "At the valuation.")
	fixedExpenses     = money("Fixed expenses", nonNegative, "0", "The first year's. They grow with general inflation.")
	investmentExpense = percent("Investment expense", fraction, "0",
		"A share of the opening market value of cash and investments.")
	dividendPayout = percent("Dividend payout", nonNegative, "0",
		"The share of a positive net income that is paid out.")
	deferrableShare = percent("Deferrable share", fraction, "50%",
		"The share of expenses on unearned premium that GAAP defers.")
	availableForSale = percent("Bonds available for sale", fraction, "100%",
		"The share of bonds that GAAP carries at market.")
	lossRatioEffects = &compute.Field{
		Label:   "Loss ratio effects",
		Choices: compute.Choices("cumulative", "annual"),
		Default: "cumulative",
		Help: "Whether a rate change or inflation moves the loss ratio for good or, as in the paper, for one " +
			"policy year.",
	}

	taxRate        = percent("Tax rate", fraction, "35%", "On taxable income.")
	minimumTaxRate = percent("Minimum tax rate", fraction, "20%",
		"On taxable income plus three quarters of the income that is excluded.")
	proration          = percent("Proration", fraction, "15%", "The share of excluded income that is taxed after all.")
	dividendsDeduction = percent("Dividends deduction", fraction, "70%",
		"The share of stock dividends that is excluded.")
	carrybackYears = &compute.Field{
		Label:   "Carryback years",
		Type:    compute.Count,
		Range:   compute.AtLeast(0).AtMost(100),
		Default: "3",
		Help:    "How far back a loss may be set for a refund.",
	}
	priorTaxableIncome = money("Prior taxable income", nonNegative, "0", "In each of those years before the valuation.")
	lossCarryforward   = money("Loss carryforward", nonNegative, "0", "At the valuation.")
	taxDiscountRate    = input.Otherwise(
		percent("Tax discount rate", nonNegative.Below(1), "", "For the opening reserves."), "the mean rate")

	companyParams = []*compute.Field{
		cash, fixedExpenses, investmentExpense, dividendPayout, deferrableShare, availableForSale, lossRatioEffects,
	}
	taxParams = []*compute.Field{
		taxRate, minimumTaxRate, proration, dividendsDeduction, carrybackYears, priorTaxableIncome, lossCarryforward,
		taxDiscountRate,
	}
)

// Underwriting.
var (
	modelLine     = &compute.Field{Label: "Line", Help: "A line of business."}
	latestPremium = money("Written premium", nonNegative, "0", "The initial premium of the year that has just ended.")
	lossRatio     = &compute.Field{
		Label:   "Loss ratio",
		Type:    compute.Distribution,
		Range:   nonNegative,
		Default: "0",
		Help: "A percentage, or a distribution such as lognormal(mean=0.7, cv=0.1). " +
			"A mixture can carry catastrophes.",
	}
	expenseRatio    = percent("Expense ratio", nonNegative, "0", "On written premium.")
	growth          = percent("Growth", compute.AtLeast(-1), "0", "Yearly, before rate changes and inflation.")
	targetLossRatio = &compute.Field{
		Label:     "Target loss ratio",
		Type:      compute.Ratio,
		Range:     compute.Above(0),
		Otherwise: "rates do not follow results",
		Help:      "Rates change by last year's loss ratio over this.",
	}
	rateCap          = percent("Rate cap", nonNegative, "10%", "The largest rate change, up or down.")
	premiumInflation = input.Otherwise(percent("Premium inflation", change, "", "Built into premium."), "Inflation")
	lossInflation    = input.Otherwise(percent("Loss inflation", change, "", "Built into losses and reserves."),
		"Inflation")
	persistence = percent("Persistence", compute.AtLeast(-1).AtMost(1), "0",
		"The share of last year's surprise in the loss ratio that carries over.")
	floor = &compute.Field{
		Label:     "Floor",
		Type:      compute.Ratio,
		Otherwise: "none",
		Help:      "The least base loss ratio.",
	}
	ceiling   = &compute.Field{Label: "Ceiling", Type: compute.Ratio, Otherwise: "none", Help: "The greatest."}
	reserveCV = percent("Reserve CV", nonNegative, "0",
		"The coefficient of variation of what the opening reserves will cost.")
	payoutVolatility = &compute.Field{
		Label:   "Payout volatility",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).AtMost(3),
		Default: "0",
		Help:    "The standard deviation of each payout share's logarithm.",
	}

	planLine = &compute.Field{
		Label:     "Line",
		Otherwise: "every line",
		Help:      "A line's own cell beats one for every line.",
	}
	planPremium    = money("Written premium", nonNegative, "", "The year's initial premium.")
	planGrowth     = percent("Growth", compute.AtLeast(-1), "", "In place of the line's.")
	planRateChange = percent("Rate change", change, "", "In place of the one that follows results.")
	planLossRatio  = &compute.Field{
		Label: "Loss ratio",
		Type:  compute.Ratio,
		Range: nonNegative,
		Help:  "The base loss ratio, before rate changes and inflation.",
	}

	linesTable = &compute.TableSpec{
		Caption:  "Lines",
		Help:     "The business plan, a row for each line.",
		Required: []*compute.Field{modelLine, latestPremium, lossRatio},
		Key:      []*compute.Field{modelLine},
		Optional: []*compute.Field{
			expenseRatio, growth, targetLossRatio, rateCap, premiumInflation, lossInflation, persistence, floor,
			ceiling, reserveCV, payoutVolatility, byline.RateCredit,
		},
	}
	correlationsTable = dependence.MatrixTable("Line correlations",
		"The correlations of the lines' loss ratios, in a normal copula. Without it they are independent.")
	planTable = &compute.TableSpec{
		Caption:  "Plan",
		Help:     "A filled cell replaces the formula for that year.",
		Required: []*compute.Field{byline.CalendarYear},
		Optional: []*compute.Field{planLine, planPremium, planGrowth, planRateChange, planLossRatio},
		Key:      []*compute.Field{planLine, byline.CalendarYear},
	}
)

// Investments and accruals.
var (
	bondName     = &compute.Field{Label: "Bond", Help: "A name."}
	maturityYear = &compute.Field{
		Label: "Maturity year",
		Type:  compute.Year,
		Range: byline.CalendarYears,
		Help:  "It matures in the middle of that year.",
	}
	bondBook   = money("Book value", nonNegative, "", "The amortized cost.")
	parValue   = money("Par value", compute.Above(0), "", "Paid at maturity.")
	coupon     = percent("Coupon", nonNegative.Below(1), "0", "The yearly rate on par.")
	bondMarket = input.Otherwise(money("Market value", nonNegative, "", "At the valuation."), "the model's price")
	taxExempt  = &compute.Field{
		Label:   "Tax-exempt",
		Type:    compute.Flag,
		Default: "no",
		Help:    "Puts it in the class Tax-exempt bonds, rather than Taxable bonds.",
	}
	newTerm  = &compute.Field{Label: "Term", Type: compute.Count, Range: terms, Help: "In years."}
	newShare = percent("Share", fraction, "0", "Of each purchase. The shares add to 1.")

	className = &compute.Field{
		Label: "Class",
		Help:  "A class of Assets or, in a trade, also Taxable bonds or Tax-exempt bonds.",
	}
	assetKind = &compute.Field{
		Label:   "Kind",
		Choices: compute.Choices("stock", "other"),
		Help:    "Stock is carried at market. Other, such as real estate or loans, is carried at book.",
	}
	assetMarket = money("Market value", nonNegative, "0", "At the valuation.")
	assetBook   = input.Otherwise(money("Book value", nonNegative, "", "The cost."), "the market value")
	assetYield  = percent("Yield", change, "0", "Paid on the opening market value.")
	beta        = &compute.Field{
		Label:   "Beta",
		Type:    compute.Number,
		Range:   compute.AtLeast(-10).AtMost(10),
		Default: "1",
		Help:    "How a stock moves with the market.",
	}
	assetGrowth  = percent("Growth", compute.AtLeast(-1), "0", "The yearly rise in the market value of any other kind.")
	depreciation = money("Depreciation", nonNegative, "0", "A yearly amount off the book value.")

	strategyName = &compute.Field{Label: "Strategy", Help: "A name."}
	targetShare  = &compute.Field{Type: compute.Ratio, MayBeEmpty: true}
	shareSold    = percent("Share sold", fraction, "0", "Of the whole class.")
	purchase     = money("Purchase", nonNegative, "0", "Also a capital improvement.")
	tradeTerm    = &compute.Field{
		Label:     "Term",
		Type:      compute.Count,
		Range:     terms,
		Otherwise: "as in New bonds",
		Help:      "Of bonds that are bought.",
	}

	accrualName = &compute.Field{Label: "Item", Help: "A name."}
	accrualSide = &compute.Field{
		Label:   "Side",
		Choices: compute.Choices("asset", "liability", "penalty"),
		Help:    "A penalty is a liability that moves no cash.",
	}
	accrualBasis = &compute.Field{
		Label:   "Basis",
		Choices: compute.Choices("written_premium", "paid_losses", "expenses", "reserves", "investment_income", "tax"),
		Help:    "What it follows.",
	}
	accrualRatio = percent("Ratio", compute.Range{}, "0", "The balance at each year end, over the year's basis.")
	opening      = money("Opening", compute.Range{}, "0", "The balance at the valuation.")

	pastIncome     = money("Investment income", compute.Range{}, "0", "In the year.")
	pastRealized   = money("Realized gains", compute.Range{}, "0", "In the year.")
	pastUnrealized = money("Unrealized gains", compute.Range{}, "0", "The year's change.")
	pastSold       = money("Sold", nonNegative, "0", "At book value.")
	pastPurchased  = money("Purchased", nonNegative, "0", "In the year.")
	pastBook       = money("Book value", nonNegative, "", "In the first and the last year.")

	bondsTable = &compute.TableSpec{
		Caption:  "Bonds",
		Help:     "The bonds held. They are pooled by class and maturity year.",
		Required: []*compute.Field{maturityYear, bondBook, parValue, coupon},
		Optional: []*compute.Field{bondMarket, taxExempt, bondName},
	}
	newBondsTable = &compute.TableSpec{
		Caption:  "New bonds",
		Help:     "How purchases of bonds are spread over terms. Without it, all at 5 years.",
		Required: []*compute.Field{newTerm, newShare},
		Key:      []*compute.Field{newTerm},
	}
	assetsTable = &compute.TableSpec{
		Caption:  "Assets",
		Help:     "The other investments, a row for each class.",
		Key:      []*compute.Field{className},
		Required: []*compute.Field{className, assetKind, assetMarket},
		Optional: []*compute.Field{assetBook, assetYield, beta, assetGrowth, depreciation},
	}
	strategiesTable = &compute.TableSpec{
		Caption: "Strategies",
		Help: "Target shares, restored at each year end. A class with no column or an empty cell is left alone. " +
			"Without it nothing is traded.",
		Required: []*compute.Field{strategyName},
		Key:      []*compute.Field{strategyName},
		Others:   "one for each class, and Cash, adding to 1",
		Blank:    [][]string{{"Strategy", "Taxable bonds", "Tax-exempt bonds", "Cash"}},
	}
	tradesTable = &compute.TableSpec{
		Caption:  "Planned trades",
		Help:     "Made at the year's end, sales first, before any rebalancing.",
		Required: []*compute.Field{byline.CalendarYear, className},
		Optional: []*compute.Field{shareSold, purchase, tradeTerm},
	}
	accrualsTable = &compute.TableSpec{
		Caption:  "Accruals",
		Help:     "Other balances, such as agents' balances or taxes due.",
		Required: []*compute.Field{accrualName, accrualSide, accrualBasis},
		Optional: []*compute.Field{accrualRatio, opening},
	}
	historyTable = &compute.TableSpec{
		Caption:  "Portfolio history",
		Help:     "Past years, for the portfolio's past yield. The first row has only the opening book value.",
		Required: []*compute.Field{byline.CalendarYear},
		Optional: []*compute.Field{pastIncome, pastRealized, pastUnrealized, pastSold, pastPurchased, pastBook},
		Key:      []*compute.Field{byline.CalendarYear},
	}
)
