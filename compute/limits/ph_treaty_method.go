package limits

import (
	"errors"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
)

const indexHelp = "For PH, an index above 0 and up to 1, where 1 adds no load. Otherwise the tilt, where 0 adds none."

var (
	frequency = &compute.Field{Label: "Frequency", Type: compute.Distribution, Required: true,
		Help: "The yearly number of the claims that the severity describes, such as poisson(mean=6)."}
	frequencyTransform = &compute.Field{Label: "Frequency transform", Choices: []compute.Choice{principles[PH], {ID: "esscher", Label: "Esscher"}}, Default: "PH", Help: "How the count is loaded."}
	severityTransform  = &compute.Field{Label: "Severity transform", Choices: principles[:2], Default: "PH", Help: "How the claim size is loaded."}
	frequencyIndex     = &compute.Field{Label: "Frequency index", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "0.95 for PH", Help: indexHelp}
	severityIndex      = &compute.Field{Label: "Severity index", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "0.95 for PH", Help: indexHelp}
	frequencyShare     = &compute.Field{Label: "Frequency share", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Default: "50%",
		Help: "The part of a target load, on a log scale, that frequency carries."}
	aggregateIndex = &compute.Field{Label: "Aggregate index", Type: compute.Number, Range: compute.Above(0).AtMost(1), Otherwise: "the product of two PH indices",
		Help: "The PH index for loading the year's total as one risk."}
	subjectPremium = &compute.Field{Label: "Subject premium", Type: compute.Amount, Range: compute.Above(0), Help: "Turns amounts into rates."}
	gridPoints     = &compute.Field{Label: "Grid points", Type: compute.Count, Range: compute.AtLeast(1).AtMost(1e5), Default: "2000", Help: "Cells across a layer, for the year's total."}

	aggregateDeductible = &compute.Field{Label: "Aggregate deductible", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "Comes off the layer's yearly total."}
	aggregateLimit      = &compute.Field{Label: "Aggregate limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Default: "unlimited", Help: "The most paid in a year."}

	treatyLayersTable = &compute.TableSpec{Caption: "Layers", Needed: true, Help: "The layers to price. A stop loss has only the two aggregate terms.",
		Optional: []*compute.Field{layerName, attachment, layerLimit, aggregateDeductible, aggregateLimit}}
)

// PHTreatyMethod declares ph-treaty.
var PHTreatyMethod = &compute.Method{
	ID:       "ph-treaty",
	Title:    "Treaty pricing by proportional hazards transform",
	Question: "What risk-loaded rate should each layer of a per-risk treaty, group policy or stop loss carry?",
	Source:   wangSource,
	Params: []*compute.Field{frequency, severity, frequencyTransform, severityTransform, frequencyIndex, severityIndex,
		targetLoad, frequencyShare, aggregateIndex, subjectPremium, gridPoints},
	Tables:  []*compute.TableSpec{treatyLayersTable, claimsTable},
	Prepare: prepareTreaty,
}

type treatyStudy struct {
	Treaty
	layers []TreatyLayer
	names  compute.Names
	terms  [][]compute.Value // each layer's four, as typed

	frequency, frequencyIndex, severityIndex, aggregateIndex, target, share, subject compute.Entry
}

func prepareTreaty(in *compute.Inputs) (compute.Calculation, error) {
	s := &treatyStudy{frequency: in.Get(frequency)}
	typed := in.Get(severity)
	s.Severity = (&claimSeverity{in: in}).unless(typed)
	if s.frequency.Dist != nil {
		var isCount bool
		if s.Frequency, isCount = dist.AsCount(s.frequency.Dist); !isCount || dist.Mean(s.Frequency) == 0 {
			in.Refuse(s.frequency.Faultf("%s is not a number of claims; type a distribution on the whole numbers with a mean above 0, such as poisson(mean=6)", s.frequency.Text()))
		}
	}
	s.FrequencyEsscher, s.SeverityPrinciple = in.Get(frequencyTransform).Word == "esscher", Principle(in.Get(severityTransform).Choice())
	if s.target = in.Get(targetLoad); s.target.Given {
		s.share = in.Get(frequencyShare)
	}
	s.frequencyIndex, s.severityIndex = s.readIndex(in, frequencyIndex, !s.FrequencyEsscher), s.readIndex(in, severityIndex, s.SeverityPrinciple == PH)
	s.aggregateIndex, s.subject, s.GridPoints = in.Get(aggregateIndex), in.Get(subjectPremium), in.Get(gridPoints).Int()
	s.readLayers(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	lowest, _ := s.Severity.Support()
	for i, l := range s.layers {
		if l.Attachment < lowest && (l.Attachment > 0 || !dist.Discrete(s.Severity)) {
			in.Warn("The layer %s attaches below the smallest possible claim, %s. If smaller claims do occur, they are missing from its price.", s.names.List[i], compute.Amount.Prose(lowest))
		}
		warnAboveClaims(in, typed, s.Severity, l.Attachment)
	}
	return s.run, nil
}

func (s *treatyStudy) readIndex(in *compute.Inputs, f *compute.Field, isPH bool) compute.Entry {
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
		in.Warn("The default index of %v is in use. An index is a judgment of risk and ambiguity, and should be your own.", usual)
	}
	return e
}

func (s *treatyStudy) readLayers(in *compute.Inputs) {
	table := in.Table(treatyLayersTable)
	for row := range table.Len() {
		nameLayer(in, &s.names, table, row)
		from, width, deductible, most := table.Get(row, attachment), table.Get(row, layerLimit), table.Get(row, aggregateDeductible), table.Get(row, aggregateLimit)
		if deductible.Number > 0 && math.IsInf(width.Number, 1) && math.IsInf(most.Number, 1) {
			in.Refuse(deductible.Faultf("an aggregate deductible on an unlimited layer cannot be priced; give the layer a Limit or an Aggregate limit"))
		}
		s.layers = append(s.layers, TreatyLayer{from.Number, width.Number, deductible.Number, most.Number})
		s.terms = append(s.terms, []compute.Value{from.Value(), width.Value(), deductible.Value(), most.Value()})
	}
}

// settleIndices gives the treaty its three indices, and the mean of its loaded count.
func (s *treatyStudy) settleIndices() (loadedClaims float64, err error) {
	s.FrequencyIndex, s.SeverityIndex, s.AggregateIndex = s.frequencyIndex.Number, s.severityIndex.Number, s.aggregateIndex.Number
	if _, err := transformCount(s.Frequency, 1, 0); err != nil {
		return 0, s.frequency.Faultf("the claim count is too large to work with; describe only the claims above the lowest attachment")
	}
	if s.target.Given {
		if err := s.Calibrate(s.layers[0], s.target.Number, s.share.Number); errors.Is(err, ErrUnreachable) {
			return 0, s.target.Faultf("no indices give the first layer a load of %s; lower the target, or change the Frequency share", compute.Percent.Prose(s.target.Number))
		} else if err != nil {
			return 0, err
		}
	}
	if !s.aggregateIndex.Given && !s.FrequencyEsscher && s.SeverityPrinciple == PH {
		s.AggregateIndex = s.FrequencyIndex * s.SeverityIndex
	}
	if loadedClaims, err = s.LoadedClaims(); err != nil {
		return 0, s.frequencyIndex.Faultf("at this index %v; load the frequency less", err)
	}
	return loadedClaims, nil
}
