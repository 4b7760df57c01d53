package increasedlimits

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/limits/internal/equilibrium"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
)

// Method declares increased-limits.
var Method = &compute.Method{
	ID:    "increased-limits",
	Title: "Increased limits factors",
	Question: "What should each policy limit or excess layer cost relative to the basic limit, once process and " +
		"parameter risk are paid for?",
	Source: equilibrium.Source,
	Params: append(slices.Clone(lineSettings), equilibrium.TotalRiskLoad, equilibrium.AverageRiskLoad),
	Tables: []*compute.TableSpec{limitsTable, layersTable, reinsuranceTable, linesTable, terms.ClaimsTable},
	Prints: []string{"ILF without risk load", "ILF with risk load", "Average severity"},
	Unasked: "on a table Limits with Expected claims, Current ILF, Risk load multiplier, or a total or average " +
		"risk load; and on Severity and Limits where nothing points to another method",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	if !in.Has(limitsTable) {
		return false
	}
	return input.HasColumn(in, limitsTable, expectedClaims, currentILF) ||
		input.HasColumn(in, linesTable, equilibrium.LoadMultiplier) ||
		input.AnyGiven(in, equilibrium.LoadMultiplier, equilibrium.TotalRiskLoad, equilibrium.AverageRiskLoad) ||
		terms.OnlySeverityAndLimits(in, limitsTable)
}

var (
	lineName = &compute.Field{
		Label: "Line",
		Help:  "The line of business. Outside Lines, an empty cell means every line.",
	}
	alaePerClaim = &compute.Field{
		Label:   "ALAE per claim",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "Allocated expense, outside the limit. It carries no risk load.",
	}
	ulaeRatio = &compute.Field{
		Label:   "ULAE ratio",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "Unallocated expense as a share of loss and ALAE.",
	}

	expectedClaims = &compute.Field{
		Label:   "Expected claims",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The average insurer's yearly ground-up occurrences under this cover.",
	}
	currentILF = &compute.Field{
		Label: "Current ILF",
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "The factor now in force.",
	}
	policyLimit = &compute.Field{
		Label: "Policy limit",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The limit sold.",
	}
	retention = &compute.Field{
		Label: "Retention",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The part of it that the insurer keeps.",
	}
	expenseCharge = &compute.Field{
		Label:   "Expense charge",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "What reinsuring costs in expenses, for each ground-up occurrence.",
	}

	lineSettings = []*compute.Field{
		terms.Severity, terms.BasicLimit, equilibrium.SeverityUncertainty, equilibrium.FrequencyUncertainty,
		equilibrium.CountDispersion, alaePerClaim, ulaeRatio, equilibrium.LoadMultiplier,
	}

	limitsTable = &compute.TableSpec{
		Caption:  "Limits",
		Needed:   true,
		Help:     "The policy limits to price.",
		Required: []*compute.Field{terms.Limit},
		Optional: []*compute.Field{expectedClaims, currentILF, lineName},
	}
	layersTable = &compute.TableSpec{
		Caption:  "Layers",
		Help:     "Excess layers to price.",
		Required: []*compute.Field{terms.Attachment, terms.LayerLimit},
		Optional: []*compute.Field{expectedClaims, lineName},
	}
	reinsuranceTable = &compute.TableSpec{
		Caption:  "Reinsurance",
		Help:     "Excess reinsurance to test for its worth.",
		Required: []*compute.Field{policyLimit, retention},
		Optional: []*compute.Field{expenseCharge, lineName},
		Key:      []*compute.Field{lineName, policyLimit, expenseCharge, retention},
	}
	linesTable = &compute.TableSpec{
		Caption:  "Lines",
		Help:     "Several independent tables. An empty cell falls back on the parameter.",
		Required: []*compute.Field{lineName},
		Optional: lineSettings,
		Key:      []*compute.Field{lineName},
	}
)
