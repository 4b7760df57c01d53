package phtreaty

import (
	"errors"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
	"github.com/exhibit/exhibit/compute/limits/phtransform"
)

// Method declares ph-treaty.
var Method = &compute.Method{
	ID:       "ph-treaty",
	Title:    "Treaty pricing by proportional hazards transform",
	Question: "What risk-loaded rate should each layer of a per-risk treaty, group policy or stop loss carry?",
	Source:   transform.Source,
	Params: []*compute.Field{
		frequency, terms.Severity, frequencyTransform, severityTransform, frequencyIndex, severityIndex,
		transform.TargetLoad, frequencyShare, aggregateIndex, subjectPremium, gridPoints,
	},
	Tables:  []*compute.TableSpec{layersTable, terms.ClaimsTable},
	Unasked: "on the parameter Frequency with a table Layers",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Given(frequency) && in.Has(layersTable)
}

const indexHelp = "For PH, an index above 0 and up to 1, where 1 adds no load. Otherwise the tilt, where 0 adds none."

var (
	frequency = &compute.Field{
		Label:    "Frequency",
		Type:     compute.Distribution,
		Required: true,
		Help:     "The yearly number of the claims that the severity describes, such as poisson(mean=6).",
	}
	frequencyTransform = &compute.Field{
		Label:   "Frequency transform",
		Choices: []compute.Choice{transform.PHChoice, {ID: "esscher", Label: "Esscher"}},
		Default: "PH",
		Help:    "How the count is loaded.",
	}
	severityTransform = &compute.Field{
		Label:   "Severity transform",
		Choices: []compute.Choice{transform.PHChoice, transform.LogEsscherChoice},
		Default: "PH",
		Help:    "How the claim size is loaded.",
	}
	frequencyIndex = &compute.Field{
		Label:     "Frequency index",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "0.95 for PH",
		Help:      indexHelp,
	}
	severityIndex = &compute.Field{
		Label:     "Severity index",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "0.95 for PH",
		Help:      indexHelp,
	}
	frequencyShare = &compute.Field{
		Label:   "Frequency share",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "50%",
		Help:    "The part of a target load, on a log scale, that frequency carries.",
	}
	aggregateIndex = &compute.Field{
		Label:     "Aggregate index",
		Type:      compute.Number,
		Range:     compute.Above(0).AtMost(1),
		Otherwise: "the product of two PH indices",
		Help:      "The PH index for loading the year's total as one risk.",
	}
	subjectPremium = &compute.Field{
		Label: "Subject premium",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Turns amounts into rates.",
	}
	gridPoints = &compute.Field{
		Label:   "Grid points",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(1e5),
		Default: "2000",
		Help:    "Cells across a layer, for the year's total.",
	}

	aggregateDeductible = &compute.Field{
		Label:   "Aggregate deductible",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "Comes off the layer's yearly total.",
	}
	aggregateLimit = &compute.Field{
		Label:   "Aggregate limit",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Choices: compute.Unlimited(),
		Default: "unlimited",
		Help:    "The most paid in a year.",
	}

	layersTable = &compute.TableSpec{
		Caption: "Layers",
		Needed:  true,
		Help:    "The layers to price. A stop loss has only the two aggregate terms.",
		Optional: []*compute.Field{
			terms.LayerName, terms.Attachment, terms.LayerLimit, aggregateDeductible, aggregateLimit,
		},
	}
)

