package aggregateloss

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// Method declares aggregate-loss.
var Method = &compute.Method{
	ID:    "aggregate-loss",
	Title: "Aggregate loss distribution",
	Question: "Given claim counts and sizes for one line or many, whose counts may move together, how is the year's " +
		"total distributed?",
	Source: words.Wang + ", sections 2 to 4 and 9 to 13.",
	Params: []*compute.Field{
		frequencyField, severityField, collective.Attachment, collective.Limit, collective.Share, dependenceField,
		coefficientField, mixingField, commonShapeField,
		dependenceWeightField, severityMultiplierField, input.Level, grid.Span, grid.Points, discretizationField,
		algorithmField,
	},
	Tables: []*compute.TableSpec{
		linesTable, claimsTable, countCorrelationsTable, shocksTable, input.Percentiles, amountsTable, layersTable,
	},
	Unasked: "on a table with the columns Line, Frequency and Severity, or on those two parameters",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(linesTable), hasCountsAndSizes) ||
			in.Given(frequencyField) && in.Given(severityField)
	},
	Prepare: prepare,
}

var modelChoices = []compute.Choice{
	{ID: string(Independent)},
	{ID: string(SingleNB), Label: "single NB", Also: []string{"single negative binomial", "Method I"}},
	{
		ID:    string(MultivariateNB),
		Label: "multivariate NB",
		Also:  []string{"multivariate negative binomial", "Method II"},
	},
	{ID: string(CommonMixture)},
	{ID: string(SharedComponent)},
	{ID: string(Peeling)},
	{ID: string(ComonotonicMixture)},
	{ID: string(CommonShock), Also: []string{"common shocks"}},
}

func modelName(m Model) string { return words.ChoiceName(modelChoices, string(m)) }

var (
	frequencyField = &compute.Field{
		Label:     "Frequency",
		Type:      compute.Distribution,
		Otherwise: "exactly one claim, so that Severity is the year's total",
		Help:      "The yearly number of claims from the ground up, such as poisson(mean=20).",
	}
	severityField = &compute.Field{
		Label:     "Severity",
		Type:      compute.Distribution,
		Otherwise: "the Claims table",
		Help:      "The ground-up size of one claim, such as lognormal(mean=20000, cv=4).",
	}
	groupField = &compute.Field{
		Label: "Group",
		Help:  "A model joins only the lines of one group. Lines with none form a group.",
	}

	dependenceField = &compute.Field{
		Label:   "Dependence",
		Choices: modelChoices,
		List:    true,
		Otherwise: "common shock with a Common shocks table; single NB with Count correlations or a Covariance " +
			"coefficient; else independent",
		Help: "How the lines' counts move together. The first model is the selected one, and independent is " +
			"always added.",
	}
	coefficientField = &compute.Field{
		Label: "Covariance coefficient",
		Type:  compute.Number,
		Help:  "The covariance of two lines' counts over the product of their means.",
	}
	mixingField = &compute.Field{
		Label:   "Mixing",
		Choices: []compute.Choice{{ID: "gamma"}, {ID: "inverse_gaussian", Label: "inverse Gaussian"}},
		Default: "gamma",
		Help:    "The distribution of the shared factor in multivariate NB and common mixture.",
	}
	commonShapeField = &compute.Field{
		Label:     "Common shape",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "each group's least shape",
		Help:      "The shape of the gamma that the lines share in shared component.",
	}
	dependenceWeightField = &compute.Field{
		Label:   "Dependence weight",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "100%",
		Help:    "The weight of each model in a mixture with independence.",
	}
	severityMultiplierField = &compute.Field{
		Label: "Severity multiplier",
		Type:  compute.Distribution,
		Help:  "One uncertain factor on the whole total, after limits, such as lognormal(mean=1.05, cv=0.06).",
	}
	discretizationField = &compute.Field{
		Label:   "Discretization",
		Also:    []string{"Discretisation"},
		Choices: compute.Choices("matching_mean", "rounding"),
		Default: "matching mean",
		Help:    "How a claim is put on the grid.",
	}
	algorithmField = &compute.Field{
		Label:   "Algorithm",
		Choices: []compute.Choice{{ID: "fft", Label: "FFT"}, {ID: "panjer", Label: "Panjer"}},
		Default: "FFT",
		Help:    "Both give the same answer. Panjer's recursion is slower, and is for one line.",
	}

	shockField     = &compute.Field{Label: "Shock", Help: "A name for the event."}
	shockRateField = &compute.Field{
		Label: "Rate",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "Events a year. They are part of each line's frequency.",
	}
	shockLinesField = &compute.Field{
		Label: "Lines",
		Help:  "The lines that get one claim from each event, with semicolons between.",
	}
	amountField = &compute.Field{
		Label: "Amount",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "A total for the year.",
	}
	layerField = &compute.Field{Label: "Layer", Help: "A name for the layer."}

	linesTable = &compute.TableSpec{
		Caption:    "Lines",
		AnyCaption: true,
		Accept:     hasCountsAndSizes,
		Help:       "Several lines. An empty cell falls back on the parameter.",
		Required:   []*compute.Field{collective.Line},
		Key:        []*compute.Field{collective.Line},
		Optional: []*compute.Field{
			frequencyField, severityField, collective.Attachment, collective.Limit, collective.Share, groupField,
		},
	}
	claimsTable = input.ClaimList(
		"Claims that stand for the severity of a line that has none, each equally likely.", collective.Line)
	countCorrelationsTable = dependence.MatrixTable("Count correlations",
		"The correlations of the lines' claim counts, for single NB.")
	shocksTable = &compute.TableSpec{
		Caption:  "Common shocks",
		Help:     "Events that hit several Poisson lines at once.",
		Required: []*compute.Field{shockField, shockRateField, shockLinesField},
		Key:      []*compute.Field{shockField},
	}
	amountsTable = &compute.TableSpec{
		Caption:  "Amounts",
		Help:     "Where to show the distribution, in place of 21 round steps.",
		Required: []*compute.Field{amountField},
	}
	layersTable = &compute.TableSpec{
		Caption:  "Aggregate layers",
		Help:     "Layers of the year's total to price.",
		Required: []*compute.Field{layerField, collective.Attachment},
		Optional: []*compute.Field{collective.Limit},
		Key:      []*compute.Field{layerField},
	}
)

// hasCountsAndSizes tells lines to compound from a table of average frequencies and severities.
func hasCountsAndSizes(t *reader.Table) bool {
	frequency := t.Column(frequencyField.Label)
	severity := t.Column(severityField.Label)
	for r := 0; r < t.Len() && frequency >= 0 && severity >= 0; r++ {
		if dist.Resembles(t.Cell(r, frequency).String()) || dist.Resembles(t.Cell(r, severity).String()) {
			return true
		}
	}
	return false
}
