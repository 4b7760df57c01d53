package limits

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

const wangSource = `Shaun Wang, "Implementation of Proportional Hazards Transforms in Ratemaking", 1998, with Gary G. Venter's discussion.`

// principles are in the order of Principle.
var principles = []compute.Choice{
	{ID: "ph", Label: "PH", Also: []string{"proportional hazards"}}, {ID: "log_esscher", Label: "Log Esscher"}, {ID: "scale", Label: "Scale"},
	{ID: "covariance", Label: "Covariance"}, {ID: "standard_deviation", Label: "Standard deviation", Also: []string{"SD"}}, {ID: "variance", Label: "Variance"},
}

var (
	claimProbability = &compute.Field{Label: "Claim probability", Type: compute.Percent, Range: compute.Above(0).AtMost(1), Default: "100%",
		Help: "The chance that there is a loss."}
	phIndex = &compute.Field{Label: "Index", Type: compute.Number, Range: compute.AtLeast(0).AtMost(1), Default: "0.9",
		Help: "With no Loadings table, the PH index. 1 adds no load, and a lower one adds more."}
	targetLoad = &compute.Field{Label: "Target load", Type: compute.Ratio, Range: compute.AtLeast(0),
		Help: "In place of an index or parameter: the load wanted on the first layer, as a share of its expected loss."}
	sampleSize = &compute.Field{Label: "Sample size", Type: compute.Count, Range: compute.AtLeast(1),
		Help: "The observations behind the severity, for an upper confidence limit on the chance of reaching each layer."}
	confidence = &compute.Field{Label: "Confidence", Type: compute.Percent, Range: compute.AtLeast(0.5).Below(1), Default: "95%", Help: "The one-sided level of that limit."}

	riskName  = &compute.Field{Label: "Risk", Help: "A name."}
	layerType = &compute.Field{Label: "Type", Choices: compute.Choices("excess", "franchise", "buyback"), Default: "excess",
		Help: "A franchise pays from the ground up once the loss passes the attachment. A buyback pays the losses that do not."}
	loadingName = &compute.Field{Label: "Loading", Help: "A name. Rows that share one are a mixture."}
	principle   = &compute.Field{Label: "Principle", Choices: principles, Default: "PH", Help: "How risk is loaded for."}
	parameter   = &compute.Field{Label: "Parameter", Type: compute.Number, Range: compute.AtLeast(0),
		Help: "From 0 to 1 for PH, 1 or more for Scale, and 0 or more for the rest."}
	loadingWeight = &compute.Field{Label: "Weight", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Default: "100%", Help: "The row's share in its mixture."}
	targetLayer   = &compute.Field{Label: "Target layer", Otherwise: "the first", Help: "The layer that is to carry the target load."}
	targetRisk    = &compute.Field{Label: "Target risk", Otherwise: "the first", Help: "The risk whose layer that is."}

	phRisksTable = &compute.TableSpec{Caption: "Risks", Help: "Several risks. An empty cell falls back on the parameter.",
		Required: []*compute.Field{riskName}, Optional: []*compute.Field{severity, claimProbability}, Key: []*compute.Field{riskName}}
	phLayersTable = &compute.TableSpec{Caption: "Layers", Help: "The layers to price. Without it there is one, from the ground up with no limit.",
		Optional: []*compute.Field{layerName, attachment, layerLimit, layerType}}
	phLimitsTable = limitList("Policy limits, for increased limits factors.", false)
	loadingsTable = &compute.TableSpec{Caption: "Loadings", Help: "The loadings to compare. Each row has a Parameter or a Target load.",
		Required: []*compute.Field{loadingName}, Optional: []*compute.Field{principle, parameter, loadingWeight, targetLoad, targetLayer, targetRisk}}
)

