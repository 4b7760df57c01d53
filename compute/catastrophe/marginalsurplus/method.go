package marginalsurplus

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Method declares marginal-surplus-pricing.
var Method = &compute.Method{
	ID:    "marginal-surplus-pricing",
	Title: "Minimum premium from marginal surplus",
	Question: "What is the least premium at which a layer pays for the surplus that it uses, what appetite for risk " +
		"do market quotes imply, and how large a share is worth taking?",
	Source: `Paul J. Kneuer, discussion of Rodney Kreps, "Reinsurer Risk Loads from Marginal Surplus ` +
		`Requirements", 1998.`,
	Params: []*compute.Field{
		terms.RequiredReturn, surplus, portfolioSD, surplusRatio, portfolioCorrelation, expectedProfit, minimumSurplus,
		survivalMargin,
		factorBeta, marketRiskPremium, riskFreeRate,
	},
	Tables:  []*compute.TableSpec{layersTable},
	Prints:  []string{"Pure premium", "Minimum premium", "SD ROL", "Loss ratio", "Loss on line"},
	Unasked: "on a table Layers with Return period, Probability or SD",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return input.HasColumn(in, layersTable, returnPeriod, probability, lossSD)
}

var (
	surplus = &compute.Field{
		Label: "Surplus",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "With Portfolio SD, it adds the premiums that protect the value of the company.",
	}
	portfolioSD = &compute.Field{
		Label: "Portfolio SD",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The SD of the present book's losses. Without it, each contract is taken as small.",
	}
	surplusRatio = &compute.Field{
		Label:     "Surplus ratio",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "Surplus over Portfolio SD, or else 2",
		Help:      "The surplus held, in standard deviations.",
	}

	portfolioCorrelation = &compute.Field{
		Label:   "Portfolio correlation",
		Type:    compute.Factor,
		Range:   input.CorrelationRange,
		Default: "1",
		Help:    "Of the book with the one common risk factor.",
	}
	expectedProfit = &compute.Field{
		Label:     "Expected profit",
		Type:      compute.Amount,
		Otherwise: "the required return on the surplus",
		Help:      "Of the book.",
	}
	minimumSurplus = &compute.Field{
		Label:   "Minimum surplus",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The surplus below which the company stops trading.",
	}
	survivalMargin = &compute.Field{
		Label:     "Survival margin",
		Type:      compute.Number,
		Otherwise: "(surplus + expected profit - minimum surplus) / Portfolio SD",
		Help:      "In standard deviations.",
	}
	factorBeta = &compute.Field{
		Label:   "Risk factor beta",
		Type:    compute.Number,
		Default: "0",
		Help:    "Negative if catastrophes go with falling markets.",
	}
	marketRiskPremium = &compute.Field{
		Label:   "Market risk premium",
		Type:    compute.Percent,
		Default: "0",
		Help:    "The market's return above the risk-free rate.",
	}
	riskFreeRate = &compute.Field{
		Label: "Risk-free rate",
		Type:  compute.Percent,
		Range: compute.Above(-1),
		Help:  "Only for the return that the CAPM would ask.",
	}

	layerName = &compute.Field{Label: "Layer", Also: []string{"Contract"}, Help: "Its name."}
	limit     = &compute.Field{
		Label:   "Limit",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Choices: compute.Unlimited(),
		Help:    "The layer's width.",
	}
	returnPeriod = &compute.Field{
		Label: "Return period",
		Words: []string{"Recurrence time", "Recurrence interval"},
		Type:  compute.Number,
		Range: compute.Above(1),
		Help:  "Of a total loss, in years. Give this or Probability, with Limit; or else Expected loss and SD.",
	}
	probability = &compute.Field{
		Label: "Probability",
		Type:  compute.Percent,
		Range: compute.Above(0).Below(1),
		Help:  "The annual chance of at least one total loss.",
	}
	expectedLoss = terms.ExpectedLoss(compute.AtLeast(0))
	lossSD       = terms.SD(compute.Above(0), "Its standard deviation.")
	eventNumber  = &compute.Field{
		Label:   "Event number",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(100),
		Default: "1",
		Help:    "2 for a second-event cover, and so on.",
	}
	premium = &compute.Field{
		Label: "Premium",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The market's quote, for 100%. Give this or Rate on line.",
	}
	rateOnLine = &compute.Field{
		Label: "Rate on line",
		Words: []string{"Price ROL"},
		Also:  []string{"ROL"},
		Type:  compute.Percent,
		Range: compute.AtLeast(0),
		Help:  "The quote as a share of the limit.",
	}
	correlation = &compute.Field{
		Label:   "Correlation",
		Type:    compute.Factor,
		Range:   input.CorrelationRange,
		Default: "1",
		Help:    "With the common risk factor.",
	}
	expense = &compute.Field{
		Label:   "Expense",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "An amount.",
	}
	bank = &compute.Field{
		Label:   "Bank",
		Type:    compute.Amount,
		Default: "0",
		Help:    "The contract's accumulated past profit, which counts as surplus.",
	}
	firstEventRate = &compute.Field{
		Label: "First event rate on line",
		Type:  compute.Percent,
		Range: compute.Above(0).Below(1),
		Help:  "For a later-event cover, the quote for the ordinary layer.",
	}

	layersTable = &compute.TableSpec{
		Caption:  "Layers",
		Needed:   true,
		Help:     "A row for each layer or contract. Each stands alone.",
		Required: []*compute.Field{layerName},
		Key:      []*compute.Field{layerName},
		Optional: []*compute.Field{
			limit, returnPeriod, probability, eventNumber, expectedLoss, lossSD, premium, rateOnLine, correlation,
			expense, bank, firstEventRate,
		},
	}
)
