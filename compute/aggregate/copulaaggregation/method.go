package copulaaggregation

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// Method declares copula-aggregation.
var Method = &compute.Method{
	ID:    "copula-aggregation",
	Title: "Copula aggregation",
	Question: "Given each risk's own distribution and their rank correlation, how is the total distributed, and how " +
		"much does the choice of copula matter?",
	Source: words.Wang + ", sections 5 to 8.",
	Params: []*compute.Field{
		dependence.Correlation, dependence.CorrelationType, copulaField, appliedToField, mixWeightField, mixWithField,
		input.Level, trialsField, compute.Seed,
	},
	Tables: []*compute.TableSpec{
		risksTable, dependence.CorrelationsTable, dependence.ObservationsTable, input.Percentiles,
	},
	Unasked: "on a table with the columns Risk and Distribution and at least two rows",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(risksTable), func(t *reader.Table) bool {
			return t.Len() >= 2 && t.Column(riskField.Label) >= 0 && t.Column(distributionField.Label) >= 0
		})
	},
	Prepare: prepare,
}

var (
	comonotonicChoice = compute.Choice{ID: string(ComonotonicCopula), Also: []string{"perfect"}}
	familyChoices     = []compute.Choice{
		{ID: string(NormalCopula), Also: []string{"Gaussian"}},
		{ID: string(ClaytonCopula), Label: "Clayton", Also: []string{"Cook-Johnson"}},
		{ID: string(GumbelCopula), Label: "Gumbel"},
		{ID: string(FrankCopula), Label: "Frank"},
		{ID: string(MorgensternCopula), Label: "Morgenstern"},
		{ID: string(IndependentCopula)},
		comonotonicChoice,
	}
)

func familyName(f Family) string { return words.ChoiceName(familyChoices, string(f)) }

var (
	riskField         = &compute.Field{Label: "Risk", Help: "A name for the risk."}
	distributionField = &compute.Field{
		Label:      "Distribution",
		Type:       compute.Distribution,
		MayBeEmpty: true,
		Help: "The risk's yearly loss, such as lognormal(mean=1000000, cv=0.3). " +
			"If empty, its column of Observations.",
	}
	reverseField = &compute.Field{
		Label:   "Reverse",
		Type:    compute.Flag,
		Default: "no",
		Help:    "Turns the risk's dependence on the others upside down.",
	}

	copulaField = &compute.Field{
		Label:     "Copula",
		Choices:   familyChoices,
		List:      true,
		Otherwise: "normal, or independent if no correlation is given",
		Help: "The copulas to compare. The first is the selected one; independent and comonotonic are always " +
			"added.",
	}
	appliedToField = &compute.Field{
		Label:     "Applied to",
		Choices:   compute.Choices("survival", "cumulative"),
		Otherwise: "cumulative for Gumbel, else survival",
		Help: "Which probabilities the copula joins. Left empty, Clayton and Gumbel tie the large losses most " +
			"closely.",
	}
	mixWeightField = &compute.Field{
		Label:   "Mix weight",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "0",
		Help:    "The chance that a trial comes from the copula named in Mix with.",
	}
	mixWithField = &compute.Field{
		Label:   "Mix with",
		Choices: []compute.Choice{{ID: string(IndependentCopula)}, comonotonicChoice},
		Default: "independent",
		Help:    "The copula that is mixed in.",
	}
	trialsField = compute.Simulations(100_000)

	risksTable = &compute.TableSpec{
		Caption:    "Risks",
		Needed:     true,
		AnyCaption: true,
		Help:       "The risks to add up.",
		Required:   []*compute.Field{riskField, distributionField},
		Optional:   []*compute.Field{reverseField},
		Key:        []*compute.Field{riskField},
	}
)