// PHTransformMethod declares ph-transform.
var PHTransformMethod = &compute.Method{
	ID:       "ph-transform",
	Title:    "Risk loads by proportional hazards transform",
	Question: "What is the risk-adjusted premium of each layer or limit of one risk, so that layers add up and higher layers carry more load?",
	Source:   wangSource,
	Params:   []*compute.Field{severity, claimProbability, phIndex, targetLoad, basicLimit, sampleSize, confidence},
	Tables:   []*compute.TableSpec{phLayersTable, phLimitsTable, loadingsTable, phRisksTable, claimsTable},
	Prepare:  preparePHTransform,
}

type phStudy struct {
	risks      []phRisk
	layers     []phLayer
	limits     []compute.Value
	basic      compute.Value
	loadings   []*phLoading
	sampleSize compute.Entry
}

type phRisk struct {
	name  string
	typed compute.Entry // the severity
	Exposure
}

type phLayer struct {
	name              string
	attachment, limit compute.Value
	kind              compute.Value
	Layer
}

// phLoading is a mixture of principles; most have one part.
type phLoading struct {
	name  string
	parts []phPart
}

type phPart struct {
	principle           Principle
	parameter           compute.Value // null until calibrated
	weight, target      compute.Entry
	targetLayer, ofRisk int
}

