package reinsurercapital

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// Method declares reinsurer-capital.
var Method = &compute.Method{
	ID:    "reinsurer-capital",
	Title: "Reinsurer capital",
	Question: "How much capital does a reinsurer need, how much of it does each treaty use, and what should each " +
		"new treaty be charged for it?",
	Source: words.Meyers + ", sections 2 to 5.",
	Params: []*compute.Field{
		input.Level, severityUncertaintyField, capacity.RequiredReturn, capacity.InvestmentReturn,
		selectedMultiplierField, priorYearsField, mixingPointsField, yearsField, grid.Span, grid.Points,
	},
	Tables: []*compute.TableSpec{
		linesTable, contractsTable, runOffTable, catastropheYearsTable, eventtable.Events, input.Percentiles,
	},
	Unasked: "when a table Contracts with a column Line stands with a table Lines that has a column Severity",
	Applies: func(in *compute.Inputs) bool {
		has := func(spec *compute.TableSpec, f *compute.Field) bool {
			return slices.ContainsFunc(in.Peek(spec), func(t *reader.Table) bool { return t.Column(f.Label) >= 0 })
		}
		return has(contractsTable, treatyLineField) && has(linesTable, lineSeverityField)
	},
	Prepare: prepare,
}

const (
	inForceWord = "in force"
	quoteWord   = "quote"
)

var (
	severityUncertaintyField = &compute.Field{
		Label:   "Severity uncertainty",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0.001",
		Help:    "The variance of one multiplier, with mean 1, on all losses.",
	}
	selectedMultiplierField = &compute.Field{
		Label:     "Heterogeneity multiplier",
		Type:      compute.Factor,
		Range:     compute.Above(0),
		Otherwise: "computed for each year",
		Help:      "A selected ratio of total capital to the sum of the marginal capitals, for all years.",
	}
	priorYearsField = &compute.Field{
		Label:     "Prior years",
		Choices:   compute.Choices("listed", "steady"),
		Otherwise: "listed if any contract has an Age above 0, else steady",
		Help: "Steady assumes that the contracts in force were also written in every past year. " +
			"Listed takes only the older contracts that are entered.",
	}
	mixingPointsField = &compute.Field{
		Label:   "Mixing points",
		Type:    compute.Count,
		Range:   compute.AtLeast(3).AtMost(15),
		Default: "7",
		Help:    "The number of values that each multiplier takes.",
	}
	yearsField = &compute.Field{
		Label:     "Years",
		Type:      compute.Count,
		Range:     compute.AtLeast(1),
		Otherwise: "the rows of Catastrophe years",
		Help:      "The number of catastrophe years simulated. Those not listed had no loss.",
	}

	lineSeverityField = &compute.Field{
		Label: "Severity",
		Type:  compute.Distribution,
		Help:  "The ground-up size of one claim, such as pareto(shape=1.6, scale=60000).",
	}
	contagionField = &compute.Field{
		Label:   "Contagion",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The variance of each contract's own multiplier on its claim count.",
	}
	generatorField = &compute.Field{
		Label:   "Covariance generator",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The variance of the multiplier on claim counts that the group shares.",
	}
	lineGroupField = &compute.Field{
		Label: "Group",
		Help:  "Lines of one group share a multiplier. A line with none is alone.",
	}

	treatyLineField = &compute.Field{
		Label:      "Line",
		MayBeEmpty: true,
		Help:       "Empty for a catastrophe contract, and for a further layer.",
	}
	treatyLossField = &compute.Field{
		Label: "Expected loss",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The reinsurer's, still unpaid, after shares. Give this or Expected claims.",
	}
	treatyClaimsField = &compute.Field{
		Label: "Expected claims",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The number above the lowest attachment.",
	}
	statusField = &compute.Field{
		Label:   "Status",
		Choices: []compute.Choice{{ID: inForceWord}, {ID: quoteWord, Also: []string{"prospective"}}},
		Default: inForceWord,
		Help:    "A quote is not yet written.",
	}
	treatyAgeField = &compute.Field{
		Label:   "Age",
		Type:    compute.Year,
		Range:   compute.AtLeast(0).AtMost(capacity.LastYear),
		Default: "0",
		Help:    "Whole years since it was written. At 0 it is renewed every year.",
	}
	ownSeverityField = &compute.Field{
		Label:     "Severity",
		Type:      compute.Distribution,
		Otherwise: "the line's",
		Help:      "The contract's own ground-up claim size.",
	}

	runOffAgeField = &compute.Field{
		Label: "Age",
		Type:  compute.Year,
		Range: compute.AtLeast(0).AtMost(capacity.LastYear),
		Help:  "1, 2 and so on, with no gaps.",
	}
	unpaidField = &compute.Field{
		Label: "Unpaid",
		Type:  compute.Percent,
		Range: input.ZeroToOne,
		Help:  "The part of a contract's expected loss still open at that age.",
	}
	openSeverityField = &compute.Field{
		Label:     "Severity",
		Type:      compute.Distribution,
		Otherwise: "the contract's or the line's",
		Help:      "The size of the claims open at that age.",
	}

	yearChanceField = &compute.Field{
		Label:     "Probability",
		Type:      compute.Percent,
		Range:     input.ZeroToOne,
		Otherwise: "1 over Years",
		Help:      "The chance of this year.",
	}
	yearLossField = &compute.Field{Label: "Loss", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0"}

	linesTable = &compute.TableSpec{
		Caption:  "Lines",
		Needed:   true,
		Help:     "What the contracts of each line have in common.",
		Required: []*compute.Field{collective.Line, lineSeverityField},
		Optional: []*compute.Field{contagionField, generatorField, lineGroupField},
		Key:      []*compute.Field{collective.Line},
	}
	contractsTable = &compute.TableSpec{
		Caption:  "Contracts",
		Needed:   true,
		Help:     "The contracts in force and the quotes. Further rows of the same name add layers.",
		Required: []*compute.Field{capacity.ContractName, treatyLineField},
		Optional: []*compute.Field{
			statusField, treatyLossField, treatyClaimsField, collective.Attachment, collective.Limit, collective.Share,
			treatyAgeField, ownSeverityField,
		},
	}
	runOffTable = &compute.TableSpec{
		Caption:  "Run-off",
		Help:     "How long each line stays unpaid. Without it, capital is held for one year.",
		Required: []*compute.Field{collective.Line, runOffAgeField, unpaidField},
		Optional: []*compute.Field{openSeverityField},
		Key:      []*compute.Field{collective.Line, runOffAgeField},
	}
	catastropheYearsTable = &compute.TableSpec{
		Caption:  "Catastrophe years",
		Help:     "Simulated years, which exclude one another.",
		Optional: []*compute.Field{yearChanceField},
		Others: "a first column that labels the years, then one column of annual losses for each catastrophe " +
			"contract",
		Blank: [][]string{{"Year", "Probability", "First contract", "Second contract"}},
	}
)
