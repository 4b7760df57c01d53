package myerscohn

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

var (
	riskFreeRate = &compute.Field{
		Label:     "Risk-free rate",
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "indicated by Treasury yields, else required",
		Help:      "Discounts premium and the tax on investment income.",
	}
	marketPremium = &compute.Field{
		Label:     pricing.MarketPremium.Label,
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "indicated by Market returns, else 0",
		Help:      pricing.MarketPremium.Help,
	}
	adjustedRate = &compute.Field{
		Label:     "Risk-adjusted rate",
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "risk-free rate + liability beta × market risk premium",
		Help:      "Discounts losses and expenses.",
	}
	premiumToSurplus = &compute.Field{
		Label:   "Premium to surplus",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "2",
		Help:    "Surplus is committed at this ratio, and released as losses and expenses are paid.",
	}
	underwritingTax = &compute.Field{
		Label:   "Underwriting tax rate",
		Type:    compute.Percent,
		Range:   pricing.BelowOne,
		Default: "21%",
		Help:    "The income tax rate on underwriting profit.",
	}
	investmentTax = &compute.Field{
		Label:     "Investment tax rate",
		Type:      compute.Percent,
		Range:     pricing.BelowOne,
		Otherwise: "the underwriting tax rate",
		Help:      "The income tax rate on investment income, state tax included.",
	}
	taxDiscountRate = &compute.Field{
		Label:     "Tax discount rate",
		Type:      compute.Percent,
		Range:     pricing.AnyRate,
		Otherwise: "indicated by Federal rates, else none",
		Help:      "The rate at which reserves are discounted for tax.",
	}
	reserveDiscounting = &compute.Field{
		Label:   "Reserve discounting",
		Type:    compute.Flag,
		Default: "yes",
		Help:    "Whether reserves are discounted for tax.",
	}
	unearnedRatio = &compute.Field{
		Label:     "Unearned premium ratio",
		Type:      compute.Ratio,
		Range:     compute.AtLeast(0).Below(1),
		Otherwise: "from the three amounts below, else 0",
		Help:      "The unearned premium reserve as a share of written premium.",
	}
	openingUnearned = &compute.Field{
		Label: "Opening unearned premium",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "At the start of a year.",
	}
	closingUnearned = &compute.Field{
		Label: "Closing unearned premium",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "At the end of that year.",
	}
	writtenPremium = &compute.Field{
		Label: "Written premium",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "In that year.",
	}
	revenueOffset = &compute.Field{
		Label:   "Revenue offset",
		Type:    compute.Percent,
		Range:   pricing.BelowOne,
		Default: "20%",
		Help:    "The share of the unearned premium reserve that is taxed.",
	}
	expensesDeducted = &compute.Field{
		Label:   "Expenses deducted",
		Choices: compute.Choices("as_paid", "as_earned"),
		Default: "as paid",
		Help:    "When expenses that are not reserved are deducted for tax.",
	}
	premiumDiscount = &compute.Field{
		Label:   "Premium discount",
		Type:    compute.Percent,
		Range:   pricing.BelowOne,
		Default: "0",
		Help:    "As a share of standard premium.",
	}
	investmentExpenses = &compute.Field{
		Label:   "Investment expenses",
		Type:    compute.Percent,
		Range:   pricing.BelowOne,
		Default: "0",
		Help:    "As a share of standard premium.",
	}
	premiumTaxRate = &compute.Field{
		Label:   "Premium tax rate",
		Type:    compute.Percent,
		Range:   pricing.BelowOne,
		Default: "0",
		Help:    "Used only for the indicated dividend.",
	}
	lossDelay = &compute.Field{
		Label:   "Loss delay",
		Type:    compute.Year,
		Unit:    "quarters",
		Range:   compute.AtLeast(-40).AtMost(400),
		Default: "0",
		Help:    "Shifts the loss flow later, or if negative earlier.",
	}
	gradeFrom = &compute.Field{
		Label:     "Grade risk from quarter",
		Type:      compute.Year,
		Range:     quarterRange,
		Otherwise: "risk is not graded",
		Help:      "From here to the last flow, the risk adjustment and the surplus fall to nothing.",
	}

	// changeable are the parameters that a sensitivity may change.
	changeable = []*compute.Field{
		riskFreeRate, pricing.LiabilityBeta, marketPremium, adjustedRate, premiumToSurplus, underwritingTax,
		investmentTax,
		taxDiscountRate, reserveDiscounting, revenueOffset, expensesDeducted, premiumDiscount, investmentExpenses,
		lossDelay, gradeFrom, unearnedRatio,
	}

	expenseName = &compute.Field{
		Label: "Item",
		Help:  "An expense, loss adjustment expense or policyholder dividend.",
	}
	expenseProvision = &compute.Field{
		Label: "Provision",
		Type:  compute.Percent,
		Range: pricing.AnyRate,
		Help:  "A share of premium, or with the basis losses a ratio to losses.",
	}
	expenseBasis = &compute.Field{
		Label:   "Basis",
		Choices: compute.Choices("premium", "losses", "fixed"),
		Help:    "Fixed is a share of the premium at zero profit that does not vary after that.",
	}
	expenseWhen = &compute.Field{
		Label: "Timing",
		Help: "A quarter's number; premium, earned, losses or ulae (half losses, half earned); or a column of " +
			"Expense timing.",
	}
	componentName = &compute.Field{Label: "Component", Help: "A column of Payout pattern."}
	factorColumn  = &compute.Field{
		Label: "Factor",
		Type:  compute.Factor,
		Range: compute.Above(0).AtMost(1),
		Help:  "For reserves held at the end of that year.",
	}
	reserveColumn = &compute.Field{
		Label:   "Reserve",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "A relative amount.",
	}

	lossFlowTable = func() *compute.TableSpec {
		t := flowTable("Payout pattern",
			"When losses are paid, by Year, Quarter or Time. A paid triangle in the workbook may stand in for it.",
			"Year")
		t.Needed, t.Others = true, "with Loss mix, one column for each component in place of Share"
		return t
	}()
	expensesTable = &compute.TableSpec{
		Caption:  "Expenses",
		Needed:   true,
		Required: []*compute.Field{expenseName, expenseProvision, expenseBasis, expenseWhen},
		Key:      []*compute.Field{expenseName},
		Help:     "Everything that is paid besides losses and income tax.",
	}
	lossMixTable = &compute.TableSpec{
		Caption:  "Loss mix",
		Required: []*compute.Field{componentName, pricing.WeightColumn},
		Key:      []*compute.Field{componentName},
		Help:     "The loss flow is the weighted mean of these columns of Payout pattern.",
	}
	collectionTable = flowTable("Premium collection",
		"When premium is collected, by Year, Quarter or Time. Without it, all in quarter 1.", "Quarter")
	expenseTimingTable = &compute.TableSpec{
		Caption:  "Expense timing",
		Required: []*compute.Field{quarterColumn},
		Key:      []*compute.Field{quarterColumn},
		Others:   "one column of shares for each pattern",
		Help:     "Patterns that the Timing of an expense may name.",
	}
	taxPayoutTable = input.Pattern("Tax payout",
		"The tax authority's payout pattern. Without it, the loss flow by year.")
	factorsTable = &compute.TableSpec{
		Caption:  "Reserve discount factors",
		Required: []*compute.Field{pricing.YearColumn, factorColumn},
		Key:      []*compute.Field{pricing.YearColumn},
		Help:     "Published factors, in place of computed ones.",
	}
	unearnedTable = &compute.TableSpec{
		Caption:  "Unearned premium",
		Required: []*compute.Field{quarterColumn, reserveColumn},
		Key:      []*compute.Field{quarterColumn},
		Help:     "The timing of the unearned premium reserve. Without it, 180, 140, 100 and 60 in quarters 0 to 3.",
	}
	sensitivityTable = &compute.TableSpec{
		Caption:  "Sensitivity",
		Required: []*compute.Field{pricing.InputName, pricing.InputValue},
		Help:     "Each row solves again with one parameter, or one expense item's provision, changed.",
	}
)
