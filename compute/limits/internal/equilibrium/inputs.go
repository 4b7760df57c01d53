package equilibrium

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Source is the paper that both methods follow.
const Source = `Glenn G. Meyers, "The Competitive Market Equilibrium Risk Load Formula for Increased Limits ` +
	`Ratemaking", 1991.`

// The parameters of the uncertainty, and of the level of the load.
var (
	SeverityUncertainty = &compute.Field{
		Label:   "Severity uncertainty",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).Below(1.0 / 3),
		Default: "0",
		Help:    "The variance of a factor with mean 1 on the scale of the severity.",
	}
	FrequencyUncertainty = &compute.Field{
		Label:   "Frequency uncertainty",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The variance of a factor with mean 1 on the expected count.",
	}
	CountDispersion = &compute.Field{
		Label:   "Count dispersion",
		Type:    compute.Number,
		Range:   compute.AtLeast(-1),
		Default: "0",
		Help:    "With that factor known, the count's variance is its mean times 1 plus this. Poisson is 0.",
	}
	LoadMultiplier = &compute.Field{
		Label:     "Risk load multiplier",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "solved from a target load, or else 0",
		Help:      "The risk load for each unit of variance.",
	}
	TotalRiskLoad = &compute.Field{
		Label: "Total risk load",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "A yearly amount from which the multiplier is solved.",
	}
	AverageRiskLoad = &compute.Field{
		Label: "Average risk load",
		Type:  compute.Percent,
		Range: compute.AtLeast(0),
		Help:  "A share of expected loss from which the multiplier is solved.",
	}
)

// ReadMultiplier reads the risk load multiplier, or solves for it from a total or an average load, given the
// load for each unit of the multiplier and the expected loss. It is null if none of the three is typed.
func ReadMultiplier(in *compute.Inputs, base, loss float64) compute.Value {
	typed := in.Get(LoadMultiplier)
	total := in.Get(TotalRiskLoad)
	average := in.Get(AverageRiskLoad)
	for i, e := range input.Given(typed, total, average) {
		if i > 0 {
			in.Refuse(
				e.Faultf("only one of Risk load multiplier, Total risk load and Average risk load may be given; " +
					"remove the others"))
		}
	}
	switch target := total.Or(average); {
	case typed.Given:
		return typed.Value()
	case target.Given && base == 0:
		in.Refuse(target.Faultf("a target load needs expected claims to spread it over; " +
			"fill in the column Expected claims, or give a Risk load multiplier"))
	case total.Given:
		return compute.Num(total.Number / base)
	case average.Given:
		return compute.Num(average.Number * loss / base)
	}
	return compute.Null()
}