func preparePHTransform(in *compute.Inputs) (compute.Calculation, error) {
	s := &phStudy{sampleSize: in.Get(sampleSize)}
	if s.sampleSize.Given {
		in.Get(confidence)
	}
	riskNames, layerNames := s.readRisks(in), s.readLayers(in)
	s.readLoadings(in, layerNames, riskNames)
	if s.limits = readLimits(in.Table(phLimitsTable)); len(s.limits) > 0 {
		if s.basic = in.Get(basicLimit).Value(); s.basic.IsNull() {
			s.basic = s.limits[0]
			in.Assume(basicLimit, s.basic)
		} else if at, listed := slices.BinarySearchFunc(s.limits, s.basic, byFigure); !listed {
			s.limits = slices.Insert(s.limits, at, s.basic)
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, r := range s.risks {
		for _, l := range s.covers() {
			if top := l.Attachment + l.Limit; math.IsInf(top, 1) {
				warnAboveClaims(in, r.typed, r.Severity, l.Attachment)
			} else {
				warnAboveClaims(in, r.typed, r.Severity, top)
			}
		}
	}
	return s.run, nil
}

// covers gives the layers, and then each limit as a layer.
func (s *phStudy) covers() []Layer {
	var covers []Layer
	for _, l := range s.layers {
		covers = append(covers, l.Layer)
	}
	for _, l := range s.limits {
		covers = append(covers, Layer{Limit: l.Float()})
	}
	return covers
}

func (s *phStudy) readRisks(in *compute.Inputs) *compute.Names {
	table, claims, names := in.Table(phRisksTable), &claimSeverity{in: in}, &compute.Names{}
	for row := range max(1, table.Len()) {
		r := phRisk{name: "All", typed: in.Setting(table, row, severity)}
		if table != nil {
			r.name = table.Get(row, riskName).Text()
		}
		r.Exposure = Exposure{claims.unless(r.typed), in.Setting(table, row, claimProbability).Number}
		s.risks = append(s.risks, r)
		names.Add(r.name)
	}
	return names
}

func (s *phStudy) readLayers(in *compute.Inputs) *compute.Names {
	table, names := in.Table(phLayersTable), &compute.Names{}
	for row := range table.Len() {
		from, width, kind := table.Get(row, attachment), table.Get(row, layerLimit), table.Get(row, layerType)
		s.layers = append(s.layers, phLayer{nameLayer(in, names, table, row), from.Value(), width.Value(), kind.Value(),
			Layer{from.Number, width.Number, LayerType(kind.Choice())}})
	}
	if table == nil {
		s.layers = []phLayer{{"Ground up", compute.Num(0), compute.Str("unlimited"), compute.Str("excess"), Layer{Limit: math.Inf(1)}}}
		names.Add(s.layers[0].name)
	}
	return names
}

func (s *phStudy) readLoadings(in *compute.Inputs, layers, risks *compute.Names) {
	table := in.Table(loadingsTable)
	if table == nil {
		s.loadings = []*phLoading{{"PH", []phPart{readIndex(in)}}}
		return
	}
	var names compute.Names
	for row := range table.Len() {
		get := func(f *compute.Field) compute.Entry { return table.Get(row, f) }
		typed := get(parameter)
		part := phPart{principle: Principle(get(principle).Choice()), parameter: typed.Value(), weight: get(loadingWeight), target: get(targetLoad)}
		switch {
		case typed.Given == part.target.Given:
			in.Refuse(typed.Faultf("a loading needs either a Parameter or a Target load; fill in exactly one"))
		case part.principle == PH && typed.Number > 1:
			in.Refuse(typed.Faultf("a PH index of %s is out of range; type a number from 0 to 1", typed.Text()))
		case part.principle == Scale && typed.Number < 1:
			in.Refuse(typed.Faultf("a scale of %s would lower the losses; type 1 or more", typed.Text()))
		}
		if e := get(targetLayer); e.Given {
			part.targetLayer = layers.Find(in, e.Cell, "a layer in Layers")
		}
		if e := get(targetRisk); e.Given {
			part.ofRisk = risks.Find(in, e.Cell, "a risk in Risks")
		}
		i := names.Add(get(loadingName).Text())
		if i == len(s.loadings) {
			s.loadings = append(s.loadings, &phLoading{name: names.List[i]})
		}
		s.loadings[i].parts = append(s.loadings[i].parts, part)
	}
	for _, l := range s.loadings {
		total := 0.0
		for _, part := range l.parts {
			total += part.weight.Number
		}
		if math.Abs(total-1) > 1e-6 {
			in.Refuse(l.parts[len(l.parts)-1].weight.Faultf("the weights of %s add to %s; make them add to 100%%", l.name, compute.Percent.Prose(total)))
		}
	}
}

// readIndex reads the one PH loading that the parameters give.
func readIndex(in *compute.Inputs) phPart {
	part := phPart{weight: compute.Entry{Number: 1}, target: in.Get(targetLoad)}
	if part.target.Given && !in.Given(phIndex) {
		return part
	}
	index := in.Get(phIndex)
	if part.parameter = index.Value(); part.target.Given {
		in.Refuse(index.Faultf("both Index and Target load are given; remove one"))
	} else if !index.Given {
		in.Warn("The index is the default, %s. It is a judgment of risk and ambiguity, and should be your own.", index.Text())
	}
	return part
}

// calibrate solves for the parameters that were given as target loads.
func (s *phStudy) calibrate() error {
	for _, l := range s.loadings {
		for i := range l.parts {
			part := &l.parts[i]
			if !part.target.Given {
				continue
			}
			layer := s.layers[part.targetLayer]
			x, err := s.risks[part.ofRisk].Calibrate(part.principle, layer.Layer, part.target.Number)
			if errors.Is(err, ErrUnreachable) {
				return part.target.Faultf("no %s parameter gives the layer %s a load of %s; lower the target, or choose another layer or principle",
					principles[part.principle].Label, layer.name, compute.Percent.Prose(part.target.Number))
			} else if err != nil {
				return err
			}
			part.parameter = compute.Num(x)
		}
	}
	return nil
}

// premiums prices the covers under the mixture.
func (l *phLoading) premiums(e Exposure, covers []Layer) ([]float64, error) {
	total := make([]float64, len(covers))
	var failure error
	for _, part := range l.parts {
		if part.weight.Number == 0 {
			continue
		}
		premiums, err := e.Premiums(part.principle, part.parameter.Float(), covers...)
		failure = cmp.Or(failure, err)
		for i, p := range premiums {
			total[i] += part.weight.Number * p
		}
	}
	return total, failure
}
