package excessratios

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/limits/internal/excess"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
	"github.com/exhibit/exhibit/compute/sample"
)

// Method declares excess-ratios.
var Method = &compute.Method{
	ID:    "excess-ratios",
	Title: "Excess ratios",
	Question: "What share of losses lies above each accident limit, trusting the data where they are thick and a " +
		"fitted curve where they thin out?",
	Source: `Howard C. Mahler, "Workers Compensation Excess Ratios: An Alternative Method of Estimation", 1998.`,
	Params: []*compute.Field{
		truncationPoint, tailCurve, accidentFactor, excess.PermissibleLossRatio, alaeRatio, factorLoad,
	},
	Tables: []*compute.TableSpec{
		claimsTable, adjustmentsTable, groupsTable, observedTable, limitsTable, entryRatiosTable,
	},
	Unasked: "on a claim list, and on a table Observed excess ratios with Truncation point",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(claimsTable) || in.Has(observedTable) && in.Given(truncationPoint)
	},
	Prepare: prepare,
}

var (
	truncationPoint = &compute.Field{
		Label:     "Truncation point",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "the largest round number with enough accidents above it",
		Help:      "The data are used up to it, and the curve beyond.",
	}
	tailCurve = &compute.Field{
		Label:     "Curve",
		Type:      compute.Distribution,
		Otherwise: "a fitted mixture of a Pareto and an exponential",
		Help:      "The distribution of the amounts above the truncation point. It is rescaled to mean 1.",
	}
	accidentFactor = &compute.Field{
		Label:   "Accident factor",
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "Limits are divided by it where claims cannot be grouped into accidents; 1.1 is customary.",
	}
	alaeRatio = &compute.Field{
		Label: "ALAE ratio",
		Type:  compute.Percent,
		Range: compute.AtLeast(0),
		Help:  "Allocated expense as a share of loss, for factors that include it.",
	}
	factorLoad = &compute.Field{
		Label:   "Risk load",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "Added to each excess loss factor.",
	}

	hazardGroup   = &compute.Field{Label: "Group", Also: []string{"Hazard group"}, Help: "The hazard group."}
	primaryLosses = &compute.Field{
		Label:   "Primary losses",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "With claims: small losses that are not listed, already adjusted.",
	}
	meanExcess = &compute.Field{
		Label: "Mean excess",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "With a summary: the mean amount by which accidents pass the truncation point.",
	}
	accidentsAbove = &compute.Field{
		Label: "Accidents above",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "With a summary: how many do.",
	}
	totalLoss = &compute.Field{
		Label: "Total loss",
		Also:  []string{"Total losses"},
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "With a summary: the group's weight in the total.",
	}
	observedRatio = &compute.Field{Type: compute.Percent, Range: input.ZeroToOne}
	entryRatio    = &compute.Field{
		Label: "Entry ratio",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "An amount above the truncation point, over the mean one.",
	}

	observedTable = &compute.TableSpec{
		Caption:  "Observed excess ratios",
		Help:     "A summary in place of claims. It needs Truncation point, Curve and Groups.",
		Required: []*compute.Field{terms.Limit},
		Key:      []*compute.Field{terms.Limit},
		Others:   "one of excess ratios for each group, headed by its name",
		Blank:    [][]string{{"Limit", "Group 1", "Group 2"}},
	}
	groupsTable = &compute.TableSpec{
		Caption:  "Groups",
		Help:     "What else is known of each group.",
		Required: []*compute.Field{hazardGroup},
		Optional: []*compute.Field{primaryLosses, meanExcess, accidentsAbove, totalLoss},
		Key:      []*compute.Field{hazardGroup},
	}
	limitsTable = terms.LimitList(
		"The accident limits to report. Without it they are round numbers, or the summary's own.", false)
	entryRatiosTable = &compute.TableSpec{
		Caption:  "Entry ratios",
		Help:     "Where to tabulate the curve.",
		Required: []*compute.Field{entryRatio},
		Key:      []*compute.Field{entryRatio},
	}
)

type study struct {
	groups      []*group
	pooled      *sample.Sample // all accidents; nil for a summary
	limits      []compute.Value
	entryRatios []float64

	truncation, curve, factor, lossRatio, alae compute.Entry

	tail tail
}

// group is one hazard group. From a summary it has no samples.
type group struct {
	name              string
	accidents, claims *sample.Sample
	total, above      compute.Value
	meanExcess        compute.Value
	observed          func(limit float64) float64
	typed             map[float64]compute.Value // a summary's ratios by limit
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		truncation: in.Get(truncationPoint),
		curve:      in.Get(tailCurve),
		factor:     in.Get(accidentFactor),
		lossRatio:  in.Get(excess.PermissibleLossRatio),
	}
	if s.lossRatio.Given {
		s.alae = in.Get(alaeRatio)
		in.Get(factorLoad)
	}
	input.NonNegative(in, s.curve)
	if d := s.curve.Dist; d != nil && (math.IsInf(dist.Mean(d), 1) || dist.Mean(d) <= 0) {
		in.Refuse(s.curve.Faultf(
			"the curve has no finite mean above 0; type one that has, such as a Pareto with a shape above 1"))
	}
	s.limits = terms.Limits(in.Table(limitsTable))
	s.entryRatios = slices.Sorted(slices.Values(in.Table(entryRatiosTable).Numbers(entryRatio)))
	switch {
	case in.Has(claimsTable):
		return s.run, s.readClaims(in)
	case in.Has(observedTable):
		s.readSummary(in)
	default:
		in.Missing(
			"excess-ratios needs a table Claims with the column Loss, or a table Observed excess ratios; add one")
	}
	return s.run, nil
}
