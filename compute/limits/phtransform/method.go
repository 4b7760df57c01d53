package phtransform

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
)

// Method declares ph-transform.
var Method = &compute.Method{
	ID:    "ph-transform",
	Title: "Risk loads by proportional hazards transform",
	Question: "What is the risk-adjusted premium of each layer or limit of one risk, so that layers add up and " +
		"higher layers carry more load?",
	Source: transform.Source,
	Params: []*compute.Field{
		terms.Severity, claimProbability, phIndex, transform.TargetLoad, terms.BasicLimit, sampleSize, confidence,
	},
	Tables: []*compute.TableSpec{layersTable, limitsTable, loadingsTable, risksTable, terms.ClaimsTable},
	Prints: []string{"Expected loss", "Risk load", "ILF"},
	Unasked: "on a table Loadings; on the parameter Index or Target load, with no Frequency; and on Severity and" +
		" Limits where nothing points to another method",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Has(loadingsTable) ||
		input.AnyGiven(in, phIndex, transform.TargetLoad) && !in.Given(&compute.Field{Label: "Frequency"}) ||
		terms.OnlySeverityAndLimits(in, limitsTable)
}

// principles are in the order of Principle.
var principles = []compute.Choice{
	transform.PHChoice,
	transform.LogEsscherChoice,
	{ID: "scale", Label: "Scale"},
	{ID: "covariance", Label: "Covariance"},
	{ID: "standard_deviation", Label: "Standard deviation", Also: []string{"SD"}},
	{ID: "variance", Label: "Variance"},
}

var (
	claimProbability = &compute.Field{
		Label:   "Claim probability",
		Type:    compute.Percent,
		Range:   compute.Above(0).AtMost(1),
		Default: "100%",
		Help:    "The chance that there is a loss.",
	}
	phIndex = &compute.Field{
		Label:   "Index",
		Type:    compute.Number,
		Range:   input.ZeroToOne,
		Default: "0.9",
		Help:    "With no Loadings table, the PH index. 1 adds no load, and a lower one adds more.",
	}
	sampleSize = &compute.Field{
		Label: "Sample size",
		Type:  compute.Count,
		Range: compute.AtLeast(1),
		Help: "The observations behind the severity, for an upper confidence limit on the chance of reaching each " +
			"layer.",
	}
	confidence = &compute.Field{
		Label:   "Confidence",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0.5).Below(1),
		Default: "95%",
		Help:    "The one-sided level of that limit.",
	}

	riskName  = &compute.Field{Label: "Risk", Help: "A name."}
	layerType = &compute.Field{
		Label:   "Type",
		Choices: compute.Choices("excess", "franchise", "buyback"),
		Default: "excess",
		Help: "A franchise pays from the ground up once the loss passes the attachment. " +
			"A buyback pays the losses that do not.",
	}
	loadingName = &compute.Field{Label: "Loading", Help: "A name. Rows that share one are a mixture."}
	principle   = &compute.Field{
		Label:   "Principle",
		Choices: principles,
		Default: "PH",
		Help:    "How risk is loaded for.",
	}
	parameter = &compute.Field{
		Label: "Parameter",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "From 0 to 1 for PH, 1 or more for Scale, and 0 or more for the rest.",
	}
	loadingWeight = &compute.Field{
		Label:   "Weight",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "100%",
		Help:    "The row's share in its mixture.",
	}
	targetLayer = &compute.Field{
		Label:     "Target layer",
		Otherwise: "the first",
		Help:      "The layer that is to carry the target load.",
	}
	targetRisk = &compute.Field{Label: "Target risk", Otherwise: "the first", Help: "The risk whose layer that is."}

	risksTable = &compute.TableSpec{
		Caption:  "Risks",
		Help:     "Several risks. An empty cell falls back on the parameter.",
		Required: []*compute.Field{riskName},
		Optional: []*compute.Field{terms.Severity, claimProbability},
		Key:      []*compute.Field{riskName},
	}
	layersTable = &compute.TableSpec{
		Caption:  "Layers",
		Help:     "The layers to price. Without it there is one, from the ground up with no limit.",
		Optional: []*compute.Field{terms.LayerName, terms.Attachment, terms.LayerLimit, layerType},
	}
	limitsTable   = terms.LimitList("Policy limits, for increased limits factors.", false)
	loadingsTable = &compute.TableSpec{
		Caption:  "Loadings",
		Help:     "The loadings to compare. Each row has a Parameter or a Target load.",
		Required: []*compute.Field{loadingName},
		Optional: []*compute.Field{principle, parameter, loadingWeight, transform.TargetLoad, targetLayer, targetRisk},
	}
)
