package policyretention

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/rating/internal/column"
	"github.com/exhibit/exhibit/reader"
)

// Method declares policy-retention.
var Method = &compute.Method{
	ID:    "policy-retention",
	Title: "Policy retention",
	Question: "If renewal rates change, where do market share, the combined ratio and profit end up, and how long " +
		"does that take?",
	Source: `Joseph O. Marker, "Studying Policy Retention Rates Using Markov Chains", 1998.`,
	Params: []*compute.Field{
		baseCombined, averageCombined, periodCount, premiumPerPolicy, periodDiscount, marketSize, winBackRate,
	},
	Tables:  []*compute.TableSpec{retentionTable, actionsTable, stepsTable},
	Prints:  []string{"Steady state"},
	Unasked: "on a table captioned Retention whose State runs 0, 1, 2 and so on",
	Applies: func(in *compute.Inputs) bool { return slices.ContainsFunc(in.Peek(retentionTable), startsAtStateZero) },
	Prepare: prepare,
}

var (
	customerState = &compute.Field{
		Label: "State",
		Type:  compute.Year,
		Range: compute.AtLeast(0).AtMost(200),
		Help: "0 for the rest of the market, k for a customer's k-th term in a row. " +
			"The last state also holds all later terms.",
	}
	renewalChance = &compute.Field{
		Label: "Retention",
		Also:  []string{"Retention rate", "Renewal rate"},
		Type:  compute.Percent,
		Range: input.ZeroToOne,
		Help: "The chance of renewing; in state 0, of being written as new business. " +
			"Give this, or Offered and Renewed.",
	}
	offeredCount = &compute.Field{
		Label: "Offered",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Policies that came up for renewal.",
	}
	renewedCount = &compute.Field{
		Label: "Renewed",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Those of them that renewed.",
	}
	initialShare = &compute.Field{
		Label:     "Initial",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "the baseline's steady state",
		Help:      "Today's shares or counts, state 0 included.",
	}
	differential = &compute.Field{
		Label:   "Differential",
		Words:   []string{"Combined ratio differential"},
		Type:    compute.Percent,
		Default: "0",
		Help:    "Points of combined ratio above the base, such as 20%. Ignored in state 0.",
	}
	setName = &compute.Field{
		Label: "Scenario",
		Help:  "Names each of several stacked sets of states. The first is the baseline.",
	}

	actionScenario = &compute.Field{
		Label: "Scenario",
		Help:  "A new name starts as a copy of the baseline. Its rows apply in order.",
	}
	actionLabel     = &compute.Field{Label: "Action", Help: "What is done."}
	retentionChange = &compute.Field{
		Label:   "Retention change",
		Type:    compute.Percent,
		Default: "0",
		Help:    "Points added to every customer's retention.",
	}
	lapseReduction = &compute.Field{
		Label:   "Lapse reduction",
		Type:    compute.Percent,
		Range:   compute.AtLeast(-10).AtMost(1),
		Default: "0",
		Help:    "The share of lapses that is prevented.",
	}
	newBusiness = &compute.Field{
		Label:   "New business change",
		Type:    compute.Percent,
		Default: "0",
		Help:    "Points added to the chance in state 0.",
	}
	rateChange = &compute.Field{
		Label:   "Rate change",
		Type:    compute.Percent,
		Range:   compute.Above(-1),
		Default: "0",
		Help:    "The change in price.",
	}
	costPerPeriod = &compute.Field{
		Label:   "Cost per period",
		Type:    compute.Amount,
		Default: "0",
		Help:    "What the action costs in each period, for the whole book.",
	}
	stepCount = &compute.Field{
		Label: "Steps",
		Type:  compute.Count,
		Range: compute.AtLeast(1).AtMost(1000),
		Help:  "A number of periods.",
	}

	baseCombined = &compute.Field{
		Label:     "Base combined ratio",
		Type:      compute.Ratio,
		Range:     compute.Above(0),
		Otherwise: "worked back from the average",
		Help:      "The combined ratio of a state with no differential.",
	}
	averageCombined = &compute.Field{
		Label:   "Average combined ratio",
		Type:    compute.Ratio,
		Range:   compute.Above(0),
		Default: "100%",
		Help:    "That of the baseline in its steady state. Give this or the base.",
	}
	periodCount = &compute.Field{
		Label:   "Periods",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(1000),
		Default: "10",
		Help:    "How many policy terms to project.",
	}
	premiumPerPolicy = &compute.Field{
		Label:   "Premium per policy",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "For one term, before any rate change.",
	}
	periodDiscount = &compute.Field{
		Label:   "Discount rate",
		Type:    compute.Percent,
		Range:   compute.Above(-1),
		Default: "0",
		Help:    "For one period, whatever its length.",
	}
	marketSize = &compute.Field{
		Label:     "Market size",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "the sum of the baseline's Initial, else 1",
		Help:      "Policies in the whole market.",
	}
	winBackRate = &compute.Field{
		Label:     "Win-back rate",
		Type:      compute.Percent,
		Range:     compute.Above(0).AtMost(1),
		Otherwise: "as in state 0",
		Help:      "The chance in each period that a former customer returns.",
	}

	retentionTable = &compute.TableSpec{
		Caption:  "Retention",
		Needed:   true,
		Help:     "One row for each state 0, 1, 2 and so on.",
		Required: []*compute.Field{customerState},
		Optional: []*compute.Field{renewalChance, offeredCount, renewedCount, initialShare, differential, setName},
		Key:      []*compute.Field{setName, customerState},
	}
	actionsTable = &compute.TableSpec{
		Caption:  "Actions",
		Help:     "Changes to try.",
		Required: []*compute.Field{actionScenario},
		Optional: []*compute.Field{
			actionLabel, retentionChange, lapseReduction, newBusiness, rateChange, costPerPeriod,
		},
	}
	stepsTable = &compute.TableSpec{
		Caption:  "Steps",
		Help:     "The transition matrices to show, in place of those over 1, 2 and 4 periods.",
		Required: []*compute.Field{stepCount},
		Key:      []*compute.Field{stepCount},
	}
)

// startsAtStateZero tells states of tenure from states on the map.
func startsAtStateZero(t *reader.Table) bool {
	col := t.Column(customerState.Label)
	if col < 0 || column.Headed(t, renewalChance, offeredCount, renewedCount) == nil {
		return false
	}
	for row := range t.Len() {
		if c := t.Cell(row, col); c.Kind == reader.Number && c.Number == 0 {
			return true
		}
	}
	return false
}