type study struct {
	Treaty
	layers []*layerRow

	frequency, frequencyIndex, severityIndex, aggregateIndex, target, share, subject compute.Entry
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{frequency: in.Get(frequency)}
	typed := in.Get(terms.Severity)
	s.Severity = (&terms.Claims{In: in}).Or(typed)
	if s.frequency.Dist != nil {
		var isCount bool
		s.Frequency, isCount = dist.AsCount(s.frequency.Dist)
		if !isCount || dist.Mean(s.Frequency) == 0 {
			in.Refuse(s.frequency.Faultf("%s is not a number of claims; type a distribution on the whole numbers "+
				"with a mean above 0, such as poisson(mean=6)", s.frequency.Text()))
		}
		input.WarnOfFixedCount(in, s.frequency, "Frequency")
	}
	s.FrequencyEsscher = in.Get(frequencyTransform).Word == "esscher"
	s.SeverityPrinciple = phtransform.Principle(in.Get(severityTransform).Choice())
	s.target = in.Get(transform.TargetLoad)
	if s.target.Given {
		s.share = in.Get(frequencyShare)
	}
	s.frequencyIndex = s.readIndex(in, frequencyIndex, !s.FrequencyEsscher)
	s.severityIndex = s.readIndex(in, severityIndex, s.SeverityPrinciple == phtransform.PH)
	s.aggregateIndex = in.Get(aggregateIndex)
	s.subject = in.Get(subjectPremium)
	s.GridPoints = in.Get(gridPoints).Int()
	s.readLayers(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	lowest, _ := s.Severity.Support()
	for _, l := range s.layers {
		if l.Attachment < lowest && (l.Attachment > 0 || !dist.Discrete(s.Severity)) {
			in.Warn("The layer %s attaches below the smallest possible claim, %s. "+
				"If smaller claims do occur, they are missing from its price.", l.name, compute.Amount.Prose(lowest))
		}
		terms.WarnAboveClaims(in, typed, s.Severity, l.Attachment)
	}
	return s.run, nil
}

func (s *study) readIndex(in *compute.Inputs, f *compute.Field, isPH bool) compute.Entry {
	const usual = 0.95
	e := in.Get(f)
	switch {
	case e.Given && s.target.Given:
		in.Refuse(e.Faultf("both %s and Target load are given; remove one", f.Label))
	case e.Given && isPH && (e.Number == 0 || e.Number > 1):
		in.Refuse(e.Faultf("a PH index of %s is out of range; type a number above 0 and up to 1", e.Text()))
	case e.Given || s.target.Given:
	case !isPH:
		in.Missing("an Esscher transform has no default; add the parameter %s, or a Target load", f.Label)
	default:
		e.Number = usual
		in.Assume(f, compute.Num(usual))
		in.Warn(
			"The default index of %v is in use. An index is a judgment of risk and ambiguity, and should be your own.",
			usual)
	}
	return e
}

func (s *study) readLayers(in *compute.Inputs) {
	table := in.Table(layersTable)
	var names compute.Names
	for row := range table.Len() {
		l := &layerRow{
			name:           terms.NameLayer(in, &names, table, row),
			attachment:     table.Get(row, terms.Attachment),
			limit:          table.Get(row, terms.LayerLimit),
			deductible:     table.Get(row, aggregateDeductible),
			aggregateLimit: table.Get(row, aggregateLimit),
		}
		l.Layer = Layer{
			Attachment:          l.attachment.Number,
			Limit:               l.limit.Number,
			AggregateDeductible: l.deductible.Number,
			AggregateLimit:      l.aggregateLimit.Number,
		}
		if l.AggregateDeductible > 0 && math.IsInf(l.Limit, 1) && math.IsInf(l.AggregateLimit, 1) {
			in.Refuse(l.deductible.Faultf("an aggregate deductible on an unlimited layer cannot be priced; " +
				"give the layer a Limit or an Aggregate limit"))
		}
		s.layers = append(s.layers, l)
	}
}

// settleIndices gives the treaty its three indices, and the mean of its loaded count.
func (s *study) settleIndices() (loadedClaims float64, err error) {
	s.FrequencyIndex = s.frequencyIndex.Number
	s.SeverityIndex = s.severityIndex.Number
	s.AggregateIndex = s.aggregateIndex.Number
	if _, err := transformCount(s.Frequency, 1, 0); err != nil {
		return 0, s.frequency.Faultf(
			"the claim count is too large to work with; describe only the claims above the lowest attachment")
	}
	if s.target.Given {
		if err := s.Calibrate(s.layers[0].Layer, s.target.Number, s.share.Number); errors.Is(err,
			transform.ErrUnreachable) {
			return 0, s.target.Faultf(
				"no indices give the first layer a load of %s; lower the target, or change the Frequency share",
				compute.Percent.Prose(s.target.Number))
		} else if err != nil {
			return 0, err
		}
	}
	if !s.aggregateIndex.Given && !s.FrequencyEsscher && s.SeverityPrinciple == phtransform.PH {
		s.AggregateIndex = s.FrequencyIndex * s.SeverityIndex
	}
	loadedClaims, err = s.LoadedClaims()
	if err != nil {
		return 0, s.frequencyIndex.Faultf("at this index %v; load the frequency less", err)
	}
	return loadedClaims, nil
}
