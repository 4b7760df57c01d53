package capacitycharge

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// Method declares capacity-charge.
var Method = &compute.Method{
	ID:    "capacity-charge",
	Title: "Capacity charge",
	Question: "Knowing the extra capital that a treaty needs in each year until it is settled, what must its " +
		"premium carry to pay for that capital?",
	Source:  words.Meyers + ", sections 3 to 5.",
	Params:  []*compute.Field{capacity.RequiredReturn, capacity.InvestmentReturn, heterogeneityField, input.Level},
	Tables:  []*compute.TableSpec{marginalCapitalTable, modelRunsTable, multipliersTable},
	Prints:  []string{"Capacity charge"},
	Unasked: "on a table captioned Marginal capital with a column Year 0, or one captioned Model runs",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(modelRunsTable) || slices.ContainsFunc(in.Peek(marginalCapitalTable), func(t *reader.Table) bool {
			return t.Column("Year 0") >= 0
		})
	},
	Prepare: prepare,
}

var (
	heterogeneityField = &compute.Field{
		Label:   "Heterogeneity multiplier",
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "Total capital over the sum of the marginal capitals.",
	}
)

var (
	expectedLossField = &compute.Field{
		Label: "Expected loss",
		Type:  compute.Amount,
		Help:  "The contract's expected loss, for the charge ratio.",
	}
	yearCapitalField = &compute.Field{Label: "Year", Type: compute.Amount, MayBeEmpty: true}

	portfolioField = &compute.Field{
		Label: "Portfolio",
		Help:  "Reference for the book as it stands. Any other name is that book plus the contract of that name.",
	}
	runMeanField = &compute.Field{Label: "Mean", Type: compute.Amount, Help: "The portfolio's mean loss."}
	runTVaRField = &compute.Field{
		Label: "TVaR",
		Also:  []string{"Tail value at risk"},
		Type:  compute.Amount,
		Help:  "Its tail value at risk.",
	}
	runYearField = &compute.Field{
		Label:   "Year",
		Type:    compute.Year,
		Range:   compute.AtLeast(0).AtMost(capacity.LastYear),
		Default: "0",
		Help:    "Years since the contract was written.",
	}
	runLevelField = &compute.Field{
		Label:     "Level",
		Type:      compute.Percent,
		Range:     compute.Above(0).Below(1),
		Otherwise: "the parameter",
		Help:      "The level of the tail value at risk.",
	}

	multiplierYearField = &compute.Field{
		Label: "Year",
		Type:  compute.Year,
		Range: compute.AtLeast(0).AtMost(capacity.LastYear),
		Help:  "From 0. A year left out takes the latest earlier one.",
	}
	multiplierField = &compute.Field{
		Label:     "Multiplier",
		Type:      compute.Factor,
		Range:     compute.Above(0),
		Otherwise: "the ratio of the next two",
		Help:      "The year's heterogeneity multiplier.",
	}
	totalCapitalField = &compute.Field{
		Label: "Total capital",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The book's capital in that year.",
	}
	sumOfMarginalsField = &compute.Field{
		Label: "Sum of marginal capitals",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Over all the book's contracts.",
	}

	marginalCapitalTable = &compute.TableSpec{
		Caption:  "Marginal capital",
		Help:     "The extra capital that each contract needs at the start of each year, until its last filled cell.",
		Required: []*compute.Field{capacity.ContractName},
		Optional: []*compute.Field{expectedLossField},
		Key:      []*compute.Field{capacity.ContractName},
		Further:  []*compute.Field{{Label: "Year 0", Words: []string{"Marginal capital"}, Type: compute.Amount}},
		Others:   "the columns Year 0, Year 1 and so on",
		Blank:    [][]string{{"Contract", "Expected loss", "Year 0", "Year 1", "Year 2"}},
	}
	modelRunsTable = &compute.TableSpec{
		Caption:  "Model runs",
		Help:     "Results of your own capital model, with and without each contract.",
		Required: []*compute.Field{portfolioField, runMeanField, runTVaRField},
		Optional: []*compute.Field{runYearField, runLevelField},
	}
	multipliersTable = &compute.TableSpec{
		Caption:  "Multipliers",
		Help:     "Heterogeneity multipliers by year, in place of the parameter.",
		Required: []*compute.Field{multiplierYearField},
		Optional: []*compute.Field{multiplierField, totalCapitalField, sumOfMarginalsField},
		Key:      []*compute.Field{multiplierYearField},
	}
)
